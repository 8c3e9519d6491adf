// A running scenario. It wakes by itself on the simulation's timers and signals.
#pragma once

#include "control/simulation.h"

typedef struct Script Script;

typedef enum {
    SCRIPT_SETTING_UP,
    SCRIPT_RUNNING,  // it has waited or returned
    SCRIPT_FINISHED, // by sim.finish()
    SCRIPT_FAILED,   // the error has been logged
} ScriptState;

typedef struct {
    const char *name;   // for messages
    const char *folder; // where `require` looks; may be NULL
    const char *text;   // UTF-8
    size_t size;
    const json_t *arguments; // sim.args
} Scenario;

// Compiles the scenario; it starts at the first script_continue(). NULL on a syntax error.
Script *script_new(Simulation *simulation, const Scenario *scenario, Error *error);
// Accepts NULL.
void script_free(Script *script);

ScriptState script_state(const Script *script);
// Whether it has more to do at once. It pauses now and then so that the buses are served.
bool script_is_busy(const Script *script);
void script_continue(Script *script);
// Something other than time or a request changed the simulation, so conditions are looked at again.
void script_notice_change(Script *script);
// The error that ended it, or "".
const char *script_failure(const Script *script);
