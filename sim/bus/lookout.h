// Finds out when a master wrote its bytes.
//
// The kernel stamps nothing, and a busy machine may leave input unread for any length of time. All that is ever
// certain is that bytes came after the port was last seen empty. So while a master is about, the port is watched.
#pragma once

#include "bus/port_calls.h"
#include "clock/clock.h"

// Bytes were written no sooner than `after`, and no later than `by`.
typedef struct {
    Nanos after, by;
} Arrival;

typedef struct {
    const PortCalls *calls;
    void *port;
    Nanos empty_at, active_at;
    Timer timer;
} Lookout;

void lookout_init(Lookout *lookout, Clock *wire, const PortCalls *calls, void *port);
// Watches for a minute, less closely as it passes.
void lookout_start(Lookout *lookout);
void lookout_stop(Lookout *lookout);
Glance lookout_glance(Lookout *lookout);
// For bytes that have just been read. Starts the watch afresh.
Arrival lookout_arrival(Lookout *lookout);
