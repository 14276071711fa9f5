/* The portal graph and waypoint paths. The small cases check fields too, as they share
 * the graph. */
#include "tests/reference.h"

/* The lengths of a hierarchical path and of a field's track, both of which must arrive. */
static void measure_both(world *scene, throng_vec2 start, throng_vec2 goal, float radius,
                         double lengths[2]) {
    const throng_path path =
        find_path(scene, start, throng_goal_point(goal), radius, THRONG_PATH_HIERARCHICAL);
    REQUIRE(path.reaches_goal, "no path from %f,%f", start.x, start.y);
    check_waypoints(scene, path.waypoints, path.count, false);
    lengths[0] = path.length;
    throng_field_def def = field_to(goal, &start, 1);
    def.mover.radius = radius;
    const throng_field field = solve(scene, def);
    const journey trip = walk(scene, field, start, 0.5F, false);
    REQUIRE(trip.end == THRONG_STEER_ARRIVED, "no track from %f,%f", start.x, start.y);
    lengths[1] = trip.length + distance(trip.position, goal);
    OK(throng_flow_release(scene->flow, field));
}

START_TEST(routes_do_not_bend_towards_portal_centres) {
    /* A wall just before a sector border, with a narrow door and a wide one. */
    world scene = blank_world(400, 150);
    paint_box(&scene, 99, 0, 1, 150, WALL);
    paint_box(&scene, 99, 44, 1, 2, 0);
    paint_box(&scene, 99, 54, 1, 80, 0);
    build_world(&scene);
    const throng_vec2 goal = _i == 0 ? at(104.5, 51.5) : at(390.5, 30.5);
    double *exact = reference_costs(&scene, goal, true, NULL, 0);
    for (int y = 30; y < 120; y++) {
        double lengths[2];
        measure_both(&scene, at(93.5, y + 0.5), goal, 0, lengths);
        const double limit = exact[y * 400 + 93] * 1.015 + 0.5;
        REQUIRE(lengths[0] < limit && lengths[1] < limit, "from row %d: %f and %f, over %f", y,
                lengths[0], lengths[1], limit);
    }
    free(exact);
    free_world(&scene);
}
END_TEST

/* One of the eight symmetries of a 400×400 map. */
static throng_cell turned(int symmetry, int x, int y) {
    x = symmetry & 1 ? 399 - x : x;
    y = symmetry & 2 ? 399 - y : y;
    return symmetry & 4 ? (throng_cell){y, x} : (throng_cell){x, y};
}

START_TEST(a_sectors_corner_cell_serves_both_borders) {
    /* An L whose bend is the only open cell of its sector. */
    world scene = blank_world(400, 400);
    paint_box(&scene, 0, 0, 400, 400, WALL);
    for (int along = 0; along <= 200; along++) {
        paint_box(&scene, turned(_i, along, 200).x, turned(_i, along, 200).y, 1, 1, 0);
        paint_box(&scene, turned(_i, 200, along).x, turned(_i, 200, along).y, 1, 1, 0);
    }
    build_world(&scene);
    double lengths[2];
    measure_both(&scene, throng_grid_cell_centre(scene.grid, turned(_i, 0, 200)),
                 throng_grid_cell_centre(scene.grid, turned(_i, 200, 0)), 0, lengths);
    ck_assert_double_eq_tol(lengths[0], 399.5, 0.6);
    ck_assert_double_eq_tol(lengths[1], 399.5, 0.6);
    free_world(&scene);
}
END_TEST

START_TEST(a_route_leaves_a_split_sector_and_comes_back) {
    world scene = blank_world(50, 200);
    paint_box(&scene, 25, 0, 1, 160, WALL);
    build_world(&scene);
    double lengths[2];
    measure_both(&scene, at(20, 10), at(31, 10), 0, lengths);
    const double exact = 2 * hypot(5, 150) + 1;
    ck_assert(lengths[0] >= exact && lengths[0] < exact + 1);
    ck_assert(lengths[1] >= exact && lengths[1] < exact + 2);
    free_world(&scene);
}
END_TEST

