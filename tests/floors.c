#include "tests/floors.h"

enum {
    NO_FLOOR = -1
};

void clear_level(floors *plan, int level) {
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        plan->heights[level * FLOOR_CELLS + cell] = NAN;
    }
}

floors *bare_floors(void) {
    floors *plan = allocate(1, sizeof *plan);
    for (int level = 1; level < FLOOR_LEVELS; level++) {
        clear_level(plan, level);
    }
    return plan;
}

void plan_viaduct(floors *plan, int level, throng_area area, float height) {
    const bool runs_east = area.width > area.height;
    for (int y = 0; y < area.height; y++) {
        for (int x = 0; x < area.width; x++) {
            const float from_end = runs_east ? fminf((float)x, (float)(area.width - 1 - x))
                                             : fminf((float)y, (float)(area.height - 1 - y));
            plan->heights[level * FLOOR_CELLS + (area.y + y) * FLOOR_SIDE + area.x + x] =
                fminf(0.37F * (from_end + 1) + 0.01F * (float)level, height);
        }
    }
}

throng_grid_def floors_def(const floors *plan, const throng_allocator *allocator) {
    throng_grid_def def = throng_grid_default_def();
    def.width = def.height = FLOOR_SIDE;
    def.heights = plan->heights;
    def.paint = plan->paint;
    def.classes[0].max_slope = INFINITY;
    def.classes[0].slope_cost = 1;
    def.deck_sectors = 9 * (FLOOR_LEVELS - 1);
    def.runtime.allocator = allocator != NULL ? *allocator : def.runtime.allocator;
    return def;
}

throng_status lay_level(throng_grid *grid, const floors *plan, int level) {
    const int first = level * FLOOR_CELLS;
    return throng_grid_set_deck(grid, level, (throng_area){0, 0, FLOOR_SIDE, FLOOR_SIDE},
                                &plan->heights[first], &plan->paint[first]);
}

world build_floors(const floors *plan) {
    world scene = blank_world(FLOOR_SIDE, FLOOR_SIDE);
    scene.def = floors_def(plan, NULL);
    build_world(&scene);
    for (int level = 1; level < FLOOR_LEVELS; level++) {
        OK(lay_level(scene.grid, plan, level));
    }
    settle(&scene);
    return scene;
}

throng_place place_of_floor(int floor) {
    const int row = floor % FLOOR_CELLS / FLOOR_SIDE;
    return (throng_place){at(floor % FLOOR_SIDE + 0.5, row + 0.5), floor / FLOOR_CELLS};
}

static bool has_headroom(const floors *plan, int floor) {
    for (int other = floor % FLOOR_CELLS; other < ALL_FLOORS; other += FLOOR_CELLS) {
        const float gap = plan->heights[other] - plan->heights[floor];
        if (gap > 0 && gap < HEADROOM) {
            return false;
        }
    }
    return !isnan(plan->heights[floor]);
}

bool is_walkable(const floors *plan, int floor) {
    return has_headroom(plan, floor) && plan->paint[floor] != WALL;
}

int random_floor(const floors *plan, int level) {
    for (int tries = 0;; tries++) {
        const int floor = (tries < 2000 ? level : 0) * FLOOR_CELLS + random_below(FLOOR_CELLS);
        if (is_walkable(plan, floor)) {
            return floor;
        }
    }
}

/* The floor that a straight step leads to: on the same level, or on one within the climb. */
static int step_from(const floors *plan, int floor, int dx, int dy) {
    const int x = floor % FLOOR_SIDE + dx;
    const int y = floor % FLOOR_CELLS / FLOOR_SIDE + dy;
    if (floor == NO_FLOOR || x < 0 || y < 0 || x >= FLOOR_SIDE || y >= FLOOR_SIDE) {
        return NO_FLOOR;
    }
    for (int next = y * FLOOR_SIDE + x; next < ALL_FLOORS; next += FLOOR_CELLS) {
        if (((next / FLOOR_CELLS == floor / FLOOR_CELLS && !plan->joins_by_height_alone) ||
             fabsf(plan->heights[next] - plan->heights[floor]) <= CLIMB) &&
            is_walkable(plan, next)) {
            return next;
        }
    }
    return NO_FLOOR;
}

/* A diagonal step needs both ways round the corner. */
static int neighbour_of(const floors *plan, int floor, int dx, int dy) {
    if (dx == 0 || dy == 0) {
        return step_from(plan, floor, dx, dy);
    }
    const int next = step_from(plan, step_from(plan, floor, dx, 0), 0, dy);
    return next == step_from(plan, step_from(plan, floor, 0, dy), dx, 0) ? next : NO_FLOOR;
}

