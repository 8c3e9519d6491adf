#include "device/switch.h"

#include "device/values.h"
#include "plant/settings.h"

void switch_connect(Device *device, Options *options) {
    const SwitchModel *model = device->model->as_switch;
    Site *site = device->site;
    Source *normal = site_option_source(site, options, "normal", site->utility);
    Source *emergency = site_option_source(site, options, "emergency", site->genset);
    if (normal == emergency) {
        options_fail(options, "normal and emergency are both '%s'; a switch needs two sources", normal->name);
        return;
    }
    device->sequence = (Sequence *)((char *)device + model->sequence_offset);
    sequence_init(device->sequence, normal, emergency, &model->controller, device);
}

static bool take_delays(Device *device, const json_t *delays, bool only_checks, Error *error) {
    const SwitchModel *model = device->model->as_switch;
    const char *const keys[] = {"engine_start", "to_emergency", "to_normal", "cooldown"};
    const char *const points[] = {model->engine_start, model->to_emergency, model->to_normal, model->cooldown};
    const json_t *values[COUNT_OF(keys)];
    Options options = options_open(delays, error);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        values[i] = options_value(&options, keys[i]);
    if (!options_close(&options))
        return false;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const Point *point = values[i] ? map_find(device->map, points[i], NULL) : NULL;
        uint16_t words[LONGEST_POINT];
        if (point && !(only_checks ? device_check(device, point, values[i], words, error)
                                   : device_set(device, point, values[i], error)))
            return FAIL_WITHIN(error, "%s", keys[i]);
    }
    return true;
}

bool switch_check_delays(Device *device, const json_t *delays, Error *error) {
    return take_delays(device, delays, true, error);
}

void switch_configure(Device *device, Options *options) {
    Error cause;
    int transition = 0;
    if (options_choice(options, "transition", transition_names, &transition) &&
        !device->model->as_switch->set_transition(device, transition))
        options_fail(options, "transition: %s cannot make a %s transition", device->model->name,
                     transition_names[transition]);
    const json_t *delays = options_value(options, "delays"), *load = options_value(options, "load");
    if (delays && !take_delays(device, delays, false, &cause))
        options_fail_at(options, "delays", &cause);
    if (load && !load_configure(&device->sequence->mechanism.load, load, &cause))
        options_fail_at(options, "load", &cause);
}

void switch_take_orders(Device *device) {
    device->sequence->orders = (Orders){
        .requests[REASON_TEST] = device_input(device, INPUT_TEST),
        .inhibit = {[SIDE_NORMAL] = device_input(device, INPUT_INHIBIT_RETRANSFER),
                    [SIDE_EMERGENCY] = device_input(device, INPUT_INHIBIT_TRANSFER)},
        .bypass = device_input(device, INPUT_BYPASS_TIMER),
        .shed = device_input(device, INPUT_LOAD_SHED),
    };
}
