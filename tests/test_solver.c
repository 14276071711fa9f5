/* The costs of whole-map fields, against naive solvers and geometry. */
#include "tests/reference.h"

#include "flowfield/tile.h"

START_TEST(dijkstra_matches_the_reference) {
    seed_random(_i);
    const int width = 20 + random_below(150);
    world scene = random_world(width, 20 + random_below(120), _i % 2);
    build_world(&scene);
    const throng_vec2 goal = random_open_point(&scene);
    float *costs = costs_of(&scene, solve_map(&scene, goal, THRONG_SOLVER_DIJKSTRA));
    double *expected = reference_costs(&scene, goal, false, NULL, 0);
    for (int cell = 0; cell < scene.width * scene.height; cell++) {
        REQUIRE(costs[cell] == expected[cell] || fabs(costs[cell] / expected[cell] - 1) < 1e-5,
                "cell %d costs %f, not %f", cell, costs[cell], expected[cell]);
    }
    free(costs);
    free(expected);
    free_world(&scene);
}
END_TEST

START_TEST(eikonal_matches_the_reference) {
    seed_random(_i);
    world scene = random_world(120, 70, _i % 4 != 0);
    /* A goal on a lone heavy cell has no line of sight, which the reference knows nothing of. */
    const throng_vec2 goal = at(50.5, 49.5);
    paint_box(&scene, 45, 45, 10, 10, 0);
    paint_box(&scene, 50, 49, 1, 1, 2);
    build_world(&scene);
    float *costs = costs_of(&scene, solve_map(&scene, goal, THRONG_SOLVER_EIKONAL));
    double *expected = reference_costs(&scene, goal, true, NULL, 0);
    for (int cell = 0; cell < scene.width * scene.height; cell++) {
        REQUIRE(costs[cell] == expected[cell] || fabs(costs[cell] / expected[cell] - 1) < 0.004,
                "cell %d costs %f, not %f", cell, costs[cell], expected[cell]);
    }
    free(costs);
    free(expected);
    free_world(&scene);
}
END_TEST

START_TEST(eikonal_cost_on_open_ground_is_distance) {
    world scene = blank_world(330, 260);
    const int weight = _i == 0 ? 1 : 3;
    paint_box(&scene, 0, 0, 330, 260, weight);
    build_world(&scene);
    const throng_vec2 goal = _i < 2 ? at(100.5, 149.5) : at(0.5, 0.5);
    float *costs = costs_of(&scene, solve_map(&scene, goal, THRONG_SOLVER_EIKONAL));
    for (int cell = 0; cell < 330 * 260; cell++) {
        const int row = cell / 330;
        const double expected = weight * distance(goal, at(cell % 330 + 0.5, row + 0.5));
        REQUIRE(fabs(costs[cell] - expected) <= 1e-5 * expected, "cell %d costs %f", cell,
                costs[cell]);
    }
    free(costs);
    free_world(&scene);
}
END_TEST

START_TEST(tracks_refract_by_snells_law) {
    const int heavy = 2 + _i;
    world scene = blank_world(300, 300);
    paint_box(&scene, 130, 0, 170, 300, heavy);
    build_world(&scene);
    const throng_vec2 goal = at(20.5, 30.5);
    const throng_vec2 start = at(270.5, 220.5);
    double best = INFINITY;
    double crossing = 0;
    for (int step = 0; step < 30000; step++) {
        const throng_vec2 point = at(130, step / 100.0);
        const double cost = distance(goal, point) + heavy * distance(point, start);
        crossing = cost < best ? point.y : crossing;
        best = fmin(best, cost);
    }
    const throng_field field = solve_map(&scene, goal, THRONG_SOLVER_EIKONAL);
    float cost = 0;
    OK(throng_flow_cost(scene.flow, field, start, &cost));
    ck_assert_double_eq_tol(cost / best, 1, 0.003);
    const throng_vec2 inside = steer_at(&scene, field, at(135, crossing + 1.5)).direction;
    const throng_vec2 outside = steer_at(&scene, field, at(125, crossing - 5)).direction;
    ck_assert_double_eq_tol(asinf(inside.y), asin((double)outside.y / heavy), 0.015);
    ck_assert_double_eq_tol(walk(&scene, field, start, 0.25F, false).cost / best, 1, 0.003);
    free_world(&scene);
}
END_TEST

