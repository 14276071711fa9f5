#include "grid/cover.h"

#include "grid/gates.h"
#include "grid/outline.h"

throng_status tg_cover_provide(throng_grid *grid, const tg_outline *outline) {
    tg_span bounds;
    if (tg_is_drawn(outline) || !tg_outline_bounds(outline, &grid->frame, &bounds)) {
        return THRONG_OK;
    }
    const tg_span sectors = tg_sectors_near(&grid->frame, bounds, 1);
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            uint16_t **counts = &grid->cover[row * grid->frame.columns + column];
            if (*counts == NULL) {
                *counts =
                    tg_allocate_zeroed(&grid->runtime.allocator, TG_WINDOW_CELLS, sizeof **counts);
            }
            TG_TRY(*counts != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
        }
    }
    return THRONG_OK;
}

bool tg_cover_count_row(throng_grid *grid, tg_span bounds, int32_t y, int32_t change) {
    const tg_span sectors =
        tg_sectors_near(&grid->frame, (tg_span){{bounds.low.x, y}, {bounds.high.x, y}}, 1);
    bool fits = true;
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            const throng_cell corner = {column * TG_SECTOR - 1, row * TG_SECTOR - 1};
            uint16_t *counts = grid->cover[row * grid->frame.columns + column];
            const int32_t last = tg_min(bounds.high.x, corner.x + TG_WINDOW - 1);
            for (int32_t x = tg_max(bounds.low.x, corner.x); x <= last; x++) {
                const int32_t index = tg_window_index(x - corner.x, y - corner.y);
                const int32_t count = counts[index] + change * grid->row_marks[x];
                fits &= count <= UINT16_MAX;
                counts[index] = (uint16_t)count;
            }
        }
    }
    return fits;
}

throng_status tg_cover_recount(throng_grid *grid) {
    for (int32_t index = 0; index < grid->obstacles.count; index++) {
        const tg_outline *outline = &grid->obstacles.items[index];
        tg_span bounds;
        if (!tg_slots_in_use(&grid->obstacle_slots, index) || tg_is_drawn(outline) ||
            !tg_outline_bounds(outline, &grid->frame, &bounds)) {
            continue;
        }
        TG_TRY(tg_cover_provide(grid, outline));
        for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
            tg_outline_mark_row(outline, bounds, y, grid->row_marks);
            TG_TRY(tg_cover_count_row(grid, bounds, y, 1) ? THRONG_OK : THRONG_BAD_FORMAT);
        }
    }
    return THRONG_OK;
}
