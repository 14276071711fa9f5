/* Grids, fields and paths on several levels. */
#include "tests/floors.h"
#include "tests/ledger.h"

static const throng_area overpass = {30, 46, 60, 9};

/* The first level runs east, the second south over it, and the third east over both. */
static void plan_random_level(floors *plan, int level) {
    const int width = 1 + random_below(9);
    const int start = 1 + random_below(12);
    const int length = 96 + random_below(10);
    const int across = (level == 3 ? 62 : 38) + random_below(12);
    clear_level(plan, level);
    plan_viaduct(plan, level,
                 level == 2 ? (throng_area){across + random_below(20), start, width, length}
                            : (throng_area){start, across, length, width},
                 2.6F * (float)level);
}

static floors *random_floors(void) {
    floors *plan = bare_floors();
    for (int wall = 0; wall < 14; wall++) {
        const int stride = wall % 2 == 0 ? 1 : FLOOR_SIDE;
        int cell = random_below(FLOOR_CELLS);
        for (int left = random_below(150); left > 0 && cell < FLOOR_CELLS; left--, cell += stride) {
            plan->paint[cell] = WALL;
        }
    }
    for (int level = 1; level < FLOOR_LEVELS; level++) {
        plan_random_level(plan, level);
        plan->paint[random_floor(plan, level)] = WALL;
    }
    return plan;
}

static void require_naive_costs(const world *scene, const floors *plan, throng_field field,
                                int goal) {
    double *costs = naive_floor_costs(plan, goal);
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        if (is_walkable(plan, floor)) {
            require_cost(scene, field, place_of_floor(goal), place_of_floor(floor), costs[floor]);
        }
    }
    free(costs);
}

START_TEST(fields_and_islands_equal_a_naive_search_before_and_after_edits) {
    seed_random(_i);
    floors *plan = random_floors();
    world scene = build_floors(plan);
    const int goal = random_floor(plan, _i % 2 * 2);
    const throng_field field = solve_floors(&scene, place_of_floor(goal), THRONG_SOLVER_DIJKSTRA);
    require_naive_costs(&scene, plan, field, goal);
    clear_level(plan, 1);
    OK(lay_level(scene.grid, plan, 1));
    settle(&scene);
    require_naive_costs(&scene, plan, field, goal);
    free_world(&scene);
    free(plan);
}
END_TEST

static void edit_at_random(world *scene, floors *plan) {
    const int level = 1 + random_below(FLOOR_LEVELS - 1);
    const throng_place place = place_of_floor(random_floor(plan, level));
    throng_shape shape = throng_shape_circle(place.position, 3);
    throng_obstacle obstacle;
    shape.level = place.level;
    OK(throng_grid_add_obstacle(scene->grid, shape, &obstacle));
    settle(scene);
    ck_assert(isinf(info_at(scene, place).cost));
    plan_random_level(plan, level);
    OK(lay_level(scene->grid, plan, level));
    OK(throng_grid_remove_obstacle(scene->grid, obstacle));
    settle(scene);
}

START_TEST(an_edited_map_equals_a_fresh_one) {
    seed_random(_i);
    floors *plan = random_floors();
    world edited = build_floors(plan);
    for (int edit = 0; edit < 3; edit++) {
        edit_at_random(&edited, plan);
    }
    world fresh = build_floors(plan);
    const int goal = random_floor(plan, 1);
    for (int floor = 0; floor < ALL_FLOORS; floor++) {
        if (!isnan(plan->heights[floor])) {
            const throng_cell_info got = info_at(&edited, place_of_floor(floor));
            const throng_cell_info wanted = info_at(&fresh, place_of_floor(floor));
            REQUIRE(got.cost == wanted.cost && got.clearance == wanted.clearance &&
                        got.height == wanted.height,
                    "floor %d differs", floor);
        }
    }
    require_naive_costs(&edited, plan,
                        solve_floors(&edited, place_of_floor(goal), THRONG_SOLVER_DIJKSTRA), goal);
    free_world(&edited);
    free_world(&fresh);
    free(plan);
}
END_TEST

