/* Tells the edits that can matter to a field from those that cannot, by lower bounds: no step
 * costs less than its length, so only a link can bring a far place near. */
#include "flowfield/service.h"

#include "base/hash.h"

enum {
    MOST_FOOTHOLDS = 32
};

typedef struct foothold {
    tg_box place;
    float cost;
} foothold;

/* An origin, and the far ends of the jumps that beat walking from it, each with its least cost. */
typedef struct reach {
    foothold footholds[MOST_FOOTHOLDS];
    int32_t count;
} reach;

/* Bounds the cost of a route from some box to the goal, by the places that it passes. */
typedef struct bound {
    reach outward, homeward;
    float limit;
} bound;

static float least_cost(const reach *from, tg_box place) {
    float least = TG_UNREACHED;
    for (int32_t index = 0; index < from->count; index++) {
        const foothold *hold = &from->footholds[index];
        least = tg_min_float(least, hold->cost + tg_box_gap(hold->place, place));
    }
    return least;
}

/* Once the list is full, the last foothold grows to stand for the rest, which is looser but safe.
 */
static void add_foothold(reach *from, tg_box place, float cost) {
    if (from->count < MOST_FOOTHOLDS) {
        from->footholds[from->count++] = (foothold){place, cost};
        return;
    }
    foothold *last = &from->footholds[MOST_FOOTHOLDS - 1];
    *last = (foothold){tg_box_union(last->place, place), tg_min_float(last->cost, cost)};
}

static tg_box place_of(const tg_plan *plan, tg_key key) {
    return tg_box_around(tg_key_centre(&plan->network->layer->frame, key), 0);
}

static void spread(reach *from, const tg_plan *plan, tg_box origin, bool backwards, float limit) {
    from->count = 0;
    add_foothold(from, origin, 0);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int32_t index = 0; index < plan->jumps.count; index++) {
            const tg_jump jump = tg_plan_jump(plan, index);
            const tg_box near = place_of(plan, backwards ? jump.to : jump.from);
            const tg_box far = place_of(plan, backwards ? jump.from : jump.to);
            const float cost = least_cost(from, near) + jump.cost;
            if (cost <= limit && cost < least_cost(from, far)) {
                add_foothold(from, far, cost);
                has_grown = true;
            }
        }
    }
}

static void set_bound(bound *routes, const tg_plan *plan, tg_box origin, float limit) {
    routes->limit = limit + plan->goal.range + 2;
    spread(&routes->outward, plan, origin, false, routes->limit);
    spread(&routes->homeward, plan, plan->goal.box, true, routes->limit);
}

/* Whether a route within the limit could come to one place, pay a cost, and go on from another. */
static bool admits(const bound *routes, tg_box from, float cost, tg_box to) {
    return least_cost(&routes->outward, from) + cost + least_cost(&routes->homeward, to) <=
           routes->limit;
}

/* A jump matters if it could beat a start's route or any cell's line of sight, or is a hop. */
uint64_t tg_field_hash_near_jumps(const tg_field *field) {
    const tg_plan *plan = &field->plan;
    if (plan->jumps.count == 0 || field->basis.cost_limit == 0) {
        return 0;
    }
    tg_box area = field->basis.start_bounds;
    float longest = field->basis.cost_limit;
    for (int32_t index = 0; index < field->tiling.tiles.count; index++) {
        const tg_box box =
            tg_sector_box(&tg_field_layer(field)->frame, field->tiling.tiles.items[index]->sector);
        area = tg_box_union(area, box);
        longest = tg_max_float(longest, tg_box_gap(box, plan->goal.box) + TG_SECTOR * TG_ROOT_TWO);
    }
    bound routes;
    set_bound(&routes, plan, area, longest);
    uint64_t hash = 0;
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        const tg_jump jump = tg_plan_jump(plan, index);
        if (admits(&routes, place_of(plan, jump.from), jump.cost, place_of(plan, jump.to)) ||
            tg_field_covers(field, tg_key_sector(jump.from))) {
            hash = tg_hash(tg_hash(hash, plan->jumps.items[index]),
                           tg_jump_identity(&plan->network->layer->frame, jump));
        }
    }
    return hash;
}

static throng_status list_changes(throng_flow *flow, const tg_layer *layer, uint32_t since) {
    tg_changes *changes = &flow->scratch.changes;
    if (changes->layer == layer && changes->since == since) {
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE(flow->allocator, &changes->sectors, layer->frame.sector_count));
    changes->layer = layer;
    changes->since = since;
    changes->sectors.count = 0;
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        if (layer->revisions[sector] > since) {
            TG_APPEND(&changes->sectors, (uint32_t)sector);
        }
    }
    return THRONG_OK;
}

static bool covers_any(const tg_field *field, const tg_keys *sectors) {
    for (int32_t index = 0; index < sectors->count; index++) {
        if (tg_field_covers(field, (int32_t)sectors->items[index])) {
            return true;
        }
    }
    return false;
}

/* Whether a route through one of the sectors could be as cheap as those that were considered. */
static bool could_pass_any(const tg_field *field, const tg_keys *sectors) {
    bound routes;
    set_bound(&routes, &field->plan, field->basis.start_bounds, field->basis.cost_limit);
    for (int32_t index = 0; index < sectors->count; index++) {
        const tg_box box =
            tg_sector_box(&tg_field_layer(field)->frame, (int32_t)sectors->items[index]);
        if (admits(&routes, box, 0, box)) {
            return true;
        }
    }
    return false;
}

throng_status tg_field_skip_far_edits(throng_flow *flow, tg_field *field) {
    tg_basis *basis = &field->basis;
    /* An edit anywhere can open a way for a start that has none, or move its stand-in. */
    if (field->plan.stand_ins.count > 0 || basis->cost_limit == 0) {
        return THRONG_OK;
    }
    TG_TRY(list_changes(flow, tg_field_layer(field), basis->layer_revision));
    const tg_keys *changed = &flow->scratch.changes.sectors;
    if (covers_any(field, changed)) {
        return THRONG_OK;
    }
    TG_TRY(tg_plan_resolve(&field->plan)); /* islands may have new names, and jumps may differ */
    if (!could_pass_any(field, changed) && tg_field_hash_near_jumps(field) == basis->near_jumps) {
        basis->revision = field->plan.network->revision;
        basis->signature = tg_plan_signature(&field->plan);
    }
    return THRONG_OK;
}
