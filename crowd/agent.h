/* A unit's state, split by who touches it. Lengths are in cells, and positions in the map's cells,
 * not a layer's. The structs have no padding, so that they can be hashed and saved whole. */
#ifndef TG_AGENT_H
#define TG_AGENT_H

#include "throng/crowd.h"

#include "base/maths.h"
#include "hpa/quick_route.h"
#include "hpa/route.h"

#define TG_LEAST_RADIUS 0x1p-10F
/* Accelerations are kept to this range, so that sums with them stay finite. */
#define TG_LEAST_ACCELERATION 1e-6F
#define TG_MOST_ACCELERATION 1e9F
#define TG_MOST_UPHILL_DRAG 1000.0F
/* A unit with a veer of up to 1 bears right. From there to this, it slows and then backs away. */
#define TG_BACKING_VEER 2.0F
#define TG_LONGEST_STALL (1e6F + 1) /* in seconds; longer than any `stuck_after` */
#define TG_HALF_TURN 3.14159265F

/* events.h has the ways between these. */
typedef enum tg_mode {
    TG_IDLE,
    TG_STOPPING, /* idle, but still braking */
    TG_HOLDING,
    TG_DRIVEN, /* at a velocity that the game gave */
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
    TG_LAST_RESORT,   /* where it stopped, hemmed in by friends that it could not get past */
    TG_PATCH_SLOT,    /* any of the best ground will do as well */
    TG_FORMATION_SLOT /* it is kept until something else stands on it */
} tg_slot_kind;

/* How far a unit passes through friends that block a passage too narrow for two. */
typedef enum tg_squeeze {
    TG_SOLID,
    TG_EMERGING, /* only through those that it is already inside */
    TG_SQUEEZING
} tg_squeeze;

/* Whom a unit meets. */
typedef struct tg_collision {
    uint16_t passes_friends, passes_enemies; /* as in its definition */
    uint8_t layer;
    uint8_t flies;
} tg_collision;

/* A number that is equal for equal ones. It is 0 for the default. */
static inline uint64_t tg_collision_key(tg_collision collision) {
    return (uint64_t)collision.flies << 40 | (uint64_t)collision.layer << 32 |
           (uint64_t)collision.passes_enemies << 16 | collision.passes_friends;
}

static inline bool tg_collide(tg_collision first, tg_collision second, bool are_friends) {
    const int32_t passes =
        are_friends ? first.passes_friends >> second.layer | second.passes_friends >> first.layer
                    : first.passes_enemies >> second.layer | second.passes_enemies >> first.layer;
    return first.flies == second.flies && (passes & 1) == 0;
}

/* The part that every step reads and writes. Agents are kept in roughly spatial order. */
typedef struct tg_agent {
    throng_vec2 position, velocity;
    throng_vec2 preferred; /* its velocity at the last step, had it been alone */
    throng_vec2 facing;    /* of length 1 if it turns slowly; otherwise of any but 0 */
    float radius, acceleration;
    float speed;     /* as its group's pace and the ground leave it */
    float margin;    /* from its layer's walls */
    int32_t network; /* an index into the graph's */
    int32_t unit;    /* the index of its handle */
    int32_t squad;   /* or TG_NONE */
    int32_t order;   /* its squad's, or TG_NONE */

    tg_collision collision;
    uint8_t player, priority;
    uint8_t turns_slowly, feels_ground, has_queue; /* these spare a step from reading its tg_unit */
    uint8_t is_knocked; /* from an impulse until the update after that is spent */
    uint8_t is_crossing;
    uint8_t reported;       /* the throng_unit_state that the game last had word of */
    uint8_t keeps_right;    /* in a passage with two-way traffic */
    uint8_t is_barred;      /* its route leads through units that cannot be pushed */
    uint8_t is_in_the_open; /* no wall is beside its cell; this may err towards false */
    uint8_t mode, route, slot_kind, squeeze; /* the enums above */
    uint8_t falls_short;                     /* its slot or path is cut off from the goal */
    uint8_t is_stranded;                     /* inside a wall, with no room near */
    uint8_t is_crowded;                      /* others stand close all round it */
    uint8_t is_exposed;                      /* it moves, and does not have neighbours all round */
    uint8_t coasting;                        /* steps for which it keeps its velocity unchecked */
    uint8_t is_pursuer;                      /* spares a step from reading its order */
    uint8_t level;

    /* Where it is to rest; for a pursuer, where the target was when it last planned or stopped. */
    throng_vec2 slot;
    /* On a path, the next corner. For a pursuer going straight, its aim from the target. */
    throng_vec2 waypoint;
    float recheck_in; /* seconds until it next tests its route */
    float lane;       /* from 0 at its squad's left edge to 1 at the right */
    int32_t station;  /* on its squad's centreline */

    float headway;       /* its recent speed along its route, as a share of what it wanted */
    throng_vec2 mark;    /* a place that it passed lately, or where it last stood undisturbed; */
    float stalled;       /* and the seconds for which it has stayed near that, with this order */
    float earlier_stall; /* and with those before */
    float waited;        /* seconds beside mates at rest; or, at rest, since last hemmed in */
    int32_t blocker;     /* the unit most in its way at the last step, or TG_NONE */
    float side;          /* the way it last swerved: positive for right. It fades. */
    float veer;  /* up to TG_BACKING_VEER: it, or one just ahead, has lately met oncoming units */
    float range; /* the gap within which it heeds others; smaller where they are many */
    uint32_t seen_by; /* a bit for each team that knows where it is */
} tg_agent;

