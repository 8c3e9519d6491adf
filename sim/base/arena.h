// Many blocks that are freed together. They lie in huge pages, which saves most of the time that fresh memory costs.
#pragma once

#include "base/list.h"

// A zeroed Arena is empty.
typedef struct {
    List chunks;
    size_t used; // of the last chunk
} Arena;

// Zeroed memory, which lasts until arena_clear(). NULL if `size` is too large for an arena, or memory is short.
void *arena_take(Arena *arena, size_t size);
void arena_clear(Arena *arena);
