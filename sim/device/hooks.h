// Point hooks that several models need.
#pragma once

#include "device/device.h"

// `arg` is the number of one of the model's inputs. Setting the point sets the input.
double hook_read_input(const Device *device, const Point *point);
void hook_write_input(Device *device, const Point *point, double value);
#define MIRRORS_INPUT(input) .read = hook_read_input, .write = hook_write_input, .arg = (input)

// One DatePart, `arg`, of a moment. Years count from 2000, and weekdays from Sunday.
double date_part_value(Nanos moment, const Point *point);
// The same for the device's clock. A day that its month lacks gets exception 03.
double hook_read_clock(const Device *device, const Point *point);
Exception hook_vet_clock(const Device *device, const Point *point, double value, Error *why);
void hook_write_clock(Device *device, const Point *point, double value);
#define CLOCK_PART(part) .read = hook_read_clock, .vet = hook_vet_clock, .write = hook_write_clock, .arg = (part)

extern const char *const weekday_names[]; // from Sunday
