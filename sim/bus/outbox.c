#include "bus/outbox.h"

#include <string.h>

static Parcel *parcel_at(Outbox *outbox, size_t place) {
    return &outbox->parcels[outbox->order[place]];
}

// The parcel stays readable until the next post.
static Parcel *take(Outbox *outbox, size_t place) {
    uint8_t slot = outbox->order[place];
    outbox->count--;
    memmove(outbox->order + place, outbox->order + place + 1, outbox->count - place);
    outbox->order[outbox->count] = slot;
    return &outbox->parcels[slot];
}

// Moves a parcel ahead of those that are due later.
static void advance(Outbox *outbox, size_t place) {
    uint8_t slot = outbox->order[place];
    for (; place > 0 && parcel_at(outbox, place - 1)->due > outbox->parcels[slot].due; place--)
        outbox->order[place] = outbox->order[place - 1];
    outbox->order[place] = slot;
}

static Nanos departure(const Outbox *outbox, const Parcel *parcel) {
    return MAX(parcel->due, outbox->busy_until + (parcel->continues ? 0 : outbox->silence));
}

static Nanos next_departure(Outbox *outbox) {
    return outbox->count > 0 ? departure(outbox, parcel_at(outbox, 0)) : NEVER;
}

static void send_due(void *context) {
    Outbox *outbox = context;
    while (next_departure(outbox) <= outbox->timer.clock->now)
        outbox->send(outbox->context, take(outbox, 0));
    timer_start_at(&outbox->timer, next_departure(outbox));
}

void outbox_init(Outbox *outbox, Clock *wire, ParcelSink *send, void *context) {
    outbox->send = send;
    outbox->context = context;
    timer_init(&outbox->timer, wire, send_due, outbox);
    for (size_t i = 0; i < MOST_PARCELS; i++)
        outbox->order[i] = i;
}

void outbox_post(Outbox *outbox, const Parcel *parcel) {
    if (outbox->count == 0 && departure(outbox, parcel) <= outbox->timer.clock->now) {
        outbox->send(outbox->context, parcel);
        return;
    }
    if (outbox->count == MOST_PARCELS)
        take(outbox, 0);
    memcpy(parcel_at(outbox, outbox->count), parcel, offsetof(Parcel, bytes) + parcel->size);
    advance(outbox, outbox->count++);
    send_due(outbox);
}

void outbox_release_held(Outbox *outbox, Nanos due) {
    for (size_t place = 0; place < outbox->count; place++) {
        if (parcel_at(outbox, place)->due == NEVER) {
            parcel_at(outbox, place)->due = due;
            advance(outbox, place);
        }
    }
    send_due(outbox);
}

void outbox_occupy(Outbox *outbox, Nanos until, Nanos silence) {
    outbox->busy_until = until;
    outbox->silence = silence;
}

bool outbox_withdraw(Outbox *outbox) {
    size_t before = outbox->count;
    for (size_t place = before; place-- > 0;)
        if (!parcel_at(outbox, place)->faulted)
            take(outbox, place);
    timer_start_at(&outbox->timer, next_departure(outbox));
    return outbox->count < before;
}

void outbox_clear(Outbox *outbox) {
    outbox->count = 0;
    outbox_occupy(outbox, 0, 0);
    timer_stop(&outbox->timer);
}
