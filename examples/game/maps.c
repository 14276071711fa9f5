/* Maps for the two armies: generated, or read from the user's file. */
#include "examples/game/game.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The map grows with the armies. Its hollows are lakes. */
throng_grid *game_generate_highlands(int32_t unit_count) {
    const float zoom = sqrtf((float)(unit_count + 2000) / 6000);
    throng_terrain_def terrain = throng_terrain_default_def();
    throng_grid_def def = throng_grid_default_def();
    terrain.width = def.width = (int32_t)(320 * zoom);
    terrain.height = def.height = (int32_t)(200 * zoom);
    terrain.seed = 4;
    terrain.feature_size = 130;
    terrain.octaves = 5;
    terrain.persistence = 0.42F;
    terrain.relief = 56;
    float *heights =
        require_memory(calloc((size_t)def.width * (size_t)def.height, sizeof *heights));
    require(throng_terrain_generate(&terrain, heights));
    def.heights = heights;
    def.water_level = 0.33F * terrain.relief;
    def.classes[0].max_slope = 0.85F;
    def.classes[0].slope_cost = 1.3F;
    throng_grid *grid = NULL;
    require(throng_grid_create(&def, &grid));
    free(heights);
    return grid;
}

static void explain(throng_message *message, const char *path, throng_status status) {
    message->text[0] = '\0';
    if (status != THRONG_OK) {
        (void)snprintf(message->text, sizeof message->text, "%s: %s", path,
                       throng_status_text(status));
    }
}

/* The mesh is taken to be in metres. */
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
    explain(message, path, throng_grid_create_from_mesh(&def, &mesh, &grid));
    throng_mesh_free(&mesh);
    return grid;
}

/* Keeps one row and one column in every few. */
static void thin(throng_map *map, int32_t stride) {
    const int32_t width = (map->width + stride - 1) / stride;
    const int32_t height = (map->height + stride - 1) / stride;
    for (int32_t cell = 0; cell < width * height; cell++) {
        const int32_t kept = (cell / width * map->width + cell % width) * stride;
        if (map->heights != NULL) {
            map->heights[cell] = map->heights[kept];
        }
        if (map->paint != NULL) {
            map->paint[cell] = map->paint[kept];
        }
    }
    map->width = width;
    map->height = height;
    map->cell_size *= (float)stride;
}

throng_grid *game_read_map(const char *path, throng_encoding encoding, int32_t longest_side,
                           throng_message *message) {
    const char *extension = strrchr(path, '.');
    if (extension != NULL && strcmp(extension, ".obj") == 0) {
        return read_mesh(path, message);
    }
    throng_map_def options = throng_map_default_def();
    options.encoding = encoding;
    throng_map map;
    if (throng_map_read(path, &options, &map, message) != THRONG_OK) {
        return NULL;
    }
    thin(&map, ((map.width > map.height ? map.width : map.height) - 1) / longest_side + 1);
    throng_grid_def def = throng_map_grid_def(&map);
    def.origin = (throng_vec2){0, 0};
    throng_grid *grid = NULL;
    explain(message, path, throng_grid_create(&def, &grid));
    if (grid != NULL) {
        (void)snprintf(message->text, sizeof message->text, "%.511s", map.notes);
    }
    throng_map_free(&map);
    return grid;
}
