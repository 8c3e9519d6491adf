#include "base/list.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void list_add(List *list, void *item) {
    if (list->count == list->capacity) {
        list->capacity = list->capacity ? 2 * list->capacity : 4;
        list->items = memory_resize(list->items, list->capacity * sizeof(void *));
    }
    list->items[list->count++] = item;
}

void list_remove(List *list, const void *item) {
    for (size_t i = list->count; i-- > 0;) {
        if (list->items[i] == item) {
            memmove(&list->items[i], &list->items[i + 1], (--list->count - i) * sizeof(void *));
            return;
        }
    }
}

void list_clear(List *list, void (*release)(void *item)) {
    while (release && list->count > 0)
        release(list->items[--list->count]);
    free(list->items);
    *list = (List){0};
}