START_TEST(a_unit_fits_a_gap_of_its_diameter) {
    static const float radii[] = {0, 0.4F, 0.5F, 0.51F, 0.9F, 1.4F, 1.5F, 1.9F, 2.4F, 2.5F};
    static const int sizes[] = {1, 1, 1, 2, 2, 3, 3, 4, 5, 5};
    const int gap = 1 + _i % 5;
    const bool upright = _i >= 5;
    /* The wall lies along one sector border, and its gap astride another. */
    world scene = blank_world(100, 100);
    paint_box(&scene, upright ? 49 : 0, upright ? 0 : 49, upright ? 2 : 100, upright ? 100 : 2,
              WALL);
    paint_box(&scene, upright ? 49 : 50 - gap / 2, upright ? 50 - gap / 2 : 49, upright ? 2 : gap,
              upright ? gap : 2, 0);
    build_world(&scene);
    const throng_vec2 start = at(20, 30);
    for (int index = 0; index < COUNT(radii); index++) {
        const bool fits = sizes[index] <= gap;
        throng_field_def def = field_to(at(85, 70), &start, 1);
        def.mover.radius = radii[index];
        const journey trip = walk(&scene, solve(&scene, def), start, 0.125F, true);
        ck_assert_int_eq(trip.end, fits ? THRONG_STEER_ARRIVED : THRONG_STEER_NEAREST);
        ck_assert_double_ge(trip.clearance, radii[index] - 0.05);
        for (int method = 0; method < 2; method++) {
            const throng_path path =
                find_path(&scene, start, def.goal, radii[index], (throng_path_method)method);
            ck_assert(path.reaches_goal == fits);
            ck_assert_double_ge(check_waypoints(&scene, path.waypoints, path.count, true),
                                radii[index] - 0.01);
        }
    }
    free_world(&scene);
}
END_TEST

static double weighted_cost(const world *scene, throng_path path) {
    double cost = 0;
    for (int index = 1; index < path.count; index++) {
        const throng_vec2 from = path.waypoints[index - 1].position;
        const throng_vec2 to = path.waypoints[index].position;
        const int parts = 1 + (int)(distance(from, to) * 50);
        for (int part = 0; part < parts; part++) {
            const double share = (part + 0.5) / parts;
            cost += distance(from, to) / parts *
                    cell_info(scene, (int)(from.x + (to.x - from.x) * share),
                              (int)(from.y + (to.y - from.y) * share))
                        .cost;
        }
    }
    return cost;
}

START_TEST(paths_match_the_reference) {
    seed_random(_i);
    const bool weighted = _i % 2;
    world scene = random_world(260, 160, weighted);
    build_world(&scene);
    const throng_vec2 position = random_open_point(&scene);
    const throng_vec2 goal = at(floorf(position.x) + 0.5, floorf(position.y) + 0.5);
    double *exact = reference_costs(&scene, goal, false, NULL, 0);
    for (int trial = 0; trial < 25; trial++) {
        const throng_vec2 point = random_open_point(&scene);
        const throng_vec2 start = at(floorf(point.x) + 0.5, floorf(point.y) + 0.5);
        const double expected = exact[(int)start.y * 260 + (int)start.x];
        for (int method = 0; method < 2; method++) {
            const throng_path path =
                find_path(&scene, start, throng_goal_point(goal), 0, (throng_path_method)method);
            check_waypoints(&scene, path.waypoints, path.count, false);
            REQUIRE(path.reaches_goal == (expected < INFINITY), "wrong about reaching the goal");
            REQUIRE(distance(path.waypoints[0].position, start) == 0, "the start is not first");
            if (!path.reaches_goal) {
                continue;
            }
            REQUIRE(distance(path.waypoints[path.count - 1].position, goal) == 0, "wrong end");
            const double cost = weighted ? weighted_cost(&scene, path) : path.length;
            const double most = method == THRONG_PATH_GRID ? 1.002 : weighted ? 1.15 : 1.03;
            REQUIRE(cost <= expected * most + 0.01, "method %d: %f, against %f", method, cost,
                    expected);
            REQUIRE(weighted || method != THRONG_PATH_GRID || cost > expected - 0.01, "too short");
        }
    }
    free(exact);
    free_world(&scene);
}
END_TEST

START_TEST(paths_keep_their_radius_from_walls) {
    seed_random(_i);
    world scene = blank_world(260, 160);
    for (int box = 0; box < 110; box++) {
        const throng_vec2 corner = random_point(&scene);
        paint_box(&scene, (int)corner.x, (int)corner.y, 1 + box % 13, 1 + box % 11, WALL);
    }
    build_world(&scene);
    const throng_mover mover = {0, random_between(0.2F, 3)};
    const throng_graph *graph = throng_flow_graph(scene.flow);
    OK(throng_graph_prepare(throng_flow_graph(scene.flow), mover));
    for (int trial = 0; trial < 6; trial++) {
        throng_vec2 start;
        OK(throng_graph_nearest_free(graph, mover, random_point(&scene), &start));
        const throng_path path = find_path(&scene, start, throng_goal_point(random_point(&scene)),
                                           mover.radius, THRONG_PATH_HIERARCHICAL);
        ck_assert_double_ge(check_waypoints(&scene, path.waypoints, path.count, true),
                            mover.radius - 0.01);
    }
    free_world(&scene);
}
END_TEST

typedef struct edge_check {
    const world *scene;
    int edges;
} edge_check;

