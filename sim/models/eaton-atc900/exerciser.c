// When the two plant exercisers run. Their schedules are in local time.
#include "models/eaton-atc900/atc900.h"

// Longer than any wait for a date.
enum { DAYS_SEARCHED = 370 };

static bool runs_on(const ExerciserSetpoints *set, const Exerciser *exerciser, int64_t day) {
    static const int weeks[] = {[EVERY_WEEK] = 1, [EVERY_14_DAYS] = 2, [EVERY_28_DAYS] = 4};
    if (set->schedule == EVERY_DAY)
        return true;
    Date date = calendar_date(day * DAY);
    if (set->schedule != ON_DATES)
        return date.weekday + 1 == set->weekday && (day - exerciser->origin) / 7 % weeks[set->schedule] == 0;
    for (int i = 0; i < EXERCISE_DATES; i++)
        if (set->months[i] == date.month && set->days[i] == date.day)
            return true;
    return false;
}

static void plan(Atc900 *atc, int which) {
    const ExerciserSetpoints *set = &atc->set.exercisers[which];
    Exerciser *exerciser = &atc->exercisers[which];
    Nanos local = atc900_stamp(atc), time = set->hour * HOUR + set->minute * MINUTE;
    int64_t first = local / DAY + (local % DAY >= time);
    bool same_cycle = exerciser->next != NEVER && exerciser->schedule == set->schedule &&
                      exerciser->weekday == set->weekday && exerciser->origin <= first;
    *exerciser = (Exerciser){NEVER, same_cycle ? exerciser->origin : first, set->schedule, set->weekday};
    for (int64_t day = first; set->mode != TEST_DISABLED && day < first + DAYS_SEARCHED; day++) {
        Nanos start = atc900_utc(atc, day * DAY + time);
        if (runs_on(set, exerciser, day) && start > device_clock_now(&atc->device.clock)) {
            exerciser->next = start;
            return;
        }
    }
}

void atc900_plan_exercises(Atc900 *atc) {
    for (int which = 0; which < EXERCISERS; which++)
        plan(atc, which);
}

Nanos atc900_follow_exercisers(Atc900 *atc) {
    const DeviceClock *clock = &atc->device.clock;
    Nanos next = NEVER;
    for (int which = 0; which < EXERCISERS; which++) {
        if (device_clock_now(clock) >= atc->exercisers[which].next) {
            atc900_start_run(atc, EVENT_EXERCISE + which);
            plan(atc, which);
        }
        next = MIN(next, atc->exercisers[which].next);
    }
    return nanos_after(next, -clock->offset);
}
