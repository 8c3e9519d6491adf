// Points as users get, set and force them.
#include <stdlib.h>

#include "base/memory.h"
#include "device/force.h"
#include "device/values.h"

json_t *point_to_json(const Point *point, const uint16_t *words) {
    if (point_is_number(point))
        return value_from_number(point_decode(point, false, words));
    if (point->type == TYPE_TEXT) {
        char string[4 * LONGEST_POINT + 4];
        Text text = TEXT_ON(string);
        point_decode_text(point, words, &text);
        return json_string(string);
    }
    json_t *list = json_array();
    for (size_t i = 0; i < point->length; i++)
        json_array_append_new(list, json_integer(words[i]));
    return list;
}

json_t *device_get(const Device *device, const Point *point) {
    if (point->read && !device_is_forced(device, point) && isnan(device_value(device, point)))
        return json_null();
    uint16_t words[LONGEST_POINT];
    device_shown_words(device, point, words);
    device_order_words(device, point, words);
    return point_to_json(point, words);
}

static bool read_number(const Point *point, const json_t *value, double *number, Error *error) {
    if (json_is_boolean(value)) {
        *number = json_is_true(value);
        return true;
    }
    const char *typed = json_string_value(value);
    if (!typed || !point->labels || text_to_number(typed, number))
        return value_to_number(value, -INFINITY, INFINITY, number, error);
    NameHint hint = hint_for(typed);
    for (int i = 0; point->labels[i]; i++) {
        if (*typed && names_equal(point->labels[i], typed)) {
            *number = i;
            return true;
        }
        if (*point->labels[i])
            hint_offer(&hint, point->labels[i]);
    }
    hint_report(&hint, "value", error);
    return false;
}

static bool read_words(const Point *point, const json_t *value, uint16_t *words, Error *error) {
    if (point->type == TYPE_TEXT) {
        if (!json_is_string(value))
            return value_unexpected(value, "a string", error);
        return point_encode_text(point, json_string_value(value), words) ||
               FAIL(error, "'%.80s' is too long; it holds %d characters", json_string_value(value), 2 * point->length);
    }
    if (json_array_size(value) != point->length)
        return FAIL(error, "expected a list of %u numbers", point->length);
    for (size_t i = 0; i < point->length; i++) {
        double word = 0;
        if (!value_to_number(json_array_get(value, i), INT16_MIN, UINT16_MAX, &word, error))
            return false;
        words[i] = (uint16_t)lround(word);
    }
    return true;
}

// `limits` is the point, or a copy of it with another range.
static bool encode(const Point *limits, const json_t *value, uint16_t *words, Error *error) {
    if (!point_is_number(limits))
        return read_words(limits, value, words, error) || FAIL_WITHIN(error, "%s", limits->name);
    double number = 0;
    if (!read_number(limits, value, &number, error))
        return FAIL_WITHIN(error, "%s", limits->name);
    point_encode(limits, false, number, words);
    return point_check_range(limits, number, error);
}

bool device_set(Device *device, const Point *point, const json_t *value, Error *error) {
    if (point_is_computed(point) && !point->write)
        return FAIL(error, "%s follows the simulation and cannot be set; change its cause, or force it", point->name);
    uint16_t words[LONGEST_POINT];
    if (!encode(point, value, words, error))
        return false;
    double number = point_is_number(point) ? point_decode(point, false, words) : 0;
    Error why = {"refused"};
    if (point->vet && point->vet(device, point, number, &why) != EXCEPTION_NONE)
        return FAIL(error, "%s: %s", point->name, why.message);
    device_store_words(device, point, words);
    if (point->write)
        point->write(device, point, number);
    return true;
}

bool device_set_all(Device *device, const json_t *values, Error *error) {
    if (options_open(values, error).failed)
        return false;
    if (json_object_size(values) == 0)
        return true;
    const json_t **by_number = memory_new(device->map->count * sizeof(json_t *) + 1);
    bool ok = true;
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)values, name, value) {
        const Point *point = ok ? map_find(device->map, name, error) : NULL;
        ok = point != NULL;
        if (point)
            by_number[point->number] = value;
    }
    for (size_t i = 0; ok && i < device->map->count; i++)
        ok = !by_number[i] || device_set(device, &device->map->points[i], by_number[i], error);
    free(by_number);
    return ok;
}

bool device_force(Device *device, const Point *point, const json_t *value, Error *error) {
    Point unlimited = *point;
    unlimited.min = unlimited.max = 0;
    unlimited.zero_is_off = false;
    Force *force = memory_new(sizeof *force + point_width(point) * sizeof(uint16_t));
    force->point = point;
    if (!encode(&unlimited, value, force->words, error)) {
        free(force);
        return false;
    }
    device_release(device, point);
    list_add(&device->forces, force);
    return true;
}

void device_release(Device *device, const Point *point) {
    Force *force = force_on(device, point);
    list_remove(&device->forces, force);
    free(force);
}

bool device_is_forced(const Device *device, const Point *point) {
    return force_on(device, point) != NULL;
}
