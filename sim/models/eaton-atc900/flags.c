// The states that coils, relays and status words share.
#include "models/eaton-atc900/points.h"

static bool turns(const Atc900 *atc, Side side, Rotation rotation) {
    const Supply *supply = &atc->sequence.mechanism.sources[side]->output;
    return atc->set.phases == PHASES && supply_has_rotation(supply) && supply->rotation == rotation;
}

static bool pair_flag(const Atc900 *atc, Flag first, Side side) {
    const Sequence *sequence = &atc->sequence;
    const Mechanism *mechanism = &sequence->mechanism;
    switch (first) {
    case FLAG_CONNECTED: return position_closes(mechanism->position, side);
    case FLAG_AVAILABLE: return sequence_accepts(sequence, side);
    case FLAG_ENGINE: return sequence->engines[side].on;
    case FLAG_PREFERRED: return atc->preference != PREFER_NONE && sequence->rules.home == side;
    case FLAG_ABC: return turns(atc, side, ROTATION_ABC);
    case FLAG_ACB: return turns(atc, side, ROTATION_CBA);
    case FLAG_OPENING: return !atc->moved_by_hand && position_closes(mechanism->position & ~mechanism->target, side);
    default: return !atc->moved_by_hand && position_closes(mechanism->target & ~mechanism->position, side);
    }
}

static bool is_monitoring(const Atc900 *atc) {
    return atc900_input(atc, IN_MONITOR_NO) || atc900_input(atc, IN_MONITOR_NC) ||
           atc900_input(atc, IN_SAFETY_INTERLOCK);
}

static bool is_automatic(const Atc900 *atc) {
    bool locked =
        atc900_alarm(atc, ALARM_LOCKOUT) || atc900_alarm(atc, ALARM_UNCOMMANDED) || atc900_alarm(atc, ALARM_MECHANISM);
    return !locked && !is_monitoring(atc) && (!atc->set.slave || atc900_input(atc, IN_SLAVE));
}

static bool retransfers_by_itself(const Atc900 *atc) {
    return atc->set.retransfer == RETRANSFER_AUTOMATIC ||
           (atc->set.retransfer == RETRANSFER_EXTERNAL && !atc900_input(atc, IN_ENABLE_MANUAL_RETRANSFER));
}

static bool warns_of_transfer(const Sequence *sequence) {
    return sequence->step >= STEP_PRE_TRANSFER && sequence->step < STEP_POST_TRANSFER &&
           sequence_accepts_both(sequence);
}

static bool is_cooling(const Sequence *sequence) {
    return sequence_cooldown_left(sequence, SIDE_NORMAL) > 0 || sequence_cooldown_left(sequence, SIDE_EMERGENCY) > 0;
}

static bool single_flag(const Atc900 *atc, Flag flag) {
    const Sequence *sequence = &atc->sequence;
    bool transferring = sequence->step > STEP_RESTING && sequence->step < STEP_POST_TRANSFER;
    bool wants_source_2 = transferring && sequence->destination == SIDE_EMERGENCY;
    switch (flag) {
    case FLAG_TRANSFERRED: return sequence->mechanism.position == position_on(sequence_away(sequence));
    case FLAG_ALARM: return atc->alarms != 0;
    case FLAG_EXPECTS_ACB: return atc->set.phases == PHASES && atc->set.sequence_check == SEQUENCE_ACB;
    case FLAG_LOAD_SEQUENCE: return atc900_is_sequencing(atc);
    case FLAG_IN_TEST: return atc->run.active;
    case FLAG_TRANSFERRING: return transferring;
    case FLAG_SINGLE_PHASE: return atc->set.phases == 1;
    case FLAG_ON_BYPASS: return atc900_input(atc, IN_ON_BYPASS);
    case FLAG_AWAITING_SYNC: return sequence->step == STEP_AWAITING_SYNC;
    case FLAG_PRE_TRANSFER: return warns_of_transfer(sequence);
    case FLAG_POST_TRANSFER: return sequence->step == STEP_POST_TRANSFER;
    case FLAG_PRE_OR_POST: return warns_of_transfer(sequence) || sequence->step == STEP_POST_TRANSFER;
    case FLAG_TEST_ABORTED: return atc900_alarm(atc, ALARM_TEST_ABORTED);
    case FLAG_NOT_AUTOMATIC: return !is_automatic(atc);
    case FLAG_EMERGENCY_INHIBIT: return atc900_input(atc, IN_EMERGENCY_INHIBIT);
    case FLAG_SHEDDING: return atc->shedding;
    case FLAG_LOAD_BANK: return atc->run.active && sequence_accepts(sequence, sequence_away(sequence));
    case FLAG_COOLDOWN: return is_cooling(sequence);
    case FLAG_SOURCE_2_REQUEST: return wants_source_2 && sequence->step != STEP_START_DELAY;
    case FLAG_HEALTHY: return !atc900_alarm(atc, ALARM_INTERNAL);
    case FLAG_DCT: return atc->has_dct;
    case FLAG_MONITOR: return is_monitoring(atc);
    case FLAG_GO_TO_EMERGENCY: return atc->sent_to_emergency || atc900_input(atc, IN_GO_TO_EMERGENCY);
    case FLAG_GO_TO_NEUTRAL: return atc900_input(atc, IN_GO_TO_NEUTRAL);
    case FLAG_AUTOMATIC_RETRANSFER: return retransfers_by_itself(atc);
    case FLAG_SLAVE_IN: return atc900_input(atc, IN_SLAVE);
    case FLAG_AWAITING_PERMIT: return wants_source_2 && sequence->step == STEP_INHIBITED;
    default: return false;
    }
}

