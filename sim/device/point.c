#include "device/point.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "device/exact.h"

const char *const point_type_names[] = {"uint16",  "int16",   "uint32", "int32", "uint64",   "int64",
                                        "float32", "float64", "string", "array", "reserved", NULL};

static bool is_signed(const Point *point) {
    return point->type == TYPE_INT16 || point->type == TYPE_INT32 || point->type == TYPE_INT64;
}

static bool is_float(const Point *point) {
    return point->type == TYPE_FLOAT32 || point->type == TYPE_FLOAT64;
}

static unsigned bit_count(const Point *point) {
    if (table_holds_bits(point->table))
        return 1;
    return point->bits ? point->bits : 16 * (unsigned)point_width(point);
}

// Dividing by 10 gives 47.9 where multiplying by 0.1 gives 47.900000000000006.
static double scaled(const Point *point, double raw) {
    if (point->scale == 0)
        return raw;
    double divisor = 1 / point->scale, whole = round(divisor);
    return whole > 1 && fabs(divisor - whole) < 1e-9 ? raw / whole : raw * point->scale;
}

static uint64_t integer_bits(const Point *point, double raw) {
    uint64_t all = UINT64_MAX >> (64 - bit_count(point));
    if (isnan(raw))
        return all;
    uint64_t highest = all >> is_signed(point);
    raw = round(raw);
    if (raw >= (double)highest)
        return highest;
    if (raw >= 0)
        return (uint64_t)raw;
    if (!is_signed(point))
        return 0;
    return raw <= -(double)highest - 1 ? highest + 1 : (uint64_t)(int64_t)raw & all;
}

static uint64_t float_bits(const Point *point, double raw) {
    union {
        double number;
        uint64_t bits;
    } wide = {raw};
    union {
        float number;
        uint32_t bits;
    } narrow = {(float)(isfinite(raw) ? fmax(-FLT_MAX, fmin(raw, FLT_MAX)) : raw)};
    return point->type == TYPE_FLOAT64 ? wide.bits : narrow.bits;
}

void point_encode(const Point *point, bool swap_words, double value, uint16_t *words) {
    if (point->type == TYPE_UINT16) {
        *words = point_encode_word(point, value);
        return;
    }
    double raw = point->scale != 0 ? value / point->scale : value;
    uint64_t bits = (is_float(point) ? float_bits(point, raw) : integer_bits(point, raw)) << point->bit;
    size_t width = point_width(point);
    for (size_t i = 0; i < width; i++, bits >>= 16)
        words[point->low_word_first != swap_words ? i : width - 1 - i] = (uint16_t)bits;
}

double point_decode(const Point *point, bool swap_words, const uint16_t *words) {
    union {
        uint64_t bits;
        double number;
    } wide = {0};
    size_t width = point_width(point);
    for (size_t i = 0; i < width; i++)
        wide.bits = wide.bits << 16 | words[point->low_word_first != swap_words ? width - 1 - i : i];
    union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)wide.bits};
    if (is_float(point))
        return scaled(point, point->type == TYPE_FLOAT64 ? wide.number : narrow.number);
    uint64_t all = UINT64_MAX >> (64 - bit_count(point)), bits = wide.bits >> point->bit & all;
    bool negative = is_signed(point) && bits > all >> 1;
    return scaled(point, negative ? -(double)(all - bits) - 1 : (double)bits);
}

bool point_encode_text(const Point *point, const char *text, uint16_t *words) {
    const uint8_t *next = (const uint8_t *)text;
    memset(words, 0, point->length * sizeof *words);
    for (size_t i = 0; i < 2u * point->length && *next; i++) {
        unsigned byte = *next++;
        // Latin-1 letters take one byte, so that text reads back as it was set.
        if ((byte & 0xFE) == 0xC2 && (*next & 0xC0) == 0x80)
            byte = (byte & 3) << 6 | (*next++ & 0x3F);
        words[i / 2] |= (uint16_t)(byte << (i % 2 ? 0 : 8));
    }
    return !*next;
}

void point_decode_text(const Point *point, const uint16_t *words, Text *text) {
    size_t kept = text->length;
    for (size_t i = 0; i < 2u * point->length; i++) {
        int byte = words[i / 2] >> (i % 2 ? 0 : 8) & 0xFF;
        if (byte == 0 || text->length + 3 > text->capacity)
            break;
        if (byte < 0x80)
            text_add(text, "%c", byte);
        else
            text_add(text, "%c%c", 0xC0 | byte >> 6, 0x80 | (byte & 0x3F));
        kept = byte == ' ' ? kept : text->length;
    }
    text->data[text->length = kept] = '\0';
}

void point_limits(const Point *point, double *min, double *max) {
    double span = ldexp(1, (int)bit_count(point) - is_signed(point));
    double low = is_signed(point) ? -span : 0, high = span - 1;
    if (is_float(point)) {
        high = point->type == TYPE_FLOAT32 ? FLT_MAX : DBL_MAX;
        low = -high;
    }
    *min = fmin(scaled(point, low), scaled(point, high));
    *max = fmax(scaled(point, low), scaled(point, high));
}

bool point_check_range(const Point *point, double value, Error *error) {
    double min = point->min, max = point->max;
    if (min == 0 && max == 0)
        point_limits(point, &min, &max);
    double slack = is_float(point) ? 0 : 1e-6 * fabs(point_scale(point));
    if ((value >= min - slack && value <= max + slack) || (value == 0 && point->zero_is_off))
        return true;
    return FAIL(error, "%.15g is out of range for %s; allowed: %s%.15g to %.15g%s%s", value, point->name,
                point->zero_is_off ? "0 (off), or " : "", min, max, point->unit ? " " : "",
                point->unit ? point->unit : "");
}

const char *point_label(const Point *point, double value) {
    for (int i = 0; point->labels && point->labels[i]; i++)
        if (i == value)
            return *point->labels[i] ? point->labels[i] : NULL;
    return NULL;
}

static void format_text(const Point *point, const uint16_t *words, Text *text) {
    text_add(text, "\"");
    size_t start = text->length;
    point_decode_text(point, words, text);
    // A master wrote these bytes, and a terminal would obey control characters among them.
    for (char *letter = text->data + start; *letter; letter++)
        if ((uint8_t)*letter < ' ' || (uint8_t)*letter > '~')
            *letter = '?';
    text_add(text, "\"");
}

void point_format(const Point *point, bool swap_words, const uint16_t *words, Text *text) {
    if (point->type == TYPE_TEXT) {
        format_text(point, words, text);
    } else if (!point_is_number(point)) {
        text_add(text, "[%u registers]", point->length);
    } else {
        double value = point_decode(point, swap_words, words);
        const char *label = point_label(point, value);
        if (point_is_wide(point))
            exact_format(point, swap_words, words, text);
        else
            text_add(text, "%.10g", value);
        text_add(text, "%s%s", point->unit ? " " : "", point->unit ? point->unit : "");
        if (label)
            text_add(text, " (%s)", label);
    }
}
