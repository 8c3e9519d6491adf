// The results of a scenario's tests.
#pragma once

#include "base/list.h"
#include "clock/nanos.h"

typedef enum { TEST_UNFINISHED, TEST_PASSED, TEST_FAILED } TestState;

typedef struct {
    char *name;
    char *message; // NULL unless it failed
    TestState state;
    Nanos began, ended; // wire time
} TestResult;

// `tests` is a list of TestResult. Returns the new test's place in it.
size_t tests_begin(List *tests, const char *name, Nanos now);
// `failure` is NULL for a pass. Logs the result.
void tests_end(List *tests, size_t place, const char *failure, Nanos now);
size_t tests_count(const List *tests, TestState state);
void tests_clear(List *tests);
