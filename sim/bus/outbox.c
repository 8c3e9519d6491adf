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

static void send_at(Outbox *outbox, size_t place) {
    const Parcel *parcel = take(outbox, place);
    outbox->send(outbox->context, parcel->answers, parcel->bytes, parcel->size);
}

static void send_due(void *context) {
    Outbox *outbox = context;
    while (outbox->count > 0 && parcel_at(outbox, 0)->due <= outbox->timer.clock->now)
        send_at(outbox, 0);
    timer_start_at(&outbox->timer, outbox->count > 0 ? parcel_at(outbox, 0)->due : NEVER);
}

void outbox_init(Outbox *outbox, Clock *wire, ParcelSink *send, void *context) {
    outbox->send = send;
    outbox->context = context;
    timer_init(&outbox->timer, wire, send_due, outbox);
    for (size_t i = 0; i < MOST_PARCELS; i++)
        outbox->order[i] = i;
}

void outbox_post(Outbox *outbox, Nanos due, uint64_t answers, const uint8_t *bytes, size_t size) {
    if (due <= outbox->timer.clock->now) {
        send_due(outbox);
        outbox->send(outbox->context, answers, bytes, size);
        return;
    }
    if (outbox->count == MOST_PARCELS)
        take(outbox, 0);
    uint8_t slot = outbox->order[outbox->count];
    size_t place = outbox->count++;
    for (; place > 0 && parcel_at(outbox, place - 1)->due > due; place--)
        outbox->order[place] = outbox->order[place - 1];
    outbox->order[place] = slot;
    Parcel *parcel = &outbox->parcels[slot];
    parcel->due = due;
    parcel->answers = answers;
    parcel->size = size;
    memcpy(parcel->bytes, bytes, size);
    send_due(outbox);
}

void outbox_release_held(Outbox *outbox) {
    for (size_t place = 0; place < outbox->count;) {
        if (parcel_at(outbox, place)->due == NEVER)
            send_at(outbox, place);
        else
            place++;
    }
}

void outbox_clear(Outbox *outbox) {
    outbox->count = 0;
    timer_stop(&outbox->timer);
}
