#include "bus/referee.h"

#include "bus/bus.h"
#include "bus/timing.h"

// A time-out that ends this close to the end of the reply is too short anyway, so less doubt excuses nothing.
#define LEAST_MARGIN (2 * MILLISECOND)
// Character times are rounded.
#define ROUNDING MICROSECOND
enum { ERRORS_OF_A_WRONG_LINE = 2 };

static double in_ms(Nanos nanos) {
    return (double)nanos / MILLISECOND;
}

PRINTF_LIKE(3) static bool object(Answer *verdict, Mistake mistake, const char *format, ...) {
    Text why = TEXT_ON(verdict->why);
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&why, format, arguments);
    va_end(arguments);
    verdict->mistake = mistake;
    return true;
}

static bool is_valid(const Exchange *exchange) {
    return exchange->kind == FRAME_REQUEST || exchange->kind == FRAME_REPLY;
}

static bool objects_to_line(const Exchange *exchange, const Passage *passage, Answer *verdict) {
    const Segment *segment = &exchange->bus->segment;
    // A receiver samples only the first stop bit.
    Line heard = passage->line;
    heard.stop_bits = segment->line.stop_bits;
    bool miscounted = !is_valid(exchange) && passage->line_errors >= ERRORS_OF_A_WRONG_LINE;
    if (line_equal(&heard, &segment->line) && !miscounted)
        return false;
    char ours[32], theirs[32];
    Text our_text = TEXT_ON(ours), their_text = TEXT_ON(theirs);
    line_format(&segment->line, &our_text);
    line_format(&passage->line, &their_text);
    if (miscounted)
        return object(verdict, MISTAKE_WRONG_LINE, "the port counted %u framing or parity errors; %s runs at %s",
                      passage->line_errors, segment->name, ours);
    if (heard.baud != segment->line.baud)
        return object(verdict, MISTAKE_WRONG_LINE, "sent at %u baud, and %s runs at %s", heard.baud, segment->name,
                      ours);
    return object(verdict, MISTAKE_WRONG_LINE, "sent at %s, and %s runs at %s", theirs, segment->name, ours);
}

static bool objects_to_overlap(Referee *referee, const Passage *passage, Answer *verdict) {
    Nanos early = referee->reply_ends - passage->begun_by;
    if (early <= ROUNDING)
        return passage->garbled && object(verdict, MISTAKE_NONE,
                                          "it collided with a reply that a fault had changed, and both were garbled");
    referee->blamed_for = referee->owed;
    referee->out_of_step = false;
    return object(verdict, MISTAKE_NO_WAIT, "began to send %.2f ms before the end of the reply from id %u%s",
                  in_ms(early), referee->owed_by, passage->garbled ? ", and garbled both" : "");
}

static bool objects_to_silences(const Referee *referee, const Exchange *exchange, const Passage *passage,
                                Answer *verdict) {
    Bus *bus = exchange->bus;
    const Line *line = &bus->segment.line;
    const Model *model = bus_has_id(bus, exchange->id) ? bus->by_id[exchange->id]->model : NULL;
    const char *who = model ? model->title : "Modbus RTU";
    Nanos silence = MAX(passage->begun_by - referee->quiet_from, 0), needed = timing_silence(line, model);
    if (referee->quiet_from && silence + ROUNDING < needed)
        return object(verdict, MISTAKE_SHORT_SILENCE,
                      "left %.2f ms of silence after the frame before; %s needs %.2f ms at %u baud", in_ms(silence),
                      who, in_ms(needed), line->baud);
    Nanos allowed = timing_longest_pause(line, model);
    return passage->pause > allowed + ROUNDING &&
           object(verdict, MISTAKE_SHORT_SILENCE,
                  "paused %.2f ms inside a frame, which ends it; %s allows %.2f ms at %u baud", in_ms(passage->pause),
                  who, in_ms(allowed), line->baud);
}

bool referee_objects(Referee *referee, const Exchange *exchange, const Passage *passage, Answer *verdict) {
    // A stray byte at line turnaround must not cost the next request.
    if (exchange->kind == FRAME_NOISE)
        return objects_to_line(exchange, passage, verdict) ||
               (passage->garbled && objects_to_overlap(referee, passage, verdict));
    bool objects = exchange->kind != FRAME_REPLY &&
                   (objects_to_line(exchange, passage, verdict) || objects_to_overlap(referee, passage, verdict) ||
                    objects_to_silences(referee, exchange, passage, verdict));
    referee->quiet_from = MAX(referee->quiet_from, passage->finished_after);
    return objects;
}

bool referee_excuses(const Exchange *exchange) {
    return exchange->faults & ~(1u << FAULT_BUSY | 1u << FAULT_EXCEPTION | 1u << FAULT_FROZEN);
}

void referee_expect_reply(Referee *referee, const Exchange *exchange, Nanos ends, Nanos doubt) {
    bool excused = referee->out_of_step || referee_excuses(exchange);
    referee->owed = exchange->number;
    referee->owed_by = exchange->id;
    referee->reply_ends = referee->quiet_from = excused ? 0 : MAX(ends - MAX(doubt - LEAST_MARGIN, 0), 0);
    referee->out_of_step = false;
}

void referee_note_stale_reply(Referee *referee, uint64_t answers) {
    if (answers == referee->blamed_for)
        return;
    referee->out_of_step = true;
    if (answers != referee->owed)
        referee->reply_ends = referee->quiet_from = 0;
}
