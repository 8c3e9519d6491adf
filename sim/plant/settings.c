#include "plant/settings.h"

#define HIGHEST_VOLTS 100000.0
#define HIGHEST_KW 100000.0

// One number times `share` for every phase, or a list of three.
static bool read_by_phase(Options *options, const char *key, double min, double max, double share,
                          double values[PHASES]) {
    const json_t *value = options_value(options, key);
    bool listed = json_array_size(value) == PHASES;
    Error cause;
    if (json_is_array(value) && !listed) {
        value_unexpected(value, "a number or a list of three", &cause);
        return options_fail_at(options, key, &cause);
    }
    for (int phase = 0; value && phase < PHASES; phase++) {
        if (!value_to_number(listed ? json_array_get(value, phase) : value, min, max, &values[phase], &cause))
            return options_fail_at(options, key, &cause);
        values[phase] *= listed ? 1 : share;
    }
    return value != NULL;
}

static bool read_supply(Options *options, Supply *supply) {
    int rotation = supply->rotation;
    bool any = read_by_phase(options, "voltage", 0, HIGHEST_VOLTS, 1, supply->volts);
    any |= options_number(options, "frequency", 0, 500, &supply->hertz);
    any |= options_choice(options, "rotation", rotation_names, &rotation);
    any |= options_integer(options, "phases", 1, PHASES, &supply->phases);
    if (supply->phases == 2)
        options_fail(options, "phases: 2 is not allowed; allowed: 1 or 3");
    supply->rotation = rotation;
    return any;
}

SourceSettings source_settings_read(const Source *source, Options *options) {
    SourceSettings settings = {.supply = source->setting,
                               .noise = source->noise,
                               .start_time = nanos_to_seconds(source->engine.run_up),
                               .failed = source->failed};
    settings.sets_supply = read_supply(options, &settings.supply);
    settings.sets_phase = options_number(options, "phase", -360, 360, &settings.phase);
    options_number(options, "noise", 0, 50, &settings.noise);
    options_flag(options, "failed", &settings.failed);
    options_number(options, "ramp", 0, LONGEST_RUN_SECONDS, &settings.ramp);
    if (source->kind == SOURCE_GENSET)
        options_number(options, "start_time", 0, 86400, &settings.start_time);
    return settings;
}

void source_settings_apply(Source *source, const SourceSettings *settings) {
    source->noise = settings->noise;
    source->engine.run_up = nanos_from_seconds(settings->start_time);
    // Failing comes first and restoring last, so that switches never see the state in between.
    if (settings->failed && !source->failed)
        source_set_failed(source, true);
    if (settings->sets_supply && settings->ramp > 0)
        source_ramp(source, &settings->supply, nanos_from_seconds(settings->ramp));
    else if (settings->sets_supply)
        source_set(source, &settings->supply);
    if (settings->sets_phase)
        source_set_phase(source, settings->phase);
    if (!settings->failed && source->failed)
        source_set_failed(source, false);
}

bool load_configure(Load *load, const json_t *settings, Error *error) {
    Options options = options_open(settings, error);
    double kw[PHASES] = {load->kw[0], load->kw[1], load->kw[2]}, power_factor = load->power_factor;
    read_by_phase(&options, "kw", -HIGHEST_KW, HIGHEST_KW, 1.0 / PHASES, kw);
    if (options_number(&options, "pf", -1, 1, &power_factor) && fabs(power_factor) < 0.05)
        options_fail(&options, "pf: %g is out of range; allowed: 0.05 to 1 lagging, or -0.05 to -1 leading",
                     power_factor);
    if (!options_close(&options))
        return false;
    load_set(load, kw, power_factor);
    return true;
}
