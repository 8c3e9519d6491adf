#include "models/eaton-atc900/history.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { SPARE_CHANGES = 3 };

static void make_room(History *history, int count) {
    if (count <= history->capacity && history->capacity <= count + 2 * SPARE_CHANGES)
        return;
    history->capacity = count + SPARE_CHANGES;
    history->changes = memory_resize(history->changes, history->capacity * sizeof(Change));
}

static void forget_the_past(History *history) {
    int first = history->count - 1;
    for (int span = 0; first > 0 && span < SAMPLES;)
        span += history->changes[--first].lasted;
    history->count -= first;
    memmove(history->changes, history->changes + first, history->count * sizeof(Change));
}

void history_add(History *history, int64_t slot, const Sample *sample) {
    if (history->count > 0) {
        Change *last = &history->changes[history->count - 1];
        if (memcmp(&last->sample, sample, sizeof *sample) == 0)
            return;
        if (slot == history->newest) {
            last->sample = *sample;
            return;
        }
        last->lasted = (uint16_t)MIN(slot - history->newest, SAMPLES);
    }
    make_room(history, history->count + 1);
    history->newest = history->count > 0 ? slot : -SAMPLES;
    history->changes[history->count++] = (Change){.sample = *sample};
    forget_the_past(history);
}

void history_copy(History *to, const History *from) {
    make_room(to, from->count);
    memcpy(to->changes, from->changes, from->count * sizeof(Change));
    to->count = from->count;
    to->newest = from->newest;
}

void history_read(const History *history, int64_t end, Channel channel, uint16_t words[SAMPLES]) {
    int change = history->count - 1;
    int64_t began = history->newest;
    for (int64_t slot = end - 1; slot >= end - SAMPLES; slot--) {
        while (change > 0 && began > slot)
            began -= history->changes[--change].lasted;
        words[history_place(slot)] = change < 0 ? 0 : history->changes[change].sample.values[channel];
    }
}

void history_clear(History *history) {
    free(history->changes);
    *history = (History){0};
}
