// Frames in words, with point names.
#pragma once

#include "bus/exchange.h"

enum { LONGEST_DECODING = 3000 };

// "read holding registers, address 14 (40015), count 2"; for a write, the points and their values.
void decode_request(const Exchange *exchange, Text *text);
// The points read, the exception and its reason, or the reason for silence; then any faults.
void decode_outcome(const Exchange *exchange, Text *text);
// "id 1: REQUEST -> OUTCOME".
void decode_exchange(const Exchange *exchange, Text *text);
// The record that Lua, HTTP and the journal file share.
json_t *decode_to_json(const Exchange *exchange);
