/* What the ground's shader needs to know of each cell. Heights here are in cells. */
#include "examples/web/layers.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_RELIEF 36.0F /* so that a low map is not painted as mountains */
#define SUN_DROP 1.1F      /* of a ray from the north-west, over a cell's diagonal */

static float height_near(const game *match, int32_t x, int32_t y) {
    const throng_grid *grid = match->world.grid;
    return throng_grid_height_at(grid, throng_grid_cell_centre(grid, (throng_cell){x, y})) /
           match->map.cell_size;
}

void survey_relief(stage *show) {
    const game *match = show->match;
    const throng_grid_info map = match->map;
    const float shore = fmaxf(map.water_level / map.cell_size, map.height_min / map.cell_size - 3);
    const float range = fmaxf(map.height_max / map.cell_size - shore, LEAST_RELIEF);
    relief *cells = resize_cell_layer(show, LAYER_RELIEF, sizeof *cells);
    /* For each diagonal, the height of the lowest ray that still passes. */
    float *rays = require_memory(calloc((size_t)map.width + (size_t)map.height, sizeof *rays));
    for (int32_t y = 0; y < map.height; y++) {
        for (int32_t x = 0; x < map.width; x++) {
            const float height = height_near(match, x, y);
            float *ray = &rays[map.height + x - y];
            *ray = x == 0 || y == 0 ? height : fmaxf(*ray - SUN_DROP, height);
            cells[y * map.width + x] =
                (relief){(height - shore) / range,
                         {(height_near(match, x + 1, y) - height_near(match, x - 1, y)) / 2,
                          (height_near(match, x, y + 1) - height_near(match, x, y - 1)) / 2},
                         fminf((*ray - height) / 4, 1)};
        }
    }
    free(rays);
}

static cover cover_of(const game *match, throng_cell cell) {
    const throng_grid *grid = match->world.grid;
    const throng_place top = game_top_place(match, throng_grid_cell_centre(grid, cell));
    throng_cell_info floor;
    require(throng_grid_describe_place(grid, 0, top, &floor));
    const bool is_wall = floor.paint == THRONG_PAINT_BLOCKED;
    const bool is_cliff =
        floor.cost == INFINITY && !is_wall && floor.height >= match->map.water_level;
    return (cover){is_wall ? 255 : 0, is_cliff ? 255 : 0, top.level > 0 ? 255 : 0, 0};
}

void survey_cover(stage *show, throng_area area) {
    const game *match = show->match;
    cover *cells = resize_cell_layer(show, LAYER_COVER, sizeof *cells);
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        for (int32_t x = area.x; x < area.x + area.width; x++) {
            cells[y * match->map.width + x] = cover_of(match, (throng_cell){x, y});
        }
    }
    show->cover_version = match->ground_version;
}
