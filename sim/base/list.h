// A growing array of pointers. A zeroed List is empty.
#pragma once

#include "base/common.h"

typedef struct {
    void **items;
    size_t count, capacity;
} List;

void list_add(List *list, void *item);
// Keeps the order of the rest. Does nothing if the item is absent.
void list_remove(List *list, const void *item);
// Empties the list, calling `release` on each item, last first, unless it is NULL.
void list_clear(List *list, void (*release)(void *item));
