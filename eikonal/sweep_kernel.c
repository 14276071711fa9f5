/* Solves a window by sweeps. A row is relaxed from the row before it, a vector at a time: down, up,
 * then the same on the transposed window, until nothing falls. Only lines that changed are swept
 * from. No cell depends on another in its own row, so the vector width cannot change a bit. */
#include "eikonal/solver.h"

#include "base/lanes.h"
#include "base/maths.h"

enum {
    VECTORS = (TG_WINDOW + TG_LANES - 1) / TG_LANES,
    ROW_FLOATS = VECTORS * TG_LANES
};

/* Copies the blocks that hold a change. The last overlaps the one before, to stay in the window. */
static void transpose(const float *from, float *to, tg_lines changed) {
    const uint64_t block = tg_bit_range(0, TG_LANES);
    for (int32_t row = 0; row < TG_WINDOW; row += TG_LANES) {
        if ((changed.rows >> row & block) == 0) {
            continue;
        }
        const int32_t y = tg_min(row, TG_WINDOW - TG_LANES);
#pragma GCC unroll 7
        for (int32_t column = 0; column < TG_WINDOW; column += TG_LANES) {
            const int32_t x = tg_min(column, TG_WINDOW - TG_LANES);
            if ((changed.columns >> column & block) != 0) {
                lanes_transpose(from + tg_window_index(x, y), to + tg_window_index(y, x),
                                TG_STRIDE);
            }
        }
    }
}

static void fill_padding(float *window, float value) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (int32_t x = TG_WINDOW; x < TG_STRIDE; x++) {
            window[tg_window_index(x, y)] = value;
        }
    }
}

static void widen_weights(const tg_solver *solver, float *weights) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        const int32_t row = tg_window_index(0, y);
#pragma GCC unroll 7
        for (int32_t x = 0; x < ROW_FLOATS; x += TG_LANES) {
            lanes_store(weights + row + x, lanes_load_weights(solver->ground->weights + row + x));
        }
        for (uint64_t shut = solver->ground->open[y] & ~solver->open[y]; shut != 0;) {
            weights[row + tg_take_bit(&shut)] = TG_WALL_COST;
        }
    }
}

/* Works upwards, so that the weights may lie in steps->straight and be replaced as it goes. */
static void derive_steps(tg_steps *steps, bool eikonal) {
    const tg_lanes half_straight = lanes_all(tg_straight_unit(eikonal) / 2);
    const tg_lanes diagonal = lanes_all(tg_diagonal_unit(eikonal));
    const tg_lanes wall = lanes_all(TG_WALL_COST);
    lanes_store(steps->diagonal + TG_WINDOW_CELLS, wall);
    for (int32_t row = TG_WINDOW_CELLS - TG_STRIDE; row > 0; row -= TG_STRIDE) {
        tg_lanes before = wall;
#pragma GCC unroll 7
        for (int32_t x = 0; x < ROW_FLOATS; x += TG_LANES) {
            const tg_lanes above = lanes_load(steps->straight + row - TG_STRIDE + x);
            const tg_lanes here = lanes_load(steps->straight + row + x);
            const tg_lanes heavier = lanes_max(above, here);
            const tg_lanes heaviest = lanes_max(heavier, lanes_from_left(before, heavier));
            lanes_store(steps->straight + row + x,
                        lanes_multiply(lanes_add(above, here), half_straight));
            lanes_store(steps->diagonal + row + x, lanes_multiply(heaviest, diagonal));
            before = heavier;
        }
        steps->diagonal[row + ROW_FLOATS] = TG_WALL_COST * tg_diagonal_unit(eikonal);
    }
}

static void prepare_steps(tg_solver *solver) {
    widen_weights(solver, solver->steps[0].straight);
    fill_padding(solver->steps[1].straight, TG_WALL_COST);
    transpose(solver->steps[0].straight, solver->steps[1].straight,
              (tg_lines){TG_WINDOW_BITS, TG_WINDOW_BITS});
    derive_steps(&solver->steps[0], solver->eikonal);
    derive_steps(&solver->steps[1], solver->eikonal);
    fill_padding(solver->transposed, TG_UNREACHED);
    solver->has_steps = true;
}

/* The least cost over the segment from the straight neighbour to a diagonal one. With weight w and
 * the straight one leading by d, at most w/√2, that is straight + √(w² − d²). */
static inline tg_lanes across_triangle(tg_lanes straight, tg_lanes diagonal, tg_lanes step) {
    const tg_lanes half_step = lanes_multiply(step, lanes_all(0.5F));
    const tg_lanes lead =
        lanes_min(lanes_subtract(straight, lanes_min(straight, diagonal)), half_step);
    const tg_lanes rest =
        lanes_subtract(lanes_multiply(step, half_step), lanes_multiply(lead, lead));
    return lanes_add(lanes_min(straight, lanes_add(diagonal, half_step)), lanes_root(rest));
}

