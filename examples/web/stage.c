/* Opening a stage, and passing the user's actions on to its game. */
#include "examples/web/layers.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_SIDE = 1100 /* above which a map is slow to open, and its units are specks */
};

static throng_message message;

void *resize_layer(stage *show, layer_kind kind, size_t size) {
    layer *resized = &show->layers[kind];
    if (resized->bytes == NULL || size > resized->capacity) {
        resized->capacity = size + resized->capacity + 1;
        resized->bytes = require_memory(realloc(resized->bytes, resized->capacity));
    }
    resized->size = size;
    resized->is_fresh = true;
    return resized->bytes;
}

void *resize_cell_layer(stage *show, layer_kind kind, size_t item_size) {
    const throng_grid_info *map = &show->match->map;
    return resize_layer(show, kind, (size_t)map->width * (size_t)map->height * item_size);
}

static stage *open_stage(game *match) {
    const throng_fog_texture_def fog = {.upscale = 1, .fade_seconds = 0.4F, .levels = {0, 90, 255}};
    stage *show = require_memory(calloc(1, sizeof *show));
    show->match = match;
    show->lags = require_memory(calloc((size_t)match->unit_count + 1, sizeof *show->lags));
    show->cover_version = -1;
    require(throng_fog_texture_create(match->world.fog, &fog, &show->fog));
    survey_relief(show);
    return show;
}

stage *stage_open_scene(const char *name, int32_t unit_count) {
    const game_scene *scene = game_scene_named(name);
    return scene != NULL ? open_stage(scene->create(unit_count)) : NULL;
}

static stage *refuse(const char *path, const char *reason) {
    (void)snprintf(message.text, sizeof message.text, "%s: %s", path, reason);
    return NULL;
}

stage *stage_open_map(const char *path, throng_encoding encoding, int32_t unit_count) {
    throng_grid *grid = game_read_map(path, encoding, LONGEST_SIDE, &message);
    if (grid == NULL) {
        return NULL;
    }
    const throng_grid_info map = throng_grid_describe(grid);
    if (map.width > LONGEST_SIDE || map.height > LONGEST_SIDE) {
        throng_grid_destroy(grid);
        return refuse(path, "the mesh is too large for this page");
    }
    game *match = game_create_armies(grid, unit_count);
    if (match->unit_count == 0) {
        game_destroy(match);
        return refuse(path, "there is too little open ground for an army");
    }
    return open_stage(match);
}

const char *stage_message(void) {
    return message.text;
}

static bool can_read(const char *path, throng_encoding encoding) {
    throng_map_def def = throng_map_default_def();
    def.encoding = encoding;
    throng_map map;
    const bool is_read = throng_map_read(path, &def, &map, NULL) == THRONG_OK;
    if (is_read) {
        throng_map_free(&map);
    }
    return is_read;
}

bool stage_needs_encoding(const char *path) {
    return !can_read(path, THRONG_ENCODING_AUTO) && can_read(path, THRONG_ENCODING_GREY);
}

void stage_close(stage *show) {
    for (int32_t kind = 0; kind < LAYER_COUNT; kind++) {
        free(show->layers[kind].bytes);
    }
    throng_fog_texture_destroy(show->fog);
    way_clear(&show->shown);
    game_destroy(show->match);
    free(show->lags);
    free(show);
}

void stage_tick(stage *show) {
    game_tick(show->match);
    measure_lags(show);
}

static throng_vec2 in_world(const stage *show, float x, float y) {
    return (throng_vec2){x * show->match->map.cell_size, y * show->match->map.cell_size};
}

void stage_select(stage *show, float x, float y, float to_x, float to_y, bool heeds_fog) {
    game_select(show->match, in_world(show, x, y), in_world(show, to_x, to_y), heeds_fog);
}

void stage_move(stage *show, float x, float y) {
    game_move(show->match, in_world(show, x, y), THRONG_FORMATION_PATCH);
}

void stage_paint(stage *show, float x, float y, float to_x, float to_y, float radius,
                 bool is_wall) {
    game *match = show->match;
    const bool was_current = show->cover_version == match->ground_version;
    const throng_area area =
        game_paint_wall(match, in_world(show, x, y), in_world(show, to_x, to_y),
                        radius * match->map.cell_size, is_wall);
    if (was_current) {
        survey_cover(show, area);
    }
}

static const char *write_figures(stage *show) {
    const game *match = show->match;
    int alive = 0;
    for (int32_t index = 0; index < match->unit_count; index++) {
        alive += game_is_alive(match, index);
    }
    (void)snprintf(show->figures, sizeof show->figures,
                   "{\"width\":%d,\"height\":%d,\"tick\":%d,\"units\":%d,\"selected\":%d,"
                   "\"isWatched\":%s}",
                   (int)match->map.width, (int)match->map.height, (int)match->now.tick, alive,
                   (int)game_list_selected(match), match->battle != NULL ? "true" : "false");
    return show->figures;
}

const char *stage_compose(stage *show, int32_t overlays, int32_t x, int32_t y, int32_t width,
                          int32_t height, int32_t arrow_spacing) {
    const game *match = show->match;
    compose_sprites(show, (overlays & OVERLAY_FOG) != 0);
    compose_overlays(show, overlays, (throng_area){x, y, width, height}, arrow_spacing);
    if (show->cover_version != match->ground_version) {
        survey_cover(show, (throng_area){0, 0, match->map.width, match->map.height});
    }
    return write_figures(show);
}

const void *stage_take_layer(stage *show, layer_kind kind) {
    layer *taken = &show->layers[kind];
    const bool is_fresh = taken->is_fresh;
    taken->is_fresh = false;
    return is_fresh ? taken->bytes : NULL;
}

size_t stage_layer_size(const stage *show, layer_kind kind) {
    return show->layers[kind].size;
}
