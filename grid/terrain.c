/* Generated heights: hills, and plateaus cut from those hills. */
#include "throng/terrain.h"

#include "grid/maze.h"
#include "grid/noise.h"
#include "grid/surface.h"

enum {
    PLATEAUS = 4
};

throng_terrain_def throng_terrain_default_def(void) {
    return (throng_terrain_def){.width = 500,
                                .height = 500,
                                .seed = 1,
                                .relief = 40,
                                .feature_size = 100,
                                .octaves = 4,
                                .persistence = 0.45F,
                                .base_share = 0.7F};
}

static bool is_side(int32_t length) {
    return length >= 1 && length <= THRONG_MAX_SIDE;
}

static bool is_share(float value) {
    return value >= 0 && value <= 1;
}

static bool has_valid_base(const throng_terrain_def *def) {
    if (def->base == NULL) {
        return true;
    }
    bool valid = is_side(def->base_width) && is_side(def->base_height) && is_share(def->base_share);
    for (int32_t index = 0; valid && index < def->base_width * def->base_height; index++) {
        valid = is_share(def->base[index]);
    }
    return valid;
}

static bool is_valid(const throng_terrain_def *def) {
    return def != NULL && is_side(def->width) && is_side(def->height) &&
           (uint32_t)def->style <= THRONG_TERRAIN_MAZE && is_share(def->relief / 1e9F) &&
           def->feature_size >= 4 && def->feature_size <= 1e6F && def->octaves >= 1 &&
           def->octaves <= 12 && is_share(def->persistence) && has_valid_base(def);
}

static float hill_height(const throng_terrain_def *def, throng_vec2 point) {
    const float noise = tg_layered_noise(def->seed, tg_scale(point, 1 / def->feature_size),
                                         def->octaves, def->persistence);
    /* Layered noise seldom strays past ±0.65. */
    const float height = tg_clamp_float(0.5F + 0.75F * noise, 0, 1);
    if (def->base == NULL) {
        return height;
    }
    const throng_vec2 on_base = {point.x * (float)def->base_width / (float)def->width,
                                 point.y * (float)def->base_height / (float)def->height};
    return tg_mix(
        height,
        tg_surface_at(def->base, def->base_width, def->base_width, def->base_height, on_base),
        def->base_share);
}

/* The hills, rounded to the nearest level. Where a second noise is high they fade back in, so a
 * cliff tapers away into a ramp. */
static float plateau_height(const throng_terrain_def *def, throng_vec2 point) {
    const float hill = hill_height(def, point);
    const float plateau = (float)tg_floor(hill * (PLATEAUS - 1) + 0.5F) / (PLATEAUS - 1);
    const float ramp = tg_noise(~def->seed, tg_scale(point, 1.6F / def->feature_size));
    return tg_mix(plateau, hill, tg_clamp_float(ramp * 2.6F, 0, 1));
}

static float height_of(const throng_terrain_def *def, throng_cell cell) {
    switch (def->style) {
    case THRONG_TERRAIN_CLIFFS:
        return plateau_height(def, tg_centre_of(cell));
    case THRONG_TERRAIN_MAZE:
        return tg_maze_height(def, cell);
    default:
        return hill_height(def, tg_centre_of(cell));
    }
}

throng_status throng_terrain_generate(const throng_terrain_def *def, float *heights) {
    if (heights == NULL || !is_valid(def)) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t y = 0; y < def->height; y++) {
        for (int32_t x = 0; x < def->width; x++) {
            heights[y * def->width + x] = def->relief * height_of(def, (throng_cell){x, y});
        }
    }
    return THRONG_OK;
}