START_TEST(paths_and_corridors_can_be_walked_from_level_to_level) {
    seed_random(_i);
    floors *plan = random_floors();
    world scene = build_floors(plan);
    const int goal = random_floor(plan, _i % FLOOR_LEVELS);
    const throng_place end = place_of_floor(goal);
    double *costs = naive_floor_costs(plan, goal);
    for (int query = 0; query < 8; query++) {
        const int floor = random_floor(plan, query % FLOOR_LEVELS);
        require_ways(&scene, place_of_floor(floor), end, 0.3F, costs[floor]);
    }
    free(costs);
    free_world(&scene);
    free(plan);
}
END_TEST

/* A road between walls, of which the middle is a deck in one map and plain ground in the other. */
START_TEST(a_join_leaves_no_seam) {
    floors *plans[2] = {bare_floors(), bare_floors()};
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const int row = cell / FLOOR_SIDE;
        const bool is_road = row >= overpass.y && row < overpass.y + overpass.height;
        plans[0]->paint[cell] = plans[1]->paint[cell] = is_road ? 0 : WALL;
    }
    plan_viaduct(plans[0], 1, overpass, 3);
    world decked = build_floors(plans[0]);
    world plain = build_floors(plans[1]);
    const int goal = 47 * FLOOR_SIDE + 110;
    const throng_field over = solve_floors(&decked, place_of_floor(goal), THRONG_SOLVER_EIKONAL);
    const throng_field along = solve_floors(&plain, place_of_floor(goal), THRONG_SOLVER_EIKONAL);
    for (int cell = overpass.y * FLOOR_SIDE; plans[0]->paint[cell] == 0; cell++) {
        const throng_place place = place_of_floor(FLOOR_CELLS + cell);
        float costs[2];
        OK(throng_flow_cost_at(decked.flow, over, place, &costs[0]));
        OK(throng_flow_cost_at(plain.flow, along, place, &costs[1]));
        ck_assert_float_eq_tol(costs[0], costs[1], 0.001F * (costs[1] + 1));
        ck_assert_float_eq(info_at(&decked, place).clearance, info_at(&plain, place).clearance);
    }
    require_ways(&decked, on_ground(at(10.5, 50.5)), on_ground(at(110.5, 50.5)), 4.4F, 100);
    free_world(&decked);
    free_world(&plain);
    free(plans[0]);
    free(plans[1]);
}
END_TEST

/* An overpass across a wall that cuts the map in two. */
static floors *plan_crossing(void) {
    floors *plan = bare_floors();
    plan_viaduct(plan, 1, overpass, 3);
    for (int y = 0; y < FLOOR_SIDE; y++) {
        plan->paint[y * FLOOR_SIDE + 70] = WALL;
    }
    return plan;
}

START_TEST(places_and_placements_tell_a_deck_from_the_ground_under_it) {
    floors *plan = plan_crossing();
    world scene = build_floors(plan);
    const throng_goal sides[] = {throng_goal_point(at(5, 5)), throng_goal_point(at(115, 5))};
    for (int level = 0; level < 2; level++) {
        throng_place place;
        float height;
        OK(throng_grid_nearest_place(scene.grid, 0, at(60, 50), 1 + (float)level, &place));
        OK(throng_grid_settle(scene.grid, &place, 1, &height));
        ck_assert_int_eq(place.level, level);
        ck_assert_float_eq_tol(height, 3 * (float)level, 1e-4F);
        throng_placement_def def = {throng_shape_circle(at(60, 50), 7), {0, 0}, sides, 2};
        throng_placement placement;
        def.shape.level = level;
        OK(throng_graph_prepare(throng_flow_graph(scene.flow), def.mover));
        OK(throng_search_check_placement(scene.search, &def, &placement));
        ck_assert(placement.cuts_off == (level == 1));
    }
    free_world(&scene);
    free(plan);
}
END_TEST

/* Slopes count here, so the ridge is a wall but for the tunnel through it. */
START_TEST(a_tunnel_leads_through_a_ridge) {
    floors *plan = bare_floors();
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const int x = cell % FLOOR_SIDE;
        const bool is_bored = x >= 43 && x < 62 && cell / FLOOR_SIDE / 5 == 10;
        plan->heights[cell] = x >= 45 && x < 60 ? 9 : 0;
        plan->heights[FLOOR_CELLS + cell] = is_bored ? 0 : NAN;
    }
    world scene = blank_world(FLOOR_SIDE, FLOOR_SIDE);
    scene.def = floors_def(plan, NULL);
    scene.def.classes[0] = throng_class_land();
    build_world(&scene);
    const throng_place end = on_ground(at(90.5, 52.5));
    require_ways(&scene, on_ground(at(10.5, 52.5)), end, 1.4F, INFINITY);
    OK(lay_level(scene.grid, plan, 1));
    settle(&scene);
    require_ways(&scene, on_ground(at(10.5, 52.5)), end, 1.4F, 80);
    free_world(&scene);
    free(plan);
}
END_TEST

