// The status words. A shift here is a bit number of the manual's tables.
#include "device/values.h"
#include "models/legrand-422683/points.h"

#define DEFECT(name) (1u << DEFECT_##name)
#define VOLTAGE_DEFECTS (DEFECT(UNDER_VOLTAGE) | DEFECT(OVER_VOLTAGE) | DEFECT(UNBALANCE) | DEFECT(PHASE_LOSS))
#define FREQUENCY_DEFECTS (DEFECT(UNDER_FREQUENCY) | DEFECT(OVER_FREQUENCY))

enum { KEYS = INPUT_KEY_AUT - INPUT_KEY_UP + 1 };

static bool input(const Legrand *legrand, int number) {
    return device_input(&legrand->device, number);
}

static bool has_alarm(const Legrand *legrand, uint64_t which) {
    return legrand->alarms & which;
}

static bool is_commanded_closed(const Legrand *legrand, Side side) {
    return position_closes(legrand->sequence.mechanism.target, side);
}

static bool is_closing(const Legrand *legrand, Side side) {
    return is_commanded_closed(legrand, side) && !legrand_is_closed(legrand, side);
}

static bool is_opening(const Legrand *legrand, Side side) {
    return !is_commanded_closed(legrand, side) && legrand_is_closed(legrand, side);
}

static unsigned lines_ok(const Legrand *legrand) {
    return legrand->feeds[SIDE_NORMAL].ok | legrand->feeds[SIDE_EMERGENCY].ok << 1;
}

static unsigned limits(const Legrand *legrand) {
    unsigned word = 0;
    for (int i = 0; i < LIMITS; i++)
        word |= legrand->thresholds[i].exceeded << i;
    return word;
}

static unsigned keyboard(const Legrand *legrand) {
    unsigned held = legrand->device.inputs >> INPUT_KEY_UP & (FLAG(KEYS) - 1);
    return held | (device_now(&legrand->device) < legrand->keys_released ? legrand->keys : 0);
}

static unsigned line(const Legrand *legrand, Side side) {
    static const uint8_t bits[DEFECTS] = {
        [DEFECT_UNDER_VOLTAGE] = 6,    [DEFECT_OVER_VOLTAGE] = 7,    [DEFECT_UNBALANCE] = 8, [DEFECT_PHASE_LOSS] = 9,
        [DEFECT_UNDER_FREQUENCY] = 10, [DEFECT_OVER_FREQUENCY] = 11, [DEFECT_ROTATION] = 12};
    const Sensor *sensor = &legrand->sequence.sensors[side];
    bool ok = legrand->feeds[side].ok, clean = !sensor->defects;
    bool voltage = !(sensor->defects & VOLTAGE_DEFECTS), frequency = !(sensor->defects & FREQUENCY_DEFECTS);
    unsigned word = clean | ok << 1 | voltage << 2 | (voltage || sensor->acceptable) << 3 | frequency << 4 |
                    (frequency || sensor->acceptable) << 5 | (ok && clean) << 13;
    for (Defect defect = 0; defect < DEFECTS; defect++)
        word |= sensor_sees(sensor, defect) << bits[defect];
    return word;
}

static unsigned breaker(const Legrand *legrand, Side side) {
    return legrand_is_closed(legrand, side) | has_alarm(legrand, FLAG(ALARM_TRIP + side)) << 1 |
           is_commanded_closed(legrand, side) << 3 | is_closing(legrand, side) << 4 | is_opening(legrand, side) << 5;
}

static unsigned input_functions(const Legrand *legrand) {
    unsigned word = input(legrand, INPUT_REMOTE_TRANSFER) << 6 | input(legrand, INPUT_INHIBIT_RETRANSFER) << 7 |
                    input(legrand, INPUT_EMERGENCY_STOP) << 8 | input(legrand, INPUT_START_GENERATOR) << 9 |
                    input(legrand, INPUT_KEYBOARD_LOCK) << 12 | input(legrand, INPUT_PARAMETER_LOCK) << 13 |
                    input(legrand, INPUT_INHIBIT_ALARMS) << 15;
    for (Side side = 0; side < SIDES; side++)
        word |= (legrand_is_closed(legrand, side) | input(legrand, INPUT_TRIP + side) << 1) << 3 * side |
                legrand_genset_is_ready(legrand, side) << (10 + side);
    return word;
}

