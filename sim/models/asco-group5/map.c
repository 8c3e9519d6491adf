// The Group 5's registers. An address here is the manual's number less 40001.
#include "models/asco-group5/group5.h"
#include "models/asco/points.h"

static double read_locked_out(const Device *device, const Point *point) {
    return device->sequence->step == STEP_LOCKED_OUT;
}

static double read_parallel_alarm(const Device *device, const Point *point) {
    return device->sequence->parallel_failed;
}

static double read_sync_alarm(const Device *device, const Point *point) {
    return device->sequence->sync_failed;
}

static double read_soft_load_breaker_open(const Device *device, const Point *point) {
    return ((const Group5 *)device)->soft_load_mode &&
           !position_closes(device->sequence->mechanism.position, point->arg);
}

static const char *const switch_types[] = {"OTTS", "DTTS", "CTTS", "OTTS", NULL};
static const char *const soft_load_modes[] = {"none", "islanding", "parallel base load", "import/export", NULL};
static const char *const rotation_checks[] = {"off", "abc", "cba", NULL};

#define N .arg = SIDE_NORMAL
#define E .arg = SIDE_EMERGENCY
#define RW .access = READ_WRITE
#define IN(member) .field = FIELD(Asco, member)
#define VOLTS(phase) .read = asco_read_volts, .index = (phase), RANGE(0, 28200)
#define EVENT_TIME(part) .read = asco_read_event_time, .arg = (part)
#define TIMER(member, longest, usual) RW, IN(timers.member), RANGE(0, longest), .initial = (usual)
#define PANEL .table = TABLE_NONE

// clang-format off
static const Point readings[] = {
    {"phase_shift", "Lead of emergency over normal", "deg", .address = 11, .type = TYPE_INT16, .scale = 0.1, RANGE(-180, 180), .read = asco_read_phase_shift},
    {"normal_frequency", "Normal frequency", "Hz", .address = 12, .scale = 0.01, RANGE(0, 70), .read = asco_read_frequency, N},
    {"emergency_frequency", "Emergency frequency", "Hz", .address = 13, .scale = 0.01, RANGE(0, 70), .read = asco_read_frequency, E},
    {"main_on_normal", "Main operator on normal", .address = 14, BIT(0), .read = asco_read_main_contact, N},
    {"main_on_emergency", "Main operator on emergency", .address = 14, BIT(1), .read = asco_read_main_contact, E},
    {"aux_on_normal", "Second operator on normal", .address = 14, BIT(2), .read = asco_read_auxiliary_contact, N},
    {"aux_on_emergency", "Second operator on emergency", .address = 14, BIT(3), .read = asco_read_auxiliary_contact, E},
    {"normal_available", "Normal is acceptable", .address = 14, BIT(4), .read = asco_read_available, N},
    {"emergency_available", "Emergency is acceptable", .address = 14, BIT(5), .read = asco_read_available, E},
    {"normal_rotation_abc", "Normal turns ABC", .address = 15, BIT(0), .read = asco_read_rotation, N, .index = ROTATION_ABC},
    {"normal_rotation_cba", "Normal turns CBA", .address = 15, BIT(1), .read = asco_read_rotation, N, .index = ROTATION_CBA},
    {"emergency_rotation_abc", "Emergency turns ABC", .address = 15, BIT(2), .read = asco_read_rotation, E, .index = ROTATION_ABC},
    {"emergency_rotation_cba", "Emergency turns CBA", .address = 15, BIT(3), .read = asco_read_rotation, E, .index = ROTATION_CBA},
    {"exercising_with_load", "An exercise with load is running", .address = 15, BIT(4), .read = asco_read_exercising_with_load},
    {"external_f17", "Remote transfer signal", .address = 15, BIT(6), MIRRORS_INPUT(INPUT_REMOTE_TRANSFER)},
    {"normal_voltage_ab", "Normal voltage, A to B", "V", .address = 16, VOLTS(0), N},
    {"normal_voltage_bc", "Normal voltage, B to C", "V", .address = 17, VOLTS(1), N},
    {"normal_voltage_ca", "Normal voltage, C to A", "V", .address = 18, VOLTS(2), N},
    {"normal_unbalance", "Normal voltage unbalance", "%", .address = 19, RANGE(0, 99), .read = asco_read_unbalance, N},
    {"emergency_voltage_ab", "Emergency voltage, A to B", "V", .address = 20, VOLTS(0), E},
    {"emergency_voltage_bc", "Emergency voltage, B to C", "V", .address = 21, VOLTS(1), E},
    {"emergency_voltage_ca", "Emergency voltage, C to A", "V", .address = 22, VOLTS(2), E},
    {"emergency_unbalance", "Emergency voltage unbalance", "%", .address = 23, RANGE(0, 99), .read = asco_read_unbalance, E},
};

