#include "tests/shore.h"

shore blank_shore(int width, int height) {
    shore place = {.scene = blank_world(width, height),
                   .heights = allocate((size_t)width * (size_t)height, sizeof(float)),
                   .walker = throng_tide_route_default_def()};
    place.scene.def.heights = place.heights;
    place.scene.def.classes[0].max_slope = INFINITY;
    place.scene.def.runtime.jobs.worker_count = 1;
    place.walker.start = at(0.5, 0.5);
    place.walker.goal = at(width - 0.5, height - 0.5);
    set_triangle(&place, -1, 1, 0.2);
    return place;
}

void set_triangle(shore *place, float low, float high, double rate) {
    place->mark_count = 3;
    for (int mark = 0; mark < 3; mark++) {
        place->marks[mark] =
            (throng_tide_mark){mark * ((double)high - low) / rate, mark == 1 ? high : low};
    }
}

void raise_hills(shore *place, int seed, float feature_size) {
    throng_terrain_def def = throng_terrain_default_def();
    def.width = place->scene.width;
    def.height = place->scene.height;
    def.seed = (uint64_t)seed;
    def.feature_size = feature_size;
    def.octaves = 2;
    OK(throng_terrain_generate(&def, place->heights));
    float range[2] = {def.relief, 0};
    for (int cell = 0; cell < def.width * def.height; cell++) {
        range[0] = fminf(range[0], place->heights[cell]);
        range[1] = fmaxf(range[1], place->heights[cell]);
    }
    for (int cell = 0; cell < def.width * def.height; cell++) {
        const div_t position = div(cell, def.width);
        const double away =
            fmin(hypot(position.rem, position.quot),
                 hypot(def.width - 1 - position.rem, def.height - 1 - position.quot));
        const double depth = 20.0 * (range[1] - place->heights[cell]) / (range[1] - range[0]);
        place->heights[cell] = (float)(10 - depth * fmin(5 * away / def.width, 1));
    }
}

void build_shore(shore *place) {
    throng_tide_def def = throng_tide_default_def();
    def.marks = place->marks;
    def.mark_count = place->mark_count;
    OK(throng_grid_create(&place->scene.def, &place->scene.grid));
    OK(throng_tide_create(place->scene.grid, &def, &place->tide));
}

void free_shore(shore *place) {
    throng_tide_destroy(place->tide);
    free_world(&place->scene);
    free(place->heights);
}

throng_tide_route plan_route(shore *place) {
    throng_tide_route route;
    OK(throng_tide_find(place->tide, &place->walker, &route));
    REQUIRE((route.count > 0) == (route.outcome == THRONG_TIDE_REACHED), "points with no route");
    return route;
}

double arrival_of(throng_tide_route route) {
    return route.count > 0 ? route.points[route.count - 1].time : INFINITY;
}

double period_of(const shore *place) {
    return place->marks[place->mark_count - 1].time - place->marks[0].time;
}

double water_at(const shore *place, double time) {
    const throng_tide_mark *mark = place->marks;
    if (place->mark_count == 1) {
        return mark->level;
    }
    const double phase = fmod(time - mark->time, period_of(place));
    time = mark->time + (phase < 0 ? phase + period_of(place) : phase);
    while (mark[1].time <= time && mark + 2 < place->marks + place->mark_count) {
        mark++;
    }
    const double share =
        mark[1].time > time ? (time - mark->time) / (mark[1].time - mark->time) : 1;
    return mark->level + share * ((double)mark[1].level - mark->level);
}

throng_cell cell_under(const shore *place, double x, double y) {
    const throng_grid_def *map = &place->scene.def;
    const throng_cell cell = {(int)floor((x - map->origin.x) / map->cell_size),
                              (int)floor((y - map->origin.y) / map->cell_size)};
    REQUIRE(cell.x >= 0 && cell.y >= 0 && cell.x < map->width && cell.y < map->height,
            "%g,%g is off the map", x, y);
    return cell;
}

