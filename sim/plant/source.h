// A utility feed or a generator set. Its output is constant between changes, so nothing ticks.
#pragma once

#include "base/signal.h"
#include "clock/clock.h"
#include "plant/supply.h"

enum { LONGEST_NAME = 63 };

typedef enum { SOURCE_UTILITY, SOURCE_GENSET } SourceKind;

typedef struct {
    Supply from, to;
    Nanos started, length;
    int steps, step;
    Timer timer;
} Ramp;

typedef struct {
    int requests; // how many switches have closed their start contact
    bool by_hand; // one of those requests is a scenario's
    int stage;    // of the run-up; 0 is at rest
    Nanos started, run_up;
    Timer timer;
} Engine;

typedef struct {
    char name[LONGEST_NAME + 1];
    SourceKind kind;
    Clock *clock;
    Supply setting; // what it gives when healthy and running
    Supply output;
    bool failed;
    double noise; // per cent, on readings only
    uint64_t noise_seed;
    double phase;       // degrees at which it comes alive, against a waveform that began with the run
    double anchor_turn; // where its waveform stood at `anchor`, in cycles
    Nanos anchor;
    bool has_strayed; // far from its rated frequency, and has not returned to it
    Ramp ramp;
    Engine engine;
    // Integers, so that any number of loads come and go without leaving a residue.
    int64_t milliwatts[PHASES], millivars[PHASES];
    Signal changed; // after `output` changes; no news
    Signal drawn;   // after the power taken from it changes; no news
} Source;

// 480 V, 60 Hz, three-phase. A genset stands still, and takes 8 s to run up.
Source *source_new(const char *name, SourceKind kind, Clock *clock, uint64_t seed);
void source_free(Source *source);

// Both end a ramp in progress.
void source_set(Source *source, const Supply *setting);
// Moves in up to 1000 even steps, at least 10 ms apart.
void source_ramp(Source *source, const Supply *setting, Nanos length);
void source_set_failed(Source *source, bool failed);
void source_set_phase(Source *source, double degrees);
// A genset runs while any request stands. A utility ignores them.
void source_request_start(Source *source, bool requested);
// Ends a run-up at once, for a plant that begins on this source.
void source_finish_run_up(Source *source);

// How far `a` leads `b`, from -180 to 180 degrees.
double source_angle_between(const Source *a, const Source *b);
// When that angle is next within `degrees` of 0 if nothing changes: now, later, or NEVER.
Nanos source_next_in_step(const Source *a, const Source *b, double degrees);

// `sign` is 1 for a load that joins, and -1 for the same power when it leaves.
void source_add_power(Source *source, const Power *power, int sign);
Power source_power(const Source *source);
// The output with noise, which depends on the seed and the time alone: all instruments agree.
Supply source_measure(const Source *source);
Reading source_read(const Source *source);
