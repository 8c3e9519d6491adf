// From commands to a demand on the motor, and the faults that overrule them.
#include <string.h>

#include "device/values.h"
#include "models/asi-bac/bac.h"

// Bits of address 258, and one of 299.
enum {
    TRIP_OVER_VOLTAGE = 0,
    TRIP_HOT_CONTROLLER = 4,
    TRIP_HALL_SENSOR = 5,
    TRIP_UNDER_VOLTAGE = 6,
    TRIP_TIMEOUT = 8,
    TRIP_HOT_MOTOR = 10,
    TRIP_THROTTLE = 11,
    TRIP_FAST_OVER_VOLTAGE = 12,
    TRIP_FAST_UNDER_VOLTAGE = 15,
    TRIP2_REMOTE_CAN = 12,
};

enum { THROTTLE_OWN = 0, THROTTLE_BRAKE_1 = 1, THROTTLE_BRAKE_2 = 2, THROTTLE_NETWORK = 5, THROTTLE_BMS = 6 };
enum { BRAKE_2, BRAKE_1, BRAKE_NETWORK };
enum { RAMP_OF_ONE_SECOND = 16 };

static bool obeys_serial(const Bac *bac) {
    return bac->parameters.command_source == COMMANDS_SERIAL;
}

static bool obeys_throttle(const Bac *bac) {
    double source = bac->parameters.command_source;
    return source == COMMANDS_THROTTLE || source == COMMANDS_THROTTLE_OR_PEDAL;
}

static double throttle_volts(const Bac *bac) {
    switch ((int)fmin(bac->parameters.throttle_source, UINT16_MAX)) {
    case THROTTLE_OWN: return bac->given[GIVEN_THROTTLE];
    case THROTTLE_BRAKE_1: return bac->given[GIVEN_BRAKE_1];
    case THROTTLE_BRAKE_2: return bac->given[GIVEN_BRAKE_2];
    case THROTTLE_NETWORK: return bac->commands.throttle;
    case THROTTLE_BMS: return bac->given[GIVEN_BMS_VOLTAGE];
    default: return bac->parameters.throttle.off;
    }
}

static double lever_travel(const Lever *lever, double volts) {
    return lever->full != lever->off ? drive_clamp((volts - lever->off) / (lever->full - lever->off), 0, 1) : 0;
}

double bac_throttle(const Bac *bac) {
    return obeys_throttle(bac) ? lever_travel(&bac->parameters.throttle, throttle_volts(bac)) : 0;
}

double bac_brake(const Bac *bac) {
    double source = bac->parameters.brake_source;
    if (obeys_serial(bac) || source > BRAKE_NETWORK || bac_switch(bac, SWITCH_NO_ANALOG_REGEN))
        return 0;
    double wired = bac->given[source == BRAKE_1 ? GIVEN_BRAKE_1 : GIVEN_BRAKE_2];
    return lever_travel(&bac->parameters.brake, source == BRAKE_NETWORK ? bac->commands.brake : wired);
}

bool bac_is_faulted(const Bac *bac) {
    return bac->faults[0] || bac->faults[1];
}

bool bac_is_cut_out(const Bac *bac) {
    return device_input(&bac->device, BAC_INPUT_BRAKE) || bac_switch(bac, SWITCH_CUT_OUT);
}

bool bac_is_asked_to_run(const Bac *bac) {
    return obeys_serial(bac) ? bac->commands.state == REMOTE_RUN : bac_throttle(bac) > 0 || bac_brake(bac) > 0;
}

static Demand speed_demand(const BacParameters *parameters, double rpm, double motoring, double braking) {
    return (Demand){.speed = rpm,
                    .motoring = motoring,
                    .braking = braking,
                    .reversing = braking,
                    .rising = parameters->acceleration / RAMP_OF_ONE_SECOND,
                    .falling = parameters->deceleration / RAMP_OF_ONE_SECOND};
}

static Demand serial_demand(const Bac *bac) {
    const BacCommands *commands = &bac->commands;
    double rpm = commands->speed / 100 * bac->parameters.rated_speed, torque = fabs(commands->torque) / 100;
    double motoring = commands->motoring / 100, braking = commands->braking / 100;
    if (bac->parameters.mode == MODE_SPEED)
        return speed_demand(&bac->parameters, rpm, motoring, braking);
    return (Demand){.speed = copysign(bac->parameters.mode == MODE_TORQUE ? INFINITY : rpm, commands->torque),
                    .motoring = fmin(torque, motoring),
                    .reversing = fmin(torque, braking)};
}