float height_under(const shore *place, double x, double y) {
    const throng_cell cell = cell_under(place, x, y);
    return place->heights[cell.y * place->scene.width + cell.x];
}

static void require_safe(const shore *place, double x, double y, double time) {
    const throng_cell cell = cell_under(place, x, y);
    REQUIRE(place->scene.paint[cell.y * place->scene.width + cell.x] != WALL, "%g,%g is in a wall",
            x, y);
    REQUIRE((double)height_under(place, x, y) - place->walker.margin >= water_at(place, time),
            "%.9g,%.9g is wet at %.17g", x, y, time);
}

static void replay_instant(const shore *place, const throng_tide_route *route, int leg,
                           double share) {
    const throng_tide_point from = route->points[leg];
    const throng_tide_point to = route->points[leg + 1];
    const double time = from.time + (to.time - from.time) * share;
    share = (time - from.time) / (to.time - from.time);
    const double x = from.x + (to.x - from.x) * share;
    const double y = from.y + (to.y - from.y) * share;
    require_safe(place, x, y, time);
    const throng_vec2 told = throng_tide_position_at(route, time);
    REQUIRE(fabs(told.x - x) + fabs(told.y - y) <= 2e-7 * (fabs(x) + fabs(y)), "not at %g,%g", x,
            y);
    require_safe(place, told.x, told.y, time);
}

/* Even instants would miss a brief wetting, so those on both sides of each border are added. */
static void replay_leg(const shore *place, const throng_tide_route *route, int leg) {
    const throng_tide_point from = route->points[leg];
    const throng_tide_point to = route->points[leg + 1];
    const int instants = 8 + (int)fmin((to.time - from.time) / 0.02, 2000);
    for (int instant = 0; instant <= instants; instant++) {
        replay_instant(place, route, leg, (double)instant / instants);
    }
    const throng_grid_def *map = &place->scene.def;
    const double ends[2][2] = {{from.x - map->origin.x, to.x - map->origin.x},
                               {from.y - map->origin.y, to.y - map->origin.y}};
    for (int axis = 0; axis < 2; axis++) {
        const double border = floor(fmax(ends[axis][0], ends[axis][1]) / map->cell_size);
        const double share =
            (border * map->cell_size - ends[axis][0]) / (ends[axis][1] - ends[axis][0]);
        for (int side = -1; side <= 1 && share > 1e-8 && share < 1 - 1e-8; side++) {
            replay_instant(place, route, leg, share + side * 1e-9);
        }
    }
}

void replay_route(const shore *place, throng_tide_route route) {
    const throng_tide_route_def *walker = &place->walker;
    REQUIRE(route.count > 0 && route.points[0].time == walker->start_time, "no start");
    const throng_tide_point last = route.points[route.count - 1];
    REQUIRE(distance(at(route.points->x, route.points->y), walker->start) < 1e-6 &&
                distance(at(last.x, last.y), walker->goal) < 1e-6,
            "the ends are out of place");
    for (int leg = 0; leg + 1 < route.count; leg++) {
        const throng_tide_point from = route.points[leg];
        const throng_tide_point to = route.points[leg + 1];
        const double rise =
            (double)height_under(place, to.x, to.y) - height_under(place, from.x, from.y);
        const double length =
            hypot(hypot(to.x - from.x, to.y - from.y), rise * walker->height_scale);
        const double speed = length / (to.time - from.time);
        REQUIRE(to.time > from.time, "leg %d takes no time", leg);
        REQUIRE(fabs(speed / walker->speed - 1) < 1e-4 || (speed == 0 && !walker->never_stops),
                "leg %d of %g s has speed %.9g, not %g", leg, to.time - from.time, speed,
                (double)walker->speed);
        replay_leg(place, &route, leg);
    }
    if (route.goal_dry_until < INFINITY) {
        require_safe(place, last.x, last.y, route.goal_dry_until);
    }
}
