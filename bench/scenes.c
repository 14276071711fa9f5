/* The maps that rows are measured on: the public ones, a user's own, or generated stand-ins. */
#include "bench/bench.h"

#include "base/hash.h"
#include "cli/commands.h"
#include "io/system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void note_open_cells(scene *place) {
    const int32_t width = place->def.width;
    place->is_open = bench_allocate((size_t)width * (size_t)place->def.height, sizeof(bool));
    for (int32_t index = 0; index < width * place->def.height; index++) {
        throng_cell_info info;
        MUST(throng_grid_describe_cell(place->stage.grid, 0,
                                       (throng_cell){index % width, index / width}, &info));
        place->is_open[index] = info.cost < INFINITY;
    }
}

/* No field is ever remembered, so that every trial does all its work. */
static void build_scene(scene *place, const options *given) {
    const throng_flow_def no_cache = {.cache_bytes = 0};
    place->def = world_grid_def(&place->stage, given);
    place->def.runtime.jobs.worker_count = (int32_t)option_number(given, OPTION_THREADS, 1);
    MUST(throng_grid_create(&place->def, &place->stage.grid));
    MUST(throng_flow_create(place->stage.grid, &no_cache, &place->stage.flow));
    insist(places_begin(&place->picker, place->stage.grid, 1), "the map has an open cell");
    note_open_cells(place);
}

static void generate_scene(scene *place, const options *given, throng_terrain_def def) {
    *place = (scene){.name = "generated"};
    insist(generate_map(&place->stage, &def), "terrain can be generated");
    build_scene(place, given);
}

void open_generated_scene(scene *place, throng_terrain_style style, int32_t side, int32_t threads) {
    throng_terrain_def def = throng_terrain_default_def();
    def.width = side;
    def.height = side;
    def.style = style;
    const options given = {.values[OPTION_THREADS] = {.text = "", .first = threads}};
    generate_scene(place, &given, def);
}

void open_flat_scene(scene *place, int32_t width, int32_t height) {
    *place = (scene){.name = "generated", .def = throng_grid_default_def()};
    place->def.width = width;
    place->def.height = height;
    place->def.runtime.jobs.worker_count = 1;
    MUST(throng_grid_create(&place->def, &place->stage.grid));
    MUST(throng_flow_create(place->stage.grid, &(throng_flow_def){0}, &place->stage.flow));
}

void count_scene_bytes(scene *place, size_t *bytes) {
    throng_flow_destroy(place->stage.flow);
    throng_grid_destroy(place->stage.grid);
    place->def.runtime.allocator = counting_allocator(bytes);
    MUST(throng_grid_create(&place->def, &place->stage.grid));
    MUST(throng_flow_create(place->stage.grid, &(throng_flow_def){0}, &place->stage.flow));
    place->picker.grid = place->stage.grid;
}

void open_counted_scene(scene *place, int32_t side, size_t *bytes) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, side, 1);
    count_scene_bytes(place, bytes);
}

/* The rows make grids from arrays, so they measure a mesh's lowest floor. */
static void keep_lowest_floor(world *stage) {
    const int32_t width = stage->map.width;
    const size_t count = (size_t)width * (size_t)stage->map.height;

    stage->map.paint = bench_allocate(count, sizeof *stage->map.paint);
    for (int32_t index = 0; index < (int32_t)count; index++) {
        throng_cell_info info;
        MUST(throng_grid_describe_cell(stage->grid, 0, (throng_cell){index % width, index / width},
                                       &info));
        stage->map.paint[index] = info.cost < INFINITY ? info.paint : THRONG_PAINT_BLOCKED;
    }
    throng_flow_destroy(stage->flow);
    throng_grid_destroy(stage->grid);
}

static bool can_open(const char *path) {
    FILE *file = tg_open_file(path, "rb");
    return file != NULL && fclose(file) == 0;
}

/* 0 in a wall or off the map. */
static uint32_t island_at(const scene *place, throng_vec2 position) {
    throng_cell cell;
    throng_cell_info info;
    const bool is_on_map =
        throng_grid_cell_at(place->stage.grid, position, &cell) == THRONG_OK &&
        throng_grid_describe_cell(place->stage.grid, 0, cell, &info) == THRONG_OK;
    return is_on_map ? info.island : 0;
}

/* Some published rows have no route, and options may close more. */
static void keep_routable_queries(scene *place) {
    throng_scenario *queries = &place->queries;
    int32_t kept = 0;
    for (int32_t index = 0; index < queries->count; index++) {
        const throng_scenario_row row = queries->rows[index];
        const uint32_t island = island_at(place, row.start);
        if (island != 0 && island == island_at(place, row.goal)) {
            queries->rows[kept++] = row;
        }
    }
    queries->count = kept;
}

/* The scenario beside a map, if there is one. */
static void read_queries(scene *place, const char *map_path) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s.scen", map_path);
    throng_message message;
    if (can_open(path) &&
        !file_succeeded(throng_scenario_read(path, &place->queries, &message), &message)) {
        exit(EXIT_BAD_INPUT);
    }
    keep_routable_queries(place);
}

