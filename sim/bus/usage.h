// How masters have used a device and a bus, in constant memory.
#pragma once

#include "bus/exchange.h"

// Each zeroed one is unused.
typedef struct {
    uint64_t requests, exceptions, faulted;
    // The period is that of one read which keeps coming back. If the chosen one does not, another is tried.
    uint64_t marker, since_marker, patience, cycles;
    Nanos marker_seen, cycles_length;
} DeviceUsage;

typedef struct {
    uint64_t frames;
    uint64_t half_characters; // frames and their silences, as the line would carry them
    Nanos turnarounds;
    Nanos first, last;
} BusUsage;

void device_usage_add(DeviceUsage *usage, const Exchange *exchange);
// The mean wire time between two polls of the same registers, or 0 if none has repeated.
Nanos device_usage_period(const DeviceUsage *usage);

void bus_usage_add(BusUsage *usage, const Exchange *exchange);
// The share of the time for which this traffic would hold the line. NAN with fewer than two frames.
double bus_usage_load(const BusUsage *usage, const Line *line);
