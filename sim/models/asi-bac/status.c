// The live values that are states, bits and counts.
#include "models/asi-bac/readings.h"

enum { STATUS_OFF = 0, STATUS_IDLE = 1, STATUS_RUN = 3, STATUS_FAULT = 4 };
enum { WARNING_TIMEOUT = 0, WARNING_HALL_SENSOR = 1, WARNING_FIRST_GAIN = 7 };
enum { PIN_BRAKE_1 = 5, PIN_REMOTE_BRAKE = 9, PIN_OTHER_POWER, PIN_REGEN_1, PIN_REGEN_2, PIN_OTHER_SPEED };
enum { OUT_HEADLIGHT, OUT_SENSOR_POWER = 3, OUT_MAIN_POWER, OUT_LED };
enum { OUT_RUNNING_LIGHT = 10, OUT_BRAKE_LIGHT, OUT_CHARGER_OFF = 14 };
enum { FLAG_BRAKE, FLAG_CUT_OUT, FLAG_RUN_REQUEST, FLAG_REGEN = 4, FLAG_THROTTLE = 7, FLAG_REVERSE };
enum { FLAG_GATE_REQUEST = 11, FLAG_GATE_ENABLED };

static bool is_brake_pulled(const Bac *bac) {
    return device_input(&bac->device, BAC_INPUT_BRAKE) || bac_brake(bac) > 0;
}

double bac_read_status(const Device *device, const Point *point) {
    const Bac *bac = (const Bac *)device;
    if (bac_is_faulted(bac))
        return STATUS_FAULT;
    if (bac_is_asked_to_run(bac))
        return STATUS_RUN;
    bool off = bac->parameters.command_source == COMMANDS_SERIAL && bac->commands.state != REMOTE_IDLE;
    return off ? STATUS_OFF : STATUS_IDLE;
}

double bac_read_faults(const Device *device, const Point *point) {
    return ((const Bac *)device)->faults[point->arg];
}

double bac_read_last_faults(const Device *device, const Point *point) {
    return ((const Bac *)device)->last_faults[point->arg];
}

// DriveGain is in the order of these bits.
double bac_read_warnings(const Device *device, const Point *point) {
    const Bac *bac = (const Bac *)device;
    int bits = bac->timed_out << WARNING_TIMEOUT | device_input(device, BAC_INPUT_HALL_FAILURE) << WARNING_HALL_SENSOR;
    for (int gain = 0; gain < DRIVE_GAINS; gain++)
        bits |= (bac->motor.operating.gains[gain] < 1) << (WARNING_FIRST_GAIN + gain);
    return bits;
}

double bac_read_flags(const Device *device, const Point *point) {
    const Bac *bac = (const Bac *)device;
    bool asked = bac_is_asked_to_run(bac), braking = bac->motor.operating.braking;
    return is_brake_pulled(bac) << FLAG_BRAKE | bac_is_cut_out(bac) << FLAG_CUT_OUT | asked << FLAG_RUN_REQUEST |
           braking << FLAG_REGEN | (bac_throttle(bac) > 0) << FLAG_THROTTLE |
           (motor_value(&bac->motor, VAR_SPEED) < 0) << FLAG_REVERSE | asked << FLAG_GATE_REQUEST |
           (braking || (asked && !bac_is_faulted(bac))) << FLAG_GATE_ENABLED;
}

// Unplugged sensors float high, which is no valid sector.
static int hall_bits(const Bac *bac) {
    static const int sectors[] = {4, 5, 1, 3, 2, 6};
    return device_input(&bac->device, BAC_INPUT_HALL_FAILURE) ? 7 : sectors[(int)(motor_angle(&bac->motor) * 6) % 6];
}

double bac_read_digital_inputs(const Device *device, const Point *point) {
    const Bac *bac = (const Bac *)device;
    return hall_bits(bac) | device_input(device, BAC_INPUT_BRAKE) << PIN_BRAKE_1 |
           bac_switch(bac, SWITCH_CUT_OUT) << PIN_REMOTE_BRAKE |
           bac_switch(bac, SWITCH_OTHER_POWER) << PIN_OTHER_POWER | bac_switch(bac, SWITCH_REGEN_1) << PIN_REGEN_1 |
           bac_switch(bac, SWITCH_REGEN_2) << PIN_REGEN_2 | bac_switch(bac, SWITCH_OTHER_SPEED) << PIN_OTHER_SPEED;
}

double bac_read_digital_outputs(const Device *device, const Point *point) {
    const Bac *bac = (const Bac *)device;
    return bac_switch(bac, SWITCH_HEADLIGHT) << OUT_HEADLIGHT | 1 << OUT_SENSOR_POWER | 1 << OUT_MAIN_POWER |
           bac_is_faulted(bac) << OUT_LED | bac_switch(bac, SWITCH_RUNNING_LIGHT) << OUT_RUNNING_LIGHT |
           (bac_switch(bac, SWITCH_BRAKE_LIGHT) || is_brake_pulled(bac)) << OUT_BRAKE_LIGHT |
           bac_switch(bac, SWITCH_CHARGER_OFF) << OUT_CHARGER_OFF;
}

double bac_read_checksum_errors(const Device *device, const Point *point) {
    return (uint16_t)(device->segment->checksum_errors - ((const Bac *)device)->earlier_checksum_errors);
}
