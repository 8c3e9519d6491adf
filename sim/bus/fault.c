#include "bus/fault.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "bus/bus.h"
#include "device/values.h"

enum {
    ON_TCP = 1 << PORT_TCP,
    ON_SOCKETS = ON_TCP | 1 << PORT_RTU_TCP,
    ON_ALL = (1 << PORT_KINDS) - 1,
};

const FaultKindInfo fault_kinds[FAULT_KINDS] = {
    [FAULT_BUSY] = {"busy", STAGE_ACCEPT, ON_ALL, "not executed; answers exception 06"},
    [FAULT_EXCEPTION] = {"exception", STAGE_ACCEPT, ON_ALL, "not executed; answers exception code= (default 4)"},
    [FAULT_DROP_REQUEST] = {"drop_request", STAGE_ACCEPT, ON_ALL, "not executed; no reply"},
    [FAULT_WRONG_ID] = {"wrong_id", STAGE_CONTENT, ON_ALL, "the reply carries the next id"},
    [FAULT_WRONG_FUNCTION] = {"wrong_function", STAGE_CONTENT, ON_ALL, "the reply carries another function code"},
    [FAULT_WRONG_LENGTH] = {"wrong_length", STAGE_CONTENT, ON_ALL, "the reply has too little data, or too much"},
    [FAULT_FROZEN] = {"frozen", STAGE_READ, ON_ALL, "reads give the values from when the fault was armed"},
    [FAULT_WRONG_TRANSACTION] = {"wrong_transaction", STAGE_CONTENT, ON_TCP,
                                 "the reply carries another transaction number (Modbus TCP)"},
    [FAULT_BAD_CRC] = {"bad_crc", STAGE_FRAME, ON_ALL & ~ON_TCP, "the reply's CRC or LRC is wrong (RTU and ASCII)"},
    [FAULT_FLIP_BIT] = {"flip_bit", STAGE_FRAME, ON_ALL, "one bit of the reply is inverted"},
    [FAULT_TRUNCATE] = {"truncate", STAGE_FRAME, ON_ALL, "the reply loses its last bytes= (default half)"},
    [FAULT_NOISE] = {"noise", STAGE_FRAME, ON_ALL, "bytes= (default 3) of noise, where=before or after the reply"},
    [FAULT_ECHO] = {"echo", STAGE_FRAME, ON_ALL, "the request comes back ahead of the reply"},
    [FAULT_LATE] = {"late", STAGE_DELIVER, ON_ALL, "the reply comes ms= late (default 1500)"},
    [FAULT_HOLD] = {"hold", STAGE_DELIVER, ON_ALL, "the reply waits for the next request"},
    [FAULT_DROP_REPLY] = {"drop_reply", STAGE_DELIVER, ON_ALL, "executed; no reply"},
    [FAULT_DUPLICATE] = {"duplicate", STAGE_DELIVER, ON_ALL, "the reply is sent twice"},
    [FAULT_SPLIT] = {"split", STAGE_DELIVER, ON_ALL, "the reply comes in two pieces, ms= apart (default 20)"},
    [FAULT_DISCONNECT] = {"disconnect", STAGE_ACCEPT, ON_SOCKETS, "not executed; the connection closes (TCP)"},
    [FAULT_REFUSE] = {"refuse", STAGE_CONNECT, ON_SOCKETS, "new connections are reset (TCP)"},
};

static bool read_kind(Fault *fault, Options *options) {
    const char *names[FAULT_KINDS + 1] = {0};
    for (int kind = 0; kind < FAULT_KINDS; kind++)
        names[kind] = fault_kinds[kind].name;
    int kind = 0;
    options_require(options, "kind");
    bool given = options_choice(options, "kind", names, &kind);
    fault->kind = kind;
    return given;
}

static void read_meters(Fault *fault, Options *options) {
    double seconds = 0;
    options_integer(options, "count", 1, INT32_MAX, &fault->count);
    options_integer(options, "after", 0, INT32_MAX, &fault->after);
    options_integer(options, "every", 1, INT32_MAX, &fault->every);
    options_number(options, "probability", 0, 1, &fault->probability);
    if (options_number(options, "seconds", 0, LONGEST_RUN_SECONDS, &seconds))
        fault->lasts = nanos_from_seconds(seconds);
}