/* The valley's floor begins right under each end, so the ground's chart has no room for the cells
 * across the corners of the joins. */
START_TEST(a_bridge_may_meet_a_cliff_at_a_slant) {
    floors *plan = bare_floors();
    for (int cell = 0; cell < FLOOR_CELLS; cell++) {
        const int x = cell % FLOOR_SIDE;
        const int y = cell / FLOOR_SIDE;
        const bool is_valley = x + y >= 85 + _i && x + y < 140;
        plan->heights[cell] = is_valley ? 0 : 6;
        plan->heights[FLOOR_CELLS + cell] = is_valley && abs(x - y) < 9 ? 6 : NAN;
    }
    world scene = blank_world(FLOOR_SIDE, FLOOR_SIDE);
    scene.def = floors_def(plan, NULL);
    scene.def.classes[0] = throng_class_land();
    build_world(&scene);
    OK(lay_level(scene.grid, plan, 1));
    settle(&scene);
    const throng_place ends[2] = {{{20.5F, 20.5F}, 0}, {{100.5F, 100.5F}, 0}};
    for (int size = 1; size <= 4; size++) {
        const float radius = (float)size / 2 - 0.1F;
        require_ways(&scene, ends[size / 3], ends[1 - size / 3], radius, 80 * sqrt(2) + 1.5);
        ck_assert_float_eq_tol(
            find_path(&scene, ends[0].position, goal_at(ends[1]), radius, THRONG_PATH_HIERARCHICAL)
                .length,
            80 * sqrtf(2), 0.5F);
    }
    throng_ray_hit hit;
    OK(throng_grid_cast_ray(scene.grid, 0, ends[0].position, ends[1].position, &hit));
    ck_assert(!hit.blocked);
    throng_place walker = ends[0];
    for (int step = 0; step < 80; step++) {
        walker.position = at(walker.position.x + 1, walker.position.y + 1);
        OK(throng_grid_settle(scene.grid, &walker, 1, NULL));
        ck_assert_float_eq(info_at(&scene, walker).height, 6);
    }
    free_world(&scene);
    free(plan);
}
END_TEST

/* A tunnel on level 1 runs across the map, and a deck on level 2 lies over its west end. */
START_TEST(a_place_falls_to_the_ground_and_not_into_a_tunnel) {
    floors *plan = bare_floors();
    for (int cell = 20 * FLOOR_SIDE; cell < 25 * FLOOR_SIDE; cell++) {
        plan->heights[FLOOR_CELLS + cell] = -5;
        plan->heights[2 * FLOOR_CELLS + cell] = cell % FLOOR_SIDE < 10 ? 5 : NAN;
    }
    world scene = build_floors(plan);
    throng_place places[] = {
        {{5, 22}, 3}, {{20, 22}, 1}, {{20, 22}, 2}, {{20, 22}, 3}, {{80, 22}, 2}};
    const int32_t levels[] = {2, 1, 0, 0, 0};
    OK(throng_grid_settle(scene.grid, places, COUNT(places), NULL));
    for (int index = 0; index < COUNT(places); index++) {
        ck_assert_int_eq(places[index].level, levels[index]);
    }
    free_world(&scene);
    free(plan);
}
END_TEST

static void count_join(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                       float cost) {
    if (part == THRONG_GRAPH_PORTAL && cost == 0) {
        ck_assert(to.x - from.x == 1 && to.y - from.y == 1 && from.y > 40 && from.y < 60);
        ((int *)user)[from.x > 60]++;
    }
}

