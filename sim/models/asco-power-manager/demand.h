// Sliding-window demand: the mean power of the last few whole minutes, and the greatest there has been.
#pragma once

#include "clock/calendar.h"

enum { LONGEST_WINDOW = 15 }; // minutes

typedef struct {
    double kw, highest_kw;
    Nanos highest_at; // on the meter's clock; 0 if there is no maximum yet

    // These three have held since `since`.
    int64_t watts;
    int window;
    Nanos clock_offset;

    Nanos since, minute_ends;
    int64_t minutes[LONGEST_WINDOW + 1]; // watt-microseconds: the minute in progress, then back in time
    int steady_minutes;                  // that have ended since the power or the window changed
} Demand;

// Empties the window and begins a minute. The maximum stays.
void demand_restart(Demand *demand, Nanos now);
void demand_flow(Demand *demand, double kw, int window, const DeviceClock *clock);
// As it stands at `now`. The work is bounded, however much time has passed.
Demand demand_at(const Demand *demand, Nanos now);
// When `kw` may next change if the power does not, or NEVER.
Nanos demand_next_change(const Demand *demand);
