// ASI's object dictionary, ASIObjectDictionary.xml, and the register map that it makes.
#pragma once

#include "device/map.h"

typedef struct {
    const char *name, *key, *about, *unit; // each may be NULL
    int address;
    double divisor; // 0 where the file gives a word, or nothing usable
    bool is_unsigned;
    const char *const *labels;
} DictionaryEntry;

// A zeroed dictionary is empty.
typedef struct {
    DictionaryEntry *entries; // in the file's order; names and addresses may repeat
    size_t count;
    List owned; // what the entries point to
} Dictionary;

// `name` is for messages. Clear the dictionary afterwards, whatever the outcome.
bool dictionary_read(Dictionary *dictionary, const char *name, const char *bytes, size_t size, Error *error);
void dictionary_clear(Dictionary *dictionary);

// The built-in points, and one for every other entry. Addresses past 511 are served only if `extended`.
// The map takes over the dictionary's strings, which leaves the dictionary fit only to be cleared.
Map *dictionary_map(Dictionary *dictionary, bool extended, Error *error);