static void read_scene(scene *place, const options *given, const char *path, const char *name) {
    *place = (scene){.name = name};
    if (!world_read_map(&place->stage, given, path)) {
        exit(EXIT_BAD_INPUT);
    }
    if (is_model(&place->stage.shape)) {
        if (!world_build(&place->stage, given)) {
            exit(EXIT_BAD_INPUT);
        }
        keep_lowest_floor(&place->stage);
    }
    build_scene(place, given);
    read_queries(place, path);
}

static const char *data_folder(const options *given) {
    const char *folder = given->values[OPTION_DATA].text;
    return folder != NULL ? folder : "../shared/data";
}

static bool read_public_scene(scene *place, const options *given, const char *name) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/maps/%s.map", data_folder(given), name);
    if (!can_open(path)) {
        return false;
    }
    read_scene(place, given, path, name);
    return true;
}

/* Without the public data: a yard with a ramp up to a storey. */
static void make_up_mesh(scene *place) {
    static const float vertices[] = {0, 0, 0,  0,  0, 90, 90, 0, 90, 90, 0, 0,  9,  0, 30,
                                     9, 0, 60, 30, 5, 60, 30, 5, 30, 80, 5, 60, 80, 5, 30};
    static const int32_t triangles[] = {0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7, 7, 6, 8, 7, 8, 9};
    *place =
        (scene){.name = "generated",
                .mesh = {memcpy(bench_allocate(1, sizeof vertices), vertices, sizeof vertices),
                         memcpy(bench_allocate(1, sizeof triangles), triangles, sizeof triangles),
                         NULL, 10, 6}};
}

static bool open_mesh_scene(scene *place, const options *given, int32_t index) {
    static const char *const names[] = {"nav_test", "undulating", NULL};
    const char *own_map = given->values[OPTION_MAP].text;
    char path[4096];
    if (own_map != NULL && is_model_path(own_map)) {
        throng_message message;
        *place = (scene){.name = own_map};
        if (index == 0 &&
            !file_succeeded(throng_mesh_read(own_map, &place->mesh, &message), &message)) {
            exit(EXIT_BAD_INPUT);
        }
        return index == 0;
    }
    if (names[index] == NULL) {
        return false;
    }
    *place = (scene){.name = names[index]};
    (void)snprintf(path, sizeof path, "%s/meshes/%s.obj", data_folder(given), names[index]);
    const bool is_read = throng_mesh_read(path, &place->mesh, NULL) == THRONG_OK;
    if (!is_read && index == 0) {
        make_up_mesh(place);
    }
    return is_read || index == 0;
}

bool open_scene(scene *place, const options *given, scene_set set, int32_t index) {
    if (set == SCENES_MESHES) {
        return open_mesh_scene(place, given, index);
    }
    static const char *const names[][6] = {[SCENES_STRATEGY] = {"Aurora", "BigGameHunters",
                                                                "Expedition", "SpringThaw",
                                                                "TheFrozenSea"},
                                           [SCENES_TIGHT] = {"maze512-1-0", "random512-40-0"},
                                           [SCENES_WEIGHTED] = {NULL}};
    const char *own_map = given->values[OPTION_MAP].text;
    if (own_map == NULL && names[set][index] != NULL &&
        read_public_scene(place, given, names[set][index])) {
        return true;
    }
    if (index > 0) {
        return false;
    }
    throng_terrain_def def = throng_terrain_default_def();
    def.width = 1024;
    def.height = 768;
    def.style = set == SCENES_WEIGHTED ? THRONG_TERRAIN_HILLS
                : set == SCENES_TIGHT  ? THRONG_TERRAIN_MAZE
                                       : THRONG_TERRAIN_CLIFFS;
    if (own_map != NULL) {
        read_scene(place, given, own_map, own_map);
    } else {
        generate_scene(place, given, def);
    }
    return true;
}

void close_scene(scene *place) {
    world_close(&place->stage);
    throng_scenario_free(&place->queries);
    throng_mesh_free(&place->mesh);
    free(place->is_open);
}

throng_vec2 scene_position(const scene *place, int32_t trial) {
    places picker = place->picker;
    picker.random = (uint64_t)trial * UINT64_C(0x9e3779b97f4a7c15);
    const float across = places_random(&picker);
    return places_nearest(&picker, across, places_random(&picker));
}

journey scene_journey(const scene *place, int32_t trial) {
    if (place->queries.count == 0) {
        /* Positions lie on a lattice, so those of trials in turn are always the same way apart. */
        const int32_t other = (int32_t)(tg_hash(0, (uint32_t)trial) >> 33);
        return (journey){scene_position(place, trial), scene_position(place, other)};
    }
    const uint64_t share = (uint32_t)trial * 0x9e3779b9U;
    const throng_scenario_row *row =
        &place->queries.rows[share * (uint64_t)place->queries.count >> 32];
    return (journey){{row->start.x + 0.5F, row->start.y + 0.5F},
                     {row->goal.x + 0.5F, row->goal.y + 0.5F}};
}
