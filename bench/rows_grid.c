/* Rows for building and editing a map, and for memory. */
#include "bench/army.h"
#include "bench/peers.h"

typedef struct build_trial {
    throng_grid_def def;
    world built;
} build_trial;

static void build_all(void *state, int32_t trial) {
    (void)trial;
    build_trial *trials = state;
    MUST(throng_grid_create(&trials->def, &trials->built.grid));
    MUST(throng_flow_create(trials->built.grid, NULL, &trials->built.flow));
    insist(world_prepare_portals(&trials->built), "portals can be built");
}

static void tear_down(void *state, int32_t trial) {
    (void)trial;
    world_close(&((build_trial *)state)->built);
}

typedef struct peer_trial {
    const scene *place;
    const mesh_peer *peer;
    void *mesh;
} peer_trial;

static void build_peer(void *state, int32_t trial) {
    (void)trial;
    peer_trial *trials = state;
    trials->mesh = trials->peer->build(trials->place);
}

static void check_peer_build(void *state, int32_t trial) {
    const peer_trial *trials = state;
    int32_t covered = 0;
    for (int32_t probe = 0; probe < 20; probe++) {
        covered += trials->peer->distance_to(trials->mesh,
                                             scene_position(trials->place, 20 * trial + probe)) < 2;
    }
    insist(covered > 15, "the peer's mesh covers the ground");
    trials->peer->close(trials->mesh);
}

result time_builds(const scene *place, const mesh_peer *peer, int32_t count) {
    build_trial trials = {.def = place->def};
    peer_trial theirs = {place, peer, NULL};
    return race_peer(
        (contestant){&trials, NULL, build_all, tear_down}, "Recast",
        (contestant){theirs.peer != NULL ? &theirs : NULL, NULL, build_peer, check_peer_build},
        count);
}

result row_build(scene *place, int32_t setting) {
    (void)setting;
    return time_builds(place, find_mesh_peer(), 7);
}

enum {
    EDITS = 201,
    GARRISON = 50,
    SETTLING_TICKS = 40 /* until the hubs under holding units have been rebuilt */
};

typedef struct edit_trial {
    const scene *place;
    throng_vec2 corner;
    throng_obstacle building;
    peer_trial theirs;
    int32_t peer_blocks;
} edit_trial;

static void choose_site(void *state, int32_t trial) {
    edit_trial *trials = state;
    const throng_vec2 position = scene_position(trials->place, trial);
    trials->corner = (throng_vec2){position.x - 0.5F, position.y - 0.5F};
}

static throng_cell site_of(const edit_trial *trials) {
    return (throng_cell){(int32_t)trials->corner.x, (int32_t)trials->corner.y};
}

static void catch_up(const world *stage) {
    throng_grid_update(stage->grid);
    MUST(throng_flow_update(stage->flow, THRONG_NO_BUDGET));
}

static void raise_building(void *state, int32_t trial) {
    (void)trial;
    edit_trial *trials = state;
    const throng_vec2 far = {trials->corner.x + 4, trials->corner.y + 4};
    MUST(throng_grid_add_obstacle(trials->place->stage.grid,
                                  throng_shape_rectangle(trials->corner, far), &trials->building));
    catch_up(&trials->place->stage);
}

static void raze_building(void *state, int32_t trial) {
    (void)trial;
    const edit_trial *trials = state;
    const world *stage = &trials->place->stage;
    throng_cell_info info;
    MUST(throng_grid_describe_cell(stage->grid, 0, site_of(trials), &info));
    insist(info.island == 0, "the building blocks its site");
    MUST(throng_grid_remove_obstacle(stage->grid, trials->building));
    catch_up(stage);
}

/* One tile only, even where the building touches more. */
static void raise_for_peer(void *state, int32_t trial) {
    (void)trial;
    const edit_trial *trials = state;
    const throng_cell site = site_of(trials);
    trials->theirs.peer->rebuild_tile(trials->theirs.mesh, site,
                                      (throng_area){site.x, site.y, 4, 4});
}

static void raze_for_peer(void *state, int32_t trial) {
    (void)trial;
    edit_trial *trials = state;
    const peer_trial *theirs = &trials->theirs;
    const throng_vec2 middle = {trials->corner.x + 2, trials->corner.y + 2};
    trials->peer_blocks += theirs->peer->distance_to(theirs->mesh, middle) > 0.1F;
    theirs->peer->rebuild_tile(theirs->mesh, site_of(trials), (throng_area){0});
}

static result race_edits(scene *place, const mesh_peer *peer) {
    insist(world_prepare_portals(&place->stage), "portals can be built");
    edit_trial trials = {.place = place,
                         .theirs = {place, peer, peer != NULL ? peer->build(place) : NULL}};
    const result outcome = race_peer(
        (contestant){&trials, choose_site, raise_building, raze_building}, "Recast tile rebuild",
        (contestant){peer != NULL ? &trials : NULL, NULL, raise_for_peer, raze_for_peer}, EDITS);
    if (peer != NULL) {
        insist(trials.peer_blocks > EDITS * 3 / 4, "the peer's buildings block their sites");
        peer->close(trials.theirs.mesh);
    }
    return outcome;
}

