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

/* The costs of a row from which a step leads on, with a vector of wall before and after them. A
 * wall's cost stands for any shut step. */
typedef struct tg_sources {
    tg_lanes vectors[TG_ROW_VECTORS + 2];
} tg_sources;

TG_ALWAYS_INLINE void tg_read_sources(tg_sources *from, const float *row, uint64_t open) {
    from->vectors[0] = from->vectors[TG_ROW_VECTORS + 1] = lanes_all(TG_WALL_COST);
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        from->vectors[x / TG_LANES + 1] = tg_wall_off(lanes_load(row + x), open, x);
    }
}

/* These two are for the vector of cells from column `x` on. */

TG_ALWAYS_INLINE tg_lanes tg_straight_source(const tg_sources *from, int32_t x) {
    return from->vectors[x / TG_LANES + 1];
}

/* The cheaper of the two. */
TG_ALWAYS_INLINE tg_lanes tg_diagonal_source(const tg_sources *from, int32_t x) {
    const tg_lanes *before = &from->vectors[x / TG_LANES];
    return lanes_min(lanes_from_left(before[0], before[1]), lanes_from_right(before[1], before[2]));
}

TG_ALWAYS_INLINE uint64_t tg_lower_by_steps(float *row, const tg_sources *from, uint64_t open,
                                            float weight) {
    const tg_lanes straight_step = lanes_all(weight * tg_straight_unit(false));
    const tg_lanes diagonal_step = lanes_all(weight * tg_diagonal_unit(false));
    uint64_t fell = 0;
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        const tg_lanes straight = lanes_add(tg_straight_source(from, x), straight_step);
        const tg_lanes diagonal = lanes_add(tg_diagonal_source(from, x), diagonal_step);
        fell |= tg_lower_cells(row + x, lanes_min(straight, tg_wall_off(diagonal, open, x)), false)
                << x;
    }
    return fell;
}

/* All the roots are begun before any is used. A vector's work is one long chain, and a processor
 * cannot look far enough ahead to overlap many such chains by itself. */
TG_ALWAYS_INLINE uint64_t tg_lower_by_triangles(float *row, const tg_sources *from, uint64_t open,
                                                float weight) {
    const tg_lanes step = lanes_all(weight * tg_diagonal_unit(true));
    tg_crossing crossings[TG_ROW_VECTORS];
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        crossings[x / TG_LANES] =
            tg_across_triangle(tg_straight_source(from, x), tg_diagonal_source(from, x), step);
    }
    const uint64_t by_corner = open & (open << 1 | open >> 1);
    uint64_t fell = 0;
    TG_UNROLL(13)
    for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
        const tg_crossing way = crossings[x / TG_LANES];
        const tg_lanes slanting = lanes_add(tg_wall_off(way.base, by_corner, x), way.root);
        const tg_lanes straight = lanes_add(tg_straight_source(from, x), lanes_all(weight));
        fell |= tg_lower_cells(row + x, lanes_min(straight, slanting), true) << x;
    }
    return fell;
}

/* `open` has the columns that are open in both rows. Returns those that fell. */
TG_ALWAYS_INLINE uint64_t tg_relax_even_row(const float *from, float *to, uint64_t open,
                                            float weight, bool eikonal) {
    tg_sources sources;
    tg_read_sources(&sources, from, open);
    return eikonal ? tg_lower_by_triangles(to, &sources, open, weight)
                   : tg_lower_by_steps(to, &sources, open, weight);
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
