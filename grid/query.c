/* Questions that a game asks of a grid. */
#include "grid/classes.h"
#include "grid/islands.h"
#include "grid/ray.h"
#include "grid/surface.h"

throng_grid_info throng_grid_describe(const throng_grid *grid) {
    const tg_frame *frame = &grid->frame;
    throng_grid_info info = {.width = frame->width,
                             .height = frame->height,
                             .sector_count = tg_ground_sector_count(frame),
                             .class_count = grid->class_count,
                             .origin = frame->origin,
                             .cell_size = frame->cell_size,
                             .water_level = grid->water_level,
                             .height_min = INFINITY,
                             .height_max = -INFINITY,
                             .simd = grid->runtime.simd,
                             .worker_count = grid->runtime.jobs.worker_count,
                             .level_count = frame->levels != NULL ? frame->levels->count : 1,
                             .deck_sectors = grid->decks != NULL ? grid->decks->list.count : 0};
    for (int32_t sector = 0; sector < frame->sector_count; sector++) {
        info.height_min = tg_min_float(info.height_min, grid->height_ranges[sector].low);
        info.height_max = tg_max_float(info.height_max, grid->height_ranges[sector].high);
    }
    return info;
}

static int32_t count_own_open(const tg_layer *layer, int32_t number) {
    const tg_sector *sector = &layer->sectors[number];
    int32_t count = sector->open_count;
    for (int32_t y = 1; sector->is_stacked && y <= TG_SECTOR; y++) {
        count -= tg_count_bits(sector->ground.open[y] & TG_INNER_BITS &
                               tg_chart_of(&layer->frame, number)->apron[y]);
    }
    return count;
}

throng_status throng_grid_describe_class(const throng_grid *grid, int32_t movement_class,
                                         throng_class_info *info) {
    const tg_class *class = NULL;
    TG_TRY(info != NULL ? tg_check_class(grid, movement_class, &class) : THRONG_INVALID_ARGUMENT);
    const tg_layer *layer = &class->layer;
    *info = (throng_class_info){.island_count = tg_islands_count(layer)};
    for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
        info->passable_count += count_own_open(layer, sector);
    }
    return THRONG_OK;
}

static throng_status describe_floor(const throng_grid *grid, int32_t movement_class,
                                    throng_cell cell, int32_t level, throng_cell_info *info) {
    const tg_class *class = NULL;
    TG_TRY(info != NULL ? tg_check_class(grid, movement_class, &class) : THRONG_INVALID_ARGUMENT);
    if (!tg_holds_cell(&grid->frame, cell)) {
        return THRONG_OUT_OF_BOUNDS;
    }
    const tg_key key =
        tg_layer_key(tg_layer_at(&class->layer, level, tg_centre_of(cell)), tg_centre_of(cell));
    const tg_weight weight = tg_layer_weight(&class->layer, key);
    const float cost =
        tg_weight_cost(tg_is_occupied(&grid->occupancy, key) ? tg_occupied_weight(weight) : weight);
    const uint8_t size =
        tg_clearance_window(&class->clearance, tg_key_sector(key))[tg_key_index(key)];
    *info = (throng_cell_info){.height = *tg_heights_from(grid, cell),
                               .cost = weight == TG_WALL_WEIGHT ? INFINITY : cost,
                               .clearance = (float)size * 0.5F * grid->frame.cell_size,
                               .island = tg_island_at(&class->layer, key),
                               .paint = grid->paint[tg_cell_index(&grid->frame, cell)]};
    if (tg_key_level(&grid->frame, key) > 0) {
        const tg_chart *chart = tg_chart_of(&grid->frame, tg_key_sector(key));
        info->height = chart->heights[tg_key_index(key)];
        info->paint = chart->paint[tg_key_index(key)];
    }
    return THRONG_OK;
}

throng_status throng_grid_describe_cell(const throng_grid *grid, int32_t movement_class,
                                        throng_cell cell, throng_cell_info *info) {
    return describe_floor(grid, movement_class, cell, 0, info);
}

throng_status throng_grid_describe_place(const throng_grid *grid, int32_t movement_class,
                                         throng_place place, throng_cell_info *info) {
    TG_TRY(grid != NULL ? tg_check_place(&grid->frame, place) : THRONG_INVALID_ARGUMENT);
    const throng_cell cell = tg_cell_of(tg_to_cells(&grid->frame, place.position));
    return describe_floor(grid, movement_class, cell, place.level, info);
}

throng_status throng_grid_cell_at(const throng_grid *grid, throng_vec2 position,
                                  throng_cell *cell) {
    if (grid == NULL || cell == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(&grid->frame, position));
    *cell = tg_cell_of(tg_to_cells(&grid->frame, position));
    return THRONG_OK;
}

throng_vec2 throng_grid_cell_centre(const throng_grid *grid, throng_cell cell) {
    return tg_to_world(&grid->frame, tg_centre_of(cell));
}

float throng_grid_height_at(const throng_grid *grid, throng_vec2 position) {
    if (isnan(position.x) || isnan(position.y)) {
        return NAN;
    }
    return tg_surface_at(grid->heights, grid->height_stride, grid->frame.width, grid->frame.height,
                         tg_to_cells(&grid->frame, position));
}

void throng_grid_height_at_many(const throng_grid *grid, const throng_vec2 *positions,
                                int32_t count, float *heights) {
    for (int32_t index = 0; index < count; index++) {
        heights[index] = throng_grid_height_at(grid, positions[index]);
    }
}

throng_status throng_grid_cast_ray(const throng_grid *grid, int32_t movement_class,
                                   throng_vec2 from, throng_vec2 to, throng_ray_hit *hit) {
    const tg_class *class = NULL;
    TG_TRY(hit != NULL ? tg_check_class(grid, movement_class, &class) : THRONG_INVALID_ARGUMENT);
    const tg_frame *frame = &grid->frame;
    TG_TRY(tg_check_position(frame, from));
    TG_TRY(tg_check_position(frame, to));
    float share = 0;
    hit->blocked = tg_ray_is_blocked(&class->layer, tg_to_cells(frame, from),
                                     tg_to_cells(frame, to), &hit->cell, &share);
    hit->point = hit->blocked ? tg_between(from, to, share) : to;
    return THRONG_OK;
}
