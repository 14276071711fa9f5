/* Turns solved costs into what sampling reads. Tiles are finished in parallel, in any order. */
#include "flowfield/service.h"

enum {
    TILES_PER_WORK = 4
};

/* Directions must follow the neighbours' own costs, which the copies may miss by a hair. */
static void refresh_rim(tg_tile *tile, int32_t side) {
    const tg_tile *neighbour = tile->around[side];
    const tg_span rim = tg_rim_span(side);
    const bool solved = tg_tile_has_costs(neighbour);
    const int32_t offset = tg_side_offset(side);
    for (int32_t y = rim.low.y; y <= rim.high.y; y++) {
        for (int32_t x = rim.low.x; x <= rim.high.x; x++) {
            const int32_t cell = tg_window_index(x, y);
            tile->costs[cell] = solved ? neighbour->costs[cell + offset] : TG_UNREACHED;
        }
    }
}

static void mark_keys(tg_tile *tile, const tg_keys *keys, uint16_t code) {
    for (int32_t index = tg_keys_lower_bound(keys, tg_make_key(tile->sector, 0, 0));
         index < keys->count && tg_key_sector(keys->items[index]) == tile->sector; index++) {
        tile->codes[tg_key_index(keys->items[index])] = code;
    }
}

static void mark_stops(const tg_field *field, tg_tile *tile) {
    for (int32_t index = 0; index < field->tiling.taken.count; index++) {
        const tg_hop *hop = &field->tiling.taken.items[index];
        if (tg_key_sector(hop->from) == tile->sector) {
            tile->codes[tg_key_index(hop->from)] = TG_CODE_LINK;
        }
    }
    mark_keys(tile, &field->plan.goal_cells, TG_CODE_GOAL);
    mark_keys(tile, &field->plan.stand_ins, TG_CODE_STAND_IN);
}

/* Hides the cells from which a jump, and then the least that the rest could cost, beats walking. */
static void hide_sight_near(const tg_field *field, tg_tile *tile, throng_vec2 take_off,
                            float rest) {
    const tg_frame *frame = &tg_field_layer(field)->frame;
    const throng_vec2 goal = field->plan.goal.box.low;
    for (int32_t y = 1; rest < tg_distance(take_off, goal) && y <= TG_SECTOR; y++) {
        for (uint64_t lit = tile->shown_sight[y]; lit != 0;) {
            const int32_t x = tg_take_bit(&lit);
            const throng_vec2 centre = tg_key_centre(frame, tg_make_key(tile->sector, x, y));
            if (tg_distance(centre, take_off) + rest < tg_distance(centre, goal)) {
                tile->shown_sight[y] &= ~tg_bit(x);
            }
        }
    }
}

/* Every link counts, in the corridor or not. */
static void hide_beaten_sight(const tg_field *field, tg_tile *tile) {
    const tg_plan *plan = &field->plan;
    const tg_frame *frame = &tg_field_layer(field)->frame;
    const float by_shortcut = tg_plan_shortcut_bound(plan, plan->goal.box);
    for (int32_t index = 0; index < plan->jumps.count; index++) {
        const tg_jump jump = tg_plan_jump(plan, index);
        const float on_foot = tg_box_distance(plan->goal.box, tg_key_centre(frame, jump.to));
        if (jump.classes != 0) {
            hide_sight_near(field, tile, tg_key_centre(frame, jump.from),
                            jump.cost + tg_min_float(on_foot, by_shortcut));
        }
    }
}

static void show_sight(const tg_field *field, tg_tile *tile) {
    /* On heavier ground a line may be free and even, yet dearer than a detour. */
    if (tg_field_layer(field)->grounds[tile->sector]->lightest != TG_PLAIN_WEIGHT) {
        memset(tile->shown_sight, 0, sizeof tile->shown_sight);
        return;
    }
    memcpy(tile->shown_sight, tile->sight, sizeof tile->sight);
    if (tile->sight_hash != 0) {
        hide_beaten_sight(field, tile);
    }
}

typedef struct finishing {
    const tg_field *field;
    tg_tile *const *tiles;
    throng_simd simd;
} finishing;

static void finish_tile(void *context, int32_t index, int32_t worker) {
    (void)worker;
    const finishing *job = context;
    tg_tile *tile = job->tiles[index];
    tile->unfinished = false;
    tile->digest = 0;
    const bool was_shown = tile->shown;
    tile->shown = !tile->blank && job->field->coverage != THRONG_COVER_MAP_COSTS;
    if (!tile->shown) {
        return;
    }
    if (!was_shown) {
        /* Their rim is never written, yet it is hashed and saved. */
        memset(tile->codes, 0, sizeof tile->codes);
    }
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (side != TG_SIDE_SELF) {
            refresh_rim(tile, side);
        }
    }
    const tg_ground *ground = tg_field_layer(job->field)->grounds[tile->sector];
    TG_PICK_KERNEL(job->simd, tg_direct_tile)(tile->costs, ground, tile->codes);

    mark_stops(job->field, tile);
    show_sight(job->field, tile);
}

static void choose_hops(tg_field *field) {
    field->tiling.taken.count = 0;
    for (int32_t index = 0; index < field->tiling.hops.count; index++) {
        const tg_hop *hop = &field->tiling.hops.items[index];
        const float cost = tg_hop_cost(field, hop);
        if (cost < TG_UNREACHED && cost <= tg_field_cost(field, hop->from)) {
            TG_APPEND(&field->tiling.taken, *hop);
        }
    }
}

int32_t tg_field_finish_tiles(throng_flow *flow, tg_field *field, int32_t budget) {
    const int32_t needed = (int32_t)tg_divide_up(field->job.unfinished.count, TILES_PER_WORK);
    const int32_t work = tg_min(needed, budget);
    const int32_t count = tg_min(field->job.unfinished.count, work * TILES_PER_WORK);
    if (count > 0) {
        choose_hops(field);
        field->job.unfinished.count -= count;
        finishing job = {field, field->job.unfinished.items + field->job.unfinished.count,
                         flow->grid->runtime.simd};
        tg_parallel_for(&flow->grid->runtime, finish_tile, &job, count);
    }
    return work;
}
