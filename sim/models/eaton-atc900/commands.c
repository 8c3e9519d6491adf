// The operation commands of FC 05 and 15 that are not counter resets.
#include "models/eaton-atc900/points.h"

// Of the commands in one message, only the first that is set counts.
static bool is_overruled(const Request *request, const Point *point) {
    if (!request)
        return false;
    for (uint32_t address = MAX(request->address, RESET_ALARMS_NUMBER - 1); address < point->address; address++)
        if (request_value_at(request, address))
            return true;
    return false;
}

double atc900_read_nothing(const Device *device, const Point *point) {
    return 0;
}

void atc900_write_command(Device *device, const Point *point, double value) {
    Atc900 *atc = (Atc900 *)device;
    if (value == 0 || is_overruled(device->request, point))
        return;
    switch ((Command)point->arg) {
    case COMMAND_RESET_ALARMS: atc900_reset_alarms(atc); break;
    case COMMAND_START_TEST: atc900_start_run(atc, EVENT_TEST_BY_MODBUS); break;
    case COMMAND_CANCEL_TEST: atc900_end_run(atc, EVENT_TEST_ABORTED); break;
    case COMMAND_BYPASS: atc900_bypass_delay(atc); break;
    case COMMAND_RETRANSFER: atc900_release_retransfer(atc); break;
    case COMMAND_GO_TO_EMERGENCY: atc->sent_to_emergency = true; break;
    case COMMAND_CANCEL_GO_TO_EMERGENCY: atc->sent_to_emergency = false; break;
    }
}
