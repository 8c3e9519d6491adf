// Users' options for sources and loads. Nothing changes unless all of them are valid.
#pragma once

#include "base/options.h"
#include "plant/load.h"

typedef struct {
    Supply supply;
    double noise, phase, start_time, ramp;
    bool failed, sets_supply, sets_phase;
} SourceSettings;

// Reads `voltage`, `frequency`, `rotation`, `phases`, `phase`, `noise`, `failed`, `ramp` and a genset's
// `start_time`. What is left out stays as the source has it.
SourceSettings source_settings_read(const Source *source, Options *options);
void source_settings_apply(Source *source, const SourceSettings *settings);

// `kw`, in all or as a list by phase, and `pf`.
bool load_configure(Load *load, const json_t *settings, Error *error);
