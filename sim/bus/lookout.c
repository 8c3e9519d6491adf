#include "bus/lookout.h"

#define SHORTEST_INTERVAL MILLISECOND
#define LONGEST_WATCH MINUTE
enum { QUIET_PER_INTERVAL = 1000 };

static void look_again(Lookout *lookout, Nanos now) {
    Nanos quiet = now - lookout->active_at;
    Nanos next = now + MAX(SHORTEST_INTERVAL, quiet / QUIET_PER_INTERVAL);
    // Rounded, so that all ports share one wake-up.
    next -= next % SHORTEST_INTERVAL;
    timer_start_at(&lookout->timer, quiet < LONGEST_WATCH && lookout->calls->glance ? next : NEVER);
}

static void on_timer(void *context) {
    look_again(context, lookout_glance(context).now);
}

void lookout_init(Lookout *lookout, Clock *wire, const PortCalls *calls, void *port) {
    *lookout = (Lookout){.calls = calls, .port = port, .empty_at = wire->now};
    timer_init(&lookout->timer, wire, on_timer, lookout);
}

void lookout_start(Lookout *lookout) {
    lookout->active_at = lookout->timer.clock->now;
    look_again(lookout, lookout->active_at);
}

void lookout_stop(Lookout *lookout) {
    timer_stop(&lookout->timer);
}

Glance lookout_glance(Lookout *lookout) {
    Glance glance = lookout->calls->glance ? lookout->calls->glance(lookout->port) : (Glance){0};
    glance.now = MAX(glance.now, lookout->timer.clock->now);
    if (!glance.unread)
        lookout->empty_at = glance.now;
    return glance;
}

Arrival lookout_arrival(Lookout *lookout) {
    Nanos after = lookout->empty_at, by = lookout_glance(lookout).now;
    lookout_start(lookout);
    return (Arrival){lookout->calls->glance ? after : by, by};
}
