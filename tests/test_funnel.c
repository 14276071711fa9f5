/* Exact ways on even ground. One is the shortest round some walls if it is clear, and every bend of
 * it holds on to one of them. */
#include "tests/networks.h"

#include "grid/ray.h"
#include "hpa/sleeve.h"

enum {
    MOST_STEPS = 40
};

/* Often at the middle of a cell, on a border or against a wall, where the funnel meets its ties. */
static throng_vec2 random_stop(const world *scene, const tg_layer *layer, float margin,
                               throng_vec2 near, float reach) {
    for (;;) {
        const double grain = (double[]){2, 2, 1, 4096}[random_below(4)];
        const double x = round((near.x + random_between(-reach, reach)) * grain) / grain;
        const double y = round((near.y + random_between(-reach, reach)) * grain) / grain;
        if (is_open(scene, (int)floor(x), (int)floor(y))) {
            return tg_keep_off_walls(layer, at(x, y), margin);
        }
    }
}

/* It wanders, so it doubles back and goes round walls in loops. */
static int random_walk(const world *scene, const tg_layer *layer, float margin,
                       throng_waypoint *walk) {
    const int count = 2 + random_below(MOST_STEPS - 1);
    walk[0].position = random_stop(scene, layer, margin, random_open_point(scene), 1);
    for (int index = 1; index < count;) {
        const throng_vec2 from = walk[index - 1].position;
        walk[index].position = random_stop(scene, layer, margin, from, random_between(1, 40));
        index += tg_line_cost(layer, from, walk[index].position, margin - 1e-4F) < TG_UNREACHED;
    }
    return count;
}

static double turn_of(throng_vec2 from, throng_vec2 by, throng_vec2 to) {
    return ((double)by.x - from.x) * ((double)to.y - by.y) -
           ((double)by.y - from.y) * ((double)to.x - by.x);
}

/* How often a way passes downwards, less upwards, to the east of a point. */
static int passes_of(const throng_waypoint *way, int count, throng_vec2 point) {
    int passes = 0;
    for (int index = 1; index < count; index++) {
        const throng_vec2 from = way[index - 1].position;
        const throng_vec2 to = way[index].position;
        const int heading = (to.y > point.y) - (from.y > point.y);
        passes += turn_of(from, to, point) * heading > 0 ? heading : 0;
    }
    return passes;
}

/* Whether a short cut across the bend would meet a wall. */
static bool is_held(const world *scene, const throng_waypoint *corner, float margin) {
    const throng_vec2 place = corner->position;
    const throng_vec2 inwards = tg_add(tg_normalise(tg_subtract(corner[-1].position, place)),
                                       tg_normalise(tg_subtract(corner[1].position, place)));
    const throng_vec2 probe = tg_add(place, tg_scale(tg_normalise(inwards), 0.02F));
    bool is_held = false;
    for (int side = 0; side < 4; side++) {
        is_held |= !is_open(scene, (int)floorf(probe.x + (side % 2 == 0 ? margin : -margin)),
                            (int)floorf(probe.y + (side / 2 == 0 ? margin : -margin)));
    }
    return is_held;
}

static void check_taut(const world *scene, const tg_layer *layer, float margin,
                       const throng_waypoint *way, int count) {
    for (int index = 1; index < count; index++) {
        const throng_waypoint *next = &way[index];
        REQUIRE(tg_line_cost(layer, next[-1].position, next->position, tg_line_margin(margin)) <
                    TG_UNREACHED,
                "the line to %f,%f is blocked", next->position.x, next->position.y);
        REQUIRE(index == count - 1 ||
                    fabs(turn_of(next[-1].position, next->position, next[1].position)) < 0.1 ||
                    is_held(scene, next, margin),
                "nothing holds the bend at %f,%f", next->position.x, next->position.y);
    }
}

START_TEST(a_walk_is_pulled_taut_round_the_same_walls) {
    const float margin = (float[]){0.5F, 0.4F, TG_LEAST_MARGIN}[_i % 3];
    seed_random(_i);
    world scene = random_world(113, 104, false);
    build_world(&scene);
    const throng_allocator *allocator = &scene.def.runtime.allocator;
    const tg_layer *layer = base_of(&scene, margin)->layer;
    tg_sleeve sleeve = {0};
    tg_waypoints way = {0};
    for (int trial = 0; trial < 60; trial++) {
        throng_waypoint walk[MOST_STEPS] = {0};
        const int count = random_walk(&scene, layer, margin, walk);
        way.count = 0;
        OK(TG_PUSH(allocator, &way, walk[0]));
        OK(tg_sleeve_trace(&sleeve, allocator, layer, tg_line_margin(margin), walk, count));
        OK(tg_sleeve_pull(&sleeve, allocator, &way));
        OK(TG_PUSH(allocator, &way, walk[count - 1]));
        check_taut(&scene, layer, margin, way.items, way.count);
        for (int cell = 0; cell < scene.width * scene.height; cell++) {
            const throng_cell wall = {cell % scene.width, cell / scene.width};
            REQUIRE(scene.paint[cell] != WALL ||
                        passes_of(walk, count, tg_centre_of(wall)) ==
                            passes_of(way.items, way.count, tg_centre_of(wall)),
                    "it passes the other side of %d,%d", wall.x, wall.y);
        }
    }
    TG_RELEASE_ALL(allocator, sleeve.gaps.items, sleeve.knots.items, way.items);
    free_world(&scene);
}
END_TEST

