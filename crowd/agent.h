/* A unit's state, split by who touches it. Lengths are in cells, and positions in the map's cells,
 * not a layer's. The structs have no padding, so that they can be hashed and saved whole. */
#ifndef TG_AGENT_H
#define TG_AGENT_H

#include "base/maths.h"
#include "hpa/quick_route.h"
#include "hpa/route.h"

#define TG_LEAST_RADIUS 0x1p-10F
/* Accelerations are kept to this range, so that sums with them stay finite. */
#define TG_LEAST_ACCELERATION 1e-6F
#define TG_MOST_ACCELERATION 1e9F

/* events.h has the ways between these. */
typedef enum tg_mode {
    TG_IDLE,
    TG_STOPPING, /* idle, but still braking */
    TG_HOLDING,
    TG_TRAVELLING,
    TG_FOLLOWING, /* a pursuer that has caught up, and moves with its target */
    TG_ARRIVED,
    TG_NEAREST
} tg_mode;

/* What a moving unit steers by. */
typedef enum tg_route {
    TG_NO_ROUTE, /* yet; it carries on as best it can */
    TG_BY_FIELD,
    TG_BY_PATH,
    TG_STRAIGHT /* for its slot or its target */
} tg_route;

typedef enum tg_slot_kind {
    TG_NO_SLOT,
    TG_LAST_RESORT,   /* where it stopped, hemmed in by friends that it cannot swap with or push */
    TG_PATCH_SLOT,    /* any of the best ground will do as well */
    TG_FORMATION_SLOT /* it is kept until something else stands on it */
} tg_slot_kind;

/* How far a unit passes through friends that block a passage too narrow for two. */
typedef enum tg_squeeze {
    TG_SOLID,
    TG_EMERGING, /* only through those that it is already inside */
    TG_SQUEEZING
} tg_squeeze;

/* The part that every step reads and writes. Agents are kept in roughly spatial order. */
typedef struct tg_agent {
    throng_vec2 position, velocity;
    throng_vec2 preferred; /* its velocity at the last step, had it been alone */
    float radius, speed, acceleration;
    float margin;    /* from its layer's walls */
    int32_t network; /* an index into the graph's */
    int32_t unit;    /* the index of its handle */
    int32_t squad;   /* or TG_NONE */

    uint8_t player;
    uint8_t keeps_right;    /* in a passage with two-way traffic */
    uint8_t is_barred;      /* its route leads through units that cannot be pushed */
    uint8_t is_in_the_open; /* no wall is beside its cell; this may err towards false */
    uint8_t mode, route, slot_kind, squeeze; /* the enums above */
    uint8_t falls_short;                     /* its slot or path is cut off from the goal */
    uint8_t is_stranded;                     /* inside a wall, with no room near */
    uint8_t is_crowded;                      /* others stand close all round it */
    uint8_t coasting;                        /* steps for which it keeps its velocity unchecked */

    /* Where it is to rest; for a pursuer, where the target was when it last planned or stopped. */
    throng_vec2 slot;
    /* On a path, the next corner. For a pursuer going straight, its aim from the target. */
    throng_vec2 waypoint;
    float recheck_in; /* seconds until it next tests its route */
    float lane;       /* from 0 at its squad's left edge to 1 at the right */
    int32_t station;  /* on its squad's centreline */

    float headway;    /* its recent speed along its route, as a share of what it wanted */
    throng_vec2 mark; /* a place that it passed lately, */
    float stalled;    /* and the seconds for which it has stayed near that */
    float waited;     /* seconds beside mates at rest; or, at rest, since last hemmed in */
    int32_t blocker;  /* the unit most in its way at the last step, or TG_NONE */
    float side;       /* the way it last swerved: positive for right. It fades. */
    float veer;       /* from 0 to 1: it, or one just ahead, has lately met oncoming units */
    float range;      /* the gap within which it heeds others; smaller where they are many */
    uint32_t seen_by; /* a bit for each team that knows where it is */
} tg_agent;

/* The part that only orders touch, by the index of its handle. */
typedef struct tg_unit {
    int32_t agent;
    int32_t next_member, previous_member; /* in its squad, or TG_NONE */
    throng_vec2 offset;                   /* from the middle of a shape that is to be kept */
    float leash_growth; /* it rises with each return to its slot, so that neighbours cannot jostle
                           for ever */
    float shortfall;    /* how far from the goal its way ended, when it was given its slot */
} tg_unit;

/* For a unit that goes by a path, likewise by handle. Corners are in its layer's cells. */
typedef struct tg_path {
    tg_quick_route route;
    int32_t corner;    /* the one that it is making for */
    uint32_t revision; /* of the costs that it was planned on */
    float age;         /* in seconds */
} tg_path;

/* What a step cannot do in parallel, and leaves to the start of the next update. A wish for a path
 * or a slot lasts until it has been heard. */
enum {
    TG_WANTS_PATH = 1,
    TG_WANTS_LINK = 2,
    TG_WANTS_SLOT = 4,
    TG_WANTS_SWAP = 8 /* of slots, with its blocker */
};

static inline bool tg_is_moving(const tg_agent *agent) {
    return (agent->mode == TG_TRAVELLING || agent->mode == TG_FOLLOWING) && !agent->is_stranded;
}

/* With an order that it has carried out as far as it can. */
static inline bool tg_is_resting(const tg_agent *agent) {
    return agent->mode == TG_ARRIVED || agent->mode == TG_NEAREST;
}

static inline bool tg_is_anchored(const tg_agent *agent) {
    return agent->mode == TG_HOLDING || agent->is_stranded;
}

/* Of two friends, the lighter gives way more. A unit twice as wide is sixteen times as heavy. */
static inline float tg_weight_of_radius(float radius) {
    return radius * radius * (radius * radius);
}

#endif
