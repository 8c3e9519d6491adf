#include "transfer/mechanism.h"

const char *const side_names[] = {"normal", "emergency", NULL};
const char *const position_names[] = {"neutral", "normal", "emergency", "both", NULL};

static Nanos now_of(const Mechanism *mechanism) {
    return mechanism->sources[SIDE_NORMAL]->clock->now;
}

static void feed_load(Mechanism *mechanism) {
    Position closed = mechanism->position & (mechanism_is_stuck(mechanism) ? POSITION_BOTH : mechanism->target);
    // In parallel the load stays with the source that had it, for as long as that one is live.
    if (closed == POSITION_BOTH && load_is_live(&mechanism->load))
        return;
    Source *feeder = NULL;
    for (Side side = 0; side < SIDES; side++)
        if (position_closes(closed, side) && (!feeder || !supply_is_live(&feeder->output)))
            feeder = mechanism->sources[side];
    load_connect(&mechanism->load, feeder);
}

static void plan_stroke(Mechanism *mechanism) {
    if (mechanism->position == mechanism->target || mechanism_is_stuck(mechanism))
        mechanism->arrives_at = NEVER;
    else if (mechanism->arrives_at == NEVER)
        mechanism->arrives_at = now_of(mechanism) + STROKE_TIME;
    feed_load(mechanism);
}

void mechanism_init(Mechanism *mechanism, Source *normal, Source *emergency) {
    *mechanism = (Mechanism){.sources = {normal, emergency}, .position = POSITION_NORMAL, .target = POSITION_NORMAL};
    load_init(&mechanism->load, MAX(1, supply_mean_volts(&normal->setting)));
    plan_stroke(mechanism);
}

void mechanism_move(Mechanism *mechanism, Position target) {
    if (target == mechanism->target)
        return;
    mechanism->target = target;
    mechanism->ordered_at = now_of(mechanism);
    mechanism->arrives_at = NEVER;
    plan_stroke(mechanism);
}

void mechanism_jam(Mechanism *mechanism, Side side, bool jammed) {
    mechanism->jammed[side] = jammed;
    plan_stroke(mechanism);
}

void mechanism_trip(Mechanism *mechanism, Side side) {
    if (position_closes(mechanism->position, side))
        mechanism->moved_at = now_of(mechanism);
    mechanism->position &= ~position_on(side);
    mechanism->target &= ~position_on(side);
    plan_stroke(mechanism);
}

void mechanism_update(Mechanism *mechanism) {
    if (now_of(mechanism) >= mechanism->arrives_at) {
        mechanism->position = mechanism->target;
        mechanism->moved_at = now_of(mechanism);
    }
    plan_stroke(mechanism);
}

bool mechanism_is_stuck(const Mechanism *mechanism) {
    Position moving = mechanism->position ^ mechanism->target;
    return (mechanism->jammed[SIDE_NORMAL] && position_closes(moving, SIDE_NORMAL)) ||
           (mechanism->jammed[SIDE_EMERGENCY] && position_closes(moving, SIDE_EMERGENCY));
}
