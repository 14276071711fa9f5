/* Rows for building and editing a map, and for memory. */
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

result row_build(scene *place, int32_t setting) {
    (void)setting;
    build_trial trials = {.def = place->def};
    return time_alone((contestant){&trials, NULL, build_all, tear_down}, 7, 1);
}

typedef struct edit_trial {
    const scene *place;
    throng_vec2 corner;
    throng_obstacle building;
} edit_trial;

static void choose_site(void *state, int32_t trial) {
    edit_trial *trials = state;
    const throng_vec2 spot = scene_spot(trials->place, trial);
    trials->corner = (throng_vec2){spot.x - 0.5F, spot.y - 0.5F};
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
    const throng_cell site = {(int32_t)trials->corner.x, (int32_t)trials->corner.y};
    MUST(throng_grid_describe_cell(stage->grid, 0, site, &info));
    insist(info.island == 0, "the building blocks its site");
    MUST(throng_grid_remove_obstacle(stage->grid, trials->building));
    catch_up(stage);
}

result row_edit(scene *place, int32_t setting) {
    (void)setting;
    insist(world_prepare_portals(&place->stage), "portals can be built");
    edit_trial trials = {.place = place};
    return time_alone((contestant){&trials, choose_site, raise_building, raze_building}, 201, 1);
}

result row_edit_sized(scene *place, int32_t setting) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, setting, 1);
    return row_edit(place, 0);
}

/* A grid with one class, its portals, and the scratch space that one order leaves behind. */
result row_memory_grid(scene *place, int32_t setting) {
    (void)setting;
    size_t bytes = 0;
    build_trial trials = {.def = place->def};
    trials.def.runtime.allocator = counting_allocator(&bytes);
    build_all(&trials, 0);
    const throng_vec2 start = scene_spot(place, 0);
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
        const throng_vec2 start = scene_spot(place, 2 * order);
        throng_field_def def = throng_field_default_def();
        def.goal = throng_goal_point(scene_spot(place, 2 * order + 1));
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
