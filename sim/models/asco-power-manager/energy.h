// Counts energy in integers, so that the total does not depend on how the time is divided.
#pragma once

#include "clock/nanos.h"

// The most power that is counted. A century of it still fits.
#define HIGHEST_WATTS 1e9

// Vars and volt-amperes count the same way. A zeroed one stands still at 0.
typedef struct {
    int64_t milliwatt_hours;
    int64_t rest; // milliwatt-nanoseconds short of the next one
    int64_t milliwatts;
    Nanos since;
} Energy;

// Negative power counts as none.
void energy_flow(Energy *energy, double kw, Nanos now);
void energy_preset(Energy *energy, int64_t kwh, Nanos now);
// Rounded down.
int64_t energy_kwh(const Energy *energy, Nanos now);
