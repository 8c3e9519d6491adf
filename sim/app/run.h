// The life of a run: set-up, serving, and a clean end.
#pragma once

#include "app/arguments.h"

// Both return the exit status. `scenario` may be NULL.
int run_scenario(const Arguments *arguments, const char *scenario);
// Only the set-up, with no port opened.
int run_check(const Arguments *arguments, const char *scenario);
