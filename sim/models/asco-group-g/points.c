// Hooks for the points that only the Group G has.
#include "models/asco/points.h"

#include "models/asco-group-g/group_g.h"

enum { ON_NORMAL = 0, INHIBITED = 4, DISCONNECTED = 15, ON_EMERGENCY = 18, DISCONNECTED_RETURNING = 31 };

// Several of the Group 5's states are reserved here, so the nearest one that remains stands in.
double group_g_read_state(const Device *device, const Point *point) {
    const Sequence *sequence = device->sequence;
    bool neutral = sequence->mechanism.position == POSITION_NEUTRAL;
    if (sequence->step == STEP_PARKED && neutral)
        return DISCONNECTED;
    int state = asco_state(asco_of(device));
    switch (state) {
    case 9:
    case 10:
    case 25:
    case 26: return state - 2;
    case 16: return neutral ? DISCONNECTED : ON_EMERGENCY;
    case 20:
    case 21: return ON_EMERGENCY;
    case 32: return neutral ? DISCONNECTED_RETURNING : sequence->away_called ? INHIBITED : ON_NORMAL;
    default: return state;
    }
}

// A controller that is wired through transformers shows their secondary side.
double group_g_read_volts(const Device *device, const Point *point) {
    const Asco *asco = asco_of(device);
    Supply supply = source_measure(device->sequence->mechanism.sources[point->arg]);
    int pair = point->arg == SIDE_EMERGENCY && supply.phases == 1 ? 0 : point->index;
    if (point->arg == SIDE_NORMAL && pair > 0 && !asco->limits[SIDE_NORMAL].three_phase)
        return 0;
    return fmin(supply.volts[pair] * asco->pt_denominator / asco->pt_numerator, point->max);
}

// One transformer sits on phase A, and a second on phase C. On a single-phase supply that is the other line.
double group_g_read_amps(const Device *device, const Point *point) {
    static const int transformers_needed[PHASES] = {1, 3, 2};
    const GroupG *g = group_g_of(device);
    if (!g->has_current_module || g->current_transformers < transformers_needed[point->index])
        return 0;
    Reading reading = load_read(&device->sequence->mechanism.load);
    bool other_line = reading.supply.phases == 1 && g->current_transformers == 2 && point->index == 2;
    return fmin(reading.amps[other_line ? 1 : point->index], point->max);
}

static int tenths_of(Nanos moment) {
    return calendar_part(moment, DATE_MILLISECOND) / 100;
}

double group_g_read_event_tenths(const Device *device, const Point *point) {
    const Event *event = asco_selected_event(device);
    return event ? tenths_of(event->moment) : 0;
}

double group_g_read_alarm(const Device *device, const Point *point) {
    return group_g_of(device)->alarms >> point->arg & 1;
}

double group_g_read_alarm_count(const Device *device, const Point *point) {
    return __builtin_popcount(group_g_of(device)->alarms);
}

double group_g_read_alert(const Device *device, const Point *point) {
    return group_g_of(device)->alarms != 0;
}

double group_g_read_not_automatic(const Device *device, const Point *point) {
    return alarms_not_automatic(group_g_of(device)) != CAUSE_NONE;
}

static double whole_units(Nanos time, Nanos unit, const Point *point) {
    int64_t units = time / unit;
    return fmin((double)units * point_scale(point), point->max);
}

double group_g_read_minutes_connected(const Device *device, const Point *point) {
    return whole_units(stopwatch_read(&device->sequence->totals.closed[point->arg], device_now(device)), MINUTE, point);
}

void group_g_write_minutes_connected(Device *device, const Point *point, double value) {
    stopwatch_preset(&device->sequence->totals.closed[point->arg], (Nanos)value * MINUTE, device_now(device));
}

double group_g_read_transfer_time(const Device *device, const Point *point) {
    return whole_units(group_g_of(device)->transfer_time, SECOND / 10, point);
}

double group_g_read_start_time(const Device *device, const Point *point) {
    Nanos moment = group_g_of(device)->engine_started;
    if (!moment)
        return 0;
    return point->arg == DATE_MILLISECOND ? tenths_of(moment) : date_part_value(moment, point);
}

double group_g_read_run_up(const Device *device, const Point *point) {
    return whole_units(stopwatch_read(&group_g_of(device)->run_up, device_now(device)), SECOND, point);
}

double group_g_read_id(const Device *device, const Point *point) {
    return device->id;
}

void group_g_write_id(Device *device, const Point *point, double value) {
    device_set_id(device, (uint8_t)value);
}

void group_g_clear_events(Device *device, const Point *point, double value) {
    if (value == 0)
        return;
    event_log_clear(&device->log);
    group_g_log((GroupG *)device, EVENT_EVENTS_CLEARED, CAUSE_LOCAL_USER);
}

void group_g_clear_statistics(Device *device, const Point *point, double value) {
    GroupG *g = (GroupG *)device;
    if (value == 0)
        return;
    for (Side side = 0; side < SIDES; side++) {
        stopwatch_preset(&device->sequence->totals.acceptable[side], 0, device_now(device));
        stopwatch_preset(&device->sequence->totals.closed[side], 0, device_now(device));
    }
    stopwatch_preset(&g->asco.energised, 0, device_now(device));
    g->asco.transfers = g->asco.failure_transfers = 0;
    g->transfer_time = 0;
    group_g_log(g, EVENT_STATISTICS_CLEARED, CAUSE_LOCAL_USER);
}

void group_g_log_service(Device *device, const Point *point, double value) {
    if (value != 0)
        group_g_log((GroupG *)device, (EventType)value, CAUSE_LOCAL_USER);
}

Exception group_g_vet_short_timer(const Device *device, const Point *point, double value, Error *why) {
    if (value <= LONGEST_WITHOUT_BATTERY || group_g_of(device)->external_battery)
        return EXCEPTION_NONE;
    error_set(why, "%g s needs the option external_battery; allowed without it: 0 to %d s", value,
              LONGEST_WITHOUT_BATTERY);
    return EXCEPTION_VALUE;
}

Exception group_g_vet_battery(const Device *device, const Point *point, double value, Error *why) {
    const GroupG *g = group_g_of(device);
    if (value != 0 || fmax(g->accept_delay, fmax(g->asco.timers.t1c, g->asco.timers.t1f)) <= LONGEST_WITHOUT_BATTERY)
        return EXCEPTION_NONE;
    error_set(why, "first set engine_start_delay, emergency_fail_delay and failure_to_accept_delay to %d s or less",
              LONGEST_WITHOUT_BATTERY);
    return EXCEPTION_VALUE;
}

Exception group_g_vet_switch_type(const Device *device, const Point *point, double value, Error *why) {
    if (value != SWITCH_CTTS)
        return EXCEPTION_NONE;
    error_set(why, "a Group G makes no closed transition; allowed: 0 or 3 (OTTS), 1 (DTTS)");
    return EXCEPTION_VALUE;
}