static Demand lever_demand(const Bac *bac) {
    const BacParameters *parameters = &bac->parameters;
    if (bac_brake(bac) > 0)
        return (Demand){.braking = bac_brake(bac) * parameters->lever_braking / 100};
    double per_rpm = drive_kmh_per_rpm(parameters), throttle = bac_throttle(bac);
    double top = per_rpm > 0 ? parameters->top_vehicle_speed / per_rpm : INFINITY;
    if (parameters->mode == MODE_SPEED)
        return speed_demand(parameters, throttle * fmin(top, parameters->rated_speed), 1, 0);
    return (Demand){.speed = parameters->mode == MODE_TORQUE ? INFINITY : top, .motoring = throttle};
}

static Demand demand(const Bac *bac) {
    if (bac->faults[0] == 1 << TRIP_TIMEOUT && !bac->faults[1])
        return (Demand){.braking = bac->parameters.timeout_braking};
    if (bac_is_faulted(bac) || !bac_is_asked_to_run(bac))
        return (Demand){0};
    Demand result = obeys_serial(bac) ? serial_demand(bac) : lever_demand(bac);
    result.motoring = bac_is_cut_out(bac) ? 0 : result.motoring;
    return result;
}

static void command_motor(Bac *bac) {
    Conditions conditions = {bac->parameters, bac->bench, demand(bac)};
    if (device_input(&bac->device, BAC_INPUT_LOCKED_ROTOR))
        conditions.bench.load = INFINITY;
    motor_command(&bac->motor, &conditions);
}

static bool throttle_is_out_of_range(const Bac *bac) {
    const Lever *lever = &bac->parameters.throttle;
    double from_middle = fabs(throttle_volts(bac) - (lever->off + lever->full) / 2);
    return obeys_throttle(bac) && from_middle > fabs(lever->full - lever->off) / 2 + bac->parameters.throttle_margin;
}

static uint16_t fault_causes(const Bac *bac) {
    const BacParameters *limits = &bac->parameters;
    double percent = 100 * bac->motor.operating.battery_voltage / drive_rating(limits->rated_voltage);
    return (percent > limits->slow_over_voltage) << TRIP_OVER_VOLTAGE |
           (percent > limits->fast_over_voltage) << TRIP_FAST_OVER_VOLTAGE |
           (percent < limits->slow_under_voltage) << TRIP_UNDER_VOLTAGE |
           (percent < limits->fast_under_voltage) << TRIP_FAST_UNDER_VOLTAGE |
           (motor_value(&bac->motor, VAR_CONTROLLER_HEAT) > limits->controller_trip) << TRIP_HOT_CONTROLLER |
           (motor_value(&bac->motor, VAR_MOTOR_HEAT) > limits->motor_trip) << TRIP_HOT_MOTOR |
           device_input(&bac->device, BAC_INPUT_HALL_FAILURE) << TRIP_HALL_SENSOR |
           throttle_is_out_of_range(bac) << TRIP_THROTTLE;
}

static void latch(Bac *bac, int word, uint16_t causes) {
    uint16_t fresh = causes & ~bac->faults[word];
    bac->last_faults[word] = fresh ? fresh : bac->last_faults[word];
    bac->faults[word] |= fresh;
}

static void tend_watchdog(Bac *bac) {
    bool remote = obeys_serial(bac) || (obeys_throttle(bac) && bac->parameters.throttle_source == THROTTLE_NETWORK);
    if (!remote || !bac_is_asked_to_run(bac) || bac_is_faulted(bac) || bac->parameters.command_timeout <= 0)
        timer_stop(&bac->watchdog);
    else if (!bac->watchdog.running)
        timer_start(&bac->watchdog, nanos_from_seconds(fmin(bac->parameters.command_timeout / 1000, 86400)));
}

void bac_control(Bac *bac) {
    command_motor(bac);
    latch(bac, 0, bac->injected_faults[0] | fault_causes(bac));
    latch(bac, 1, bac->injected_faults[1] | bac_switch(bac, SWITCH_CAN_FAULT) << TRIP2_REMOTE_CAN);
    command_motor(bac);
    tend_watchdog(bac);
}

static void supervise(void *bac) {
    bac_control(bac);
}

static void time_out(void *context) {
    Bac *bac = context;
    bac->timed_out = true;
    latch(bac, 0, 1 << TRIP_TIMEOUT);
    bac_control(bac);
}

void bac_control_init(Bac *bac) {
    motor_init(&bac->motor, &bac->device.site->plant, supervise, bac);
    timer_init(&bac->watchdog, &bac->device.site->wire, time_out, bac);
}

void bac_feed_watchdog(Bac *bac) {
    bac->timed_out = false;
    timer_stop(&bac->watchdog);
    tend_watchdog(bac);
}

void bac_write_command(Device *device, const Point *point, double value) {
    bac_feed_watchdog((Bac *)device);
}

void bac_write_fault_clear(Device *device, const Point *point, double value) {
    Bac *bac = (Bac *)device;
    if (value != 0)
        memset(bac->faults, 0, sizeof bac->faults);
    device_store(device, point, 0);
}
