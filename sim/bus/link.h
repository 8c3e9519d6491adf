// One way into a bus: a pty, a serial port or a TCP connection. Bytes come in, and replies go out.
#pragma once

#include "bus/bus.h"
#include "bus/outbox.h"

// What a link needs of its port. Neither call may free the link.
typedef struct {
    void (*send)(void *port, const uint8_t *bytes, size_t size);
    void (*hang_up)(void *port); // NULL unless it is a connection
} PortCalls;

typedef struct {
    Bus *bus;
    PortKind kind;
    uint32_t number;
    const PortCalls *calls;
    void *port;
    bool hung_up;
    uint64_t last_answered; // the exchange whose reply left last
    Nanos free_at;          // no reply may start before the one in progress has ended
    Timer silence;
    Framer framer;
    Outbox outbox;
} Link;

Link *link_new(Bus *bus, PortKind kind, const PortCalls *calls, void *port);
void link_free(Link *link);
// The bytes arrived at the wire clock's present time.
void link_receive(Link *link, const uint8_t *bytes, size_t size);
// The master has gone: what it left half said, and the replies that it is still owed, are dropped.
void link_reset(Link *link);
