/* Solves a window by sweeps. A row is relaxed from the row before it, a vector at a time: down, up,
 * then the same on the transposed window, until nothing falls. Only lines that changed are swept
 * from. No cell depends on another in its own row, so the vector width cannot change a bit. */
#include "eikonal/even_rows.h"
#include "eikonal/weighted_rows.h"

#include "base/transpose.h"

/* Copies the blocks that hold a change. The last overlaps the one before, to stay in the window. */
static void transpose(const float *from, float *to, tg_lines changed) {
    const uint64_t block = tg_bit_range(0, TG_LANES);
    for (int32_t row = 0; row < TG_WINDOW; row += TG_LANES) {
        if ((changed.rows >> row & block) == 0) {
            continue;
        }
        const int32_t y = tg_min(row, TG_WINDOW - TG_LANES);
        TG_UNROLL(7)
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
        TG_UNROLL(7)
        for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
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
        TG_UNROLL(7)
        for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
            const tg_lanes above = lanes_load(steps->straight + row - TG_STRIDE + x);
            const tg_lanes here = lanes_load(steps->straight + row + x);
            const tg_lanes heavier = lanes_max(above, here);
            const tg_lanes heaviest = lanes_max(heavier, lanes_from_left(before, heavier));
            lanes_store(steps->straight + row + x,
                        lanes_multiply(lanes_add(above, here), half_straight));
            lanes_store(steps->diagonal + row + x, lanes_multiply(heaviest, diagonal));
            before = heavier;
        }
        steps->diagonal[row + TG_ROW_FLOATS] = TG_WALL_COST * tg_diagonal_unit(eikonal);
    }
}

static void prepare_steps(tg_solver *solver) {
    widen_weights(solver, solver->steps[0].straight);
    fill_padding(solver->steps[1].straight, TG_WALL_COST);
    transpose(solver->steps[0].straight, solver->steps[1].straight,
              (tg_lines){TG_WINDOW_BITS, TG_WINDOW_BITS});
    derive_steps(&solver->steps[0], solver->eikonal);
    derive_steps(&solver->steps[1], solver->eikonal);
}

static void prepare(tg_solver *solver) {
    if (tg_is_even(solver->ground)) {
        tg_transpose_bits(solver->open, solver->open_columns, TG_WINDOW);
    } else {
        prepare_steps(solver);
    }
    fill_padding(solver->transposed, TG_UNREACHED);
    solver->is_prepared = true;
}

/* A window as it lies, or transposed. */
typedef struct plane {
    float *costs;
    const tg_steps *steps; /* for weighted ground */
    const uint64_t *open;  /* these two for even ground */
    float weight;
    tg_trickle *upcoming;
} plane;

/* Constant in each copy of the sweeps. */
typedef struct method {
    bool eikonal, even;
} method;

/* Returns the columns that fell in the next row. */
TG_ALWAYS_INLINE uint64_t relax_from(plane window, int32_t y, int32_t next, method by) {
    const float *from = window.costs + tg_window_index(0, y);
    float *to = window.costs + tg_window_index(0, next);
    if (by.even) {
        return tg_relax_even_row(from, to, window.open[y] & window.open[next], window.weight,
                                 by.eikonal);
    }
    const int32_t between = tg_window_index(0, tg_max(y, next));
    return tg_relax_weighted_row(from, to, window.steps->straight + between,
                                 window.steps->diagonal + between, by.eikonal);
}

/* Sweeps from the source rows, downwards for a direction of 1 and upwards for −1. */
TG_ALWAYS_INLINE void sweep(plane window, uint64_t sources, int32_t direction, method by,
                            tg_lines *changed) {
    const int32_t last = direction > 0 ? TG_WINDOW - 1 : 0;
    sources &= ~tg_bit(last);
    while (sources != 0) {
        int32_t y = direction > 0 ? tg_lowest_bit(sources) : tg_highest_bit(sources);
        uint64_t fell = 0;
        do {
            sources &= ~tg_bit(y);
            fell = relax_from(window, y, y + direction, by);
            tg_trickle_on(window.upcoming);
            y += direction;
            changed->columns |= fell;
            changed->rows |= (uint64_t)(fell != 0) << y;
        } while ((fell | (sources & tg_bit(y))) != 0 && y != last);
    }
}

