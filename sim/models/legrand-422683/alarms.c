// The alarms: their causes, and which of them stay until they are reset.
#include "models/legrand-422683/legrand.h"

#define RETAINED_ALARMS                                                                                                \
    (BOTH_LINES(ALARM_TIMEOUT) | BOTH_LINES(ALARM_TRIP) | FLAG(ALARM_NPL_TIMEOUT) | FLAG(ALARM_TIE_TIMEOUT) |          \
     FLAG(ALARM_NPL_TRIP) | FLAG(ALARM_TIE_TRIP))

// Runs of alarms that follow runs of inputs.
static const struct {
    int alarm, input, count;
} wired[] = {
    {ALARM_CHARGER, INPUT_CHARGER_FAILURE, 1},     {ALARM_GENSET_CHARGER, INPUT_GENSET_CHARGER_FAILURE, SIDES},
    {ALARM_EMERGENCY, INPUT_EMERGENCY_STOP, 1},    {ALARM_TRIP, INPUT_TRIP, SIDES},
    {ALARM_WITHDRAWN, INPUT_WITHDRAWN, SIDES},     {ALARM_AUXILIARY, INPUT_AUXILIARY_FAILURE, 1},
    {ALARM_NPL_TIMEOUT, INPUT_NPL_TIMEOUT, 1},     {ALARM_TIE_TIMEOUT, INPUT_TIE_TIMEOUT, 1},
    {ALARM_NPL_TRIP, INPUT_NPL_TRIP, 1},           {ALARM_TIE_TRIP, INPUT_TIE_TRIP, 1},
    {ALARM_NPL_WITHDRAWN, INPUT_NPL_WITHDRAWN, 1}, {ALARM_TIE_WITHDRAWN, INPUT_TIE_WITHDRAWN, 1},
    {ALARM_USER, INPUT_USER_ALARM, USER_ALARMS},
};

typedef struct {
    uint64_t present;
    Nanos now, next; // when another will be, or NEVER
} Causes;

static void add(Causes *causes, int alarm, bool present) {
    causes->present |= (uint64_t)present << alarm;
}

static void add_at(Causes *causes, int alarm, Nanos moment) {
    add(causes, alarm, moment <= causes->now);
    if (moment > causes->now)
        causes->next = MIN(causes->next, moment);
}

bool legrand_genset_is_ready(const Legrand *legrand, Side side) {
    return legrand_has_genset(legrand, side) && !legrand->sequence.mechanism.sources[side]->failed &&
           !device_input(&legrand->device, INPUT_GENSET_NOT_READY + side);
}

static Nanos maintenance_due(const Legrand *legrand, Side side, Nanos now) {
    const Stopwatch *run = &legrand->times[TIME_SINCE_MAINTENANCE + side];
    Nanos interval = legrand->feeds[side].maintenance_hours * HOUR, left = interval - stopwatch_read(run, now);
    return interval > 0 && (run->running || left <= 0) ? now + left : NEVER;
}

static void add_line_causes(const Legrand *legrand, Side side, Causes *causes) {
    const Feed *feed = &legrand->feeds[side];
    bool unready = legrand_has_genset(legrand, side) ? !legrand_genset_is_ready(legrand, side)
                                                     : device_input(&legrand->device, INPUT_GENSET_NOT_READY + side);
    add(causes, ALARM_PHASE_SEQUENCE + side, sensor_sees(&legrand->sequence.sensors[side], DEFECT_ROTATION));
    add(causes, ALARM_GENSET + side, unready);
    add(causes, ALARM_MAINTENANCE_OPERATIONS + side,
        feed->maintenance_operations && feed->operations_since_maintenance >= feed->maintenance_operations);
    add_at(causes, ALARM_MAINTENANCE_HOURS + side, maintenance_due(legrand, side, causes->now));
}

static Causes find_causes(const Legrand *legrand) {
    const Device *device = &legrand->device;
    Causes causes = {.now = device_now(device), .next = NEVER};
    for (size_t i = 0; i < COUNT_OF(wired); i++)
        causes.present |= (device->inputs >> wired[i].input & (FLAG(wired[i].count) - 1)) << wired[i].alarm;
    for (Side side = 0; side < SIDES; side++)
        add_line_causes(legrand, side, &causes);
    uint16_t tenths = legrand_battery_tenths(legrand);
    add(&causes, ALARM_BATTERY_LOW, tenths < legrand->battery.low);
    add(&causes, ALARM_BATTERY_HIGH, legrand->battery.high && tenths > legrand->battery.high);
    if (legrand->unpowered_delay && legrand_is_automatic(legrand))
        add_at(&causes, ALARM_LOAD_UNPOWERED, nanos_after(legrand->dark_since, legrand->unpowered_delay * SECOND));
    if (device_input(device, INPUT_INHIBIT_ALARMS))
        causes.present &= BLOCKING_ALARMS;
    return causes;
}

static void change_alarms(Legrand *legrand, uint64_t alarms) {
    uint64_t changed = alarms ^ legrand->alarms;
    legrand->alarms = alarms;
    for (int alarm = 0; changed >> alarm; alarm++)
        if (changed >> alarm & 1)
            legrand_log(legrand, alarms >> alarm & 1 ? EVENT_ALARM_BEGINS : EVENT_ALARM_ENDS, alarm);
}

Nanos legrand_update_alarms(Legrand *legrand) {
    Causes causes = find_causes(legrand);
    change_alarms(legrand, causes.present | (legrand->alarms & RETAINED_ALARMS));
    return causes.next;
}

void legrand_raise_alarm(Legrand *legrand, int alarm) {
    change_alarms(legrand, legrand->alarms | FLAG(alarm));
}

void legrand_reset_alarms(Legrand *legrand, uint64_t which) {
    change_alarms(legrand, legrand->alarms & ~(which & RETAINED_ALARMS & ~find_causes(legrand).present));
    sequence_reset_alarms(&legrand->sequence);
}
