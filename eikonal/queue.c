/* Solves a window with a first-in, first-out queue of lowered cells. It needs little set-up and
 * touches only what changes, which suits mazes, where a window is entered many times for a few
 * cells. */
#include "eikonal/solver.h"

enum {
    STRAIGHT_SIDES = 0252 /* in octal, each digit is a row of sides */
};

/* Cells are indices into the window. */
typedef struct flood {
    float *costs;
    const tg_weight *weights;
    uint16_t *queue;
    /* For a cell in the queue, the straight sides but the one from which it was lowered; else 0. */
    uint8_t *onward;
    uint32_t tail;
    float weight;       /* of every open cell, on even ground */
    bool eikonal, even; /* constant in each copy of the loop */
} flood;

/* Queues the cell if it fell and is not there yet, with no branch. */
static inline void enqueue(flood *state, int32_t cell, bool fell, tg_sides onward) {
    const tg_sides before = state->onward[cell];
    state->queue[state->tail % TG_QUEUE_CAPACITY] = (uint16_t)cell;
    state->tail += fell & (before == 0);
    state->onward[cell] = (uint8_t)(before ^ (before ^ onward) * fell);
}

/* Only the Eikonal solver branches, as its many offers mostly fail. */
TG_ALWAYS_INLINE void offer(flood *state, int32_t cell, float cost, tg_sides onward) {
    const float known = state->costs[cell];
    if (!state->eikonal) {
        state->costs[cell] = tg_min_float(cost, known);
        enqueue(state, cell, cost < known, onward);
    } else if (cost + TG_EIKONAL_TOLERANCE < known) {
        state->costs[cell] = cost;
        enqueue(state, cell, true, onward);
    }
}

/* The least cost over the segment from a straight neighbour to the diagonal one beside it. */
static inline float across_triangle(float straight, float diagonal, float weight) {
    const float lead = tg_clamp_float(straight - diagonal, 0, weight * (TG_ROOT_TWO / 2));
    return tg_min_float(straight, diagonal + lead) + sqrtf(weight * weight - lead * lead);
}

/* Relaxes the other three cells of an open 2×2 block. */
TG_ALWAYS_INLINE void spread_over_block(flood *state, int32_t here, throng_cell step) {
    const int32_t beside = here + step.x;
    const int32_t beyond = here + tg_window_index(0, step.y);
    const int32_t opposite = beyond + step.x;
    const float weight =
        state->even ? state->weight : tg_corner_weight(state->weights, here, step.x, step.y);
    const float *costs = state->costs;
    if (!state->eikonal) {
        offer(state, opposite, costs[here] + weight * tg_diagonal_unit(false), STRAIGHT_SIDES);
        return;
    }
    if (costs[beyond] < costs[here]) {
        offer(state, beside, across_triangle(costs[here], costs[beyond], weight), STRAIGHT_SIDES);
    }
    if (costs[beside] < costs[here]) {
        offer(state, beyond, across_triangle(costs[here], costs[beside], weight), STRAIGHT_SIDES);
    }
    const float side = tg_min_float(costs[beside], costs[beyond]);
    offer(state, opposite, across_triangle(side, costs[here], weight), STRAIGHT_SIDES);
}

/* `open` holds the open cells among the nine around. */
TG_ALWAYS_INLINE void spread(flood *state, int32_t here, tg_sides open) {
    static const int32_t offsets[] = {[1] = -TG_STRIDE, [3] = -1, [5] = 1, [7] = TG_STRIDE};
    static const throng_cell corners[] = {[0] = {-1, -1}, {1, -1}, [3] = {-1, 1}, {1, 1}};
    const float cost = state->costs[here];
    uint64_t sides = open & state->onward[here];
    state->onward[here] = 0;
    while (sides != 0) {
        const int32_t side = tg_take_bit(&sides);
        const int32_t next = here + offsets[side];
        const float step =
            state->even ? state->weight : tg_straight_step(state->weights, here, next);
        offer(state, next, tg_add_step(cost, step * tg_straight_unit(state->eikonal)),
              STRAIGHT_SIDES ^ 1U << (TG_SIDE_COUNT - 1 - side));
    }
    /* The open blocks, each by its top left cell. */
    const tg_sides pairs = open & open >> 1;
    for (uint64_t blocks = pairs & pairs >> 3 & 033; blocks != 0 && cost < TG_COARSE_COST;) {
        spread_over_block(state, here, corners[tg_take_bit(&blocks)]);
    }
}

TG_ALWAYS_INLINE tg_lines drain(tg_solver *solver, float *costs, bool eikonal, bool even) {
    uint8_t onward[TG_WINDOW_CELLS] = {0};
    flood state = {.weights = solver->ground->weights,
                   .queue = solver->queue,
                   .onward = onward,
                   .weight = tg_weight_cost(solver->ground->lightest),
                   .eikonal = eikonal,
                   .even = even};
    state.costs = costs;
    uint64_t open[TG_WINDOW + 2] = {0}; /* within a border of wall */
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        open[y + 1] = solver->open[y] << 1;
        for (uint64_t seeds = solver->seeds[y]; seeds != 0;) {
            enqueue(&state, tg_window_index(tg_take_bit(&seeds), y), true, STRAIGHT_SIDES);
        }
    }
    tg_lines changed = {0, 0};
    for (uint32_t head = 0; head != state.tail; head++) {
        const uint16_t cell = state.queue[head % TG_QUEUE_CAPACITY];
        const int32_t x = cell % TG_STRIDE;
        const int32_t y = cell / TG_STRIDE;
        changed.rows |= tg_bit(y);
        changed.columns |= tg_bit(x);
        spread(&state, cell,
               (tg_sides)((open[y] >> x & 7) | (open[y + 1] >> x & 7) << 3 |
                          (open[y + 2] >> x & 7) << 6));
    }
    return changed;
}

tg_lines tg_solve_by_queue(tg_solver *solver, float *costs) {
    if (tg_is_even(solver->ground)) {
        return solver->eikonal ? drain(solver, costs, true, true)
                               : drain(solver, costs, false, true);
    }
    return solver->eikonal ? drain(solver, costs, true, false) : drain(solver, costs, false, false);
}
