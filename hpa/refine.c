/* Turns a route over portals into straight lines, a sector at a time. */
#include "hpa/search.h"

#include "grid/ray.h"

/* A guess holds if a way is found that costs no more than this over it. */
#define GUESS_ALLOWANCE 2.0F

throng_status tg_search_descend(throng_search *search, const tg_cost_map *map, tg_key from) {
    for (tg_key next = tg_cost_map_next_turn(map, from); next != from;
         next = tg_cost_map_next_turn(map, from)) {
        TG_TRY(tg_search_add(search, tg_cost_map_centre(map, next), TG_WALK));
        from = next;
    }
    return THRONG_OK;
}

throng_status tg_search_climb(throng_search *search, const tg_cost_map *map, tg_key to) {
    const int32_t first = search->waypoints.count;
    TG_TRY(tg_search_add(search, tg_cost_map_centre(map, to), TG_WALK));
    TG_TRY(tg_search_descend(search, map, to));
    search->waypoints.count--;
    tg_waypoints_reverse(&search->waypoints, first);
    return THRONG_OK;
}

void tg_search_solve(throng_search *search, tg_cost_map *map) {
    tg_cost_map_solve(map, &search->workspace.solver, search->graph->grid->runtime.simd);
    search->solves++;
}

static bool is_straight(const throng_search *search, tg_key from, tg_key to) {
    const tg_layer *layer = tg_layer_of(search->plan.network->layer, tg_key_sector(from));
    const throng_vec2 start = tg_key_centre(&layer->frame, from);
    const throng_vec2 end = tg_key_centre(&layer->frame, to);
    const float lightest = tg_weight_cost(layer->grounds[tg_key_sector(from)]->lightest);
    return tg_line_cost(layer, start, end, search->margin) <= lightest * tg_distance(start, end);
}

static tg_key nearest_seed(const tg_cost_map *map, tg_key from) {
    const throng_vec2 place = tg_cost_map_centre(map, from);
    tg_key best = TG_NO_KEY;
    float least = INFINITY;
    for (int32_t index = 0; index < map->seed_count; index++) {
        const throng_vec2 gap = tg_subtract(tg_cost_map_centre(map, map->seeds[index]), place);
        best = tg_dot(gap, gap) < least ? map->seeds[index] : best;
        least = tg_min_float(tg_dot(gap, gap), least);
    }
    return best;
}

throng_status tg_search_grope(throng_search *search, const tg_cost_map *map, tg_key from, tg_key to,
                              float *cost) {
    tg_waypoints *way = &search->waypoints;
    const int32_t first = way->count;
    TG_TRY(tg_sleeve_grope(&search->sleeve, search->allocator, map->ground, map->corner, from, to));
    TG_TRY(tg_sleeve_pull(&search->sleeve, search->allocator, way));
    TG_TRY(tg_search_add(search, tg_cost_map_centre(map, to), TG_WALK));
    float length = tg_distance(tg_cost_map_centre(map, from), way->items[first].position);
    for (int32_t index = first + 1; index < way->count; index++) {
        length += tg_distance(way->items[index - 1].position, way->items[index].position);
    }
    *cost = length * tg_weight_cost(map->ground->lightest);
    return THRONG_OK;
}

/* Appends a way to a seed without a solve: a straight one, or a groped one that costs `enough` or
 * less. Otherwise THRONG_NOT_FOUND. */
static throng_status add_easy_way(throng_search *search, const tg_cost_map *map, tg_key from,
                                  tg_key seed, float enough) {
    if (is_straight(search, from, seed)) {
        return tg_search_add_cell(search, seed, TG_WALK);
    }
    if (map->is_solved || !tg_is_even(map->ground)) {
        return THRONG_NOT_FOUND;
    }
    const int32_t count = search->waypoints.count;
    float cost = 0;
    TG_TRY(tg_search_grope(search, map, from, seed, &cost));
    search->waypoints.count = cost <= enough ? search->waypoints.count : count;
    return cost <= enough ? THRONG_OK : THRONG_NOT_FOUND;
}