START_TEST(debug_views_get_a_portal_at_each_end_of_a_bridge) {
    floors *plan = plan_crossing();
    world scene = build_floors(plan);
    int counts[2] = {0, 0};
    OK(throng_graph_prepare(throng_flow_graph(scene.flow), (throng_mover){0, 0}));
    OK(throng_graph_visit(throng_flow_graph(scene.flow), (throng_mover){0, 0}, count_join, counts));
    ck_assert(counts[0] > 0 && counts[1] > 0);
    free_world(&scene);
    free(plan);
}
END_TEST

START_TEST(a_bad_deck_is_refused_and_changes_nothing) {
    floors *plan = plan_crossing();
    world scene = build_floors(plan);
    const uint64_t before = throng_grid_hash(scene.grid);
    const throng_area cell = {5, 5, 1, 1};
    const float height = 4;
    FAILS(throng_grid_set_deck(scene.grid, 0, cell, &height, NULL), THRONG_INVALID_ARGUMENT);
    FAILS(throng_grid_set_deck(scene.grid, THRONG_MAX_LEVELS, cell, &height, NULL),
          THRONG_INVALID_ARGUMENT);
    FAILS(throng_grid_set_deck(scene.grid, 1, cell, &(float){INFINITY}, NULL),
          THRONG_INVALID_ARGUMENT);
    ck_assert_int_ne(throng_grid_set_deck(scene.grid, 1, (throng_area){119, 5, 2, 1}, NULL, NULL),
                     THRONG_OK);
    settle(&scene);
    ck_assert(throng_grid_hash(scene.grid) == before);
    OK(throng_grid_set_deck(scene.grid, 1, cell, &height, NULL));
    settle(&scene);
    ck_assert(throng_grid_hash(scene.grid) != before);
    free_world(&scene);
    scene = blank_world(20, 20);
    build_world(&scene);
    FAILS(throng_grid_set_deck(scene.grid, 1, cell, &height, NULL), THRONG_LIMIT_REACHED);
    free_world(&scene);
    free(plan);
}
END_TEST

static void build_and_cross(ledger *books) {
    floors *plan = plan_crossing();
    const throng_allocator allocator = ledger_allocator(books);
    throng_grid_def def = floors_def(plan, &allocator);
    throng_grid *grid;
    throng_graph *graph;
    throng_search *search;
    throng_path path;
    const throng_path_def query = {
        {0, 0}, {5, 5}, throng_goal_point(at(115, 5)), THRONG_PATH_HIERARCHICAL, 0};
    def.runtime.jobs.worker_count = 1;
    RETRY(books, throng_grid_create(&def, &grid));
    RETRY(books, throng_graph_create(grid, &graph));
    RETRY(books, throng_graph_prepare(graph, query.mover));
    RETRY(books, lay_level(grid, plan, 1));
    throng_grid_update(grid);
    RETRY(books, throng_graph_update(graph));
    RETRY(books, throng_search_create(graph, &search));
    RETRY(books, throng_search_find(search, &query, &path));
    ck_assert(path.reaches_goal);
    throng_search_destroy(search);
    throng_graph_destroy(graph);
    throng_grid_destroy(grid);
    free(plan);
}

START_TEST(decks_survive_running_out_of_memory) {
    fail_each_allocation(build_and_cross);
}
END_TEST

void add_level_tests(Suite *suite) {
    TCase *tests = add_case(suite, "levels");
    tcase_add_loop_test(tests, fields_and_islands_equal_a_naive_search_before_and_after_edits, 0,
                        8 * seed_multiple());
    tcase_add_loop_test(tests, an_edited_map_equals_a_fresh_one, 0, 6 * seed_multiple());
    tcase_add_loop_test(tests, paths_and_corridors_can_be_walked_from_level_to_level, 0,
                        8 * seed_multiple());
    tcase_add_test(tests, a_join_leaves_no_seam);
    tcase_add_test(tests, a_tunnel_leads_through_a_ridge);
    tcase_add_loop_test(tests, a_bridge_may_meet_a_cliff_at_a_slant, 0, 2);
    tcase_add_test(tests, debug_views_get_a_portal_at_each_end_of_a_bridge);
    tcase_add_test(tests, a_place_falls_to_the_ground_and_not_into_a_tunnel);
    tcase_add_test(tests, places_and_placements_tell_a_deck_from_the_ground_under_it);
    tcase_add_test(tests, a_bad_deck_is_refused_and_changes_nothing);
    tcase_add_test(tests, decks_survive_running_out_of_memory);
}
