#include "plant/source.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/names.h"
#include "base/random.h"
#include "base/text.h"

#define SHORTEST_RAMP_STEP (10 * MILLISECOND)
#define FARTHEST_SLIP_HZ 1.0
#define NOISE_PERIOD (100 * MILLISECOND)

// Every stage but the last is below the lowest pickup setting, so `run_up` is the time to acceptance.
static const double run_up_shares[] = {0, 0, 0.2, 0.35, 0.5, 0.65, 1};
enum { MOST_RAMP_STEPS = 1000, FULL_SPEED = COUNT_OF(run_up_shares) - 1 };

static double turn_of(const Source *source) {
    double turn = source->anchor_turn + source->setting.hertz * nanos_to_seconds(source->clock->now - source->anchor);
    return turn - floor(turn);
}

static void return_to_phase(Source *source) {
    source->anchor = 0;
    source->anchor_turn = source->phase / 360;
}

static void publish(Source *source) {
    double share = source->kind == SOURCE_GENSET ? run_up_shares[source->engine.stage] : 1;
    bool was_live = supply_is_live(&source->output);
    Supply *output = &source->output;
    *output = source->setting;
    for (int phase = 0; phase < PHASES; phase++)
        output->volts[phase] *= source->failed || phase >= output->phases ? 0 : share;
    output->hertz *= supply_is_live(output) ? share : 0;
    if (!was_live)
        return_to_phase(source);
    signal_emit(&source->changed, NULL);
}

static void change_setting(Source *source, const Supply *setting) {
    if (setting->hertz != source->setting.hertz) {
        source->anchor_turn = turn_of(source);
        source->anchor = source->clock->now;
    }
    // Otherwise an outage by frequency would end at an angle that no synchronising retransfer ever closes.
    double off_rated = MIN(fabs(setting->hertz - 50), fabs(setting->hertz - 60));
    if (source->has_strayed && off_rated == 0)
        return_to_phase(source);
    source->has_strayed = off_rated > 0 && (source->has_strayed || off_rated > FARTHEST_SLIP_HZ);
    source->setting = *setting;
    publish(source);
}

static void schedule_ramp_step(Ramp *ramp) {
    int next = ramp->step + 1;
    Nanos offset = ramp->length / ramp->steps * next + ramp->length % ramp->steps * next / ramp->steps;
    timer_start_at(&ramp->timer, next <= ramp->steps ? ramp->started + offset : NEVER);
}

static void take_ramp_step(void *context) {
    Source *source = context;
    Ramp *ramp = &source->ramp;
    double left = 1 - (double)++ramp->step / ramp->steps;
    Supply setting = ramp->to;
    for (int phase = 0; phase < PHASES; phase++)
        setting.volts[phase] += left * (ramp->from.volts[phase] - ramp->to.volts[phase]);
    setting.hertz += left * (ramp->from.hertz - ramp->to.hertz);
    schedule_ramp_step(ramp);
    change_setting(source, &setting);
}

static void enter_stage(Source *source, int stage) {
    Engine *engine = &source->engine;
    bool rising = stage > 0 && stage < FULL_SPEED;
    engine->stage = stage;
    timer_start_at(&engine->timer, rising ? engine->started + engine->run_up * stage / (FULL_SPEED - 1) : NEVER);
}

// The output follows from a timer, so that a switch is never called back from within its own request.
static void govern_engine(Source *source) {
    Engine *engine = &source->engine;
    bool runs = source->kind == SOURCE_GENSET && engine->requests > 0 && !source->failed;
    if (runs && engine->stage == 0) {
        // A request that follows a release in the same instant finds the engine still turning.
        engine->started = source->clock->now;
        enter_stage(source, supply_is_live(&source->output) ? FULL_SPEED - 1 : 1);
        if (engine->stage > 1)
            timer_start(&engine->timer, 0);
    } else if (!runs && engine->stage > 0) {
        engine->stage = 0;
        timer_start(&engine->timer, 0);
    }
}

static void on_engine_timer(void *context) {
    Source *source = context;
    if (source->engine.stage > 0)
        enter_stage(source, source->engine.stage + 1);
    publish(source);
}

