/* throng tide */
#include "cli/commands.h"

#include <math.h>
#include <stdlib.h>

typedef struct schedule {
    throng_tide_mark marks[THRONG_MAX_TIDE_MARKS];
    int32_t count;
} schedule;

/* Returns the comma or zero after "T:H", or NULL if that is not what the text holds. */
static const char *read_mark(const char *text, throng_tide_mark *mark) {
    char *end = NULL;
    mark->time = strtod(text, &end);
    if (end == text || *end != ':') {
        return NULL;
    }
    const char *height = end + 1;
    mark->level = strtof(height, &end);
    return end != height && (*end == ',' || *end == '\0') ? end : NULL;
}

static bool read_levels(const char *text, schedule *water) {
    while (water->count < THRONG_MAX_TIDE_MARKS) {
        const char *end = read_mark(text, &water->marks[water->count++]);
        if (end == NULL) {
            return complain("--levels needs T:H,T:H,..., and mark %d is not a time and a height",
                            (int)water->count);
        }
        if (*end == '\0') {
            return true;
        }
        text = end + 1;
    }
    return complain("--levels has more than %d marks", THRONG_MAX_TIDE_MARKS);
}

static bool read_triangle(const options *given, schedule *water) {
    if (!options_require(given, WITH(WATER) | WITH(RATE))) {
        return false;
    }
    const double low = given->values[OPTION_WATER].first;
    const double high = given->values[OPTION_WATER].second;
    const double rise_time = (high - low) / given->values[OPTION_RATE].first;
    water->marks[0] = (throng_tide_mark){0, (float)low};
    water->marks[1] = (throng_tide_mark){rise_time, (float)high};
    water->marks[2] = (throng_tide_mark){2 * rise_time, (float)low};
    water->count = low < high ? 3 : 1;
    return low <= high || complain("--water needs LO,HI with the lower level first");
}

static bool read_schedule(const options *given, schedule *water, throng_tide_def *def) {
    const char *levels = given->values[OPTION_LEVELS].text;
    if (levels != NULL && (option_given(given, OPTION_WATER) || option_given(given, OPTION_RATE))) {
        return complain("give either --levels, or --water and --rate");
    }
    if (!(levels != NULL ? read_levels(levels, water) : read_triangle(given, water))) {
        return false;
    }
    def->marks = water->marks;
    def->mark_count = water->count;
    const char *problem = throng_tide_def_problem(def);
    return problem == NULL || complain("cannot use %s: %s",
                                       levels != NULL ? "--levels" : "--water and --rate", problem);
}

/* The world's cells are one unit wide, so lengths in units of height shrink by --cell-size. */
static throng_tide_route_def walker_of(const options *given, const world *scene,
                                       const throng_place ends[2]) {
    throng_tide_route_def def = throng_tide_route_default_def();
    def.start = ends[0].position;
    def.goal = ends[1].position;
    def.start_time = option_number(given, OPTION_START_TIME, 0);
    def.speed = (float)(given->values[OPTION_SPEED].first / scene->map.cell_size);
    def.height_scale = 1 / scene->map.cell_size;
    def.margin = (float)option_number(given, OPTION_MARGIN, 0);
    def.never_stops = option_given(given, OPTION_NEVER_STOP);
    def.flood_cost = (float)option_number(given, OPTION_FLOOD_COST, 1);
    def.work_limit = (int64_t)given->values[OPTION_WORK_LIMIT].whole;
    return def;
}

static throng_cell_info ground_at(const world *scene, throng_vec2 position) {
    throng_cell cell = {0};
    throng_cell_info info = {0};
    (void)throng_grid_cell_at(scene->grid, position, &cell);
    (void)throng_grid_describe_cell(scene->grid, 0, cell, &info);
    return info;
}

