/* What the two ways of relaxing a row of a window share, over lanes. */
#ifndef TG_ROWS_H
#define TG_ROWS_H

#include "eikonal/solver.h"

#include "base/lanes_maths.h"

enum {
    TG_ROW_VECTORS = (TG_WINDOW + TG_LANES - 1) / TG_LANES,
    TG_ROW_FLOATS = TG_ROW_VECTORS * TG_LANES
};

/* A cost as two terms, so that other work can go on while the root is taken. */
typedef struct tg_crossing {
    tg_lanes base, root;
} tg_crossing;

/* The least cost over the segment from the straight neighbour to a diagonal one. With weight w and
 * the straight one leading by d, at most w/√2, that is straight + √(w² − d²). */
static inline tg_crossing tg_across_triangle(tg_lanes straight, tg_lanes diagonal, tg_lanes step) {
    const tg_lanes half_step = lanes_multiply(step, lanes_all(0.5F));
    const tg_lanes lead =
        lanes_min(lanes_subtract(straight, lanes_min(straight, diagonal)), half_step);
    const tg_lanes rest =
        lanes_subtract(lanes_multiply(step, half_step), lanes_multiply(lead, lead));
    return (tg_crossing){lanes_min(straight, lanes_add(diagonal, half_step)), lanes_root(rest)};
}

/* Takes the offers that are good enough, and returns their lanes. */
TG_ALWAYS_INLINE uint64_t tg_lower_cells(float *cells, tg_lanes offers, bool eikonal) {
    const tg_lanes known = lanes_load(cells);
    const tg_mask falls = lanes_less(
        offers, eikonal ? lanes_subtract(known, lanes_all(TG_EIKONAL_TOLERANCE)) : known);
    lanes_store(cells, eikonal ? lanes_select(falls, offers, known) : lanes_min(offers, known));
    return mask_bits(falls);
}

#endif
