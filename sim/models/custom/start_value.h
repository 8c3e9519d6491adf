// The value with which a point starts, and its form as text.
#pragma once

#include <stdio.h>

#include "models/custom/custom.h"

// Sets the point's `initial_words`, which the model owns.
bool start_value_read(CustomModel *custom, const json_t *value, Point *point, Error *error);
// Text from which start_value_read() makes the same words. A number that it would refuse counts as 0, and as
// nothing if it would refuse that too.
void start_value_print(const Point *point, const uint16_t *words, FILE *stream);
// The shortest text that gives the same double.
void number_print(double number, FILE *stream);
