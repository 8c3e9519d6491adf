// The codes that ASCO's devices use for the settings of a serial port.
#pragma once

#include "device/serve.h"

typedef enum { PROTOCOL_ASCOBUS_1, PROTOCOL_ASCOBUS_2, PROTOCOL_MODBUS } AscoProtocol;
extern const char *const asco_protocol_labels[];

// Code 1 is the first of these. The list ends in 0.
extern const uint32_t asco_bauds[];
extern const char *const asco_baud_labels[];

// Point hooks for the baud code of the port that is on the bus.
double asco_read_baud(const Device *device, const Point *point);
void asco_write_baud(Device *device, const Point *point, double value);

// False, with silence in `answer`, if the port is set to another protocol.
bool asco_check_protocol(AscoProtocol protocol, const Request *request, Answer *answer);
