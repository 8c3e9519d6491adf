// The ranges of setpoints that depend on others, and the values that are derived from them.
#include "device/values.h"
#include "models/eaton-atc900/atc900.h"

enum { ONE_HERTZ = 10, ZONE_STEP = 15, LONGEST_DISCONNECT = 10, COMMON_YEAR = 2001 };

// In the units of the register.
typedef struct {
    int lowest, highest;
} Span;

static int at_least(int percent, int nominal) {
    return (percent * nominal + 99) / 100;
}

static int at_most(int percent, int nominal) {
    return percent * nominal / 100;
}

static Span between(int lowest, int highest, int nominal) {
    return (Span){at_least(lowest, nominal), at_most(highest, nominal)};
}

// Rounding to whole volts can leave no room for the margin; the limit of the range is then the one value.
static Span above(const Threshold *threshold, int margin, Span dropouts, int highest) {
    return (Span){MIN(MAX(threshold->dropout, dropouts.lowest) + margin, highest), highest};
}

static Span below(const Threshold *threshold, int margin, int highest_dropout, int lowest) {
    return (Span){lowest, MAX((threshold->dropout ? threshold->dropout : highest_dropout) - margin, lowest)};
}

static Span span_of(const Setpoints *set, const Point *point) {
    const SourceSetpoints *source = &set->sources[point->index];
    int volts = set->volts, tenths = ONE_HERTZ * set->hertz, margin = at_least(2, volts);
    switch (point->arg) {
    case RULE_SYSTEM_VOLTS: return (Span){set->hertz == 50 ? 115 : 120, 600};
    case RULE_CLOSED_VOLTS: return between(1, 5, volts);
    case RULE_DECAY_VOLTS: return between(2, 30, volts);
    case RULE_UNDER_VOLTS_DROPOUT: return between(70, 97, volts);
    case RULE_UNDER_VOLTS_PICKUP:
        return above(&source->under_volts, margin, between(70, 97, volts), at_most(99, volts));
    case RULE_OVER_VOLTS_DROPOUT: return between(105, 120, volts);
    case RULE_OVER_VOLTS_PICKUP: return below(&source->over_volts, margin, at_most(120, volts), at_least(103, volts));
    case RULE_UNDER_HERTZ_DROPOUT: return between(90, 97, tenths);
    case RULE_UNDER_HERTZ_PICKUP:
        return above(&source->under_hertz, ONE_HERTZ, between(90, 97, tenths), at_most(99, tenths));
    case RULE_OVER_HERTZ_DROPOUT: return between(103, 110, tenths);
    case RULE_OVER_HERTZ_PICKUP:
        return below(&source->over_hertz, ONE_HERTZ, at_most(110, tenths), at_least(101, tenths));
    case RULE_UNBALANCE_PICKUP: return below(&source->unbalance, 2, 20, 3);
    case RULE_PHASE_LOSS_PICKUP: return below(&source->phase_loss, 2, 60, 18);
    case RULE_CURRENT_PICKUP: return below(&set->current_unbalance, 2, 60, 3);
    case RULE_RESTORE_KW: return (Span){1, set->shed_kw - 1};
    default: {
        int month = set->exercisers[point->index].months[point->arg - RULE_DATE];
        return (Span){1, calendar_days_in_month(COMMON_YEAR, month)};
    }
    }
}

Exception atc900_vet_dependent(const Device *device, const Point *point, double value, Error *why) {
    Span span = span_of(&atc900_of(device)->set, point);
    Point narrowed = *point;
    narrowed.min = span.lowest * point_scale(point);
    narrowed.max = span.highest * point_scale(point);
    return point_check_range(&narrowed, value, why) ? EXCEPTION_NONE : EXCEPTION_VALUE;
}

static Exception verdict(bool valid, const Point *point, double value, const char *allowed, Error *why) {
    if (!valid)
        error_set(why, "%g is not a value of %s; allowed: %s", value, point->name, allowed);
    return valid ? EXCEPTION_NONE : EXCEPTION_VALUE;
}

