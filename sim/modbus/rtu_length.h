// How long an RTU frame must be, judged from its first bytes. `size` is at least 2.
//
// A result above `size` may only be a lower bound: ask again once that many bytes are there.
// 0 means that these bytes cannot start such a frame, or that its length cannot be foretold.
#pragma once

#include "base/common.h"

size_t rtu_request_length(const uint8_t *bytes, size_t size);
size_t rtu_reply_length(const uint8_t *bytes, size_t size);
// False for a multiple write whose byte count disagrees with its quantity.
bool rtu_request_is_coherent(const uint8_t *bytes, size_t size);
// Whether the bytes so far fit a reply to `request`, of which the first 6 bytes are given.
bool rtu_could_answer(const uint8_t *bytes, size_t size, const uint8_t *request);
