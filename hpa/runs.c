#include "hpa/runs.h"

throng_status tg_runs_begin(tg_runs *runs, const throng_allocator *allocator, const tg_layer *layer,
                            tg_span box) {
    const int32_t height = box.high.y - box.low.y + 1;
    const int32_t columns = box.high.x / TG_SECTOR - box.low.x / TG_SECTOR + 1;
    TG_TRY(TG_RESERVE(allocator, &runs->rows, height + 2));
    TG_TRY(TG_RESERVE(allocator, &runs->all, TG_MOST_RUNS + columns * TG_SECTOR / 2));
    runs->layer = layer;
    runs->box = box;
    runs->is_whole = true;
    runs->all.count = 0;
    memset(runs->rows.items, -1, (size_t)(height + 2) * sizeof *runs->rows.items);
    runs->rows.items[0] = runs->rows.items[height + 1] = (tg_run_range){0, 0};
    return THRONG_OK;
}

void tg_runs_read_row(tg_runs *runs, int32_t y) {
    const tg_layer *layer = runs->layer;
    tg_ground *const *grounds = &layer->grounds[(ptrdiff_t)(y / TG_SECTOR) * layer->frame.columns];
    tg_run *const first = runs->all.items + runs->all.count;
    tg_run *next = first;
    bool is_whole = runs->all.count < TG_MOST_RUNS;
    for (int32_t column = runs->box.low.x / TG_SECTOR;
         is_whole && column <= runs->box.high.x / TG_SECTOR; column++) {
        is_whole = grounds[column]->heaviest <= TG_PLAIN_WEIGHT;
        for (uint64_t open = (grounds[column]->open[y % TG_SECTOR + 1] & TG_INNER_BITS) >> 1;
             open != 0;) {
            const uint64_t cells = tg_take_run(&open);
            const int32_t west = column * TG_SECTOR + tg_lowest_bit(cells);
            if (next == first || next[-1].east != west) {
                *next++ = (tg_run){.y = y, .west = west};
            }
            next[-1].east = column * TG_SECTOR + tg_highest_bit(cells) + 1;
        }
    }
    const tg_run_range row = {runs->all.count, (int32_t)(next - runs->all.items)};
    runs->rows.items[y - runs->box.low.y + 1] = row;
    runs->all.count = row.end;
    runs->is_whole &= is_whole;
}
