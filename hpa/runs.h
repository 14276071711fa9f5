/* A box of a layer as the runs of open cells in its rows. A row is read when it is first wanted. */
#ifndef TG_RUNS_H
#define TG_RUNS_H

#include "base/memory.h"
#include "grid/layer.h"

enum {
    TG_MOST_RUNS = 1500 /* in rubble, runs are so short that a search by cells is quicker */
};

typedef struct tg_run {
    int32_t y, west, east; /* its columns are west ≤ x < east */
    int32_t note;          /* for a search; it starts as 0 */
} tg_run;

/* The runs first ≤ index < end. */
typedef struct tg_run_range {
    int32_t first, end;
} tg_run_range;

/* All zeros is ready for use. */
typedef struct tg_runs {
    const tg_layer *layer;
    tg_span box;   /* of cells; rows are read to the sides of its sectors */
    bool is_whole; /* no row has been cut short, for ground that is not plain or too many runs */
    TG_ARRAY(tg_run) all;
    TG_ARRAY(tg_run_range) rows; /* from the one above the box; `end` is −1 until it is read */
} tg_runs;

/* The box must lie on the map. */
throng_status tg_runs_begin(tg_runs *runs, const throng_allocator *allocator, const tg_layer *layer,
                            tg_span box);
void tg_runs_read_row(tg_runs *runs, int32_t y);

/* Those in a row that share a column with west ≤ x < east. The row may be just outside the box. */
static inline tg_run_range tg_runs_touching(tg_runs *runs, int32_t y, int32_t west, int32_t east) {
    const tg_run_range *row = &runs->rows.items[y - runs->box.low.y + 1];
    if (row->end < 0) {
        tg_runs_read_row(runs, y);
    }
    int32_t first = row->first;
    while (first < row->end && runs->all.items[first].east <= west) {
        first++;
    }
    int32_t end = first;
    while (end < row->end && runs->all.items[end].west < east) {
        end++;
    }
    return (tg_run_range){first, end};
}

#endif
