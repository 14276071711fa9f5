/* The cheapest means that serves: a straight line, then one solve of a window around both ends,
 * then the portals. The ways to and from those are guessed, and solved only if a guess fails. */
#include "hpa/quick_route.h"

#include "grid/ray.h"
#include "hpa/search.h"

/* A straight line is taken if no other way could cost under this share of it. */
#define GOOD_SHARE 0.98F
/* A route that breaks off heads for a portal, which may be to one side of the best line. So up to
 * this many cells of its last stretch are left for the next route to decide. */
#define UNSURE_LENGTH 16.0F
/* Beyond this distance, to search the portals again costs more than a solve. */
#define GUESSING_RANGE 120.0F

static const tg_horizon horizon = {.by_solving = 24, .by_sight = 70, .stops_at_link = true};
static const tg_effort effort = {.rounds = 1, .finest_slide = 1};

enum {
    MOST_WAYPOINTS = 3 * TG_MOST_CORNERS, /* to smooth; in a maze, more would go unused */
    WORK_OF_LINE = 1,
    WORK_OF_SOLVE = TG_QUICK_WORK_PARTS / 4, /* by steps, with no directions to follow */
    WORK_OF_SMOOTHING = 2
};

typedef struct query {
    throng_search *search;
    const tg_layer *layer; /* seen from the start */
    const tg_goal *goal;
    float margin;
    throng_vec2 start; /* open, and clear of walls by the margin */
    float by_link;     /* the least that a way over any link could cost */
    tg_quick_route *route;
} query;

static float least_cost_by_link(const tg_network *network, throng_vec2 start, tg_box goal,
                                float range) {
    float to_take_off = TG_UNREACHED;
    float from_take_off = TG_UNREACHED;
    for (int32_t index = 0; network->usable_jumps > 0 && index < network->jumps.count; index++) {
        const tg_jump *jump = &network->jumps.items[index];
        if (jump->classes != 0) {
            const float rest = tg_box_distance(goal, tg_shift(network->layer, jump->landing));
            to_take_off = tg_min_float(
                to_take_off, tg_distance(start, tg_shift(network->layer, jump->take_off)));
            from_take_off = tg_min_float(from_take_off, jump->cost + tg_max_float(rest - range, 0));
        }
    }
    return to_take_off + from_take_off;
}

static void add_corner(tg_quick_route *route, throng_vec2 corner, int32_t level) {
    TG_ASSERT(route->count < TG_MOST_CORNERS);
    route->levels[route->count] = (uint8_t)level;
    route->corners[route->count++] = corner;
}

static bool go_straight(const query *job, tg_key target) {
    const throng_vec2 rest = tg_goal_resting_point(job->goal, job->layer, target, job->margin);
    const tg_layer *view = tg_layer_of(job->layer, tg_key_sector(target));
    const throng_vec2 end = tg_keep_off_walls(view, rest, job->margin);
    const float cost = tg_walk_cost(job->layer, job->start, end, job->search->margin);
    const bool is_there = tg_layer_key(job->layer, job->start) == target;
    if (cost >= TG_UNREACHED || !tg_leads_to(job->layer, job->start, end, view->frame.level) ||
        (!is_there &&
         cost * GOOD_SHARE > tg_min_float(tg_distance(job->start, end), job->by_link))) {
        return false;
    }
    add_corner(job->route, rest, view->frame.level);
    job->route->cost = cost;
    job->route->ends = 1;
    return true;
}

static tg_key nearest_target(const query *job) {
    const tg_keys *targets = &job->search->targets;
    tg_key best = targets->items[0];
    float least = INFINITY;
    for (int32_t index = 0; targets->count > 1 && index < targets->count; index++) {
        const throng_vec2 gap =
            tg_subtract(tg_key_centre(&job->layer->frame, targets->items[index]), job->start);
        best = tg_dot(gap, gap) < least ? targets->items[index] : best;
        least = tg_min_float(tg_dot(gap, gap), least);
    }
    return best;
}

/* Checks the first and last legs of the route just found. */
static throng_status check_guesses(throng_search *search, bool *was_wrong) {
    const tg_router *router = &search->router;
    const tg_party *party = &router->parties.items[0];
    tg_cost_map *from_start = &search->maps.items[0];
    if (party->exit == TG_NONE) {
        *was_wrong = !from_start->is_solved;
        if (*was_wrong) {
            tg_search_solve(search, from_start);
        }
        return THRONG_OK;
    }
    const tg_end *first = &tg_router_hub(router, party->sector)->ends[party->exit];
    const tg_node *node = &router->nodes.items[first->node];
    while (node->exit != TG_NONE) {
        node = &router->nodes.items[tg_router_hub(router, node->sector)->ends[node->exit].node];
    }
    TG_TRY(tg_search_check_guess(search, from_start, first->key, was_wrong));
    return tg_search_check_guess(search, tg_search_target_map(search, node->sector),
                                 tg_router_hub(router, node->sector)->ends[node->entry].key,
                                 was_wrong);
}

