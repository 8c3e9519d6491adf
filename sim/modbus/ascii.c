// Modbus ASCII: a colon starts a frame wherever it stands, and CR LF ends it.
#include "modbus/framer_parts.h"

#include <string.h>

#include "modbus/checksum.h"
#include "modbus/rtu_length.h"

// A colon, an id, a function, the LRC, and CR LF.
enum { SHORTEST = 9, SHORTEST_RTU = 4 };

static int digit_value(uint8_t digit) {
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    digit |= 0x20;
    return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

// Returns how many bytes the line holds, or 0 if it is not pairs of digits followed by CR LF.
static size_t decode(const uint8_t *line, size_t size, uint8_t *decoded) {
    size_t count = (size - 3) / 2;
    for (size_t i = 0; i < count; i++) {
        int high = digit_value(line[1 + 2 * i]), low = digit_value(line[2 + 2 * i]);
        if (high < 0 || low < 0)
            return 0;
        decoded[i] = (uint8_t)(high << 4 | low);
    }
    return size % 2 == 1 && line[size - 2] == '\r' ? count : 0;
}

// Shapes are the same as in RTU, whose checksum is one byte longer.
static bool is_reply(const Framer *framer, const uint8_t *decoded, size_t count) {
    if (decoded[1] & EXCEPTION_FLAG)
        return true;
    size_t as_request = rtu_request_length(decoded, count), as_reply = rtu_reply_length(decoded, count);
    bool awaited = framer->reply_due && rtu_could_answer(decoded, count, framer->asked);
    // A read sent again because its slave is dead can look like the reply.
    bool retry = decoded[1] <= FC_READ_INPUT && count == 7 && memcmp(decoded, framer->asked, count) == 0;
    if (awaited && !retry && (as_reply == count + 1 || as_reply == 0))
        return true;
    return as_reply == count + 1 && as_request != count + 1;
}

static void deliver_line(Framer *framer) {
    uint8_t decoded[LONGEST_FRAME / 2] = {0};
    size_t count = decode(framer->bytes, framer->size, decoded);
    Frame frame = {.kind = FRAME_BAD_CHECKSUM, .id = decoded[0]};
    if (count && checksum_lrc(decoded, count) == 0) {
        frame.kind = is_reply(framer, decoded, count) ? FRAME_REPLY : FRAME_REQUEST;
        frame.pdu = decoded + 1;
        frame.pdu_size = count - 2;
    }
    framer->reply_due = framer_deliver(framer, frame, framer->size);
    memcpy(framer->asked, decoded, sizeof framer->asked);
}

static bool holds_rtu_request(const Framer *framer) {
    return framer->size >= SHORTEST_RTU && framer->bytes[0] != ':' &&
           rtu_request_length(framer->bytes, framer->size) == framer->size &&
           checksum_crc(framer->bytes, framer->size) == 0;
}

void ascii_on_byte(Framer *framer) {
    uint8_t last = framer->bytes[framer->size - 1];
    if (last == ':' && framer->size > 1)
        framer_deliver(framer, (Frame){.kind = FRAME_NOISE}, framer->size - 1);
    else if (last == '\n' && framer->bytes[0] == ':' && framer->size >= SHORTEST)
        deliver_line(framer);
    else if (holds_rtu_request(framer)) // a master in the wrong mode deserves a finding
        framer_deliver(framer, (Frame){.kind = FRAME_BAD_CHECKSUM, .id = framer->bytes[0]}, framer->size);
    else if (last == '\n' || framer->size == LONGEST_FRAME)
        framer_deliver(framer, (Frame){.kind = FRAME_NOISE}, framer->size);
}
