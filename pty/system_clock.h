// The machine's own clocks, which the folders from base to bus never read.
#pragma once

#include <time.h>

#include "clock/nanos.h"

static inline Nanos system_clock_now(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}
