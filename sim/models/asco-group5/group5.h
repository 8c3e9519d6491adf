// Between the files of the ASCO Group 5 model.
#pragma once

#include "models/asco/asco.h"

enum {
    INPUT_INHIBIT_SERIAL_TRANSFER = ASCO_INPUTS, // Feature 34T
    INPUT_MANUAL_RETRANSFER,                     // 6C
    INPUT_BYPASS_CLOSED_TRANSITION,
    INPUT_NORMAL_BREAKER_TRIP,
    INPUT_EMERGENCY_BREAKER_TRIP,
    INPUT_FEATURE_29,
    INPUT_FEATURE_89,
};

typedef struct {
    Asco asco;
    uint16_t soft_load_mode;
} Group5;

extern const Block group5_blocks[];
extern const char *const group5_event_types[], *const group5_event_causes[];

void group5_log(void *owner, News news, Side side);
void group5_log_trip(Device *device, Side side);
void group5_describe_event(const Device *device, const Event *event, Text *type, Text *cause);
