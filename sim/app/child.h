// The COMMAND of a run: the master under test, in a process group of its own.
#pragma once

#include <ev.h>

#include "base/options.h"

// A zeroed Child was never started.
typedef struct {
    struct ev_loop *loop;
    ev_child watcher;
    pid_t pid;
    bool preloads; // set before the start, to give it the preload library
    bool running, has_terminal;
    int status; // as a shell gives it: 128 plus the signal, if one killed it
} Child;

// `places` maps each placeholder, such as "{pty}", to its text, or to null if the run has no such thing.
// `environment` maps variables to their values in the same way.
bool child_start(Child *child, struct ev_loop *loop, char **words, const json_t *places, const json_t *environment,
                 Error *error);
// Whether any process of its group is left.
bool child_lingers(const Child *child);
void child_signal(const Child *child, int signal);
void child_close(Child *child);
