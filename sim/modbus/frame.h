// A frame as a framer found it, and the way back from a PDU to bytes.
#pragma once

#include "modbus/line.h"
#include "modbus/pdu.h"

enum { LONGEST_FRAME = 2 * (LONGEST_CLAIMED_PDU + 2) + 3, MBAP_SIZE = 7 };

typedef enum {
    FRAME_REQUEST,
    FRAME_REPLY,        // from another slave on the line
    FRAME_BAD_CHECKSUM, // long enough to be a frame, but not a valid one
    FRAME_NOISE,
    FRAME_NOT_MODBUS, // on TCP, after which the stream cannot be followed
} FrameKind;

// Valid only during the call that delivers it.
typedef struct {
    FrameKind kind;
    const uint8_t *bytes;
    size_t size;
    Nanos started, ended; // when its first and last bytes arrived
    // The rest is set for requests and replies; `id` also for a bad checksum.
    uint8_t id;
    uint16_t transaction;
    const uint8_t *pdu;
    size_t pdu_size;
} Frame;

// Returns true if a request is left for another slave on the line to answer.
typedef bool FrameSink(void *context, const Frame *frame);

// `bytes` has room for LONGEST_FRAME. Returns the frame's size.
size_t frame_encode(Framing framing, uint8_t id, uint16_t transaction, const uint8_t *pdu, size_t size, uint8_t *bytes);
