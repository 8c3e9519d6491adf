// A run as JUnit XML: a case for each test and finding, and one for the run itself.
#pragma once

#include <stdio.h>

#include "report/outcome.h"

void junit_write(const RunOutcome *outcome, FILE *stream);
