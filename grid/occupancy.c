/* The cells that holding units stand on. */
#include "grid/grid.h"

#include "base/hash.h"

throng_status tg_grid_provide_occupancy(throng_grid *grid) {
    tg_occupancy *occupancy = &grid->occupancy;
    TG_TRY(tg_grid_provide_counts(grid, &occupancy->counts));
    if (occupancy->sectors == NULL) {
        occupancy->sectors = tg_allocate_zeroed(
            &grid->runtime.allocator, (size_t)grid->frame.sector_count, sizeof *occupancy->sectors);
    }
    return occupancy->sectors != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}

/* A count may wrap: that would only free one cell, and it unwraps as the units leave. */
static void count_cell(throng_grid *grid, throng_cell cell, int32_t change) {
    tg_occupancy *occupancy = &grid->occupancy;
    const int32_t index = tg_cell_index(&grid->frame, cell);
    const uint16_t before = occupancy->counts[index];
    const uint16_t after = (uint16_t)(before + change);
    occupancy->counts[index] = after;
    occupancy->digest += (uint64_t)(after - before) * tg_hash(0, (uint64_t)index);
    if ((before == 0) != (after == 0)) {
        tg_sector_set_add(&occupancy->edited, tg_key_sector(tg_key_of(&grid->frame, cell)));
    }
}

void tg_grid_add_occupancy(throng_grid *grid, throng_vec2 centre, float radius, int32_t change) {
    const tg_box box = tg_box_around(centre, radius);
    const tg_layer *any_layer = &grid->classes[0].layer;
    const tg_span cells = {tg_layer_cell(any_layer, box.low), tg_layer_cell(any_layer, box.high)};
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            if (tg_distance(centre, tg_centre_of((throng_cell){x, y})) <= radius) {
                count_cell(grid, (throng_cell){x, y}, change);
            }
        }
    }
}

uint64_t tg_occupancy_digest(const throng_grid *grid) {
    const uint16_t *counts = grid->occupancy.counts;
    uint64_t digest = 0;
    for (int32_t y = 0; counts != NULL && y < grid->frame.height; y++) {
        const int32_t first = y * grid->frame.width;
        const int32_t end = first + grid->frame.width;
        /* Most rows are empty, which a vectorised pass shows. */
        uint16_t any = 0;
        for (int32_t cell = first; cell < end; cell++) {
            any |= counts[cell];
        }
        for (int32_t cell = first; any != 0 && cell < end; cell++) {
            digest += counts[cell] != 0 ? counts[cell] * tg_hash(0, (uint64_t)cell) : 0;
        }
    }
    return digest;
}

void tg_occupancy_gather(const throng_grid *grid, int32_t sector, uint64_t rows[TG_SECTOR]) {
    const tg_frame *frame = &grid->frame;
    const throng_cell first = tg_key_cell(frame, tg_make_key(sector, 1, 1));
    const int32_t width = tg_min(frame->width - first.x, TG_SECTOR);
    memset(rows, 0, TG_SECTOR * sizeof *rows);
    for (int32_t y = 0; y < tg_min(frame->height - first.y, TG_SECTOR); y++) {
        const uint16_t *counts =
            &grid->occupancy.counts[tg_cell_index(frame, (throng_cell){first.x, first.y + y})];
        uint8_t taken[TG_STRIDE] = {0};
        for (int32_t x = 0; x < width; x++) {
            taken[x] = counts[x] != 0;
        }
        rows[y] = tg_pack_flags(taken, TG_STRIDE);
    }
}

void tg_occupancy_publish(throng_grid *grid) {
    tg_occupancy *occupancy = &grid->occupancy;
    const uint32_t revision = occupancy->revision + 1;
    for (int32_t index = 0; index < occupancy->edited.list.count; index++) {
        const int32_t sector = (int32_t)occupancy->edited.list.items[index];
        tg_occupied_cells *published = &occupancy->sectors[sector];
        uint64_t rows[TG_SECTOR];
        tg_occupancy_gather(grid, sector, rows);
        if (memcmp(rows, published->rows, sizeof rows) != 0) {
            memcpy(published->rows, rows, sizeof rows);
            published->revision = revision;
            occupancy->revision = revision;
        }
    }
    tg_sector_set_empty(&occupancy->edited);
}
