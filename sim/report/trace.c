#include "report/trace.h"

#include "base/log.h"
#include "bus/bus.h"
#include "report/decode.h"

static void print_exchange(void *context, const void *news) {
    const Exchange *exchange = news;
    char line[LONGEST_DECODING];
    Text text = TEXT_ON(line);
    decode_exchange(exchange, &text);
    log_line("%9.3f s  %s %s", nanos_to_seconds(exchange->plant_time), exchange->bus->segment.name, line);
}

void trace_start(Journal *journal, Listener *listener) {
    signal_listen(&journal->settled, listener, print_exchange, NULL);
}
