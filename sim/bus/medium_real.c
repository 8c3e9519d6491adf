// A real port: the hardware keeps the pace, and time stamps are coarse. A request that arrives intact is served,
// even when its timing is blamed.
#include "bus/medium.h"
#include "bus/timing.h"

// A USB adapter keeps what it has received for up to 16 ms. A UART keeps it until its FIFO fills, or the line has
// been idle for 4 characters.
#define ADAPTER_LATENCY (16 * MILLISECOND)
enum { FIFO_TIMEOUT = 4, FIFO_SIZE = 16 };
// Above 19200 baud the serial line specification fixes the silence, and real slaves on the line may count on that.
#define FIXED_SILENCE (1750 * MICROSECOND)

static Nanos least_duration(const Link *link, size_t characters) {
    bool keeps_pace = link->calls->keeps_pace && link->calls->keeps_pace(link->port);
    return keeps_pace ? line_duration(link_line(link), (double)characters) : 0;
}

static Nanos latency(const Link *link) {
    return ADAPTER_LATENCY + line_duration(link_line(link), FIFO_TIMEOUT);
}

static Nanos turnaround(const Link *link, const Model *model) {
    return MAX(timing_turnaround(link_line(link), model), FIXED_SILENCE);
}

static void receive(Link *link, const uint8_t *bytes, size_t size) {
    link->arrival = lookout_arrival(&link->lookout);
    Nanos between_pieces = line_duration(link_line(link), FIFO_SIZE) + latency(link);
    link_frame_patiently(link, bytes, size, link->arrival.by, MAX(link->bus->gap, between_pieces));
}

static Passage passage_of(const Link *link, const Frame *frame) {
    Nanos after = frame->ended == link->arrival.by ? link->arrival.after : 0;
    return (Passage){
        .begun_by = MIN(frame->started, frame->ended - least_duration(link, frame->size)),
        .finished_after = after - latency(link),
        .doubt = frame->ended - after,
        .line = *link_line(link),
        .line_errors = link->calls->line_errors ? link->calls->line_errors(link->port) : 0,
    };
}

static void review(Link *link, const Frame *frame, Exchange *exchange) {
    Answer verdict, *answer = &exchange->answer;
    bool is_echo = frame->kind == FRAME_REPLY && bus_has_id(link->bus, frame->id);
    link->passage = passage_of(link, frame);
    // A damaged frame may be any slave's, so its timing says nothing of the master.
    if (frame->kind != FRAME_REQUEST)
        link->passage.begun_by = NEVER;
    if (referee_objects(&link->referee, exchange, &link->passage, &verdict))
        answer_explain(answer, verdict.mistake, verdict.why);
    if (is_echo)
        answer_explain(answer, MISTAKE_NONE,
                       "it carries the id of a simulated device; if the adapter echoes, use --local-echo");
    else if (frame->pdu)
        link_withdraw_replies(link, answer);
}

static Nanos schedule(Link *link, const Exchange *exchange, size_t size) {
    Bus *bus = link->bus;
    bool at_once = bus->timing_is_chosen && bus->timing == TIMING_INSTANT;
    Nanos due = exchange->ended + turnaround(link, at_once ? NULL : exchange_model(exchange));
    if (size)
        referee_expect_reply(&link->referee, exchange, due + least_duration(link, size) - latency(link),
                             link->passage.doubt);
    Nanos ends = size ? due + line_duration(link_line(link), (double)size) : exchange->ended;
    bus->line_busy_until = MAX(bus->line_busy_until, ends);
    return due;
}

static void transmit(void *context, const Parcel *parcel) {
    Link *link = context;
    Referee *referee = &link->referee;
    const Exchange *asked = journal_find(link->bus->journal, parcel->answers);
    Glance glance = lookout_glance(&link->lookout);
    // Now the end of the reply is known without the adapter's latency.
    if (asked && parcel->answers == referee->owed && referee->reply_ends)
        referee_expect_reply(referee, asked, parcel->due + least_duration(link, parcel->size), link->passage.doubt);
    if (parcel->faulted || glance.unread || parcel->answers != referee->owed)
        referee_note_stale_reply(referee, parcel->answers);
    outbox_occupy(&link->outbox, glance.now + line_duration(link_line(link), (double)parcel->size),
                  turnaround(link, NULL));
    link_send_at_once(link, parcel);
}

const Medium real_medium = {
    .receive = receive, .review = review, .schedule = schedule, .send = transmit, .is_serial = true};
