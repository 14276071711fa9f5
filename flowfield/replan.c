/* The start of a job: settles the goal, routes the starts, and wakes the tiles that
 * need solving. */
#include "flowfield/service.h"

/* Sectors on routes up to this much dearer than the best belong to the corridor. */
#define CORRIDOR_SLACK 10.0F

enum {
    TILES_COVERED_PER_WORK = 32
};

static void wake_for_keys(tg_field *field, const tg_keys *keys) {
    for (int32_t index = 0; index < keys->count; index++) {
        const tg_key key = keys->items[index];
        tg_tile *tile = tg_field_tile(field, tg_key_sector(key));
        if (tile != NULL && tg_field_cost(field, key) > field->goal_cost) {
            tile->needs_seeds = true;
            tg_field_wake(field, tile, field->goal_cost);
        }
    }
}

static throng_status seed(throng_flow *flow, tg_field *field) {
    wake_for_keys(field, &field->plan.goal_cells);
    wake_for_keys(field, &field->plan.stand_ins);
    tg_field_relax_hops(field);
    return tg_field_cast_sight(flow, field);
}

static throng_status collect_hops(const throng_flow *flow, tg_field *field) {
    tg_hops *hops = &field->tiling.hops;
    TG_TRY(TG_RESERVE(flow->allocator, hops, field->plan.jumps.count));
    TG_TRY(TG_RESERVE(flow->allocator, &field->tiling.taken, field->plan.jumps.count));
    hops->count = 0;
    for (int32_t index = 0; index < field->plan.jumps.count; index++) {
        const tg_jump jump = tg_plan_jump(&field->plan, index);
        const throng_link link =
            tg_jump_link(field->plan.network, (int32_t)field->plan.jumps.items[index]);
        if (tg_field_tile(field, tg_key_sector(jump.from)) != NULL &&
            tg_field_tile(field, tg_key_sector(jump.to)) != NULL) {
            TG_APPEND(hops, ((tg_hop){jump.from, jump.to, jump.cost, link}));
        }
    }
    return THRONG_OK;
}

static throng_status list_whole_map(throng_flow *flow, tg_field *field) {
    const tg_layer *layer = tg_field_layer(field);
    TG_TRY(TG_RESERVE(flow->allocator, &flow->scratch.corridor, layer->frame.sector_count));
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        if (tg_is_taken_sector(&layer->frame, sector)) {
            TG_APPEND(&flow->scratch.corridor, (uint32_t)sector);
        }
    }
    if (field->plan.goal_cells.count > 0 || field->plan.stand_ins.count > 0) {
        return THRONG_OK;
    }
    const tg_key nearest = tg_goal_nearest_cell(&field->plan.goal, layer, NULL);
    return nearest != TG_NO_KEY ? TG_PUSH(flow->allocator, &field->plan.stand_ins, nearest)
                                : THRONG_OK;
}

/* A start in a wall is routed from the way out, so the bounds hold both. */
static void widen_start_bounds(const throng_flow *flow, tg_field *field) {
    const tg_frame *frame = &flow->grid->frame;
    const tg_keys *starts = &flow->scratch.starts;
    const tg_keys *open_starts = &flow->scratch.open_starts;
    const tg_box bounds =
        tg_box_union(tg_keys_bounds(frame, starts->items, starts->count),
                     tg_keys_bounds(frame, open_starts->items, open_starts->count));
    tg_basis *basis = &field->basis;
    basis->start_bounds =
        basis->cost_limit > 0 ? tg_box_union(basis->start_bounds, bounds) : bounds;
}

/* From the starts to the corridor, in the scratch space. A cached route is charged like a fresh
 * one. */
static throng_status route(throng_flow *flow, tg_field *field, int32_t *work) {
    const tg_keys *starts = &flow->scratch.starts;
    flow->scratch.corridor.count = 0;
    flow->scratch.router.hub_work = 0;
    TG_TRY(tg_plan_admit(&field->plan, starts, &flow->scratch.open_starts, &flow->scratch.targets));
    if (field->coverage != THRONG_COVER_CORRIDOR) {
        return list_whole_map(flow, field);
    }
    if (flow->scratch.open_starts.count == 0) {
        return THRONG_OK;
    }
    widen_start_bounds(flow, field);
    const tg_record *known = field->version > 0 ? NULL : tg_cache_find_route(flow, field, starts);
    if (known != NULL) {
        *work += known->route_work;
        field->basis.cost_limit = known->cost_limit;
        return tg_keys_append(flow->allocator, &flow->scratch.corridor, &known->corridor);
    }
    TG_TRY(tg_router_search(&flow->scratch.router, &field->plan, &flow->scratch.open_starts,
                            &flow->scratch.targets, CORRIDOR_SLACK, flow->grid->runtime.simd,
                            &flow->graph->workspaces[0]));
    *work += flow->scratch.router.work + flow->scratch.router.hub_work;
    field->basis.cost_limit = tg_max_float(field->basis.cost_limit, flow->scratch.router.limit);
    TG_TRY(tg_router_corridor(&flow->scratch.router, &field->plan, CORRIDOR_SLACK,
                              &flow->scratch.corridor));
    return tg_has_levels(tg_field_layer(field))
               ? tg_add_stacks(flow->allocator, &flow->grid->frame, &flow->scratch.corridor)
               : THRONG_OK;
}

