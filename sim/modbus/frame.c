#include "modbus/frame.h"

#include <string.h>

#include "modbus/checksum.h"

static size_t encode_rtu(uint8_t id, const uint8_t *pdu, size_t size, uint8_t *bytes) {
    bytes[0] = id;
    memcpy(bytes + 1, pdu, size);
    uint16_t crc = checksum_crc(bytes, size + 1);
    bytes[size + 1] = (uint8_t)crc;
    bytes[size + 2] = (uint8_t)(crc >> 8);
    return size + 3;
}

static uint8_t *put_hex(uint8_t *at, uint8_t byte) {
    static const char digits[] = "0123456789ABCDEF";
    *at++ = digits[byte >> 4];
    *at++ = digits[byte & 15];
    return at;
}

static size_t encode_ascii(uint8_t id, const uint8_t *pdu, size_t size, uint8_t *bytes) {
    bytes[0] = ':';
    uint8_t *at = put_hex(bytes + 1, id);
    for (size_t i = 0; i < size; i++)
        at = put_hex(at, pdu[i]);
    at = put_hex(at, checksum_lrc(pdu, size) - id);
    *at++ = '\r';
    *at++ = '\n';
    return at - bytes;
}

static size_t encode_tcp(uint8_t id, uint16_t transaction, const uint8_t *pdu, size_t size, uint8_t *bytes) {
    word_put(bytes, transaction);
    word_put(bytes + 2, 0);
    word_put(bytes + 4, size + 1);
    bytes[6] = id;
    memcpy(bytes + MBAP_SIZE, pdu, size);
    return MBAP_SIZE + size;
}

size_t frame_encode(Framing framing, uint8_t id, uint16_t transaction, const uint8_t *pdu, size_t size,
                    uint8_t *bytes) {
    switch (framing) {
    case FRAMING_RTU: return encode_rtu(id, pdu, size, bytes);
    case FRAMING_ASCII: return encode_ascii(id, pdu, size, bytes);
    default: return encode_tcp(id, transaction, pdu, size, bytes);
    }
}
