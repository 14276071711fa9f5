/* A new game: its map, and two armies. */
#include "examples/sandbox/game.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void require(throng_status status) {
    if (status != THRONG_OK) {
        (void)fprintf(stderr, "throng-sandbox: %s\n", throng_status_text(status));
        exit(EXIT_FAILURE);
    }
}

void *require_memory(void *block) {
    if (block == NULL) {
        require(THRONG_OUT_OF_MEMORY);
        abort();
    }
    return block;
}

static throng_grid *generate_grid(void) {
    throng_terrain_def terrain = throng_terrain_default_def();
    throng_grid_def def = throng_grid_default_def();
    terrain.width = def.width = 320;
    terrain.height = def.height = 200;
    terrain.style = THRONG_TERRAIN_CLIFFS;
    terrain.seed = 4;
    float *heights =
        require_memory(calloc((size_t)def.width * (size_t)def.height, sizeof *heights));
    require(throng_terrain_generate(&terrain, heights));
    def.heights = heights;
    throng_grid *grid = NULL;
    require(throng_grid_create(&def, &grid));
    free(heights);
    return grid;
}

/* The mesh is taken to be in metres. The view wants the map's corner at the origin. */
static throng_grid *read_mesh(const char *path, throng_message *message) {
    throng_mesh mesh;
    if (throng_mesh_read(path, &mesh, message) != THRONG_OK) {
        return NULL;
    }
    float(*vertices)[3] = (float(*)[3])mesh.vertices;
    throng_vec2 low = {INFINITY, INFINITY};
    for (int32_t corner = 0; corner < 3 * mesh.triangle_count; corner++) {
        const float *vertex = vertices[mesh.triangles[corner]];
        low = (throng_vec2){fminf(low.x, vertex[0]), fminf(low.y, vertex[2])};
    }
    for (int32_t index = 0; index < mesh.vertex_count; index++) {
        vertices[index][0] -= low.x;
        vertices[index][2] -= low.y;
    }
    throng_grid_def def = throng_grid_default_def();
    def.cell_size = 0.3F;
    def.climb = 0.9F;
    def.classes[0].max_slope = 1;
    throng_grid *grid = NULL;
    const throng_status status = throng_grid_create_from_mesh(&def, &mesh, &grid);
    (void)snprintf(message->text, sizeof message->text, "%s: %s", path, throng_status_text(status));
    throng_mesh_free(&mesh);
    return grid;
}

static throng_grid *read_grid(const char *path, throng_message *message) {
    const char *extension = strrchr(path, '.');
    if (extension != NULL && strcmp(extension, ".obj") == 0) {
        return read_mesh(path, message);
    }
    throng_map map;
    if (throng_map_read(path, NULL, &map, message) != THRONG_OK) {
        return NULL;
    }
    (void)fputs(map.notes, stderr);
    const throng_grid_def def = throng_map_grid_def(&map);
    throng_grid *grid = NULL;
    const throng_status status = throng_grid_create(&def, &grid);
    (void)snprintf(message->text, sizeof message->text, "%s: %s", path, throng_status_text(status));
    throng_map_free(&map);
    return grid;
}

static void enlist(game *match, throng_unit_def def) {
    const int32_t index = match->unit_count++;
    throng_viewer_def eyes = throng_viewer_default_def();
    eyes.position = def.position;
    eyes.range = 16 * match->map.cell_size;
    eyes.eye_height = 2 * match->map.cell_size;
    eyes.player = def.player;
    require(throng_crowd_add_unit(match->world.crowd, &def, &match->units[index]));
    require(throng_fog_add_viewer(match->world.fog, &eyes, &match->viewers[index]));
    match->positions[index] = match->last_positions[index] = def.position;
    match->radii[index] = def.mover.radius;
    match->is_ours[index] = def.player == 0;
    match->colours[index] =
        def.player == 0 ? (throng_colour){36, 104, 228, 255} : (throng_colour){224, 56, 40, 255};
}

/* The last squads are of larger units. On a cramped map a squad may find no room, and
 * stays empty. */
static void raise_squad(game *match, int32_t squad) {
    static const float radii[] = {0.4F, 0.9F, 1.4F};
    static const int32_t counts[] = {320, 60, 20};
    const int32_t kind = squad / 2 < SQUADS / 2 - 2 ? 0 : squad / 2 - (SQUADS / 2 - 3);
    const float cell = match->map.cell_size;
    throng_unit_def def = throng_unit_default_def();
    def.mover.radius = radii[kind] * cell;
    def.speed = 7 * cell;
    def.acceleration = 40 * cell;
    def.player = squad % 2;
    require(throng_graph_prepare(throng_flow_graph(match->world.flow), def.mover));
    const int32_t share = match->map.width * match->map.height / 16 < MOST_UNITS ? 10 : 1;
    const int32_t count = counts[kind] / share;
    const float left = def.player == 0 ? 0.08F : 0.62F;
    throng_vec2 places[320];
    for (uint32_t attempt = 0; attempt < 20; attempt++) {
        const throng_vec2 camp =
            game_random_place(match, (uint32_t)squad * 20 + attempt, left, left + 0.3F);
        if (throng_crowd_find_room(match->world.crowd, def.mover, camp, count, places) ==
            THRONG_OK) {
            for (int32_t index = 0; index < count; index++) {
                def.position = places[index];
                enlist(match, def);
            }
            return;
        }
    }
}

game *game_create(const char *path, throng_message *message) {
    throng_grid *grid = path != NULL ? read_grid(path, message) : generate_grid();
    if (grid == NULL) {
        return NULL;
    }
    game *match = require_memory(calloc(1, sizeof *match));
    throng_world *world = &match->world;
    world->grid = grid;
    match->map = throng_grid_describe(grid);
    throng_fog_def fog = throng_fog_default_def();
    fog.player_count = 2;
    require(throng_flow_create(grid, NULL, &world->flow));
    require(throng_crowd_create(world->flow, NULL, &world->crowd));
    require(throng_fog_create(grid, &fog, &world->fog));
    for (int32_t squad = 0; squad < SQUADS; squad++) {
        raise_squad(match, squad);
        match->squad_starts[squad + 1] = match->unit_count;
    }
    throng_fog_update(world->fog);
    game_remember(match);
    return match;
}

game *game_create_skirmish(void) {
    game *match = require_memory(calloc(1, sizeof *match));
    match->battle = require_memory(skirmish_create(500, (throng_runtime){0}));
    match->map = throng_grid_describe(match->battle->world.grid);
    game_follow_skirmish(match);
    game_remember(match);
    return match;
}

void game_destroy(game *match) {
    for (int32_t index = 0; index < match->moment_count; index++) {
        free(match->history[index].bytes);
    }
    if (match->battle != NULL) {
        skirmish_destroy(match->battle);
    } else {
        throng_world_destroy(&match->world);
    }
    free(match);
}
