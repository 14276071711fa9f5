/* What units were told, and the squads in which they carry it out. Holding and stopping need no
 * order. Units that are told the same thing share one, whether they were told together or not. */
#ifndef TG_ORDER_H
#define TG_ORDER_H

#include "throng/crowd.h"

#include "base/maths.h"
#include "flowfield/guide.h"

typedef struct tg_move {
    /* The goal, as the game gave it. */
    uint32_t goal_kind;
    throng_vec2 goal_low, goal_high;
    float goal_radius;
    int32_t goal_level;

    uint32_t formation;
    throng_vec2 facing;
    float spacing; /* between slots, in diameters */
    uint32_t keeps_pace;
} tg_move;

typedef struct tg_pursuit {
    throng_unit target;
    float distance;
    uint32_t is_ranged; /* the distance is a range to get within, from any side */
} tg_pursuit;

typedef enum tg_order_kind {
    TG_NO_ORDER, /* a vacant place in the array */
    TG_MOVE,
    TG_PURSUIT
} tg_order_kind;

/* Two orders are the same if these are, byte for byte, and their goals' cells. */
typedef struct tg_command {
    uint32_t kind;
    int32_t team, priority;
    tg_move move;       /* all zeros for a pursuit, */
    tg_pursuit pursuit; /* and this for a move */
} tg_command;

/* How a move ends. */
typedef struct tg_arrival {
    throng_vec2 centre;   /* of the goal, roughly */
    float reach;          /* how far from the end of the route the slots go */
    float cooldown;       /* seconds until slots may be handed out again */
    uint32_t is_wanted;   /* some squad wants slots; or a place in range is free */
    uint32_t calls_left;  /* for members at rest to move up to a building; so that they settle */
    int32_t formed_count; /* how many members the formation was laid out for, or 0 */
    throng_vec2 facing, first_heading; /* of a formation that is laid out, and of its way there */
} tg_arrival;

/* A pursuit's target, as of the start of the update. */
typedef struct tg_target {
    throng_vec2 position, velocity;
    throng_vec2 heading; /* when it last moved in earnest, or zero */
    float radius;
    int32_t level;
} tg_target;

typedef TG_ARRAY(throng_cell) tg_cells;

/* What one call asks of its units. One that is queued keeps its own copy of the cells. */
typedef struct tg_brief {
    tg_command command;
    int32_t order;      /* the last that it became, or TG_NONE; that may have ended since */
    uint32_t is_patrol; /* it goes to the back of a queue, as it begins */

    /* All above is saved whole. */
    tg_cells cells;
    int32_t holder_count; /* of queues that it is in */
} tg_brief;

typedef struct tg_order {
    tg_command command;
    tg_arrival arrival;
    tg_target target;
    float pace; /* that no member passes; or INFINITY */
    int32_t member_count;
    int32_t first_squad; /* in a vacant order, the next vacant one */

    /* All above is saved whole. */
    tg_cells cells;         /* of the goal */
    int32_t next_in_bucket; /* of the table that finds equal orders */
} tg_order;

typedef enum tg_setting {
    TG_IN_THE_OPEN,
    TG_IN_PASSAGE,
    TG_BY_PASSAGE
} tg_setting;

/* A point on a squad's centreline, and the strip of ground that the squad uses there. */
typedef struct tg_station {
    throng_vec2 point, heading;
    float left, right;  /* offsets to the right of the point */
    float middle;       /* likewise, of the passage that it is in or near */
    uint8_t setting;    /* a tg_setting */
    uint8_t is_two_way; /* others are coming through that passage the other way */
    uint8_t is_held_up; /* a hold-up lies ahead, so lanes do not apply */
    uint8_t level;
} tg_station;

typedef TG_ARRAY(tg_station) tg_stations;

/* How a squad makes way for other groups, as of its last review; see traffic.h. */
typedef struct tg_courtesy {
    int32_t front;     /* the station of its foremost member; past the last if it is strung out */
    float speed;       /* of its fastest member */
    float free_run;    /* how far it may yet go before it halts; or INFINITY */
    float waited;      /* seconds for which it has had to give way */
    uint32_t has_room; /* to step aside for a group like itself */
    float sidestep;    /* how far to the right its lanes are moved */
} tg_courtesy;

typedef enum tg_activity {
    TG_ACTIVE,
    TG_WATCHFUL, /* some are cut off, and an edit may open a way */
    TG_DORMANT   /* all have arrived, so it needs no reviews */
} tg_activity;

/* The members of an order that have one class, size and collision, and set off from one place. */
typedef struct tg_squad {
    int32_t order;                      /* TG_NONE if this place in the array is vacant */
    int32_t next_squad, previous_squad; /* of the order; or the next vacant one */
    int32_t first_member, member_count;
    int32_t network;
    int32_t view;               /* its team's, or TG_NONE until it needs one */
    float margin;               /* the largest of its members' */
    float review_in;            /* seconds */
    uint32_t reviewed_revision; /* of its network, when those cut off last looked for a way */

    uint8_t is_group; /* it was ordered together; otherwise it gathers units that came singly */
    uint8_t activity; /* a tg_activity, as of the last review */
    uint8_t wants_slots;
    uint8_t has_lanes; /* they are given out with its first centreline */

    throng_field handle;      /* of its field; the generation is 0 if it has none */
    throng_field next_handle; /* of one on its overlay or to a new aim, until that can take over */
    int32_t overlay;          /* the index of the network with its prices, or TG_NONE */
    throng_vec2 aim;          /* where a pursuit's field leads */

    tg_courtesy courtesy;

    float half_width; /* that it wants to have */
    float station_spacing;
    throng_vec2 first_heading;    /* when the lanes were given out */
    uint32_t centreline_revision; /* of its network, */
    uint32_t centreline_version;  /* and of its field, when it was traced */

    /* All above is saved whole. */
    const tg_field *field; /* looked up at each update; NULL until it has been ready */
    tg_stations centreline;
} tg_squad;

static inline void tg_squad_wake(tg_squad *squad) {
    squad->activity = squad->activity == TG_DORMANT ? TG_ACTIVE : squad->activity;
}

static inline bool tg_is_pursuit(const tg_order *order) {
    return order->command.kind == TG_PURSUIT;
}

static inline throng_goal tg_move_goal(const tg_move *move, const tg_cells *cells) {
    return (throng_goal){(throng_goal_kind)move->goal_kind,
                         move->goal_low,
                         move->goal_high,
                         move->goal_radius,
                         cells->items,
                         cells->count,
                         move->goal_level};
}

/* A move's goal, as the game gave it. */
static inline throng_goal tg_order_goal(const tg_order *order) {
    return tg_move_goal(&order->command.move, &order->cells);
}

static inline bool tg_is_ranged(const tg_order *order) {
    return order->command.pursuit.is_ranged != 0;
}

/* Such an order is only for the units that were given it together. */
static inline bool tg_is_private(const tg_command *command) {
    return command->move.formation != THRONG_FORMATION_PATCH || command->move.keeps_pace;
}

/* Whether its goal is made of cells, as a building is. A unit is there only on one of them. */
static inline bool tg_has_cell_goal(const tg_order *order) {
    return !tg_is_pursuit(order) && (order->command.move.goal_kind == THRONG_GOAL_RECTANGLE ||
                                     order->command.move.goal_kind == THRONG_GOAL_CELLS);
}

static inline bool tg_has_formation(const tg_order *order) {
    return order->command.move.formation != THRONG_FORMATION_PATCH;
}

#endif
