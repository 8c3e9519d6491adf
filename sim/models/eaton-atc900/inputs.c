// The programmable inputs. A function is active when its own named input is on, or any contact mapped to it says so.
#include "models/eaton-atc900/points.h"

static const struct {
    InputFunction function;
    int input;
} named[] = {
    {IN_MONITOR_NO, INPUT_MONITOR_MODE},
    {IN_BYPASS_TIMER, INPUT_BYPASS_TIMER},
    {IN_LOCKOUT, INPUT_LOCKOUT},
    {IN_ENABLE_MANUAL_RETRANSFER, INPUT_ENABLE_MANUAL_RETRANSFER},
    {IN_MANUAL_RETRANSFER, INPUT_MANUAL_RETRANSFER},
    {IN_SLAVE, INPUT_SLAVE_IN},
    {IN_ENGINE_TEST, INPUT_TEST},
    {IN_PREFER_SOURCE_2, INPUT_PREFER_SOURCE_2},
    {IN_GO_TO_EMERGENCY, INPUT_GO_TO_EMERGENCY},
    {IN_EMERGENCY_INHIBIT, INPUT_LOAD_SHED},
    {IN_ON_BYPASS, INPUT_ON_BYPASS},
    {IN_GO_TO_NEUTRAL, INPUT_GO_TO_NEUTRAL},
    {IN_SOURCE_2_PERMIT, INPUT_SOURCE_2_PERMIT},
    {IN_SAFETY_INTERLOCK, INPUT_SAFETY_INTERLOCK},
    {IN_CLOSED_INHIBIT, INPUT_CLOSED_INHIBIT},
    {IN_TEST_WITH_LOAD, INPUT_TEST_WITH_LOAD},
};

bool atc900_has_terminal(const Atc900 *atc, int terminal) {
    return terminal / IO_PER_GROUP <= atc->set.modules;
}

static void find_functions(Atc900 *atc) {
    atc->functions = atc->mapped = 0;
    for (size_t i = 0; i < COUNT_OF(named); i++)
        atc->functions |= (uint32_t)device_input(&atc->device, named[i].input) << named[i].function;
    for (int terminal = 0; atc900_has_terminal(atc, terminal); terminal++) {
        InputFunction function = atc->set.io[terminal / IO_PER_GROUP].inputs[terminal % IO_PER_GROUP];
        bool active_when_open = function == IN_LOCKOUT || function == IN_MONITOR_NC;
        atc->mapped |= 1u << function;
        atc->functions |= (uint32_t)(device_input(&atc->device, INPUT_CONTACT + terminal) != active_when_open)
                          << function;
    }
}

void atc900_scan_inputs(Atc900 *atc) {
    uint32_t before = atc->functions;
    bool monitored = atc900_flag(atc, FLAG_MONITOR);
    find_functions(atc);
    uint32_t begun = atc->functions & ~before;
    if (monitored != atc900_flag(atc, FLAG_MONITOR))
        atc900_log(atc, RECORD_MONITOR, monitored ? EVENT_MONITOR_LEFT : EVENT_MONITOR_ENTERED);
    if (begun >> IN_LOCKOUT & 1) {
        atc900_raise(atc, ALARM_LOCKOUT);
        atc900_log(atc, RECORD_LOCKOUT, EVENT_LOCKOUT);
    }
    if (begun >> IN_MANUAL_RETRANSFER & 1)
        atc900_release_retransfer(atc);
    if (begun >> IN_ENGINE_TEST & 1)
        atc900_start_run(atc, EVENT_TEST_BY_INPUT);
}

double atc900_read_function(const Device *device, const Point *point) {
    return atc900_input(atc900_of(device), point->arg);
}

double atc900_read_contact(const Device *device, const Point *point) {
    int terminal = point->index * IO_PER_GROUP + point->arg;
    return atc900_has_terminal(atc900_of(device), terminal) && !device_input(device, INPUT_CONTACT + terminal);
}

void atc900_write_contact(Device *device, const Point *point, double value) {
    device_set_input(device, INPUT_CONTACT + point->index * IO_PER_GROUP + point->arg, value == 0);
}
