/* Kinds of goal, goals and starts that are blocked, and links. */
#include "tests/reference.h"

typedef struct outcome {
    bool reached;
    throng_vec2 end;
    double length;
    int jumps;
} outcome;

static outcome by_field(world *scene, throng_vec2 start, throng_goal goal, float radius) {
    throng_field_def def = field_to(start, &start, 1);
    def.goal = goal;
    def.mover.radius = radius;
    const throng_field field = solve(scene, def);
    const journey trip = walk(scene, field, start, 0.5F, false);
    throng_waypoint rest;
    OK(throng_flow_target(scene->flow, field, trip.position, &rest));
    const bool reached = trip.end == THRONG_STEER_ARRIVED;
    REQUIRE(poll_field(scene, field).reaches_goal == reached, "the poll and the sample disagree");
    OK(throng_flow_release(scene->flow, field));
    return (outcome){reached, rest.position, trip.length, trip.jumps};
}

/* Planners 0 and 1 are the path methods, and 2 is a field. All must give the same answers. */
static outcome go(world *scene, int planner, throng_vec2 start, throng_goal goal, float radius) {
    if (planner == 2) {
        return by_field(scene, start, goal, radius);
    }
    const throng_path path = find_path(scene, start, goal, radius, (throng_path_method)planner);
    outcome result = {path.reaches_goal, path.waypoints[path.count - 1].position, path.length, 0};
    for (int index = 0; index < path.count; index++) {
        result.jumps += path.waypoints[index].link.generation != 0;
    }
    if (is_open(scene, (int)start.x, (int)start.y)) {
        check_waypoints(scene, path.waypoints, path.count, false);
    }
    return result;
}

START_TEST(a_circle_is_entered_at_its_near_side) {
    world scene = blank_world(300, 100);
    build_world(&scene);
    const outcome result = go(&scene, _i, at(10.5, 50.5), throng_goal_circle(at(250, 50), 30), 0);
    ck_assert(result.reached && distance(result.end, at(250, 50)) <= 30);
    ck_assert_double_eq_tol(result.length, 210, 2.5);
    ck_assert(go(&scene, _i, at(10.5, 50.5), throng_goal_circle(at(250.1, 50.1), 0), 0).reached);
    free_world(&scene);
}
END_TEST

START_TEST(a_building_is_reached_by_touching_it) {
    world scene = blank_world(300, 100);
    build_world(&scene);
    const throng_shape walls = throng_shape_rectangle(at(247.4, 45), at(255, 55));
    throng_obstacle building;
    OK(throng_grid_add_obstacle(scene.grid, walls, &building));
    for (int size = 1; size <= 4; size++) {
        const outcome result = go(&scene, _i, at(10.5, 50.5),
                                  throng_goal_rectangle(walls.low, walls.high), (float)size / 2);
        ck_assert(result.reached && result.end.x == 247 - (float)size / 2);
    }
    free_world(&scene);
}
END_TEST

START_TEST(the_nearest_of_many_is_the_cheapest_to_reach) {
    world scene = blank_world(300, 200);
    paint_box(&scene, 20, 0, 1, 190, WALL);
    paint_box(&scene, 5, 170, 1, 1, WALL); /* a tree, which is reached by standing against it */
    build_world(&scene);
    const throng_cell cells[] = {{25, 10}, {290, 190}, {5, 170}, {25, 10}};
    const outcome result = go(&scene, _i, at(5.5, 10.5), throng_goal_cells(cells, 4), 0);
    ck_assert(result.reached && distance(result.end, at(5.5, 169.5)) == 0);
    free_world(&scene);
}
END_TEST

