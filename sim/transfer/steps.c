// The steps at rest, while the contacts move, and out of the usual round.
#include "transfer/sequence_parts.h"

static Step move(Sequence *sequence, Position target) {
    mechanism_move(&sequence->mechanism, target);
    return STEP_MOVING;
}

Step step_leave(Sequence *sequence) {
    if (sequence->mechanism.target == POSITION_NEUTRAL || sequence->transition == TRANSITION_DELAYED)
        return move(sequence, POSITION_NEUTRAL);
    bool overlaps = sequence->transition == TRANSITION_CLOSED;
    return move(sequence, overlaps ? POSITION_BOTH : position_on(sequence->destination));
}

bool step_open_if_failed(Sequence *sequence) {
    if (!sequence->rules.opens_failed_source || sequence_accepts(sequence, sequence->side) ||
        sequence->mechanism.target == POSITION_NEUTRAL)
        return false;
    mechanism_move(&sequence->mechanism, POSITION_NEUTRAL);
    // Another look starts the time-out of a stroke that sticks.
    sequence->stale = true;
    return true;
}

static Step arrive(Sequence *sequence) {
    bool transferred = sequence->side != sequence->destination;
    sequence->side = sequence->destination;
    sequence->committed = false;
    if (transferred && sequence->side != sequence->rules.home)
        sequence->left_home_for = sequence->reason;
    if (sequence->side == sequence->rules.home && goal_without_shed(sequence).side == sequence->side)
        sequence->away_called = false;
    return transferred && sequence->reason != REASON_SHED ? STEP_POST_TRANSFER : STEP_RESTING;
}

// Gives up a stroke that has taken too long, and locks out.
static bool stroke_times_out(Sequence *sequence) {
    Mechanism *mechanism = &sequence->mechanism;
    if (!mechanism_is_stuck(mechanism) ||
        !due(sequence, nanos_after(mechanism->ordered_at, delay_of(sequence, DELAY_MOVE_TIMEOUT))))
        return false;
    bool normal_stuck =
        mechanism->jammed[SIDE_NORMAL] && position_closes(mechanism->position ^ mechanism->target, SIDE_NORMAL);
    mechanism_move(mechanism, mechanism->position);
    sequence->move_failed = true;
    tell(sequence, NEWS_MOVE_FAILED, normal_stuck ? SIDE_NORMAL : SIDE_EMERGENCY);
    return true;
}

static Step moving(Sequence *sequence) {
    Mechanism *mechanism = &sequence->mechanism;
    if (mechanism_is_stuck(mechanism)) {
        bool overtaken = mechanism->target == POSITION_BOTH && !sequence_accepts_both(sequence);
        if (sequence->goal.side == sequence->destination && !overtaken)
            return STEP_MOVING;
        mechanism_move(mechanism, mechanism->position);
        tell(sequence, NEWS_ABORTED, sequence->destination);
        return STEP_RESTING;
    }
    if (mechanism->position != mechanism->target)
        return STEP_MOVING;
    if (mechanism->position == POSITION_BOTH)
        return STEP_PARALLELED;
    return mechanism->position == POSITION_NEUTRAL ? STEP_DISCONNECTED : arrive(sequence);
}

static Step paralleled(Sequence *sequence) {
    Mechanism *mechanism = &sequence->mechanism;
    if (mechanism->position != POSITION_BOTH)
        return STEP_MOVING;
    mechanism_move(mechanism, position_on(sequence->destination));
    if (!due(sequence, nanos_after(sequence->step_began, delay_of(sequence, DELAY_PARALLEL_TIMEOUT))))
        return STEP_PARALLELED;
    mechanism_move(mechanism, position_on(side_other(sequence->destination)));
    sequence->parallel_failed = true;
    tell(sequence, NEWS_PARALLEL_FAILED, sequence->destination);
    return STEP_LOCKED_OUT;
}

static bool may_close_on(const Sequence *sequence, Side side) {
    bool barred = sequence->orders.shed ? side == sequence->rules.shed_from
                                        : side != sequence->side && sequence->orders.inhibit[side];
    return sequence_accepts(sequence, side) && !barred;
}

static Step disconnected(Sequence *sequence) {
    if (!step_ends_at(sequence, nanos_after(sequence->mechanism.moved_at, delay_of(sequence, DELAY_DISCONNECT))) ||
        !due(sequence, isolation_end(sequence, sequence->destination)))
        return STEP_DISCONNECTED;
    if (!may_close_on(sequence, sequence->destination)) {
        // The usual round decides afresh, with its delays and its engine start.
        sequence->side = sequence->orders.shed ? sequence->goal.side : sequence->rules.home;
        return STEP_RESTING;
    }
    return move(sequence, position_on(sequence->destination));
}

