#include "hpa/plan.h"

#include "base/hash.h"
#include "grid/nearest.h"

void tg_plan_free(tg_plan *plan) {
    TG_RELEASE_ALL(plan->allocator, plan->goal.cells.items, plan->goal_cells.items,
                   plan->goal_islands.items, plan->homes.items, plan->stand_ins.items,
                   plan->jumps.items, plan->scratch.items);
}

/* Adds every island that jumps lead to from the set or, backwards, from which they lead to it. */
static throng_status follow_jumps(const tg_plan *plan, tg_keys *islands, bool backwards) {
    const tg_network *network = plan->network;
    for (int32_t known = 0; known != islands->count;) {
        known = islands->count;
        for (int32_t index = 0; index < network->jumps.count; index++) {
            const tg_jump jump = network->jumps.items[index];
            const tg_key near = backwards ? jump.to : jump.from;
            const tg_key far = backwards ? jump.from : jump.to;
            if (jump.classes != 0 && tg_keys_contain(islands, tg_island_at(network->layer, near))) {
                TG_TRY(tg_keys_insert(plan->allocator, islands, tg_island_at(network->layer, far)));
            }
        }
    }
    return THRONG_OK;
}

bool tg_plan_reaches_goal(const void *context, tg_key key) {
    const tg_plan *plan = context;
    return tg_keys_contain(&plan->goal_islands, tg_island_at(plan->network->layer, key));
}

throng_status tg_plan_find_home(tg_plan *plan, tg_key key, tg_key *home) {
    const tg_island island = tg_island_at(plan->network->layer, key);
    *home = TG_NO_KEY;
    if (tg_keys_contain(&plan->goal_islands, island)) {
        return THRONG_OK;
    }
    for (int32_t index = plan->homes.count - 1; index >= 0; index--) {
        if (plan->homes.items[index].island == island) {
            *home = plan->homes.items[index].key;
            return THRONG_OK;
        }
    }
    plan->scratch.count = 0;
    TG_TRY(TG_PUSH(plan->allocator, &plan->scratch, island));
    TG_TRY(follow_jumps(plan, &plan->scratch, false));
    *home = tg_goal_nearest_cell(&plan->goal, plan->network->layer, &plan->scratch);
    return TG_PUSH(plan->allocator, &plan->homes, ((tg_home){island, *home}));
}

static throng_status choose_jumps(tg_plan *plan) {
    for (int32_t index = 0; index < plan->network->jumps.count; index++) {
        const tg_jump jump = plan->network->jumps.items[index];
        if (jump.classes == 0) {
            continue;
        }
        tg_key home_before = TG_NO_KEY;
        tg_key home_after = TG_NO_KEY;
        TG_TRY(tg_plan_find_home(plan, jump.from, &home_before));
        TG_TRY(tg_plan_find_home(plan, jump.to, &home_after));
        if (home_before == home_after) {
            TG_TRY(TG_PUSH(plan->allocator, &plan->jumps, (uint32_t)index));
        }
    }
    return THRONG_OK;
}

throng_status tg_plan_resolve(tg_plan *plan) {
    const tg_layer *layer = plan->network->layer;
    plan->goal_islands.count = 0;
    plan->homes.count = 0;
    plan->stand_ins.count = 0;
    plan->jumps.count = 0;
    TG_TRY(tg_goal_find_cells(&plan->goal, plan->allocator, layer, &plan->goal_cells));
    for (int32_t index = 0; index < plan->goal_cells.count; index++) {
        TG_TRY(tg_keys_insert(plan->allocator, &plan->goal_islands,
                              tg_island_at(layer, plan->goal_cells.items[index])));
    }
    TG_TRY(follow_jumps(plan, &plan->goal_islands, true));
    return choose_jumps(plan);
}

bool tg_plan_serves(const tg_plan *plan, tg_key key) {
    const tg_island island = tg_island_at(plan->network->layer, key);
    for (int32_t index = 0; index < plan->homes.count; index++) {
        if (plan->homes.items[index].island == island) {
            return tg_keys_contain(&plan->stand_ins, plan->homes.items[index].key);
        }
    }
    return tg_plan_reaches_goal(plan, key);
}

