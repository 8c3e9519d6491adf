// Between the files of the ASCO Power Manager Xp model.
#pragma once

#include "device/hooks.h"
#include "models/asco-power-manager/demand.h"
#include "models/asco-power-manager/energy.h"
#include "models/asco-power-manager/measure.h"
#include "models/asco/port.h"

enum { STATUS_INPUTS = 8, INPUT_ON_EMERGENCY = STATUS_INPUTS, RELAYS = 4, SETPOINTS = 12 };
enum { EVENTS_KEPT = 100, CHANGES_KEPT = 50, HIGHEST_ADDRESS = 239 };

typedef enum { MODE_NORMAL, MODE_EMERGENCY, MODE_LOAD, MODE_OTHER } SourceMode;
typedef enum { PORT_SCI, PORT_RS485, METER_PORTS } MeterPort;
typedef enum { KWH_IMPORT, KWH_EXPORT, KVARH_IMPORT, KVARH_EXPORT, KVAH, COUNTERS } Counter;
typedef enum { CAUSE_RESET, CAUSE_TRIPPED, CAUSE_ACKNOWLEDGED } EventCause;

// The settings that start out matching the installation. The nominal values are in the set-up log's order.
typedef enum {
    NOMINAL_VOLTS,
    NOMINAL_AMPS,
    NOMINAL_50_HZ,
    NOMINAL_KW,
    NOMINALS,
    SETTING_SYSTEM = NOMINALS,
    SETTING_MODE,
    SETTING_PT,
    SETTING_CT,
    SETTING_NEUTRAL_CT,
    SETTINGS
} Setting;

typedef enum {
    PARAMETER_NONE,
    PARAMETER_KW_PREALARM,
    PARAMETER_KW_ALARM,
    PARAMETER_OVER_VOLTAGE,
    PARAMETER_UNDER_VOLTAGE,
    PARAMETER_OVER_FREQUENCY,
    PARAMETER_UNDER_FREQUENCY,
    PARAMETER_REVERSE_POWER,
    PARAMETER_REVERSE_VARS,
    PARAMETER_REVERSE_CURRENT,
    PARAMETER_NEGATIVE_CURRENT,
    PARAMETER_NEGATIVE_VOLTAGE,
    PARAMETER_FIRST_INPUT,
    PARAMETER_SWITCH_POSITION = PARAMETER_FIRST_INPUT + STATUS_INPUTS,
    PARAMETER_KW_DEMAND = 22,
} Parameter;

typedef struct {
    uint16_t parameter, trip_level, trip_delay, reset_level, reset_delay;
    uint16_t relays; // a bit for each; but the demand setpoint holds a relay's number
    bool needs_acknowledgement;
} SetpointSettings;

typedef struct {
    SetpointSettings settings;
    bool tripped, pending, earlier_pending;
    bool turning; // the level that would change `tripped` has been passed
    Nanos turning_since;
} Setpoint;

// An entry of the set-up log.
typedef struct {
    Nanos moment;
    uint16_t before, after;
    uint8_t feature, setpoint, parameter;
    bool by_master;
} Change;

typedef struct {
    Change entries[CHANGES_KEPT];
    uint64_t total;
    // The settings as last seen. What the meter is added with is no change.
    bool primed;
    SetpointSettings setpoints[SETPOINTS];
    uint16_t nominals[NOMINALS];
} SetupLog;

typedef struct {
    uint16_t protocol, baud, address;
} PortSettings;

typedef struct {
    Device device;

    // It measures the load of `feeding`, or else `source`.
    Device *feeding;
    Source *source;
    bool awaits_switch;
    Listener on_supply, on_power;
    bool on_emergency; // the N/E input
    uint16_t settings[SETTINGS], installed[SETTINGS];
    unsigned chosen; // a bit for each Setting that someone has set

    Energy energy[SIDES][COUNTERS];
    Demand demand;
    uint16_t window;
    Stopwatch engine;
    bool times_engine;

    Setpoint setpoints[SETPOINTS], demand_setpoint;
    bool watches_demand;
    bool lockout_enabled, lockout_tripped; // device 86
    unsigned ordered_relays;
    Timer timer;

    uint16_t selected_event, selected_change; // 0 is the newest
    SetupLog setup;
    PortSettings ports[METER_PORTS];
    MeterPort port; // that is on the bus
} Meter;

static inline const Meter *meter_of(const Device *device) {
    return (const Meter *)device;
}

static inline bool parameter_trips_low(Parameter parameter) {
    return parameter == PARAMETER_UNDER_VOLTAGE || parameter == PARAMETER_UNDER_FREQUENCY;
}

extern const Block meter_blocks[];

// wiring.c
// Reads the option `measures`.
void wiring_connect(Meter *meter, Options *options);
void wiring_on_neighbour(Device *device, Device *added);
const char *wiring_measures(const Device *device);
// As the registers show it, noise included.
Measurement wiring_measure(const Meter *meter);
// Brings all that depends on the plant up to date. Call it after any change.
void wiring_follow(Meter *meter);

// setpoints.c
void setpoints_update(Meter *meter, const Measurement *measurement);
void setpoint_acknowledge(Meter *meter, Setpoint *setpoint);
// A bit for each relay that is on.
unsigned setpoints_relays(const Meter *meter);
// Whether a setpoint that trips device 86 is tripped now.
bool setpoints_hold_lockout(const Meter *meter);

// logs.c
extern const char *const meter_parameters[], *const meter_event_parameters[], *const meter_event_causes[];
// Logs the settings that changed since the last call, and starts a setpoint afresh if its parameter did.
void setup_log_update(Meter *meter);
// NULL past the end.
const Change *setup_log_newest(const SetupLog *log, size_t age);
size_t events_unread(const EventLog *log);
// The age of the oldest unread event, or 0 if there is none.
size_t events_next_unread(const EventLog *log);
void events_describe(const Device *device, const Event *event, Text *type, Text *cause);
