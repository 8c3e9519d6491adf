// Judges whether a source is acceptable, with hysteresis and delays. It sees the source without noise.
#pragma once

#include "plant/source.h"

// In the order in which a controller names them when several apply.
typedef enum {
    DEFECT_UNDER_VOLTAGE,
    DEFECT_OVER_VOLTAGE,
    DEFECT_UNDER_FREQUENCY,
    DEFECT_OVER_FREQUENCY,
    DEFECT_ROTATION,
    DEFECT_UNBALANCE,
    DEFECT_PHASE_LOSS,
    DEFECT_CURRENT_UNBALANCE,
    DEFECTS
} Defect;

// In per cent: of nominal, but of the mean voltage for unbalance. A dropout of 0 turns the check off,
// and any other turns the rotation check on. A value at the dropout is still good, as is one at the pickup.
typedef struct {
    double dropout, pickup;
    Nanos delay; // for which the defect must last
} Limit;

typedef struct {
    // The controller's settings. Call sequence_update() after changing them.
    double nominal_volts, nominal_hertz;
    int phases;
    int lone_pair; // of a three-phase supply, that single-phase sensing sees: 0 is AB
    Rotation rotation;
    Limit limits[DEFECTS];
    Nanos accept_delay;
    bool phase_loss_is_unbalance; // its limit is one of unbalance, and not of the lowest voltage
    double current_unbalance;     // of the load on this source, as the controller measures it

    Source *source;
    bool acceptable;
    Nanos changed_at; // when `acceptable` last changed
    Defect cause;     // of the last rejection
    unsigned defects; // a bit for each Defect present now, delayed or not
    Nanos defect_since[DEFECTS], clean_since;
    Nanos next_verdict; // when a running delay ends, or NEVER
} Sensor;

// Takes its nominal values from the source's present setting. No check is on.
void sensor_init(Sensor *sensor, Source *source);
// Looks at the source again. Returns true if `acceptable` changed.
bool sensor_update(Sensor *sensor);
// Gives the verdict that would stand had the source always been as it is now.
void sensor_settle(Sensor *sensor);

static inline bool sensor_sees(const Sensor *sensor, Defect defect) {
    return sensor->defects >> defect & 1;
}
