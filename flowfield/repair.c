/* What a change to the grid, or the loss of tiles, costs a field. */
#include "flowfield/service.h"

/* Tiles are shed for their own sake once more than one in this many can go. */
enum {
    TILES_PER_SURPLUS = 4
};

static float least_cost(const tg_tile *tile) {
    float least = TG_UNREACHED;
    for (int32_t index = 0; !tile->blank && index < TG_WINDOW_CELLS; index++) {
        least = tg_min_float(least, tile->costs[index]);
    }
    return least;
}

static void forget_from(tg_field *field, tg_tile *tile, float threshold, bool changed) {
    int32_t kept = 0;
    int32_t lost = 0;
    for (int32_t index = 0; !tile->blank && index < TG_WINDOW_CELLS; index++) {
        const float cost = tile->costs[index];
        kept += cost < threshold;
        lost += cost >= threshold && cost < TG_UNREACHED;
        tile->costs[index] = cost < threshold ? cost : TG_UNREACHED;
    }
    if (lost == 0 && !changed) {
        return;
    }
    tile->blank = kept == 0;
    tile->needs_seeds = true;
    tg_field_touch(field, tile);
    if (kept > 0 || changed) {
        tile->needs_spread = kept > 0;
        tg_field_wake(field, tile, threshold);
    }
}

static void forget_everything(tg_field *field) {
    const tg_tiles *tiles = &field->tiling.tiles;
    field->job.waiting.count = 0;
    for (int32_t index = 0; index < tiles->count; index++) {
        tg_tile *tile = tiles->items[index];
        tile->revision = tg_field_layer(field)->revisions[tile->sector];
        tile->blank = true;
        tile->waiting = false;
        tile->needs_seeds = true;
        tg_field_touch(field, tile);
    }
    field->goal_cost = 0;
    field->aim.anchor = field->plan.goal.box.low;
}

/* A cost depends only on lower ones. So those below the least in any changed tile still hold. */
bool tg_field_forget(tg_field *field, bool everything) {
    const tg_tiles *tiles = &field->tiling.tiles;
    const uint32_t *revisions = tg_field_layer(field)->revisions;
    float threshold = TG_UNREACHED;
    bool changed = false;
    for (int32_t index = 0; index < tiles->count; index++) {
        const tg_tile *tile = tiles->items[index];
        if (tile->revision != revisions[tile->sector]) {
            threshold = tg_min_float(threshold, least_cost(tile));
            changed = true;
        }
    }
    if (everything || (changed && field->goal_cost != 0)) {
        forget_everything(field);
        return true;
    }
    for (int32_t index = 0; changed && index < tiles->count; index++) {
        tg_tile *tile = tiles->items[index];
        forget_from(field, tile, threshold, tile->revision != revisions[tile->sector]);
        tile->revision = revisions[tile->sector];
    }
    return changed;
}

/* As for an edit, the costs below the least in any lost tile still hold. Behind an army, that is
 * nearly all of them. */
bool tg_field_shed_tiles(throng_flow *flow, tg_field *field, const tg_keys *corridor,
                         bool solves_anyway) {
    const tg_tiles *tiles = &field->tiling.tiles;
    float threshold = TG_UNREACHED;
    int32_t surplus = 0;
    for (int32_t index = 0; index < tiles->count; index++) {
        if (!tg_keys_contain(corridor, (uint32_t)tiles->items[index]->sector)) {
            threshold = tg_min_float(threshold, least_cost(tiles->items[index]));
            surplus++;
        }
    }
    if (surplus <= (solves_anyway ? 0 : tiles->count / TILES_PER_SURPLUS)) {
        return false;
    }
    tg_tiling_trim(flow, field, corridor);
    tg_field_note_change(field);
    if (field->goal_cost != 0) {
        forget_everything(field);
    }
    for (int32_t index = 0; !solves_anyway && index < tiles->count; index++) {
        forget_from(field, tiles->items[index], threshold, false);
    }
    return true;
}

static throng_status adopt(tg_field *field, tg_key key) {
    TG_TRY(tg_table_reserve_more(field->plan.allocator, &field->demand.queued, 1));
    tg_table_set(&field->demand.queued, key, TG_NEEDS_ROUTE);
    return THRONG_OK;
}

/* A run of open cells is reached as a whole or not at all, so one cell speaks for it. */
static throng_status adopt_from_run(tg_field *field, const tg_tile *tile, int32_t y, uint64_t run) {
    if (!tile->blank && tile->costs[tg_window_index(tg_lowest_bit(run), y)] < TG_UNREACHED) {
        return THRONG_OK;
    }
    while (run != 0) {
        const tg_key key = tg_make_key(tile->sector, tg_take_bit(&run), y);
        if (tile->codes[tg_key_index(key)] != 0) {
            return tg_plan_serves(&field->plan, key) ? adopt(field, key) : THRONG_OK;
        }
    }
    return THRONG_OK;
}

/* Units may stand anywhere that had a direction, so each such place that lost it is given a route.
 * A pocket that was sealed off is most likely empty, and is left until a unit asks from it. */
throng_status tg_field_adopt_orphans(tg_field *field) {
    for (int32_t index = 0; index < field->job.unfinished.count; index++) {
        const tg_tile *tile = field->job.unfinished.items[index];
        const tg_ground *ground = &tg_field_layer(field)->sectors[tile->sector].ground;
        for (int32_t y = 1; tile->shown && y <= TG_SECTOR; y++) {
            for (uint64_t open = ground->open[y] & TG_INNER_BITS; open != 0;) {
                TG_TRY(adopt_from_run(field, tile, y, tg_take_run(&open)));
            }
        }
    }
    return THRONG_OK;
}
