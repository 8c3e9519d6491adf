// The replies of one link that have not left yet, in the order in which they will.
#pragma once

#include "bus/reply.h"

enum { MOST_PARCELS = 64 };

typedef struct {
    Nanos due; // NEVER while it is held for the next request
    uint64_t answers;
    size_t size;
    uint8_t bytes[LONGEST_REPLY];
} Parcel;

typedef void ParcelSink(void *context, uint64_t answers, const uint8_t *bytes, size_t size);

typedef struct {
    ParcelSink *send;
    void *context;
    Timer timer;
    size_t count;
    uint8_t order[MOST_PARCELS]; // the first `count` are in use, soonest first
    Parcel parcels[MOST_PARCELS];
} Outbox;

// The outbox must start zeroed.
void outbox_init(Outbox *outbox, Clock *wire, ParcelSink *send, void *context);
// Sends at once if it is due. When the outbox is full, the oldest reply is lost.
void outbox_post(Outbox *outbox, Nanos due, uint64_t answers, const uint8_t *bytes, size_t size);
void outbox_release_held(Outbox *outbox);
// Drops everything. Must be called before the outbox is freed.
void outbox_clear(Outbox *outbox);
