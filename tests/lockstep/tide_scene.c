#include "tests/lockstep/tide_scene.h"

#include "throng/terrain.h"
#include "throng/tide.h"

#include "base/hash.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 70,
    HEIGHT = 56,
    WALKS = 24
};

static void must(throng_status status) {
    if (status != THRONG_OK) {
        abort();
    }
}

static uint64_t hash_number(uint64_t hash, double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return tg_hash(hash, bits);
}

static throng_grid *make_hills(throng_runtime runtime) {
    float heights[WIDTH * HEIGHT];
    throng_terrain_def hills = throng_terrain_default_def();
    throng_grid_def map = throng_grid_default_def();
    hills.width = map.width = WIDTH;
    hills.height = map.height = HEIGHT;
    hills.relief = 20;
    hills.feature_size = 14;
    must(throng_terrain_generate(&hills, heights));
    map.heights = heights;
    map.origin = (throng_vec2){-31.7F, 12.1F};
    map.cell_size = 1.3F;
    map.classes[0].max_slope = 2.6F;
    map.runtime = runtime;
    throng_grid *grid = NULL;
    must(throng_grid_create(&map, &grid));
    return grid;
}

static throng_vec2 some_place(const throng_grid *grid, uint64_t random) {
    const throng_cell cell = {(int32_t)(random % WIDTH), (int32_t)(random / WIDTH % HEIGHT)};
    const throng_vec2 centre = throng_grid_cell_centre(grid, cell);
    return (throng_vec2){centre.x + (float)(random >> 62) / 7, centre.y};
}

static throng_tide_route_def some_walker(const throng_grid *grid, int32_t walk) {
    throng_tide_route_def def = throng_tide_route_default_def();
    def.start = some_place(grid, tg_hash(1, (uint64_t)walk));
    def.goal = some_place(grid, tg_hash(2, (uint64_t)walk));
    def.start_time = walk % 5 == 4 ? 987654321.123 : walk * 0.37 - 3;
    def.speed = 1.1F + (float)(walk % 7) * 0.45F;
    def.margin = (float)(walk % 3) * 0.15F;
    def.never_stops = walk % 2 == 0;
    def.flood_cost = walk % 4 == 1 ? 3.3F : 1;
    def.work_limit = walk % 11 == 10 ? 40 : 0;
    return def;
}

static uint64_t hash_route(uint64_t hash, const throng_tide *tide, const throng_tide_route *route) {
    hash = tg_hash(tg_hash(hash, route->outcome), (uint64_t)route->work);
    hash = hash_number(hash, route->goal_dry_until);
    for (int32_t index = 0; index < route->count; index++) {
        const throng_tide_point point = route->points[index];
        const throng_vec2 soon = throng_tide_position_at(route, point.time + 0.1);
        hash = hash_number(hash_number(hash_number(hash, point.x), point.y), point.time);
        hash = hash_number(hash_number(hash, soon.x), soon.y);
        hash = hash_number(hash, throng_tide_level_at(tide, point.time));
    }
    return hash;
}

uint64_t play_tide_scene(throng_runtime runtime) {
    static const throng_tide_mark triangle[] = {{0, 3}, {14.3, 12.5F}, {28.6, 3}};
    static const throng_tide_mark uneven[] = {{-4, 5},    {7.1, 13}, {9, 13},  {21.7, 2.2F},
                                              {30, 9.4F}, {30, 6},   {41.9, 5}};
    const throng_tide_def schedules[] = {{triangle, 3}, {uneven, 7}};
    throng_grid *grid = make_hills(runtime);
    uint64_t hash = 0;
    for (int32_t schedule = 0; schedule < 2; schedule++) {
        throng_tide *tide = NULL;
        must(throng_tide_create(grid, &schedules[schedule], &tide));
        for (int32_t walk = 0; walk < WALKS; walk++) {
            const throng_tide_route_def def = some_walker(grid, schedule * WALKS + walk);
            throng_tide_route route;
            must(throng_tide_find(tide, &def, &route));
            hash = hash_route(hash, tide, &route);
        }
        throng_tide_destroy(tide);
    }
    throng_grid_destroy(grid);
    return hash;
}
