// Finds items by name, as names_equal() compares them. A zeroed index is empty.
#pragma once

#include "base/names.h"

typedef struct {
    const char *name;
    void *item;
} NameEntry;

typedef struct {
    NameEntry *entries;
    size_t count, capacity;
} NameIndex;

// The name must outlive the index. False if it is taken.
bool name_index_add(NameIndex *index, const char *name, void *item);
// NULL if absent, with a hint in `error` unless that is NULL.
void *name_index_find(const NameIndex *index, const char *name, const char *what, Error *error);
void name_index_clear(NameIndex *index);