throng_status tg_search_check_guess(throng_search *search, tg_cost_map *map, tg_key from,
                                    bool *was_wrong) {
    if (map->is_solved) {
        return THRONG_OK;
    }
    const tg_key seed = nearest_seed(map, from);
    const float guess = tg_cost_map_at(map, from);
    const int32_t count = search->waypoints.count;
    /* A guess is the way to the seeds' bounds, which may lie well short of any seed. */
    const throng_status status =
        tg_distance(tg_cost_map_centre(map, from), tg_cost_map_centre(map, seed)) <= guess + 1
            ? add_easy_way(search, map, from, seed, guess + GUESS_ALLOWANCE)
            : THRONG_NOT_FOUND;
    search->waypoints.count = count;
    if (status != THRONG_NOT_FOUND) {
        return status;
    }
    tg_search_solve(search, map);
    *was_wrong = true;
    return THRONG_OK;
}

/* Appends the way from a cell to the nearest of a map's seeds, solving the map if need be. */
static throng_status add_way_down(throng_search *search, tg_cost_map *map, tg_key from,
                                  float enough) {
    const throng_status status = add_easy_way(search, map, from, nearest_seed(map, from), enough);
    if (status != THRONG_NOT_FOUND) {
        return status;
    }
    if (!map->is_solved) {
        tg_search_solve(search, map);
    }
    return tg_search_descend(search, map, from);
}

static throng_status add_guessed_way(throng_search *search, tg_cost_map *map, tg_key from) {
    return add_way_down(search, map, from, tg_cost_map_at(map, from) + GUESS_ALLOWANCE);
}

static throng_status add_crossing(throng_search *search, tg_key from, const tg_key *to) {
    const tg_cost_map *from_start = &search->maps.items[0];
    if (from == from_start->seeds[0] && from_start->is_solved && !is_straight(search, from, *to)) {
        return tg_search_climb(search, from_start, *to);
    }
    tg_cost_map_set(&search->workspace.map, search->plan.network->layer, to, 1);
    return add_guessed_way(search, &search->workspace.map, from);
}

/* The hub knows what the best way costs, so any that is found for as little will do. */
static throng_status add_way_between(throng_search *search, const tg_hub *hub, int32_t entry,
                                     int32_t exit) {
    tg_cost_map *map = &search->workspace.map;
    tg_cost_map_set(map, search->plan.network->layer, &hub->ends[exit].key, 1);
    return add_way_down(search, map, hub->ends[entry].key, hub->costs[entry * hub->count + exit]);
}

static throng_status add_last_leg(throng_search *search, tg_key from) {
    const tg_cost_map *from_start = &search->maps.items[0];
    tg_cost_map *map = tg_search_target_map(search, tg_key_sector(from));
    return from == from_start->seeds[0] && map->seed_count == 1 && !map->is_solved
               ? add_crossing(search, from, map->seeds)
               : add_guessed_way(search, map, from);
}

throng_status tg_search_refine(throng_search *search, tg_horizon horizon, bool *is_whole) {
    const tg_router *router = &search->router;
    const tg_network *network = search->plan.network;
    const tg_frame *frame = &network->layer->frame;
    tg_key here = search->open_starts.items[0];
    TG_TRY(tg_search_add_cell(search, here, TG_WALK));
    *is_whole = false;
    float covered = 0;
    for (int32_t entry = TG_NONE, exit = router->parties.items[0].exit; exit != TG_NONE;) {
        const tg_hub *hub = tg_router_hub(router, tg_key_sector(here));
        const tg_end *end = &hub->ends[exit];
        const tg_node *node = &router->nodes.items[end->node];
        if (covered >= horizon.by_sight ||
            (covered >= horizon.by_solving && !is_straight(search, here, end->key))) {
            return THRONG_OK;
        }
        TG_TRY(entry == TG_NONE ? add_crossing(search, here, &end->key)
                                : add_way_between(search, hub, entry, exit));
        covered += tg_distance(tg_key_centre(frame, here), end->point);
        here = tg_router_hub(router, node->sector)->ends[node->entry].key;
        const int32_t jump = end->node - tg_first_jump_node(network);
        TG_TRY(tg_search_add_cell(search, here, jump >= 0 ? tg_jump_link(network, jump) : TG_WALK));
        if (jump >= 0 && horizon.stops_at_link) {
            return THRONG_OK;
        }
        entry = node->entry;
        exit = node->exit;
    }
    *is_whole = true;
    return add_last_leg(search, here);
}