Exception atc900_vet_either(const Device *device, const Point *point, double value, Error *why) {
    if (value == point->min || value == point->max)
        return EXCEPTION_NONE;
    error_set(why, "%g is not a value of %s; allowed: %g or %g", value, point->name, point->min, point->max);
    return EXCEPTION_VALUE;
}

Exception atc900_vet_labelled(const Device *device, const Point *point, double value, Error *why) {
    return verdict(point_label(point, value) != NULL, point, value, "the codes in its register table", why);
}

Exception atc900_vet_disconnect(const Device *device, const Point *point, double value, Error *why) {
    return verdict(value <= LONGEST_DISCONNECT || value == DISCONNECT_OFF, point, value, "0 to 10 s, or 65535 (off)",
                   why);
}

Exception atc900_vet_zone(const Device *device, const Point *point, double value, Error *why) {
    return verdict((int)value % ZONE_STEP == 0, point, value, "multiples of 15 min", why);
}

void atc900_fit_dependents(Device *device) {
    const Map *map = device->map;
    for (const Point *point = map->points; point < map->points + map->count && point->table == TABLE_HOLDING; point++) {
        if (point->vet != atc900_vet_dependent)
            continue;
        Span span = span_of(&atc900_of(device)->set, point);
        long raw = lround(device_value(device, point) / point_scale(point));
        if (raw != 0 || !point->zero_is_off)
            device_store(device, point, (double)MAX(span.lowest, MIN(raw, span.highest)) * point_scale(point));
    }
}

static int percent_of(int value, int nominal) {
    return (100 * value + nominal / 2) / nominal;
}

static void rescale(uint16_t *value, int from, int to) {
    if (from != to)
        *value = (percent_of(*value, from) * to + 50) / 100;
}

static void rescale_threshold(Threshold *threshold, int from, int to) {
    rescale(&threshold->dropout, from, to);
    rescale(&threshold->pickup, from, to);
}

void atc900_follow_nominal(Device *device) {
    Setpoints *set = &((Atc900 *)device)->set;
    if (set->volts == set->fitted_volts && set->hertz == set->fitted_hertz)
        return;
    if (set->hertz != set->fitted_hertz && set->hertz == 60)
        set->volts = MAX(set->volts, 120);
    rescale(&set->closed_volts, set->fitted_volts, set->volts);
    rescale(&set->decay_volts, set->fitted_volts, set->volts);
    for (SourceSetpoints *source = set->sources; source < set->sources + SIDES; source++) {
        rescale_threshold(&source->under_volts, set->fitted_volts, set->volts);
        rescale_threshold(&source->over_volts, set->fitted_volts, set->volts);
        rescale_threshold(&source->under_hertz, ONE_HERTZ * set->fitted_hertz, ONE_HERTZ * set->hertz);
        rescale_threshold(&source->over_hertz, ONE_HERTZ * set->fitted_hertz, ONE_HERTZ * set->hertz);
    }
    set->fitted_volts = set->volts;
    set->fitted_hertz = set->hertz;
    atc900_fit_dependents(device);
}

void atc900_write_setpoint(Device *device, const Point *point, double value) {
    ((Atc900 *)device)->setpoints_changed = true;
    atc900_follow_nominal(device);
}

static int setpoint_at(const Device *device, int offset) {
    return *(const uint16_t *)((const char *)&atc900_of(device)->set + offset);
}

double atc900_read_mirror(const Device *device, const Point *point) {
    return setpoint_at(device, point->arg);
}

double atc900_read_volts_percent(const Device *device, const Point *point) {
    return percent_of(setpoint_at(device, point->arg), atc900_of(device)->set.volts);
}

double atc900_read_hertz_percent(const Device *device, const Point *point) {
    return percent_of(setpoint_at(device, point->arg), ONE_HERTZ * atc900_of(device)->set.hertz);
}
