/* Rows for a walker that never stops, from corner to corner of hills 100 units wide and 20 tall,
 * under a tide that covers the middle three quarters of their height. Each trial has new hills. */
#include "bench/bench.h"

#include <math.h>
#include <stdlib.h>

#define EXTENT 100.0F
#define PEAK 10.0F

typedef struct tide_trial {
    int32_t side;
    float *heights;
    throng_grid *grid;
    throng_tide *tide;
    throng_tide_route_def walker;
    throng_tide_route route;
    int32_t reached;
} tide_trial;

/* Stretches the hills to their full range, and lifts the two corners clear of the water. */
static void shape_hills(float *heights, int32_t side) {
    float low = INFINITY;
    float high = -INFINITY;
    for (int32_t cell = 0; cell < side * side; cell++) {
        low = fminf(low, heights[cell]);
        high = fmaxf(high, heights[cell]);
    }
    for (int32_t y = 0; y < side; y++) {
        for (int32_t x = 0; x < side; x++) {
            float *height = &heights[y * side + x];
            const double cells = fmin(hypot(x, y), hypot(side - 1 - x, side - 1 - y));
            const float lift = fmaxf(1 - (float)cells / (0.2F * (float)side), 0);
            *height = PEAK * (2 * (*height - low) / (high - low) - 1);
            *height += (PEAK - *height) * lift;
        }
    }
}

static void make_hills(void *state, int32_t trial) {
    static const throng_tide_mark marks[] = {{0, -7.5F}, {10, 7.5F}, {20, -7.5F}};
    tide_trial *trials = state;
    throng_terrain_def hills = throng_terrain_default_def();
    throng_grid_def map = throng_grid_default_def();
    hills.width = hills.height = map.width = map.height = trials->side;
    hills.seed = (uint64_t)trial;
    hills.feature_size = (float)trials->side / 6;
    hills.octaves = 2;
    MUST(throng_terrain_generate(&hills, trials->heights));
    shape_hills(trials->heights, trials->side);
    map.heights = trials->heights;
    map.cell_size = EXTENT / (float)trials->side;
    map.classes[0].max_slope = INFINITY;
    map.runtime.jobs.worker_count = 1;
    MUST(throng_grid_create(&map, &trials->grid));
    MUST(throng_tide_create(trials->grid, &(throng_tide_def){marks, 3}, &trials->tide));
    trials->walker.start = throng_grid_cell_centre(trials->grid, (throng_cell){0, 0});
    trials->walker.goal =
        throng_grid_cell_centre(trials->grid, (throng_cell){map.width - 1, map.height - 1});
}

static void find_route(void *state, int32_t trial) {
    (void)trial;
    tide_trial *trials = state;
    MUST(throng_tide_find(trials->tide, &trials->walker, &trials->route));
}

/* Trial 0 is the untimed one. */
static void clear_hills(void *state, int32_t trial) {
    tide_trial *trials = state;
    trials->reached += trial > 0 && trials->route.outcome == THRONG_TIDE_REACHED;
    throng_tide_destroy(trials->tide);
    throng_grid_destroy(trials->grid);
}

result row_tide(scene *place, int32_t setting) {
    (void)place;
    const int32_t count = setting <= 64 ? 1000 : 41;
    tide_trial trials = {.side = setting,
                         .heights =
                             bench_allocate((size_t)setting * (size_t)setting, sizeof(float)),
                         .walker = throng_tide_route_default_def()};
    trials.walker.speed = 2;
    trials.walker.never_stops = true;
    result outcome =
        time_alone((contestant){&trials, make_hills, find_route, clear_hills}, count, 1);
    outcome.extra_name = "percent_reached";
    outcome.extra = 100.0 * trials.reached / count;
    outcome.second_name = "slowest_us";
    outcome.second = outcome.ours.worst;
    free(trials.heights);
    return outcome;
}
