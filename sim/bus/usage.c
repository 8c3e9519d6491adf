#include "bus/usage.h"

#include <string.h>

#include "bus/bus.h"

enum { SILENCE_IN_HALF_CHARACTERS = 7, READ_SIZE = 5, FIRST_PATIENCE = 4 };

// Brent's way of finding a cycle: the wait for the marker doubles each time it is in vain.
static void follow_cycle(DeviceUsage *usage, const Exchange *exchange) {
    uint64_t request = 0;
    memcpy(&request, exchange->pdu, READ_SIZE);
    if (request == usage->marker) {
        usage->cycles++;
        usage->cycles_length += exchange->started - usage->marker_seen;
    } else if (++usage->since_marker > usage->patience) {
        usage->patience = MAX(FIRST_PATIENCE, 2 * usage->patience);
        usage->marker = request;
    } else {
        return;
    }
    usage->marker_seen = exchange->started;
    usage->since_marker = 0;
}

void device_usage_add(DeviceUsage *usage, const Exchange *exchange) {
    usage->requests++;
    usage->exceptions += exchange->outcome == OUTCOME_EXCEPTION;
    usage->faulted += exchange->outcome == OUTCOME_FAULTED;
    if (exchange->pdu[0] >= FC_READ_COILS && exchange->pdu[0] <= FC_READ_INPUT && exchange->size == READ_SIZE)
        follow_cycle(usage, exchange);
}

Nanos device_usage_period(const DeviceUsage *usage) {
    return usage->cycles ? usage->cycles_length / (Nanos)usage->cycles : 0;
}

static uint64_t half_characters_of(size_t pdu_size, Framing framing) {
    return framing == FRAMING_ASCII ? 2 * (2 * (pdu_size + 2) + 3) : 2 * (pdu_size + 3) + SILENCE_IN_HALF_CHARACTERS;
}

void bus_usage_add(BusUsage *usage, const Exchange *exchange) {
    Framing framing = exchange->bus->segment.line.framing;
    bool valid = exchange->kind == FRAME_REQUEST || exchange->kind == FRAME_REPLY;
    usage->half_characters += valid ? half_characters_of(exchange->size, framing) : 2 * exchange->size;
    if (exchange->device && exchange->answer.size > 0) {
        usage->half_characters += half_characters_of(exchange->answer.size, framing);
        usage->turnarounds += exchange->device->model->response_delay;
    }
    if (usage->frames++ == 0)
        usage->first = exchange->started;
    usage->last = exchange->started;
}

double bus_usage_load(const BusUsage *usage, const Line *line) {
    if (usage->last == usage->first)
        return NAN;
    // The last frame's share of the time is taken to be like the others'.
    double elapsed = (double)(usage->last - usage->first) * (double)usage->frames / (double)(usage->frames - 1);
    return (double)(line_duration(line, (double)usage->half_characters / 2) + usage->turnarounds) / elapsed;
}
