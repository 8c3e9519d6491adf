#include "modbus/checksum.h"

// Eight shifts of a byte by the polynomial A001 reduce to this, so the compiler can work out the table.
#define ODD_PARITY(byte) (0x6996 >> (((byte) ^ (byte) >> 4) & 15) & 1)
#define STEP(byte) ((byte) << 6 ^ (byte) << 7 ^ ODD_PARITY(byte) * 0xC001)
#define STEPS_4(from) STEP(from), STEP((from) + 1), STEP((from) + 2), STEP((from) + 3)
#define STEPS_16(from) STEPS_4(from), STEPS_4((from) + 4), STEPS_4((from) + 8), STEPS_4((from) + 12)
#define STEPS_64(from) STEPS_16(from), STEPS_16((from) + 16), STEPS_16((from) + 32), STEPS_16((from) + 48)

static const uint16_t crc_steps[256] = {STEPS_64(0), STEPS_64(64), STEPS_64(128), STEPS_64(192)};

uint16_t checksum_crc(const uint8_t *bytes, size_t size) {
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ crc_steps[(crc ^ bytes[i]) & 0xFF];
    return (uint16_t)crc;
}

uint8_t checksum_lrc(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return (uint8_t)-sum;
}
