/* A path query from start to finish. */
#include "hpa/search.h"

#include "grid/ray.h"

/* Below this cost, the bend towards a portal could be a large share of a path, and could pick the
 * wrong door. A scout takes over at such range, or else grid A*. */
#define SHORT_ROUTE 150.0F
/* A scout that has set out is quicker to finish than to give up, within this much of straight. */
#define SCOUTED_DETOUR 1.2F
/* If this much of the straight line is wall, a scout is likely to search in vain. It is then sent
 * only if the portals, with all their bends, give a cost under the second figure. */
#define DEEP_WALL (SHORT_ROUTE / 3)
#define HOPELESS_ROUTE 170.0F

throng_status throng_search_create(const throng_graph *graph, throng_search **search) {
    if (graph == NULL || search == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    throng_search *made = tg_allocate_zeroed(allocator, 1, sizeof *made);
    tg_page **table =
        tg_allocate_zeroed(allocator, (size_t)graph->grid->frame.sector_count, sizeof(tg_page *));
    if (made == NULL || table == NULL) {
        TG_RELEASE_ALL(allocator, made, table);
        return THRONG_OUT_OF_MEMORY;
    }
    tg_weights_clear(made->vicinity.ground.weights);
    made->graph = graph;
    made->allocator = allocator;
    made->plan.allocator = allocator;
    made->page_of_sector = table;
    *search = made;
    return THRONG_OK;
}

void throng_search_destroy(throng_search *search) {
    if (search == NULL) {
        return;
    }
    const throng_allocator *allocator = search->allocator;
    tg_plan_free(&search->plan);
    tg_router_free(&search->router, allocator);
    tg_scout_free(&search->scout, allocator);
    tg_spread_free(&search->spread, allocator);
    for (int32_t index = 0; index < search->pages.count; index++) {
        tg_release(allocator, search->pages.items[index]);
    }
    TG_RELEASE_ALL(allocator, search->starts.items, search->open_starts.items,
                   search->targets.items, search->waypoints.items, search->spare_waypoints.items,
                   search->page_of_sector, search->pages.items, search->take_offs.items,
                   search->maps.items, search->outline.points.items, search->known.items,
                   search->sleeve.gaps.items, search->sleeve.knots.items, search);
}

throng_path_def throng_path_default_def(void) {
    return (throng_path_def){.method = THRONG_PATH_HIERARCHICAL};
}

throng_status tg_search_plan(throng_search *search, throng_place start) {
    TG_TRY(tg_plan_resolve(&search->plan));
    search->starts.count = 0;
    const tg_key key = tg_start_key(search->plan.network, start.level, start.position);
    TG_TRY(key != TG_NO_KEY ? TG_PUSH(search->allocator, &search->starts, key) : THRONG_NOT_FOUND);
    TG_TRY(tg_plan_admit(&search->plan, &search->starts, &search->open_starts, &search->targets));
    return search->open_starts.count > 0 ? THRONG_OK : THRONG_NOT_FOUND;
}

throng_status tg_search_set_maps(throng_search *search) {
    const tg_layer *layer = search->plan.network->layer;
    const tg_keys *targets = &search->targets;
    tg_cost_maps *maps = &search->maps;
    TG_TRY(TG_RESERVE(search->allocator, maps, 1));
    tg_cost_map_set(&maps->items[0], layer, search->open_starts.items, 1);
    maps->count = 1;
    for (int32_t first = 0, end = 0; first < targets->count; first = end) {
        end = tg_sector_keys_end(targets, first);
        TG_TRY(TG_RESERVE_MORE(search->allocator, maps, 1));
        tg_cost_map_set(&maps->items[maps->count++], layer, targets->items + first, end - first);
    }
    return THRONG_OK;
}

tg_cost_map *tg_search_target_map(throng_search *search, int32_t sector) {
    tg_cost_map *map = &search->maps.items[1];
    while (tg_key_sector(map->seeds[0]) != sector) {
        map++;
    }
    TG_ASSERT(map < search->maps.items + search->maps.count);
    return map;
}

throng_status tg_search_portals(throng_search *search) {
    return tg_router_search_between(&search->router, &search->plan, &search->maps, &search->targets,
                                    search->graph->grid->runtime.simd, &search->workspace);
}

static throng_status search_portals(throng_search *search) {
    TG_TRY(tg_search_set_maps(search));
    for (int32_t index = 0; index < search->maps.count; index++) {
        tg_search_solve(search, &search->maps.items[index]);
    }
    return tg_search_portals(search);
}

/* Whether a way within a limit could touch another level than the ground. */
static bool is_near_decks(const throng_search *search, float limit) {
    const tg_layer *layer = tg_search_start_view(search);
    if (!tg_has_levels(layer)) {
        return false;
    }
    const tg_key ends[2] = {search->open_starts.items[0], search->targets.items[0]};
    const tg_box box = tg_keys_bounds(&layer->frame, ends, 2);
    return tg_may_meet_join(layer, tg_box_around(box.low, limit / 2).low,
                            tg_box_around(box.high, limit / 2).high);
}

/* Roughly how much of the straight line lies in walls. */
static float length_in_walls(tg_errand errand) {
    enum {
        SAMPLES = 16
    };
    int32_t walls = 0;
    for (int32_t sample = 0; sample < SAMPLES; sample++) {
        const throng_vec2 point =
            tg_between(errand.start, errand.end, ((float)sample + 0.5F) / SAMPLES);
        walls += !tg_layer_cell_is_open(errand.layer, tg_cell_of(point));
    }
    return tg_distance(errand.start, errand.end) * (float)walls / SAMPLES;
}

/* Sets `has_route` if it searches the portals. */
static throng_status send_scout(throng_search *search, tg_errand errand, bool *has_route) {
    *has_route = length_in_walls(errand) >= DEEP_WALL;
    TG_TRY(*has_route ? search_portals(search) : THRONG_OK);
    return *has_route && search->router.parties.items[0].cost >= HOPELESS_ROUTE
               ? THRONG_NOT_FOUND
               : tg_scout_search(&search->scout, search->allocator, errand, &search->waypoints);
}

/* On plain ground with no links or decks: a straight line, or a short way round. Else
 * THRONG_NOT_FOUND, with nothing added. */
static throng_status add_plain_way(throng_search *search, bool *has_route) {
    if (search->targets.count > 1 || search->plan.jumps.count > 0) {
        return THRONG_NOT_FOUND;
    }
    const tg_layer *layer = search->plan.network->layer;
    const throng_vec2 start = tg_key_centre(&layer->frame, search->open_starts.items[0]);
    const throng_vec2 end = tg_key_centre(&layer->frame, search->targets.items[0]);
    const float distance = tg_distance(start, end);
    const float limit =
        tg_max_float(SHORT_ROUTE, SCOUTED_DETOUR * tg_min_float(distance, SHORT_ROUTE));
    if (is_near_decks(search, limit)) {
        return THRONG_NOT_FOUND;
    }
    if (tg_line_cost(layer, start, end, search->margin) <= distance) {
        TG_TRY(tg_search_add(search, start, TG_WALK));
        return tg_search_add(search, end, TG_WALK);
    }
    const tg_errand errand = {layer, start, end, search->margin, limit};
    return distance < SHORT_ROUTE ? send_scout(search, errand, has_route) : THRONG_NOT_FOUND;
}

/* Sets `is_taut` if no way between the two cells' centres is cheaper. */
static throng_status add_cells(throng_search *search, throng_path_method method, bool *is_taut) {
    if (method == THRONG_PATH_GRID) {
        return tg_search_grid(search);
    }
    bool has_route = false;
    const throng_status status = add_plain_way(search, &has_route);
    if (status != THRONG_NOT_FOUND) {
        *is_taut = true;
        return status;
    }
    TG_TRY(has_route ? THRONG_OK : search_portals(search));
    bool is_whole = false;
    return search->router.parties.items[0].cost < SHORT_ROUTE
               ? tg_search_grid(search)
               : tg_search_refine(search, (tg_horizon){INFINITY, INFINITY, false}, &is_whole);
}

/* The given start and goal may lie against a wall, where no line with a margin can end. So the part
 * that is smoothed runs between points just clear of them. */
static throng_status add_waypoints(throng_search *search, throng_place start,
                                   throng_path_method method, float margin) {
    const tg_layer *layer = tg_layer_on(search->plan.network->layer, start.level);
    const bool smooth = method == THRONG_PATH_HIERARCHICAL;
    search->waypoints.count = 0;
    search->margin = tg_line_margin(margin);
    TG_TRY(tg_search_add_place(search, start, TG_WALK));
    const bool starts_open = tg_layer_cell_is_open(layer, tg_cell_of(start.position));
    if (smooth && starts_open) {
        start.position = tg_keep_off_walls(layer, start.position, margin);
        TG_TRY(tg_search_add_place(search, start, TG_WALK));
    }
    bool is_taut = false;
    TG_TRY(add_cells(search, method, &is_taut));
    layer = tg_search_end_view(search, 1);
    const tg_key last =
        tg_layer_key(layer, search->waypoints.items[search->waypoints.count - 1].position);
    const throng_vec2 rest = tg_goal_resting_point(&search->plan.goal, layer, last, margin);
    if (smooth) {
        const throng_place end = {tg_keep_off_walls(layer, rest, margin), layer->frame.level};
        TG_TRY(tg_search_add_place(search, end, TG_WALK));
        if (!is_taut || !starts_open || !tg_search_trim_ends(search, 1)) {
            TG_TRY(tg_search_smooth(search, 1, (tg_effort){.rounds = 3, .finest_slide = 0.25F}));
        }
    }
    return tg_search_add_place(search, (throng_place){rest, layer->frame.level}, TG_WALK);
}

static bool goes_straight_on(const throng_waypoint *middle, throng_waypoint next) {
    const throng_vec2 in = tg_subtract(middle[0].position, middle[-1].position);
    const throng_vec2 out = tg_subtract(next.position, middle[0].position);
    return middle->link.generation == 0 && in.x * out.y == in.y * out.x && tg_dot(in, out) > 0;
}

static void drop_repeats(tg_waypoints *waypoints) {
    int32_t kept = 1;
    for (int32_t index = 1; index < waypoints->count; index++) {
        const throng_waypoint next = waypoints->items[index];
        const throng_waypoint *last = &waypoints->items[kept - 1];
        if (!tg_same_point(next.position, last->position) ||
            (next.link.generation != 0 && next.level != last->level)) {
            kept -= kept > 1 && next.link.generation == 0 && goes_straight_on(last, next);
            waypoints->items[kept++] = next;
        }
    }
    waypoints->count = kept;
}

static throng_path finish_path(throng_search *search, throng_vec2 start) {
    drop_repeats(&search->waypoints);
    throng_waypoint *waypoints = search->waypoints.items;
    waypoints[0].position = start;
    double length = 0;
    for (int32_t index = 1; index < search->waypoints.count; index++) {
        throng_waypoint *next = &waypoints[index];
        next->position = tg_from_layer(search->plan.network->layer, next->position);
        length += next->link.generation == 0 ? tg_distance(next[-1].position, next->position) : 0;
    }
    return (throng_path){waypoints, search->waypoints.count, (float)length,
                         search->plan.stand_ins.count == 0};
}

static throng_status plan_as_guest(throng_search *search, throng_place start, throng_goal goal) {
    search->router.is_guest = true;
    search->solves = 0;
    TG_TRY(tg_goal_set(&search->plan.goal, search->allocator, search->plan.network->layer, goal));
    return tg_search_plan(search, start);
}

static throng_place start_of(const tg_layer *layer, const throng_path_def *def) {
    const throng_vec2 point = tg_to_layer(layer, def->start);
    return (throng_place){point, tg_level_at(tg_layer_at(layer, def->start_level, point), point)};
}

static throng_status begin_query(throng_search *search, const throng_path_def *def, tg_body *body) {
    if (search == NULL || def == NULL || (uint32_t)def->method > THRONG_PATH_GRID) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_graph_find(search->graph, def->mover, body, &search->plan.network));
    const tg_layer *layer = search->plan.network->layer;
    TG_TRY(tg_check_place(&layer->frame, (throng_place){def->start, def->start_level}));
    TG_TRY(tg_goal_check(&layer->frame, def->goal));
    return plan_as_guest(search, start_of(layer, def), def->goal);
}