/* The settings that a step reads only for the units that use them. */
typedef struct tg_settings {
    uint64_t user;
    float top_speed, turn_rate, uphill_drag;
    uint32_t is_slowed_by_cost;
} tg_settings;

typedef struct tg_crossing {
    throng_link link;
    throng_vec2 exit;
    float seconds_left;
} tg_crossing;

/* The part that few steps touch, by the index of its handle. */
typedef struct tg_unit {
    tg_settings settings;
    throng_vec2 drive; /* the velocity that the game gave it */
    throng_vec2 knock; /* how far impulses have yet to carry it */
    tg_crossing crossing;
    int32_t agent;
    int32_t next_member, previous_member; /* in its squad, or TG_NONE */
    throng_vec2 offset;                   /* from the middle of a shape that is to be kept */
    float leash_growth; /* it rises with each return to its slot, so that neighbours cannot jostle
                           for ever */
    float shortfall;    /* how far from the goal its way ended, when it was given its slot */
    float depth;        /* how far inside its range it is to go, before it next rests */
    uint16_t returns;   /* how often it has been jostled out of range of a target that stands */
    uint8_t slot_level, exit_level; /* of its slot, and of its crossing's exit */
    float closest;                  /* its least gap to a target that stands, */
    float baffled;                  /* and the seconds for which it has got no nearer */
    float least_passed; /* while it squeezes: the radius of the smallest friend that it passes */
    uint32_t unused;
} tg_unit;

/* For a unit that goes by a path, likewise by handle. Corners are in its layer's cells. */
typedef struct tg_path {
    tg_quick_route route;
    throng_vec2 start;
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
    TG_WANTS_SWAP = 8, /* of slots, with its blocker; or room from that, to get in range */
    TG_WANTS_NEXT_ORDER = 16,
    TG_WANTS_RECOVERY = 32, /* its knock is spent */
    TG_HAS_NEWS = 64        /* for the end of this update: its state has changed */
};

static inline throng_place tg_place_of(const tg_agent *agent) {
    return (throng_place){agent->position, agent->level};
}

/* Under a wall or on a link, it takes no steps. */
static inline bool tg_is_aside(const tg_agent *agent) {
    return (agent->is_stranded | agent->is_crossing) != 0;
}

static inline bool tg_is_moving(const tg_agent *agent) {
    return agent->mode >= TG_DRIVEN && agent->mode <= TG_FOLLOWING && !tg_is_aside(agent);
}

/* Moving, to a goal or a target. */
static inline bool tg_is_under_way(const tg_agent *agent) {
    return tg_is_moving(agent) && agent->mode != TG_DRIVEN;
}

/* Others are moved only by pushes, and stop as soon as those do. */
static inline bool tg_has_momentum(const tg_agent *agent) {
    return tg_is_moving(agent) || agent->mode == TG_STOPPING;
}

/* Arrival goes by the stall with one order. Getting out of a jam goes by this, or a player who kept
 * clicking would keep it up. */
static inline float tg_whole_stall(const tg_agent *agent) {
    return agent->stalled + agent->earlier_stall;
}

/* With an order that it has carried out as far as it can. */
static inline bool tg_is_resting(const tg_agent *agent) {
    return agent->mode == TG_ARRIVED || agent->mode == TG_NEAREST;
}

static inline bool tg_is_anchored(const tg_agent *agent) {
    return (agent->mode == TG_HOLDING && !agent->is_knocked) || tg_is_aside(agent);
}

/* Of two friends, the lighter gives way more. A unit twice as wide is sixteen times as heavy. */
static inline float tg_weight_of_radius(float radius) {
    return radius * radius * (radius * radius);
}

#endif