START_TEST(an_unreachable_goal_gives_the_nearest_reachable_place) {
    seed_random(_i);
    world scene = random_world(170, 130, false);
    paint_box(&scene, 85, 0, 1, 130, WALL);
    build_world(&scene);
    for (int trial = 0; trial < 30; trial++) {
        const throng_vec2 start = random_open_point(&scene);
        const throng_vec2 goal = random_point(&scene);
        const uint32_t island = cell_info(&scene, (int)start.x, (int)start.y).island;
        double nearest = INFINITY;
        for (int cell = 0; cell < 170 * 130; cell++) {
            const throng_cell here = {cell % 170, cell / 170};
            if (cell_info(&scene, here.x, here.y).island == island) {
                nearest = fmin(nearest, distance(goal, at(here.x + 0.5, here.y + 0.5)));
            }
        }
        const outcome result = go(&scene, _i % 3, start, throng_goal_point(goal), 0);
        ck_assert(result.reached == (cell_info(&scene, (int)goal.x, (int)goal.y).island == island));
        ck_assert_double_eq_tol(distance(result.end, goal), result.reached ? 0 : nearest, 1e-3);
    }
    free_world(&scene);
}
END_TEST

START_TEST(an_unreachable_goal_does_not_flood_the_map) {
    world scene = blank_world(1000, 1000);
    paint_box(&scene, 100, 100, 9, 9, WALL);
    paint_box(&scene, 104, 104, 1, 1, 0);
    build_world(&scene);
    const throng_vec2 start = at(30, 104);
    const throng_field field = solve(&scene, field_to(at(104.5, 104.5), &start, 1));
    ck_assert(!poll_field(&scene, field).reaches_goal);
    ck_assert_int_lt(throng_flow_describe(scene.flow).work, 30); /* of 400 sectors */
    free_world(&scene);
}
END_TEST

START_TEST(a_start_on_a_wall_leaves_on_the_goals_side) {
    world scene = blank_world(100, 100);
    paint_box(&scene, 49, 0, 1, 100, WALL);
    paint_box(&scene, 20, 60, 9, 9, WALL);
    build_world(&scene);
    for (int trial = 0; trial < 6; trial++) {
        const throng_vec2 start = at(49.1 + trial % 3 * 0.4, 20.5);
        const outcome result =
            go(&scene, _i, start, throng_goal_point(at(trial < 3 ? 9 : 90, 20)), 0);
        ck_assert(result.reached && result.length < 43);
    }
    ck_assert(go(&scene, _i, at(24.5, 64.5), throng_goal_point(at(5, 5)), 0).reached);
    /* A large unit pressed against the wall is on its own side, and must stay there. */
    const outcome large = go(&scene, _i, at(48.9, 20.5), throng_goal_point(at(90, 20)), 1.4F);
    ck_assert(!large.reached && large.end.x < 49);
    free_world(&scene);
}
END_TEST

START_TEST(a_unit_that_fits_nowhere_is_told_so) {
    world scene = blank_world(4, 4);
    build_world(&scene);
    const throng_path_def query = {
        {0, 3}, {2, 2}, throng_goal_point(at(1, 1)), THRONG_PATH_GRID, 0};
    throng_field_def def = field_to(at(1, 1), &query.start, 1);
    def.mover = query.mover;
    ck_assert_int_eq(steer_at(&scene, solve(&scene, def), query.start).state, THRONG_STEER_NOWHERE);
    throng_path path;
    FAILS(throng_search_find(scene.search, &query, &path), THRONG_NOT_FOUND);
    throng_vec2 position;
    FAILS(
        throng_graph_nearest_free(throng_flow_graph(scene.flow), def.mover, query.start, &position),
        THRONG_NOT_FOUND);
    free_world(&scene);
}
END_TEST

START_TEST(the_nearest_free_position_clears_the_radius) {
    world scene = blank_world(100, 100);
    paint_box(&scene, 40, 40, 20, 20, WALL);
    build_world(&scene);
    const throng_mover mover = {0, 0.4F + 0.5F * (float)_i};
    throng_graph *graph = throng_flow_graph(scene.flow);
    OK(throng_graph_prepare(graph, mover));
    throng_vec2 position;
    OK(throng_graph_nearest_free(graph, mover, at(57.3, 50.2), &position));
    ck_assert_double_eq_tol(distance(position, at(60 + mover.radius, 50.2)), 0, 1e-4);
    OK(throng_graph_nearest_free(graph, mover, at(10.3, 20.7), &position));
    ck_assert(distance(position, at(10.3, 20.7)) == 0);
    free_world(&scene);
}
END_TEST

