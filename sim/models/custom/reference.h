// Register numbers in the 40001 style.
#pragma once

#include "base/error.h"
#include "modbus/pdu.h"

// Where a point lies. Either member is -1 until it is known.
typedef struct {
    int table, address;
} Place;

// Reads 40001, 400001 or 4x0001 into the place, and fails if that contradicts what it already holds.
// `is_bit` says that the point's type is a bit, which shows a short number to be a coil's.
bool reference_read(const char *typed, bool is_bit, Place *place, Error *error);
