// What outlasts a power cycle.
#include "base/memory.h"
#include "device/values.h"
#include "models/asi-bac/bac.h"

enum { SAVE = 0x7FFF, SAVED = 0x1000, NOT_SAVED = 0x2000 };
enum { FACTORY_ID = 1, FACTORY_BAUD = 115200, BAUD_UNIT = 100 };
enum { MOTORING_LIMIT_ADDRESS = 491, BRAKING_LIMIT_ADDRESS = 492 };

// A parameter that is not served still has its address. The bench's points have none.
static bool is_in_memory(const Point *point) {
    return !point_is_computed(point) && (point->table == TABLE_HOLDING || point->address != 0);
}

static bool is_saved(const Point *point) {
    return point->address < BAC_FIRST_LIVE || point->address >= BAC_ADDRESSES;
}

static void save(Bac *bac, bool everything) {
    const Map *map = bac->device.map;
    for (const Point *point = map->points; point < map->points + map->count; point++)
        if (is_in_memory(point) && (everything || is_saved(point)))
            device_true_words(&bac->device, point, bac->flash + point->word_offset);
}

void bac_flash_start(Bac *bac) {
    bac->flash = memory_new(bac->device.map->word_count * sizeof *bac->flash);
    save(bac, true);
}

void bac_write_save(Device *device, const Point *point, double value) {
    Bac *bac = (Bac *)device;
    if (value != SAVE)
        return;
    bool fails = device_input(device, BAC_INPUT_FLASH_FAILURE);
    if (!fails && bac->flash)
        save(bac, false);
    device_store(device, point, fails ? NOT_SAVED : SAVED);
}

void bac_follow_line(Bac *bac) {
    if (bac->known_baud == bac->device.line.baud)
        return;
    bac->parameters.baud = bac->known_baud = bac->device.line.baud;
    const Point *point = map_find(bac->device.map, "baud_rate", NULL);
    if (bac->flash)
        device_true_words(&bac->device, point, bac->flash + point->word_offset);
}

static void take_identity(Bac *bac) {
    Device *device = &bac->device;
    double id = bac->parameters.id, baud = bac->parameters.baud;
    device_set_id(device, id >= 1 && id <= HIGHEST_ID ? (uint8_t)id : FACTORY_ID);
    // The register cannot hold a rate such as 110 exactly.
    if (fabs(baud - device->segment->line.baud) <= BAUD_UNIT / 2.0)
        baud = device->segment->line.baud;
    bac->known_baud = device->line.baud = baud >= 1 && baud <= UINT32_MAX ? (uint32_t)baud : FACTORY_BAUD;
}

void bac_flash_restore(Bac *bac) {
    static const uint16_t zeros[LONGEST_POINT];
    const Map *map = bac->device.map;
    for (const Point *point = map->points; point < map->points + map->count; point++) {
        bool is_limit = point->address == MOTORING_LIMIT_ADDRESS || point->address == BRAKING_LIMIT_ADDRESS;
        if (is_in_memory(point))
            device_store_words(&bac->device, point,
                               is_saved(point) || is_limit ? bac->flash + point->word_offset : zeros);
    }
    take_identity(bac);
}
