#include "models/asi-bac/motor.h"

#include <string.h>

// The longest step: per cent of rated speed, degrees, or per cent.
#define STEP 0.25
// A variable that would turn round within this share of a step is at rest.
#define FINEST (1.0 / 256)
// The speed is taken to be on target from this share of a step away.
#define CAPTURE 0.25

static Nanos elapsed(const Motor *motor) {
    return motor->timer.clock->now - motor->since;
}

double motor_value(const Motor *motor, DriveVar variable) {
    const Leg *leg = &motor->legs[variable];
    Nanos time = elapsed(motor);
    return time >= leg->takes ? leg->to : leg->from + (leg->to - leg->from) * ((double)time / (double)leg->takes);
}

double motor_angle(const Motor *motor) {
    double rpm = (motor->legs[VAR_SPEED].from + motor_value(motor, VAR_SPEED)) / 2;
    double turns = motor->turns + rpm / 60 * motor->conditions.parameters.pole_pairs * nanos_to_seconds(elapsed(motor));
    return turns - floor(turns);
}

static void catch_up(Motor *motor, double *state) {
    motor->turns = motor_angle(motor);
    for (DriveVar variable = 0; variable < DRIVE_VARS; variable++)
        state[variable] = motor_value(motor, variable);
    for (DriveVar variable = 0; variable < DRIVE_VARS; variable++)
        motor->legs[variable] = (Leg){state[variable], state[variable]};
    motor->since = motor->timer.clock->now;
}

// Past rated speed the steps grow, so a runaway, or a rating cut while the motor turns, takes few of them.
static double longest_step(const Motor *motor, DriveVar variable) {
    double rpm = fmax(drive_rating(motor->conditions.parameters.rated_speed), fabs(motor->legs[VAR_SPEED].from));
    return variable == VAR_SPEED ? STEP / 100 * rpm : STEP;
}

static double stop_at(double stop, double from, double to) {
    return (stop - from) * (to - stop) > 0 ? stop : to;
}

// A step ends where the rules change.
static double farthest_goal(const Motor *motor, DriveVar variable, double from) {
    double to = from + copysign(longest_step(motor, variable), motor->operating.rates[variable]);
    if (variable == VAR_SPEED)
        return stop_at(0, from, stop_at(motor->operating.target, from, to));
    return variable == VAR_OVERLOAD || variable == VAR_CHARGE ? drive_clamp(to, 0, 100) : to;
}

// Looks just short of the goal, since the rules may change at the goal itself. The charge has no balance to look
// for, and a look would mislead: the top speed moves with it, so a motor that is flat out would seem to brake.
static bool keeps_going(const Motor *motor, const double *state, DriveVar variable, double goal) {
    if (variable == VAR_CHARGE)
        return true;
    double ahead[DRIVE_VARS];
    memcpy(ahead, state, sizeof ahead);
    ahead[variable] += 0.999 * (goal - state[variable]);
    return drive_solve(&motor->conditions, ahead).rates[variable] * motor->operating.rates[variable] > 0;
}

// Steps shorten towards a balance and never cross it, so nothing hunts around one.
static Leg plan_leg(const Motor *motor, const double *state, DriveVar variable) {
    double from = state[variable], rate = motor->operating.rates[variable];
    double to = rate != 0 ? farthest_goal(motor, variable, from) : from;
    while (to != from && !keeps_going(motor, state, variable, to))
        to = fabs(to - from) > FINEST * longest_step(motor, variable) ? (from + to) / 2 : from;
    double seconds = to != from ? (to - from) / rate : INFINITY;
    return seconds < LONGEST_RUN_SECONDS ? (Leg){from, to, MAX(1, nanos_from_seconds(seconds))} : (Leg){from, from};
}

// A draining battery lowers the top speed at every step. Chasing it would take ever shorter steps.
static void capture_target(Motor *motor, double *state) {
    double speed = state[VAR_SPEED], gap = fabs(motor->operating.target - speed);
    if (gap == 0 || gap > CAPTURE * longest_step(motor, VAR_SPEED) || motor->operating.target == 0)
        return;
    state[VAR_SPEED] = motor->operating.target;
    Operating there = drive_solve(&motor->conditions, state);
    bool passes_through = there.rates[VAR_SPEED] * (there.target - speed) > 0;
    if (there.holding || passes_through)
        motor->operating = there;
    else
        state[VAR_SPEED] = speed;
}

static void plan(Motor *motor, double *state) {
    if (isinf(motor->conditions.bench.load))
        state[VAR_SPEED] = 0;
    motor->operating = drive_solve(&motor->conditions, state);
    capture_target(motor, state);
    Nanos soonest = NEVER;
    for (DriveVar variable = 0; variable < DRIVE_VARS; variable++) {
        Leg leg = motor->legs[variable] = plan_leg(motor, state, variable);
        soonest = leg.takes ? MIN(soonest, leg.takes) : soonest;
    }
    motor->disturbed = false;
    timer_start_at(&motor->timer, nanos_after(motor->since, soonest));
}

static void step(void *context) {
    Motor *motor = context;
    double state[DRIVE_VARS];
    catch_up(motor, state);
    plan(motor, state);
    motor->stepped(motor->owner);
}

void motor_init(Motor *motor, Clock *plant, void (*stepped)(void *owner), void *owner) {
    *motor = (Motor){.since = plant->now, .legs[VAR_CHARGE] = {100, 100}, .stepped = stepped, .owner = owner};
    timer_init(&motor->timer, plant, step, motor);
}

void motor_command(Motor *motor, const Conditions *conditions) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): taking -0 for a change only costs a fresh plan
    if (!motor->disturbed && memcmp(conditions, &motor->conditions, sizeof *conditions) == 0)
        return;
    double state[DRIVE_VARS];
    catch_up(motor, state);
    motor->conditions = *conditions;
    plan(motor, state);
}

void motor_set(Motor *motor, DriveVar variable, double value) {
    double state[DRIVE_VARS];
    catch_up(motor, state);
    motor->legs[variable] = (Leg){value, value};
    motor->disturbed = true;
}