static const Point installation[] = {
    {"nominal_voltage", "Nominal voltage, as a code", .address = 24, RANGE(0, 15), IN(nominal_voltage), .labels = asco_voltage_labels},
    {"nominal_60_hz", "Nominal frequency is 60 Hz, not 50", .address = 25, BIT(0), IN(is_60_hz)},
    {"normal_three_phase", "Normal is sensed on three phases", .address = 25, BIT(1), IN(limits[SIDE_NORMAL].three_phase)},
    {"emergency_three_phase", "Emergency is sensed on three phases", .address = 25, BIT(2), IN(limits[SIDE_EMERGENCY].three_phase)},
    {"switch_type", "Open, delayed or closed transition", .address = 25, BITS(3, 4), IN(switch_type), .labels = switch_types},
    {"has_bypass", "A bypass switch is fitted", .address = 25, BIT(5)},
    {"dual_breaker", "Two breakers take the place of a switch", .address = 25, BIT(6)},
    {"amp_rating", "Current rating, as a code", .address = 26, RANGE(0, 15), .initial = 5, .labels = asco_amp_labels},
    {"software_version", "Firmware version", .address = 27, .type = TYPE_TEXT, .length = 6, .initial_text = "607540-033"},
    {"software_date", "Firmware date", .address = 33, .type = TYPE_TEXT, .length = 6, .initial_text = "01/01/2008"},
    {"soft_load_mode", "Mode of the soft load controller", .address = 100, BITS(0, 5), RANGE(0, 3), .field = FIELD(Group5, soft_load_mode), .labels = soft_load_modes},
    {"soft_load_normal_open", "Its normal breaker is open", .address = 100, BIT(6), .read = read_soft_load_breaker_open, N},
    {"soft_load_emergency_open", "Its emergency breaker is open", .address = 100, BIT(7), .read = read_soft_load_breaker_open, E},
    {RESERVED(101, 104), .access = WRITE_ONLY},
    {RESERVED(105, 105), RW},
    {"pt_numerator", "Voltage transformer primary", "V", .address = 106, RANGE(120, 28200), .initial = 120, IN(pt_numerator)},
    {"pt_denominator", "Voltage transformer secondary", "V", .address = 107, RANGE(120, 28200), .initial = 120, IN(pt_denominator)},
    {"name", "Name of the controller", .address = 108, .type = TYPE_TEXT, .length = 4, RW},
    {"location", "Where it stands", .address = 164, .type = TYPE_TEXT, .length = 10, RW},
};

static const Point status[] = {
    {"locked_out", "The switch is locked out", .address = 39, BIT(0), .read = read_locked_out},
    {"extended_parallel_alarm", "The sources stayed in parallel too long", .address = 39, BIT(1), .read = read_parallel_alarm},
    {"failure_to_sync_alarm", "The sources did not come into step", .address = 39, BIT(2), .read = read_sync_alarm},
    {"load_disconnected", "The load is on neither source", .address = 39, BIT(3), .read = asco_read_load_disconnected},
    {"parameter_lock", "Settings are locked", .address = 39, BIT(4), MIRRORS_INPUT(INPUT_PARAMETER_LOCK)},
    {"engine_running", "The engine start contact is closed", .address = 39, BIT(5), .read = asco_read_engine_running},
    {"normal_breaker_tripped", "Normal breaker has tripped", .address = 39, BIT(6), MIRRORS_INPUT(INPUT_NORMAL_BREAKER_TRIP)},
    {"emergency_breaker_tripped", "Emergency breaker has tripped", .address = 39, BIT(7), MIRRORS_INPUT(INPUT_EMERGENCY_BREAKER_TRIP)},
    {"state", "Step of the sequence; 255 while the contacts move", .address = 40, RANGE(0, 255), .read = asco_read_state, .labels = asco_state_labels},
    {"state_data", "Time left, angle or reason, by state", .address = 41, .read = asco_read_state_data},
    {"feature_6b", "Timer bypass signal", .address = 42, BIT(0), MIRRORS_INPUT(INPUT_BYPASS_TIMER)},
    {"feature_6c", "Manual retransfer signal", .address = 42, BIT(1), MIRRORS_INPUT(INPUT_MANUAL_RETRANSFER)},
    {"feature_17", "Remote transfer signal", .address = 42, BIT(2), MIRRORS_INPUT(INPUT_REMOTE_TRANSFER)},
    {"feature_29", "Feature 29 signal", .address = 42, BIT(4), MIRRORS_INPUT(INPUT_FEATURE_29)},
    {"feature_30", "Load shed signal", .address = 42, BIT(5), MIRRORS_INPUT(INPUT_LOAD_SHED)},
    {"feature_34a", "Retransfer inhibit signal", .address = 42, BIT(6), MIRRORS_INPUT(INPUT_INHIBIT_RETRANSFER)},
    {"feature_34b", "Transfer inhibit signal", .address = 42, BIT(7), MIRRORS_INPUT(INPUT_INHIBIT_TRANSFER)},
    {"feature_89", "Feature 89 signal", .address = 43, BIT(0), MIRRORS_INPUT(INPUT_FEATURE_89)},
    {"ct_bypass", "Closed transition bypass signal", .address = 43, BIT(1), MIRRORS_INPUT(INPUT_BYPASS_CLOSED_TRANSITION)},
    {"alarm_reset", "Alarm reset signal", .address = 43, BIT(2), MIRRORS_INPUT(INPUT_RESET_ALARMS)},
    {"feature_6d", "Retransfer selector at manual", .address = 43, BIT(3), MIRRORS_INPUT(INPUT_MANUAL_SELECTOR)},
    {"feature_5", "Test signal", .address = 43, BIT(4), MIRRORS_INPUT(INPUT_TEST)},
    {"feature_6z", "Manual transfer signal", .address = 43, BIT(5), MIRRORS_INPUT(INPUT_MANUAL_TRANSFER)},
    {"feature_34t", "Serial transfer inhibit signal", .address = 43, BIT(6), MIRRORS_INPUT(INPUT_INHIBIT_SERIAL_TRANSFER)},
};

