// A forced value. Not for use outside this folder.
#pragma once

#include "device/device.h"

typedef struct {
    const Point *point;
    uint16_t words[];
} Force;

static inline Force *force_on(const Device *device, const Point *point) {
    for (size_t i = 0; i < device->forces.count; i++)
        if (((Force *)device->forces.items[i])->point == point)
            return device->forces.items[i];
    return NULL;
}
