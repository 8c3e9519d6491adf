// One frame that reached a bus, and what came of it.
#pragma once

#include "device/serve.h"
#include "modbus/frame.h"

typedef struct Bus Bus;

typedef enum { PORT_PTY, PORT_SERIAL, PORT_TCP, PORT_RTU_TCP, PORT_KINDS } PortKind;
extern const char *const port_kind_names[];

typedef enum { OUTCOME_OK, OUTCOME_EXCEPTION, OUTCOME_SILENT, OUTCOME_FAULTED } Outcome;
extern const char *const outcome_names[];

typedef struct {
    uint64_t number; // from 1, across all buses
    Bus *bus;
    Device *device; // NULL for a broadcast or an absent id
    PortKind port;
    uint32_t link; // tells one connection of a bus from another
    Framing framing;
    FrameKind kind;
    Nanos started, ended; // wire time
    Nanos plant_time;
    uint8_t id;
    uint16_t transaction;
    bool broadcast;
    Outcome outcome;
    uint32_t faults; // a bit for each FaultKind that hit it
    size_t size;
    uint8_t pdu[LONGEST_CLAIMED_PDU]; // or, if the frame is not valid, its first raw bytes
    Answer answer;                    // before any fault damaged it
} Exchange;

// Selects requests. Each part is -1, or NULL, for any.
typedef struct {
    const Bus *bus;
    const Device *device;
    int id, function, outcome;
    int address;        // matches a request that covers it
    const Point *point; // matches a read that covers it
} Filter;

#define ANY_REQUEST ((Filter){.id = -1, .function = -1, .outcome = -1, .address = -1})

// Reads `id`, `fc` and `address`.
void filter_read(Filter *filter, Options *options);
// How many parts of the filter a frame fails; 0 is a match. A frame that is no request fails them all.
int filter_misses(const Filter *filter, const Exchange *exchange);

static inline Request exchange_request(const Exchange *exchange) {
    Request request = request_decode(exchange->pdu, exchange->size);
    request.broadcast = exchange->broadcast;
    return request;
}
