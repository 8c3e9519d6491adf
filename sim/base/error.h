// A message for the user. Functions that can fail take an Error and return false or NULL.
#pragma once

#include "base/common.h"

typedef struct {
    char message[768];
} Error;

// Both accept a NULL error, for callers that only want the outcome.
void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

// For `return FAIL(error, "...")`.
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)
