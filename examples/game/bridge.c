/* A gorge with a river in it. One army crosses on a bridge while another marches beneath. Further
 * south the cliffs ease, and there is a ford. Distances are in cells. */
#include "examples/game/game.h"

#include <math.h>
#include <stdlib.h>

enum {
    WIDTH = 280,
    HEIGHT = 170,
    PLATEAU = 10, /* above the water, which is at 0 */
    HALF_GORGE = 34,
    BRIDGE_Y = 66,
    HALF_SPAN = HALF_GORGE + 8,
    HALF_ROADWAY = 7,
    FORD_Y = 140
};

/* Eases from 0 at one value to 1 at another. */
static float ease(float from, float to, float value) {
    const float share = fminf(fmaxf((value - from) / (to - from), 0), 1);
    return share * share * (3 - 2 * share);
}

/* `noise` is from −1 to 1. It dies away at the bridge, so that the deck meets level ground. */
static float height_at(float x, float y, float noise) {
    const float wild = ease(HALF_ROADWAY, 40, fabsf(y - BRIDGE_Y)) * noise;
    const float across = x - WIDTH / 2.0F - 7 * sinf((y - BRIDGE_Y) / 22) + 6 * wild;
    const float ford = 1 - ease(8, 26, fabsf(y - FORD_Y));
    const float bank = ease(HALF_GORGE, HALF_GORGE + 3 + 40 * ford * ford, fabsf(across));
    const float bed = 1 - ease(3, 13, fabsf(across - 15 + 3 * noise));
    return 1 + bank * (PLATEAU - 1 + 4 * wild) - bed * (3 - 2.3F * ford);
}

static void lay_bridge(throng_grid *grid) {
    const throng_area area = {WIDTH / 2 - HALF_SPAN, BRIDGE_Y - HALF_ROADWAY, 2 * HALF_SPAN,
                              2 * HALF_ROADWAY};
    float heights[4 * HALF_SPAN * HALF_ROADWAY];
    for (int32_t index = 0; index < area.width * area.height; index++) {
        heights[index] = PLATEAU + 0.25F;
    }
    require(throng_grid_set_deck(grid, 1, area, heights, NULL));
    throng_grid_update(grid);
}

static throng_grid *make_gorge(void) {
    throng_terrain_def noise = throng_terrain_default_def();
    throng_grid_def def = throng_grid_default_def();
    noise.width = def.width = WIDTH;
    noise.height = def.height = HEIGHT;
    noise.relief = 2;
    noise.feature_size = 50;
    float *heights = require_memory(calloc((size_t)WIDTH * HEIGHT, sizeof *heights));
    require(throng_terrain_generate(&noise, heights));
    for (int32_t y = 0; y < HEIGHT; y++) {
        for (int32_t x = 0; x < WIDTH; x++) {
            float *height = &heights[y * WIDTH + x];
            *height = height_at((float)x + 0.5F, (float)y + 0.5F, *height - 1);
        }
    }
    def.heights = heights;
    def.water_level = 0;
    def.deck_sectors = 8;
    throng_grid *grid = NULL;
    require(throng_grid_create(&def, &grid));
    free(heights);
    lay_bridge(grid);
    return grid;
}

game *game_create_bridge(int32_t unit_count) {
    const squad over = {.count = unit_count * 2 / 3, .ends = {{62, 56}, {226, 60}}};
    const squad under = {.count = unit_count - over.count, .ends = {{126, 116}, {120, 30}}};
    game *match = game_create(make_gorge(), unit_count);
    throng_unit_def def = throng_unit_default_def();
    def.speed = 7;
    def.acceleration = 40;
    (void)game_encamp(match, over, def, (throng_colour){20, 140, 228, 255});
    def.player = 1;
    (void)game_encamp(match, under, def, (throng_colour){228, 92, 28, 255});
    return match;
}
