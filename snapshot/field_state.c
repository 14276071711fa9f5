/* One field's state. Its starts and priority follow from its requests, so they are not saved. */
#include "snapshot/field_state.h"

#include "snapshot/version_1.h"

_Static_assert(sizeof(tg_box) == 16 && sizeof(tg_span) == 16 && sizeof(throng_link) == 8 &&
                   TG_WINDOW == TG_WINDOW_1 && TG_WINDOW_CELLS == TG_WINDOW_CELLS_1,
               "plans and tiles are saved as they were in version 1");

static void stream_keys(tg_stream *stream, const tg_frame *frame, tg_keys *keys, bool is_set) {
    TG_STREAM_ARRAY(stream, keys);
    for (int32_t index = 0; tg_stream_reads(stream) && index < keys->count; index++) {
        tg_stream_check(stream,
                        tg_key_is_valid(frame, keys->items[index]) &&
                            (!is_set || index == 0 || keys->items[index - 1] < keys->items[index]));
    }
}

static void stream_homes(tg_stream *stream, tg_plan *plan) {
    TG_STREAM_MAKE_ITEMS(stream, &plan->homes, tg_stream_count(stream, plan->homes.count, 8));
    for (int32_t index = 0; index < plan->homes.count; index++) {
        tg_home *home = &plan->homes.items[index];
        TG_STREAM(stream, home->island);
        TG_STREAM(stream, home->key);
        tg_stream_check(stream, tg_key_is_valid(&plan->network->layer->frame, home->key));
    }
}

static void stream_plan(tg_stream *stream, tg_plan *plan) {
    const tg_frame *frame = &plan->network->layer->frame;
    const int32_t kind = tg_stream_index(stream, (int32_t)plan->goal.kind, THRONG_GOAL_CELLS + 1);
    TG_STREAM(stream, plan->goal.box);
    TG_STREAM(stream, plan->goal.range);
    if (!tg_stream_predates(stream, 2)) {
        TG_STREAM(stream, plan->goal.level);
        tg_stream_check(stream, tg_is_level(plan->goal.level));
    }
    stream_keys(stream, frame, &plan->goal.cells, true);
    stream_keys(stream, frame, &plan->goal_cells, true);
    stream_keys(stream, frame, &plan->stand_ins, true);
    TG_STREAM_ARRAY(stream, &plan->goal_islands);
    stream_homes(stream, plan);
    TG_STREAM_ARRAY(stream, &plan->jumps);
    if (!tg_stream_reads(stream)) {
        return;
    }
    plan->goal.kind = (throng_goal_kind)kind;
    const tg_box box = plan->goal.box;
    tg_stream_check(stream, tg_within(box.low.x, 0, box.high.x) &&
                                tg_within(box.low.y, 0, box.high.y) && plan->goal.range >= 0 &&
                                box.high.x <= THRONG_MAX_SIDE + 1 &&
                                box.high.y <= THRONG_MAX_SIDE + 1);
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        tg_stream_check(stream, plan->jumps.items[index] < (uint32_t)plan->network->jumps.count);
    }
}

static void stream_tile_cells(tg_stream *stream, tg_tile *tile) {
    if (!tile->blank) {
        TG_STREAM(stream, tile->costs);
    }
    if (tile->shown) {
        TG_STREAM(stream, tile->codes);
        TG_STREAM(stream, tile->shown_sight);
    }
}

static void hash_tile_cells(tg_stream *stream, tg_tile *tile) {
    if (tile->digest == 0 || tile->unfinished || tile->waiting) {
        tg_stream cells = {.mode = TG_HASHING};
        stream_tile_cells(&cells, tile);
        tile->digest = cells.hash;
    }
    TG_STREAM(stream, tile->digest);
}

static bool tile_is_sound(throng_simd simd, const tg_tile *tile) {
    int32_t invalid = !tg_within(tile->goal_cost, -1e6F, 0) || isnan(tile->priority);
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        invalid |= (tile->sight[y] & ~TG_INNER_BITS) != 0;
    }
    return invalid == 0 && (tile->blank || TG_PICK_KERNEL(simd, tg_window_is_within)(
                                               tile->costs, -1e6F, TG_UNREACHED));
}

