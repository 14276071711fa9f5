#include "base/window.h"

/* The columns of a row that have exactly this weight. */
static uint64_t row_equal(const tg_ground *ground, int32_t y, tg_weight weight) {
    uint8_t equal[TG_STRIDE];
    for (int32_t x = 0; x < TG_STRIDE; x++) {
        equal[x] = ground->weights[tg_window_index(x, y)] == weight;
    }
    return tg_pack_flags(equal, TG_STRIDE);
}

/* Weights are below 2^15, and signed ones compare in a single instruction everywhere. */
void tg_ground_measure_weights(tg_ground *ground) {
    int16_t lightest = TG_WALL_WEIGHT;
    int16_t heaviest = 0;
    for (int32_t index = 0; index < TG_WINDOW_CELLS; index++) {
        const int16_t weight = (int16_t)ground->weights[index];
        const int16_t if_open = (int16_t)(weight & -(weight != TG_WALL_WEIGHT));
        lightest = (int16_t)(weight < lightest ? weight : lightest);
        heaviest = (int16_t)(if_open > heaviest ? if_open : heaviest);
    }
    ground->lightest = (tg_weight)lightest;
    ground->heaviest = (tg_weight)heaviest;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        ground->lightest_cells[y] =
            lightest < heaviest ? row_equal(ground, y, ground->lightest) : ground->open[y];
    }
    for (int32_t band = 0; band < TG_BANDS; band++) {
        uint64_t columns = TG_WINDOW_BITS;
        for (int32_t row = 1; row <= TG_BAND; row++) {
            columns &= ground->lightest_cells[band * TG_BAND + row];
        }
        ground->lightest_columns[band] = columns;
    }
}

uint64_t tg_find_changing_rows(const uint64_t open[TG_WINDOW]) {
    uint64_t rows = 0;
    for (int32_t y = TG_WINDOW - 1; y > 0; y--) {
        rows = 2 * (rows + (open[y] != open[y - 1]));
    }
    return rows;
}

void tg_ground_measure(tg_ground *ground) {
    ground->wall_edges = 0;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        const uint64_t open = ~row_equal(ground, y, TG_WALL_WEIGHT) & TG_WINDOW_BITS;
        ground->open[y] = open;
        if (y > 0) {
            ground->wall_edges += tg_count_bits((open ^ open >> 1) & TG_INNER_BITS) +
                                  tg_count_bits((open ^ ground->open[y - 1]) & TG_INNER_BITS);
        }
    }
    ground->changing_rows = tg_find_changing_rows(ground->open);
    tg_ground_measure_weights(ground);
}

/* The columns owned by the three sides in the lowest bits. */
static uint64_t columns_of(tg_sides sides) {
    return (sides & 1U) | ((sides & 2U) != 0 ? TG_INNER_BITS : 0) |
           (uint64_t)(sides >> 2 & 1U) << (TG_WINDOW - 1);
}

void tg_ground_open_within(const tg_ground *ground, tg_sides sides, uint64_t open[TG_WINDOW]) {
    const uint64_t middle = columns_of(sides >> 3);
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        open[y] = ground->open[y] & middle;
    }
    open[0] = ground->open[0] & columns_of(sides);
    open[TG_WINDOW - 1] = ground->open[TG_WINDOW - 1] & columns_of(sides >> 6);
}

void tg_weights_clear(tg_weight *weights) {
    for (int32_t index = 0; index < TG_WINDOW_CELLS; index++) {
        weights[index] = TG_WALL_WEIGHT;
    }
}
