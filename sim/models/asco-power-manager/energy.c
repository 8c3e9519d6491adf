#include "models/asco-power-manager/energy.h"

enum { MILLIWATTS_PER_KW = 1000000 };

// Power times nanoseconds would overflow, so the time is taken in parts.
static void catch_up(Energy *energy, Nanos now) {
    static const Nanos units[] = {HOUR, SECOND, MILLISECOND, 1};
    Nanos left = now - energy->since;
    for (size_t i = 0; i < COUNT_OF(units) && energy->milliwatts; i++) {
        int64_t product = energy->milliwatts * (left / units[i]), per_hour = HOUR / units[i];
        energy->milliwatt_hours += product / per_hour;
        energy->rest += product % per_hour * units[i];
        left %= units[i];
    }
    energy->milliwatt_hours += energy->rest / HOUR;
    energy->rest %= HOUR;
    energy->since = now;
}

void energy_flow(Energy *energy, double kw, Nanos now) {
    catch_up(energy, now);
    energy->milliwatts = kw > 0 ? llround(1000 * MIN(1000 * kw, HIGHEST_WATTS)) : 0;
}

void energy_preset(Energy *energy, int64_t kwh, Nanos now) {
    *energy = (Energy){.milliwatt_hours = kwh * MILLIWATTS_PER_KW, .milliwatts = energy->milliwatts, .since = now};
}

int64_t energy_kwh(const Energy *energy, Nanos now) {
    Energy present = *energy;
    catch_up(&present, now);
    return present.milliwatt_hours / MILLIWATTS_PER_KW;
}