/* Everything that a field gives, as floats. NULL if this machine lacks the runtime. */
static float *fingerprint(int seed, throng_runtime runtime, size_t *count) {
    seed_random(seed);
    world scene = random_world(230, 170, true);
    scene.def.runtime = runtime;
    throng_grid *probe = NULL;
    const throng_status status = throng_grid_create(&scene.def, &probe);
    throng_grid_destroy(probe);
    if (status == THRONG_UNSUPPORTED) {
        free_world(&scene);
        return NULL;
    }
    build_world(&scene);
    const size_t cells = (size_t)230 * 170;
    *count = cells * 3 + 1;
    float *values = allocate(*count, sizeof *values);
    const throng_vec2 goal = random_open_point(&scene);
    const throng_field field = solve_map(&scene, goal, (throng_solver)(seed % 2));
    OK(throng_flow_copy_costs(scene.flow, field, values));
    throng_vec2 *points = allocate(cells, sizeof *points);
    throng_steer *steers = allocate(cells, sizeof *steers);
    for (size_t cell = 0; cell < cells; cell++) {
        points[cell] = random_open_point(&scene);
    }
    OK(throng_flow_sample_many(scene.flow, field, points, (int32_t)cells, steers));
    for (size_t cell = 0; cell < cells; cell++) {
        memcpy(&values[cells + 2 * cell], &steers[cell].direction, sizeof(throng_vec2));
    }
    values[cells * 3] =
        find_path(&scene, at(1, 1), throng_goal_point(goal), 0, THRONG_PATH_HIERARCHICAL).length;
    free(points);
    free(steers);
    free_world(&scene);
    return values;
}

START_TEST(every_runtime_gives_the_same_bits) {
    const throng_runtime runtimes[] = {{.simd = THRONG_SIMD_SSE2, .jobs.worker_count = 1},
                                       {.simd = THRONG_SIMD_AVX2, .jobs.worker_count = 2},
                                       {.simd = THRONG_SIMD_NEON, .jobs.worker_count = 2},
                                       {.jobs.worker_count = 7},
                                       {.jobs = backward_jobs(&(int32_t){5})}};
    size_t count = 0;
    float *expected = fingerprint(
        _i, (throng_runtime){.simd = THRONG_SIMD_SCALAR, .jobs.worker_count = 1}, &count);
    REQUIRE(expected != NULL, "the scalar form must always be there");
    for (int index = 0; index < COUNT(runtimes); index++) {
        float *values = fingerprint(_i, runtimes[index], &count);
        REQUIRE(values == NULL || memcmp(values, expected, count * sizeof *values) == 0,
                "runtime %d differs", index);
        free(values);
    }
    free(expected);
}
END_TEST

START_TEST(costs_past_the_precision_of_floats_still_descend) {
    /* A snake of the heaviest ground, which ends in plain cells too light to register. */
    world scene = blank_world(501, 401);
    paint_box(&scene, 0, 0, 501, 380, 254);
    for (int y = 1; y < 390; y += 2) {
        paint_box(&scene, y % 4 == 1 ? 0 : 1, y, 500, 1, WALL);
    }
    build_world(&scene);
    const throng_vec2 start = at(250.5, 399.5);
    throng_field_def def = field_to(at(0.5, 0.5), &start, 1);
    def.solver = (throng_solver)_i;
    const throng_field field = solve(&scene, def);
    float cost = 0;
    OK(throng_flow_cost(scene.flow, field, start, &cost));
    ck_assert(cost > 0x1p24F);
    ck_assert_int_eq(walk(&scene, field, start, 0.5F, false).end, THRONG_STEER_ARRIVED);
    free_world(&scene);
}
END_TEST

