/* The weight that standing units add to the ground. */
#include "grid/grid.h"

/* A count may wrap: it would only make one cell light, and it unwraps as the units leave. */
void tg_grid_add_burden(throng_grid *grid, throng_vec2 centre, float radius, int32_t change) {
    const tg_box box = tg_box_around(centre, radius);
    const tg_layer *any_layer = &grid->classes[0].layer;
    const tg_span cells = {tg_layer_cell(any_layer, box.low), tg_layer_cell(any_layer, box.high)};
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            const throng_cell cell = {x, y};
            uint16_t *count = &grid->burden[tg_cell_index(&grid->frame, cell)];
            if (tg_distance(centre, tg_centre_of(cell)) <= radius) {
                *count = (uint16_t)(*count + change);
            }
        }
    }
    tg_grid_mark(grid, cells);
}
