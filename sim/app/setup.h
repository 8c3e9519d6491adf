// Turns the options of a run into actions on its simulation.
#pragma once

#include "app/arguments.h"
#include "control/simulation.h"

// --start and --seed.
bool setup_read_origin(const Arguments *arguments, Nanos *start, uint64_t *seed, Error *error);
// The default bus, --device and --speed: what the scenario finds in place.
bool setup_before_scenario(const Arguments *arguments, Simulation *simulation, Error *error);
// --fault, which may aim at the scenario's devices.
bool setup_after_scenario(const Arguments *arguments, Simulation *simulation, Error *error);
// One "KIND,KEY=VALUE,...", on the default bus.
bool setup_arm_fault(Simulation *simulation, const char *typed, Error *error);
// The object of --set. NULL on a mistake.
json_t *setup_scenario_arguments(const Arguments *arguments, Error *error);
