/* From triangles to being ready for paths, and how the paths compare with Detour's. */
#include "bench/peers.h"

#include <math.h>

enum {
    BUILDS = 9,
    PAIRS = 2000
};

typedef struct model_trial {
    const throng_mesh *mesh;
    throng_grid *grid;
    throng_graph *graph;
    const model_peer *peer;
    void *peer_mesh;
} model_trial;

static const throng_mover walker = {0, DEMO_RADIUS};

static void build_ours(void *state, int32_t trial) {
    (void)trial;
    model_trial *trials = state;
    throng_grid_def def = throng_grid_default_def();
    def.cell_size = DEMO_CELL;
    def.headroom = DEMO_HEIGHT;
    def.climb = DEMO_CLIMB;
    def.classes[0].max_slope = 1;
    def.runtime.jobs.worker_count = 1;
    MUST(throng_grid_create_from_mesh(&def, trials->mesh, &trials->grid));
    MUST(throng_graph_create(trials->grid, &trials->graph));
    MUST(throng_graph_prepare(trials->graph, walker));
}

static void destroy_ours(void *state, int32_t trial) {
    (void)trial;
    const model_trial *trials = state;
    throng_class_info ground;
    MUST(throng_grid_describe_class(trials->grid, 0, &ground));
    insist(ground.passable_count > 0, "the mesh has floor");
    throng_graph_destroy(trials->graph);
    throng_grid_destroy(trials->grid);
}

static void build_theirs(void *state, int32_t trial) {
    (void)trial;
    model_trial *trials = state;
    trials->peer_mesh = trials->peer->build(trials->mesh);
}

static void destroy_theirs(void *state, int32_t trial) {
    (void)trial;
    const model_trial *trials = state;
    trials->peer->close(trials->peer_mesh);
}

static throng_place place_near(const throng_grid *grid, const float point[3]) {
    throng_place place;
    MUST(throng_grid_nearest_place(grid, 0, (throng_vec2){point[0], point[2]}, point[1], &place));
    return place;
}

/* Detour's outlines are simplified, so its points may be too near a wall for the walker. A path
 * counts if it ends on the goal's floor within the radius of it, and that gap is added. */
static float measure_path(const throng_grid *grid, throng_search *search, const float from[3],
                          const float to[3]) {
    const throng_place start = place_near(grid, from);
    const throng_place goal = place_near(grid, to);
    throng_path_def def = {walker, start.position, throng_goal_point(goal.position),
                           THRONG_PATH_HIERARCHICAL, start.level};
    throng_path path;
    def.goal.level = goal.level;
    if (throng_search_find(search, &def, &path) != THRONG_OK) {
        return INFINITY;
    }
    const throng_waypoint *last = &path.waypoints[path.count - 1];
    throng_place end = {last->position, last->level};
    float height = 0;
    MUST(throng_grid_settle(grid, &end, 1, &height));
    const float gap = hypotf(end.position.x - to[0], end.position.y - to[2]);
    return path.reaches_goal || (gap < DEMO_RADIUS && fabsf(height - to[1]) < DEMO_HEIGHT / 2)
               ? path.length + gap
               : INFINITY;
}

static void compare_paths(model_trial *trials, result *outcome) {
    throng_search *search;
    int32_t agreements = 0;
    double totals[2] = {0, 0};
    build_ours(trials, 0);
    build_theirs(trials, 0);
    MUST(throng_search_create(trials->graph, &search));
    for (int32_t pair = 0; pair < PAIRS; pair++) {
        float ends[2][3];
        trials->peer->pick_point(trials->peer_mesh, 2 * pair, ends[0]);
        trials->peer->pick_point(trials->peer_mesh, 2 * pair + 1, ends[1]);
        const float ours = measure_path(trials->grid, search, ends[0], ends[1]);
        const float theirs = trials->peer->measure_path(trials->peer_mesh, ends[0], ends[1]);
        agreements += (ours < INFINITY) == (theirs < INFINITY);
        if (ours < INFINITY && theirs < INFINITY) {
            totals[0] += ours;
            totals[1] += theirs;
        }
    }
    outcome->extra_name = "reachability_agreement";
    outcome->extra = (double)agreements / PAIRS;
    outcome->second_name = "length_ratio";
    outcome->second = totals[0] / totals[1];
    throng_search_destroy(search);
    destroy_theirs(trials, 0);
    destroy_ours(trials, 0);
}

result row_build_mesh(scene *place, int32_t setting) {
    (void)setting;
    model_trial trials = {.mesh = &place->mesh, .peer = find_model_peer()};
    result outcome = race_peer(
        (contestant){&trials, NULL, build_ours, destroy_ours}, "Recast",
        (contestant){trials.peer != NULL ? &trials : NULL, NULL, build_theirs, destroy_theirs},
        BUILDS);
    if (trials.peer != NULL) {
        compare_paths(&trials, &outcome);
    }
    return outcome;
}
