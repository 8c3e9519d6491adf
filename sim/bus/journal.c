#include "bus/journal.h"

#include <stdlib.h>

#include "base/memory.h"

void journal_init(Journal *journal) {
    *journal = (Journal){.ring = memory_new(JOURNAL_CAPACITY * sizeof(Exchange))};
}

void journal_free(Journal *journal) {
    free(journal->ring);
}

Exchange *journal_next(Journal *journal) {
    Exchange *exchange = &journal->ring[journal->total % JOURNAL_CAPACITY];
    exchange->number = ++journal->total;
    return exchange;
}

uint64_t journal_oldest(const Journal *journal) {
    return journal->total > JOURNAL_CAPACITY ? journal->total - JOURNAL_CAPACITY + 1 : 1;
}

const Exchange *journal_find(const Journal *journal, uint64_t number) {
    bool held = number >= journal_oldest(journal) && number <= journal->total;
    return held ? &journal->ring[(number - 1) % JOURNAL_CAPACITY] : NULL;
}
