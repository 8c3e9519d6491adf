#include "clock/calendar.h"

#include <stdio.h>
#include <string.h>

static bool is_leap(int year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

int calendar_days_in_month(int year, int month) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[(month + 11) % 12] + (month == 2 && is_leap(year));
}

// timegm() and gmtime_r() would load the machine's zone files, which can count leap seconds.
static int days_before_year(int year) {
    int past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400 - 719162;
}

Date calendar_date(Nanos moment) {
    int days = (int)(moment / DAY);
    Nanos time = moment % DAY;
    Date date = {.year = 1970 + days / 366,
                 .month = 1,
                 .hour = (int)(time / HOUR),
                 .minute = (int)(time / MINUTE % 60),
                 .second = (int)(time / SECOND % 60),
                 .millisecond = (int)(time / MILLISECOND % 1000),
                 .weekday = (days + 4) % 7};
    while (days_before_year(date.year + 1) <= days)
        date.year++;
    date.day = days - days_before_year(date.year) + 1;
    while (date.day > calendar_days_in_month(date.year, date.month))
        date.day -= calendar_days_in_month(date.year, date.month++);
    return date;
}

Nanos calendar_moment(const Date *date) {
    int days = days_before_year(date->year) + date->day - 1;
    for (int month = 1; month < date->month; month++)
        days += calendar_days_in_month(date->year, month);
    return days * DAY + date->hour * HOUR + date->minute * MINUTE + date->second * SECOND +
           date->millisecond * MILLISECOND;
}

static int *part_of(Date *date, DatePart part) {
    int *parts[] = {&date->year,   &date->month,  &date->day,         &date->hour,
                    &date->minute, &date->second, &date->millisecond, &date->weekday};
    return parts[part];
}

int calendar_part(Nanos moment, DatePart part) {
    Date date = calendar_date(moment);
    return *part_of(&date, part);
}

static bool is_real(const Date *date) {
    return date->year >= 2000 && date->year <= 2099 && date->month >= 1 && date->month <= 12 && date->day >= 1 &&
           date->day <= calendar_days_in_month(date->year, date->month) && date->hour >= 0 && date->hour < 24 &&
           date->minute >= 0 && date->minute < 60 && date->second >= 0 && date->second < 60;
}

bool calendar_parse(const char *typed, Nanos *moment, Error *error) {
    Date date = {0};
    int used = 0;
    sscanf(typed, "%4d-%2d-%2d%n%*1[Tt ]%2d:%2d%n:%2d%n", &date.year, &date.month, &date.day, &used, &date.hour,
           &date.minute, &used, &date.second, &used);
    bool whole = used > 0 && (!typed[used] || strcmp(typed + used, "Z") == 0);
    if (!whole || !is_real(&date))
        return FAIL(error, "'%.80s' is not a date from 2000 to 2099 in the form 2026-01-05T08:00:00", typed);
    *moment = calendar_moment(&date);
    return true;
}

void calendar_format(Nanos moment, Text *text) {
    Date date = calendar_date(moment);
    text_add(text, "%04d-%02d-%02dT%02d:%02d:%02d", date.year, date.month, date.day, date.hour, date.minute,
             date.second);
}

Nanos device_clock_now(const DeviceClock *clock) {
    return clock->plant->now + clock->offset;
}

void device_clock_set(DeviceClock *clock, Nanos moment) {
    clock->offset = moment - clock->plant->now;
}

void device_clock_set_part(DeviceClock *clock, DatePart part, int value) {
    Nanos now = device_clock_now(clock);
    Date date = calendar_date(now);
    *part_of(&date, part) = value;
    date.day = MIN(date.day, calendar_days_in_month(date.year, date.month));
    Nanos moment = calendar_moment(&date) + now % MILLISECOND;
    device_clock_set(clock, part == DATE_SECOND ? moment - moment % SECOND : moment);
}
