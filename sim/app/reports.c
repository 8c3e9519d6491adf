#include "app/reports.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "pty/system_clock.h"
#include "report/decode.h"
#include "report/junit.h"
#include "report/pcap.h"
#include "report/summary.h"
#include "report/trace.h"

// Soon enough for whoever follows a file, and seldom enough to cost a fast master nothing.
#define FLUSH_DELAY (50 * MILLISECOND)

static const char *const option_names[REPORTS] = {"journal", "pcap", "junit"};

static void note_failure(ReportFile *file, bool failed) {
    if (failed && !file->failure)
        file->failure = errno ? errno : EIO;
}

static void flush_files(void *context) {
    Reports *reports = context;
    for (ReportFile *file = reports->files; file < reports->files + REPORTS; file++)
        if (file->stream)
            note_failure(file, fflush(file->stream) != 0);
}

static void after_writing(Reports *reports, ReportFile *file) {
    note_failure(file, ferror(file->stream));
    if (!reports->flush.running)
        timer_start(&reports->flush, FLUSH_DELAY);
}

static void capture(Reports *reports, const Bus *bus, Packet packet) {
    ReportFile *file = &reports->files[REPORT_PCAP];
    const List *stations = &reports->simulation->stations;
    if (!file->stream)
        return;
    if (!reports->epoch)
        reports->epoch = system_clock_now(CLOCK_REALTIME) - reports->simulation->site.wire.now;
    packet.time += reports->epoch;
    while (&((Station *)stations->items[packet.bus])->bus != bus)
        packet.bus++;
    pcap_write(file->stream, &packet);
    after_writing(reports, file);
}

static void on_received(void *context, const void *news) {
    Reports *reports = context;
    const Received *received = news;
    const Exchange *exchange = received->exchange;
    capture(reports, exchange->bus,
            (Packet){.time = exchange->ended,
                     .framing = exchange->framing,
                     .from_master = exchange->kind != FRAME_REPLY,
                     .link = exchange->link,
                     .bytes = received->bytes,
                     .size = received->size});
    ReportFile *file = &reports->files[REPORT_JOURNAL];
    if (!file->stream)
        return;
    json_t *record = decode_to_json(exchange);
    json_dumpf(record, file->stream, JSON_COMPACT | JSON_REAL_PRECISION(15));
    json_decref(record);
    fputc('\n', file->stream);
    after_writing(reports, file);
}

static void on_sent(void *context, const void *news) {
    const Sent *sent = news;
    capture(context, sent->bus,
            (Packet){.time = sent->bus->site->wire.now,
                     .framing = sent->framing,
                     .link = sent->link,
                     .bytes = sent->bytes,
                     .size = sent->size});
}

static bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool open_file(Reports *reports, ReportKind kind, const Arguments *arguments, Error *error) {
    const char *path = arguments_string(arguments, option_names[kind]);
    if (!path)
        return true;
    bool taken = arguments->operands.count > 0 && is_same_file(path, arguments->operands.items[0]);
    for (ReportKind other = 0; other < kind; other++)
        taken |= is_same_file(path, reports->files[other].path);
    if (taken)
        return FAIL(error, "--%s %s: that file is the scenario or another report", option_names[kind], path);
    reports->files[kind] = (ReportFile){.path = path, .stream = fopen(path, "we")};
    return reports->files[kind].stream ||
           FAIL(error, "--%s: cannot write %s: %s", option_names[kind], path, strerror(errno));
}

bool reports_open(Reports *reports, const Arguments *arguments, Simulation *simulation, Error *error) {
    Journal *journal = &simulation->journal;
    reports->simulation = simulation;
    reports->verbose = arguments_flag(arguments, "verbose");
    timer_init(&reports->flush, &simulation->site.wire, flush_files, reports);
    for (ReportKind kind = 0; kind < REPORTS; kind++)
        if (!open_file(reports, kind, arguments, error))
            return false;
    if (reports->verbose)
        trace_start(journal, &reports->trace);
    if (reports->files[REPORT_PCAP].stream) {
        pcap_begin(reports->files[REPORT_PCAP].stream);
        flush_files(reports);
        signal_listen(&journal->sent, &reports->on_sent, on_sent, reports);
    }
    if (reports->files[REPORT_PCAP].stream || reports->files[REPORT_JOURNAL].stream)
        signal_listen(&journal->recorded, &reports->on_received, on_received, reports);
    return true;
}

void reports_print_summary(const Reports *reports, const RunOutcome *outcome) {
    // Standard error is unbuffered, and the summary is written in many small pieces.
    char *summary = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&summary, &size);
    summary_write(outcome, reports->verbose, memory ? memory : stderr);
    if (memory && fclose(memory) == 0)
        fputs(summary, stderr);
    free(summary);
}

bool reports_close(Reports *reports, const RunOutcome *outcome) {
    signal_leave(&reports->trace);
    signal_leave(&reports->on_received);
    signal_leave(&reports->on_sent);
    timer_stop(&reports->flush);
    bool whole = true;
    for (ReportKind kind = 0; kind < REPORTS; kind++) {
        ReportFile *file = &reports->files[kind];
        if (!file->stream)
            continue;
        if (kind == REPORT_JUNIT)
            junit_write(outcome, file->stream);
        note_failure(file, ferror(file->stream));
        note_failure(file, fclose(file->stream) != 0);
        file->stream = NULL;
        if (file->failure)
            log_line("--%s: cannot write %s: %s", option_names[kind], file->path, strerror(file->failure));
        whole &= !file->failure;
    }
    return whole;
}
