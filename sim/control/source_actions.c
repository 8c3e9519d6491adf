#include "control/action.h"
#include "plant/settings.h"

static bool new_source(Call *call, SourceKind kind) {
    Site *site = &call->simulation->site;
    if (site->sources.count == MOST_SOURCES)
        return FAIL(call->error, "a run has at most %d sources", MOST_SOURCES);
    char usual[32];
    const char *name = usual;
    size_t number = site->sources.count;
    do {
        Text text = TEXT_ON(usual);
        text_add(&text, "%s%zu", kind == SOURCE_GENSET ? "genset" : "utility", number++);
    } while (site_source(site, usual, NULL));

    // The options are tried on a draft, so that a refused one leaves no source behind.
    Options options = options_open(call->argument, call->error);
    options_string(&options, "name", &name);
    Source *draft = source_new(usual, kind, &site->plant, 0);
    SourceSettings settings = source_settings_read(draft, &options);
    source_free(draft);
    Source *source = options_close(&options) ? site_add_source(site, name, kind, call->error) : NULL;
    if (!source)
        return false;
    source_settings_apply(source, &settings);
    call->result = source_state(source);
    return true;
}

bool act_new_utility(Call *call) {
    return new_source(call, SOURCE_UTILITY);
}

bool act_new_genset(Call *call) {
    return new_source(call, SOURCE_GENSET);
}

static bool set_source(Call *call) {
    Options options = options_open(call->argument, call->error);
    SourceSettings settings = source_settings_read(call->source, &options);
    if (!options_close(&options))
        return false;
    source_settings_apply(call->source, &settings);
    return true;
}

json_t *source_state(const Source *source) {
    Reading reading = source_read(source);
    const Supply *supply = &reading.supply;
    bool running = source->kind == SOURCE_GENSET ? source->engine.stage > 0 : !source->failed;
    return json_pack("{so ss sb sb sb so s[ooo] so ss si so so so so}", "name", value_from_text(source->name), "kind",
                     source->kind == SOURCE_GENSET ? "genset" : "utility", "failed", source->failed, "running", running,
                     "live", supply_is_live(supply), "voltage", value_from_number(supply_mean_volts(supply)),
                     "voltages", value_from_number(supply->volts[0]), value_from_number(supply->volts[1]),
                     value_from_number(supply->volts[2]), "frequency", value_from_number(supply->hertz), "rotation",
                     rotation_names[supply->rotation], "phases", supply->phases, "noise",
                     value_from_number(source->noise), "kw",
                     value_from_number(round(phases_sum(reading.power.watts) * 100) / 1e5), "set_voltage",
                     value_from_number(supply_mean_volts(&source->setting)), "set_frequency",
                     value_from_number(source->setting.hertz));
}

static bool report_source(Call *call) {
    call->result = source_state(call->source);
    return true;
}

// true or false
static bool start_source(Call *call) {
    Source *source = call->source;
    bool wanted = true;
    if (source->kind != SOURCE_GENSET)
        return FAIL(call->error, "%s is not a genset, so it has no engine to start or stop", source->name);
    if (!value_to_flag(call->argument, &wanted, call->error))
        return false;
    if (wanted != source->engine.by_hand) {
        source->engine.by_hand = wanted;
        source_request_start(source, wanted);
    }
    return true;
}

const Action source_actions[] = {{"set", set_source}, {"start", start_source}, {"state", report_source}, {0}};