static void stream_tile(tg_stream *stream, tg_tile *tile) {
    bool *const flags[] = {&tile->blank,        &tile->waiting,    &tile->needs_seeds,
                           &tile->needs_spread, &tile->unfinished, &tile->shown};
    for (size_t index = 0; index < sizeof flags / sizeof flags[0]; index++) {
        tg_stream_flag(stream, flags[index]);
    }
    TG_STREAM(stream, tile->revision);
    TG_STREAM(stream, tile->goal_cost);
    TG_STREAM(stream, tile->lowered_sides);
    TG_STREAM(stream, tile->sight_hash);
    if (tile->waiting) {
        TG_STREAM(stream, tile->priority);
    }
    if (tile->sight_hash != 0 && stream->mode != TG_HASHING) {
        TG_STREAM(stream, tile->sight);
    }
    (stream->mode == TG_HASHING ? hash_tile_cells : stream_tile_cells)(stream, tile);
}

/* A list holds, once each, exactly the tiles that have its flag. */
static void stream_list(tg_stream *stream, tg_field *field, tg_tiles *list, size_t flag_offset) {
    const tg_tiles *tiles = &field->tiling.tiles;
    const int32_t count = tg_stream_index(stream, list->count, tiles->count + 1);
    for (int32_t index = 0; index < count; index++) {
        const int32_t known =
            tg_stream_reads(stream) ? 0 : field->tiling.numbers[list->items[index]->sector] - 1;
        tg_tile *tile = tiles->items[tg_stream_index(stream, known, tiles->count)];
        bool *flag = (bool *)((char *)tile + flag_offset);
        if (tg_stream_reads(stream) && tg_stream_check(stream, *flag)) {
            *flag = false;
            TG_APPEND(list, tile);
        }
    }
    for (int32_t index = 0; tg_stream_reads(stream) && index < tiles->count; index++) {
        tg_stream_check(stream, !*(bool *)((char *)tiles->items[index] + flag_offset));
    }
    for (int32_t index = 0; tg_stream_reads(stream) && index < list->count; index++) {
        *(bool *)((char *)list->items[index] + flag_offset) = true;
    }
}

static void stream_hops(tg_stream *stream, const tg_field *field, tg_hops *hops, bool are_covered) {
    const tg_frame *frame = &tg_field_layer(field)->frame;
    TG_STREAM_MAKE_ITEMS(stream, hops, tg_stream_count(stream, hops->count, 20));
    for (int32_t index = 0; index < hops->count; index++) {
        tg_hop *hop = &hops->items[index];
        TG_STREAM(stream, hop->from);
        TG_STREAM(stream, hop->to);
        TG_STREAM(stream, hop->cost);
        TG_STREAM(stream, hop->link);
        if (tg_stream_reads(stream)) {
            tg_stream_check(stream,
                            tg_key_is_valid(frame, hop->from) && tg_key_is_valid(frame, hop->to) &&
                                tg_within(hop->cost, 1, 1e6F) &&
                                (!are_covered || tg_field_covers(field, tg_key_sector(hop->from))));
        }
    }
}

static void stream_tiling(tg_stream *stream, throng_flow *flow, tg_field *field) {
    tg_tiling *tiling = &field->tiling;
    const bool reads = tg_stream_reads(stream);
    const int32_t count = tg_stream_count(stream, tiling->tiles.count, 30);
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        uint32_t sector = (uint32_t)tg_stream_index(
            stream, reads ? 0 : tiling->tiles.items[index]->sector, flow->grid->frame.sector_count);
        if (reads &&
            tg_stream_check(stream, tiling->numbers[sector] == 0 &&
                                        tg_is_taken_sector(&flow->grid->frame, (int32_t)sector))) {
            tg_stream_try(stream, tg_tiling_cover(flow, field, &(tg_keys){&sector, 1, 1}));
        }
    }
    if (reads) {
        field->job.unfinished.count = 0;
    }
    for (int32_t index = 0; index < tiling->tiles.count; index++) {
        tg_tile *tile = tiling->tiles.items[index];
        stream_tile(stream, tile);
        tg_stream_check(stream, !reads || tile_is_sound(flow->grid->runtime.simd, tile));
    }
    stream_list(stream, field, &field->job.waiting, offsetof(tg_tile, waiting));
    stream_list(stream, field, &field->job.unfinished, offsetof(tg_tile, unfinished));
    stream_hops(stream, field, &tiling->hops, true);
    stream_hops(stream, field, &tiling->taken, false);
    if (reads) {
        tg_stream_try(stream, TG_RESERVE(stream->allocator, &tiling->taken, tiling->hops.count));
    }
}

