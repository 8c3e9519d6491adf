// Modbus ASCII: a colon starts a frame wherever it stands, and CR LF ends it.
#include "modbus/framer_parts.h"

#include "modbus/checksum.h"

static int digit_value(uint8_t digit) {
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    digit |= 0x20;
    return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

// Returns how many bytes the line holds, or 0 if it is not a frame.
static size_t decode(const uint8_t *line, size_t size, uint8_t *decoded) {
    if (size < 9 || size % 2 == 0 || line[0] != ':' || line[size - 2] != '\r')
        return 0;
    size_t count = (size - 3) / 2;
    for (size_t i = 0; i < count; i++) {
        int high = digit_value(line[1 + 2 * i]), low = digit_value(line[2 + 2 * i]);
        if (high < 0 || low < 0)
            return 0;
        decoded[i] = (uint8_t)(high << 4 | low);
    }
    return count;
}

static bool is_reply(const Framer *framer, const uint8_t *decoded, size_t count) {
    if (decoded[1] & EXCEPTION_FLAG)
        return true;
    bool answers = framer->reply_due && framer->asked[0] == decoded[0];
    return answers && request_decode(decoded + 1, count - 2).malformed;
}

static void deliver_line(Framer *framer) {
    uint8_t decoded[LONGEST_FRAME / 2] = {0};
    size_t count = decode(framer->bytes, framer->size, decoded);
    Frame frame = {.kind = count ? FRAME_BAD_CHECKSUM : FRAME_NOISE, .id = decoded[0]};
    if (count && checksum_lrc(decoded, count) == 0) {
        frame.kind = is_reply(framer, decoded, count) ? FRAME_REPLY : FRAME_REQUEST;
        frame.pdu = decoded + 1;
        frame.pdu_size = count - 2;
    }
    framer->reply_due = framer_deliver(framer, frame, framer->size);
    framer->asked[0] = frame.id;
}

void ascii_on_byte(Framer *framer) {
    uint8_t last = framer->bytes[framer->size - 1];
    if (last == ':' && framer->size > 1)
        framer_deliver(framer, (Frame){.kind = FRAME_NOISE}, framer->size - 1);
    else if (last == '\n' || framer->size == LONGEST_FRAME)
        deliver_line(framer);
}