/* The cheapest way into a vector of cells through the corners on either side. */
TG_ALWAYS_INLINE tg_lanes through_corners(tg_lanes left, tg_lanes straight, tg_lanes right,
                                          const float *diagonal_steps, bool eikonal) {
    const tg_lanes left_step = lanes_load(diagonal_steps);
    const tg_lanes right_step = lanes_load(diagonal_steps + 1);
    const tg_lanes by_left = lanes_add(left, left_step);
    const tg_lanes by_right = lanes_add(right, right_step);
    if (!eikonal) {
        return lanes_min(by_left, by_right);
    }
    const tg_mask leftwards = lanes_less(by_left, by_right);
    return across_triangle(straight, lanes_select(leftwards, left, right),
                           lanes_select(leftwards, left_step, right_step));
}

/* Returns the columns that fell. */
TG_ALWAYS_INLINE uint64_t relax_row(const float *from, float *to, const float *straight_steps,
                                    const float *diagonal_steps, bool eikonal) {
    uint64_t fell = 0;
    tg_lanes before = lanes_all(TG_UNREACHED);
    tg_lanes straight = lanes_load(from);
#pragma GCC unroll 13
    for (int32_t x = 0; x < ROW_FLOATS; x += TG_LANES) {
        const tg_lanes after =
            x + TG_LANES < ROW_FLOATS ? lanes_load(from + x + TG_LANES) : lanes_all(TG_UNREACHED);
        const tg_lanes best = lanes_min(lanes_add(straight, lanes_load(straight_steps + x)),
                                        through_corners(lanes_from_left(before, straight), straight,
                                                        lanes_from_right(straight, after),
                                                        diagonal_steps + x, eikonal));
        const tg_lanes known = lanes_load(to + x);
        const tg_mask falls = lanes_less(
            best, eikonal ? lanes_subtract(known, lanes_all(TG_EIKONAL_TOLERANCE)) : known);
        lanes_store(to + x, eikonal ? lanes_select(falls, best, known) : lanes_min(best, known));
        fell |= mask_bits(falls) << x;
        before = straight;
        straight = after;
    }
    return fell;
}

/* Sweeps from the source rows, downwards for a direction of 1 and upwards for −1. */
TG_ALWAYS_INLINE void sweep(float *costs, const tg_steps *steps, uint64_t sources,
                            int32_t direction, bool eikonal, tg_lines *changed) {
    const int32_t last = direction > 0 ? TG_WINDOW - 1 : 0;
    sources &= ~tg_bit(last);
    while (sources != 0) {
        int32_t y = direction > 0 ? tg_lowest_bit(sources) : tg_highest_bit(sources);
        uint64_t fell = 0;
        do {
            sources &= ~tg_bit(y);
            const int32_t between = tg_window_index(0, direction > 0 ? y + 1 : y);
            fell =
                relax_row(costs + tg_window_index(0, y), costs + tg_window_index(0, y + direction),
                          steps->straight + between, steps->diagonal + between, eikonal);
            y += direction;
            changed->columns |= fell;
            changed->rows |= (uint64_t)(fell != 0) << y;
        } while ((fell | (sources & tg_bit(y))) != 0 && y != last);
    }
}

/* What fell on the way down need not be swept up: turning back is never cheaper than going along
 * the row above, which the transposed sweeps do. */
static tg_lines sweep_both_ways(float *costs, const tg_steps *steps, uint64_t sources,
                                bool eikonal) {
    tg_lines changed = {0, 0};
    if (eikonal) {
        sweep(costs, steps, sources, 1, true, &changed);
        sweep(costs, steps, sources, -1, true, &changed);
    } else {
        sweep(costs, steps, sources, 1, false, &changed);
        sweep(costs, steps, sources, -1, false, &changed);
    }
    return changed;
}

tg_lines TG_KERNEL(tg_solve_by_sweeps)(tg_solver *solver, float *costs, tg_lines seeds) {
    if (!solver->has_steps) {
        prepare_steps(solver);
    }
    float *const windows[2] = {costs, solver->transposed};
    uint64_t sources[2] = {seeds.rows, seeds.columns};
    uint64_t changed[2] = {seeds.rows, seeds.columns};
    /* Seeds along one side fill the window soonest when swept away from that side. */
    int32_t turn = tg_count_bits(seeds.columns) < tg_count_bits(seeds.rows);
    bool copied = false;
    while ((sources[0] | sources[1]) != 0) {
        if (turn == 1 && !copied) {
            transpose(costs, solver->transposed, (tg_lines){TG_WINDOW_BITS, TG_WINDOW_BITS});
            copied = true;
        }
        const tg_lines fell =
            sweep_both_ways(windows[turn], &solver->steps[turn], sources[turn], solver->eikonal);
        if (copied) {
            transpose(windows[turn], windows[1 - turn], fell);
        }
        sources[turn] = 0;
        changed[turn] |= fell.rows;
        turn = 1 - turn;
        sources[turn] |= fell.columns;
        changed[turn] |= fell.columns;
    }
    return (tg_lines){changed[0], changed[1]};
}