START_TEST(groping_finds_a_taut_way_wherever_there_is_one) {
    seed_random(_i);
    world scene = random_world(TG_SECTOR, TG_SECTOR, false);
    build_world(&scene);
    const throng_allocator *allocator = &scene.def.runtime.allocator;
    const tg_layer *layer = base_of(&scene, 0.5F)->layer;
    const throng_vec2 goal = tg_centre_of(tg_cell_of(random_open_point(&scene)));
    double *exact = reference_costs(&scene, goal, false, NULL, 0);
    tg_sleeve sleeve = {0};
    tg_waypoints way = {0};
    int missed = 0;
    for (int trial = 0; trial < 100; trial++) {
        const throng_vec2 start = tg_centre_of(tg_cell_of(random_open_point(&scene)));
        const bool is_joined = exact[(int)start.y * TG_SECTOR + (int)start.x] < INFINITY;
        if (tg_sleeve_grope(&sleeve, allocator, layer->grounds[0], (throng_cell){-1, -1},
                            tg_layer_key(layer, start), tg_layer_key(layer, goal)) != THRONG_OK) {
            missed += is_joined;
            continue;
        }
        ck_assert(is_joined);
        way.count = 0;
        OK(TG_PUSH(allocator, &way, ((throng_waypoint){.position = start})));
        OK(tg_sleeve_pull(&sleeve, allocator, &way));
        OK(TG_PUSH(allocator, &way, ((throng_waypoint){.position = goal})));
        check_taut(&scene, layer, 0.5F, way.items, way.count);
    }
    ck_assert_int_le(missed, 5); /* for winding too much */
    TG_RELEASE_ALL(allocator, sleeve.gaps.items, sleeve.knots.items, way.items);
    free(exact);
    free_world(&scene);
}
END_TEST

enum {
    MOST_CORNERS = 4000
};

/* After the first point: where a mover's centre is as its square touches a wall's corner. */
static int list_corners(const world *scene, float margin, throng_vec2 *points) {
    int count = 1;
    for (int place = 0; place < 4 * scene->width * scene->height; place++) {
        const int x = place / 4 % scene->width;
        const int y = place / 4 / scene->width;
        const throng_cell side = {place % 2 * 2 - 1, place / 2 % 2 * 2 - 1};
        if (!is_open(scene, x, y) && is_open(scene, x + side.x, y) &&
            is_open(scene, x, y + side.y) && is_open(scene, x + side.x, y + side.y)) {
            REQUIRE(count < MOST_CORNERS, "too many corners");
            points[count++] =
                at(x + 0.5 + side.x * (0.5 + margin), y + 0.5 + side.y * (0.5 + margin));
        }
    }
    return count;
}

static double length_by_sight(const tg_layer *layer, float margin, throng_vec2 from,
                              throng_vec2 to) {
    return tg_line_cost(layer, from, to, tg_line_margin(margin)) < TG_UNREACHED ? distance(from, to)
                                                                                : INFINITY;
}

/* Dijkstra's search from the first point, over every line between two. */
static void solve_corners(const tg_layer *layer, float margin, const throng_vec2 *points, int count,
                          double *lengths) {
    bool is_settled[MOST_CORNERS] = {false};
    for (int index = 0; index < count; index++) {
        lengths[index] = index == 0 ? 0 : INFINITY;
    }
    for (int best = 0; best >= 0;) {
        const int from = best;
        is_settled[from] = true;
        best = -1;
        for (int to = 0; to < count; to++) {
            if (!is_settled[to]) {
                lengths[to] =
                    fmin(lengths[to],
                         lengths[from] + length_by_sight(layer, margin, points[from], points[to]));
                best = best < 0 || lengths[to] < lengths[best] ? to : best;
            }
        }
    }
}

static world world_of_boxes(void) {
    world scene = blank_world(110, 70);
    for (int box = 0; box < 70; box++) {
        const throng_vec2 corner = random_point(&scene);
        paint_box(&scene, (int)corner.x, (int)corner.y, 1 + random_below(box % 2 == 0 ? 20 : 3),
                  1 + random_below(box % 2 == 0 ? 3 : 20), WALL);
    }
    return scene;
}

