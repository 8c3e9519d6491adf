// Dates, and the clock inside a device. A moment is nanoseconds since 1970 on a wall clock with no zone.
#pragma once

#include "base/error.h"
#include "base/text.h"
#include "clock/clock.h"

typedef enum {
    DATE_YEAR,
    DATE_MONTH,
    DATE_DAY,
    DATE_HOUR,
    DATE_MINUTE,
    DATE_SECOND,
    DATE_MILLISECOND,
    DATE_WEEKDAY,
} DatePart;

typedef struct {
    int year, month, day, hour, minute, second, millisecond;
    int weekday; // 0 is Sunday; calendar_moment() ignores it
} Date;

Date calendar_date(Nanos moment);
Nanos calendar_moment(const Date *date);
int calendar_part(Nanos moment, DatePart part);
int calendar_days_in_month(int year, int month);
// "2026-01-05T08:00:00", from 2000 to 2099. The time or its seconds may be left out.
bool calendar_parse(const char *typed, Nanos *moment, Error *error);
void calendar_format(Nanos moment, Text *text);

// A device's own clock, which runs on plant time and can be set apart from it.
typedef struct {
    const Clock *plant;
    Nanos offset;
} DeviceClock;

Nanos device_clock_now(const DeviceClock *clock);
void device_clock_set(DeviceClock *clock, Nanos moment);
// Keeps the other parts, except that a day past the new month's end becomes its last.
// The weekday follows from the date and cannot be set.
void device_clock_set_part(DeviceClock *clock, DatePart part, int value);
