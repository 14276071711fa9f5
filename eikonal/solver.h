/* Solvers for one window: weights and some known costs in, the least cost of every cell out.
 *
 * A straight step costs the mean of its two cells. A diagonal one costs √2 times the heaviest of
 * the four cells around the corner it crosses, so it cuts the corner of neither wall nor swamp. The
 * Eikonal solver may also reach a cell from any point between a straight and a diagonal neighbour.
 *
 * It follows that every cell a solver lowers has a lower neighbour across one of its four sides.
 * Steering rests on that. */
#ifndef TG_SOLVER_H
#define TG_SOLVER_H

#include "base/maths.h"
#include "base/memory.h"
#include "base/runtime.h"
#include "base/window.h"

/* The Eikonal solver ignores smaller gains, which would ripple on for many rounds. */
#define TG_EIKONAL_TOLERANCE 0x1p-11F

/* Dijkstra costs are in units that make both kinds of step short binary fractions: 1393/985 is √2
 * to seven digits. Sums on plain ground are then exact for 17,000 cells, where adding a float's √2
 * would drift by a part in 100,000. */
static inline float tg_straight_unit(bool eikonal) {
    return eikonal ? 1 : 985.0F / 1024;
}

static inline float tg_diagonal_unit(bool eikonal) {
    return eikonal ? TG_ROOT_TWO : 1393.0F / 1024;
}

/* From here up, a float is too coarse for diagonal steps to keep the promise above. */
#define TG_COARSE_COST 0x1p20F

/* Both are above TG_UNREACHED if a wall is in the way. Cells are indices into the window. */
static inline float tg_straight_step(const tg_weight *weights, int32_t from, int32_t to) {
    return (tg_weight_cost(weights[from]) + tg_weight_cost(weights[to])) * 0.5F;
}

static inline float tg_corner_weight(const tg_weight *weights, int32_t from, int32_t step_x,
                                     int32_t step_y) {
    const int32_t beyond = from + step_y * TG_STRIDE;
    return tg_weight_cost((tg_weight)tg_max(tg_max(weights[from], weights[from + step_x]),
                                            tg_max(weights[beyond], weights[beyond + step_x])));
}

/* The cost of a step to the neighbour on one of a cell's sides. */
static inline float tg_step_cost(const tg_weight *weights, int32_t from, int32_t side) {
    const int32_t x = tg_side_x(side);
    const int32_t y = tg_side_y(side);
    return x != 0 && y != 0 ? tg_corner_weight(weights, from, x, y) * TG_ROOT_TWO
                            : tg_straight_step(weights, from, from + tg_window_index(x, y));
}

/* However large the cost, a step must raise it. */
static inline float tg_add_step(float cost, float step) {
    return cost + tg_max_float(step, cost * 0x1p-23F);
}

/* The rows and the columns in which something changed. */
typedef struct tg_lines {
    uint64_t rows, columns;
} tg_lines;

static inline tg_lines tg_lines_union(tg_lines first, tg_lines second) {
    return (tg_lines){first.rows | second.rows, first.columns | second.columns};
}

/* The columns from which a step along some row could lower the next: eastwards, and westwards. */
typedef struct tg_slopes {
    uint64_t rising, falling;
} tg_slopes;

static inline bool tg_has_slopes(tg_slopes slopes) {
    return (slopes.rising | slopes.falling) != 0;
}

/* The costs of the steps between each row and the row above it. */
typedef struct tg_steps {
    _Alignas(TG_ALIGNMENT) float straight[TG_WINDOW_CELLS];
    float diagonal[TG_WINDOW_CELLS + 8]; /* across each cell's top-left corner */
} tg_steps;

/* For each eight bits, eight floats: below any cost where a bit is set, and elsewhere a wall's. */
extern const float tg_cost_floors[256][8];

enum {
    TG_QUEUE_CAPACITY = 4096
};

/* One worker's scratch space. It carries nothing from one tg_solver_begin to the next. */
typedef struct tg_solver {
    tg_steps steps[2]; /* as the window lies, and transposed */
    _Alignas(TG_ALIGNMENT) float transposed[TG_WINDOW_CELLS];
    float before[TG_WINDOW_CELLS]; /* the costs, in case sweeps must be undone */
    uint16_t queue[TG_QUEUE_CAPACITY];
    uint64_t open[TG_WINDOW];
    uint64_t open_columns[TG_WINDOW]; /* the same, transposed */
    uint64_t seeds[TG_WINDOW];
    const tg_ground *ground;
    tg_trickle upcoming; /* what the caller needs next, if it says; sweeps fetch it as they go */
    throng_simd simd;
    bool eikonal;
    bool is_prepared; /* for sweeps */
    bool has_coarse_seed;
} tg_solver;

/* Chooses the ground for the solves that follow. The rim counts as wall except on `sides`. */
void tg_solver_begin(tg_solver *solver, throng_simd simd, const tg_ground *ground, tg_sides sides,
                     bool eikonal);

/* Sets a window of costs to TG_UNREACHED. */
void tg_costs_clear(float *costs);

/* Lowers a cell, if this is lower, and has the next solve spread from it. */
static inline void tg_solver_seed(tg_solver *solver, float *costs, int32_t x, int32_t y,
                                  float cost) {
    if (cost < costs[tg_window_index(x, y)]) {
        costs[tg_window_index(x, y)] = cost;
        solver->seeds[y] |= tg_bit(x);
        solver->has_coarse_seed |= cost >= TG_COARSE_COST;
    }
}

/* Has the next solve spread from every cell that has a cost. */
void tg_solver_seed_all(tg_solver *solver, const float *costs);

/* Spreads from the seeds until no cost falls. The lines returned include the seeds. */
tg_lines tg_solver_run(tg_solver *solver, float *costs);

/* The two methods behind tg_solver_run. */
typedef tg_lines tg_sweep_function(tg_solver *solver, float *costs, tg_lines seeds);
TG_DECLARE_KERNEL(tg_sweep_function, tg_solve_by_sweeps);
tg_lines tg_solve_by_queue(tg_solver *solver, float *costs);

#endif