/* What fell on the way down need not be swept up: turning back is never cheaper than going along
 * the row above, which the transposed sweeps do. */
TG_ALWAYS_INLINE tg_lines sweep_both_ways(plane window, tg_slopes sources, method by) {
    tg_lines changed = {0, 0};
    sweep(window, sources.rising, 1, by, &changed);
    sweep(window, sources.falling, -1, by, &changed);
    return changed;
}

static tg_lines sweep_plane(const tg_solver *solver, plane window, tg_slopes sources) {
    if (tg_is_even(solver->ground)) {
        return solver->eikonal ? sweep_both_ways(window, sources, (method){true, true})
                               : sweep_both_ways(window, sources, (method){false, true});
    }
    return solver->eikonal ? sweep_both_ways(window, sources, (method){true, false})
                           : sweep_both_ways(window, sources, (method){false, false});
}

/* The columns that are worth sweeping from, once some cells have fallen. On even ground a look at
 * their neighbours rules out most, for a fraction of what sweeping would cost. */
static tg_slopes find_sources(const tg_solver *solver, plane window, tg_lines fell) {
    if (!tg_is_even(solver->ground) || fell.rows == 0) {
        return (tg_slopes){fell.columns, fell.columns};
    }
    /* A cell is also a corner of the triangles in the rows beside it. */
    const int32_t first = tg_max(tg_lowest_bit(fell.rows) - solver->eikonal, 0);
    const int32_t end = tg_min(tg_highest_bit(fell.rows) + 1 + solver->eikonal, TG_WINDOW);
    const float step = solver->eikonal ? TG_LEAST_ROOT : tg_straight_unit(false);
    return tg_find_slopes(window.costs, window.open, first, end, fell.columns,
                          window.weight * step);
}

static tg_lines turned(tg_lines lines) {
    return (tg_lines){lines.columns, lines.rows};
}

tg_lines TG_KERNEL(tg_solve_by_sweeps)(tg_solver *solver, float *costs, tg_lines seeds) {
    if (!solver->is_prepared) {
        prepare(solver);
    }
    const float weight = tg_weight_cost(solver->ground->lightest);
    const plane windows[2] = {
        {costs, &solver->steps[0], solver->open, weight, &solver->upcoming},
        {solver->transposed, &solver->steps[1], solver->open_columns, weight, &solver->upcoming}};
    const tg_lines whole = {TG_WINDOW_BITS, TG_WINDOW_BITS};
    /* Seeds along one side fill the window soonest when swept away from that side. */
    int32_t turn = tg_count_bits(seeds.columns) < tg_count_bits(seeds.rows);
    if (turn == 1) {
        transpose(costs, solver->transposed, whole);
    }
    tg_lines changed = seeds;
    tg_lines unswept = turn == 0 ? seeds : turned(seeds); /* the other way */
    tg_lines uncopied = turn == 0 ? whole : (tg_lines){0, 0};
    for (tg_slopes sources = {unswept.rows, unswept.rows}; tg_has_slopes(sources);
         turn = 1 - turn) {
        const tg_lines fell = sweep_plane(solver, windows[turn], sources);
        changed = tg_lines_union(changed, turn == 0 ? fell : turned(fell));
        sources = find_sources(solver, windows[turn], tg_lines_union(fell, unswept));
        if (turn == 1 || tg_has_slopes(sources)) {
            transpose(windows[turn].costs, windows[1 - turn].costs, tg_lines_union(fell, uncopied));
        }
        unswept = uncopied = (tg_lines){0, 0};
    }
    return changed;
}
