/* What a change to the grid costs a field. */
#include "flowfield/field.h"

/* Whether a route through a sector could be as cheap as those that the field considered. */
static bool is_within_reach(const tg_field *field, tg_box starts, int32_t sector) {
    const tg_goal *goal = &field->plan.goal;
    const tg_box box = tg_sector_box(&tg_field_layer(field)->frame, sector);
    const float slop = goal->range + 2;
    return tg_box_gap(starts, box) + tg_box_gap(box, goal->box) <= field->cost_limit + slop;
}

bool tg_field_is_unaffected(const tg_field *field) {
    const tg_layer *layer = tg_field_layer(field);
    /* Links and stand-ins can tie a field to any part of the map. */
    if (field->plan.network->usable_jumps > 0 || field->plan.jumps.count > 0 ||
        field->plan.stand_ins.count > 0 || field->starts.count == 0 || field->cost_limit == 0) {
        return false;
    }
    const tg_box starts = tg_keys_bounds(&layer->frame, field->starts.items, field->starts.count);
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        if (layer->revisions[sector] > field->layer_revision &&
            (field->sheet.numbers[sector] != 0 || is_within_reach(field, starts, sector))) {
            return false;
        }
    }
    return true;
}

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
    const tg_tiles *tiles = &field->sheet.tiles;
    field->waiting.count = 0;
    for (int32_t index = 0; index < tiles->count; index++) {
        tg_tile *tile = tiles->items[index];
        tile->revision = tg_field_layer(field)->revisions[tile->sector];
        tile->blank = true;
        tile->waiting = false;
        tile->needs_seeds = true;
        tg_field_touch(field, tile);
    }
    field->goal_cost = 0;
    field->old_goal = TG_NO_KEY;
    field->anchor = field->plan.goal.box.low;
}

/* A cost depends only on lower ones. So those below the least in any changed tile still hold. */
void tg_field_forget(tg_field *field, bool everything) {
    const tg_tiles *tiles = &field->sheet.tiles;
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
    field->may_have_orphans |= everything || changed;
    if (everything || (changed && field->goal_cost != 0)) {
        forget_everything(field);
        return;
    }
    for (int32_t index = 0; changed && index < tiles->count; index++) {
        tg_tile *tile = tiles->items[index];
        forget_from(field, tile, threshold, tile->revision != revisions[tile->sector]);
        tile->revision = revisions[tile->sector];
    }
}

/* A run of open cells is reached as a whole or not at all, so one cell speaks for it. */
static throng_status adopt_from_run(const throng_flow *flow, tg_field *field, const tg_tile *tile,
                                    int32_t y, uint64_t run) {
    if (!tile->blank && tile->costs[tg_window_index(tg_lowest_bit(run), y)] < TG_UNREACHED) {
        return THRONG_OK;
    }
    while (run != 0) {
        const tg_key key = tg_make_key(tile->sector, tg_take_bit(&run), y);
        if (tile->codes[tg_key_index(key)] != 0) {
            return tg_plan_serves(&field->plan, key)
                       ? TG_PUSH(flow->allocator, &field->new_starts, key)
                       : THRONG_OK;
        }
    }
    return THRONG_OK;
}

/* Units may stand anywhere that had a direction, so each such place that lost it becomes a start.
 * A pocket that was sealed off is most likely empty, and is left until a unit asks from it. */
throng_status tg_field_adopt_orphans(const throng_flow *flow, tg_field *field) {
    for (int32_t index = 0; index < field->unfinished.count; index++) {
        const tg_tile *tile = field->unfinished.items[index];
        const tg_ground *ground = &tg_field_layer(field)->sectors[tile->sector].ground;
        for (int32_t y = 1; tile->shown && y <= TG_SECTOR; y++) {
            for (uint64_t open = ground->open[y] & TG_INNER_BITS; open != 0;) {
                TG_TRY(adopt_from_run(flow, field, tile, y, tg_take_run(&open)));
            }
        }
    }
    field->may_have_orphans = false;
    return THRONG_OK;
}