static void scatter_walls(tg_ground *ground, float weight, int walls_in_100) {
    tg_weights_clear(ground->weights);
    for (int y = 0; y < TG_WINDOW; y++) {
        for (int x = 0; x < TG_WINDOW; x++) {
            if (random_below(100) >= walls_in_100) {
                ground->weights[tg_window_index(x, y)] = tg_weight_of(weight);
            }
        }
    }
    tg_ground_measure(ground);
}

static void solve_window(const tg_ground *ground, throng_simd simd, int seed, float *costs) {
    static tg_solver solver;
    seed_random(seed);
    tg_solver_begin(&solver, simd, ground, (tg_sides)random_below(512) | TG_NO_SIDES,
                    seed % 2 == 0);
    tg_costs_clear(costs);
    const float base = (float[]){0, -40, 3000, 900000}[random_below(4)];
    for (int count = 1 + random_below(6); count > 0; count--) {
        const int x = random_below(TG_WINDOW);
        const int y = random_below(TG_WINDOW);
        tg_solver_seed(&solver, costs, x, y, base + (float)random_below(3) * 7.3F);
    }
    tg_solver_run(&solver, costs);
}

START_TEST(even_ground_is_solved_as_weighted_ground_is) {
    throng_runtime best = {0};
    OK(tg_runtime_resolve(&best));
    for (int seed = 0; seed < 200; seed++) {
        static tg_ground ground;
        float costs[2][TG_WINDOW_CELLS];
        seed_random(seed);
        const float weight = seed % 3 == 0 ? 1 : random_between(1, 200);
        scatter_walls(&ground, weight, random_below(40));
        ground.wall_edges = _i == 2 ? INT32_MAX : 0; /* for the queue, or for sweeps */
        solve_window(&ground, _i == 0 ? best.simd : THRONG_SIMD_SCALAR, seed, costs[0]);
        ground.heaviest++; /* so that it passes for weighted */
        solve_window(&ground, THRONG_SIMD_SCALAR, seed, costs[1]);
        for (int cell = 0; cell < TG_WINDOW_CELLS; cell++) {
            REQUIRE(costs[0][cell] == costs[1][cell], "seed %d differs at cell %d", seed, cell);
        }
    }
}
END_TEST

START_TEST(even_ground_is_directed_as_weighted_ground_is) {
    throng_runtime best = {0};
    OK(tg_runtime_resolve(&best));
    for (int seed = 0; seed < 200; seed++) {
        static tg_ground ground;
        float costs[TG_WINDOW_CELLS];
        uint16_t codes[2][TG_WINDOW_CELLS] = {{0}};
        seed_random(seed);
        scatter_walls(&ground, seed % 3 == 0 ? 1 : random_between(1, 200), random_below(90));
        solve_window(&ground, best.simd, seed, costs);
        TG_PICK_KERNEL(best.simd, tg_direct_tile)(costs, &ground, codes[0]);
        /* Some seeds fall on walls, whose costs must count for nothing. */
        for (int cell = 0; cell < TG_WINDOW_CELLS; cell++) {
            costs[cell] = ground.weights[cell] == TG_WALL_WEIGHT ? TG_UNREACHED : costs[cell];
        }
        ground.heaviest++; /* so that it passes for weighted */
        tg_direct_tile_scalar(costs, &ground, codes[1]);
        REQUIRE(memcmp(codes[0], codes[1], sizeof codes[0]) == 0, "seed %d differs", seed);
    }
}
END_TEST

void add_solver_tests(Suite *suite) {
    TCase *group = add_case(suite, "solver");
    tcase_add_loop_test(group, dijkstra_matches_the_reference, 0, 24);
    tcase_add_loop_test(group, eikonal_matches_the_reference, 0, 12);
    tcase_add_loop_test(group, eikonal_cost_on_open_ground_is_distance, 0, 3);
    tcase_add_loop_test(group, tracks_refract_by_snells_law, 0, 2);
    tcase_add_loop_test(group, every_runtime_gives_the_same_bits, 0, 6);
    tcase_add_loop_test(group, even_ground_is_solved_as_weighted_ground_is, 0, 3);
    tcase_add_test(group, even_ground_is_directed_as_weighted_ground_is);
    tcase_add_loop_test(group, costs_past_the_precision_of_floats_still_descend, 0, 2);
}
