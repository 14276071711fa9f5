/* A window's weights for a class of any kind, on any level. */
#include "grid/classes.h"
#include "grid/gates.h"

static void weigh_for_flyers(const tg_frame *frame, int32_t sector, tg_weight *weights) {
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span span = tg_window_span(frame, sector);
    tg_weights_clear(weights);
    for (int32_t y = span.low.y; sector < tg_ground_sector_count(frame) && y <= span.high.y; y++) {
        for (int32_t x = span.low.x; x <= span.high.x; x++) {
            weights[tg_window_index(x - corner.x, y - corner.y)] = TG_PLAIN_WEIGHT;
        }
    }
}

/* Any apron is left as wall. */
static void weigh_own_floor(const throng_grid *grid, int32_t number, int32_t sector,
                            tg_weight *weights) {
    const tg_class *defined = &grid->classes[tg_class_without_team(number)];
    if (sector < tg_ground_sector_count(&grid->frame)) {
        TG_PICK_KERNEL(grid->runtime.simd, tg_grid_weigh)(grid, defined, sector, weights);
    } else {
        tg_weights_clear(weights);
    }
    if (tg_chart_of(&grid->frame, sector) != NULL) {
        TG_PICK_KERNEL(grid->runtime.simd, tg_chart_weigh)(grid, defined, sector, weights);
    }
    tg_draw_obstacles(grid, number, sector, weights);
}

static void take_lent_weights(const tg_chart *chart, int32_t level, const tg_weight *lent,
                              uint64_t unweighed[TG_WINDOW], tg_weight *weights) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (uint64_t left = unweighed[y]; left != 0;) {
            const int32_t x = tg_take_bit(&left);
            if (chart->owners[tg_window_index(x, y)] == level) {
                weights[tg_window_index(x, y)] = lent[tg_window_index(x, y)];
                unweighed[y] ^= tg_bit(x);
            }
        }
    }
}

/* An apron weighs what its lenders' floors do. */
static void weigh_apron(const throng_grid *grid, int32_t number, int32_t sector,
                        tg_weight *weights) {
    const tg_chart *chart = tg_chart_of(&grid->frame, sector);
    uint64_t unweighed[TG_WINDOW];
    memcpy(unweighed, chart->apron, sizeof unweighed);
    for (int32_t first = 0; first < TG_WINDOW; first++) {
        while (unweighed[first] != 0) {
            const int32_t level =
                chart->owners[tg_window_index(tg_lowest_bit(unweighed[first]), first)];
            tg_weight lent[TG_WINDOW_CELLS];
            weigh_own_floor(grid, number, tg_sector_in_stack(grid->frame.levels, sector, level),
                            lent);
            take_lent_weights(chart, level, lent, unweighed, weights);
        }
    }
}

void tg_weigh_class(const void *context, int32_t sector, tg_weight *weights) {
    const tg_weighing *job = context;
    const throng_grid *grid = job->grid;
    const int32_t number = job->class->number;
    if (number == THRONG_FLYING_CLASS) {
        weigh_for_flyers(&grid->frame, sector, weights);
        return;
    }
    weigh_own_floor(grid, number, sector, weights);
    if (tg_chart_of(&grid->frame, sector) != NULL) {
        weigh_apron(grid, number, sector, weights);
    }
}
