#include "models/asco-power-manager/demand.h"

#include <string.h>

#include "models/asco-power-manager/energy.h"

static void accumulate(Demand *demand, Nanos until) {
    demand->minutes[0] += demand->watts * (until / MICROSECOND - demand->since / MICROSECOND);
    demand->since = until;
}

static void end_minute(Demand *demand) {
    accumulate(demand, demand->minute_ends);
    int64_t sum = 0, microseconds = demand->window * (MINUTE / MICROSECOND);
    for (int age = 0; age < demand->window; age++)
        sum += demand->minutes[age];
    int64_t watts = sum / microseconds;
    demand->kw = (double)watts / 1000;
    if (demand->kw > demand->highest_kw) {
        demand->highest_kw = demand->kw;
        demand->highest_at = demand->minute_ends + demand->clock_offset;
    }
    memmove(demand->minutes + 1, demand->minutes, LONGEST_WINDOW * sizeof *demand->minutes);
    demand->minutes[0] = 0;
    demand->minute_ends += MINUTE;
    demand->steady_minutes++;
}

// Once every minute that is kept holds the same power, further ones change nothing.
static bool is_steady(const Demand *demand) {
    return demand->steady_minutes > LONGEST_WINDOW;
}

static void catch_up(Demand *demand, Nanos now) {
    while (demand->minute_ends <= now && !is_steady(demand))
        end_minute(demand);
    if (demand->minute_ends <= now) {
        demand->since = now - (now - demand->minute_ends) % MINUTE;
        demand->minute_ends = demand->since + MINUTE;
        demand->minutes[0] = 0;
    }
    accumulate(demand, now);
}

void demand_restart(Demand *demand, Nanos now) {
    catch_up(demand, now);
    memset(demand->minutes, 0, sizeof demand->minutes);
    demand->kw = 0;
    demand->minute_ends = now + MINUTE;
    demand->steady_minutes = 0;
}

void demand_flow(Demand *demand, double kw, int window, const DeviceClock *clock) {
    catch_up(demand, clock->plant->now);
    int64_t watts = llround(MAX(-HIGHEST_WATTS, MIN(1000 * kw, HIGHEST_WATTS)));
    if (watts != demand->watts || window != demand->window)
        demand->steady_minutes = 0;
    demand->watts = watts;
    demand->window = window;
    demand->clock_offset = clock->offset;
}

Demand demand_at(const Demand *demand, Nanos now) {
    Demand present = *demand;
    catch_up(&present, now);
    return present;
}

Nanos demand_next_change(const Demand *demand) {
    return is_steady(demand) ? NEVER : demand->minute_ends;
}
