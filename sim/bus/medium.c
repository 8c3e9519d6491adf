// What the media share, and the one that takes no time.
#include "bus/medium.h"

void link_frame_at_once(Link *link, const uint8_t *bytes, size_t size) {
    link->framer.gap = link->bus->gap;
    framer_feed(&link->framer, bytes, size, link_now(link));
    timer_start_at(&link->silence, framer_deadline(&link->framer));
}

void link_frame_patiently(Link *link, const uint8_t *bytes, size_t size, Nanos stamp, Nanos gap) {
    link->framer.gap = LONGEST_RUN;
    framer_feed(&link->framer, bytes, size, stamp);
    link->framer.gap = gap;
    timer_start_at(&link->silence, framer_deadline(&link->framer));
}

void answer_explain(Answer *answer, Mistake mistake, const char *why) {
    if (answer->mistake != MISTAKE_NONE || (answer->why[0] && mistake == MISTAKE_NONE))
        return;
    answer->mistake = mistake;
    text_copy(answer->why, sizeof answer->why, why);
}

void link_withdraw_replies(Link *link, Answer *answer) {
    if (outbox_withdraw(&link->outbox))
        answer_explain(answer, MISTAKE_NONE, "the reply to the request before was still unsent, and is dropped");
}

void link_note_sent(Link *link, const Parcel *parcel) {
    link->last_answered = parcel->answers;
    Sent sent = {link->bus,       link->kind,    link->number, link->framer.framing,
                 parcel->answers, parcel->bytes, parcel->size};
    signal_emit(&link->bus->journal->sent, &sent);
}

void link_send_at_once(void *context, const Parcel *parcel) {
    Link *link = context;
    link->calls->send(link->port, parcel->bytes, parcel->size);
    link_note_sent(link, parcel);
}

const Medium instant_medium = {.receive = link_frame_at_once, .send = link_send_at_once};
