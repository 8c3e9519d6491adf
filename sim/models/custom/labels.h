// The names of a point's values, and their form as text: "0=off; 1=manual; 2=auto".
#pragma once

#include <stdio.h>

#include "models/custom/custom.h"

// `given` is that text, or a table from values to names. The model owns the result; NULL on failure.
const char *const *labels_read(CustomModel *custom, const json_t *given, Error *error);
// Accepts NULL.
void labels_print(const char *const *labels, FILE *stream);
