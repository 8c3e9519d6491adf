#include "models/asi-bac/dictionary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "models/asi-bac/xml.h"

enum { LONGEST_TITLE = 120, MOST_LABELS = 256 };

typedef struct {
    Dictionary *dictionary;
    size_t capacity;
    DictionaryEntry entry; // the one being read
    size_t label_count;
    const char *labels[MOST_LABELS];
} Progress;

static const char *keep(Progress *progress, const char *text) {
    if (!*text)
        return NULL;
    char *copy = memory_copy_string(text);
    list_add(&progress->dictionary->owned, copy);
    return copy;
}

static bool read_title(Progress *progress, const char *path, const char *text, const char **title, Error *error) {
    if (strlen(text) > LONGEST_TITLE)
        return FAIL(error, "%s is too long; the limit is %d bytes", path, LONGEST_TITLE);
    *title = keep(progress, text);
    return true;
}

static bool read_scale(DictionaryEntry *entry, const char *text, Error *error) {
    double divisor = 0;
    if (strchr(text, ',') && strspn(text, "0123456789,.-") == strlen(text))
        return FAIL(error, "Scale is '%.40s'; write a number with a decimal point and no comma", text);
    bool usable = text_to_number(text, &divisor) && fabs(divisor) >= 1e-9 && fabs(divisor) <= 1e9;
    entry->divisor = usable ? divisor : 0;
    entry->is_unsigned = names_equal(text, "hex") || names_equal(text, "bit vector") || names_equal(text, "enum");
    return true;
}

static bool read_field(void *context, const char *path, const char *text, Error *error) {
    Progress *progress = context;
    DictionaryEntry *entry = &progress->entry;
    if (strcasecmp(path, "Address") == 0)
        return entry->address < 0 ? xml_integer(path, text, 0, UINT16_MAX, &entry->address, error)
                                  : FAIL(error, "the parameter has a second Address");
    if (strcasecmp(path, "Scale") == 0)
        return read_scale(entry, text, error);
    if (strcasecmp(path, "Name") == 0)
        return read_title(progress, path, text, &entry->name, error);
    if (strcasecmp(path, "Key") == 0)
        return read_title(progress, path, text, &entry->key, error);
    if (strcasecmp(path, "Units") == 0)
        return read_title(progress, path, text, &entry->unit, error);
    if (strcasecmp(path, "Description") == 0)
        entry->about = keep(progress, text);
    else if (strcasecmp(path, "Enumerations/string") == 0 && progress->label_count < MOST_LABELS)
        progress->labels[progress->label_count++] = *text ? keep(progress, text) : "";
    return true;
}

static bool end_entry(void *context, unsigned long line, Error *error) {
    Progress *progress = context;
    Dictionary *dictionary = progress->dictionary;
    DictionaryEntry *entry = &progress->entry;
    if (entry->address < 0)
        return FAIL(error, "the parameter '%s' has no Address", entry->name ? entry->name : "");
    if (progress->label_count > 0) {
        const char **labels = memory_new((progress->label_count + 1) * sizeof *labels);
        entry->labels = memcpy(labels, progress->labels, progress->label_count * sizeof *labels);
        list_add(&dictionary->owned, labels);
    }
    if (dictionary->count == progress->capacity) {
        progress->capacity = 2 * progress->capacity + 16;
        dictionary->entries = memory_resize(dictionary->entries, progress->capacity * sizeof *entry);
    }
    dictionary->entries[dictionary->count++] = *entry;
    *entry = (DictionaryEntry){.address = -1};
    progress->label_count = 0;
    return true;
}

bool dictionary_read(Dictionary *dictionary, const char *name, const char *bytes, size_t size, Error *error) {
    // By path, since version 6 describes the display and the battery manager with the same element.
    static const XmlFormat format = {"object dictionary", "Parameters/ParameterDescription", read_field, end_entry};
    Progress progress = {.dictionary = dictionary, .capacity = dictionary->count, .entry.address = -1};
    return xml_read(&format, &progress, name, bytes, size, error);
}

void dictionary_clear(Dictionary *dictionary) {
    free(dictionary->entries);
    list_clear(&dictionary->owned, free);
    *dictionary = (Dictionary){0};
}
