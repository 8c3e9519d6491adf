#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

static void *checked(void *block) {
    if (!block) {
        log_line("out of memory");
        abort();
    }
    return block;
}

void *memory_new(size_t size) {
    return checked(calloc(1, MAX(size, 1)));
}

void *memory_resize(void *block, size_t size) {
    return checked(realloc(block, MAX(size, 1)));
}

char *memory_copy_string(const char *string) {
    return checked(strdup(string));
}
