/* Picks the method for a window, from the window alone. */
#include "eikonal/solver.h"

/* Sweeps need a round for each turn in a route, so past this much wall a queue is quicker. */
enum {
    TIGHT_WALL_EDGES = 1400
};

#define HEAVIEST_SAFE_COST 256.0F

/* Counts through all 256 bytes. */
#define FLOOR(bits, lane) (((bits) >> (lane)) % 2 != 0 ? -TG_WALL_COST : TG_WALL_COST)
#define FLOORS(bits)                                                                               \
    {                                                                                              \
        FLOOR(bits, 0), FLOOR(bits, 1), FLOOR(bits, 2), FLOOR(bits, 3), FLOOR(bits, 4),            \
            FLOOR(bits, 5), FLOOR(bits, 6), FLOOR(bits, 7)                                         \
    }
#define FLOORS_4(first) FLOORS(first), FLOORS((first) + 1), FLOORS((first) + 2), FLOORS((first) + 3)
#define FLOORS_16(first)                                                                           \
    FLOORS_4(first), FLOORS_4((first) + 4), FLOORS_4((first) + 8), FLOORS_4((first) + 12)
#define FLOORS_64(first)                                                                           \
    FLOORS_16(first), FLOORS_16((first) + 16), FLOORS_16((first) + 32), FLOORS_16((first) + 48)

_Alignas(TG_ALIGNMENT) const
    float tg_cost_floors[256][8] = {FLOORS_64(0), FLOORS_64(64), FLOORS_64(128), FLOORS_64(192)};

void tg_solver_begin(tg_solver *solver, throng_simd simd, const tg_ground *ground, tg_sides sides,
                     bool eikonal) {
    solver->ground = ground;
    solver->upcoming = (tg_trickle){NULL, 0};
    solver->simd = simd;
    solver->eikonal = eikonal;
    solver->is_prepared = false;
    solver->has_coarse_seed = false;
    memset(solver->seeds, 0, sizeof solver->seeds);
    tg_ground_open_within(ground, sides, solver->open);
}

void tg_costs_clear(float *costs) {
    for (int32_t index = 0; index < TG_STRIDE; index++) {
        costs[index] = TG_UNREACHED;
    }
    /* The C library copies with the widest stores that the processor has. */
    for (int32_t done = TG_STRIDE; done < TG_WINDOW_CELLS; done *= 2) {
        memcpy(costs + done, costs, (size_t)tg_min(done, TG_WINDOW_CELLS - done) * sizeof *costs);
    }
}

void tg_solver_seed_all(tg_solver *solver, const float *costs) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (int32_t x = 0; x < TG_WINDOW; x++) {
            const float cost = costs[tg_window_index(x, y)];
            solver->seeds[y] |= (uint64_t)(cost < TG_UNREACHED) << x;
            solver->has_coarse_seed |= cost >= TG_COARSE_COST && cost < TG_UNREACHED;
        }
    }
}

/* No way across a window of the grid's own weights takes a cost far past TG_COARSE_COST. One over
 * surcharges may, and then the queue starts again. */
static tg_lines sweep(tg_solver *solver, float *costs, tg_lines seeds) {
    tg_sweep_function *const by_sweeps = TG_PICK_KERNEL(solver->simd, tg_solve_by_sweeps);
    if (solver->ground->heaviest <= tg_weight_of(HEAVIEST_SAFE_COST)) {
        return by_sweeps(solver, costs, seeds);
    }
    memcpy(solver->before, costs, sizeof solver->before);
    const tg_lines changed = by_sweeps(solver, costs, seeds);
    int32_t is_coarse = 0;
    for (int32_t index = 0; index < TG_WINDOW_CELLS; index++) {
        is_coarse |= (costs[index] >= TG_COARSE_COST) & (costs[index] < solver->before[index]);
    }
    if (is_coarse == 0) {
        return changed;
    }
    memcpy(costs, solver->before, sizeof solver->before);
    return tg_solve_by_queue(solver, costs);
}

tg_lines tg_solver_run(tg_solver *solver, float *costs) {
    tg_lines seeds = {0, 0};
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        solver->seeds[y] &= solver->open[y];
        seeds.rows |= (uint64_t)(solver->seeds[y] != 0) << y;
        seeds.columns |= solver->seeds[y];
    }
    tg_lines changed = seeds;
    if (solver->has_coarse_seed || solver->ground->wall_edges > TIGHT_WALL_EDGES) {
        changed = tg_solve_by_queue(solver, costs);
    } else if (seeds.rows != 0) {
        changed = sweep(solver, costs, seeds);
    }
    memset(solver->seeds, 0, sizeof solver->seeds);
    solver->has_coarse_seed = false;
    return changed;
}