Source *source_new(const char *name, SourceKind kind, Clock *clock, uint64_t seed) {
    Source *source = memory_new(sizeof *source);
    text_copy(source->name, sizeof source->name, name);
    source->kind = kind;
    source->clock = clock;
    source->setting = (Supply){.volts = {480, 480, 480}, .hertz = 60, .phases = PHASES};
    source->noise_seed = seed ^ names_hash(name);
    source->engine.run_up = 8 * SECOND;
    timer_init(&source->ramp.timer, clock, take_ramp_step, source);
    timer_init(&source->engine.timer, clock, on_engine_timer, source);
    publish(source);
    return source;
}

void source_free(Source *source) {
    timer_stop(&source->ramp.timer);
    timer_stop(&source->engine.timer);
    free(source);
}

void source_set(Source *source, const Supply *setting) {
    timer_stop(&source->ramp.timer);
    change_setting(source, setting);
}

void source_ramp(Source *source, const Supply *setting, Nanos length) {
    Ramp *ramp = &source->ramp;
    ramp->from = source->setting;
    ramp->to = *setting;
    ramp->started = source->clock->now;
    ramp->length = length;
    ramp->steps = (int)MAX(1, MIN(length / SHORTEST_RAMP_STEP, MOST_RAMP_STEPS));
    ramp->step = 0;
    schedule_ramp_step(ramp);
}

void source_set_failed(Source *source, bool failed) {
    source->failed = failed;
    govern_engine(source);
    publish(source);
}

void source_set_phase(Source *source, double degrees) {
    source->phase = degrees;
    return_to_phase(source);
    signal_emit(&source->changed, NULL);
}

void source_request_start(Source *source, bool requested) {
    source->engine.requests += requested ? 1 : -1;
    govern_engine(source);
}

void source_finish_run_up(Source *source) {
    if (source->engine.stage == 0 || source->engine.stage == FULL_SPEED)
        return;
    enter_stage(source, FULL_SPEED);
    publish(source);
}

double source_angle_between(const Source *a, const Source *b) {
    return 360 * remainder(turn_of(a) - turn_of(b), 1);
}

Nanos source_next_in_step(const Source *a, const Source *b, double degrees) {
    double angle = source_angle_between(a, b), slip = 360 * (a->setting.hertz - b->setting.hertz);
    if (fabs(angle) < degrees)
        return a->clock->now;
    // Aimed a little inside the window, so that rounding cannot leave it just outside.
    double way = fmod(360 + (slip > 0 ? -angle : angle), 360) - 0.98 * degrees;
    if (way >= fabs(slip) * LONGEST_RUN_SECONDS)
        return NEVER;
    return a->clock->now + MAX(MICROSECOND, nanos_from_seconds(way / fabs(slip)));
}

void source_add_power(Source *source, const Power *power, int sign) {
    for (int phase = 0; phase < PHASES; phase++) {
        source->milliwatts[phase] += sign * llround(1000 * power->watts[phase]);
        source->millivars[phase] += sign * llround(1000 * power->vars[phase]);
    }
}

Power source_power(const Source *source) {
    Power power;
    for (int phase = 0; phase < PHASES; phase++) {
        power.watts[phase] = (double)source->milliwatts[phase] / 1000;
        power.vars[phase] = (double)source->millivars[phase] / 1000;
    }
    return power;
}

Supply source_measure(const Source *source) {
    Supply supply = source->output;
    if (source->noise == 0)
        return supply;
    Random random = random_seeded(source->noise_seed, (uint64_t)(source->clock->now / NOISE_PERIOD));
    for (int phase = 0; phase < PHASES; phase++)
        supply.volts[phase] *= 1 + source->noise / 100 * (2 * random_fraction(&random) - 1);
    // Frequency is far steadier than voltage.
    supply.hertz *= 1 + source->noise / 1000 * (2 * random_fraction(&random) - 1);
    return supply;
}

Reading source_read(const Source *source) {
    Supply supply = source_measure(source);
    Power power = source_power(source);
    return reading_of(&supply, &power);
}