static unsigned output_functions(const Legrand *legrand) {
    bool all_open = legrand->sequence.mechanism.target == POSITION_NEUTRAL;
    unsigned word = input(legrand, INPUT_LOAD_SHED) << 8 | all_open << 11 | lines_ok(legrand) << 14;
    for (Side side = 0; side < SIDES; side++)
        word |= !(is_opening(legrand, side) || input(legrand, INPUT_EMERGENCY_STOP)) << (12 + side);
    return word;
}

static unsigned messages(const Legrand *legrand) {
    const Sequence *sequence = &legrand->sequence;
    bool transfers = sequence->step >= STEP_START_DELAY && sequence->step <= STEP_DISCONNECTED;
    unsigned word = transfers << (4 + sequence->destination);
    for (Side side = 0; side < SIDES; side++)
        word |= sequence->engines[side].on << (sequence->engines[side].cooling_since == NEVER ? side : 2 + side);
    return word;
}

static unsigned general(const Legrand *legrand) {
    Source *const *sources = legrand->sequence.mechanism.sources;
    bool has_ac = supply_is_live(&sources[SIDE_NORMAL]->output) || supply_is_live(&sources[SIDE_EMERGENCY]->output);
    return 1u << legrand->mode | has_alarm(legrand, BLOCKING_ALARMS) << 4 | has_ac << 5 |
           (legrand_battery_tenths(legrand) > 0) << 6 | has_alarm(legrand, UINT64_MAX) << 7;
}

static unsigned input_pins(const Legrand *legrand) {
    unsigned free_pins = legrand->device.inputs >> INPUT_COUNTER & (FLAG(PINS - FIRST_FREE_PIN + 1) - 1);
    return legrand->sequence.mechanism.position | input(legrand, INPUT_TRIP) << 2 |
           input(legrand, INPUT_TRIP + 1) << 3 | free_pins << (FIRST_FREE_PIN - 1);
}

static unsigned output_pins(const Legrand *legrand) {
    if (legrand->forces_outputs)
        return legrand->forced_outputs;
    unsigned word = has_alarm(legrand, UINT64_MAX) << 6 | input(legrand, INPUT_LOAD_SHED) << 7 | limits(legrand) << 8;
    for (Side side = 0; side < SIDES; side++)
        word |= (is_opening(legrand, side) | is_closing(legrand, side) << 1) << 2 * side |
                legrand->sequence.engines[side].on << (4 + side);
    for (int i = 0; i < REMOTES; i++)
        word |= legrand->remotes[i] << (12 + i);
    return word;
}

static unsigned global(const Legrand *legrand) {
    bool testing = legrand_is_automatic(legrand) && input(legrand, INPUT_TEST);
    unsigned tick = device_clock_now(&legrand->device.clock) / (100 * MILLISECOND) % 2;
    return 1u << legrand->mode | lines_ok(legrand) << 4 | has_alarm(legrand, FLAG(ALARM_USER) - 1) << 7 |
           has_alarm(legrand, UINT64_MAX << ALARM_USER) << 8 | testing << (9 + sequence_away(&legrand->sequence)) |
           legrand->remote_control << 12 | tick << 13;
}

static uint64_t status_word(const Legrand *legrand, StatusWord word, Side side) {
    switch (word) {
    case WORD_ALARMS: return legrand->alarms;
    case WORD_LIMITS: return limits(legrand) != 0;
    case WORD_KEYBOARD: return keyboard(legrand);
    case WORD_LINE: return line(legrand, side);
    case WORD_BREAKER: return breaker(legrand, side);
    case WORD_INPUT_FUNCTIONS: return input_functions(legrand);
    case WORD_OUTPUT_FUNCTIONS: return output_functions(legrand);
    case WORD_MESSAGES: return messages(legrand);
    case WORD_GENERAL: return general(legrand);
    case WORD_MODE_LEDS: return 1u << legrand->mode | has_alarm(legrand, UINT64_MAX) << 4;
    case WORD_MIMIC_LEDS: return lines_ok(legrand) | legrand->sequence.mechanism.position << 2;
    case WORD_INPUTS: return input_pins(legrand);
    case WORD_OUTPUTS: return output_pins(legrand);
    default: return global(legrand);
    }
}

double legrand_read_word(const Device *device, const Point *point) {
    return (double)status_word(legrand_of(device), point->arg, point->index);
}

double legrand_read_bit(const Device *device, const Point *point) {
    return (double)(status_word(legrand_of(device), point->arg / STATUS_BITS, point->index) >>
                        point->arg % STATUS_BITS &
                    1);
}

// Through the wire's view, so that a forced bit shows at both addresses.
void legrand_read_copy(const Device *device, const Point *point, uint16_t *words) {
    device_peek(device, TABLE_HOLDING, point->arg, point_width(point), words);
}
