#include "clock/clock.h"

static bool comes_before(const Timer *a, const Timer *b) {
    return a->deadline != b->deadline ? a->deadline < b->deadline : a->order < b->order;
}

static Timer *meld(Timer *a, Timer *b) {
    if (!a || !b)
        return a ? a : b;
    Timer *parent = comes_before(a, b) ? a : b;
    Timer *child = parent == a ? b : a;
    child->previous = parent;
    child->sibling = parent->child;
    if (parent->child)
        parent->child->previous = child;
    parent->child = child;
    return parent;
}

static Timer *take_first(Timer **list) {
    Timer *first = *list;
    if (first) {
        *list = first->sibling;
        first->sibling = first->previous = NULL;
    }
    return first;
}

static Timer *meld_siblings(Timer *siblings) {
    Timer *pairs = NULL;
    while (siblings) {
        Timer *first = take_first(&siblings);
        Timer *pair = meld(first, take_first(&siblings));
        pair->sibling = pairs;
        pairs = pair;
    }
    Timer *root = NULL;
    while (pairs)
        root = meld(root, take_first(&pairs));
    return root;
}

void timer_init(Timer *timer, Clock *clock, void (*fire)(void *context), void *context) {
    *timer = (Timer){.clock = clock, .fire = fire, .context = context};
}

void timer_stop(Timer *timer) {
    if (!timer->running)
        return;
    Clock *clock = timer->clock;
    if (timer == clock->earliest) {
        clock->earliest = NULL;
    } else {
        Timer *previous = timer->previous;
        *(previous->child == timer ? &previous->child : &previous->sibling) = timer->sibling;
        if (timer->sibling)
            timer->sibling->previous = previous;
    }
    clock->earliest = meld(clock->earliest, meld_siblings(timer->child));
    timer->child = timer->sibling = timer->previous = NULL;
    timer->running = false;
}

void timer_start_at(Timer *timer, Nanos deadline) {
    if (timer->running && timer->deadline == deadline)
        return;
    timer_stop(timer);
    if (deadline == NEVER)
        return;
    Clock *clock = timer->clock;
    timer->deadline = MAX(deadline, clock->now);
    timer->order = clock->starts++;
    timer->running = true;
    clock->earliest = meld(clock->earliest, timer);
}

void timer_start(Timer *timer, Nanos delay) {
    timer_start_at(timer, nanos_after(timer->clock->now, delay));
}

Nanos timer_left(const Timer *timer) {
    return timer->running ? timer->deadline - timer->clock->now : 0;
}

Nanos clock_next(const Clock *clock) {
    return clock->earliest ? clock->earliest->deadline : NEVER;
}

void clock_fire_next(Clock *clock) {
    Timer *timer = clock->earliest;
    clock->now = timer->deadline;
    timer_stop(timer);
    timer->fire(timer->context);
}

void clock_advance(Clock *clock, Nanos target) {
    while (clock->earliest && clock->earliest->deadline <= target)
        clock_fire_next(clock);
    clock->now = MAX(clock->now, target);
}
