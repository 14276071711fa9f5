/* Clearance near a join. A chart ends two cells past one, where the surface goes on, so there the
 * surface is unfolded instead: around a column of cells, row by row, passing from chart to chart.
 */
#include "grid/clearance.h"

typedef struct unfolding {
    const tg_clearance *clearance;
    const tg_layer *walls;
    int32_t reach;
    int32_t first, last;      /* rows of the window, between which the column is open */
    uint8_t sizes[TG_WINDOW]; /* that the walls found so far leave them */
} unfolding;

/* For the cells between two rows. The wall's x counts from the column. */
static inline void note_wall(unfolding *job, throng_cell wall, int32_t first, int32_t last) {
    if (wall.x < -job->reach || wall.x > job->reach) {
        return;
    }
    const uint8_t *stamp = tg_clearance_stamp(job->clearance, wall.x);
    last = tg_min(last, wall.y + job->reach);
    for (int32_t y = tg_max(first, wall.y - job->reach); y <= last; y++) {
        job->sizes[y] = (uint8_t)tg_min(job->sizes[y], stamp[y - wall.y]);
    }
}

/* The own key of a cell of a sector's window, which is open. */
static inline tg_key key_of_open(const tg_frame *frame, int32_t sector, int32_t x, int32_t y) {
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

/* Follows a row from the column, in one direction. A ramp's side is a wall of no thickness, which
 * shows only from beside it, so the rows above and below are looked at too. */
TG_ALWAYS_INLINE void scan_row(unfolding *job, tg_key key, int32_t row, int32_t across) {
    const tg_frame *frame = &job->walls->frame;
    for (int32_t offset = 0;;) {
        const int32_t sector = tg_key_sector(key);
        const int32_t x = tg_key_x(key);
        const int32_t y = tg_key_y(key);
        const uint64_t *open = job->walls->sectors[sector].ground.open;
        const tg_chart *chart = frame->levels->charts[sector];
        const uint64_t own = open[y] & TG_INNER_BITS & (chart != NULL ? chart->own[y] : UINT64_MAX);
        const int32_t run = run_from(own, x, across);
        const int32_t above = run_from(open[y - 1], x, across);
        const int32_t below = run_from(open[y + 1], x, across);
        if (above < run) {
            note_wall(job, (throng_cell){across * (offset + above), row - 1},
                      tg_max(job->first, row), job->last);
        }
        if (below < run) {
            note_wall(job, (throng_cell){across * (offset + below), row + 1}, job->first,
                      tg_min(job->last, row));
        }
        offset += run;
        if (offset > job->reach) {
            return;
        }
        if (run == 0 || !tg_has_bit(open[y], x + across * run)) {
            note_wall(job, (throng_cell){across * offset, row}, job->first, job->last);
            return;
        }
        key = key_of_open(frame, sector, x + across * run, y);
    }
}

/* Moves a key to the next row, unless that is a wall. */
static inline bool step_along(const tg_layer *walls, tg_key *key, int32_t down) {
    const int32_t sector = tg_key_sector(*key);
    const int32_t y = tg_key_y(*key) + down;
    const bool is_open = tg_has_bit(walls->sectors[sector].ground.open[y], tg_key_x(*key));
    *key = is_open ? key_of_open(&walls->frame, sector, tg_key_x(*key), y) : *key;
    return is_open;
}

static void unfold_column(unfolding *job, int32_t sector, int32_t x) {
    memset(job->sizes, job->clearance->size_limit, sizeof job->sizes);
    tg_key key = key_of_open(&job->walls->frame, sector, x, job->first);
    int32_t row = job->first;
    while (row > job->first - job->reach && step_along(job->walls, &key, -1)) {
        row--;
    }
    do {
        scan_row(job, key, row, -1);
        scan_row(job, key, row, 1);
    } while (++row <= job->last + job->reach && step_along(job->walls, &key, 1));
    uint8_t *sizes = tg_clearance_window(job->clearance, sector);
    for (int32_t y = job->first; y <= job->last; y++) {
        sizes[tg_window_index(x, y)] = job->sizes[y];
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
    uint64_t columns = 0;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        near[y] &= walls->sectors[sector].ground.open[y];
        columns |= near[y];
    }
    unfolding job = {clearance, walls, tg_clearance_reach(clearance), 0, 0, {0}};
    while (columns != 0) {
        const int32_t x = tg_take_bit(&columns);
        uint64_t rows = 0;
        for (int32_t y = 0; y < TG_WINDOW; y++) {
            rows |= (near[y] >> x & 1) << y;
        }
        while (rows != 0) {
            const uint64_t run = tg_take_run(&rows);
            job.first = tg_lowest_bit(run);
            job.last = tg_highest_bit(run);
            unfold_column(&job, sector, x);
        }
    }
}
