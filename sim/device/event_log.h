// A device's ring of events. Its memory grows with use, up to the capacity.
#pragma once

#include "clock/nanos.h"

typedef struct {
    Nanos moment; // on the device's own clock
    uint16_t type, cause, detail;
    bool was_read; // by a master
} Event;

typedef struct {
    size_t capacity; // set by the model; 0 if it keeps no log
    size_t count;
    uint64_t total;       // ever added
    uint64_t lost_unread; // overwritten unread, counted once a master has looked into the log
    bool followed;
    Event *entries;
    size_t allocated, oldest;
} EventLog;

void event_log_add(EventLog *log, Event event);
// Both count from 0, and return NULL past the end.
const Event *event_log_oldest(const EventLog *log, size_t position);
const Event *event_log_newest(const EventLog *log, size_t age);
// NULL stands for an empty slot, which shows all the same that a master follows the log.
void event_log_mark_read(EventLog *log, const Event *event);
// Empties it and releases its memory. It stays usable.
void event_log_clear(EventLog *log);
