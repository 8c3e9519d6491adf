// Time as integer nanoseconds, so that nothing drifts.
#pragma once

#include <math.h>

#include "base/common.h"

typedef int64_t Nanos;

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define NEVER INT64_MAX

// Plant time stops here, which keeps every date and sum far from overflow.
#define LONGEST_RUN (36525 * DAY)
#define LONGEST_RUN_SECONDS (36525.0 * 86400)

static inline Nanos nanos_from_seconds(double seconds) {
    return llround(seconds * 1e9);
}

static inline double nanos_to_seconds(Nanos nanos) {
    return (double)nanos / 1e9;
}

// A sum in which NEVER stays NEVER.
static inline Nanos nanos_after(Nanos start, Nanos length) {
    return start == NEVER || length == NEVER ? NEVER : start + length;
}

// Rounded up, as a countdown shows it: 1 until the very end.
static inline int64_t nanos_countdown(Nanos left, Nanos unit) {
    return left > 0 ? (left - 1) / unit + 1 : 0;
}
