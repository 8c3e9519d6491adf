// Allocation that ends the program when memory runs out, so callers need no failure path.
#pragma once

#include "base/common.h"

// Zeroed memory; release it with free().
void *memory_new(size_t size) __attribute__((returns_nonnull, malloc));
void *memory_resize(void *block, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull, malloc));
