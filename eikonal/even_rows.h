/* Relaxes a row of ground whose open cells all weigh the same. It needs no costs of steps, only the
 * bits of the open cells, and gives the same results as weighted_rows.h. */
#ifndef TG_EVEN_ROWS_H
#define TG_EVEN_ROWS_H

#include "eikonal/rows.h"

/* The least that the Eikonal solver adds to a straight neighbour on plain ground: just under 1/√2.
 */
#define TG_LEAST_ROOT 0.707F

TG_ALWAYS_INLINE tg_lanes tg_floors_of(uint64_t open, int32_t x) {
    return lanes_load(tg_cost_floors[open >> x & tg_bit_range(0, TG_LANES)]);
}

/* Raises the lanes to a wall's cost, except where a row of bits is set from column `x` on. */
TG_ALWAYS_INLINE tg_lanes tg_wall_off(tg_lanes costs, uint64_t open, int32_t x) {
    return lanes_max(costs, tg_floors_of(open, x));
}

/* The costs of the three cells above, or below, each lane. A wall's stands for any shut step. */
typedef struct tg_sources {
    tg_lanes left, straight, right;
} tg_sources;

/* These two lower the vector from column `x` on, and return the lanes that fell. */
TG_ALWAYS_INLINE uint64_t tg_lower_by_steps(float *row, int32_t x, tg_sources from, uint64_t open,
                                            float weight) {
    const tg_lanes straight = lanes_add(from.straight, lanes_all(weight * tg_straight_unit(false)));
    const tg_lanes diagonal =
        lanes_add(lanes_min(from.left, from.right), lanes_all(weight * tg_diagonal_unit(false)));
    return tg_lower_cells(row + x, lanes_min(straight, tg_wall_off(diagonal, open, x)), false);
}

TG_ALWAYS_INLINE uint64_t tg_lower_by_triangles(float *row, int32_t x, tg_sources from,
                                                uint64_t open, float weight) {
    const tg_lanes step = lanes_all(weight * tg_diagonal_unit(true));
    /* Most vectors have no lane that could fall. A bound with the least root shows it. */
    const tg_lanes nearest = lanes_min(
        from.straight, lanes_add(lanes_min(from.left, from.right), lanes_scale(step, 0.5F)));
    const tg_lanes bound = lanes_add(nearest, lanes_all(weight * TG_LEAST_ROOT));
    if ((mask_bits(lanes_less(bound, lanes_load(row + x))) & open >> x) == 0) {
        return 0;
    }
    /* The sides are compared after the step, as on weighted ground, since rounding may tie them. */
    const tg_mask leftwards = lanes_less(lanes_add(from.left, step), lanes_add(from.right, step));
    const tg_lanes slanting =
        tg_across_triangle(from.straight, lanes_select(leftwards, from.left, from.right), step);
    const uint64_t by_corner = open & (open << 1 | open >> 1);
    const tg_lanes best =
        lanes_min(lanes_add(from.straight, lanes_all(weight)), tg_wall_off(slanting, by_corner, x));
    return tg_lower_cells(row + x, best, true);
}

/* `open` has the columns that are open in both rows. Returns those that fell. */
TG_ALWAYS_INLINE uint64_t tg_relax_even_row(const float *from, float *to, uint64_t open,
                                            float weight, bool eikonal) {
    uint64_t fell = 0;
    tg_lanes before = lanes_all(TG_WALL_COST);
    tg_lanes straight = tg_wall_off(lanes_load(from), open, 0);
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        const int32_t next = x + TG_LANES;
        const tg_lanes after = next < TG_ROW_FLOATS
                                   ? tg_wall_off(lanes_load(from + next), open, next)
                                   : lanes_all(TG_WALL_COST);
        const tg_sources sources = {lanes_from_left(before, straight), straight,
                                    lanes_from_right(straight, after)};
        fell |= (eikonal ? tg_lower_by_triangles(to, x, sources, open, weight)
                         : tg_lower_by_steps(to, x, sources, open, weight))
                << x;
        before = straight;
        straight = after;
    }
    return fell;
}

/* Finds where open neighbours in the rows first ≤ y < end differ by more than a step. */
TG_ALWAYS_INLINE tg_slopes tg_find_slopes(const float *costs, const uint64_t *open, int32_t first,
                                          int32_t end, uint64_t columns, float step) {
    uint64_t pairs[TG_WINDOW];
    for (int32_t y = first; y < end; y++) {
        pairs[y] = open[y] & open[y] >> 1;
    }
    tg_slopes slopes = {0, 0};
    TG_UNROLL(13)
    for (int32_t column = 0; column < TG_WINDOW - 1; column += TG_LANES) {
        /* The last vector overlaps the one before, to stay in the window. */
        const int32_t x = tg_min(column, TG_WINDOW - 1 - TG_LANES);
        if ((columns >> column & tg_bit_range(0, TG_LANES + 1)) == 0) {
            continue;
        }
        tg_lanes most = lanes_all(0);
        tg_lanes least = lanes_all(0);
        for (ptrdiff_t y = first; y < end; y++) {
            const float *cell = costs + y * TG_STRIDE + x;
            const tg_lanes rise =
                lanes_where(lanes_below(tg_floors_of(pairs[y], x), 0),
                            lanes_subtract(lanes_load(cell + 1), lanes_load(cell)));
            most = lanes_max(most, rise);
            least = lanes_min(least, rise);
        }
        slopes.rising |= mask_bits(lanes_above(most, step)) << x;
        slopes.falling |= mask_bits(lanes_below(least, -step)) << (x + 1);
    }
    return (tg_slopes){slopes.rising & columns, slopes.falling & columns};
}

#endif
