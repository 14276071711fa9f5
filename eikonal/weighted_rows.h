/* Relaxes a row of any ground, from the costs of its steps. */
#ifndef TG_WEIGHTED_ROWS_H
#define TG_WEIGHTED_ROWS_H

#include "eikonal/rows.h"

/* The cheapest way into a vector of cells through the corners on either side. */
TG_ALWAYS_INLINE tg_lanes tg_through_corners(tg_lanes left, tg_lanes straight, tg_lanes right,
                                             const float *diagonal_steps, bool eikonal) {
    const tg_lanes left_step = lanes_load(diagonal_steps);
    const tg_lanes right_step = lanes_load(diagonal_steps + 1);
    if (!eikonal) {
        return lanes_min(lanes_add(left, left_step), lanes_add(right, right_step));
    }
    /* Sums could round to a tie, and then even ground would not give the same bits. */
    const tg_mask leftwards =
        lanes_less(lanes_subtract(left, right), lanes_subtract(right_step, left_step));
    const tg_crossing way = tg_across_triangle(straight, lanes_select(leftwards, left, right),
                                               lanes_select(leftwards, left_step, right_step));
    return lanes_add(way.base, way.root);
}

/* Returns the columns that fell. */
TG_ALWAYS_INLINE uint64_t tg_relax_weighted_row(const float *from, float *to,
                                                const float *straight_steps,
                                                const float *diagonal_steps, bool eikonal) {
    uint64_t fell = 0;
    tg_lanes before = lanes_all(TG_UNREACHED);
    tg_lanes straight = lanes_load(from);
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        const tg_lanes after = x + TG_LANES < TG_ROW_FLOATS ? lanes_load(from + x + TG_LANES)
                                                            : lanes_all(TG_UNREACHED);
        const tg_lanes best = lanes_min(
            lanes_add(straight, lanes_load(straight_steps + x)),
            tg_through_corners(lanes_from_left(before, straight), straight,
                               lanes_from_right(straight, after), diagonal_steps + x, eikonal));
        fell |= tg_lower_cells(to + x, best, eikonal) << x;
        before = straight;
        straight = after;
    }
    return fell;
}

#endif
