// Tries a write of setpoints, so that each is judged against the others as the whole message leaves them.
#include "device/serve.h"
#include "device/values.h"
#include "models/eaton-atc900/atc900.h"

static const Point *next_written(const Device *device, const Request *request, const Point *previous) {
    return map_next_within(device->map, TABLE_HOLDING, request->address, request->count, previous);
}

static double value_sent(const Request *request, const Point *point) {
    uint16_t word = request_value_at(request, point->address);
    return point_decode(point, false, &word);
}

static bool is_locked(const Setpoints *set, const Point *point) {
    bool input = point->labels == atc900_input_labels;
    if (!input && point->labels != atc900_output_labels)
        return false;
    unsigned local = input ? set->local_input_locks : set->local_output_locks;
    unsigned modules = input ? set->module_input_locks : set->module_output_locks;
    return (local | modules << IO_PER_GROUP) >> (point->index * IO_PER_GROUP + point->arg) & 1;
}

// What can be said of a value without the rest of the message.
static bool is_fit(const Device *device, const Point *point, double value, Error *why) {
    if (point->read == atc900_read_volts_percent || point->read == atc900_read_hertz_percent)
        return true;
    bool fixed = point->access == READ_ONLY;
    if (!fixed && !is_locked(&atc900_of(device)->set, point))
        return point_check_range(point, value, why);
    return value == device_value(device, point) ||
           FAIL(why, "%s is %s and must be written as %g, not %g", point->name, fixed ? "read-only" : "factory locked",
                device_value(device, point), value);
}

static const Point *store_and_vet(Device *device, const Request *request, Error *why) {
    for (const Point *point = NULL; (point = next_written(device, request, point));) {
        if (!request_writes_point(request, point))
            continue;
        // The nominal values come first, and must be sound before the thresholds follow them.
        bool nominal =
            point->vet == atc900_vet_either || (point->vet == atc900_vet_dependent && point->arg == RULE_SYSTEM_VOLTS);
        if (nominal && device_vet(device, point, value_sent(request, point), why) != EXCEPTION_NONE)
            return point;
        device_store(device, point, value_sent(request, point));
        atc900_follow_nominal(device);
    }
    const Map *map = device->map;
    for (const Point *point = map->points; point < map->points + map->count && point->table == TABLE_HOLDING; point++)
        if (point->vet && !point_is_computed(point) && point->vet(device, point, device_value(device, point), why))
            return point;
    return NULL;
}

const Point *atc900_try_write(Device *device, const Request *request, Error *why) {
    for (const Point *point = NULL; (point = next_written(device, request, point));)
        if (!is_fit(device, point, value_sent(request, point), why))
            return point;
    Atc900 *atc = (Atc900 *)device;
    Setpoints before = atc->set;
    const Point *culprit = store_and_vet(device, request, why);
    atc->set = before;
    return culprit;
}
