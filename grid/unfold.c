/* Clearance near a join. A chart ends two cells past one, where the surface goes on, so there a
 * cell's disc is unfolded instead: row by row, passing from chart to chart. */
#include "grid/clearance.h"

typedef struct unfolding {
    const tg_clearance *clearance;
    const tg_layer *walls;
    int32_t size; /* that the walls found so far leave */
} unfolding;

static void note_wall(unfolding *job, int32_t offset_x, int32_t offset_y) {
    job->size = tg_min(job->size, tg_clearance_stamp(job->clearance, offset_x, offset_y));
}

/* The own key of a cell of a sector's window, which is open. */
static tg_key key_of_open(const tg_frame *frame, int32_t sector, int32_t x, int32_t y) {
    const tg_chart *chart = frame->levels->charts[sector];
    const int32_t level = chart != NULL ? chart->owners[tg_window_index(x, y)] & TG_LEVEL_BITS : 0;
    const bool is_inner = tg_has_bit(TG_INNER_BITS, x) && tg_has_bit(TG_INNER_BITS, y);
    const tg_key key = tg_make_key(sector, x, y);
    return tg_key_on(frame->levels, is_inner ? key : tg_ground_key(frame, tg_key_cell(frame, key)),
                     level);
}

/* How many cells in a row are set, from x in one direction. */
static int32_t run_from(uint64_t row, int32_t x, int32_t across) {
    return across > 0 ? tg_lowest_bit(~(row >> x)) : 63 - tg_highest_bit(~(row << (63 - x)));
}

/* Follows a row from a cell that is `offset_y` from the centre. A ramp's side is a wall of no
 * thickness, which shows only from beside it, so the next row out is looked at too. */
static void scan_row(unfolding *job, tg_key key, int32_t offset_y, throng_cell step) {
    const tg_frame *frame = &job->walls->frame;
    for (int32_t offset = 0; offset <= job->size / 2;) {
        const int32_t sector = tg_key_sector(key);
        const int32_t x = tg_key_x(key);
        const int32_t y = tg_key_y(key);
        const uint64_t *open = job->walls->sectors[sector].ground.open;
        const tg_chart *chart = frame->levels->charts[sector];
        const uint64_t own = open[y] & TG_INNER_BITS & (chart != NULL ? chart->own[y] : UINT64_MAX);
        const int32_t run = run_from(own, x, step.x);
        const int32_t run_beside = run_from(open[y + step.y], x, step.x);
        if (run_beside < run) {
            note_wall(job, step.x * (offset + run_beside), offset_y + step.y);
        }
        offset += run;
        if (run == 0 || !tg_has_bit(open[y], x + step.x * run)) {
            note_wall(job, step.x * offset, offset_y);
            return;
        }
        key = key_of_open(frame, sector, x + step.x * run, y);
    }
}

static void scan_half(unfolding *job, tg_key key, int32_t down) {
    for (int32_t offset = 0; offset <= job->size / 2; offset++) {
        scan_row(job, key, down * offset, (throng_cell){-1, down});
        scan_row(job, key, down * offset, (throng_cell){1, down});
        const int32_t sector = tg_key_sector(key);
        const int32_t y = tg_key_y(key) + down;
        if (!tg_has_bit(job->walls->sectors[sector].ground.open[y], tg_key_x(key))) {
            return;
        }
        key = key_of_open(&job->walls->frame, sector, tg_key_x(key), y);
    }
}

/* Adds the cells of a window that are within a reach of a chart's apron. */
static void mark_near(const tg_chart *chart, throng_cell offset, int32_t reach,
                      uint64_t near[TG_WINDOW]) {
    for (int32_t y = 0; chart != NULL && y < TG_WINDOW; y++) {
        for (uint64_t apron = chart->apron[y]; apron != 0;) {
            const uint64_t run = tg_take_run(&apron);
            const uint64_t columns =
                tg_bit_range(tg_clamp(tg_lowest_bit(run) + offset.x - reach, 0, TG_WINDOW),
                             tg_clamp(tg_highest_bit(run) + offset.x + reach + 1, 0, TG_WINDOW));
            for (int32_t row = tg_max(y + offset.y - reach, 0);
                 row <= tg_min(y + offset.y + reach, TG_WINDOW - 1); row++) {
                near[row] |= columns;
            }
        }
    }
}

static void find_near_aprons(const tg_frame *frame, int32_t sector, int32_t reach,
                             uint64_t near[TG_WINDOW]) {
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span sectors = tg_sectors_near(frame, tg_window_span(frame, sector), reach);
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            const int32_t other = tg_sector_of_home(frame, row * frame->columns + column);
            const throng_cell offset = {column * TG_SECTOR - 1 - corner.x,
                                        row * TG_SECTOR - 1 - corner.y};
            mark_near(frame->levels->charts[other], offset, reach, near);
        }
    }
}

void tg_clearance_unfold(const tg_clearance *clearance, const tg_layer *walls, int32_t sector) {
    uint64_t near[TG_WINDOW] = {0};
    find_near_aprons(&walls->frame, sector, tg_clearance_reach(clearance) + 1, near);
    uint8_t *sizes = tg_clearance_window(clearance, sector);
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (uint64_t left = near[y] & walls->sectors[sector].ground.open[y]; left != 0;) {
            const int32_t x = tg_take_bit(&left);
            const tg_key key = key_of_open(&walls->frame, sector, x, y);
            unfolding job = {clearance, walls, clearance->size_limit};
            scan_half(&job, key, -1);
            scan_half(&job, key, 1);
            sizes[tg_window_index(x, y)] = (uint8_t)job.size;
        }
    }
}
