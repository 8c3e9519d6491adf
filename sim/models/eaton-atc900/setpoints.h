// The ATC-900's setpoints, as their registers hold them: volts, tenths of a hertz, seconds.
#pragma once

#include "device/device.h"

enum { EXERCISERS = 2, EXERCISE_DATES = 12, IO_GROUPS = 5, IO_PER_GROUP = 4, IO_COUNT = IO_GROUPS * IO_PER_GROUP };
enum { DISCONNECT_OFF = 0xFFFF, TIME_SYNC_BY_MODBUS = 3 };

enum { PREFER_NONE, PREFER_SOURCE_1, PREFER_SOURCE_2, PREFER_EXTERNAL };
enum { RETRANSFER_AUTOMATIC, RETRANSFER_MANUAL, RETRANSFER_EXTERNAL };
enum { SEQUENCE_OFF, SEQUENCE_ABC, SEQUENCE_ACB };
enum { SYNC_OFF, SYNC_OR_FALL_BACK, SYNC_OR_ALARM };
enum { TEST_DISABLED, TEST_UNLOADED, TEST_LOADED, TEST_EXTERNAL };
enum { EVERY_DAY, EVERY_WEEK, EVERY_14_DAYS, EVERY_28_DAYS, ON_DATES };

// A check is off while either is 0.
typedef struct {
    uint16_t dropout, pickup;
} Threshold;

typedef struct {
    Threshold under_volts, over_volts, under_hertz, over_hertz, unbalance, phase_loss;
    uint16_t tdes, disconnect, reconnect;
} SourceSetpoints;

typedef struct {
    uint16_t mode, minutes, schedule, hour, minute, weekday;
    uint16_t months[EXERCISE_DATES], days[EXERCISE_DATES];
} ExerciserSetpoints;

// The controller's own terminals, or one accessory module's.
typedef struct {
    uint16_t inputs[IO_PER_GROUP], outputs[IO_PER_GROUP], timers[IO_PER_GROUP];
} IoSetpoints;

typedef struct {
    uint16_t language, style, ct_inverted, sign_convention, hertz, pt_ratio, ct_ratio, dst, volts;
    uint16_t generators, phases, slave, sequence_check, preferred, retransfer, commit;
    uint16_t closed, closed_volts, closed_hertz, in_phase, in_phase_hertz, sync_minutes, decay_volts;
    uint16_t tdn, tdne, tden, tdpre, tdpost, tdec, tdef, tdnf;
    SourceSetpoints sources[SIDES];
    Threshold current_unbalance;
    uint16_t current_enable, negative_sequence_delay;
    uint16_t test_mode, test_minutes, exercise_tdne, exercise_tden, exercise_tdec;
    ExerciserSetpoints exercisers[EXERCISERS];
    uint16_t modules, shed_kw, restore_kw;
    uint16_t local_input_locks, module_input_locks, local_output_locks, module_output_locks;
    IoSetpoints io[IO_GROUPS];
    uint16_t time_sync, writes_enabled, word_order;
    int zone_minutes;
    uint16_t fitted_volts, fitted_hertz; // the nominal values that the thresholds were last fitted to
} Setpoints;

// Point.arg of a setpoint whose range depends on others, or has holes.
typedef enum {
    RULE_SYSTEM_VOLTS,
    RULE_CLOSED_VOLTS,
    RULE_DECAY_VOLTS,
    RULE_UNDER_VOLTS_DROPOUT,
    RULE_UNDER_VOLTS_PICKUP,
    RULE_OVER_VOLTS_DROPOUT,
    RULE_OVER_VOLTS_PICKUP,
    RULE_UNDER_HERTZ_DROPOUT,
    RULE_UNDER_HERTZ_PICKUP,
    RULE_OVER_HERTZ_DROPOUT,
    RULE_OVER_HERTZ_PICKUP,
    RULE_UNBALANCE_PICKUP,
    RULE_PHASE_LOSS_PICKUP,
    RULE_CURRENT_PICKUP,
    RULE_RESTORE_KW,
    RULE_DATE, // plus the date's place in its list
} Rule;

// Point hooks. For the last three, Point.arg is the offset of a setpoint.
Exception atc900_vet_dependent(const Device *device, const Point *point, double value, Error *why);
// Allows the two ends of the range alone.
Exception atc900_vet_either(const Device *device, const Point *point, double value, Error *why);
Exception atc900_vet_labelled(const Device *device, const Point *point, double value, Error *why);
Exception atc900_vet_disconnect(const Device *device, const Point *point, double value, Error *why);
Exception atc900_vet_zone(const Device *device, const Point *point, double value, Error *why);
void atc900_write_setpoint(Device *device, const Point *point, double value);
double atc900_read_mirror(const Device *device, const Point *point);
double atc900_read_volts_percent(const Device *device, const Point *point);
double atc900_read_hertz_percent(const Device *device, const Point *point);

// After a change of system voltage or line frequency, gives each threshold the percentage that it had.
void atc900_follow_nominal(Device *device);
// Moves each dependent setpoint into the range that the others leave it.
void atc900_fit_dependents(Device *device);
// The first setpoint that stands against a write, or NULL if the write leaves all of them valid. Changes nothing.
const Point *atc900_try_write(Device *device, const Request *request, Error *why);
