/* Rows for paths and orders. */
#include "bench/peers.h"
#include "hpa/quick_route.h"

#include <math.h>
#include <stdlib.h>

enum {
    ROUTES = 501,
    GROUP = 1000,
    ORDERS = 200,
    BUDGET = 100
};

typedef struct route_trial {
    const scene *place;
    throng_search *search;
    throng_path_def query;
    throng_path path;
    float cost;
    const mesh_peer *peer;
    void *mesh;
    int32_t peer_successes;
    throng_field field;
    throng_vec2 units[GROUP];
    throng_steer steers[GROUP];
} route_trial;

static route_trial *begin_trials(const scene *place) {
    route_trial *trials = bench_allocate(1, sizeof *trials);
    trials->place = place;
    trials->query = throng_path_default_def();
    insist(world_prepare_portals(&place->stage), "portals can be built");
    MUST(throng_search_create(throng_flow_graph(place->stage.flow), &trials->search));
    return trials;
}

static result end_trials(route_trial *trials, result outcome) {
    throng_search_destroy(trials->search);
    free(trials);
    return outcome;
}

static void choose_ends(void *state, int32_t trial) {
    route_trial *trials = state;
    const journey ends = scene_journey(trials->place, trial);
    trials->query.start = ends.start;
    trials->query.goal = throng_goal_point(ends.goal);
}

static void find_route(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    MUST(throng_search_estimate(trials->search, &trials->query, &trials->cost));
    insist(trials->cost < INFINITY, "our route reaches its goal");
}

static void find_peer_route(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    trials->peer_successes +=
        trials->peer->find_corridor(trials->mesh, trials->query.start, trials->query.goal.low);
}

static void find_path(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    MUST(throng_search_find(trials->search, &trials->query, &trials->path));
    insist(trials->path.reaches_goal, "our path reaches its goal");
}

static void find_peer_path(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    const float length =
        trials->peer->find_path(trials->mesh, trials->query.start, trials->query.goal.low);
    trials->peer_successes += fabsf(length - trials->path.length) < 0.25F * length + 4;
}

/* Recast drops specks of ground and pinches some gaps shut, so a few of its answers may differ. In
 * a fine maze most do, and the row fails: its outlines stray by more than a wall is thick. */
static result race_routes(route_trial *trials, contestant ours, const char *peer,
                          void (*theirs)(void *, int32_t), int32_t count, int32_t each) {
    trials->peer = find_mesh_peer();
    trials->mesh = trials->peer != NULL ? trials->peer->build(trials->place) : NULL;
    const result outcome = race_peer(
        ours, peer, (contestant){trials->peer != NULL ? trials : NULL, NULL, theirs, NULL}, count);
    if (trials->peer != NULL) {
        insist(trials->peer_successes > count * each * 3 / 4, "the peer's paths agree with ours");
        trials->peer->close(trials->mesh);
    }
    return end_trials(trials, outcome);
}

/* Neither side makes waypoints. */
result row_route(scene *place, int32_t setting) {
    (void)setting;
    route_trial *trials = begin_trials(place);
    return race_routes(trials, (contestant){trials, choose_ends, find_route, NULL},
                       "Detour findPath", find_peer_route, ROUTES, 1);
}

result row_waypoints(scene *place, int32_t setting) {
    (void)setting;
    route_trial *trials = begin_trials(place);
    return race_routes(trials, (contestant){trials, choose_ends, find_path, NULL},
                       "Detour findPath and findStraightPath", find_peer_path, ROUTES, 1);
}

/* The goal is the furthest of four random places. */
static void muster_group(void *state, int32_t trial) {
    route_trial *trials = state;
    places picker = trials->place->picker;
    const throng_vec2 camp = scene_position(trials->place, 5 * trial);
    for (int32_t index = 0; index < GROUP; index++) {
        trials->units[index] = places_near(&picker, camp, 20);
    }
    float furthest = -1;
    for (int32_t choice = 1; choice <= 4; choice++) {
        const throng_vec2 position = scene_position(trials->place, 5 * trial + choice);
        const float distance = hypotf(position.x - camp.x, position.y - camp.y);
        trials->query.goal = distance > furthest ? throng_goal_point(position) : trials->query.goal;
        furthest = fmaxf(distance, furthest);
    }
}

static void request_field(route_trial *trials, throng_goal goal) {
    throng_field_def def = throng_field_default_def();
    def.goal = goal;
    def.starts = trials->units;
    def.start_count = GROUP;
    MUST(throng_flow_request(trials->place->stage.flow, &def, &trials->field));
}

