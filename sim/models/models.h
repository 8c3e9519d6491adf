// The built-in models. The build lists every folder here that has a model.c.
#pragma once

#include "device/model.h"

// Ends in NULL.
extern const Model *const built_in_models[];
