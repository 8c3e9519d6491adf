// Readings and totals.
#include "models/legrand-422683/points.h"

static Supply supply_of(const Device *device, const Point *point) {
    return source_measure(device->sequence->mechanism.sources[point->index]);
}

double legrand_read_phase_volts(const Device *device, const Point *point) {
    Supply supply = supply_of(device, point);
    return supply_volts_to_neutral(&supply, point->arg);
}

double legrand_read_line_volts(const Device *device, const Point *point) {
    return supply_of(device, point).volts[point->arg];
}

double legrand_read_frequency(const Device *device, const Point *point) {
    return supply_of(device, point).hertz;
}

double legrand_read_battery(const Device *device, const Point *point) {
    return legrand_battery_tenths(legrand_of(device)) / 10.0;
}

void legrand_write_battery(Device *device, const Point *point, double value) {
    Legrand *legrand = (Legrand *)device;
    *(legrand_is_charging(legrand) ? &legrand->battery.charging : &legrand->battery.resting) = lround(10 * value);
}

static double extreme(const Battery *battery, uint16_t tenths) {
    return battery->extremes_in_tenths ? tenths : tenths / 10.0;
}

double legrand_read_battery_lowest(const Device *device, const Point *point) {
    return extreme(&legrand_of(device)->battery, legrand_of(device)->battery.lowest);
}

double legrand_read_battery_highest(const Device *device, const Point *point) {
    return extreme(&legrand_of(device)->battery, legrand_of(device)->battery.highest);
}

double legrand_read_time(const Device *device, const Point *point) {
    int64_t seconds =
        stopwatch_read(&legrand_of(device)->times[point->arg + point->index], device_now(device)) / SECOND;
    return (uint32_t)seconds;
}

void legrand_write_time(Device *device, const Point *point, double value) {
    stopwatch_preset(&((Legrand *)device)->times[point->arg + point->index], (Nanos)value * SECOND, device_now(device));
}

double legrand_read_hours(const Device *device, const Point *point) {
    return floor(legrand_read_time(device, point) / 3600);
}

void legrand_write_hours(Device *device, const Point *point, double value) {
    legrand_write_time(device, point, 3600 * value);
}

double legrand_read_operations_left(const Device *device, const Point *point) {
    const Feed *feed = &legrand_of(device)->feeds[point->index];
    return (double)feed->maintenance_operations - feed->operations_since_maintenance;
}

// A count above the interval lengthens the interval.
void legrand_write_operations_left(Device *device, const Point *point, double value) {
    Feed *feed = &((Legrand *)device)->feeds[point->index];
    feed->maintenance_operations = (uint32_t)MAX(feed->maintenance_operations, value);
    feed->operations_since_maintenance = (uint32_t)(feed->maintenance_operations - value);
}

double legrand_read_clock(const Device *device, const Point *point) {
    return calendar_part(device_clock_now(&device->clock), point->arg);
}
