// The two contacts between the sources and the load, and what moves them.
#pragma once

#include "plant/load.h"

#define STROKE_TIME (50 * MILLISECOND)

typedef enum { SIDE_NORMAL, SIDE_EMERGENCY, SIDES } Side;
// A bit for each Side whose contact is closed.
typedef enum { POSITION_NEUTRAL, POSITION_NORMAL, POSITION_EMERGENCY, POSITION_BOTH } Position;
extern const char *const side_names[];
extern const char *const position_names[];

typedef struct {
    Source *sources[SIDES];
    Load load;
    Position position; // as the auxiliary contacts report it: unchanged until a stroke ends
    Position target;
    bool jammed[SIDES];
    Nanos ordered_at; // when `target` was set
    Nanos arrives_at; // NEVER while at rest or stuck
    Nanos moved_at;   // when `position` last changed
} Mechanism;

static inline Side side_other(Side side) {
    return side == SIDE_NORMAL ? SIDE_EMERGENCY : SIDE_NORMAL;
}

static inline Position position_on(Side side) {
    return side == SIDE_NORMAL ? POSITION_NORMAL : POSITION_EMERGENCY;
}

static inline bool position_closes(Position position, Side side) {
    return position & position_on(side);
}

// At rest on normal.
void mechanism_init(Mechanism *mechanism, Source *normal, Source *emergency);
// A contact that opens drops the load at once; one that closes picks it up at the end of the stroke.
void mechanism_move(Mechanism *mechanism, Position target);
// A stroke that needs a jammed contact waits until it is freed.
void mechanism_jam(Mechanism *mechanism, Side side, bool jammed);
// Opens a contact at once, as a breaker's own protection does.
void mechanism_trip(Mechanism *mechanism, Side side);
// Ends a stroke that is due.
void mechanism_update(Mechanism *mechanism);
bool mechanism_is_stuck(const Mechanism *mechanism);
