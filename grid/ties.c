#include "grid/ties.h"

#include "grid/layer.h"

enum {
    TIE_SPAN = 14 /* steps: the most that one tie stands for */
};

/* Takes out of `cells` those within a span of one, and leaves them in `taken`. */
static tg_span take_near(uint64_t cells[TG_WINDOW], throng_cell first, uint64_t taken[TG_WINDOW]) {
    memset(taken, 0, TG_WINDOW * sizeof *taken);
    taken[first.y] = tg_bit(first.x);
    tg_span bounds = {first, first};
    for (int32_t step = 0; step < TIE_SPAN; step++) {
        uint64_t above = 0;
        for (int32_t y = first.y; y <= tg_min(first.y + step + 1, TG_SECTOR); y++) {
            const uint64_t row = taken[y];
            taken[y] |= cells[y] & (above | row << 1 | row >> 1 | taken[y + 1]);
            above = row;
        }
    }
    for (int32_t y = first.y; taken[y] != 0; y++) {
        cells[y] &= ~taken[y];
        bounds = tg_span_including(bounds, (throng_cell){tg_lowest_bit(taken[y]), y});
        bounds = tg_span_including(bounds, (throng_cell){tg_highest_bit(taken[y]), y});
    }
    return bounds;
}

static throng_cell middle_of(const uint64_t cells[TG_WINDOW], tg_span bounds) {
    const int32_t y = (bounds.low.y + bounds.high.y) / 2;
    const uint64_t east = cells[y] & ~tg_bit_range(0, (bounds.low.x + bounds.high.x) / 2);
    return (throng_cell){east != 0 ? tg_lowest_bit(east) : tg_highest_bit(cells[y]), y};
}

static void tie_pair(const tg_layer *layer, int32_t sector, int32_t lower, tg_ties *ties) {
    tg_chart *const *charts = layer->frame.levels->charts;
    uint64_t twins[TG_WINDOW];
    if (!tg_find_twins(charts[sector], charts[lower], twins)) {
        return;
    }
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        twins[y] &= layer->sectors[sector].ground.open[y] & layer->sectors[lower].ground.open[y];
    }
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        while (twins[y] != 0 && ties->count < TG_MOST_TIES) {
            uint64_t taken[TG_WINDOW];
            const tg_span bounds =
                take_near(twins, (throng_cell){tg_lowest_bit(twins[y]), y}, taken);
            const throng_cell cell = middle_of(taken, bounds);
            ties->items[ties->count++] =
                (tg_tie){(uint16_t)lower, (uint8_t)cell.x, (uint8_t)cell.y};
        }
    }
}

void tg_tie_sector(tg_layer *layer, int32_t sector) {
    tg_ties *ties = tg_ties_of(layer, sector);
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth = tg_list_stack(layer->frame.levels, sector, stack);
    ties->count = 0;
    for (int32_t place = 0; place < depth && stack[place] != sector; place++) {
        tie_pair(layer, sector, stack[place], ties);
    }
}
