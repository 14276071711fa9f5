/* One sector of one field. */
#ifndef TG_TILE_H
#define TG_TILE_H

#include "eikonal/solver.h"
#include "grid/frame.h"

/* A cell's code holds its direction as a quadrant and x's share of |x| + |y|: 508 directions.
 *
 * It also names the neighbours that a unit may step into: across the x side, the y side, or both
 * and the corner between. All are open and cost less than the cell, so no unit can loop. A cell at
 * which units stop has one of the last three codes instead, and an unreached cell has 0. */
enum {
    TG_CODE_SHARE = 127,
    TG_CODE_WEST = 1 << 7,
    TG_CODE_NORTH = 1 << 8,
    TG_CODE_OPENS_X = 1 << 9,
    TG_CODE_OPENS_Y = 1 << 10,
    TG_CODE_MOVES = TG_CODE_OPENS_X | TG_CODE_OPENS_Y,
    TG_CODE_GOAL = 1 << 11,
    TG_CODE_STAND_IN = 2 << 11,
    TG_CODE_LINK = 3 << 11
};

static inline throng_vec2 tg_code_quadrant(uint16_t code) {
    return (throng_vec2){(float)(1 - 2 * ((code & TG_CODE_WEST) != 0)),
                         (float)(1 - 2 * ((code & TG_CODE_NORTH) != 0))};
}

/* |x| + |y| is TG_CODE_SHARE, or 0 if the cell has no direction. */
static inline throng_vec2 tg_code_direction(uint16_t code) {
    const int32_t x = code & TG_CODE_SHARE;
    const int32_t y = (code & TG_CODE_MOVES) != 0 ? TG_CODE_SHARE - x : 0;
    return tg_times((throng_vec2){(float)x, (float)y}, tg_code_quadrant(code));
}

typedef struct tg_tile {
    /* The solver's side. The rim holds copies of the neighbours' costs. */
    _Alignas(TG_ALIGNMENT) float costs[TG_WINDOW_CELLS];
    uint64_t sight[TG_WINDOW];

    /* What sampling reads. It changes only when the tile is finished, so that units keep their old
     * directions during a repair. */
    uint16_t codes[TG_WINDOW_CELLS];

    uint64_t shown_sight[TG_WINDOW];

    struct tg_tile *around[TG_SIDE_COUNT]; /* NULL off the corridor; the middle one is itself */
    int32_t sector;
    uint32_t revision;   /* of the sector, when the field last planned */
    uint64_t sight_hash; /* 0 if no cell is in sight */
    uint64_t digest;     /* the hash of its cells, or 0 if it is not known */
    float goal_cost;     /* the field's, when these costs were solved */

    float priority;              /* while waiting: the least cost that is news to it */
    tg_sides lowered_sides;      /* the neighbours whose overlap it has yet to read */
    tg_sides touched_sides;      /* from its last solve: those whose overlap changed, */
    float offers[TG_SIDE_COUNT]; /* and the least cost by which it beat each one's own */

    bool blank; /* `costs` is unset, and stands for TG_UNREACHED throughout */
    bool waiting;
    bool needs_seeds;  /* the goal cells and those in sight */
    bool needs_spread; /* from every cell that has a cost */
    bool unfinished;
    bool shown;
} tg_tile;

/* Window cells, ends included. */
static inline tg_span tg_rim_span(int32_t side) {
    static const int32_t lows[3] = {0, 1, TG_WINDOW - 1};
    static const int32_t highs[3] = {0, TG_SECTOR, TG_WINDOW - 1};
    return (tg_span){{lows[side % 3], lows[side / 3]}, {highs[side % 3], highs[side / 3]}};
}

/* The cells that two windows share: the rim on that side, and the line inside it. */
static inline tg_span tg_overlap_span(int32_t side) {
    static const int32_t lows[3] = {0, 0, TG_SECTOR};
    static const int32_t highs[3] = {1, TG_WINDOW - 1, TG_WINDOW - 1};
    return (tg_span){{lows[side % 3], lows[side / 3]}, {highs[side % 3], highs[side / 3]}};
}

static inline uint64_t tg_span_columns(tg_span span) {
    return tg_bit_range(span.low.x, span.high.x + 1);
}

static inline uint64_t tg_span_rows(tg_span span) {
    return tg_bit_range(span.low.y, span.high.y + 1);
}

/* Added to a cell's index in one window, it gives the index in the window on that side. */
static inline int32_t tg_side_offset(int32_t side) {
    return -tg_window_index(tg_side_x(side) * TG_SECTOR, tg_side_y(side) * TG_SECTOR);
}

static inline bool tg_tile_has_costs(const tg_tile *tile) {
    return tile != NULL && !tile->blank;
}

static inline void tg_tile_fill_blank(tg_tile *tile) {
    if (tile->blank) {
        tg_costs_clear(tile->costs);
        tile->blank = false;
    }
}

/* Seeds a tile with whatever its neighbour on one side has lower in their overlap. */
typedef void tg_read_rim_function(tg_solver *solver, tg_tile *tile, int32_t side);
TG_DECLARE_KERNEL(tg_read_rim_function, tg_read_rim);

/* The least cost on one side's rim, if that has changed, that beats the neighbour's own. */
typedef float tg_best_offer_function(const tg_tile *tile, int32_t side, tg_lines changed,
                                     float tolerance);
TG_DECLARE_KERNEL(tg_best_offer_function, tg_best_offer);

/* Writes the code of every cell inside the rim. */
typedef void tg_direct_function(const float *costs, const tg_ground *ground, uint16_t *codes);
TG_DECLARE_KERNEL(tg_direct_function, tg_direct_tile);

#endif