START_TEST(a_link_is_taken_one_way_and_only_when_it_pays) {
    world scene = blank_world(400, 100);
    build_world(&scene);
    const throng_link link = add_link(&scene, at(10, 90), at(390, 90), 20, false);
    const throng_goal east = throng_goal_point(at(380.5, 10.5));
    const outcome there = go(&scene, _i, at(20.5, 10.5), east, 0);
    ck_assert(there.reached && there.jumps == 1 && there.length < 170);
    ck_assert_int_eq(go(&scene, _i, at(380.5, 10.5), throng_goal_point(at(20, 10)), 0).jumps, 0);
    ck_assert_int_eq(go(&scene, _i, at(200.5, 10.5), east, 0).jumps, 0);
    OK(throng_grid_remove_link(scene.grid, link));
    ck_assert_int_eq(go(&scene, _i, at(20.5, 10.5), east, 0).jumps, 0);
    free_world(&scene);
}
END_TEST

START_TEST(sampling_names_the_link_and_hides_beaten_sight) {
    world scene = blank_world(400, 100);
    build_world(&scene);
    add_link(&scene, at(5, 5), at(6, 8), 50, true);
    const throng_link link = add_link(&scene, at(390, 90), at(10, 90), 20, true);
    const throng_field field = solve_map(&scene, at(380.5, 90.5), (throng_solver)_i);
    ck_assert_int_eq(steer_at(&scene, field, at(10.2, 90.2)).state, THRONG_STEER_LINK);
    throng_waypoint landing;
    OK(throng_flow_target(scene.flow, field, at(10.2, 90.2), &landing));
    ck_assert(landing.link.index == link.index && landing.link.generation == link.generation);
    ck_assert(distance(landing.position, at(390.5, 90.5)) == 0);
    FAILS(throng_flow_target(scene.flow, field, at(30, 90), &landing), THRONG_NOT_FOUND);
    ck_assert(!steer_at(&scene, field, at(30, 90)).in_sight);
    ck_assert(steer_at(&scene, field, at(300, 90)).in_sight);
    free_world(&scene);
}
END_TEST

START_TEST(a_link_admits_only_its_classes_and_sizes) {
    world scene = blank_world(100, 50);
    paint_box(&scene, 50, 0, 1, 50, WALL);
    build_world(&scene);
    throng_link_def def = throng_link_default_def();
    def.from = at(40, 25);
    def.to = at(60, 25);
    def.classes = 2;
    throng_link link;
    OK(throng_grid_add_link(scene.grid, &def, &link));
    const throng_goal goal = throng_goal_point(at(90, 25));
    ck_assert(!go(&scene, _i, at(5, 5), goal, 0).reached);
    add_link(&scene, at(49, 10), at(51, 10), 3, false);
    ck_assert(go(&scene, _i, at(5, 5), goal, 0.4F).reached);
    ck_assert(!go(&scene, _i, at(5, 5), goal, 1.4F).reached);
    free_world(&scene);
}
END_TEST

START_TEST(even_sizes_are_alike_in_a_mirror) {
    world scene = blank_world(40, 20);
    paint_box(&scene, 18, 0, 4, 20, WALL);
    build_world(&scene);
    add_link(&scene, at(17.05, 10), at(22.95, 10), 1, true);
    for (int side = 0; side < 2; side++) {
        const throng_vec2 start = at(side ? 5 : 35, 10);
        ck_assert(go(&scene, _i, start, throng_goal_point(at(40 - start.x, 10)), 0.9F).reached);
        ck_assert(!go(&scene, _i, start, throng_goal_point(at(side ? 0.1 : 39.9, 10)), 1).reached);
    }
    free_world(&scene);
}
END_TEST

START_TEST(a_link_beside_the_corridor_still_hides_sight) {
    world scene = blank_world(500, 50);
    build_world(&scene);
    add_link(&scene, at(399.5, 5.5), at(489.5, 5.5), 1, false);
    const throng_vec2 start = at(449.5, 5.5);
    const throng_field field = solve(&scene, field_to(at(490.5, 5.5), &start, 1));
    ck_assert(steer_at(&scene, field, start).in_sight &&
              !steer_at(&scene, field, at(400.5, 5.5)).in_sight);
    free_world(&scene);
}
END_TEST

