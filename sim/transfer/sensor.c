#include "transfer/sensor.h"

// So that 85 % of 480 V, computed two ways, is the same voltage.
#define ROUNDING 1e-9

// A pickup set on the wrong side of its dropout would chatter, so the stricter of the two restores.
static bool too_low(const Sensor *sensor, Defect defect, double percent) {
    const Limit *limit = &sensor->limits[defect];
    bool restoring = !sensor->acceptable || sensor_sees(sensor, defect);
    return percent < (restoring ? MAX(limit->pickup, limit->dropout) : limit->dropout) - ROUNDING;
}

static bool too_high(const Sensor *sensor, Defect defect, double percent) {
    const Limit *limit = &sensor->limits[defect];
    return percent > (sensor_sees(sensor, defect) ? MIN(limit->pickup, limit->dropout) : limit->dropout) + ROUNDING;
}

static unsigned find_defects(const Sensor *sensor) {
    const Supply *supply = &sensor->source->output;
    bool three_phase = sensor->phases == PHASES;
    double lowest = supply->volts[!three_phase && supply->phases == PHASES ? sensor->lone_pair : 0], highest = lowest;
    for (int phase = 1; phase < sensor->phases; phase++) {
        lowest = MIN(lowest, supply->volts[phase]);
        highest = MAX(highest, supply->volts[phase]);
    }
    lowest *= 100 / sensor->nominal_volts;
    highest *= 100 / sensor->nominal_volts;
    double frequency = 100 * supply->hertz / sensor->nominal_hertz;
    double unbalance = three_phase ? phases_unbalance(supply->volts) : 0;
    const bool present[DEFECTS] = {
        [DEFECT_UNDER_VOLTAGE] = too_low(sensor, DEFECT_UNDER_VOLTAGE, lowest),
        [DEFECT_OVER_VOLTAGE] = too_high(sensor, DEFECT_OVER_VOLTAGE, highest),
        [DEFECT_UNDER_FREQUENCY] = too_low(sensor, DEFECT_UNDER_FREQUENCY, frequency),
        [DEFECT_OVER_FREQUENCY] = too_high(sensor, DEFECT_OVER_FREQUENCY, frequency),
        [DEFECT_ROTATION] = three_phase && supply_has_rotation(supply) && supply->rotation != sensor->rotation,
        [DEFECT_UNBALANCE] = three_phase && too_high(sensor, DEFECT_UNBALANCE, unbalance),
        [DEFECT_PHASE_LOSS] = sensor->phase_loss_is_unbalance ? too_high(sensor, DEFECT_PHASE_LOSS, unbalance)
                                                              : too_low(sensor, DEFECT_PHASE_LOSS, lowest),
        [DEFECT_CURRENT_UNBALANCE] = too_high(sensor, DEFECT_CURRENT_UNBALANCE, sensor->current_unbalance),
    };
    unsigned defects = 0;
    for (int defect = 0; defect < DEFECTS; defect++)
        defects |= (unsigned)(present[defect] && sensor->limits[defect].dropout != 0) << defect;
    // No setting makes a dead source acceptable.
    return defects | (unsigned)!supply_is_live(supply) << DEFECT_UNDER_VOLTAGE;
}

static Nanos time_of_rejection(Sensor *sensor) {
    Nanos earliest = NEVER;
    for (int defect = 0; defect < DEFECTS; defect++) {
        Nanos due = nanos_after(sensor->defect_since[defect], sensor->limits[defect].delay);
        if (sensor_sees(sensor, defect) && due < earliest) {
            earliest = due;
            sensor->cause = defect;
        }
    }
    return earliest;
}

void sensor_init(Sensor *sensor, Source *source) {
    const Supply *setting = &source->setting;
    double volts = supply_mean_volts(setting);
    *sensor = (Sensor){.nominal_volts = volts > 0 ? volts : 480,
                       .nominal_hertz = setting->hertz < 55 && setting->hertz > 0 ? 50 : 60,
                       .phases = setting->phases,
                       .source = source,
                       .next_verdict = NEVER};
}

bool sensor_update(Sensor *sensor) {
    Nanos now = sensor->source->clock->now;
    unsigned defects = find_defects(sensor);
    for (int defect = 0; defect < DEFECTS; defect++)
        if (!sensor_sees(sensor, defect))
            sensor->defect_since[defect] = now;
    if (sensor->defects)
        sensor->clean_since = now;
    sensor->defects = defects;

    if (sensor->acceptable)
        sensor->next_verdict = time_of_rejection(sensor);
    else
        sensor->next_verdict = defects ? NEVER : nanos_after(sensor->clean_since, sensor->accept_delay);
    if (sensor->next_verdict > now)
        return false;
    sensor->acceptable = !sensor->acceptable;
    sensor->changed_at = now;
    sensor->next_verdict = NEVER;
    return true;
}

void sensor_settle(Sensor *sensor) {
    sensor->acceptable = true;
    sensor->defects = 0;
    sensor_update(sensor);
    sensor->acceptable = !sensor->defects;
    sensor->changed_at = sensor->source->clock->now;
}
