/* throng demo: the whole pipeline, from heights to points that arrive. */
#include "cli/commands.h"
#include "cli/places.h"
#include "cli/track.h"
#include "io/system.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TRACKS_DRAWN = 300
};

typedef struct demo {
    world *scene;
    record out;
    int32_t count;
    throng_vec2 *starts, *positions;
    throng_steer *steers;
    throng_field field;
    int32_t arrived;
    int64_t steps_in_walls;
} demo;

static double milliseconds_since(double start) {
    return round((clock_now() - start) * 1e5) / 100;
}

static bool make_map(const options *given, world *scene) {
    if (given->operand_count > 0) {
        return world_read_map(scene, given, given->operands[0]);
    }
    throng_terrain_def def = throng_terrain_default_def();
    def.style = THRONG_TERRAIN_CLIFFS;
    def.seed = option_given(given, OPTION_SEED) ? given->values[OPTION_SEED].whole : def.seed;
    return generate_map(scene, &def);
}

static bool request_field(demo *show, double *milliseconds) {
    const world *scene = show->scene;
    places picker;
    if (!places_begin(&picker, scene->grid, 1)) {
        return complain("no cell of the map is open");
    }
    const throng_vec2 camp = places_nearest(&picker, 0.14F, 0.8F);
    for (int32_t index = 0; index < show->count; index++) {
        show->starts[index] = places_near(&picker, camp, (float)scene->map.height * 0.16F);
        show->positions[index] = show->starts[index];
    }
    throng_field_def def = throng_field_default_def();
    def.goal = throng_goal_point(places_nearest(&picker, 0.9F, 0.12F));
    def.starts = show->starts;
    def.start_count = show->count;
    const double start = clock_now();
    const bool solved = world_solve(scene, def, &show->field);
    *milliseconds = milliseconds_since(start);
    return solved;
}

static bool is_in_wall(const throng_grid *grid, throng_vec2 from, throng_vec2 to) {
    throng_ray_hit hit;
    return throng_grid_cast_ray(grid, 0, from, to, &hit) != THRONG_OK || hit.blocked;
}

/* Moves each point half a cell, and drops those that stop. Returns how many go on. */
static int32_t advance(demo *show, int32_t moving) {
    int32_t kept = 0;
    for (int32_t index = 0; index < moving; index++) {
        const throng_steer steer = show->steers[index];
        const throng_vec2 from = show->positions[index];
        const throng_vec2 to = {from.x + steer.direction.x / 2, from.y + steer.direction.y / 2};
        show->arrived += steer.state == THRONG_STEER_ARRIVED;
        if (steer.state == THRONG_STEER_MOVING) {
            show->steps_in_walls += is_in_wall(show->scene->grid, from, to);
            show->positions[kept++] = to;
        }
    }
    return kept;
}

static bool march(demo *show) {
    const int64_t most_ticks = (int64_t)8 * show->scene->map.width * show->scene->map.height;
    double seconds = 0;
    int64_t samples = 0;
    int64_t ticks = 0;
    for (int32_t moving = show->count; moving > 0 && ticks < most_ticks; ticks++) {
        const double start = clock_now();
        if (!succeeded(throng_flow_sample_many(show->scene->flow, show->field, show->positions,
                                               moving, show->steers),
                       "sample the field")) {
            return false;
        }
        seconds += clock_now() - start;
        samples += moving;
        moving = advance(show, moving);
    }
    record_number(&show->out, "sample_ns", round(seconds * 1e10 / (double)samples) / 10);
    record_number(&show->out, "points", show->count);
    record_number(&show->out, "ticks", (double)ticks);
    record_number(&show->out, "arrived", show->arrived);
    record_number(&show->out, "steps_in_walls", (double)show->steps_in_walls);
    return true;
}

static bool write_tracks(const demo *show, const char *path) {
    picture canvas;
    track trail = {0};
    bool drawn = picture_begin(&canvas, show->scene->grid, picture_usual_scale(show->scene),
                               THRONG_GRID_VIEW_TERRAIN);
    for (int32_t index = 0; drawn && index < show->count && index < TRACKS_DRAWN; index++) {
        drawn = track_follow(&trail, show->scene, show->field,
                             (throng_place){show->starts[index], 0}) &&
                succeeded(throng_draw_waypoints(&canvas.draw, trail.waypoints, trail.count,
                                                (throng_colour){200, 36, 24, 110}),
                          "draw a track");
    }
    free(trail.waypoints);
    return picture_end(&canvas, path, drawn);
}

static bool write_pictures(const demo *show, const char *folder) {
    static const char *const names[] = {"height",      "cost", "islands", "clearance", "portals",
                                        "integration", "flow", "los",     "tracks"};
    bool written =
        tg_make_folder(folder) || complain("%s: cannot create: %s", folder, strerror(errno));
    for (int32_t index = 0; written && index <= LAYER_SIGHT + 1; index++) {
        char path[4096];
        (void)snprintf(path, sizeof path, "%s/%s.png", folder, names[index]);
        written = index > LAYER_SIGHT ? write_tracks(show, path)
                                      : write_layer(show->scene, (layer)index, show->field,
                                                    picture_usual_scale(show->scene), path);
    }
    return written;
}

static bool prepare(demo *show, const options *given) {
    double start = clock_now();
    if (!world_build(show->scene, given)) {
        return false;
    }
    const double grid_time = milliseconds_since(start);
    start = clock_now();
    if (!world_prepare_portals(show->scene)) {
        return false;
    }
    const double portal_time = milliseconds_since(start);
    double field_time = 0;
    if (!request_field(show, &field_time)) {
        return false;
    }
    const throng_grid_info grid = throng_grid_describe(show->scene->grid);
    record_pair(&show->out, "size", grid.width, grid.height);
    record_text(&show->out, "simd", throng_simd_name(grid.simd));
    record_number(&show->out, "threads", grid.worker_count);
    record_number(&show->out, "sectors", grid.sector_count);
    record_number(&show->out, "tiles", throng_flow_describe(show->scene->flow).tile_count);
    record_number(&show->out, "grid_ms", grid_time);
    record_number(&show->out, "portals_ms", portal_time);
    record_number(&show->out, "field_ms", field_time);
    return true;
}

static bool perform(demo *show, const options *given) {
    if (!make_map(given, show->scene) || !prepare(show, given) || !march(show)) {
        return false;
    }
    const char *folder = given->values[OPTION_OUT].text;
    record_text(&show->out, "pictures", folder);
    record_end(&show->out);
    return folder == NULL || write_pictures(show, folder);
}

exit_code run_demo(const options *given, world *scene) {
    const size_t count = (size_t)option_number(given, OPTION_POINTS, 10000);
    demo show = {.scene = scene,
                 .out = {.json = option_given(given, OPTION_JSON)},
                 .count = (int32_t)count,
                 .starts = calloc(count, sizeof(throng_vec2)),
                 .positions = calloc(count, sizeof(throng_vec2)),
                 .steers = calloc(count, sizeof(throng_steer))};
    const bool allocated = show.starts != NULL && show.positions != NULL && show.steers != NULL;
    const bool ran = allocated ? perform(&show, given) : complain("out of memory");
    free(show.starts);
    free(show.positions);
    free(show.steers);
    if (ran && (show.arrived < show.count || show.steps_in_walls > 0)) {
        return EXIT_EXPECTATION_FAILED;
    }
    return exit_for(ran);
}