double *naive_floor_costs(const floors *plan, int goal) {
    double *costs = allocate(ALL_FLOORS, sizeof *costs);
    int *queue = allocate(ALL_FLOORS, sizeof *queue);
    bool *is_queued = allocate(ALL_FLOORS, sizeof *is_queued);
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        costs[floor] = floor == goal ? 0 : INFINITY;
    }
    queue[0] = goal;
    for (int head = 0, tail = 1; head < tail; head++) {
        const int floor = queue[head % ALL_FLOORS];
        is_queued[floor] = false;
        for (int side = 0; side < 9; side++) {
            const int dx = side % 3 - 1;
            const int dy = side / 3 - 1;
            const int next = neighbour_of(plan, floor, dx, dy);
            const double cost = costs[floor] + sqrt(dx * dx + dy * dy);
            if (next == NO_FLOOR || cost >= costs[next] - 1e-9) {
                continue;
            }
            costs[next] = cost;
            if (!is_queued[next]) {
                is_queued[next] = true;
                queue[tail++ % ALL_FLOORS] = next;
            }
        }
    }
    free(queue);
    free(is_queued);
    return costs;
}

throng_goal goal_at(throng_place place) {
    throng_goal goal = throng_goal_point(place.position);
    goal.level = place.level;
    return goal;
}

throng_field solve_floors(world *scene, throng_place goal, throng_solver solver) {
    throng_field_def def = throng_field_default_def();
    def.goal = goal_at(goal);
    def.coverage = THRONG_COVER_MAP;
    def.solver = solver;
    return solve(scene, def);
}

throng_cell_info info_at(const world *scene, throng_place place) {
    throng_cell_info info;
    OK(throng_grid_describe_place(scene->grid, 0, place, &info));
    return info;
}

void require_cost(const world *scene, throng_field field, throng_place goal, throng_place place,
                  double wanted) {
    float cost;
    OK(throng_flow_cost_at(scene->flow, field, place, &cost));
    REQUIRE((info_at(scene, place).island == info_at(scene, goal).island) == isfinite(wanted) &&
                (isinf(wanted) || fabs(cost - wanted) < 0.01),
            "%g, %g on level %d costs %g, not %g", place.position.x, place.position.y, place.level,
            cost, wanted);
}

/* Walks the waypoints in small steps, as a game would, and returns the distance. */
static double walk(const world *scene, throng_place place, const throng_waypoint *waypoints,
                   int count, throng_place end) {
    double length = 0;
    for (int leg = 0; leg < count; leg++) {
        const throng_vec2 from = place.position;
        const throng_vec2 to = waypoints[leg].position;
        const int steps = 1 + (int)(distance(from, to) * 4);
        for (int step = 1; step <= steps; step++) {
            const double share = (double)step / steps;
            place.position = at(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
            OK(throng_grid_settle(scene->grid, &place, 1, NULL));
            REQUIRE(isfinite(info_at(scene, place).cost), "%g, %g on level %d is in a wall",
                    place.position.x, place.position.y, place.level);
        }
        throng_place named = {to, waypoints[leg].level};
        OK(throng_grid_settle(scene->grid, &named, 1, NULL));
        REQUIRE(place.level == named.level, "waypoint %d names the wrong level", leg);
        length += distance(from, to);
    }
    ck_assert(place.level == end.level && distance(place.position, end.position) < 1);
    return length;
}

static void require_path(world *scene, throng_path_def def, throng_place end, double cost) {
    throng_path path;
    OK(throng_graph_prepare(throng_flow_graph(scene->flow), def.mover));
    OK(throng_search_find(scene->search, &def, &path));
    ck_assert(path.reaches_goal == isfinite(cost));
    if (path.reaches_goal) {
        const throng_place start = {def.start, def.start_level};
        const double length = walk(scene, start, path.waypoints, path.count, end);
        ck_assert_double_le(length, def.method == THRONG_PATH_GRID ? cost + 0.01 : 1.15 * cost + 2);
    }
}

static void require_track(world *scene, throng_place start, throng_place end, float radius,
                          double cost) {
    throng_field_def def = field_to(end.position, NULL, 0);
    throng_waypoint waypoints[2000];
    throng_track track;
    def.goal.level = end.level;
    def.mover.radius = radius;
    throng_field field;
    OK(throng_flow_request(scene->flow, &def, &field));
    OK(throng_flow_extend_at(scene->flow, field, &start, 1));
    settle(scene);
    OK(throng_flow_trace_at(scene->flow, field, start, waypoints, COUNT(waypoints), &track));
    ck_assert_int_eq(track.end, isfinite(cost) ? THRONG_STEER_ARRIVED : THRONG_STEER_NEAREST);
    if (isfinite(cost)) {
        ck_assert_double_le(walk(scene, start, waypoints, track.count, end), 1.15 * cost + 2);
    }
    OK(throng_flow_release(scene->flow, field));
}

void require_ways(world *scene, throng_place start, throng_place end, float radius, double cost) {
    throng_path_def def = {
        {0, radius}, start.position, goal_at(end), THRONG_PATH_HIERARCHICAL, start.level};
    require_path(scene, def, end, cost);
    def.method = THRONG_PATH_GRID;
    require_path(scene, def, end, cost);
    require_track(scene, start, end, radius, cost);
}
