// Adds up the time for which something was true, without ticking. A zeroed one is stopped at 0.
#pragma once

#include "clock/nanos.h"

typedef struct {
    Nanos total, since;
    bool running;
} Stopwatch;

static inline Nanos stopwatch_read(const Stopwatch *watch, Nanos now) {
    return watch->total + (watch->running ? now - watch->since : 0);
}

static inline void stopwatch_run(Stopwatch *watch, bool running, Nanos now) {
    *watch = (Stopwatch){.total = stopwatch_read(watch, now), .since = now, .running = running};
}

static inline void stopwatch_preset(Stopwatch *watch, Nanos total, Nanos now) {
    watch->total = total;
    watch->since = now;
}