static Step resting(Sequence *sequence) {
    Mechanism *mechanism = &sequence->mechanism;
    if (sequence->goal.side != sequence->side)
        return approach_begin(sequence);
    if (step_open_if_failed(sequence)) {
        // Both sources have failed. The usual round waits for either.
        sequence->side = sequence->rules.home;
        return STEP_RESTING;
    }
    if (mechanism->target == POSITION_NEUTRAL && may_close_on(sequence, sequence->side)) {
        sequence->destination = sequence->side;
        return STEP_MOVING;
    }
    if (!sequence->orders.shed)
        return STEP_RESTING;
    sequence->away_called = goal_without_shed(sequence).side != sequence->rules.home;
    return STEP_SHED;
}

static Step post_transfer(Sequence *sequence) {
    bool must_leave = sequence->orders.shed || !sequence_accepts(sequence, sequence->side);
    return must_leave || step_has_lasted(sequence, DELAY_POST_TRANSFER) ? STEP_RESTING : STEP_POST_TRANSFER;
}

// Takes the contacts as they are found, after a spell in which the sequence did not command them.
static Step resume(Sequence *sequence) {
    Position position = sequence->mechanism.target;
    if (position == POSITION_BOTH) {
        sequence->destination = sequence->side;
        return STEP_PARALLELED;
    }
    sequence->side = position == position_on(sequence_away(sequence)) ? sequence_away(sequence) : sequence->rules.home;
    return STEP_RESTING;
}

PowerUpWait sequence_power_up_wait(const Sequence *sequence) {
    const Mechanism *mechanism = &sequence->mechanism;
    if (sequence->rules.powers_up_at_once)
        return POWER_UP_DONE;
    if (!sequence_accepts(sequence, SIDE_NORMAL) && !sequence_accepts(sequence, SIDE_EMERGENCY))
        return POWER_UP_NO_SOURCE;
    if (mechanism->position != mechanism->target)
        return POWER_UP_NO_POSITION;
    return sequence->orders.inhibit[side_other(sequence->side)] ? POWER_UP_INHIBITED : POWER_UP_DONE;
}

// The step that an order or an alarm imposes, or STEPS.
static Step imposed_step(Sequence *sequence) {
    const Orders *orders = &sequence->orders;
    bool sync_locks = sequence->sync_failed && sequence->rules.sync_failure == SYNC_FAILURE_LOCKS_OUT;
    if (stroke_times_out(sequence) || sequence->move_failed || sequence->parallel_failed || sync_locks)
        return STEP_LOCKED_OUT;
    bool mid_stroke = sequence->step == STEP_MOVING && sequence->mechanism.arrives_at != NEVER;
    if (mid_stroke || sequence->step == STEP_PARALLELED || sequence->mechanism.position == POSITION_BOTH)
        return sequence->step == STEP_MANUAL && orders->manual ? STEP_MANUAL : STEPS;
    if (orders->lock_out || orders->manual) {
        if (sequence->step == STEP_MOVING)
            mechanism_move(&sequence->mechanism, sequence->mechanism.position);
        return orders->lock_out ? STEP_LOCKED_OUT : STEP_MANUAL;
    }
    if (!orders->park)
        return STEPS;
    mechanism_move(&sequence->mechanism, POSITION_NEUTRAL);
    return STEP_PARKED;
}

Step step_next(Sequence *sequence) {
    Step step = imposed_step(sequence);
    if (step == STEPS && sequence->step == STEP_POWER_UP && sequence_power_up_wait(sequence) != POWER_UP_DONE)
        step = STEP_POWER_UP;
    if (step != STEPS) {
        // The engine follows the need for it even while the contacts may not.
        sequence->committed = false;
        sequence->away_called = goal_without_shed(sequence).side != sequence->rules.home;
        return step;
    }
    switch (sequence->step) {
    case STEP_RESTING:
    case STEP_SHED: return resting(sequence);
    case STEP_MOVING: return moving(sequence);
    case STEP_PARALLELED: return paralleled(sequence);
    case STEP_DISCONNECTED: return disconnected(sequence);
    case STEP_POST_TRANSFER: return post_transfer(sequence);
    case STEP_PARKED:
    case STEP_MANUAL:
    case STEP_LOCKED_OUT:
    case STEP_POWER_UP: return resume(sequence);
    default: return approach_next(sequence);
    }
}
