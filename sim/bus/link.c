#include "bus/link.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static Framing framing_of(const Link *link) {
    return link->kind == PORT_TCP ? FRAMING_TCP : link->bus->segment.line.framing;
}

static void send_bytes(void *context, uint64_t answers, const uint8_t *bytes, size_t size) {
    Link *link = context;
    link->calls->send(link->port, bytes, size);
    link->last_answered = answers;
    Sent sent = {link->bus, link->kind, link->number, link->framer.framing, answers, bytes, size};
    signal_emit(&link->bus->journal->sent, &sent);
}

static void hang_up(Link *link) {
    link->hung_up = true;
    outbox_clear(&link->outbox);
    link->calls->hang_up(link->port);
}

static void deliver(Link *link, const Exchange *exchange, const Fault *fault, const uint8_t *bytes, size_t size) {
    FaultKind kind = fault ? fault->kind : FAULT_KINDS;
    Nanos due = MAX(link->bus->site->wire.now, link->free_at);
    size_t first = kind == FAULT_SPLIT ? (size + 1) / 2 : size;
    if (kind == FAULT_LATE || kind == FAULT_HOLD)
        due = kind == FAULT_HOLD ? NEVER : due + fault->delay;
    outbox_post(&link->outbox, due, exchange->number, bytes, first);
    if (kind == FAULT_DUPLICATE)
        outbox_post(&link->outbox, due, exchange->number, bytes, size);
    if (first < size) {
        link->free_at = due + fault->delay;
        outbox_post(&link->outbox, link->free_at, exchange->number, bytes + first, size - first);
    }
}

// Only our own device replies under its id. So a frame shaped like its reply is either the echo of one,
// or a malformed request, which the real device would refuse aloud.
static bool is_request_in_disguise(const Link *link, const Frame *frame) {
    if (frame->kind != FRAME_REPLY || frame->pdu[0] & EXCEPTION_FLAG || !bus_has_id(link->bus, frame->id))
        return false;
    const Exchange *last = journal_find(link->bus->journal, link->last_answered);
    return !last || last->answer.size != frame->pdu_size || memcmp(last->answer.pdu, frame->pdu, frame->pdu_size) != 0;
}

static Exchange *begin_exchange(Link *link, const Frame *frame) {
    Exchange *exchange = journal_next(link->bus->journal);
    bool valid = frame->kind == FRAME_REQUEST || frame->kind == FRAME_REPLY;
    exchange->bus = link->bus;
    exchange->device = NULL;
    exchange->port = link->kind;
    exchange->link = link->number;
    exchange->framing = link->framer.framing;
    exchange->kind = frame->kind;
    exchange->started = frame->started;
    exchange->ended = frame->ended;
    exchange->plant_time = link->bus->site->plant.now;
    exchange->id = frame->id;
    exchange->transaction = frame->transaction;
    exchange->broadcast = frame->kind == FRAME_REQUEST && frame->id == BROADCAST_ID;
    exchange->outcome = OUTCOME_SILENT;
    exchange->faults = 0;
    exchange->size = MIN(valid ? frame->pdu_size : frame->size, sizeof exchange->pdu);
    memcpy(exchange->pdu, valid ? frame->pdu : frame->bytes, exchange->size);
    answer_clear(&exchange->answer);

    Segment *segment = &link->bus->segment;
    segment->messages += valid;
    segment->checksum_errors += frame->kind == FRAME_BAD_CHECKSUM;
    segment->overruns += frame->kind != FRAME_NOISE && frame->pdu_size > LONGEST_PDU;
    return exchange;
}

static Outcome outcome_of(const Exchange *exchange) {
    if (exchange->faults)
        return OUTCOME_FAULTED;
    if (exchange->answer.size == 0)
        return OUTCOME_SILENT;
    return answer_exception(&exchange->answer) ? OUTCOME_EXCEPTION : OUTCOME_OK;
}

static bool on_frame(void *context, const Frame *frame) {
    Link *link = context;
    Bus *bus = link->bus;
    if (link->hung_up)
        return false;
    if (is_request_in_disguise(link, frame)) {
        Frame request = *frame;
        request.kind = FRAME_REQUEST;
        return on_frame(link, &request);
    }
    Exchange *exchange = begin_exchange(link, frame);
    uint8_t reply[LONGEST_REPLY];
    size_t size = 0;
    const Fault *delivery = NULL;
    if (frame->kind == FRAME_REQUEST) {
        bus_dispatch(bus, exchange);
        delivery = exchange->answer.size ? faults_strike(bus, STAGE_DELIVER, exchange) : NULL;
        if (exchange->answer.size && !(delivery && delivery->kind == FAULT_DROP_REPLY))
            size = reply_encode(exchange, frame, reply);
        exchange->outcome = outcome_of(exchange);
    }
    signal_emit(&bus->journal->recorded, &(Received){exchange, frame->bytes, frame->size});
    if (frame->kind == FRAME_REQUEST)
        outbox_release_held(&link->outbox);
    if (size > 0)
        deliver(link, exchange, delivery, reply, size);
    if (frame->kind == FRAME_NOT_MODBUS || exchange->faults >> FAULT_DISCONNECT & 1)
        hang_up(link);
    bool left_to_others = frame->kind == FRAME_REQUEST && !exchange->broadcast && !exchange->device;
    signal_emit(&bus->journal->settled, exchange);
    return left_to_others;
}

static void on_silence(void *context) {
    framer_flush(&((Link *)context)->framer);
}

Link *link_new(Bus *bus, PortKind kind, const PortCalls *calls, void *port) {
    Link *link = memory_new(sizeof *link);
    link->bus = bus;
    link->kind = kind;
    link->number = ++bus->links_made;
    link->calls = calls;
    link->port = port;
    timer_init(&link->silence, &bus->site->wire, on_silence, link);
    outbox_init(&link->outbox, &bus->site->wire, send_bytes, link);
    link_reset(link);
    return link;
}

void link_free(Link *link) {
    link_reset(link);
    free(link);
}

void link_receive(Link *link, const uint8_t *bytes, size_t size) {
    if (link->framer.framing != framing_of(link))
        link_reset(link);
    link->framer.gap = link->bus->gap;
    framer_feed(&link->framer, bytes, size, link->bus->site->wire.now);
    timer_start_at(&link->silence, framer_deadline(&link->framer));
}

void link_reset(Link *link) {
    timer_stop(&link->silence);
    outbox_clear(&link->outbox);
    link->free_at = 0;
    framer_init(&link->framer, framing_of(link), on_frame, link);
}