static const Point events[] = {
    {"event_number", "Selects an event; 1 is the newest", .address = EVENT_SELECTOR_ADDRESS, RW, RANGE(0, 99), IN(selected_event)},
    {"event_year", "Its year, from 2000", .address = 45, EVENT_TIME(DATE_YEAR)},
    {"event_month", "Its month", .address = 46, EVENT_TIME(DATE_MONTH)},
    {"event_day", "Its day of the month", .address = 47, EVENT_TIME(DATE_DAY)},
    {"event_weekday", "Its day of the week, from Sunday", .address = 48, EVENT_TIME(DATE_WEEKDAY)},
    {"event_hour", "Its hour", .address = 49, EVENT_TIME(DATE_HOUR)},
    {"event_minute", "Its minute", .address = 50, EVENT_TIME(DATE_MINUTE)},
    {"event_second", "Its second", .address = 51, EVENT_TIME(DATE_SECOND)},
    {"event_type", "What happened", .address = 52, .read = asco_read_event_type, .labels = group5_event_types},
    {"event_cause", "Why", .address = 53, .read = asco_read_event_cause, .labels = group5_event_causes},
    {"event_count", "Events in the log", .address = 54, BITS(0, 6), RANGE(0, 99), .read = asco_read_event_count},
};

static const Point exerciser[] = {
    {"schedule_number", "Selects an exerciser schedule", .address = SCHEDULE_SELECTOR_ADDRESS, RW, RANGE(1, SCHEDULES), .initial = 1, IN(selected_schedule)},
    {"schedule_enabled", "It is on", .address = 113, BIT(0), RW, SELECTED_SCHEDULE(SCHEDULE_ENABLED)},
    {"schedule_with_load", "It transfers the load", .address = 113, BIT(1), RW, SELECTED_SCHEDULE(SCHEDULE_WITH_LOAD)},
    {"schedule_week", "Its weeks of the month", .address = 113, BITS(2, 4), RW, RANGE(0, 6), SELECTED_SCHEDULE(SCHEDULE_WEEK), .labels = asco_week_labels},
    {"schedule_weekday", "Its day", .address = 113, BITS(5, 7), RW, RANGE(0, 6), SELECTED_SCHEDULE(SCHEDULE_WEEKDAY), .labels = weekday_names},
    {"schedule_start_hour", "Its start: hour", "h", .address = 114, RW, RANGE(0, 23), SELECTED_SCHEDULE(SCHEDULE_HOUR)},
    {"schedule_start_minute", "Its start: minute", "min", .address = 115, RW, RANGE(0, 59), SELECTED_SCHEDULE(SCHEDULE_MINUTE)},
    {"schedule_run_hours", "Its length: hours", "h", .address = 116, RW, RANGE(0, 23), SELECTED_SCHEDULE(SCHEDULE_RUN_HOURS)},
    {"schedule_run_minutes", "Its length: minutes", "min", .address = 117, RW, RANGE(0, 59), SELECTED_SCHEDULE(SCHEDULE_RUN_MINUTES)},
};