tg_key tg_start_key(const tg_network *network, int32_t level, throng_vec2 point) {
    const tg_layer *view = tg_layer_on(network->layer, level);
    return tg_is_wedged(view, network->walls, point)
               ? tg_way_out(view, network->walls, point, NULL, NULL)
               : tg_layer_key(view, point);
}

static throng_status lead_out(const tg_plan *plan, const tg_keys *starts, tg_keys *open_starts) {
    const tg_network *network = plan->network;
    open_starts->count = 0;
    TG_TRY(TG_RESERVE(plan->allocator, open_starts, starts->count));
    bool moved = false;
    for (int32_t index = 0; index < starts->count; index++) {
        tg_key key = starts->items[index];
        if (!tg_layer_is_open(network->layer, key)) {
            key = tg_way_out_of_wall(network->layer, key, tg_plan_reaches_goal, plan);
            moved = true;
        }
        if (key == TG_NO_KEY) {
            break;
        }
        TG_APPEND(open_starts, key);
    }
    return moved ? tg_keys_make_set(plan->allocator, open_starts) : THRONG_OK;
}

throng_status tg_plan_admit(tg_plan *plan, const tg_keys *starts, tg_keys *open_starts,
                            tg_keys *targets) {
    TG_TRY(lead_out(plan, starts, open_starts));
    targets->count = 0;
    bool any_reaches = false;
    for (int32_t index = 0; index < open_starts->count; index++) {
        tg_key home = TG_NO_KEY;
        TG_TRY(tg_plan_find_home(plan, open_starts->items[index], &home));
        any_reaches |= home == TG_NO_KEY;
        if (home != TG_NO_KEY) {
            TG_TRY(tg_keys_insert(plan->allocator, &plan->stand_ins, home));
            TG_TRY(tg_keys_insert(plan->allocator, targets, home));
        }
    }
    if (any_reaches) {
        TG_TRY(tg_keys_append(plan->allocator, targets, &plan->goal_cells));
    }
    return tg_keys_make_set(plan->allocator, targets);
}

static uint64_t hash_keys(uint64_t hash, const tg_keys *keys) {
    for (int32_t index = 0; index < keys->count; index++) {
        hash = tg_hash(hash, keys->items[index]);
    }
    return tg_hash(hash, (uint64_t)keys->count);
}

uint64_t tg_plan_signature(const tg_plan *plan) {
    uint64_t hash = hash_keys(hash_keys(0, &plan->goal_cells), &plan->stand_ins);
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        hash = tg_hash(hash,
                       tg_jump_identity(&plan->network->layer->frame, tg_plan_jump(plan, index)));
    }
    return hash_keys(hash, &plan->jumps);
}

float tg_plan_shortcut_bound(const tg_plan *plan, tg_box box) {
    const tg_frame *frame = &plan->network->layer->frame;
    float bound = TG_UNREACHED;
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        const tg_jump jump = tg_plan_jump(plan, index);
        const throng_vec2 from = tg_key_centre(frame, jump.from);
        const throng_vec2 to = tg_key_centre(frame, jump.to);
        /* The allowance covers grid A*, whose estimate is up to 8.3% above the straight line. */
        if (jump.classes != 0 && jump.cost < tg_distance(from, to) * 1.083F) {
            const float gap = tg_min_float(tg_box_distance(box, from), tg_box_distance(box, to));
            bound = tg_min_float(bound, gap + jump.cost);
        }
    }
    return bound;
}

tg_box tg_keys_bounds(const tg_frame *frame, const tg_key *keys, int32_t count) {
    tg_box bounds = tg_box_around(tg_key_centre(frame, keys[0]), 0);
    for (int32_t index = 1; index < count; index++) {
        bounds = tg_box_including(bounds, tg_key_centre(frame, keys[index]));
    }
    return bounds;
}
