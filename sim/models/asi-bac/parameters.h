// A parameter file, as ASI's configuration software saves it: raw values by address.
#pragma once

#include "device/device.h"

typedef struct {
    uint32_t line; // 0 if the file has no value for this address
    uint16_t word;
} SavedValue;

typedef struct {
    SavedValue at[0x10000];
} ParameterFile;

// `name` is for messages. The caller frees the result; NULL on a mistake.
ParameterFile *parameters_read(const char *name, const char *bytes, size_t size, Error *error);
// Stores the values without acting on them. Fails if the device has nowhere to keep one.
bool parameters_store(const ParameterFile *file, const char *name, Device *device, Error *error);
