#include "device/hooks.h"

#include "device/serve.h"

enum { CENTURY = 2000 };

const char *const weekday_names[] = {"Sunday",   "Monday", "Tuesday",  "Wednesday",
                                     "Thursday", "Friday", "Saturday", NULL};

double hook_read_input(const Device *device, const Point *point) {
    return device_input(device, point->arg);
}

void hook_write_input(Device *device, const Point *point, double value) {
    device_set_input(device, point->arg, value != 0);
}

double date_part_value(Nanos moment, const Point *point) {
    int value = calendar_part(moment, point->arg);
    return point->arg == DATE_YEAR ? value % 100 : value;
}

double hook_read_clock(const Device *device, const Point *point) {
    return date_part_value(device_clock_now(&device->clock), point);
}

// The year and month may be changed by the very request that sets the day.
static int part_after_request(const Device *device, DatePart part) {
    const Request *request = device->request;
    const Point *point = NULL;
    while (request && (point = map_next_within(device->map, request->table, request->address, request->count, point)))
        if (point->write == hook_write_clock && point->arg == (int)part)
            return (int)device_value_after(device, request, point) + (part == DATE_YEAR ? CENTURY : 0);
    return calendar_part(device_clock_now(&device->clock), part);
}

Exception hook_vet_clock(const Device *device, const Point *point, double value, Error *why) {
    if (point->arg != DATE_DAY)
        return EXCEPTION_NONE;
    int year = part_after_request(device, DATE_YEAR), month = part_after_request(device, DATE_MONTH);
    if (month < 1 || month > 12 || value <= calendar_days_in_month(year, month))
        return EXCEPTION_NONE;
    error_set(why, "%d-%02d has no day %g; set the year and month first", year, month, value);
    return EXCEPTION_VALUE;
}

void hook_write_clock(Device *device, const Point *point, double value) {
    device_clock_set_part(&device->clock, point->arg, (int)value + (point->arg == DATE_YEAR ? CENTURY : 0));
}