throng_status throng_search_find(throng_search *search, const throng_path_def *def,
                                 throng_path *path) {
    tg_body body;
    TG_TRY(path != NULL ? begin_query(search, def, &body) : THRONG_INVALID_ARGUMENT);
    const throng_place start = start_of(search->plan.network->layer, def);
    TG_TRY(add_waypoints(search, start, def->method, body.margin));
    *path = finish_path(search, def->start);
    return THRONG_OK;
}

throng_status tg_search_complete(throng_search *search, const tg_network *network, float margin,
                                 const throng_goal *goal, throng_path *path) {
    tg_waypoints *known = &search->known;
    search->plan.network = network;
    search->waypoints.count = 0;
    tg_label_waypoints(network->layer, known, 0);
    if (goal != NULL) {
        const throng_waypoint *last = &known->items[known->count - 1];
        const throng_place start = {last->position, last->level};
        TG_TRY(plan_as_guest(search, start, *goal));
        TG_TRY(add_waypoints(search, start, THRONG_PATH_HIERARCHICAL, margin));
    }
    TG_TRY(TG_RESERVE_MORE(search->allocator, known, search->waypoints.count));
    for (int32_t index = 0; index < search->waypoints.count; index++) {
        TG_APPEND(known, search->waypoints.items[index]);
    }
    TG_SWAP(tg_waypoints, search->waypoints, search->known);
    *path = finish_path(search, tg_from_layer(network->layer, search->waypoints.items[0].position));
    return THRONG_OK;
}

throng_status throng_search_estimate(throng_search *search, const throng_path_def *def,
                                     float *cost) {
    tg_body body;
    TG_TRY(cost != NULL ? begin_query(search, def, &body) : THRONG_INVALID_ARGUMENT);
    if (search->plan.stand_ins.count > 0) {
        *cost = INFINITY;
        return THRONG_OK;
    }
    TG_TRY(search_portals(search));
    *cost = search->router.parties.items[0].cost;
    return THRONG_OK;
}
