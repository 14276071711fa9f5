/* A box of a layer as unbroken rows of bits, in which runs of open cells are quick to follow. */
#ifndef TG_RUNS_H
#define TG_RUNS_H

#include "base/memory.h"
#include "grid/layer.h"

enum {
    TG_GLANCE_CELLS = 56 /* the cells that one load is sure to show, from any column */
};

typedef struct tg_run {
    int32_t y, west, east; /* its columns are west ≤ x < east */
} tg_run;

/* All zeros is ready for use. */
typedef struct tg_runs {
    TG_ARRAY(uint8_t) bytes; /* a bit for each open cell, within a border of wall */
    const tg_layer *layer;
    tg_span sectors;
    int32_t origin, pitch; /* in bits: where the layer's first cell would be, and a row's length */
} tg_runs;

/* Its rows are not to be used until their sectors have been read. */
throng_status tg_runs_begin(tg_runs *runs, const throng_allocator *allocator, const tg_layer *layer,
                            tg_span sectors);
/* Reads one row of them. */
void tg_runs_read_sectors(tg_runs *runs, int32_t row);

/* One of the box's rows, or the wall just above or below it. */
typedef struct tg_row {
    const uint8_t *bytes;
    int32_t origin;
} tg_row;

static inline tg_row tg_runs_row(const tg_runs *runs, int32_t y) {
    return (tg_row){runs->bytes.items, runs->origin + y * runs->pitch};
}

/* The cells from a column eastwards, from the lowest bit up. */
static inline uint64_t tg_glance(tg_row row, int32_t x) {
    const uint32_t place = (uint32_t)(row.origin + x);
    uint64_t bits = 0;
    memcpy(&bits, row.bytes + place / 8, sizeof bits);
    return bits >> place % 8;
}

/* How many walls there are in turn from a column eastwards, up to TG_GLANCE_CELLS. */
static inline int32_t tg_count_walls(tg_row row, int32_t x) {
    return tg_lowest_bit(tg_glance(row, x) | tg_bit(TG_GLANCE_CELLS));
}

/* Whether there are only walls in the columns west ≤ x < east. It may err towards false. */
static inline bool tg_is_walled(tg_row row, int32_t west, int32_t east) {
    return west + tg_count_walls(row, west) >= east;
}

/* The first wall at a column or east of it. */
static inline int32_t tg_east_end(tg_row row, int32_t x) {
    uint64_t walls = 0;
    while ((walls = ~tg_glance(row, x) & tg_bit_range(0, TG_GLANCE_CELLS)) == 0) {
        x += TG_GLANCE_CELLS;
    }
    return x + tg_lowest_bit(walls);
}

/* The column after the last wall west of one. */
static inline int32_t tg_west_end(tg_row row, int32_t x) {
    uint64_t walls = 0;
    do {
        x -= TG_GLANCE_CELLS;
    } while ((walls = ~tg_glance(row, x) & tg_bit_range(0, TG_GLANCE_CELLS)) == 0);
    return x + tg_highest_bit(walls) + 1;
}

/* Finds the first run in a row that has any of the columns west ≤ x < east. */
TG_ALWAYS_INLINE bool tg_find_run(const tg_runs *runs, int32_t y, int32_t west, int32_t east,
                                  tg_run *run) {
    const tg_row row = tg_runs_row(runs, y);
    for (int32_t x = west; x < east; x += TG_GLANCE_CELLS) {
        const int32_t walls = tg_count_walls(row, x);
        if (walls < tg_min(TG_GLANCE_CELLS, east - x)) {
            *run = (tg_run){y, tg_west_end(row, x + walls), tg_east_end(row, x + walls)};
            return true;
        }
    }
    return false;
}

#endif
