// The physics of motor, inverter and battery at one instant: a pure function of conditions and state.
#pragma once

#include <math.h>

#include "base/common.h"
#include "models/asi-bac/settings.h"

// What has a memory: rpm, two temperatures in degrees Celsius, and two percentages.
typedef enum { VAR_SPEED, VAR_MOTOR_HEAT, VAR_CONTROLLER_HEAT, VAR_OVERLOAD, VAR_CHARGE, DRIVE_VARS } DriveVar;

typedef enum {
    GAIN_LOW_VOLTAGE,
    GAIN_HIGH_VOLTAGE,
    GAIN_HOT_MOTOR,
    GAIN_HOT_CONTROLLER,
    GAIN_LOW_CHARGE,
    GAIN_HIGH_CHARGE,
    GAIN_OVERLOAD,
    DRIVE_GAINS
} DriveGain;

// Every mode comes down to a speed to make for, and the currents allowed on the way. Zeroed, the motor coasts.
typedef struct {
    double speed;             // rpm; infinite for as fast as it goes
    double motoring, braking; // shares of rated current
    double reversing;         // takes the place of `braking` while the motor turns the wrong way
    double rising, falling;   // ramps, in rated speeds a second; 0 for none
} Demand;

// Nothing but doubles, so there is no padding to upset a comparison of bytes.
typedef struct {
    BacParameters parameters;
    BacBench bench;
    Demand demand;
} Conditions;

typedef struct {
    double target;  // rpm: the demand, as far as the battery's voltage reaches
    double current; // peak phase amps; positive pulls forwards
    double back_emf, motor_power, battery_voltage, battery_current;
    bool braking, holding; // holding: the target can be kept
    double gains[DRIVE_GAINS];
    double rates[DRIVE_VARS]; // per second
} Operating;

// An infinite load locks the rotor.
Operating drive_solve(const Conditions *conditions, const double *state);
// The state of charge that the controller believes.
double drive_known_charge(const BacParameters *parameters, double charge);
// Kilometres an hour for each rpm of the motor.
double drive_kmh_per_rpm(const BacParameters *parameters);

// A master may write any rating, 0 included, and the model divides by them.
static inline double drive_rating(double written) {
    return fmax(written, 1);
}

static inline double drive_clamp(double value, double lowest, double highest) {
    return fmax(lowest, fmin(value, highest));
}
