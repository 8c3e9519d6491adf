// A clock with a queue of timers. One keeps plant time and another wire time; neither moves by itself.
#pragma once

#include "clock/nanos.h"

typedef struct Timer Timer;

// A zeroed Clock stands at 0 with no timers.
typedef struct {
    Nanos now;
    Timer *earliest;
    uint64_t starts;
    Nanos epoch; // once it follows real time: the monotonic time at which it stood at 0
} Clock;

struct Timer {
    Clock *clock;
    void (*fire)(void *context);
    void *context;
    Nanos deadline;
    uint64_t order;
    bool running;
    // A pairing heap lives in the timers themselves, so starting one never allocates.
    Timer *child, *sibling, *previous;
};

// Fires every timer due by `target` in order, each with `now` at its own deadline.
// Timers due together fire in the order they were started.
void clock_advance(Clock *clock, Nanos target);
// Moves to the earliest timer, which must exist, and fires it alone.
void clock_fire_next(Clock *clock);
// The earliest deadline, or NEVER.
Nanos clock_next(const Clock *clock);

void timer_init(Timer *timer, Clock *clock, void (*fire)(void *context), void *context);
// Moves a running timer. A deadline in the past means now, and NEVER stops it.
void timer_start_at(Timer *timer, Nanos deadline);
void timer_start(Timer *timer, Nanos delay);
// Must be called before a running timer's memory is freed. Safe on a zeroed timer.
void timer_stop(Timer *timer);
// 0 when stopped.
Nanos timer_left(const Timer *timer);
