// Rows that Group 5 and Group G share, and shorthands for their maps. The rows allow the writes that a Group 5
// takes, and a Group G denies some of them.
#pragma once

#include "models/asco/points.h"

extern const Point asco_status_rows[31], asco_setting_rows[36], asco_clock_rows[7], asco_name_rows[2];

#define N .arg = SIDE_NORMAL
#define E .arg = SIDE_EMERGENCY
#define RW .access = READ_WRITE
#define IN(member) .field = FIELD(Asco, member)
#define PANEL .table = TABLE_NONE
