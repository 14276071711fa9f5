/* A field across levels. It covers a stack whole or not at all, and the tiles of a stack share the
 * cost of every floor that two of them show. So a join has no more of a seam than a border has. */
#include "flowfield/service.h"

/* Returns the least cost that was news to `to`, or TG_UNREACHED. */
static float lower_twins(const tg_tile *from, tg_tile *to, const uint64_t twins[TG_WINDOW],
                         float tolerance) {
    float least = TG_UNREACHED;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        for (uint64_t left = twins[y]; left != 0;) {
            const int32_t cell = tg_window_index(tg_take_bit(&left), y);
            const float cost = from->costs[cell];
            if (cost + tolerance < (to->blank ? TG_UNREACHED : to->costs[cell])) {
                tg_tile_fill_blank(to);
                to->costs[cell] = cost;
                least = tg_min_float(least, cost);
            }
        }
    }
    return least;
}

void tg_field_share_costs(tg_field *field, const tg_tile *tile) {
    const tg_layer *layer = tg_field_layer(field);
    if (!layer->sectors[tile->sector].is_stacked || tile->blank) {
        return;
    }
    const tg_levels *levels = layer->frame.levels;
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth = tg_list_stack(levels, tile->sector, stack);
    for (int32_t place = 0; place < depth; place++) {
        tg_tile *other = tg_field_tile(field, stack[place]);
        uint64_t twins[TG_WINDOW];
        if (other == tile || !tg_field_in_zone(field, other) ||
            !tg_find_twins(levels->charts[tile->sector], levels->charts[other->sector], twins)) {
            continue;
        }
        const float least = lower_twins(
            tile, other, twins, field->solver == THRONG_SOLVER_EIKONAL ? TG_EIKONAL_TOLERANCE : 0);
        if (least < TG_UNREACHED) {
            other->needs_spread = true;
            tg_field_wake(field, other, least);
        }
    }
}

throng_status tg_field_cover_stacks(throng_flow *flow, tg_field *field) {
    const tg_tiles *tiles = &field->tiling.tiles;
    tg_keys *sectors = &flow->scratch.corridor;
    if (!tg_has_levels(tg_field_layer(field))) {
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE(flow->allocator, sectors, tiles->count));
    for (sectors->count = 0; sectors->count < tiles->count; sectors->count++) {
        sectors->items[sectors->count] = (uint32_t)tiles->items[sectors->count]->sector;
    }
    TG_TRY(tg_add_stacks(flow->allocator, &flow->grid->frame, sectors));
    TG_TRY(tg_tiling_cover(flow, field, sectors));
    for (int32_t index = 0; index < tiles->count; index++) {
        tg_field_share_costs(field, tiles->items[index]);
    }
    return THRONG_OK;
}
