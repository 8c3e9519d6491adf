// busbar's own messages. They go to standard error, so standard output belongs to the master.
#pragma once

#include "base/common.h"

// Writes "busbar: ", the message and a newline in one piece.
void log_line(const char *format, ...) PRINTF_LIKE(1);
