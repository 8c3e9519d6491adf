#include "modbus/line.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool parse_format(const char *format, Line *line) {
    char letters[4];
    size_t count = 0;
    for (; *format && count < sizeof letters; format++)
        if (!strchr(",-: ", *format))
            letters[count++] = (char)toupper((unsigned char)*format);
    if (count == 0)
        return true;
    if (count != 3 || !strchr("78", letters[0]) || !strchr("NEO", letters[1]) || !strchr("12", letters[2]))
        return false;
    line->data_bits = letters[0] - '0';
    line->parity = letters[1];
    line->stop_bits = letters[2] - '0';
    return true;
}

bool line_parse(const char *typed, Line *line, Error *error) {
    static const uint32_t bauds[] = {300,   600,   1200,   2400,   4800,   9600,  19200,
                                     38400, 57600, 115200, 230400, 460800, 921600};
    Line parsed = DEFAULT_LINE;
    char *format;
    unsigned long baud = strtoul(typed, &format, 10);
    if (format == typed || !parse_format(format, &parsed))
        return FAIL(error,
                    "'%.80s' is not a line setting; write it as 19200,8N1, with 7 or 8 data bits, "
                    "parity N, E or O, and 1 or 2 stop bits",
                    typed);
    char allowed[128];
    Text text = TEXT_ON(allowed);
    for (size_t i = 0; i < COUNT_OF(bauds); i++) {
        if (bauds[i] == baud) {
            parsed.baud = bauds[i];
            parsed.framing = line->framing;
            *line = parsed;
            return true;
        }
        text_add(&text, "%s%u", i ? ", " : "", bauds[i]);
    }
    return FAIL(error, "%lu is not a standard baud rate; allowed: %s", baud, allowed);
}

void line_format(const Line *line, Text *text) {
    text_add(text, "%u,%u%c%u", line->baud, line->data_bits, line->parity, line->stop_bits);
}

bool line_equal(const Line *a, const Line *b) {
    return a->baud == b->baud && a->data_bits == b->data_bits && a->parity == b->parity &&
           a->stop_bits == b->stop_bits && a->framing == b->framing;
}

Nanos line_duration(const Line *line, double count) {
    int bits = 1 + line->data_bits + (line->parity != 'N') + line->stop_bits;
    return nanos_from_seconds(count * bits / line->baud);
}

const char *framing_name(Framing framing) {
    static const char *const names[] = {"rtu", "ascii", "tcp"};
    return names[framing];
}
