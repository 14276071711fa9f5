/* The cost from each cell of one window to the nearest of some cells in it, the seeds. A map can
 * stand in for a solve with a guess, which is quick and never too high. */
#ifndef TG_COST_MAP_H
#define TG_COST_MAP_H

#include "eikonal/solver.h"
#include "grid/layer.h"
#include "hpa/paces.h"

typedef struct tg_cost_map {
    union {
        _Alignas(TG_ALIGNMENT) float costs[TG_WINDOW_CELLS];
        tg_paces paces; /* instead, if it was solved on even ground */
    };
    const tg_ground *ground;
    throng_cell corner;  /* the layer's cell at the window's column 0 and row 0 */
    const tg_key *seeds; /* the caller's; if the window is not a sector's, they are in sector 0 */
    int32_t seed_count;
    tg_box seed_bounds; /* in the window */
    bool is_solved, is_paced;
} tg_cost_map;

/* One worker's scratch space. */
typedef struct tg_workspace {
    tg_solver solver;
    tg_cost_map map;
} tg_workspace;

/* For one or more open cells of a sector. The map starts as a guess. */
void tg_cost_map_set(tg_cost_map *map, const tg_layer *layer, const tg_key *seeds, int32_t count);
/* The same in any window, whose corner the caller sets. */
void tg_cost_map_seed(tg_cost_map *map, const tg_ground *ground, const tg_key *seeds,
                      int32_t count);

/* With a solver that has begun on the map's ground. */
void tg_cost_map_spread(tg_cost_map *map, tg_solver *solver);
/* By steps, and within the rim. */
void tg_cost_map_solve(tg_cost_map *map, tg_solver *solver, throng_simd simd);

/* After a solve by steps: their cost from a cell, or TG_UNREACHED. */
static inline float tg_cost_map_steps(const tg_cost_map *map, tg_key key) {
    if (map->is_paced) {
        const int32_t paces = map->paces.rows[tg_key_y(key)][tg_key_x(key)];
        const float weight = tg_weight_cost(map->ground->lightest);
        return tg_is_paced(paces) ? (float)paces * weight / TG_STRAIGHT_PACES : TG_UNREACHED;
    }
    const float cost = map->costs[tg_key_index(key)];
    return cost < TG_UNREACHED ? cost / tg_straight_unit(false) : TG_UNREACHED;
}

/* About what it costs from a cell at any angle. Once solved, TG_UNREACHED if there is no way. */
float tg_cost_map_at(const tg_cost_map *map, tg_key key);

/* After a solve by steps: the next cell at which the cheapest way to a seed turns. It is the same
 * cell at a seed. */
tg_key tg_cost_map_next_turn(const tg_cost_map *map, tg_key key);

static inline throng_vec2 tg_cost_map_centre(const tg_cost_map *map, tg_key key) {
    return tg_centre_of(
        (throng_cell){map->corner.x + tg_key_x(key), map->corner.y + tg_key_y(key)});
}

#endif
