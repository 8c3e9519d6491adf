// The live trace of -v: one decoded line for each frame.
#pragma once

#include "bus/journal.h"

// End it with signal_leave().
void trace_start(Journal *journal, Listener *listener);
