/* Solves a window with a first-in, first-out queue of lowered cells. It needs no set-up and touches
 * only what changes, which suits mazes, where a window is entered many times for a few cells. */
#include "eikonal/solver.h"

typedef struct flood {
    tg_solver *solver; /* its seeds mark the cells now in the queue */
    float *costs;
    float tolerance, unit;
    uint32_t head, tail;
    tg_lines changed;
} flood;

static inline void enqueue(flood *state, int32_t x, int32_t y) {
    state->solver->queue[state->tail++ % TG_QUEUE_CAPACITY] = (uint16_t)(y << 6 | x);
}

static inline void offer(flood *state, int32_t x, int32_t y, float cost) {
    float *known = &state->costs[tg_window_index(x, y)];
    if (cost + state->tolerance < *known) {
        *known = cost;
        if (!tg_has_bit(state->solver->seeds[y], x)) {
            state->solver->seeds[y] |= tg_bit(x);
            enqueue(state, x, y);
        }
    }
}

/* The least cost over the segment from a straight neighbour to the diagonal one beside it. */
static inline float across_triangle(float straight, float diagonal, float weight) {
    const float lead = tg_clamp_float(straight - diagonal, 0, weight * (TG_ROOT_TWO / 2));
    return tg_min_float(straight, diagonal + lead) + sqrtf(weight * weight - lead * lead);
}

/* Relaxes the other three cells of an open 2×2 block. */
static inline void spread_over_block(flood *state, int32_t x, int32_t y, int32_t far_x,
                                     int32_t far_y) {
    const tg_weight *weights = state->solver->ground->weights;
    const int32_t here = tg_window_index(x, y);
    const int32_t beside = tg_window_index(far_x, y);
    const int32_t beyond = tg_window_index(x, far_y);
    const float weight = tg_corner_weight(weights, here, far_x - x, far_y - y);
    const float *costs = state->costs;
    if (!state->solver->eikonal) {
        offer(state, far_x, far_y, costs[here] + weight * tg_diagonal_unit(false));
        return;
    }
    if (costs[beyond] < costs[here]) {
        offer(state, far_x, y, across_triangle(costs[here], costs[beyond], weight));
    }
    if (costs[beside] < costs[here]) {
        offer(state, x, far_y, across_triangle(costs[here], costs[beside], weight));
    }
    const float side = tg_min_float(costs[beside], costs[beyond]);
    offer(state, far_x, far_y, across_triangle(side, costs[here], weight));
}

static inline void step_straight(flood *state, int32_t from, int32_t x, int32_t y) {
    const tg_weight *weights = state->solver->ground->weights;
    const float step = tg_straight_step(weights, from, tg_window_index(x, y));
    offer(state, x, y, tg_add_step(state->costs[from], step * state->unit));
}

/* The open cells among the nine around a cell, laid out as tg_sides. */
static inline uint64_t open_around(const uint64_t *open, int32_t x, int32_t y) {
    const uint64_t above = y > 0 ? open[y - 1] : 0;
    const uint64_t below = y < TG_WINDOW - 1 ? open[y + 1] : 0;
    return (above << 1 >> x & 7) | (open[y] << 1 >> x & 7) << 3 | (below << 1 >> x & 7) << 6;
}

static inline void spread(flood *state, int32_t x, int32_t y) {
    const int32_t here = tg_window_index(x, y);
    const uint64_t open = open_around(state->solver->open, x, y);
#pragma GCC unroll 4
    for (int32_t side = 1; side < TG_SIDE_COUNT; side += 2) {
        if (tg_has_bit(open, side)) {
            step_straight(state, here, x + tg_side_x(side), y + tg_side_y(side));
        }
    }
    if (state->costs[here] >= TG_COARSE_COST) {
        return;
    }
#pragma GCC unroll 4
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t right = corner % 2;
        const int32_t down = corner / 2;
        const uint64_t block = UINT64_C(033) << (right + 3 * down);
        if ((open & block) == block) {
            spread_over_block(state, x, y, x + 2 * right - 1, y + 2 * down - 1);
        }
    }
}

tg_lines tg_solve_by_queue(tg_solver *solver, float *costs) {
    flood state = {.solver = solver,
                   .tolerance = solver->eikonal ? TG_EIKONAL_TOLERANCE : 0,
                   .unit = tg_straight_unit(solver->eikonal)};
    state.costs = costs;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (uint64_t seeds = solver->seeds[y]; seeds != 0;) {
            enqueue(&state, tg_take_bit(&seeds), y);
        }
    }
    while (state.head != state.tail) {
        const int32_t cell = solver->queue[state.head++ % TG_QUEUE_CAPACITY];
        const int32_t x = cell & 63;
        const int32_t y = cell >> 6;
        solver->seeds[y] &= ~tg_bit(x);
        state.changed.rows |= tg_bit(y);
        state.changed.columns |= tg_bit(x);
        spread(&state, x, y);
    }
    return state.changed;
}
