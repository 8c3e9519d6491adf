// The ASCO 7000 Series Group 5 controller.
#include "models/asco-group5/group5.h"

enum { LOG_CAPACITY = 99 };

static const char *const inputs[] = {
    ASCO_INPUT_NAMES,
    [INPUT_INHIBIT_SERIAL_TRANSFER] = "inhibit_serial_transfer",
    [INPUT_MANUAL_RETRANSFER] = "manual_retransfer",
    [INPUT_BYPASS_CLOSED_TRANSITION] = "bypass_closed_transition",
    [INPUT_NORMAL_BREAKER_TRIP] = "normal_breaker_trip",
    [INPUT_EMERGENCY_BREAKER_TRIP] = "emergency_breaker_trip",
    [INPUT_FEATURE_29] = "feature_29",
    [INPUT_FEATURE_89] = "feature_89",
    NULL,
};

static void create(Device *device, Options *options) {
    asco_create((Asco *)device, LOG_CAPACITY);
}

static void apply(Device *device) {
    Asco *asco = (Asco *)device;
    asco_apply(asco);
    Orders *orders = &asco->sequence.orders;
    orders->requests[REASON_REMOTE] = device_input(device, INPUT_REMOTE_TRANSFER);
    orders->requests[REASON_COMMUNICATION] =
        device_input(device, INPUT_SERIAL_TRANSFER) && !device_input(device, INPUT_INHIBIT_SERIAL_TRANSFER);
    orders->hold[SIDE_NORMAL] =
        device_input(device, INPUT_MANUAL_RETRANSFER) || device_input(device, INPUT_MANUAL_SELECTOR);
    orders->hold[SIDE_EMERGENCY] = device_input(device, INPUT_MANUAL_TRANSFER);
    orders->force_fallback = asco->switch_type == SWITCH_CTTS && device_input(device, INPUT_BYPASS_CLOSED_TRANSITION);
    orders->lock_out =
        device_input(device, INPUT_NORMAL_BREAKER_TRIP) || device_input(device, INPUT_EMERGENCY_BREAKER_TRIP);
}

static void on_input(Device *device, int input, bool on) {
    if (!on || (input != INPUT_NORMAL_BREAKER_TRIP && input != INPUT_EMERGENCY_BREAKER_TRIP))
        return;
    Side side = input == INPUT_NORMAL_BREAKER_TRIP ? SIDE_NORMAL : SIDE_EMERGENCY;
    group5_log_trip(device, side);
    mechanism_trip(&device->sequence->mechanism, side);
}

static const SwitchModel as_switch = {
    .controller = {.delay = asco_delay, .tell = group5_log},
    ASCO_SWITCH_MODEL,
    .set_transition = asco_set_transition,
};

const Model asco_group5_model = {
    .name = "asco-group5",
    .title = "ASCO Group 5",
    .about = "transfer switch controller of the ASCO 7000 Series",
    .kind = KIND_SWITCH,
    .functions = FUNCTION(3) | FUNCTION(6) | FUNCTION(16),
    .most_read = 12,
    .most_written = 10,
    .longest_frame = 64,
    .formats = "8N1",
    .response_delay = 20 * MILLISECOND,
    .blocks = group5_blocks,
    .inputs = inputs,
    .as_switch = &as_switch,
    .size = sizeof(Group5),
    .create = create,
    .destroy = asco_destroy,
    .apply = apply,
    .on_input = on_input,
    .serve = asco_serve,
    .power_cycle = asco_power_cycle,
    .describe_event = group5_describe_event,
};
