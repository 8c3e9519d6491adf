// The settings of a serial line.
#pragma once

#include "base/error.h"
#include "base/text.h"
#include "clock/nanos.h"

typedef enum { FRAMING_RTU, FRAMING_ASCII, FRAMING_TCP } Framing;

typedef struct {
    uint32_t baud;
    uint8_t data_bits;
    char parity; // 'N', 'E' or 'O'
    uint8_t stop_bits;
    Framing framing; // RTU or ASCII
} Line;

#define DEFAULT_LINE ((Line){.baud = 19200, .data_bits = 8, .parity = 'N', .stop_bits = 1})

// "19200,8N1"; a baud rate alone means 8N1. The framing is left as it is.
bool line_parse(const char *typed, Line *line, Error *error);
void line_format(const Line *line, Text *text);
bool line_equal(const Line *a, const Line *b);
// How long `count` characters take, start, parity and stop bits included.
Nanos line_duration(const Line *line, double count);
const char *framing_name(Framing framing);
