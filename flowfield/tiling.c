/* Adding and dropping a field's tiles, and the lists of those that need work. */
#include "flowfield/service.h"

throng_status tg_field_reserve_lists(const throng_flow *flow, tg_field *field, int32_t tile_count) {
    TG_TRY(TG_RESERVE(flow->allocator, &field->job.waiting, tile_count));
    return TG_RESERVE(flow->allocator, &field->job.unfinished, tile_count);
}

void tg_field_touch(tg_field *field, tg_tile *tile) {
    if (!tile->unfinished) {
        tile->unfinished = true;
        TG_APPEND(&field->job.unfinished, tile);
    }
}

void tg_field_wake(tg_field *field, tg_tile *tile, float priority) {
    if (!tile->waiting) {
        tile->waiting = true;
        tile->priority = priority;
        TG_APPEND(&field->job.waiting, tile);
    }
    tile->priority = tg_min_float(tile->priority, priority);
}

static tg_tile *new_tile(throng_flow *flow) {
    tg_tile *tile = flow->spare_tiles.first;
    if (tile != NULL) {
        flow->spare_tiles = (tg_spare_tiles){tile->around[0], flow->spare_tiles.count - 1};
    } else {
        tile = tg_allocate(flow->pool.source, 1, sizeof *tile);
    }
    if (tile != NULL) {
        const size_t arrays = offsetof(tg_tile, around);
        memset((char *)tile + arrays, 0, sizeof *tile - arrays);
        memset(tile->sight, 0, sizeof tile->sight);
    }
    return tile;
}

/* The least cost that a neighbour has next to a tile. */
static float least_facing(const tg_tile *neighbour, int32_t side) {
    const tg_span rim = tg_rim_span(side);
    float least = TG_UNREACHED;
    for (int32_t y = rim.low.y; y <= rim.high.y; y++) {
        for (int32_t x = rim.low.x; x <= rim.high.x; x++) {
            least =
                tg_min_float(least, neighbour->costs[tg_window_index(x, y) + tg_side_offset(side)]);
        }
    }
    return least;
}

static void join(tg_field *field, tg_tile *tile) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t sector = tg_sector_beside(&tg_field_layer(field)->frame, tile->sector, side);
        tg_tile *neighbour = sector != TG_NO_SECTOR ? tg_field_tile(field, sector) : NULL;
        tile->around[side] = neighbour;
        if (neighbour == NULL) {
            continue;
        }
        neighbour->around[TG_SIDE_COUNT - 1 - side] = tile;
        tg_field_touch(field, neighbour);
        const float least = neighbour->blank ? TG_UNREACHED : least_facing(neighbour, side);
        if (least < TG_UNREACHED) {
            tg_field_wake(field, tile, least);
        }
    }
}

throng_status tg_tiling_cover(throng_flow *flow, tg_field *field, const tg_keys *sectors) {
    tg_tiling *tiling = &field->tiling;
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &tiling->tiles, sectors->count));
    TG_TRY(tg_field_reserve_lists(flow, field, tiling->tiles.count + sectors->count));
    for (int32_t index = 0; index < sectors->count; index++) {
        const int32_t sector = (int32_t)sectors->items[index];
        if (tiling->numbers[sector] != 0) {
            continue;
        }
        tg_tile *tile = new_tile(flow);
        if (tile == NULL) {
            return THRONG_OUT_OF_MEMORY;
        }
        tile->sector = sector;
        tile->revision = tg_field_layer(field)->revisions[sector];
        tile->blank = true;
        TG_APPEND(&tiling->tiles, tile);
        tiling->numbers[sector] = (uint16_t)tiling->tiles.count;
        join(field, tile);
    }
    return THRONG_OK;
}

static void drop_tile(throng_flow *flow, tg_tile *tile) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (tile->around[side] != NULL) {
            tile->around[side]->around[TG_SIDE_COUNT - 1 - side] = NULL;
        }
    }
    tile->around[0] = flow->spare_tiles.first;
    flow->spare_tiles = (tg_spare_tiles){tile, flow->spare_tiles.count + 1};
}

void tg_tiling_trim(throng_flow *flow, tg_field *field, const tg_keys *sectors) {
    tg_tiling *tiling = &field->tiling;
    const int32_t count = tiling->tiles.count;
    tiling->tiles.count = 0;
    tiling->hops.count = 0;
    tiling->taken.count = sectors != NULL ? tiling->taken.count : 0;
    field->job.waiting.count = 0;
    field->job.unfinished.count = 0;
    for (int32_t index = 0; index < count; index++) {
        tg_tile *tile = tiling->tiles.items[index];
        if (sectors != NULL && tg_keys_contain(sectors, (uint32_t)tile->sector)) {
            TG_APPEND(&tiling->tiles, tile);
            tiling->numbers[tile->sector] = (uint16_t)tiling->tiles.count;
            tile->waiting = false;
            tile->unfinished = false;
        } else {
            tiling->numbers[tile->sector] = 0;
            drop_tile(flow, tile);
        }
    }
}

void tg_tiling_free(throng_flow *flow, tg_tiling *tiling) {
    for (int32_t index = 0; index < tiling->tiles.count; index++) {
        drop_tile(flow, tiling->tiles.items[index]);
    }
    TG_RELEASE_ALL(flow->allocator, tiling->numbers, tiling->tiles.items, tiling->hops.items,
                   tiling->taken.items);
    *tiling = (tg_tiling){0};
}

/* Each tile has a place in three lists. */
size_t tg_tiling_bytes(const tg_tiling *tiling, const tg_frame *frame) {
    return (size_t)frame->sector_count * sizeof *tiling->numbers +
           (size_t)tiling->tiles.count * (sizeof(tg_tile) + 3 * sizeof(tg_tile *));
}

void tg_flow_trim_tiles(throng_flow *flow, size_t kept_count) {
    for (tg_spare_tiles *spare = &flow->spare_tiles; spare->count > kept_count; spare->count--) {
        tg_tile *tile = spare->first;
        spare->first = tile->around[0];
        tg_release(flow->pool.source, tile);
    }
}
