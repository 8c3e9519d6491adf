#include "web/trend.h"

#include <stdlib.h>

#include "base/memory.h"

static void sample(Trend *trend) {
    const Mechanism *mechanism = &trend->device->sequence->mechanism;
    Sample now = {.time = device_now(trend->device), .position = mechanism->position};
    for (int side = 0; side < SIDES; side++)
        now.volts[side] = round(supply_mean_volts(&mechanism->sources[side]->output) * 10) / 10;
    const Sample *last = &trend->ring[(trend->total + TREND_CAPACITY - 1) % TREND_CAPACITY];
    if (trend->total == 0 || last->position != now.position || last->volts[0] != now.volts[0] ||
        last->volts[1] != now.volts[1])
        trend->ring[trend->total++ % TREND_CAPACITY] = now;
}

static Trend *follow(Trends *trends, const Device *device) {
    Trend *spare = trends->followed;
    for (Trend *trend = trends->followed; trend < trends->followed + trends->count; trend++) {
        if (trend->device == device)
            return trend;
        if (trend->last_asked <= spare->last_asked)
            spare = trend;
    }
    if (trends->count < MOST_TRENDS)
        spare = &trends->followed[trends->count++];
    *spare = (Trend){.device = device, .ring = memory_resize(spare->ring, TREND_CAPACITY * sizeof(Sample))};
    return spare;
}

void trends_sample(Trends *trends, const Site *site) {
    while (trends->count < TRENDS_FROM_THE_START && trends->devices_seen < site->devices.count) {
        const Device *device = site->devices.items[trends->devices_seen++];
        if (device->sequence)
            follow(trends, device);
    }
    for (size_t i = 0; i < trends->count; i++)
        sample(&trends->followed[i]);
}

json_t *trends_report(Trends *trends, const Device *device, uint64_t since) {
    Trend *trend = follow(trends, device);
    trend->last_asked = ++trends->asks;
    sample(trend);
    json_t *samples = json_array();
    uint64_t overwritten = trend->total > TREND_CAPACITY ? trend->total - TREND_CAPACITY : 0;
    for (uint64_t i = MAX(since, overwritten); i < trend->total; i++) {
        const Sample *kept = &trend->ring[i % TREND_CAPACITY];
        json_array_append_new(samples, json_pack("{sI sf so so ss}", "number", (json_int_t)i + 1, "time",
                                                 nanos_to_seconds(kept->time), "normal",
                                                 value_from_number(kept->volts[SIDE_NORMAL]), "emergency",
                                                 value_from_number(kept->volts[SIDE_EMERGENCY]), "position",
                                                 position_names[kept->position]));
    }
    return samples;
}

void trends_clear(Trends *trends) {
    for (size_t i = 0; i < trends->count; i++)
        free(trends->followed[i].ring);
    *trends = (Trends){0};
}
