// Watches every exchange, keeps usage figures, and turns the master's mistakes into findings.
#pragma once

#include "bus/findings.h"
#include "bus/journal.h"
#include "bus/usage.h"

enum { HALVES_REMEMBERED = 8 };

// What the judge remembers of the master's dealings with one device.
typedef struct {
    DeviceUsage usage;
    uint64_t last;         // the number of the last exchange with it
    uint64_t last_command; // and of the last command that it executed
    Nanos last_ended;
    uint32_t last_faults;
    unsigned rushed_while_busy;
    bool was_busy;
    uint64_t events_lost;
    // Points of which only the start, or only the end, was read: 1 + their numbers, in a ring each.
    uint32_t halves[2][HALVES_REMEMBERED];
    uint8_t next_half[2];
} Dealings;

typedef struct {
    Site *site;
    const Journal *journal;
    Findings findings;
    List dealings; // by Device.number; NULL until a master addresses it
    Listener on_exchange, on_blame;
} Judge;

// The judge must start zeroed.
void judge_open(Judge *judge, Site *site, Journal *journal);
// Forgets everything, and goes on watching.
void judge_clear(Judge *judge);
// Brings the findings that need no request up to date.
void judge_catch_up(Judge *judge);
// Adds what only the end of a run shows. `master_quit` if it ended by itself.
void judge_conclude(Judge *judge, bool master_quit);
// NULL if no master has addressed the device.
const DeviceUsage *judge_usage(const Judge *judge, const Device *device);

// For the files that hold the judge's rules.
void judge_report(Judge *judge, Mistake mistake, bool only_noted, const Bus *bus, const Device *device,
                  const char *format, ...) PRINTF_LIKE(6);
void judge_frame(Judge *judge, const Exchange *exchange);
void judge_habits(Judge *judge, Dealings *dealings, const Exchange *exchange);
void judge_silence_after_fault(Judge *judge, const Dealings *dealings, const Device *device, bool master_quit);
