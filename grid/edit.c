/* Edits to heights, paint and the water level. */
#include "grid/grid.h"

throng_status tg_check_area(const throng_grid *grid, throng_area area) {
    if (grid == NULL || area.width < 1 || area.height < 1) {
        return THRONG_INVALID_ARGUMENT;
    }
    const bool inside = area.x >= 0 && area.y >= 0 && area.width <= grid->frame.width - area.x &&
                        area.height <= grid->frame.height - area.y;
    return inside ? THRONG_OK : THRONG_OUT_OF_BOUNDS;
}

/* `reach` is how many cells beyond the area depend on these values. */
static void write_area(throng_grid *grid, throng_area area, void *cells, const void *values,
                       size_t item_size, int32_t reach) {
    const size_t row_bytes = (size_t)area.width * item_size;
    for (int32_t row = 0; row < area.height; row++) {
        const int32_t first = tg_cell_index(&grid->frame, (throng_cell){area.x, area.y + row});
        memcpy((char *)cells + (size_t)first * item_size,
               (const char *)values + (size_t)row * row_bytes, row_bytes);
    }
    tg_grid_mark(grid,
                 (tg_span){{area.x - reach, area.y - reach},
                           {area.x + area.width - 1 + reach, area.y + area.height - 1 + reach}});
}

throng_status throng_grid_set_heights(throng_grid *grid, throng_area area, const float *heights) {
    TG_TRY(heights != NULL ? tg_check_area(grid, area) : THRONG_INVALID_ARGUMENT);
    if (!tg_heights_are_valid(heights, area.width * area.height)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_grid_provide_heights(grid));
    write_area(grid, area, grid->heights, heights, sizeof *heights,
               grid->height_step > 0 ? TG_SLOPE_REACH : 1);
    return THRONG_OK;
}

throng_status throng_grid_set_paint(throng_grid *grid, throng_area area, const uint8_t *paint) {
    TG_TRY(paint != NULL ? tg_check_area(grid, area) : THRONG_INVALID_ARGUMENT);
    write_area(grid, area, grid->paint, paint, sizeof *paint, 0);
    return THRONG_OK;
}

/* Whether any class treats some two depths in this range differently. */
static bool depths_differ(const throng_grid *grid, float shallowest, float deepest) {
    for (int32_t index = 0; index < grid->class_count; index++) {
        const throng_class *rules = &grid->classes[index].rules;
        if ((shallowest <= 0 && deepest > 0) ||
            (shallowest < rules->min_depth && deepest >= rules->min_depth) ||
            (shallowest <= rules->max_depth && deepest > rules->max_depth)) {
            return true;
        }
    }
    return false;
}

throng_status throng_grid_set_water_level(throng_grid *grid, float level) {
    if (grid == NULL || !(level < INFINITY)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const float low = tg_min_float(level, grid->water_level);
    const float high = tg_max_float(level, grid->water_level);
    for (int32_t sector = 0; low < high && sector < grid->frame.sector_count; sector++) {
        const tg_height_range range = grid->height_ranges[sector];
        if (depths_differ(grid, low - range.high, high - range.low)) {
            const throng_cell corner = tg_window_corner(&grid->frame, sector);
            tg_grid_mark(grid, (tg_span){{corner.x + 1, corner.y + 1},
                                         {corner.x + TG_SECTOR, corner.y + TG_SECTOR}});
        }
    }
    grid->water_level = level;
    return THRONG_OK;
}