static const Point settings[] = {
    {"normal_voltage_dropout", "Normal fails below this", "%", .address = 118, RW, RANGE(70, 98), .initial = 85, IN(limits[SIDE_NORMAL].voltage_dropout)},
    {"normal_voltage_pickup", "Normal is accepted from this", "%", .address = 119, RW, RANGE(85, 100), .initial = 90, IN(limits[SIDE_NORMAL].voltage_pickup)},
    {"normal_over_voltage_trip", "Normal fails above this", "%", .address = 120, RW, RANGE(102, 115), .zero_is_off = true, IN(limits[SIDE_NORMAL].over_voltage_trip)},
    {"normal_frequency_dropout", "Normal fails below this", "%", .address = 121, RW, RANGE(85, 98), .initial = 90, IN(limits[SIDE_NORMAL].frequency_dropout)},
    {"normal_frequency_pickup", "Normal is accepted from this", "%", .address = 122, RW, RANGE(86, 100), .initial = 95, IN(limits[SIDE_NORMAL].frequency_pickup)},
    {"normal_over_frequency_trip", "Normal fails above this", "%", .address = 123, RW, RANGE(102, 110), .zero_is_off = true, IN(limits[SIDE_NORMAL].over_frequency_trip)},
    {RESERVED(124, 124), RW},
    {"emergency_voltage_dropout", "Emergency fails below this", "%", .address = 125, RW, RANGE(70, 98), .initial = 75, IN(limits[SIDE_EMERGENCY].voltage_dropout)},
    {"emergency_voltage_pickup", "Emergency is accepted from this", "%", .address = 126, RW, RANGE(85, 100), .initial = 90, IN(limits[SIDE_EMERGENCY].voltage_pickup)},
    {"emergency_over_voltage_trip", "Emergency fails above this", "%", .address = 127, RW, RANGE(102, 115), .zero_is_off = true, IN(limits[SIDE_EMERGENCY].over_voltage_trip)},
    {"emergency_frequency_dropout", "Emergency fails below this", "%", .address = 128, RW, RANGE(85, 98), .initial = 90, IN(limits[SIDE_EMERGENCY].frequency_dropout)},
    {"emergency_frequency_pickup", "Emergency is accepted from this", "%", .address = 129, RW, RANGE(86, 100), .initial = 95, IN(limits[SIDE_EMERGENCY].frequency_pickup)},
    {"emergency_over_frequency_trip", "Emergency fails above this", "%", .address = 130, RW, RANGE(101, 111), .zero_is_off = true, IN(limits[SIDE_EMERGENCY].over_frequency_trip)},
    {RESERVED(131, 131), RW},
    {"engine_start_delay", "Timer 1C: rides through a brief failure of normal", "s", .address = 132, TIMER(t1c, 6, 1)},
    {"emergency_fail_delay", "Timer 1F: rides through a brief failure of emergency", "s", .address = 133, TIMER(t1f, 3659, 0)},
    {"transfer_delay", "Timer 2B: before the transfer", "s", .address = 134, TIMER(t2b, 3659, 0)},
    {"cooldown_delay", "Timer 2E: before the engine stops", "s", .address = 135, TIMER(t2e, 3659, 300)},
    {"retransfer_delay", "Timer 3A after a failure", "s", .address = 136, TIMER(t3a_failure, 3659, 1800)},
    {"test_retransfer_delay", "Timer 3A after a test", "s", .address = 137, TIMER(t3a_test, 35999, 30)},
    {"pre_transfer_delay", "Timer 31F: signal before the transfer", "s", .address = 138, TIMER(t31f, 359, 0)},
    {"post_transfer_delay", "Timer 31M: signal after the transfer", "s", .address = 139, TIMER(t31m, 359, 0)},
    {"pre_retransfer_delay", "Timer 31G: signal before the retransfer", "s", .address = 140, TIMER(t31g, 359, 0)},
    {"post_retransfer_delay", "Timer 31N: signal after the retransfer", "s", .address = 141, TIMER(t31n, 359, 0)},
    {RESERVED(142, 145), RW},
    {"load_disconnect_delay", "Time spent on neither source", "s", .address = 146, TIMER(load_disconnect, 359, 3)},
    {"commit_to_transfer", "Transfer once the engine is started, whatever normal does", .address = 147, BIT(0), RW, IN(commits)},
};

