#include "models/asco/exerciser.h"

enum { EVERY_WEEK, ALTERNATE_WEEKS, FIRST_WEEK };

static bool runs_on(const Schedule schedule, Nanos start) {
    if (schedule[SCHEDULE_WEEK] == EVERY_WEEK)
        return true;
    if (schedule[SCHEDULE_WEEK] == ALTERNATE_WEEKS)
        return start / (7 * DAY) % 2 == 0;
    return (calendar_part(start, DATE_DAY) - 1) / 7 == schedule[SCHEDULE_WEEK] - FIRST_WEEK;
}

// The start of the first run that ends after `moment`.
static Nanos next_start(const Schedule schedule, Nanos length, Nanos moment) {
    int days_since = (calendar_part(moment, DATE_WEEKDAY) - schedule[SCHEDULE_WEEKDAY] + 7) % 7;
    Nanos start =
        (moment / DAY - days_since) * DAY + schedule[SCHEDULE_HOUR] * HOUR + schedule[SCHEDULE_MINUTE] * MINUTE;
    while (start + length <= moment || !runs_on(schedule, start))
        start += 7 * DAY;
    return start;
}

Exercise exercise_at(const Schedule schedules[SCHEDULES], Nanos moment) {
    Exercise exercise = {.next_change = NEVER};
    for (int i = 0; i < SCHEDULES; i++) {
        const uint16_t *schedule = schedules[i];
        Nanos length = schedule[SCHEDULE_RUN_HOURS] * HOUR + schedule[SCHEDULE_RUN_MINUTES] * MINUTE;
        if (!schedule[SCHEDULE_ENABLED] || length == 0)
            continue;
        Nanos start = next_start(schedule, length, moment);
        exercise.next_change = MIN(exercise.next_change, start > moment ? start : start + length);
        // Where runs overlap, one with load prevails, and the countdown is that run's.
        if (start > moment || (exercise.with_load && !schedule[SCHEDULE_WITH_LOAD]))
            continue;
        bool same_kind = exercise.running && exercise.with_load == schedule[SCHEDULE_WITH_LOAD];
        exercise.ends = same_kind ? MAX(exercise.ends, start + length) : start + length;
        exercise.running = true;
        exercise.with_load = schedule[SCHEDULE_WITH_LOAD];
    }
    return exercise;
}
