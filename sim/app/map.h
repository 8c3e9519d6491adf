// The command `map`.
#pragma once

#include "app/arguments.h"

// Returns the exit status.
int map_command(const Arguments *arguments);