result row_edit(scene *place, int32_t setting) {
    (void)setting;
    return race_edits(place, find_mesh_peer());
}

/* Units hold their ground in garrisons, each around the site of one of the edits. */
result row_edit_in_crowd(scene *place, int32_t setting) {
    army host = begin_army(place, setting);
    while (host.count < setting) {
        const throng_vec2 camp = scene_position(place, host.count / GARRISON);
        enlist(&host, places_near(&place->picker, camp, 8), 0);
    }
    MUST(throng_crowd_hold(host.crowd, host.units, host.count));
    for (int32_t tick = 0; tick < SETTLING_TICKS; tick++) {
        army_tick(&host, tick);
    }
    const result outcome = race_edits(place, find_mesh_peer());
    disband_army(&host);
    return outcome;
}

result row_edit_sized(scene *place, int32_t setting) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, setting, 1);
    return race_edits(place, NULL);
}

static void move_water(void *state, int32_t trial) {
    const world *stage = state;
    const throng_grid_info info = throng_grid_describe(stage->grid);
    const float share = trial % 2 == 0 ? 0.45F : 0.4F;
    MUST(throng_grid_set_water_level(stage->grid, info.height_min +
                                                      share * (info.height_max - info.height_min)));
}

static void update_grid(void *state, int32_t trial) {
    (void)trial;
    throng_grid_update(((const world *)state)->grid);
}

static void flood_grid(void *state, int32_t trial) {
    move_water(state, trial);
    update_grid(state, trial);
}

static void update_flow(void *state, int32_t trial) {
    (void)trial;
    MUST(throng_flow_update(((const world *)state)->flow, 100));
}

static void update_whole_graph(void *state, int32_t trial) {
    (void)trial;
    MUST(throng_graph_update(throng_flow_graph(((const world *)state)->flow)));
}

/* The flow's update after the water has moved in nearly every sector; beside it, the grid's update
 * and a graph's that does all at once. */
result row_flood(scene *place, int32_t setting) {
    open_generated_scene(place, THRONG_TERRAIN_HILLS, setting, 1);
    world *stage = &place->stage;
    insist(world_prepare_portals(stage), "portals can be built");
    result outcome = time_alone((contestant){stage, flood_grid, update_flow, NULL}, 9, 1);
    outcome.extra_name = "grid_us";
    outcome.extra =
        time_alone((contestant){stage, move_water, update_grid, NULL}, 9, 1).ours.median;
    outcome.second_name = "whole_graph_us";
    outcome.second =
        time_alone((contestant){stage, flood_grid, update_whole_graph, NULL}, 5, 1).ours.median;
    return outcome;
}

/* A grid with one class, its portals, and the scratch space that one order leaves behind. */
result row_memory_grid(scene *place, int32_t setting) {
    (void)setting;
    size_t bytes = 0;
    build_trial trials = {.def = place->def};
    trials.def.runtime.allocator = counting_allocator(&bytes);
    build_all(&trials, 0);
    const throng_vec2 start = scene_position(place, 0);
    throng_field_def def = throng_field_default_def();
    def.goal = throng_goal_point(start);
    def.starts = &start;
    def.start_count = 1;
    throng_field field;
    insist(world_solve(&trials.built, def, &field), "a field can be solved");
    const double cells = (double)place->def.width * place->def.height;
    const result outcome = {.extra_name = "bytes_per_cell", .extra = (double)bytes / cells};
    tear_down(&trials, 0);
    return outcome;
}

/* Fifty live fields between random places, per tile for a setting of 0 and else per field. */
result row_memory_tile(scene *place, int32_t setting) {
    size_t bytes = 0;
    build_trial trials = {.def = place->def};
    trials.def.runtime.allocator = counting_allocator(&bytes);
    build_all(&trials, 0);
    const size_t before = bytes;
    for (int32_t order = 0; order < 50; order++) {
        const throng_vec2 start = scene_position(place, 2 * order);
        throng_field_def def = throng_field_default_def();
        def.goal = throng_goal_point(scene_position(place, 2 * order + 1));
        def.starts = &start;
        def.start_count = 1;
        throng_field field;
        insist(world_solve(&trials.built, def, &field), "a field can be solved");
    }
    const throng_flow_info info = throng_flow_describe(trials.built.flow);
    const double total = (double)(bytes - before);
    tear_down(&trials, 0);
    return setting == 0
               ? (result){.extra_name = "bytes_per_tile", .extra = total / info.tile_count}
               : (result){.extra_name = "bytes_per_field", .extra = total / info.field_count};
}