START_TEST(a_drop_into_a_pit_does_not_lure_units) {
    world scene = blank_world(200, 50);
    paint_box(&scene, 20, 20, 12, 12, WALL);
    paint_box(&scene, 21, 21, 10, 10, 0);
    build_world(&scene);
    add_link(&scene, at(19, 25), at(22, 25), 1, false);
    const throng_vec2 starts[2] = {{10, 25}, {25, 25}};
    const throng_field field = solve(&scene, field_to(at(190, 25), starts, 2));
    ck_assert_int_eq(walk(&scene, field, starts[0], 0.5F, false).end, THRONG_STEER_ARRIVED);
    ck_assert_int_eq(walk(&scene, field, starts[1], 0.5F, false).end, THRONG_STEER_NEAREST);
    free_world(&scene);
}
END_TEST

START_TEST(costs_with_links_match_the_reference) {
    seed_random(_i);
    world scene = random_world(170, 130, _i % 2);
    paint_box(&scene, 85, 0, 1, 130, WALL);
    build_world(&scene);
    reference_link links[12];
    for (int index = 0; index < COUNT(links); index++) {
        links[index].from = random_open_point(&scene);
        links[index].to = index % 4 == 3 ? links[index - 1].from : random_open_point(&scene);
        links[index].cost = 1 + random_below(60);
        add_link(&scene, links[index].from, links[index].to, (float)links[index].cost, false);
    }
    const throng_vec2 goal = random_open_point(&scene);
    float *costs = costs_of(&scene, solve_map(&scene, goal, THRONG_SOLVER_DIJKSTRA));
    double *expected = reference_costs(&scene, goal, false, links, COUNT(links));
    for (int cell = 0; cell < 170 * 130; cell++) {
        REQUIRE(costs[cell] == expected[cell] || fabs(costs[cell] / expected[cell] - 1) < 1e-5,
                "cell %d costs %f, not %f", cell, costs[cell], expected[cell]);
    }
    for (int trial = 0; trial < 30; trial++) {
        const throng_vec2 start = random_open_point(&scene);
        ck_assert(go(&scene, trial % 3, start, throng_goal_point(goal), 0).reached ==
                  (expected[(int)start.y * 170 + (int)start.x] < INFINITY));
    }
    free(costs);
    free(expected);
    free_world(&scene);
}
END_TEST

void add_goal_tests(Suite *suite) {
    TCase *group = add_case(suite, "goal");
    tcase_add_loop_test(group, a_circle_is_entered_at_its_near_side, 0, 3);
    tcase_add_loop_test(group, a_building_is_reached_by_touching_it, 0, 3);
    tcase_add_loop_test(group, the_nearest_of_many_is_the_cheapest_to_reach, 0, 3);
    tcase_add_loop_test(group, an_unreachable_goal_gives_the_nearest_reachable_place, 0, 6);
    tcase_add_test(group, an_unreachable_goal_does_not_flood_the_map);
    tcase_add_loop_test(group, a_start_on_a_wall_leaves_on_the_goals_side, 0, 3);
    tcase_add_test(group, a_unit_that_fits_nowhere_is_told_so);
    tcase_add_loop_test(group, the_nearest_free_position_clears_the_radius, 0, 4);
    tcase_add_loop_test(group, a_link_is_taken_one_way_and_only_when_it_pays, 0, 3);
    tcase_add_loop_test(group, sampling_names_the_link_and_hides_beaten_sight, 0, 2);
    tcase_add_loop_test(group, a_link_admits_only_its_classes_and_sizes, 0, 3);
    tcase_add_loop_test(group, even_sizes_are_alike_in_a_mirror, 0, 3);
    tcase_add_test(group, a_link_beside_the_corridor_still_hides_sight);
    tcase_add_test(group, a_drop_into_a_pit_does_not_lure_units);
    tcase_add_loop_test(group, costs_with_links_match_the_reference, 0, 10 * seed_multiple());
}
