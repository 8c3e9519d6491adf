// The live values that are measurements.
#include "models/asi-bac/readings.h"

#include "device/serve.h"

enum { CORE_OVER_BOARD = 10 }; // degrees

static const Bac *bac_of(const Device *device) {
    return (const Bac *)device;
}

static const Operating *operating(const Device *device) {
    return &bac_of(device)->motor.operating;
}

static double variable(const Device *device, DriveVar which) {
    return motor_value(&bac_of(device)->motor, which);
}

static bool comes_from_master(const Device *device, const Point *point) {
    return device->request && request_writes_point(device->request, point);
}

double bac_read_given(const Device *device, const Point *point) {
    const Bac *bac = bac_of(device);
    bool follows_ambient = point->arg == GIVEN_BATTERY_TEMPERATURE && isnan(bac->given[point->arg]);
    return follows_ambient ? bac->bench.ambient : bac->given[point->arg];
}

void bac_write_given(Device *device, const Point *point, double value) {
    if (!comes_from_master(device, point))
        ((Bac *)device)->given[point->arg] = value;
}

double bac_read_variable(const Device *device, const Point *point) {
    return variable(device, point->arg);
}

void bac_write_variable(Device *device, const Point *point, double value) {
    if (!comes_from_master(device, point))
        motor_set(&((Bac *)device)->motor, point->arg, value);
}

double bac_read_gain(const Device *device, const Point *point) {
    return operating(device)->gains[point->arg];
}

double bac_read_speed_percent(const Device *device, const Point *point) {
    return 100 * variable(device, VAR_SPEED) / drive_rating(bac_of(device)->parameters.rated_speed);
}

double bac_read_vehicle_speed(const Device *device, const Point *point) {
    return variable(device, VAR_SPEED) * drive_kmh_per_rpm(&bac_of(device)->parameters);
}

// Rounded down, since the register wraps where the angle does.
double bac_read_rotor_angle(const Device *device, const Point *point) {
    return floor(motor_angle(&bac_of(device)->motor) * 0x10000) * 360 / 0x10000;
}

double bac_read_motor_current(const Device *device, const Point *point) {
    return fabs(operating(device)->current);
}

double bac_read_motor_power(const Device *device, const Point *point) {
    return operating(device)->motor_power;
}

double bac_read_battery_voltage(const Device *device, const Point *point) {
    return operating(device)->battery_voltage;
}

double bac_read_battery_voltage_share(const Device *device, const Point *point) {
    return operating(device)->battery_voltage / drive_rating(bac_of(device)->parameters.rated_voltage);
}

double bac_read_battery_current(const Device *device, const Point *point) {
    return operating(device)->battery_current;
}

double bac_read_battery_power(const Device *device, const Point *point) {
    return operating(device)->battery_voltage * operating(device)->battery_current;
}

double bac_read_battery_power_percent(const Device *device, const Point *point) {
    return 100 * bac_read_battery_power(device, point) / drive_rating(bac_of(device)->parameters.rated_power);
}

double bac_read_charge(const Device *device, const Point *point) {
    return drive_known_charge(&bac_of(device)->parameters, variable(device, VAR_CHARGE));
}

double bac_read_sensor_voltage(const Device *device, const Point *point) {
    const double *curve = bac_of(device)->parameters.sensor_curve;
    double place = variable(device, VAR_CONTROLLER_HEAT) / SENSOR_CURVE_STEP;
    int below = (int)drive_clamp(place, 0, SENSOR_CURVE_POINTS - 2);
    return curve[below] + (curve[below + 1] - curve[below]) * (place - below);
}

double bac_read_core_temperature(const Device *device, const Point *point) {
    return variable(device, VAR_CONTROLLER_HEAT) + CORE_OVER_BOARD;
}

static double wave(const Device *device, int phase) {
    return cos(2 * M_PI * (motor_angle(&bac_of(device)->motor) - phase / 3.0));
}

double bac_read_phase_current(const Device *device, const Point *point) {
    return operating(device)->current * wave(device, point->arg);
}

double bac_read_phase_current_share(const Device *device, const Point *point) {
    return bac_read_phase_current(device, point) / drive_rating(bac_of(device)->given[GIVEN_MEASURABLE_CURRENT]);
}

// Against the battery's negative terminal.
double bac_read_phase_voltage(const Device *device, const Point *point) {
    const Operating *now = operating(device);
    double peak = now->back_emf + now->current * bac_of(device)->parameters.winding_resistance / 1000;
    return drive_clamp(now->battery_voltage / 2 + peak * wave(device, point->arg), 0, now->battery_voltage);
}

double bac_read_phase_voltage_share(const Device *device, const Point *point) {
    return bac_read_phase_voltage(device, point) / drive_rating(bac_of(device)->parameters.rated_voltage);
}