bool atc900_flag(const Atc900 *atc, Flag flag) {
    static const Flag pairs[] = {FLAG_CONNECTED, FLAG_AVAILABLE, FLAG_ENGINE,  FLAG_PREFERRED,
                                 FLAG_ABC,       FLAG_ACB,       FLAG_OPENING, FLAG_CLOSING};
    for (size_t i = 0; flag < FLAG_CLOSING + SIDES && i < COUNT_OF(pairs); i++)
        if (flag >= pairs[i] && flag < pairs[i] + SIDES)
            return pair_flag(atc, pairs[i], flag - pairs[i]);
    return single_flag(atc, flag);
}

uint16_t atc900_binary_status(const Atc900 *atc) {
    uint16_t word = 0;
    for (int bit = 0; bit < 16; bit++)
        word |= atc900_flag(atc, bit) << bit;
    return word;
}

// The three kinds of unbalance count only once their delay has rejected the source.
static bool has_defect(const Atc900 *atc, Side side, Defect defect) {
    const Sensor *sensor = &atc->sequence.sensors[side];
    return sensor_sees(sensor, defect) && (defect < DEFECT_UNBALANCE || !sensor->acceptable);
}

SourceStatus atc900_source_status(const Atc900 *atc, Side side) {
    // A lost phase also drags the voltage down, so it comes first. So does an unbalance that rejected the source.
    static const struct {
        Defect defect;
        SourceStatus status;
    } ranking[] = {
        {DEFECT_PHASE_LOSS, SOURCE_PHASE_LOSS},         {DEFECT_UNDER_VOLTAGE, SOURCE_UNDER_VOLTAGE},
        {DEFECT_OVER_VOLTAGE, SOURCE_OVER_VOLTAGE},     {DEFECT_UNDER_FREQUENCY, SOURCE_UNDER_FREQUENCY},
        {DEFECT_OVER_FREQUENCY, SOURCE_OVER_FREQUENCY}, {DEFECT_UNBALANCE, SOURCE_UNBALANCE},
        {DEFECT_ROTATION, SOURCE_PHASE_REVERSAL},       {DEFECT_CURRENT_UNBALANCE, SOURCE_CURRENT_UNBALANCE},
    };
    if (atc->sequence.sensors[side].cause == DEFECT_UNBALANCE && has_defect(atc, side, DEFECT_UNBALANCE) &&
        !has_defect(atc, side, DEFECT_PHASE_LOSS))
        return SOURCE_UNBALANCE;
    for (size_t i = 0; i < COUNT_OF(ranking); i++)
        if (has_defect(atc, side, ranking[i].defect))
            return ranking[i].status;
    return SOURCE_NORMAL;
}

double atc900_read_flag(const Device *device, const Point *point) {
    return atc900_flag(atc900_of(device), point->arg);
}

double atc900_read_defect(const Device *device, const Point *point) {
    return has_defect(atc900_of(device), point->index, point->arg);
}