static const Point clock_and_statistics[] = {
    {"clock_hour", "Clock: hour", .address = 148, RW, RANGE(0, 23), CLOCK_PART(DATE_HOUR)},
    {"clock_minute", "Clock: minute", .address = 149, RW, RANGE(0, 59), CLOCK_PART(DATE_MINUTE)},
    {"clock_second", "Clock: second", .address = 150, RW, RANGE(0, 59), CLOCK_PART(DATE_SECOND)},
    {"clock_year", "Clock: year, from 2000", .address = 151, RW, RANGE(0, 99), CLOCK_PART(DATE_YEAR)},
    {"clock_month", "Clock: month", .address = 152, RW, RANGE(1, 12), CLOCK_PART(DATE_MONTH)},
    {"clock_day", "Clock: day of the month", .address = 153, RW, RANGE(1, 31), CLOCK_PART(DATE_DAY)},
    {"clock_weekday", "Clock: day of the week; follows the date", .address = 154, RW, RANGE(0, 6), CLOCK_PART(DATE_WEEKDAY), .labels = weekday_names},
    {"emergency_available_time", "Total time emergency was acceptable", "min", .address = 155, .type = TYPE_UINT32, RW, RANGE(0, 5999999), .read = asco_read_minutes_acceptable, .write = asco_write_minutes_acceptable, E},
    {"normal_available_time", "Total time normal was acceptable", "min", .address = 157, .type = TYPE_UINT32, RW, RANGE(0, 5999999), .read = asco_read_minutes_acceptable, .write = asco_write_minutes_acceptable, N},
    {"days_energized", "Total time the controller had power", "d", .address = 159, RW, RANGE(0, 9999), .read = asco_read_days_energised, .write = asco_write_days_energised},
    {"transfer_count", "Transfers, either way", .address = 160, RW, RANGE(0, 9999), IN(transfers)},
    {"failure_transfer_count", "Transfers that a source failure caused", .address = 161, RW, RANGE(0, 9999), IN(failure_transfers)},
    {RESERVED(162, 163), RW},
};

static const Point panel_limits[] = {
    {"unbalance_check", "Check this source's unbalance", PANEL, RANGE(0, 1), IN(limits[0].checks_unbalance)},
    {"unbalance_dropout", "It fails above this unbalance", "%", PANEL, RANGE(5, 20), .initial = 20, IN(limits[0].unbalance_dropout)},
    {"unbalance_pickup", "It is accepted again at this", "%", PANEL, RANGE(3, 18), .initial = 10, IN(limits[0].unbalance_pickup)},
    {"rotation_check", "The rotation it must have", PANEL, RANGE(0, 2), IN(limits[0].rotation_check), .labels = rotation_checks},
};

static const Point panel[] = {
    {"in_phase_monitor", "An OTTS waits until the sources are in phase", PANEL, RANGE(0, 1), IN(in_phase_monitor)},
    {"in_phase_delay", "Before the in-phase monitor starts", "s", PANEL, .scale = 0.1, RANGE(0, 3), .initial = 1.5, IN(timers.in_phase)},
    {"in_sync_delay", "Before the in-sync monitor starts", "s", PANEL, .scale = 0.1, RANGE(0, 3), .initial = 1.5, IN(timers.in_sync)},
    {"failure_to_sync_delay", "Before the failure to sync alarm", "s", PANEL, RANGE(0, 359), .initial = 300, IN(timers.failure_to_sync)},
    {"extended_parallel_delay", "Longest time in parallel", "s", PANEL, .scale = 0.01, RANGE(0.1, 1), .initial = 0.5, IN(timers.extended_parallel)},
    {"load_shed_from", "The source that a load shed leaves", PANEL, RANGE(0, 1), .initial = SIDE_EMERGENCY, IN(shed_from), .labels = side_names},
    {"load_shed_in_phase", "A load shed waits until the sources are in phase", PANEL, RANGE(0, 1), IN(sheds_in_phase)},
};
// clang-format on

const Block group5_blocks[] = {
    {ROWS(readings)},
    {ROWS(installation)},
    {ROWS(status)},
    {ROWS(events)},
    {ROWS(exerciser)},
    {ROWS(settings)},
    {ROWS(clock_and_statistics)},
    {ROWS(panel_limits), .prefix = "normal_"},
    {ROWS(panel_limits), .prefix = "emergency_", .first_index = SIDE_EMERGENCY, .field_stride = sizeof(AscoLimits)},
    {ROWS(panel)},
    ASCO_SCHEDULES_BLOCK,
    {0},
};
