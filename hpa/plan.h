/* Settles, from islands and links alone, where each start will end up: at the goal, or at a cell
 * that stands in for it. No search then has to flood the map to learn that there is no way. */
#ifndef TG_PLAN_H
#define TG_PLAN_H

#include "hpa/goal.h"
#include "hpa/graph.h"

/* The cell nearest to the goal that an island can reach, for one that cannot reach the goal. */
typedef struct tg_home {
    tg_island island;
    tg_key key;
} tg_home;

typedef struct tg_plan {
    const throng_allocator *allocator;
    const tg_network *network;
    tg_goal goal;
    tg_keys goal_cells;
    tg_keys goal_islands; /* those from which the goal can be reached */
    TG_ARRAY(tg_home) homes;
    tg_keys stand_ins; /* the homes of the starts admitted so far */
    /* The jumps worth taking: not those, such as a drop into a pit, that lead to a worse end. */
    tg_keys jumps;
    tg_keys scratch;
} tg_plan;

/* Starts afresh from the plan's network and goal, which the caller has set. */
throng_status tg_plan_resolve(tg_plan *plan);
void tg_plan_free(tg_plan *plan);

/* Turns any set of start cells into a set of open ones, and lists the cells where they will end.
 * Both are empty if no cell is open. */
throng_status tg_plan_admit(tg_plan *plan, const tg_keys *starts, tg_keys *open_starts,
                            tg_keys *targets);

/* For an open cell. The home is TG_NO_KEY if the goal itself can be reached. */
throng_status tg_plan_find_home(tg_plan *plan, tg_key key, tg_key *home);

/* The context is the plan, so that this can serve tg_way_out. */
bool tg_plan_reaches_goal(const void *context, tg_key key);

/* Whether an open cell leads to the goal, or to a stand-in that is in use. */
bool tg_plan_serves(const tg_plan *plan, tg_key key);

/* The cell to admit for a unit at a point, on a settled level. TG_NO_KEY if it is wedged, with no
 * way out. */
tg_key tg_start_key(const tg_network *network, int32_t level, throng_vec2 point);

/* Differs whenever the goal cells, the stand-ins or the jumps do. */
uint64_t tg_plan_signature(const tg_plan *plan);

static inline tg_jump tg_plan_jump(const tg_plan *plan, int32_t index) {
    return plan->network->jumps.items[plan->jumps.items[index]];
}

/* With its number, this tells a jump from any other. A deck may change the level of an end. */
static inline uint64_t tg_jump_identity(const tg_frame *frame, tg_jump jump) {
    return jump.generation | (uint64_t)tg_key_level(frame, jump.from) << 32 |
           (uint64_t)tg_key_level(frame, jump.to) << 40;
}

/* The least that a route to or from a box can cost, if it takes any jump that is cheaper than its
 * length. A search's estimate must not exceed it. */
float tg_plan_shortcut_bound(const tg_plan *plan, tg_box box);

/* The index after the last key, from `first` on, that is in the same sector. */
static inline int32_t tg_sector_keys_end(const tg_keys *set, int32_t first) {
    return tg_keys_lower_bound(set, tg_make_key(tg_key_sector(set->items[first]) + 1, 0, 0));
}

/* The bounds of the centres of one or more cells. */
tg_box tg_keys_bounds(const tg_frame *frame, const tg_key *keys, int32_t count);

#endif
