// The summary at the end of a run.
#pragma once

#include <stdio.h>

#include "report/outcome.h"

// Unless it is `complete`, long lists of devices and points are cut short.
void summary_write(const RunOutcome *outcome, bool complete, FILE *stream);
