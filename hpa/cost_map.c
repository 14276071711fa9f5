#include "hpa/cost_map.h"

static throng_vec2 place_in_window(tg_key key) {
    return (throng_vec2){(float)tg_key_x(key), (float)tg_key_y(key)};
}

void tg_cost_map_seed(tg_cost_map *map, const tg_ground *ground, const tg_key *seeds,
                      int32_t count) {
    map->ground = ground;
    map->seeds = seeds;
    map->seed_count = count;
    map->is_solved = map->is_paced = false;
    map->seed_bounds = tg_box_around(place_in_window(seeds[0]), 0);
    for (int32_t index = 1; index < count; index++) {
        map->seed_bounds = tg_box_including(map->seed_bounds, place_in_window(seeds[index]));
    }
}

void tg_cost_map_set(tg_cost_map *map, const tg_layer *layer, const tg_key *seeds, int32_t count) {
    map->corner = tg_window_corner(&layer->frame, tg_key_sector(seeds[0]));
    tg_cost_map_seed(map, layer->grounds[tg_key_sector(seeds[0])], seeds, count);
}

void tg_cost_map_spread(tg_cost_map *map, tg_solver *solver) {
    tg_costs_clear(map->costs);
    for (int32_t index = 0; index < map->seed_count; index++) {
        tg_solver_seed(solver, map->costs, tg_key_x(map->seeds[index]), tg_key_y(map->seeds[index]),
                       0);
    }
    tg_solver_run(solver, map->costs);
    map->is_solved = true;
}

void tg_cost_map_solve(tg_cost_map *map, tg_solver *solver, throng_simd simd) {
    if (tg_suits_pacing(map->ground)) {
        TG_PICK_KERNEL(simd, tg_pace)(&map->paces, map->ground->open, map->seeds, map->seed_count);
        map->is_solved = map->is_paced = true;
        return;
    }
    tg_solver_begin(solver, simd, map->ground, TG_NO_SIDES, false);
    tg_cost_map_spread(map, solver);
}

/* Steps are longer than a straight line by a share that depends on its angle. Taking that share off
 * is exact in the open, and never goes below the straight line. It is twice as quick as the Eikonal
 * solver, which is at its worst around a point.
 *
 * It comes off no more than twice the lightest weight. Off dear cells too, it would swing by more
 * than a step costs, and a unit that walks the cheapest way could find its cost rising. */
float tg_cost_map_at(const tg_cost_map *map, tg_key key) {
    const throng_vec2 place = place_in_window(key);
    const throng_vec2 gap = tg_subtract(place, tg_box_nearest(map->seed_bounds, place));
    if (!map->is_solved) {
        return tg_length(gap) * tg_weight_cost(map->ground->lightest);
    }
    const float by_steps = tg_cost_map_steps(map, key);
    if (by_steps >= TG_UNREACHED) {
        return TG_UNREACHED;
    }
    const float steps = map->is_paced ? tg_paced_length(gap) : tg_octile_length(gap);
    const float weight =
        tg_min_float(by_steps / tg_max_float(steps, 1), 2 * tg_weight_cost(map->ground->lightest));
    return by_steps - weight * (steps - tg_length(gap));
}

static int32_t offset_of(int32_t side) {
    return tg_window_index(tg_side_x(side), tg_side_y(side));
}

/* TG_UNREACHED unless the neighbour on that side is lower, and the solver steps from there. */
static inline float cost_through(const tg_cost_map *map, int32_t cell, int32_t side) {
    const float next = map->costs[cell + offset_of(side)];
    const bool is_step = side % 2 == 1 || next < TG_COARSE_COST;
    return next < map->costs[cell] && is_step
               ? next + tg_step_cost(map->ground->weights, cell, side) * tg_straight_unit(false)
               : TG_UNREACHED;
}

tg_key tg_cost_map_next_turn(const tg_cost_map *map, tg_key key) {
    if (map->is_paced) {
        return tg_paces_next_turn(&map->paces, key);
    }
    int32_t cell = tg_key_index(key);
    int32_t best = TG_SIDE_SELF;
    float least = TG_UNREACHED;
    TG_UNROLL(9)
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const float cost = cost_through(map, cell, side);
        best = cost < least ? side : best;
        least = tg_min_float(cost, least);
    }
    /* Going straight on for as long as that is as good as any way leaves the fewest turns. */
    while (best != TG_SIDE_SELF) {
        cell += offset_of(best);
        if (cost_through(map, cell, best) > map->costs[cell] * (1 + 0x1p-21F)) {
            break;
        }
    }
    return tg_make_key(tg_key_sector(key), cell % TG_STRIDE, cell / TG_STRIDE);
}
