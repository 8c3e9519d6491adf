// What the meter makes of the plant, given how it is told that it is wired.
#pragma once

#include "plant/supply.h"

typedef enum { SYSTEM_WYE, SYSTEM_DELTA, SYSTEM_SPLIT_PHASE, SYSTEM_TWO_WIRE } SystemType;

typedef enum {
    QUANTITY_VOLTS_TO_NEUTRAL,
    QUANTITY_LINE_VOLTS,
    QUANTITY_AMPS,
    QUANTITY_KW,
    QUANTITY_KVAR,
    QUANTITY_KVA,
    QUANTITY_POWER_FACTOR,
    QUANTITIES
} Quantity;

// After the three phases: the mean of volts and amperes, or the total of the others.
enum { OVERALL = PHASES };

// The configured transformer ratios over the installed ones.
typedef struct {
    double volts, amps, neutral_amps;
} Gains;

// What a system type lacks is 0.
typedef struct {
    double values[QUANTITIES][PHASES + 1];
    double unbalance[QUANTITY_AMPS + 1]; // per cent
    double neutral_amps, hertz;
    double lowest_volts, highest_volts;   // line to line, but the one voltage of a two-wire system
    double negative_volts, negative_amps; // the negative sequence, its voltage line to line
} Measurement;

Measurement measurement_of(const Reading *reading, SystemType system, const Gains *gains);
