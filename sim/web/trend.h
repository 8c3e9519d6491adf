// The recent voltages and position of a few switches. Only changes are kept, so a jump of plant time loses nothing.
#pragma once

#include "control/simulation.h"

enum { MOST_TRENDS = 16, TRENDS_FROM_THE_START = 8, TREND_CAPACITY = 2000 };

typedef struct {
    Nanos time;
    double volts[SIDES];
    Position position;
} Sample;

typedef struct {
    const Device *device;
    uint64_t total, last_asked;
    Sample *ring;
} Trend;

// Zeroed, it follows nothing.
typedef struct {
    Trend followed[MOST_TRENDS];
    size_t count, devices_seen;
    uint64_t asks;
} Trends;

// Takes up the site's first switches as they appear, and records whatever has changed.
void trends_sample(Trends *trends, const Site *site);
// The samples numbered above `since`. A switch that is not yet followed may take the place of the least wanted one.
json_t *trends_report(Trends *trends, const Device *device, uint64_t since);
// Must be called before the devices are freed.
void trends_clear(Trends *trends);
