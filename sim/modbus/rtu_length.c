#include "modbus/rtu_length.h"

#include "modbus/pdu.h"

// A frame whose byte count stands at `count_at`, followed by that many bytes and the CRC.
static size_t counted(const uint8_t *bytes, size_t size, size_t count_at) {
    return size > count_at ? count_at + 1 + bytes[count_at] + 2 : count_at + 1;
}

size_t rtu_request_length(const uint8_t *bytes, size_t size) {
    switch (bytes[1]) {
    case 1:
    case 2:
    case 3:
    case 4:
    case 5:
    case 6: return 8;
    // Sub-function 0 echoes data of any length.
    case 8: return size < 4 ? 4 : word_at(bytes + 2) == 0 ? 0 : 8;
    case 7:
    case 11:
    case 12:
    case 17: return 4;
    case 15:
    case 16: return counted(bytes, size, 6);
    case 20:
    case 21: return counted(bytes, size, 2);
    case 22: return 10;
    case 23: return counted(bytes, size, 10);
    case 24: return 6;
    case 43: return size < 3 ? 3 : bytes[2] == 14 ? 7 : 0;
    default: return 0;
    }
}

size_t rtu_reply_length(const uint8_t *bytes, size_t size) {
    if (bytes[0] == BROADCAST_ID || bytes[0] > HIGHEST_ID)
        return 0;
    if (bytes[1] & EXCEPTION_FLAG)
        return 5;
    switch (bytes[1]) {
    case 3:
    case 4:
    case 23: return size > 2 && bytes[2] % 2 ? 0 : counted(bytes, size, 2);
    case 1:
    case 2:
    case 12:
    case 17:
    case 20:
    case 21: return counted(bytes, size, 2);
    case 5:
    case 6:
    case 11:
    case 15:
    case 16: return 8;
    case 7: return 5;
    case 8:
    case 22: return rtu_request_length(bytes, size);
    case 24: return size > 2 && bytes[2] ? 0 : counted(bytes, size, 3);
    default: return 0;
    }
}

static size_t data_bytes(uint8_t function, uint16_t quantity) {
    bool bits = function == FC_READ_COILS || function == FC_READ_DISCRETES || function == FC_WRITE_COILS;
    return bits ? (quantity + 7u) / 8 : 2u * quantity;
}

bool rtu_request_is_coherent(const uint8_t *bytes, size_t size) {
    bool multiple = bytes[1] == FC_WRITE_COILS || bytes[1] == FC_WRITE_REGISTERS;
    return !multiple || size < 7 || bytes[6] == data_bytes(bytes[1], word_at(bytes + 4));
}

bool rtu_could_answer(const uint8_t *bytes, size_t size, const uint8_t *request) {
    if (bytes[0] != request[0] || (bytes[1] & ~EXCEPTION_FLAG) != request[1])
        return false;
    bool carries_read_data = bytes[1] >= FC_READ_COILS && bytes[1] <= FC_READ_INPUT;
    return !carries_read_data || size < 3 || bytes[2] == data_bytes(bytes[1], word_at(request + 4));
}
