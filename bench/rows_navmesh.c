/* Rows for the navmesh. Against Recast and Detour it is simplified by the error that they allow. */
#include "bench/peers.h"

#include <math.h>

#define RECAST_ERROR 1.3F

enum {
    BUILDS = 7,
    EDITS = 201,
    PATHS = 301,
    BOX = 4
};

typedef struct mesh_trial {
    const scene *place;
    throng_navmesh_def def;
    throng_navmesh *navmesh;
    throng_navmesh_search *search;
    const mesh_peer *peer;
    void *peer_mesh;
    int32_t agreements; /* trials in which the peer's answer was like ours */

    throng_cell site;
    throng_navmesh_obstacle box;
    throng_navmesh_path_def query;
    throng_navmesh_path path;
    float peer_length;
    double our_total, peer_total;
} mesh_trial;

static mesh_trial trials_for(const scene *place, float tolerance, const mesh_peer *peer) {
    mesh_trial trials = {.place = place, .def = throng_navmesh_default_def(), .peer = peer};
    trials.def.grid = place->stage.grid;
    trials.def.tolerance = tolerance;
    return trials;
}

static void build_ours(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    MUST(throng_navmesh_create(&trials->def, &trials->navmesh));
}

static void destroy_ours(void *state, int32_t trial) {
    (void)trial;
    const mesh_trial *trials = state;
    insist(throng_navmesh_describe(trials->navmesh).vertex_count > 2, "the mesh has ground");
    throng_navmesh_destroy(trials->navmesh);
}

static void build_theirs(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    trials->peer_mesh = trials->peer->build(trials->place);
}

static void destroy_theirs(void *state, int32_t trial) {
    (void)trial;
    const mesh_trial *trials = state;
    trials->peer->close(trials->peer_mesh);
}

result row_navmesh_build(scene *place, int32_t setting) {
    (void)setting;
    mesh_trial trials = trials_for(place, RECAST_ERROR, find_mesh_peer());
    return race_peer(
        (contestant){&trials, NULL, build_ours, destroy_ours}, "Recast",
        (contestant){trials.peer != NULL ? &trials : NULL, NULL, build_theirs, destroy_theirs},
        BUILDS);
}

/* Builds both meshes for the contestants, whose state is filled in here. */
static result race_on_meshes(mesh_trial *trials, contestant ours, const char *peer,
                             contestant theirs, int32_t count) {
    build_ours(trials, 0);
    MUST(throng_navmesh_search_create(trials->navmesh, &trials->search));
    ours.state = trials;
    if (trials->peer != NULL) {
        build_theirs(trials, 0);
        theirs.state = trials;
    }
    const result outcome = race_peer(ours, peer, theirs, count);
    if (trials->peer != NULL) {
        insist(trials->agreements > count * 3 / 4, "the peer's answers agree with ours");
        destroy_theirs(trials, 0);
    }
    throng_navmesh_search_destroy(trials->search);
    destroy_ours(trials, 0);
    return outcome;
}

static void pick_site(void *state, int32_t trial) {
    mesh_trial *trials = state;
    MUST(
        throng_grid_cell_at(trials->def.grid, scene_position(trials->place, trial), &trials->site));
}

static throng_vec2 box_point(const mesh_trial *trials, int32_t across, int32_t down) {
    return (throng_vec2){(float)(trials->site.x + across), (float)(trials->site.y + down)};
}

static void insert_box(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    const throng_vec2 corners[4] = {box_point(trials, 0, 0), box_point(trials, BOX, 0),
                                    box_point(trials, BOX, BOX), box_point(trials, 0, BOX)};
    MUST(throng_navmesh_add_obstacle(trials->navmesh, throng_polygon_ring(corners, 4),
                                     &trials->box));
}

static void remove_box(void *state, int32_t trial) {
    const mesh_trial *trials = state;
    throng_navmesh_location location;
    MUST(throng_navmesh_locate(trials->navmesh, scene_position(trials->place, trial), &location));
    insist(location.blocked, "the box blocks its site");
    MUST(throng_navmesh_remove_obstacle(trials->navmesh, trials->box));
}

/* One tile only, even where the box touches more. */
static void insert_their_box(void *state, int32_t trial) {
    (void)trial;
    const mesh_trial *trials = state;
    const throng_area box = {trials->site.x, trials->site.y, BOX, BOX};
    trials->peer->rebuild_tile(trials->peer_mesh, trials->site, box);
}

static void remove_their_box(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    const throng_vec2 middle = box_point(trials, BOX / 2, BOX / 2);
    trials->agreements += trials->peer->distance_to(trials->peer_mesh, middle) > 0.1F;
    trials->peer->rebuild_tile(trials->peer_mesh, trials->site, (throng_area){0});
}

result row_navmesh_edit(scene *place, int32_t setting) {
    (void)setting;
    mesh_trial trials = trials_for(place, RECAST_ERROR, find_mesh_peer());
    return race_on_meshes(&trials, (contestant){NULL, pick_site, insert_box, remove_box},
                          "Recast tile rebuild",
                          (contestant){NULL, NULL, insert_their_box, remove_their_box}, EDITS);
}

static void pick_journey(void *state, int32_t trial) {
    mesh_trial *trials = state;
    const journey trip = scene_journey(trials->place, trial);
    trials->query.start = trip.start;
    trials->query.goal = trip.goal;
}

static void find_ours(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    MUST(throng_navmesh_find(trials->search, &trials->query, &trials->path));
}

/* Simplifying may have moved a wall over the goal. */
static void check_ours(void *state, int32_t trial) {
    (void)trial;
    const mesh_trial *trials = state;
    const throng_vec2 end = trials->path.waypoints[trials->path.count - 1].position;
    insist(hypotf(end.x - trials->query.goal.x, end.y - trials->query.goal.y) <=
               trials->def.tolerance,
           "our path reaches its goal");
}

static void find_theirs(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    trials->peer_length =
        trials->peer->find_path(trials->peer_mesh, trials->query.start, trials->query.goal);
}

static void compare_lengths(void *state, int32_t trial) {
    (void)trial;
    mesh_trial *trials = state;
    if (fabsf(trials->peer_length - trials->path.length) < 0.25F * trials->path.length + 4) {
        trials->agreements++;
        trials->our_total += trials->path.length;
        trials->peer_total += trials->peer_length;
    }
}

/* Like Detour's, the path is for a point, and its spare widths are not measured. */
result row_navmesh_path(scene *place, int32_t setting) {
    (void)setting;
    mesh_trial trials = trials_for(place, RECAST_ERROR, find_mesh_peer());
    trials.query.quick = true;
    result outcome =
        race_on_meshes(&trials, (contestant){NULL, pick_journey, find_ours, check_ours},
                       "Detour findPath and findStraightPath",
                       (contestant){NULL, NULL, find_theirs, compare_lengths}, PATHS);
    if (trials.peer != NULL) {
        outcome.extra_name = "length_over_peer";
        outcome.extra = trials.our_total / trials.peer_total;
    }
    return outcome;
}

/* The true shortest path, among walls that are traced exactly. */
result row_navmesh_exact(scene *place, int32_t setting) {
    (void)setting;
    mesh_trial trials = trials_for(place, 0, NULL);
    return race_on_meshes(&trials, (contestant){NULL, pick_journey, find_ours, check_ours}, NULL,
                          (contestant){0}, PATHS);
}
