// Hooks for the points that ASCO's controllers share. Unless noted, `arg` is a Side.
#pragma once

#include "models/asco/asco.h"

double asco_read_phase_shift(const Device *device, const Point *point);
double asco_read_frequency(const Device *device, const Point *point);
// `index` is the phase.
double asco_read_volts(const Device *device, const Point *point);
double asco_read_unbalance(const Device *device, const Point *point);
// `index` is a Rotation.
double asco_read_rotation(const Device *device, const Point *point);
double asco_read_main_contact(const Device *device, const Point *point);
double asco_read_auxiliary_contact(const Device *device, const Point *point);
double asco_read_available(const Device *device, const Point *point);
double asco_read_exercising_with_load(const Device *device, const Point *point);
double asco_read_load_disconnected(const Device *device, const Point *point);
double asco_read_engine_running(const Device *device, const Point *point);
double asco_read_state(const Device *device, const Point *point);
double asco_read_state_data(const Device *device, const Point *point);

// NULL if there is none.
const Event *asco_selected_event(const Device *device);
// Of the selected event, and 0 if there is none. `arg` is a DatePart.
double asco_read_event_time(const Device *device, const Point *point);
double asco_read_event_type(const Device *device, const Point *point);
double asco_read_event_cause(const Device *device, const Point *point);
double asco_read_event_count(const Device *device, const Point *point);

// Of the selected schedule. `arg` is a SchedulePart.
double asco_read_schedule(const Device *device, const Point *point);
void asco_write_schedule(Device *device, const Point *point, double value);
#define SELECTED_SCHEDULE(part) .read = asco_read_schedule, .write = asco_write_schedule, .arg = (part)

double asco_read_minutes_acceptable(const Device *device, const Point *point);
void asco_write_minutes_acceptable(Device *device, const Point *point, double value);
double asco_read_days_energised(const Device *device, const Point *point);
void asco_write_days_energised(Device *device, const Point *point, double value);

extern const char *const asco_voltage_labels[], *const asco_week_labels[];
#define ASCO_AMP_LABELS                                                                                                \
    "30 A", "70 A", "100 A", "150 A", "260 A", "400 A", "600 A", "800 A", "1000 A", "1200 A", "1600 A", "2000 A",      \
        "3000 A", "4000 A", "other"

// Every schedule by number, as points with no register.
extern const Point asco_schedule_rows[SCHEDULE_PARTS];
#define ASCO_SCHEDULES_BLOCK                                                                                           \
    { ROWS(asco_schedule_rows), .repeats = SCHEDULES, .field_stride = sizeof(Schedule), .prefix = "schedule#_" }
