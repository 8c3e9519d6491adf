// Daylight saving: the clock moves by an hour when it reaches 02:00 on one of two Sundays.
#include "models/asco-group-g/group_g.h"

// The first Sunday on or after a day of a month.
typedef struct {
    int month, day;
} Sunday;

static const Sunday changes[][2] = {
    [DAYLIGHT_MARCH_NOVEMBER] = {{3, 8}, {11, 1}}, [DAYLIGHT_APRIL_OCTOBER] = {{4, 1}, {10, 25}}};

static Nanos moment_of(Sunday sunday, int year) {
    Nanos earliest = calendar_moment(&(Date){year, sunday.month, sunday.day, 2});
    return earliest + (7 - calendar_part(earliest, DATE_WEEKDAY)) % 7 * DAY;
}

static void plan(Daylight *daylight, const DeviceClock *clock) {
    Nanos now = device_clock_now(clock);
    if (now < daylight->fell_back - HOUR || now >= daylight->fell_back)
        daylight->fell_back = 0;
    daylight->due = NEVER;
    for (int i = 0; daylight->rule != DAYLIGHT_OFF && daylight->due == NEVER; i++) {
        Nanos moment = moment_of(changes[daylight->rule][i % 2], calendar_part(now, DATE_YEAR) + i / 2);
        if (moment > now && moment != daylight->fell_back) {
            daylight->due = moment - clock->offset;
            daylight->shift = i % 2 ? -HOUR : HOUR;
        }
    }
    timer_start_at(&daylight->timer, daylight->due);
}

Nanos daylight_update(Daylight *daylight, DeviceClock *clock) {
    Nanos shift = daylight->due <= clock->plant->now ? daylight->shift : 0;
    if (shift < 0)
        daylight->fell_back = device_clock_now(clock);
    clock->offset += shift;
    plan(daylight, clock);
    return shift;
}
