// What the libFuzzer targets share.
#pragma once

#include <stdlib.h>
#include <string.h>

#include "control/action.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// The one simulation, restarted, so that every input meets the same state.
Simulation *fuzz_fresh_simulation(void);
// Adds each built-in model to the default bus, with ids from 1.
void fuzz_add_every_model(Simulation *simulation);
// A NULL `argument` is allowed. It is JSON text. Returns whether the action was accepted.
bool fuzz_act(Simulation *simulation, const char *action, const char *target, const char *argument);
void fuzz_pass_plant_time(Simulation *simulation, Nanos length);
// Reads and writes some of a device's points from the wire, and exports its map.
void fuzz_exercise(Simulation *simulation, Device *device);
// Plays the input as a master's session with all the models.
void fuzz_session(Framing framing, const uint8_t *data, size_t size);

#define require(condition) ((condition) ? (void)0 : abort())
