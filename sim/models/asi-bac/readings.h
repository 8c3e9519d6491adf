// The hooks behind the live values.
#pragma once

#include "models/asi-bac/bac.h"

// `arg` is a GIVEN_ value, or a DriveVar. A scenario may set these; a master's write is overwritten.
double bac_read_given(const Device *device, const Point *point);
double bac_read_variable(const Device *device, const Point *point);
void bac_write_given(Device *device, const Point *point, double value);
void bac_write_variable(Device *device, const Point *point, double value);

double bac_read_gain(const Device *device, const Point *point);        // `arg` is a DriveGain
double bac_read_faults(const Device *device, const Point *point);      // `arg` is the word, from 0
double bac_read_last_faults(const Device *device, const Point *point); // likewise

// `arg` is the phase, from 0.
double bac_read_phase_current(const Device *device, const Point *point);
double bac_read_phase_current_share(const Device *device, const Point *point);
double bac_read_phase_voltage(const Device *device, const Point *point);
double bac_read_phase_voltage_share(const Device *device, const Point *point);

double bac_read_status(const Device *device, const Point *point);
double bac_read_warnings(const Device *device, const Point *point);
double bac_read_flags(const Device *device, const Point *point);
double bac_read_digital_inputs(const Device *device, const Point *point);
double bac_read_digital_outputs(const Device *device, const Point *point);
double bac_read_checksum_errors(const Device *device, const Point *point);
double bac_read_speed_percent(const Device *device, const Point *point);
double bac_read_vehicle_speed(const Device *device, const Point *point);
double bac_read_rotor_angle(const Device *device, const Point *point);
double bac_read_motor_current(const Device *device, const Point *point);
double bac_read_motor_power(const Device *device, const Point *point);
double bac_read_battery_voltage(const Device *device, const Point *point);
double bac_read_battery_voltage_share(const Device *device, const Point *point);
double bac_read_battery_current(const Device *device, const Point *point);
double bac_read_battery_power(const Device *device, const Point *point);
double bac_read_battery_power_percent(const Device *device, const Point *point);
double bac_read_charge(const Device *device, const Point *point);
double bac_read_sensor_voltage(const Device *device, const Point *point);
double bac_read_core_temperature(const Device *device, const Point *point);
