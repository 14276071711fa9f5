#include "tests/reference.h"

double *reference_weights(const world *scene) {
    double *weights = allocate((size_t)scene->width * (size_t)scene->height, sizeof *weights);
    for (int cell = 0; cell < scene->width * scene->height; cell++) {
        weights[cell] = cell_info(scene, cell % scene->width, cell / scene->width).cost;
    }
    return weights;
}

typedef struct plane {
    int width, height;
    const double *weights;
    double *costs;
} plane;

static double value_at(const plane *map, const double *values, int x, int y) {
    return x >= 0 && y >= 0 && x < map->width && y < map->height ? values[y * map->width + x]
                                                                 : INFINITY;
}

/* Through the straight neighbour (x + step_x, y + step_y) and the diagonal one to a side of it. */
static double best_through(const plane *map, int x, int y, const int step[2], int side,
                           bool any_angle) {
    const int side_x = step[1] * side;
    const int side_y = step[0] * side;
    const double own = value_at(map, map->weights, x, y);
    const double next = value_at(map, map->weights, x + step[0], y + step[1]);
    const double heaviest =
        fmax(fmax(own, next),
             fmax(value_at(map, map->weights, x + side_x, y + side_y),
                  value_at(map, map->weights, x + step[0] + side_x, y + step[1] + side_y)));
    const double straight = value_at(map, map->costs, x + step[0], y + step[1]);
    const double diagonal = value_at(map, map->costs, x + step[0] + side_x, y + step[1] + side_y);
    double best = fmin(straight + (own + next) / 2, diagonal + heaviest * sqrt(2));
    for (int part = 1; any_angle && diagonal < straight && part < 32; part++) {
        const double share = part / 32.0;
        best = fmin(best,
                    straight * (1 - share) + diagonal * share + heaviest * sqrt(1 + share * share));
    }
    return best;
}

