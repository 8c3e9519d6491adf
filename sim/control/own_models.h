// The models that users bring to a run. They last until the simulation restarts or is freed.
#pragma once

#include "control/simulation.h"
#include "models/custom/custom.h"

enum { MOST_OWN_MODELS = 1000 };

// Whether the name ends in .csv, in any letter case.
bool own_model_is_file(const char *name);
// A file is read once, however many devices use it.
const Model *own_model_load(Simulation *simulation, const char *path, Error *error);
// As custom_define(). The simulation owns the result.
CustomModel *own_model_define(Simulation *simulation, const json_t *definition, Error *error);
// Their devices must have gone.
void own_models_clear(Simulation *simulation);