void tg_stream_cells(tg_stream *stream, const tg_frame *frame, tg_table *cells, int32_t most) {
    const bool reads = tg_stream_reads(stream);
    const int32_t count = tg_stream_count(stream, cells->count, sizeof(tg_key));
    if (reads) {
        tg_stream_try(stream, tg_table_reserve_more(stream->allocator, cells, count));
    }
    for (int32_t index = 0; index < count && stream->status == THRONG_OK; index++) {
        tg_entry entry = reads ? (tg_entry){0} : cells->items[index];
        TG_STREAM(stream, entry.key);
        const int32_t value = most > 1 ? tg_stream_index(stream, entry.value - 1, most) + 1 : 1;
        if (reads && tg_stream_check(stream, tg_key_is_valid(frame, entry.key))) {
            tg_stream_check(stream, tg_table_add(cells, entry.key, value) == value);
        }
    }
}

static void stream_basis(tg_stream *stream, tg_basis *basis) {
    TG_STREAM(stream, basis->revision);
    TG_STREAM(stream, basis->layer_revision);
    TG_STREAM(stream, basis->signature);
    TG_STREAM(stream, basis->near_jumps);
    TG_STREAM(stream, basis->start_bounds);
    TG_STREAM(stream, basis->cost_limit);
}

static void stream_aim(tg_stream *stream, tg_aim *aim) {
    tg_stream_flag(stream, &aim->is_pending);
    TG_STREAM(stream, aim->point);
    TG_STREAM(stream, aim->level);
    tg_stream_check(stream, tg_is_level(aim->level));
    TG_STREAM(stream, aim->anchor);
    TG_STREAM(stream, aim->old_goal);
    TG_STREAM(stream, aim->old_goal_cost);
    TG_STREAM(stream, aim->zone);
}

static void stream_progress(tg_stream *stream, tg_field *field) {
    const int32_t phase = tg_stream_index(stream, (int32_t)field->phase, TG_PHASE_COUNT);
    const int32_t lane = tg_stream_index(stream, (int32_t)field->ticket.lane, TG_LANE_COUNT);
    if (tg_stream_reads(stream)) {
        field->phase = (tg_phase)phase;
        field->ticket.lane = (tg_lane)lane;
    }
    TG_STREAM(stream, field->ticket.rank.turn);
    TG_STREAM(stream, field->version);
    tg_stream_cells(stream, &tg_field_layer(field)->frame, &field->demand.queued, TG_NEEDS_ROUTE);
    tg_stream_flag(stream, &field->demand.has_lost_starts);
    TG_STREAM(stream, field->demand.surplus);
    stream_basis(stream, &field->basis);
    if (field->plan.goal.kind == THRONG_GOAL_MOVING) {
        TG_STREAM(stream, field->goal_cost);
        stream_aim(stream, &field->aim);
    }
}

static void queue_cells(tg_stream *stream, tg_field *field, const tg_keys *cells, tg_need need) {
    tg_table *queued = &field->demand.queued;
    tg_stream_try(stream, tg_table_reserve_more(stream->allocator, queued, cells->count));
    for (int32_t index = 0; index < cells->count && stream->status == THRONG_OK; index++) {
        tg_table_set(queued, cells->items[index], (int32_t)need);
    }
}

static void read_version_1_aim(tg_stream *stream, tg_field *field, const tg_keys *starts) {
    field->aim.is_pending = tg_stream_choice(stream, false);
    field->demand.has_lost_starts = tg_stream_choice(stream, false);
    tg_aim_1 old = {0};
    TG_STREAM(stream, old);
    field->goal_cost = old.goal_cost;
    field->aim = (tg_aim){
        field->aim.is_pending,        old.new_aim, 0, old.anchor, old.old_goal, old.old_goal_cost,
        {old.zone_low, old.zone_high}};
    if (tg_field_in_job(field) && old.old_goal != TG_NO_KEY) {
        field->phase = TG_PHASE_AIMING;
    }
    /* Starts that came with an aim were listed as routed, and checked when it was taken. */
    if (field->aim.is_pending) {
        queue_cells(stream, field, starts, TG_NEEDS_DIRECTION);
    }
}