static throng_status write_record(throng_flow *flow, tg_field *field, int32_t route_work) {
    tg_record *record = &field->record;
    record->extent = TG_RECORDS_NOTHING;
    TG_TRY(tg_cache_make_room(flow, field));
    record->starts.count = 0;
    record->corridor.count = 0;
    TG_TRY(tg_keys_append(flow->allocator, &record->starts, &flow->scratch.starts));
    TG_TRY(tg_keys_append(flow->allocator, &record->corridor, &flow->scratch.corridor));
    record->revision = field->plan.network->revision;
    record->signature = field->basis.signature;
    record->cost_limit = field->basis.cost_limit;
    record->route_work = route_work;
    record->tile_work = 0;
    record->extent = TG_RECORDS_ROUTE;
    return THRONG_OK;
}

/* Routes every start again if `afresh`, or else just those that are queued. */
static throng_status route_starts(throng_flow *flow, tg_field *field, bool afresh, int32_t *work) {
    TG_TRY(tg_field_list_starts(field, afresh, &flow->scratch.starts));
    if (afresh) {
        field->basis.cost_limit = 0;
        TG_TRY(tg_plan_resolve(&field->plan));
    }
    return route(flow, field, work);
}

/* For when all the starts have just been routed. Returns whether any tile went. */
static bool shed_surplus(throng_flow *flow, tg_field *field, bool solves_anyway) {
    const bool may_have_surplus = field->demand.has_lost_starts;
    field->demand.has_lost_starts = false;
    field->demand.surplus = 0;
    return may_have_surplus &&
           tg_field_shed_tiles(flow, field, &flow->scratch.corridor, solves_anyway);
}

static bool is_up_to_date(const tg_field *field) {
    return field->phase == TG_PHASE_RESTING &&
           field->basis.revision == field->plan.network->revision;
}

static throng_status replan(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work) {
    const tg_keys *corridor = &flow->scratch.corridor;
    const bool afresh = !is_up_to_date(field) || tg_field_seems_bloated(field);
    TG_TRY(route_starts(flow, field, afresh, work));
    const uint64_t signature = tg_plan_signature(&field->plan);
    const bool everything =
        field->phase == TG_PHASE_UNPLANNED || (afresh && signature != field->basis.signature);
    field->basis.signature = signature;
    field->phase = TG_PHASE_SOLVING;
    const int32_t route_work = *work - flow->scratch.router.hub_work;
    *work += corridor->count / TILES_COVERED_PER_WORK;
    const bool has_shed = afresh && shed_surplus(flow, field, everything);
    if (field->version == 0) {
        TG_TRY(write_record(flow, field, route_work));
        TG_TRY(tg_field_reserve_lists(flow, field, corridor->count));
        if (tg_cache_take_tiles(flow, field, budget - *work, work)) {
            return THRONG_OK;
        }
    }
    /* To adopt the orphans of shed tiles would bring those tiles back. */
    if (tg_field_forget(field, everything) && !has_shed) {
        field->phase = TG_PHASE_REPAIRING;
    }
    TG_TRY(tg_tiling_cover(flow, field, corridor));
    TG_TRY(tg_field_cover_stacks(flow, field));
    TG_TRY(collect_hops(flow, field));
    return seed(flow, field);
}

static throng_status take_aim(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work) {
    const bool is_quick =
        is_up_to_date(field) && field->demand.queued.count == 0 && tg_field_aim_quickly(field);
    field->phase = is_quick ? TG_PHASE_AIMING : TG_PHASE_UNPLANNED;
    field->plan.goal.box = tg_box_around(field->aim.point, 0);
    field->plan.goal.level = field->aim.level;
    field->aim.is_pending = false;
    if (!is_quick) {
        return replan(flow, field, budget, work);
    }
    TG_TRY(tg_plan_resolve(&field->plan));
    field->basis.signature = tg_plan_signature(&field->plan);
    return seed(flow, field);
}

static throng_status begin_job(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work) {
    if (field->phase == TG_PHASE_RESTING && !is_up_to_date(field)) {
        TG_TRY(tg_field_skip_far_edits(flow, field));
    }
    tg_field_sift_queued(field);
    if (!tg_field_has_work(field)) {
        return THRONG_OK;
    }
    TG_TRY(field->aim.is_pending ? take_aim(flow, field, budget, work)
                                 : replan(flow, field, budget, work));
    field->basis.near_jumps = tg_field_hash_near_jumps(field);
    return THRONG_OK;
}

throng_status tg_field_plan(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work) {
    const throng_status status = begin_job(flow, field, budget, work);
    if (status != THRONG_OK || !tg_job_is_done(&field->job)) {
        tg_field_note_change(field);
    }
    if (status != THRONG_OK) {
        /* A plan that ran out of memory is half made, and the next one starts from nothing. */
        field->phase = TG_PHASE_UNPLANNED;
        return status;
    }
    tg_table_free(flow->allocator, &field->demand.queued);
    field->basis.revision = field->plan.network->revision;
    field->basis.layer_revision = tg_field_layer(field)->revision;
    return THRONG_OK;
}
