// What ASCO's transfer switch controllers have in common. A model's own struct begins with an Asco.
#pragma once

#include "device/hooks.h"
#include "models/asco/exerciser.h"

// A controller's list of inputs begins with these.
enum {
    INPUT_REMOTE_TRANSFER = SWITCH_INPUTS, // Feature 17
    INPUT_SERIAL_TRANSFER,
    INPUT_MANUAL_SELECTOR, // 6D
    INPUT_MANUAL_TRANSFER, // 6Z
    INPUT_PARAMETER_LOCK,
    ASCO_INPUTS
};
#define ASCO_INPUT_NAMES                                                                                               \
    SWITCH_INPUT_NAMES, "remote_transfer", "serial_transfer", "manual_selector", "manual_transfer", "parameter_lock"

enum { EVENT_SELECTOR_ADDRESS = 44, SCHEDULE_SELECTOR_ADDRESS = 112 };

// The event causes that both manuals number alike.
enum {
    CAUSE_NONE,
    CAUSE_LOAD_SHED,
    CAUSE_MANUAL = 3,
    CAUSE_TEST_5,
    CAUSE_TEST_17,
    CAUSE_COMMUNICATION,
    CAUSE_EXERCISER,
    CAUSE_EMERGENCY_FAIL,
    CAUSE_NORMAL_DEFECT,         // plus the Defect
    CAUSE_EMERGENCY_DEFECT = 15, // the same
    CAUSE_FEATURE_6 = 21,
};

typedef enum { SWITCH_OTTS, SWITCH_DTTS, SWITCH_CTTS } SwitchType;
typedef enum { ROTATION_UNCHECKED, ROTATION_MUST_BE_ABC, ROTATION_MUST_BE_CBA } RotationCheck;

// Per cent. A trip of 0 is off.
typedef struct {
    uint16_t voltage_dropout, voltage_pickup, over_voltage_trip;
    uint16_t frequency_dropout, frequency_pickup, over_frequency_trip;
    uint16_t unbalance_dropout, unbalance_pickup;
    bool checks_unbalance, three_phase;
    uint16_t rotation_check;
} AscoLimits;

// Seconds, under ASCO's feature numbers.
typedef struct {
    double t1c, t1f, t2b, t2e, t3a_failure, t3a_test, t31f, t31m, t31g, t31n;
    double load_disconnect, in_phase, in_sync, failure_to_sync, extended_parallel;
} AscoTimers;

typedef struct {
    Device device;
    Sequence sequence;
    AscoLimits limits[SIDES];
    AscoTimers timers;
    uint16_t nominal_voltage; // a code: see asco_nominal_volts
    uint16_t pt_numerator, pt_denominator;
    bool is_60_hz;
    uint16_t switch_type;
    bool in_phase_monitor, sheds_in_phase, commits;
    uint16_t shed_from;
    bool position_unknown; // no contact reports

    Schedule schedules[SCHEDULES];
    uint16_t selected_schedule; // from 1
    Exercise exercise;
    Timer exercise_timer;

    uint16_t selected_event; // 1 is the newest
    uint16_t transfers, failure_transfers;
    Stopwatch energised;
} Asco;

extern const uint16_t asco_nominal_volts[16];

// Fits the nominal values and the sensing to the normal source, and starts the statistics.
void asco_create(Asco *asco, size_t log_capacity);
void asco_destroy(Device *device);
// Hands the settings, the standard inputs and the exerciser's demand to the sequence.
void asco_apply(Asco *asco);
Nanos asco_delay(const void *owner, Delay delay);
// Call on NEWS_TRANSFERRED.
void asco_count_transfer(Asco *asco);
bool asco_set_transition(Device *device, Transition transition);
void asco_power_cycle(Device *device);
// Serves the map, subject to the parameter lock, and keeps track of which events a master has read.
void asco_serve(Device *device, const Request *request, Answer *answer);

// The cause that is logged for a test, a request or a load shed; otherwise CAUSE_NONE.
uint16_t asco_cause_of_request(Reason reason);
// On NEWS_ABORTED: whether the move had gone far enough to be logged as given up.
bool asco_move_had_begun(const Sequence *sequence, Side destination);

// The state and state data of the manuals' look-up table.
int asco_state(const Asco *asco);
double asco_state_data(const Asco *asco);
extern const char *const asco_state_labels[], *const asco_group_g_state_labels[];

// The part of a SwitchModel that is the same for both.
#define ASCO_SWITCH_MODEL                                                                                              \
    .sequence_offset = offsetof(Asco, sequence), .engine_start = "engine_start_delay",                                 \
    .to_emergency = "transfer_delay", .to_normal = "retransfer_delay", .cooldown = "cooldown_delay"

static inline const Asco *asco_of(const Device *device) {
    return (const Asco *)device;
}

static inline bool asco_has_two_operators(const Asco *asco) {
    return asco->switch_type == SWITCH_DTTS || asco->switch_type == SWITCH_CTTS;
}
