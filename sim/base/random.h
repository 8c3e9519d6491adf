// Seeded random numbers (SplitMix64): the same seed gives the same run.
#pragma once

#include "base/common.h"

typedef struct {
    uint64_t state;
} Random;

// An independent stream for each `stream`, so that one user's draws never shift another's.
Random random_seeded(uint64_t seed, uint64_t stream);
uint64_t random_next(Random *random);
// From 0 to bound - 1.
uint32_t random_below(Random *random, uint32_t bound);
// From 0 to just under 1.
double random_fraction(Random *random);