/* Rebuilds the edge's sector as a map of its own, and solves that naively. */
static void check_edge(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                       float cost) {
    edge_check *check = user;
    if (part != THRONG_GRAPH_EDGE || check->edges++ % 23 != 0) {
        return;
    }
    const int left = (int)from.x / 50 * 50;
    const int top = (int)from.y / 50 * 50;
    world sector = blank_world(50, 50);
    for (int cell = 0; cell < 2500; cell++) {
        sector.paint[cell] = cell_info(check->scene, left + cell % 50, top + cell / 50).paint;
    }
    build_world(&sector);
    double *exact =
        reference_costs(&sector, at(from.x - (float)left, from.y - (float)top), true, NULL, 0);
    const double expected = exact[((int)to.y - top) * 50 + (int)to.x - left];
    REQUIRE(fabs(cost - expected) <= 0.01 * expected, "an edge costs %f, not %f", cost, expected);
    free(exact);
    free_world(&sector);
}

START_TEST(edges_cost_the_true_way_through_their_sector) {
    seed_random(4);
    world scene = random_world(150, 100, true);
    build_world(&scene);
    throng_graph *graph = throng_flow_graph(scene.flow);
    edge_check check = {&scene, 0};
    FAILS(throng_graph_visit(graph, (throng_mover){0, 0}, check_edge, &check), THRONG_NOT_READY);
    OK(throng_graph_prepare(graph, (throng_mover){0, 0}));
    OK(throng_graph_visit(graph, (throng_mover){0, 0}, check_edge, &check));
    ck_assert_int_gt(check.edges, 200);
    free_world(&scene);
}
END_TEST

START_TEST(a_search_refuses_a_graph_that_lags) {
    world scene = blank_world(60, 60);
    build_world(&scene);
    throng_path_def def = {
        {0, 0}, {5, 5}, throng_goal_point(at(55, 5)), THRONG_PATH_HIERARCHICAL, 0};
    throng_path path = find_path(&scene, def.start, def.goal, 0, def.method);
    ck_assert(path.count == 2 && path.length == 50);
    add_box(&scene, 30, 0, 1, 30);
    throng_grid_update(scene.grid);
    FAILS(throng_search_find(scene.search, &def, &path), THRONG_NOT_READY);
    OK(throng_graph_update(throng_flow_graph(scene.flow)));
    OK(throng_search_find(scene.search, &def, &path));
    ck_assert_double_eq_tol(path.length, hypot(25, 25) + 1 + hypot(24, 25), 0.5);
    def.start.x = 60;
    FAILS(throng_search_find(scene.search, &def, &path), THRONG_OUT_OF_BOUNDS);
    free_world(&scene);
}
END_TEST

START_TEST(an_estimate_is_near_the_true_cost) {
    seed_random(_i);
    world scene = random_world(260, 210, _i % 2);
    build_world(&scene);
    OK(throng_graph_prepare(throng_flow_graph(scene.flow), (throng_mover){0, 0}));
    throng_path_def def = throng_path_default_def();
    def.goal = throng_goal_point(random_open_point(&scene));
    double *exact = reference_costs(&scene, def.goal.low, true, NULL, 0);
    double ratios = 0;
    int count = 0;
    for (int trial = 0; trial < 100; trial++) {
        def.start = random_open_point(&scene);
        float cost = 0;
        OK(throng_search_estimate(scene.search, &def, &cost));
        const double wanted = exact[(int)def.start.y * 260 + (int)def.start.x];
        REQUIRE(isinf(wanted) ? isinf(cost) : cost >= 0.92 * wanted, "%f for %f", cost, wanted);
        ratios += isinf(wanted) || wanted < 50 ? 0 : cost / wanted;
        count += !isinf(wanted) && wanted >= 50;
    }
    ck_assert_double_le(ratios, 1.08 * count);
    free(exact);
    free_world(&scene);
}
END_TEST

void add_path_tests(Suite *suite) {
    TCase *group = add_case(suite, "path");
    tcase_add_loop_test(group, an_estimate_is_near_the_true_cost, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, routes_do_not_bend_towards_portal_centres, 0, 2);
    tcase_add_loop_test(group, a_sectors_corner_cell_serves_both_borders, 0, 8);
    tcase_add_test(group, a_route_leaves_a_split_sector_and_comes_back);
    tcase_add_loop_test(group, a_unit_fits_a_gap_of_its_diameter, 0, 10);
    tcase_add_loop_test(group, paths_match_the_reference, 0, 10);
    tcase_add_loop_test(group, paths_keep_their_radius_from_walls, 0, 12);
    tcase_add_test(group, edges_cost_the_true_way_through_their_sector);
    tcase_add_test(group, a_search_refuses_a_graph_that_lags);
}