// Each kind takes only its own keys, so `busy,ms=300` is refused and not half obeyed.
static void read_details(Fault *fault, Options *options) {
    static const char *const places[] = {"before", "after", NULL};
    FaultKind kind = fault->kind;
    double ms = kind == FAULT_LATE ? 1500 : 20;
    int place = 0;
    fault->code = kind == FAULT_BUSY ? EXCEPTION_BUSY : EXCEPTION_FAILURE;
    fault->bytes = kind == FAULT_NOISE ? 3 : 0;
    if (kind == FAULT_LATE || kind == FAULT_SPLIT)
        options_number(options, "ms", 0, 3600e3, &ms);
    if (kind == FAULT_EXCEPTION)
        options_integer(options, "code", 1, UINT8_MAX, &fault->code);
    if (kind == FAULT_NOISE || kind == FAULT_TRUNCATE)
        options_integer(options, "bytes", 1, kind == FAULT_NOISE ? MOST_NOISE_BYTES : LONGEST_FRAME, &fault->bytes);
    if (kind == FAULT_NOISE)
        options_choice(options, "where", places, &place);
    fault->delay = nanos_from_seconds(ms / 1000);
    fault->noise_follows = place;
}

static void take_snapshots(Fault *fault) {
    const List *devices = &fault->bus->segment.devices;
    for (size_t i = 0; i < devices->count; i++) {
        const Device *device = devices->items[i];
        bool chosen = (!fault->filter.device || fault->filter.device == device) &&
                      (fault->filter.id < 0 || fault->filter.id == device->id);
        list_add(&fault->snapshots, chosen ? device_snapshot(device) : NULL);
    }
}

Fault *fault_new(Bus *bus, Device *device, int number, const json_t *settings, Error *error) {
    Fault fault = {.number = number,
                   .bus = bus,
                   .filter = ANY_REQUEST,
                   .probability = 1,
                   .armed_at = bus->site->wire.now,
                   .lasts = NEVER,
                   .random = random_seeded(bus->site->seed, number)};
    fault.filter.device = device;
    Options options = options_open(settings, error);
    if (read_kind(&fault, &options))
        read_details(&fault, &options);
    if (fault.kind != FAULT_REFUSE)
        filter_read(&fault.filter, &options);
    else if (device)
        options_fail(&options, "refuse acts on connections, before any device is named; arm it on the bus");
    read_meters(&fault, &options);
    if (!options_close(&options))
        return NULL;
    fault.settings = json_deep_copy(settings);
    if (fault.kind == FAULT_FROZEN)
        take_snapshots(&fault);
    return memcpy(memory_new(sizeof fault), &fault, sizeof fault);
}

void fault_clear(Fault *fault) {
    fault->cleared = true;
    list_remove(&fault->bus->faults, fault);
    list_clear(&fault->snapshots, free);
}

void fault_free(Fault *fault) {
    fault_clear(fault);
    json_decref(fault->settings);
    free(fault);
}

bool fault_is_active(const Fault *fault) {
    return !fault->cleared && (fault->count == 0 || fault->hits < (uint64_t)fault->count) &&
           fault->bus->site->wire.now < nanos_after(fault->armed_at, fault->lasts);
}

bool fault_check_ports(const Fault *fault, unsigned ports, Error *error) {
    const FaultKindInfo *kind = &fault_kinds[fault->kind];
    if (kind->ports & ports)
        return true;
    char fitting[60];
    Text text = TEXT_ON(fitting);
    for (int port = 0; port < PORT_KINDS; port++)
        if (kind->ports >> port & 1)
            text_add(&text, "%s%s", text.length ? ", " : "", port_kind_names[port]);
    return FAIL(error, "the fault %s cannot apply to any port of %s; it needs one of these: %s", kind->name,
                fault->bus->segment.name, fitting);
}

void fault_format(const Fault *fault, Text *text) {
    text_add(text, "%s", fault_kinds[fault->kind].name);
    // Sorted, because a Lua table has no order.
    static const char *const keys[] = {"id",    "fc",    "address", "code",  "ms",          "bytes",
                                       "where", "count", "after",   "every", "probability", "seconds"};
    Options options = options_open(fault->settings, NULL);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const json_t *value = options_value(&options, keys[i]);
        if (json_is_string(value))
            text_add(text, ",%s=%s", keys[i], json_string_value(value));
        else if (value)
            text_add(text, ",%s=%.10g", keys[i], json_number_value(value));
    }
    if (fault->filter.device)
        text_add(text, " on %s", fault->filter.device->name);
}

const uint16_t *fault_snapshot(const Fault *fault, const Device *device) {
    for (size_t i = 0; i < fault->snapshots.count; i++)
        if (fault->bus->segment.devices.items[i] == device)
            return fault->snapshots.items[i];
    return NULL;
}