/* Guesses are never too high, so none needs checking if the vicinity has a cheaper way. */
static throng_status search_portals(const query *job, bool guesses) {
    throng_search *search = job->search;
    TG_TRY(tg_search_set_maps(search));
    for (int32_t index = 0; index < search->maps.count; index++) {
        /* Dear cells may shut an end in, which a guess would not see. */
        if (!guesses ||
            search->maps.items[index].ground->heaviest > tg_weight_of(THRONG_MAX_COST)) {
            tg_search_solve(search, &search->maps.items[index]);
        }
    }
    for (bool was_wrong = true; was_wrong;) {
        TG_TRY(tg_search_portals(search));
        job->route->work += search->router.hub_work * TG_QUICK_WORK_PARTS +
                            search->router.settled * TG_QUICK_WORK_PARTS / TG_NODES_PER_WORK;
        job->route->cost = search->router.parties.items[0].cost;
        was_wrong = false;
        TG_TRY(job->route->cost < search->vicinity.cost ? check_guesses(search, &was_wrong)
                                                        : THRONG_OK);
    }
    return job->route->cost < TG_UNREACHED ? THRONG_OK : THRONG_NOT_FOUND;
}

/* Solves the vicinity, unless groping shows that it has no way, or appends one that is as good as
 * straight. */
static throng_status search_vicinity(const query *job, bool *is_whole) {
    throng_search *search = job->search;
    const tg_vicinity *near = &search->vicinity;
    if (search->targets.count == 1 && tg_suits_pacing(&near->ground)) {
        const int32_t count = search->waypoints.count;
        const throng_vec2 start = tg_cost_map_centre(&near->map, near->start);
        const float distance = tg_distance(start, tg_cost_map_centre(&near->map, near->target));
        TG_TRY(tg_search_add_cell(search, search->open_starts.items[0], TG_WALK));
        const throng_status status =
            tg_search_grope(search, &near->map, near->start, near->target, &job->route->cost);
        *is_whole = status == THRONG_OK &&
                    job->route->cost * GOOD_SHARE <= tg_min_float(distance, job->by_link);
        search->waypoints.count = *is_whole ? search->waypoints.count : count;
        if (*is_whole || status != THRONG_OK) {
            return status == THRONG_NOT_FOUND ? THRONG_OK : status;
        }
    }
    tg_search_solve_vicinity(search);
    return THRONG_OK;
}

/* Appends the centres of cells along the way, from the open start. */
static throng_status add_cells(const query *job, tg_key nearest, bool *is_whole) {
    throng_search *search = job->search;
    const tg_vicinity *near = &search->vicinity;
    TG_TRY(tg_search_cut_vicinity(search, nearest) ? search_vicinity(job, is_whole) : THRONG_OK);
    if (*is_whole) {
        return THRONG_OK;
    }
    if (!near->is_best || near->cost * GOOD_SHARE > job->by_link) {
        const throng_vec2 end = tg_key_centre(&job->layer->frame, nearest);
        TG_TRY(search_portals(job, tg_distance(job->start, end) < GUESSING_RANGE));
        if (job->route->cost < near->cost) {
            return tg_search_refine(search, horizon, is_whole);
        }
    }
    job->route->cost = near->cost;
    *is_whole = true;
    TG_TRY(tg_search_add_cell(search, search->open_starts.items[0], TG_WALK));
    return tg_search_climb(search, &near->map, near->target);
}

/* The first waypoint is the start. A link's take-off is a corner even if it is the same point. */
static void take_corners(const tg_waypoints *waypoints, bool is_whole, tg_quick_route *route) {
    int32_t next = waypoints->count == 1 || waypoints->items[1].link.generation != 0 ? 0 : 1;
    for (; next < waypoints->count && route->count < TG_MOST_CORNERS; next++) {
        route->link = waypoints->items[next].link;
        add_corner(route, waypoints->items[next].position, waypoints->items[next].level);
    }
    route->ends = is_whole && next == waypoints->count;
}

static void shorten_last_stretch(const tg_layer *layer, tg_waypoints *waypoints) {
    throng_waypoint *last = &waypoints->items[waypoints->count - 1];
    if (last->link.generation == 0) {
        const float length = tg_distance(last[-1].position, last->position);
        last->position = tg_between(last->position, last[-1].position,
                                    length > 2 * UNSURE_LENGTH ? UNSURE_LENGTH / length : 0.5F);
        tg_label_waypoints(layer, waypoints, waypoints->count - 2);
    }
}

