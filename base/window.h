/* The layout shared by the grid and the solvers. A window is a sector's 50×50 cells, at columns and
 * rows 1 to 50, inside a one-cell rim that repeats the neighbouring sectors' cells. */
#ifndef TG_WINDOW_H
#define TG_WINDOW_H

#include "base/bits.h"

#include <string.h>

enum {
    TG_SECTOR = 50,
    TG_WINDOW = TG_SECTOR + 2,
    TG_STRIDE = 56, /* a row, padded to whole vectors */
    TG_WINDOW_CELLS = TG_WINDOW * TG_STRIDE,
    TG_BAND = 10, /* rows of a sector that a line can pass in one test */
    TG_BANDS = TG_SECTOR / TG_BAND
};

/* The columns, or rows, of a window with and without its rim. */
#define TG_WINDOW_BITS ((UINT64_C(1) << TG_WINDOW) - 1)
#define TG_INNER_BITS (((UINT64_C(1) << TG_SECTOR) - 1) << 1)

static inline int32_t tg_window_index(int32_t x, int32_t y) {
    return y * TG_STRIDE + x;
}

/* The cost of crossing a cell: the top half of a float, so whole numbers to 256 are exact and
 * weights order as integers. A wall is 2^62, finite so that no solver meets a NaN. */
typedef uint16_t tg_weight;
#define TG_PLAIN_WEIGHT 0x3f80
#define TG_WALL_WEIGHT 0x5e80
#define TG_WALL_COST 0x1p62F

/* Above any real cost, and below any step through a wall. */
#define TG_UNREACHED 0x1p60F

static inline float tg_weight_cost(tg_weight weight) {
    const uint32_t bits = (uint32_t)weight << 16;
    float cost = 0;
    memcpy(&cost, &bits, sizeof cost);
    return cost;
}

static inline tg_weight tg_weight_of(float cost) {
    uint32_t bits = 0;
    memcpy(&bits, &cost, sizeof bits);
    return (tg_weight)((bits + 0x8000) >> 16);
}

/* Padding and cells off the map are walls. All else follows from the weights. */
typedef struct tg_ground {
    tg_weight weights[TG_WINDOW_CELLS];
    uint64_t lightest_cells[TG_WINDOW]; /* the open cells that weigh `lightest` */
    uint64_t open[TG_WINDOW];
    uint64_t lightest_columns[TG_BANDS]; /* those that have only the lightest cells, by band */
    uint64_t changing_rows;              /* those whose open cells are not as in the row above */
    tg_weight lightest;
    tg_weight heaviest; /* of the open cells, or 0 */
    int32_t wall_edges; /* how many cell sides part a wall from open ground */
} tg_ground;

/* Whether all its open cells weigh the same. */
static inline bool tg_is_even(const tg_ground *ground) {
    return ground->lightest == ground->heaviest;
}

uint64_t tg_find_changing_rows(const uint64_t open[TG_WINDOW]);

/* How many rows in turn have the same open cells as one, going down for 1 and up for −1. */
static inline int32_t tg_count_like_rows(uint64_t changing_rows, int32_t y, int32_t heading) {
    return heading > 0 ? tg_lowest_bit((changing_rows | tg_bit(TG_WINDOW)) >> (y + 1))
                       : y - tg_highest_bit((changing_rows | 1) & tg_bit_range(0, y + 1));
}

/* Sets a window of weights to wall. */
void tg_weights_clear(tg_weight *weights);

/* Derives the rest of the ground from its weights. */
void tg_ground_measure(tg_ground *ground);
/* The same, if its walls are as they were. */
void tg_ground_measure_weights(tg_ground *ground);

/* A set of a sector and its eight neighbours, a bit each. */
typedef uint32_t tg_sides;
enum {
    TG_SIDE_COUNT = 9,
    TG_SIDE_SELF = 4,
    TG_ALL_SIDES = (1 << TG_SIDE_COUNT) - 1,
    TG_NO_SIDES = 1 << TG_SIDE_SELF
};

static inline int32_t tg_side_x(int32_t side) {
    return side % 3 - 1;
}

static inline int32_t tg_side_y(int32_t side) {
    return side / 3 - 1;
}

/* Whether a step to a neighbour, given the open cells around, is open and cuts no corner. */
static inline bool tg_step_is_open(tg_sides open, int32_t x, int32_t y) {
    const uint64_t needed =
        tg_bit(TG_SIDE_SELF + x) | tg_bit(TG_SIDE_SELF + 3 * y) | tg_bit(TG_SIDE_SELF + x + 3 * y);
    return (open & needed) == needed;
}

/* The open cells of a window, leaving out the parts of the rim that belong to other sides. */
void tg_ground_open_within(const tg_ground *ground, tg_sides sides, uint64_t open[TG_WINDOW]);

#endif
