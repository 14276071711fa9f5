/* Adding and dropping a field's tiles, and the lists of those that need work. */
#include "flowfield/field.h"

throng_status tg_field_reserve_lists(const throng_flow *flow, tg_field *field, int32_t tile_count) {
    TG_TRY(TG_RESERVE(flow->allocator, &field->waiting, tile_count));
    return TG_RESERVE(flow->allocator, &field->unfinished, tile_count);
}

void tg_field_touch(tg_field *field, tg_tile *tile) {
    if (!tile->unfinished) {
        tile->unfinished = true;
        TG_APPEND(&field->unfinished, tile);
    }
}

void tg_field_wake(tg_field *field, tg_tile *tile, float priority) {
    if (!tile->waiting) {
        tile->waiting = true;
        tile->priority = priority;
        TG_APPEND(&field->waiting, tile);
    }
    tile->priority = tg_min_float(tile->priority, priority);
}

static tg_tile *new_tile(throng_flow *flow) {
    tg_tile *tile = flow->spare_tiles;
    if (tile != NULL) {
        flow->spare_tiles = tile->around[0];
    } else {
        tile = tg_allocate(flow->allocator, 1, sizeof *tile);
        if (tile != NULL) {
            /* Their rim is never written, yet it is hashed and saved. */
            memset(tile->codes, 0, sizeof tile->codes);
            flow->tiles_made++;
        }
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

throng_status tg_sheet_cover(throng_flow *flow, tg_field *field, const tg_keys *sectors) {
    tg_sheet *sheet = &field->sheet;
    TG_TRY(TG_RESERVE_MORE(flow->allocator, &sheet->tiles, sectors->count));
    TG_TRY(tg_field_reserve_lists(flow, field, sheet->tiles.count + sectors->count));
    for (int32_t index = 0; index < sectors->count; index++) {
        const int32_t sector = (int32_t)sectors->items[index];
        if (sheet->numbers[sector] != 0) {
            continue;
        }
        tg_tile *tile = new_tile(flow);
        if (tile == NULL) {
            return THRONG_OUT_OF_MEMORY;
        }
        tile->sector = sector;
        tile->revision = tg_field_layer(field)->revisions[sector];
        tile->blank = true;
        TG_APPEND(&sheet->tiles, tile);
        sheet->numbers[sector] = (uint16_t)sheet->tiles.count;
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
    tile->around[0] = flow->spare_tiles;
    flow->spare_tiles = tile;
}

void tg_sheet_trim(throng_flow *flow, tg_field *field, const tg_keys *sectors) {
    tg_sheet *sheet = &field->sheet;
    const int32_t count = sheet->tiles.count;
    sheet->tiles.count = 0;
    sheet->hops.count = 0;
    sheet->taken.count = sectors != NULL ? sheet->taken.count : 0;
    field->waiting.count = 0;
    field->unfinished.count = 0;
    for (int32_t index = 0; index < count; index++) {
        tg_tile *tile = sheet->tiles.items[index];
        if (sectors != NULL && tg_keys_contain(sectors, (uint32_t)tile->sector)) {
            TG_APPEND(&sheet->tiles, tile);
            sheet->numbers[tile->sector] = (uint16_t)sheet->tiles.count;
            tile->waiting = false;
            tile->unfinished = false;
        } else {
            sheet->numbers[tile->sector] = 0;
            drop_tile(flow, tile);
        }
    }
}
