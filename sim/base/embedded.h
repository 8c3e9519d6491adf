// Files that the build puts inside the program, under their paths in the source tree.
#pragma once

#include "base/common.h"

typedef struct {
    const char *path;
    const char *data; // with a NUL after `size` bytes
    size_t size;
} EmbeddedFile;

// Sorted by path. Ends in a zeroed one.
extern const EmbeddedFile embedded_files[];

// NULL if there is none.
const EmbeddedFile *embedded_find(const char *path);
