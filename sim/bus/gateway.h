// What a Modbus TCP gateway adds between a client and the line. Other ports have none.
#pragma once

#include "bus/exchange.h"

// A zeroed Gateway passes every unit on as it is, and reports silence with exception 0B.
typedef struct {
    bool keeps_silent;
    uint8_t unit_0, unit_255; // the id that each stands for, or 0 to leave it as it is
} Gateway;

// Reads `tcp_absent`, `unit_0` and `unit_255`. What is left out stays as it is.
void gateway_read(Gateway *gateway, Options *options);
// Gives the exchange the id that its unit has on the line.
void gateway_route(const Gateway *gateway, Exchange *exchange);
// Answers for a line that stayed silent, unless the request was a broadcast or a fault asked for the silence.
void gateway_report_silence(const Gateway *gateway, Exchange *exchange);
