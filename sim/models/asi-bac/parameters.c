#include "models/asi-bac/parameters.h"

#include <limits.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "device/values.h"
#include "models/asi-bac/bac.h"
#include "models/asi-bac/xml.h"

enum { ABSENT = INT_MIN };

typedef struct {
    ParameterFile *file;
    int address, value;
} Progress;

static bool read_once(const char *path, const char *text, int min, int *result, Error *error) {
    if (*result != ABSENT)
        return FAIL(error, "the parameter has a second %s", path);
    return xml_integer(path, text, min, UINT16_MAX, result, error);
}

static bool read_field(void *context, const char *path, const char *text, Error *error) {
    Progress *progress = context;
    if (strcasecmp(path, "Address") == 0)
        return read_once(path, text, 0, &progress->address, error);
    return strcasecmp(path, "Value") != 0 || read_once(path, text, INT16_MIN, &progress->value, error);
}

static bool end_parameter(void *context, unsigned long line, Error *error) {
    Progress *progress = context;
    if (progress->address == ABSENT || progress->value == ABSENT)
        return FAIL(error, "the parameter has no %s", progress->address == ABSENT ? "Address" : "Value");
    SavedValue *saved = &progress->file->at[progress->address];
    if (saved->line && saved->word != (uint16_t)progress->value)
        return FAIL(error, "address %d has another value on line %u", progress->address, saved->line);
    *saved = (SavedValue){line, (uint16_t)progress->value};
    progress->address = progress->value = ABSENT;
    return true;
}

ParameterFile *parameters_read(const char *name, const char *bytes, size_t size, Error *error) {
    static const XmlFormat format = {"parameter file", "SerializableParameter", read_field, end_parameter};
    Progress progress = {memory_new(sizeof(ParameterFile)), ABSENT, ABSENT};
    if (xml_read(&format, &progress, name, bytes, size, error))
        return progress.file;
    free(progress.file);
    return NULL;
}

// A dictionary's parameter past 511 has a point even when it is not served.
static const Point *keeper_of(const Map *map, uint32_t address) {
    const Point *served = map_at(map, TABLE_HOLDING, address);
    for (const Point *point = map->points; !served && point < map->points + map->count; point++)
        if (point->address == address && !point_is_computed(point))
            return point;
    return served;
}

bool parameters_store(const ParameterFile *file, const char *name, Device *device, Error *error) {
    for (uint32_t address = 0; address < COUNT_OF(file->at); address++) {
        const SavedValue *saved = &file->at[address];
        if (!saved->line)
            continue;
        const Point *point = keeper_of(device->map, address);
        uint32_t served = device->map->slot_counts[TABLE_HOLDING];
        if (!point)
            return FAIL(error, "%s:%u: address %u is past the last one, %u; %sgive a dictionary that has it", name,
                        saved->line, address, served - 1, served == BAC_ADDRESSES ? "set extended=true, or " : "");
        uint16_t words[LONGEST_POINT];
        device_true_words(device, point, words);
        words[address - point->address] = saved->word;
        device_store_words(device, point, words);
    }
    return true;
}
