// The steps from the decision to transfer up to the moment the contacts move.
#include "transfer/sequence_parts.h"

static bool heads_home(const Sequence *sequence) {
    return sequence->destination == sequence->rules.home;
}

static bool needs_sync(Transition transition) {
    return transition == TRANSITION_IN_PHASE || transition == TRANSITION_CLOSED;
}

static Step choose_transition(Sequence *sequence, Transition transition) {
    bool can_sync = sequence_accepts_both(sequence) && !sequence->orders.force_fallback &&
                    sequence->mechanism.position == position_on(sequence->side);
    while (needs_sync(transition) && !can_sync)
        transition = sequence->rules.fallback[transition];
    sequence->transition = transition;
    return needs_sync(transition) ? STEP_SYNC_DELAY : step_leave(sequence);
}

static Step shed_load(Sequence *sequence) {
    const Rules *rules = &sequence->rules;
    bool has_neutral = rules->transition == TRANSITION_DELAYED || rules->transition == TRANSITION_CLOSED;
    if (has_neutral || rules->sheds_to_neutral)
        return choose_transition(sequence, TRANSITION_DELAYED);
    return choose_transition(sequence, rules->sheds_in_phase ? TRANSITION_IN_PHASE : TRANSITION_OPEN);
}

static bool is_held(Sequence *sequence) {
    bool rescues_load = heads_home(sequence) && !sequence_accepts(sequence, sequence->side);
    if (!sequence->orders.hold[sequence->destination] || rescues_load)
        return false;
    sequence->released |= sequence->orders.bypass;
    return !sequence->released;
}

static Step past_obstacles(Sequence *sequence, Step onward) {
    if (is_held(sequence))
        return STEP_HELD;
    return sequence->orders.inhibit[sequence->destination] ? STEP_INHIBITED : onward;
}

static Step start_delay(Sequence *sequence) {
    bool ready = sequence->rules.skips_start_delay_if_ready && sequence_accepts(sequence, sequence->destination);
    bool skipped = sequence->reason != REASON_FAILURE || sequence->away_called || ready;
    if (!skipped && !step_has_lasted(sequence, DELAY_ENGINE_START))
        return STEP_START_DELAY;
    sequence->away_called = true;
    sequence->committed = sequence->reason == REASON_FAILURE && sequence->rules.commit == COMMIT_AT_ENGINE_START;
    return STEP_AWAITING_SOURCE;
}

// On the way out a hold or inhibit comes before the delay; on the way home, after it.
static Step outward_delay(Sequence *sequence) {
    Step step = past_obstacles(sequence, STEP_DELAY);
    if (step != STEP_DELAY)
        return step;
    sequence->committed |= sequence->reason == REASON_FAILURE && sequence->rules.commit == COMMIT_AT_DELAY;
    if (step_has_lasted(sequence, DELAY_OUTWARD))
        return STEP_PRE_TRANSFER;
    sequence->bypassed = sequence->orders.bypass;
    return sequence->bypassed ? STEP_PRE_TRANSFER : STEP_DELAY;
}

static Step homeward_delay(Sequence *sequence) {
    const Sensor *away = &sequence->sensors[sequence->side];
    Nanos end = nanos_after(sequence->step_began, delay_of(sequence, DELAY_HOMEWARD));
    if (!away->acceptable)
        end = MIN(end, nanos_after(away->changed_at, delay_of(sequence, DELAY_AWAY_FAILED)));
    if (!step_ends_at(sequence, end)) {
        sequence->bypassed = sequence->orders.bypass;
        if (!sequence->bypassed)
            return STEP_DELAY;
    }
    return past_obstacles(sequence, STEP_PRE_TRANSFER);
}

static Step pre_transfer(Sequence *sequence) {
    bool skipped = sequence->rules.pre_transfer_needs_both && !sequence_accepts_both(sequence);
    if (!skipped && !step_has_lasted(sequence, DELAY_PRE_TRANSFER))
        return STEP_PRE_TRANSFER;
    return choose_transition(sequence, sequence->rules.transition);
}

