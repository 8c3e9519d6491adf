// Reads users' files.
#pragma once

#include "base/error.h"

// A FileReader. `folder` is a string, or NULL: a relative path is looked for there first, and then in the
// working directory. Messages begin with the path.
char *files_read(void *folder, const char *path, size_t size_limit, size_t *size, Error *error);
// The same, turned into UTF-8.
char *files_read_text(void *folder, const char *path, size_t size_limit, size_t *size, Error *error);