static tg_phase phase_of_version_1(const tg_field_1 *old) {
    if (old->needs_reset != 0) {
        return TG_PHASE_UNPLANNED;
    }
    if (old->in_job == 0) {
        return TG_PHASE_RESTING;
    }
    return old->may_have_orphans != 0 ? TG_PHASE_REPAIRING : TG_PHASE_SOLVING;
}

static void read_version_1_progress(tg_stream *stream, throng_flow *flow, tg_field *field) {
    const tg_frame *frame = &flow->grid->frame;
    tg_keys *starts = &flow->scratch.starts;
    tg_keys *new_starts = &flow->scratch.open_starts;
    stream_keys(stream, frame, starts, true);
    stream_keys(stream, frame, new_starts, false);
    tg_field_1 old = {0};
    TG_STREAM(stream, old);
    if (!tg_stream_check(stream, (old.needs_reset | old.in_job | old.has_been_ready |
                                  old.may_have_orphans) <= 1)) {
        return;
    }
    field->phase = phase_of_version_1(&old);
    field->version = old.has_been_ready != 0 ? old.version % UINT32_MAX + 1 : 0;
    field->ticket.rank.turn = (uint64_t)old.turn[1] << 32 | old.turn[0];
    field->ticket.lane =
        field->version == 0 || new_starts->count > 0 ? TG_LANE_REQUESTS : TG_LANE_UPKEEP;
    /* Which jumps were near is not known, so with any at all the next edit routes it again. */
    field->basis = (tg_basis){.revision = old.revision,
                              .layer_revision = old.layer_revision,
                              .signature = (uint64_t)old.signature[1] << 32 | old.signature[0],
                              .near_jumps = field->plan.jumps.count > 0};
    if (starts->count > 0) {
        field->basis.start_bounds = tg_keys_bounds(frame, starts->items, starts->count);
        field->basis.cost_limit = old.cost_limit;
    }
    if (field->plan.goal.kind == THRONG_GOAL_MOVING) {
        read_version_1_aim(stream, field, starts);
    }
    queue_cells(stream, field, new_starts, TG_NEEDS_ROUTE);
}

static bool is_near_map(throng_vec2 point) {
    return tg_within(point.x, 0, THRONG_MAX_SIDE + 1) && tg_within(point.y, 0, THRONG_MAX_SIDE + 1);
}

static bool progress_is_sound(const tg_field *field) {
    const tg_frame *frame = &tg_field_layer(field)->frame;
    const bool can_aim =
        field->plan.goal.kind == THRONG_GOAL_MOVING && tg_key_is_valid(frame, field->aim.old_goal);
    const bool can_rest = field->version > 0 && tg_job_is_done(&field->job);
    return (field->phase != TG_PHASE_AIMING || can_aim) &&
           (field->phase != TG_PHASE_RESTING || can_rest) && is_near_map(field->aim.point) &&
           is_near_map(field->basis.start_bounds.low) &&
           is_near_map(field->basis.start_bounds.high) && field->basis.cost_limit >= 0 &&
           tg_within(field->goal_cost, -1e6F, 0) && field->demand.surplus >= 0 &&
           field->demand.surplus <= frame->sector_count;
}

void tg_stream_field(tg_stream *stream, throng_flow *flow, tg_field *field) {
    const bool reads = tg_stream_reads(stream);
    const int32_t solver =
        tg_stream_index(stream, (int32_t)field->solver, THRONG_SOLVER_DIJKSTRA + 1);
    const int32_t coverage =
        tg_stream_index(stream, (int32_t)field->coverage, THRONG_COVER_MAP_COSTS + 1);
    if (reads) {
        field->solver = (throng_solver)solver;
        field->coverage = (throng_coverage)coverage;
    }
    stream_plan(stream, &field->plan);
    if (tg_stream_predates(stream, 2)) {
        read_version_1_progress(stream, flow, field);
    } else {
        stream_progress(stream, field);
    }
    stream_tiling(stream, flow, field);
    tg_stream_check(stream, !reads || progress_is_sound(field));
}
