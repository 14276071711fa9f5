#include "grid/gates.h"

#include "grid/classes.h"
#include "grid/outline.h"

void tg_draw_obstacles(const throng_grid *grid, int32_t movement_class, int32_t sector,
                       tg_weight *weights) {
    for (int32_t index = 0; index < grid->drawn.count; index++) {
        const tg_outline *gate = &grid->obstacles.items[grid->drawn.items[index]];
        uint64_t rows[TG_WINDOW];
        if (gate->level != tg_sector_level(&grid->frame, sector) ||
            tg_admits(gate->teams, gate->classes, movement_class) ||
            !tg_outline_rows(gate, &grid->frame, sector, rows)) {
            continue;
        }
        for (int32_t y = 0; y < TG_WINDOW; y++) {
            while (rows[y] != 0) {
                weights[tg_window_index(tg_take_bit(&rows[y]), y)] = TG_WALL_WEIGHT;
            }
        }
    }
}

void tg_mark_gates(throng_grid *grid) {
    for (int32_t index = 0; index < grid->drawn.count; index++) {
        tg_span bounds;
        if (tg_outline_bounds(&grid->obstacles.items[grid->drawn.items[index]], &grid->frame,
                              &bounds)) {
            tg_grid_mark(grid, bounds);
        }
    }
}
