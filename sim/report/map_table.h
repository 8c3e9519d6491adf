// A device's points as a table for people to read.
#pragma once

#include <stdio.h>

#include "device/device.h"

void map_table_text(const Device *device, FILE *stream);
void map_table_markdown(const Device *device, FILE *stream);
