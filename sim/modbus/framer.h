// Bytes and time stamps in, frames out. The frames do not depend on how the bytes are cut.
#pragma once

#include "modbus/frame.h"

// USB adapters deliver one frame in pieces 16 ms apart, so 3.5 characters would be too strict.
#define DEFAULT_GAP (50 * MILLISECOND)

enum { FRAMER_CAPACITY = 2 * LONGEST_FRAME };

typedef struct {
    size_t start;       // bytes before it are known to begin no frame
    size_t needed;      // nothing can be decided until this many bytes are held
    size_t damaged_end; // where a damaged frame ends; what lies inside it is data
} RtuSearch;

typedef struct {
    Framing framing;
    Nanos gap; // RTU: the silence, from the last byte, after which nothing more belongs to a frame
    FrameSink *sink;
    void *context;
    // The request that another slave may be about to answer.
    bool reply_due;
    uint8_t asked[8];
    RtuSearch rtu;
    bool lost; // TCP: the stream stopped making sense
    size_t size;
    uint8_t bytes[FRAMER_CAPACITY];
    Nanos arrivals[FRAMER_CAPACITY];
} Framer;

void framer_init(Framer *framer, Framing framing, FrameSink *sink, void *context);
void framer_feed(Framer *framer, const uint8_t *bytes, size_t size, Nanos now);
// When framer_flush() is due if no more bytes come, or NEVER.
Nanos framer_deadline(const Framer *framer);
// The line fell silent: settles whatever is held.
void framer_flush(Framer *framer);