static const char *why_not(const world *scene, const throng_tide *tide,
                           const throng_tide_route_def *def, throng_tide_outcome outcome) {
    if (outcome != THRONG_TIDE_NO_ROUTE) {
        return outcome == THRONG_TIDE_WET_START ? "the start is already wet"
                                                : "the search reached --work-limit";
    }
    const throng_cell_info start = ground_at(scene, def->start);
    const throng_cell_info goal = ground_at(scene, def->goal);
    if (start.island == 0 || goal.island == 0) {
        return start.island == 0 ? "the start is a wall, or steeper than --max-slope"
                                 : "the goal is a wall, or steeper than --max-slope";
    }
    if (start.island != goal.island) {
        return "walls, or ground steeper than --max-slope, cut the goal off";
    }
    return throng_tide_wet_share(tide, goal.height - def->margin) == 1
               ? "the goal is never dry"
               : "the water cuts off every way";
}

/* Seventeen digits read back as the same doubles, so a replay is as dry as the route. */
static void print_points(record *out, const throng_tide_route *route) {
    if (!out->json) {
        record_number(out, "points", route->count);
        return;
    }
    record_key(out, "points");
    putchar('[');
    for (int32_t index = 0; index < route->count; index++) {
        const throng_tide_point point = route->points[index];
        printf("%s[%.17g, %.17g, %.17g]", index > 0 ? ", " : "", point.x, point.y, point.time);
    }
    putchar(']');
}

static void print_time(record *out, const char *key, double time) {
    if (time < INFINITY) {
        record_key(out, key);
        printf(out->json ? "%.17g" : "%.3f", time);
    } else {
        record_text(out, key, NULL);
    }
}

static void print_route(bool json, const throng_tide_route *route, const char *reason) {
    record out = {.json = json};
    if (route->outcome == THRONG_TIDE_REACHED) {
        record_text(&out, "status", "reached");
        print_time(&out, "arrival", route->points[route->count - 1].time);
        print_time(&out, "goal_floods", route->goal_dry_until);
    } else {
        record_text(&out, "status", route->outcome == THRONG_TIDE_OUT_OF_WORK ? "limit" : "none");
        record_text(&out, "reason", reason);
    }
    record_number(&out, "work", (double)route->work);
    print_points(&out, route);
    record_end(&out);
}

static bool draw_picture(const options *given, const world *scene, const throng_tide *tide,
                         const throng_tide_route_def *def, const throng_tide_route *route) {
    const int32_t scale = (int32_t)option_number(given, OPTION_SCALE, picture_usual_scale(scene));
    picture canvas;
    const bool drawn =
        picture_begin(&canvas, scene->grid, scale, THRONG_GRID_VIEW_TERRAIN) &&
        succeeded(throng_draw_tide(&canvas.draw, scene->grid, tide, def, route), "draw the tide");
    return picture_end(&canvas, given->values[OPTION_PICTURE].text, drawn);
}

static bool plan(const options *given, const world *scene, const throng_place ends[2],
                 throng_tide *tide) {
    const throng_tide_route_def def = walker_of(given, scene, ends);
    throng_tide_route route;
    const throng_status status = throng_tide_find(tide, &def, &route);
    if (status == THRONG_LIMIT_REACHED) {
        return complain("the route would take more than %d points%s", THRONG_MAX_TIDE_POINTS,
                        def.never_stops ? "; try it without --never-stop" : "");
    }
    if (!succeeded(status, "find a route")) {
        return false;
    }
    print_route(option_given(given, OPTION_JSON), &route,
                route.count == 0 ? why_not(scene, tide, &def, route.outcome) : NULL);
    return !option_given(given, OPTION_PICTURE) || draw_picture(given, scene, tide, &def, &route);
}

exit_code run_tide(const options *given, world *scene) {
    schedule water = {0};
    throng_tide_def def = throng_tide_default_def();
    throng_tide *tide = NULL;
    throng_place ends[2];
    const bool ran =
        read_schedule(given, &water, &def) && world_open(scene, given, given->operands[0]) &&
        world_place(scene, given, OPTION_FROM, &ends[0]) &&
        world_place(scene, given, OPTION_TO, &ends[1]) &&
        (ends[0].level + ends[1].level == 0 || complain("a tide covers only the lowest floor")) &&
        succeeded(throng_tide_create(scene->grid, &def, &tide), "make the tide") &&
        plan(given, scene, ends, tide);
    throng_tide_destroy(tide);
    return exit_for(ran);
}
