// The event log and the set-up log.
#include "models/asco-power-manager/meter.h"

enum {
    FEATURE_PARAMETER,
    FEATURE_TRIP,
    FEATURE_DROPOUT, // the trip level of a setpoint that trips low
    FEATURE_RESET,
    FEATURE_PICKUP, // and its reset level
    FEATURE_TRIP_DELAY,
    FEATURE_RESET_DELAY,
    FEATURE_OUTPUT,
    FEATURE_NOMINAL, // plus the Setting
};

#define WATCHED_PARAMETERS                                                                                             \
    "kW prealarm", "kW alarm", "over voltage", "under voltage", "over frequency", "under frequency", "reverse power",  \
        "reverse VARs", "reverse current", "negative sequence current", "negative sequence voltage", "input 1",        \
        "input 2", "input 3", "input 4", "input 5", "input 6", "input 7", "input 8", "switch position"

const char *const meter_parameters[] = {"none", WATCHED_PARAMETERS, NULL};
const char *const meter_event_parameters[] = {"", WATCHED_PARAMETERS, "none", "kW demand", NULL};
const char *const meter_event_causes[] = {"reset", "tripped", "acknowledged", NULL};

static void note(Meter *meter, Change change, int feature, uint16_t before, uint16_t after) {
    if (before == after || !meter->setup.primed)
        return;
    change.moment = device_clock_now(&meter->device.clock);
    change.by_master = meter->device.request != NULL;
    change.feature = (uint8_t)feature;
    change.before = before;
    change.after = after;
    meter->setup.entries[meter->setup.total++ % CHANGES_KEPT] = change;
}

static uint16_t output_word(const SetpointSettings *settings) {
    return (uint16_t)(settings->relays | settings->needs_acknowledgement << RELAYS);
}

static void note_setpoint(Meter *meter, int number) {
    SetpointSettings was = meter->setup.setpoints[number], is = meter->setpoints[number].settings;
    Change change = {.setpoint = (uint8_t)number, .parameter = (uint8_t)is.parameter};
    bool low = parameter_trips_low(is.parameter);
    note(meter, change, FEATURE_PARAMETER, was.parameter, is.parameter);
    note(meter, change, low ? FEATURE_DROPOUT : FEATURE_TRIP, was.trip_level, is.trip_level);
    note(meter, change, FEATURE_TRIP_DELAY, was.trip_delay, is.trip_delay);
    note(meter, change, low ? FEATURE_PICKUP : FEATURE_RESET, was.reset_level, is.reset_level);
    note(meter, change, FEATURE_RESET_DELAY, was.reset_delay, is.reset_delay);
    note(meter, change, FEATURE_OUTPUT, output_word(&was), output_word(&is));
    if (was.parameter != is.parameter)
        meter->setpoints[number] = (Setpoint){.settings = is};
    meter->setup.setpoints[number] = is;
}

void setup_log_update(Meter *meter) {
    for (int number = 0; number < SETPOINTS; number++)
        note_setpoint(meter, number);
    for (int nominal = 0; nominal < NOMINALS; nominal++) {
        note(meter, (Change){0}, FEATURE_NOMINAL + nominal, meter->setup.nominals[nominal], meter->settings[nominal]);
        meter->setup.nominals[nominal] = meter->settings[nominal];
    }
    meter->setup.primed = true;
}

const Change *setup_log_newest(const SetupLog *log, size_t age) {
    return age < MIN(log->total, CHANGES_KEPT) ? &log->entries[(log->total - 1 - age) % CHANGES_KEPT] : NULL;
}

size_t events_unread(const EventLog *log) {
    size_t unread = 0;
    for (size_t i = 0; i < log->count; i++)
        unread += !log->entries[i].was_read;
    return unread;
}

size_t events_next_unread(const EventLog *log) {
    for (size_t position = 0; position < log->count; position++)
        if (!event_log_oldest(log, position)->was_read)
            return log->count - 1 - position;
    return 0;
}

void events_describe(const Device *device, const Event *event, Text *type, Text *cause) {
    text_add(type, "%s", meter_event_parameters[event->type]);
    text_add(cause, "%s", meter_event_causes[event->cause]);
}
