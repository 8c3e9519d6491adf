// The engine exerciser, Feature 11C. A schedule is active whenever the controller's clock is within one of its runs.
#pragma once

#include "clock/calendar.h"

enum { SCHEDULES = 7 };

typedef enum {
    SCHEDULE_ENABLED,
    SCHEDULE_WITH_LOAD,
    SCHEDULE_WEEK, // 0 every week, 1 alternate weeks, 2 to 6 the first to fifth such day of the month
    SCHEDULE_WEEKDAY,
    SCHEDULE_HOUR,
    SCHEDULE_MINUTE,
    SCHEDULE_RUN_HOURS,
    SCHEDULE_RUN_MINUTES,
    SCHEDULE_PARTS
} SchedulePart;

typedef uint16_t Schedule[SCHEDULE_PARTS];

// Moments are on the controller's clock.
typedef struct {
    bool running, with_load;
    Nanos ends;        // of the run in progress
    Nanos next_change; // or NEVER
} Exercise;

Exercise exercise_at(const Schedule schedules[SCHEDULES], Nanos moment);
