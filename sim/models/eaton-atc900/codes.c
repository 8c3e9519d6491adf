#include "models/eaton-atc900/codes.h"

#include <stddef.h>

// clang-format off
const char *const atc900_input_labels[] = {
    "disabled", "monitor mode NO", "bypass timer", "lockout", "enable manual retransfer", "manual retransfer",
    "slave in", "engine test", "preferred source", "go to emergency", "emergency inhibit", "on bypass",
    "monitor mode NC", "go to neutral", "source 2 permit", "safety interlock", "closed transition inhibit",
    "remote io", "engine test mode", NULL};

const char *const atc900_output_labels[] = {
    "disabled", "alarm", "source 1 connected", "source 2 connected", "pre and post transfer", "pre transfer",
    "post transfer", "engine 1 start", "engine 2 start", "selective load shed", "load bank control",
    "load sequence", "emergency inhibit", "not in automatic", "cooldown", "in test", "engine test aborted",
    "remote io", "on bypass", "source 1 available", "source 2 available", "source 2 request", "health",
    "waiting for sync", NULL};

const char *const atc900_source_labels[] = {
    "normal", "undervoltage", "overvoltage", "underfrequency", "overfrequency", "voltage unbalance",
    "phase reversal", "phase loss", "current unbalance", NULL};

const char *const atc900_event_labels[] = {
    "powered up", "powered up with a failed clock", "setpoints changed", "clock adjusted",
    "source 1 engine time reset", "source 2 engine time reset", "source 1 available time reset",
    "source 2 available time reset", "source 1 connected time reset", "source 2 connected time reset",
    "load energized time reset", "transfer count reset", "lockout", "monitor mode entered", "monitor mode left",
    "manual retransfer", "timer bypassed", "source 1 available", "source 2 available", "source 1 unavailable",
    "source 2 unavailable", "internal alarm", "alarms reset", "preferred source changed",
    "engine test from the panel", "engine test completed", "engine test failed", "engine test aborted",
    "open transfer to source 2", "open transfer to source 1", "in-phase transfer to source 2",
    "in-phase transfer to source 1", "closed transfer to source 2", "closed transfer to source 1",
    "open transfer to source 2 failed", "open transfer to source 1 failed", "in-phase transfer to source 2 failed",
    "in-phase transfer to source 1 failed", "closed transfer to source 2 failed",
    "closed transfer to source 1 failed", "transfer aborted", "transfer for emergency inhibit", "mechanism failed",
    "tier 4 time reset", "generator 1 starts reset", "generator 2 starts reset", "transfer for go to neutral",
    "uncommanded transfer", "engine test from an input", "engine test from Modbus", "plant exercise 1",
    "plant exercise 2", NULL};

const char *const atc900_move_labels[] = {
    "undervoltage", "overvoltage", "underfrequency", "overfrequency", "voltage unbalance", "phase reversal",
    "preferred source available", "go to emergency", "emergency inhibit", "generator start contact closed",
    "source 1 available", "source 2 available", "to neutral begun", "to neutral complete",
    "to source 2 begun", "to source 2 complete", "to source 1 begun", "to source 1 complete",
    "in-phase to source 2 begun", "in-phase to source 2 complete", "in-phase to source 1 begun",
    "in-phase to source 1 complete", "closed to source 2 begun", "closed to source 2 complete",
    "closed to source 1 begun", "closed to source 1 complete", "to neutral failed", "to source 2 failed",
    "to source 1 failed", "in-phase to source 1 failed on angle", "in-phase to source 1 failed on frequency",
    "in-phase to source 2 failed on angle", "in-phase to source 2 failed on frequency",
    "closed to source 1 failed on angle", "closed to source 1 failed on frequency",
    "closed to source 1 failed on voltage", "closed to source 2 failed on angle",
    "closed to source 2 failed on frequency", "closed to source 2 failed on voltage", "generator unavailable",
    "engine test", "lockout", "go to neutral", "phase loss", "current unbalance", NULL};
// clang-format on