/* Ragged, slanting strokes: walls on open ground, or narrow passages through rock. */
static world world_of_strokes(bool are_walls) {
    world scene = blank_world(130, 70);
    paint_box(&scene, 0, 0, 130, 70, are_walls ? 0 : WALL);
    for (int stroke = 0; stroke < (are_walls ? 14 : 9); stroke++) {
        const throng_vec2 from = random_point(&scene);
        const throng_vec2 to = tg_between(from, random_point(&scene), are_walls ? 0.5F : 1);
        const int steps = 1 + (int)distance(from, to);
        for (int step = 0; step <= steps; step++) {
            const throng_vec2 place = tg_between(from, to, (float)step / (float)steps);
            paint_box(&scene, (int)place.x - random_below(2), (int)place.y, 2 + random_below(2),
                      1 + random_below(2), are_walls ? WALL : 0);
        }
    }
    return scene;
}

START_TEST(short_paths_match_a_search_of_all_corners) {
    const float margin = (float[]){0.5F, 0.375F, TG_LEAST_MARGIN}[_i % 3];
    seed_random(_i);
    world scene = _i / 9 % 3 == 0 ? world_of_boxes() : world_of_strokes(_i / 9 % 3 == 1);
    build_world(&scene);
    const tg_layer *layer = base_of(&scene, margin)->layer;
    throng_vec2 points[MOST_CORNERS] = {tg_centre_of(tg_cell_of(random_open_point(&scene)))};
    double lengths[MOST_CORNERS];
    const int count = list_corners(&scene, margin, points);
    solve_corners(layer, margin, points, count, lengths);
    for (int trial = 0; trial < 100; trial++) {
        const throng_vec2 goal = tg_centre_of(tg_cell_of(random_open_point(&scene)));
        double best = INFINITY;
        for (int last = 0; last < count; last++) {
            best = fmin(best, lengths[last] + length_by_sight(layer, margin, points[last], goal));
        }
        const throng_path path =
            find_path(&scene, points[0], throng_goal_point(goal), margin, THRONG_PATH_HIERARCHICAL);
        REQUIRE(best > 149 || fabs(path.length - best) <= 0.002 * best,
                "the path to %f,%f is %f long, not %f", goal.x, goal.y, path.length, best);
        check_taut(&scene, layer, margin, path.waypoints, path.count);
    }
    free_world(&scene);
}
END_TEST

START_TEST(paths_are_taut_from_anywhere_in_a_cell) {
    const float margin = (float[]){0.5F, 0.375F, TG_LEAST_MARGIN}[_i % 3];
    seed_random(_i);
    world scene = _i % 2 == 0 ? world_of_boxes() : world_of_strokes(true);
    build_world(&scene);
    const tg_layer *layer = base_of(&scene, margin)->layer;
    for (int trial = 0; trial < 200; trial++) {
        const throng_vec2 start = random_stop(&scene, layer, margin, random_open_point(&scene), 1);
        const throng_vec2 goal = random_stop(&scene, layer, margin, start, 40);
        const throng_path path =
            find_path(&scene, start, throng_goal_point(goal), margin, THRONG_PATH_HIERARCHICAL);
        check_taut(&scene, layer, margin, path.waypoints, path.reaches_goal ? path.count : 0);
    }
    free_world(&scene);
}
END_TEST

/* Both ends are in plain sectors, and the shorter way round the wall crosses a dear one. */
START_TEST(a_short_path_takes_the_longer_way_round_dear_ground) {
    world scene = blank_world(150, 150);
    paint_box(&scene, 75, 45, 1, 40, WALL);
    paint_box(&scene, 60, 20, 30, 28, 9);
    build_world(&scene);
    const throng_path path = find_path(&scene, at(45.5, 60.5), throng_goal_point(at(105.5, 60.5)),
                                       0, THRONG_PATH_HIERARCHICAL);
    ck_assert_double_eq_tol(path.length, 2 * hypot(29.5, 24.5) + 1, 0.5);
    free_world(&scene);
}
END_TEST

/* The walk keeps to plain sectors, but a short cut would cross the one that is dear. */
START_TEST(a_path_is_not_pulled_on_to_dearer_ground) {
    world scene = blank_world(250, 200);
    paint_box(&scene, 49, 0, 152, 151, 9);
    build_world(&scene);
    const throng_path path =
        find_path(&scene, at(10, 10), throng_goal_point(at(240, 10)), 0, THRONG_PATH_HIERARCHICAL);
    ck_assert_double_eq_tol(path.length, 2 * hypot(39, 141) + 152, 2);
    free_world(&scene);
}
END_TEST

void add_funnel_tests(Suite *suite) {
    TCase *group = add_case(suite, "funnel");
    tcase_add_loop_test(group, a_walk_is_pulled_taut_round_the_same_walls, 0, 9 * seed_multiple());
    tcase_add_loop_test(group, groping_finds_a_taut_way_wherever_there_is_one, 0,
                        12 * seed_multiple());
    tcase_add_loop_test(group, short_paths_match_a_search_of_all_corners, 0, 27 * seed_multiple());
    tcase_add_loop_test(group, paths_are_taut_from_anywhere_in_a_cell, 0, 6 * seed_multiple());
    tcase_add_test(group, a_short_path_takes_the_longer_way_round_dear_ground);
    tcase_add_test(group, a_path_is_not_pulled_on_to_dearer_ground);
}
