// busbar demo: the shipped scenario "demo", with a pty, a TCP port and the page.
#pragma once

#include "app/arguments.h"

int demo_command(const Arguments *arguments);
