#include "modbus/checksum.h"

// Eight shifts by the polynomial A001 reduce to this, so a byte needs neither a loop nor a table.
static uint16_t crc_step(uint16_t crc, uint8_t byte) {
    unsigned low = (crc ^ byte) & 0xFF;
    return (uint16_t)((crc >> 8) ^ (low << 6) ^ (low << 7) ^ (__builtin_parity(low) ? 0xC001 : 0));
}

uint16_t checksum_crc(const uint8_t *bytes, size_t size) {
    uint16_t crc = 0xFFFF;
    for (size_t i = 0; i < size; i++)
        crc = crc_step(crc, bytes[i]);
    return crc;
}

uint8_t checksum_lrc(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return (uint8_t)-sum;
}
