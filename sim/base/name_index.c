#include "base/name_index.h"

#include <stdlib.h>

#include "base/memory.h"

static NameEntry *entry_for(const NameIndex *index, const char *name) {
    size_t at = names_hash(name) % index->capacity;
    while (index->entries[at].name && !names_equal(index->entries[at].name, name))
        at = (at + 1) % index->capacity;
    return &index->entries[at];
}

static void grow(NameIndex *index) {
    NameIndex old = *index;
    index->capacity = 2 * old.capacity + 15;
    index->entries = memory_new(index->capacity * sizeof(NameEntry));
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].name)
            *entry_for(index, old.entries[i].name) = old.entries[i];
    free(old.entries);
}

bool name_index_add(NameIndex *index, const char *name, void *item) {
    if (2 * index->count >= index->capacity)
        grow(index);
    NameEntry *entry = entry_for(index, name);
    if (entry->name)
        return false;
    *entry = (NameEntry){name, item};
    index->count++;
    return true;
}

void *name_index_find(const NameIndex *index, const char *name, const char *what, Error *error) {
    void *item = index->count ? entry_for(index, name)->item : NULL;
    if (item || !error)
        return item;
    NameHint hint = hint_for(name);
    for (size_t i = 0; i < index->capacity; i++)
        if (index->entries[i].name)
            hint_offer(&hint, index->entries[i].name);
    hint_report(&hint, what, error);
    return NULL;
}

void name_index_clear(NameIndex *index) {
    free(index->entries);
    *index = (NameIndex){0};
}