static bool relax_cell(plane *map, int x, int y, bool any_angle) {
    static const int steps[4][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    double *cost = &map->costs[y * map->width + x];
    const double before = *cost;
    for (int way = 0; way < 8 && map->weights[y * map->width + x] < INFINITY; way++) {
        *cost = fmin(*cost, best_through(map, x, y, steps[way / 2], way % 2 * 2 - 1, any_angle));
    }
    return *cost < before - 1e-7;
}

static int index_of(const world *scene, throng_vec2 point) {
    return (int)point.y * scene->width + (int)point.x;
}

/* Relaxes every cell next to a change, in four orders by turn, until nothing changes. */
static bool relax_all(plane *map, bool *due, int pass, bool any_angle) {
    bool changed = false;
    for (int cell = 0; cell < map->width * map->height; cell++) {
        const int x = pass & 1 ? cell % map->width : map->width - 1 - cell % map->width;
        const int y = pass & 2 ? cell / map->width : map->height - 1 - cell / map->width;
        const int state = due[y * map->width + x];
        due[y * map->width + x] = false;
        if (!state || !(relax_cell(map, x, y, any_angle) || pass == 0)) {
            continue;
        }
        changed = true;
        for (int near = 0; near < 9; near++) {
            if (value_at(map, map->weights, x + near % 3 - 1, y + near / 3 - 1) < INFINITY) {
                due[(y + near / 3 - 1) * map->width + x + near % 3 - 1] = true;
            }
        }
    }
    return changed;
}

double *reference_costs(const world *scene, throng_vec2 goal, bool any_angle,
                        const reference_link *links, int link_count) {
    const size_t count = (size_t)scene->width * (size_t)scene->height;
    double *weights = reference_weights(scene);
    bool *due = allocate(count, sizeof *due);
    plane map = {scene->width, scene->height, weights, allocate(count, sizeof(double))};
    for (size_t cell = 0; cell < count; cell++) {
        map.costs[cell] = INFINITY;
    }
    map.costs[index_of(scene, goal)] = 0;
    for (bool jumped = true; jumped;) {
        memset(due, true, count);
        for (int pass = 0; relax_all(&map, due, pass, any_angle); pass++) {
        }
        jumped = false;
        for (int link = 0; link < link_count; link++) {
            const int from = index_of(scene, links[link].from);
            const double cost = map.costs[index_of(scene, links[link].to)] + links[link].cost;
            if (cost < map.costs[from] && weights[from] < INFINITY) {
                map.costs[from] = cost;
                jumped = true;
            }
        }
    }
    free(weights);
    free(due);
    return map.costs;
}

/* Which side of the segment's line a point is on. It is exact for the tests' coordinates. */
static double side_of(throng_vec2 from, throng_vec2 to, double x, double y) {
    return ((double)to.x - from.x) * (y - from.y) - ((double)to.y - from.y) * (x - from.x);
}

bool segment_enters_cell(throng_vec2 from, throng_vec2 to, int x, int y) {
    if (fmaxf(from.x, to.x) <= (float)x || fminf(from.x, to.x) >= (float)(x + 1) ||
        fmaxf(from.y, to.y) <= (float)y || fminf(from.y, to.y) >= (float)(y + 1)) {
        return false;
    }
    bool left = false;
    bool right = false;
    for (int corner = 0; corner < 4; corner++) {
        const double side = side_of(from, to, x + (corner & 1), y + (corner >> 1));
        left |= side < 0;
        right |= side > 0;
    }
    return left == right; /* neither, for a single point */
}

static bool slips_through_corner(const world *scene, throng_vec2 from, throng_vec2 to, int x,
                                 int y) {
    const bool between =
        ((float)x - from.x) * ((float)x - to.x) < 0 && ((float)y - from.y) * ((float)y - to.y) < 0;
    return between && side_of(from, to, x, y) == 0 &&
           ((!is_open(scene, x, y) && !is_open(scene, x - 1, y - 1)) ||
            (!is_open(scene, x - 1, y) && !is_open(scene, x, y - 1)));
}

bool segment_is_blocked(const world *scene, throng_vec2 from, throng_vec2 to) {
    for (int y = (int)floorf(fminf(from.y, to.y)); y <= (int)fmaxf(from.y, to.y); y++) {
        for (int x = (int)floorf(fminf(from.x, to.x)); x <= (int)fmaxf(from.x, to.x); x++) {
            if ((segment_enters_cell(from, to, x, y) && !is_open(scene, x, y)) ||
                slips_through_corner(scene, from, to, x, y)) {
                return true;
            }
        }
    }
    return false;
}

double distance_to_wall(const world *scene, throng_vec2 point, double limit) {
    const int reach = (int)limit + 1;
    for (int y = (int)point.y - reach; y <= (int)point.y + reach; y++) {
        for (int x = (int)point.x - reach; x <= (int)point.x + reach; x++) {
            const double gap = hypot(fmax(fabs(x + 0.5 - point.x) - 0.5, 0),
                                     fmax(fabs(y + 0.5 - point.y) - 0.5, 0));
            limit = gap < limit && !is_open(scene, x, y) ? gap : limit;
        }
    }
    return limit;
}

static void take_step(const world *scene, journey *trip, throng_steer steer, float step) {
    const throng_vec2 here = trip->position;
    const throng_vec2 next = {here.x + steer.direction.x * step, here.y + steer.direction.y * step};
    REQUIRE(fabs(distance(at(0, 0), steer.direction) - 1) < 1e-5, "no direction at %f,%f", here.x,
            here.y);
    if (is_open(scene, (int)here.x, (int)here.y)) {
        REQUIRE(!segment_is_blocked(scene, here, next) && is_open(scene, (int)next.x, (int)next.y),
                "the step from %f,%f to %f,%f enters a wall", here.x, here.y, next.x, next.y);
        trip->cost += step * cell_info(scene, (int)next.x, (int)next.y).cost;
    }
    trip->length += distance(here, next);
    trip->position = next;
}

journey walk(const world *scene, throng_field field, throng_vec2 start, float step,
             bool measure_clearance) {
    journey trip = {.position = start, .clearance = 4};
    for (;;) {
        REQUIRE(trip.length + trip.jumps < 2.0 * scene->width * scene->height + 10,
                "the unit from %f,%f is stuck near %f,%f", start.x, start.y, trip.position.x,
                trip.position.y);
        const throng_steer steer = steer_at(scene, field, trip.position);
        trip.end = steer.state;
        if (steer.state == THRONG_STEER_LINK) {
            throng_waypoint landing;
            OK(throng_flow_target(scene->flow, field, trip.position, &landing));
            trip.position = landing.position;
            trip.jumps++;
        } else if (steer.state == THRONG_STEER_MOVING || steer.state == THRONG_STEER_ESCAPING) {
            take_step(scene, &trip, steer, step);
        } else {
            return trip;
        }
        if (measure_clearance) {
            trip.clearance = distance_to_wall(scene, trip.position, trip.clearance);
        }
    }
}

double check_waypoints(const world *scene, const throng_waypoint *waypoints, int count,
                       bool measure_clearance) {
    double clearance = 4;
    for (int index = 1; index < count; index++) {
        const throng_vec2 from = waypoints[index - 1].position;
        const throng_vec2 to = waypoints[index].position;
        if (waypoints[index].link.generation != 0) {
            continue;
        }
        REQUIRE(!segment_is_blocked(scene, from, to), "the leg from %f,%f to %f,%f enters a wall",
                from.x, from.y, to.x, to.y);
        const int parts = measure_clearance ? 1 + (int)(distance(from, to) * 5) : -1;
        for (int part = 0; part <= parts; part++) {
            const double share = (double)part / parts;
            clearance = distance_to_wall(
                scene, at(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share),
                clearance);
        }
    }
    return clearance;
}
