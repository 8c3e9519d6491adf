#pragma once

#include "base/common.h"

// The RTU check. It is sent low byte first, and over a whole valid frame it comes to 0.
uint16_t checksum_crc(const uint8_t *bytes, size_t size);
// The ASCII check, over the decoded bytes. It too comes to 0 over a whole valid frame.
uint8_t checksum_lrc(const uint8_t *bytes, size_t size);