static Nanos next_in_sync(const Sequence *sequence) {
    const Source *normal = sequence->mechanism.sources[SIDE_NORMAL];
    const Source *emergency = sequence->mechanism.sources[SIDE_EMERGENCY];
    const Supply *a = &normal->output, *b = &emergency->output;
    const SyncWindow *window =
        sequence->transition == TRANSITION_CLOSED ? &sequence->rules.closed : &sequence->rules.in_phase;
    double volts_apart = fabs(supply_mean_volts(a) - supply_mean_volts(b));
    if (a->rotation != b->rotation || fabs(a->hertz - b->hertz) >= window->hertz - 1e-9 ||
        100 * volts_apart >= window->percent * sequence->sensors[SIDE_NORMAL].nominal_volts)
        return NEVER;
    return source_next_in_step(normal, emergency, window->degrees);
}

static Step await_sync(Sequence *sequence) {
    if (due(sequence, next_in_sync(sequence)))
        return step_leave(sequence);
    SyncFailure response = sequence->rules.sync_failure;
    bool already_told = sequence->sync_overdue && response == SYNC_FAILURE_WAITS;
    if (already_told || !step_has_lasted(sequence, DELAY_SYNC_TIMEOUT))
        return STEP_AWAITING_SYNC;
    sequence->sync_failed = sequence->sync_overdue = true;
    tell(sequence, NEWS_SYNC_FAILED, sequence->destination);
    if (response == SYNC_FAILURE_FALLS_BACK)
        return choose_transition(sequence, sequence->rules.fallback[sequence->transition]);
    return response == SYNC_FAILURE_WAITS ? STEP_AWAITING_SYNC : STEP_LOCKED_OUT;
}

static Step synchronise(Sequence *sequence) {
    if (!sequence_accepts_both(sequence) || sequence->orders.force_fallback)
        return choose_transition(sequence, sequence->transition);
    if (sequence->step == STEP_AWAITING_SYNC)
        return await_sync(sequence);
    return step_has_lasted(sequence, DELAY_SYNC) ? STEP_AWAITING_SYNC : STEP_SYNC_DELAY;
}

Step approach_begin(Sequence *sequence) {
    sequence->destination = sequence->goal.side;
    sequence->reason = sequence->goal.reason;
    sequence->bypassed = sequence->released = false;
    if (sequence->reason == REASON_SHED)
        return shed_load(sequence);
    return heads_home(sequence) ? STEP_DELAY : STEP_START_DELAY;
}

Step approach_next(Sequence *sequence) {
    Step step = sequence->step;
    if (sequence->goal.side == sequence->side) {
        tell(sequence, NEWS_ABORTED, sequence->destination);
        return STEP_RESTING;
    }
    if ((sequence->goal.reason == REASON_SHED) != (sequence->reason == REASON_SHED))
        return STEP_RESTING;
    sequence->reason = sequence->goal.reason;
    if (sequence->reason == REASON_SHED)
        return synchronise(sequence);
    step_open_if_failed(sequence);
    if (step == STEP_START_DELAY)
        return start_delay(sequence);
    if (!sequence_accepts(sequence, sequence->destination))
        return STEP_AWAITING_SOURCE;
    if (step == STEP_AWAITING_SOURCE)
        return STEP_DELAY;
    if (step == STEP_DELAY)
        return heads_home(sequence) ? homeward_delay(sequence) : outward_delay(sequence);
    if (step == STEP_HELD || step == STEP_INHIBITED)
        return past_obstacles(sequence, heads_home(sequence) ? STEP_PRE_TRANSFER : STEP_DELAY);
    if (sequence->orders.inhibit[sequence->destination])
        return STEP_INHIBITED;
    return step == STEP_PRE_TRANSFER ? pre_transfer(sequence) : synchronise(sequence);
}
