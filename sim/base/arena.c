#include "base/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CHUNK_SIZE = 2 << 20, ALIGNMENT = _Alignof(max_align_t) };

void *arena_take(Arena *arena, size_t size) {
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > CHUNK_SIZE)
        return NULL;
    if (arena->chunks.count == 0 || arena->used + size > CHUNK_SIZE) {
        void *chunk = aligned_alloc(CHUNK_SIZE, CHUNK_SIZE);
        if (!chunk)
            return NULL;
        madvise(chunk, CHUNK_SIZE, MADV_HUGEPAGE);
        list_add(&arena->chunks, chunk);
        arena->used = 0;
    }
    char *block = (char *)arena->chunks.items[arena->chunks.count - 1] + arena->used;
    arena->used += size;
    return memset(block, 0, size);
}

void arena_clear(Arena *arena) {
    list_clear(&arena->chunks, free);
}
