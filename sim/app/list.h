// `busbar list`.
#pragma once

#include "app/arguments.h"

// Returns the exit status.
int list_command(const Arguments *arguments);
