// What every transfer switch has in common as a device: its options and its standard inputs.
#pragma once

#include "device/device.h"

// Reads `normal` and `emergency`, and sets up Device.sequence.
void switch_connect(Device *device, Options *options);
// Reads `delays`, `transition` and `load`. Call device_apply() after.
void switch_configure(Device *device, Options *options);
// Whether switch_configure() would take these as `delays`. Changes nothing.
bool switch_check_delays(Device *device, const json_t *delays, Error *error);
// Sets the orders that the standard inputs give, and clears all others. For a model's `apply`.
void switch_take_orders(Device *device);
