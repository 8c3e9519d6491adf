// What a switch feeds. It draws constant power, and turns into a constant impedance below half voltage.
#pragma once

#include "plant/source.h"

typedef struct {
    double kw[PHASES];
    double power_factor; // negative when leading
    double nominal_volts;
    Source *feeder; // NULL while disconnected
    Power power;    // drawn now
    Listener on_feeder;
    Signal changed; // after its feeder, supply or power changes; no news
} Load;

// 200 kW at a power factor of 0.9, disconnected.
void load_init(Load *load, double nominal_volts);
void load_set(Load *load, const double kw[PHASES], double power_factor);
// Must be called with NULL before the load is freed.
void load_connect(Load *load, Source *feeder);

bool load_is_live(const Load *load);
// Without noise.
Supply load_supply(const Load *load);
Reading load_read(const Load *load);
