#include "bus/judge.h"

#include <stdlib.h>

#include "base/memory.h"
#include "bus/bus.h"

void judge_report(Judge *judge, Mistake mistake, bool only_noted, const Bus *bus, const Device *device,
                  const char *format, ...) {
    Finding *finding = findings_entry(&judge->findings, mistake, only_noted, bus, device);
    if (finding->count++ > 0)
        return;
    Text example = TEXT_ON(finding->example);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&example, format, arguments);
    va_end(arguments);
}

static Dealings *dealings_with(Judge *judge, const Device *device) {
    while (judge->dealings.count <= device->number)
        list_add(&judge->dealings, NULL);
    if (!judge->dealings.items[device->number])
        judge->dealings.items[device->number] = memory_new(sizeof(Dealings));
    return judge->dealings.items[device->number];
}

static void on_exchange(void *context, const void *news) {
    Judge *judge = context;
    const Exchange *exchange = news;
    bus_usage_add(&exchange->bus->usage, exchange);
    judge_frame(judge, exchange);
    if (!exchange->device)
        return;
    Dealings *dealings = dealings_with(judge, exchange->device);
    judge_habits(judge, dealings, exchange);
    device_usage_add(&dealings->usage, exchange);
    dealings->last = exchange->number;
    dealings->last_ended = exchange->ended;
    dealings->last_faults = exchange->faults;
}

static void on_blame(void *context, const void *news) {
    const Blame *blame = news;
    judge_report(context, blame->mistake, false, bus_of(blame->device), blame->device, "%s", blame->example);
}

void judge_open(Judge *judge, Site *site, Journal *journal) {
    judge->site = site;
    judge->journal = journal;
    signal_listen(&journal->settled, &judge->on_exchange, on_exchange, judge);
    signal_listen(&site->blamed, &judge->on_blame, on_blame, judge);
}

void judge_clear(Judge *judge) {
    findings_clear(&judge->findings);
    list_clear(&judge->dealings, free);
}

void judge_catch_up(Judge *judge) {
    for (size_t i = 0; i < judge->dealings.count; i++) {
        Dealings *dealings = judge->dealings.items[i];
        const Device *device = judge->site->devices.items[i];
        if (!dealings || device->log.lost_unread == dealings->events_lost)
            continue;
        Finding *finding = findings_entry(&judge->findings, MISTAKE_EVENTS_LOST, false, bus_of(device), device);
        finding->count += device->log.lost_unread - dealings->events_lost;
        dealings->events_lost = device->log.lost_unread;
        Text example = TEXT_ON(finding->example);
        text_add(&example, "%s overwrote %ju events that the master had not read", finding->device->model->title,
                 (uintmax_t)finding->device->log.lost_unread);
    }
}

void judge_conclude(Judge *judge, bool master_quit) {
    judge_catch_up(judge);
    for (size_t i = 0; i < judge->site->devices.count; i++) {
        Device *device = judge->site->devices.items[i];
        if (device->model->conclude)
            device->model->conclude(device);
        if (i < judge->dealings.count && judge->dealings.items[i])
            judge_silence_after_fault(judge, judge->dealings.items[i], device, master_quit);
    }
}

const DeviceUsage *judge_usage(const Judge *judge, const Device *device) {
    const Dealings *dealings = device->number < judge->dealings.count ? judge->dealings.items[device->number] : NULL;
    return dealings ? &dealings->usage : NULL;
}