static throng_status go_round(const query *job, tg_key nearest) {
    throng_search *search = job->search;
    tg_waypoints *waypoints = &search->waypoints;
    waypoints->count = 0;
    search->solves = 0;
    bool is_whole = false;
    TG_TRY(
        tg_search_add_place(search, (throng_place){job->start, job->layer->frame.level}, TG_WALK));
    TG_TRY(add_cells(job, nearest, &is_whole));
    if (waypoints->count > MOST_WAYPOINTS) {
        waypoints->count = MOST_WAYPOINTS;
        is_whole = false;
    }
    const tg_layer *view = tg_search_end_view(search, 0);
    const tg_key last = tg_layer_key(view, waypoints->items[waypoints->count - 1].position);
    const throng_vec2 rest = tg_goal_resting_point(job->goal, job->layer, last, job->margin);
    if (is_whole) {
        const throng_place end = {tg_keep_off_walls(view, rest, job->margin), view->frame.level};
        TG_TRY(tg_search_add_place(search, end, TG_WALK));
    }
    TG_TRY(tg_search_smooth(search, 0, effort));
    if (is_whole) {
        waypoints->items[waypoints->count - 1].position = rest;
    } else {
        shorten_last_stretch(job->layer, waypoints);
    }
    take_corners(waypoints, is_whole, job->route);
    job->route->work += WORK_OF_SMOOTHING + search->solves * WORK_OF_SOLVE;
    return THRONG_OK;
}

static throng_status plan(query *job, throng_vec2 start) {
    throng_search *search = job->search;
    TG_TRY(tg_goal_copy(&search->plan.goal, search->allocator, job->goal));
    TG_TRY(tg_search_plan(search, (throng_place){start, job->layer->frame.level}));
    if (search->open_starts.items[0] != tg_layer_key(job->layer, start) ||
        !tg_holds_point(&job->layer->frame, start)) {
        job->start = tg_key_centre(&job->layer->frame, search->open_starts.items[0]);
        job->layer = tg_search_start_view(search);
        add_corner(job->route, job->start, job->layer->frame.level);
    }
    job->route->reaches_goal = search->plan.stand_ins.count == 0;
    const tg_box targets =
        tg_keys_bounds(&job->layer->frame, search->targets.items, search->targets.count);
    job->by_link = least_cost_by_link(search->plan.network, job->start, targets, 0);
    return THRONG_OK;
}

throng_status tg_quick_route_find(throng_search *search, const tg_network *network, float margin,
                                  throng_place from, const tg_goal *goal, tg_quick_route *route) {
    const tg_layer *view = tg_layer_on(network->layer, from.level);
    const throng_vec2 start = from.position;
    TG_ASSERT(!tg_network_lags(search->graph->grid, network));
    tg_prefetch_walls(network->layer, start);
    tg_prefetch_walls(network->layer, goal->box.low);
    search->plan.network = network;
    search->router.is_guest = false;
    search->margin = tg_line_margin(margin);
    tg_quick_route found = {.work = WORK_OF_LINE, .reaches_goal = 1};
    query job = {.search = search,
                 .layer = view,
                 .goal = goal,
                 .margin = margin,
                 .start = tg_keep_off_walls(view, start, margin),
                 .route = &found};
    job.by_link = least_cost_by_link(network, job.start, goal->box, goal->range);
    const tg_key facing = tg_layer_cell_is_open(job.layer, tg_cell_of(start))
                              ? tg_goal_facing_cell(goal, job.layer, start)
                              : TG_NO_KEY;
    if (facing == TG_NO_KEY || !go_straight(&job, facing)) {
        TG_TRY(plan(&job, start));
        const tg_key nearest = nearest_target(&job);
        if (nearest == facing || !go_straight(&job, nearest)) {
            TG_TRY(go_round(&job, nearest));
        }
    }
    *route = found;
    return THRONG_OK;
}

bool tg_quick_route_is_sound(const tg_quick_route *route, const tg_frame *frame) {
    bool is_sound = route->count >= 1 + (route->link.generation != 0) &&
                    route->count <= TG_MOST_CORNERS && route->ends <= 1 &&
                    route->reaches_goal <= 1 && tg_within(route->cost, 0, TG_UNREACHED) &&
                    route->work >= 0;
    for (int32_t index = 0; index < TG_MOST_CORNERS; index++) {
        is_sound &= tg_is_level(route->levels[index]) &&
                    tg_within(route->corners[index].x, 0, (float)frame->width + 1) &&
                    tg_within(route->corners[index].y, 0, (float)frame->height + 1);
    }
    return is_sound;
}