static void steer_group(route_trial *trials) {
    throng_flow *flow = trials->place->stage.flow;
    MUST(throng_flow_update(flow, THRONG_NO_BUDGET));
    MUST(throng_flow_sample_many(flow, trials->field, trials->units, GROUP, trials->steers));
}

static void give_order(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    request_field(trials, trials->query.goal);
    steer_group(trials);
}

static void check_order(void *state, int32_t trial) {
    (void)trial;
    const route_trial *trials = state;
    for (int32_t index = 0; index < GROUP; index++) {
        insist(trials->steers[index].state <= THRONG_STEER_ARRIVED, "every unit has a direction");
    }
    MUST(throng_flow_release(trials->place->stage.flow, trials->field));
}

static void give_peer_order(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    for (int32_t index = 0; index < GROUP; index++) {
        trials->peer_successes += trials->peer->find_path(trials->mesh, trials->units[index],
                                                          trials->query.goal.low) < INFINITY;
    }
}

result row_order(scene *place, int32_t setting) {
    (void)setting;
    route_trial *trials = begin_trials(place);
    return race_routes(trials, (contestant){trials, muster_group, give_order, check_order},
                       "1,000 Detour paths", give_peer_order, 11, GROUP);
}

static void start_chase(void *state, int32_t trial) {
    route_trial *trials = state;
    muster_group(trials, trial);
    request_field(trials, throng_goal_moving(trials->query.goal.low));
    steer_group(trials);
    places picker = trials->place->picker;
    trials->query.start = places_near(&picker, trials->query.goal.low, 3);
}

static void aim_again(void *state, int32_t trial) {
    (void)trial;
    route_trial *trials = state;
    MUST(throng_flow_aim(trials->place->stage.flow, trials->field, trials->query.start, NULL, 0));
    MUST(throng_flow_update(trials->place->stage.flow, THRONG_NO_BUDGET));
}

result row_reaim(scene *place, int32_t setting) {
    (void)setting;
    route_trial *trials = begin_trials(place);
    return end_trials(trials,
                      time_alone((contestant){trials, start_chase, aim_again, check_order}, 21, 1));
}

static void run_tick(void *state, int32_t trial) {
    (void)trial;
    MUST(throng_flow_update(state, BUDGET));
}

/* The ticks that follow 200 orders given at once. */
result row_burst(scene *place, int32_t setting) {
    (void)setting;
    route_trial *trials = begin_trials(place);
    for (int32_t order = 0; order < ORDERS; order++) {
        muster_group(trials, order);
        request_field(trials, trials->query.goal);
    }

    result outcome = time_alone((contestant){place->stage.flow, NULL, run_tick, NULL}, 41, 1);
    outcome.extra_name = "slowest_us";
    outcome.extra = outcome.ours.worst;
    return end_trials(trials, outcome);
}

enum {
    ERRANDS = 500
};

typedef struct errand_trial {
    const scene *place;
    throng_search *search;
    tg_body body;
    tg_network *network;
    journey errands[ERRANDS];
} errand_trial;

static void choose_errands(void *state, int32_t trial) {
    errand_trial *trials = state;
    places picker = trials->place->picker;
    for (int32_t index = 0; index < ERRANDS; index++) {
        const throng_vec2 start = scene_position(trials->place, trial * ERRANDS + index);
        trials->errands[index] = (journey){start, places_near(&picker, start, 60)};
    }
}

static void route_errands(void *state, int32_t trial) {
    (void)trial;
    const errand_trial *trials = state;
    for (int32_t index = 0; index < ERRANDS; index++) {
        const journey errand = trials->errands[index];
        const tg_goal goal = {.kind = THRONG_GOAL_POINT, .box = {errand.goal, errand.goal}};
        tg_quick_route route;
        MUST(tg_quick_route_find(trials->search, trials->network, trials->body.margin,
                                 (throng_place){errand.start, 0}, &goal, &route));
        insist(route.reaches_goal, "a quick route reaches its goal");
    }
}

/* The crowd's own routes for single units, which have no public call. Times are means. */
result row_quick_route(scene *place, int32_t setting) {
    (void)setting;
    errand_trial trials = {.place = place};
    throng_graph *graph = throng_flow_graph(place->stage.flow);
    MUST(tg_body_of(place->stage.grid, (throng_mover){0, 0.4F}, &trials.body));
    MUST(tg_graph_provide(graph, trials.body, true, &trials.network));
    MUST(throng_search_create(graph, &trials.search));
    const result outcome =
        time_alone((contestant){&trials, choose_errands, route_errands, NULL}, 21, ERRANDS);
    throng_search_destroy(trials.search);
    return outcome;
}
