/* A grid as it is first built. */
#include "grid/grid.h"
#include "grid/ray.h"
#include "tests/reference.h"

static int passable(const world *scene, int movement_class) {
    throng_class_info info;
    OK(throng_grid_describe_class(scene->grid, movement_class, &info));
    return info.passable_count;
}

START_TEST(any_size_is_cut_into_sectors) {
    static const int sizes[][3] = {{1, 1, 1},   {50, 50, 1},    {51, 50, 2},   {49, 101, 3},
                                   {100, 1, 2}, {8192, 3, 164}, {2, 8192, 164}};
    const int width = sizes[_i][0];
    const int height = sizes[_i][1];
    world scene = blank_world(width, height);
    build_world(&scene);
    ck_assert_int_eq(throng_grid_describe(scene.grid).sector_count, sizes[_i][2]);
    ck_assert_int_eq(passable(&scene, 0), (intmax_t)width * height);
    const throng_vec2 start = at(0.5, 0.5);
    const throng_vec2 goal = at(width - 0.5, height - 0.5);
    const journey trip = walk(&scene, solve(&scene, field_to(goal, &start, 1)), start, 0.5F, false);
    ck_assert_int_eq(trip.end, THRONG_STEER_ARRIVED);
    ck_assert_double_le(trip.length, distance(start, goal));
    free_world(&scene);
}
END_TEST

START_TEST(a_bad_definition_says_what_is_wrong) {
    static const char *const words[] = {"width",       "width",     "cell_size",   "heights",
                                        "class_count", "max_slope", "water_level", "allocator"};
    const float heights[4] = {0, 0, NAN, 0};
    throng_grid_def defs[8];
    for (int index = 0; index < COUNT(defs); index++) {
        defs[index] = throng_grid_default_def();
        defs[index].width = 2;
        defs[index].height = 2;
    }
    ck_assert_ptr_null(throng_grid_def_problem(&defs[0]));
    defs[0].width = 0;
    defs[1].height = THRONG_MAX_SIDE + 1;
    defs[2].cell_size = 0;
    defs[3].heights = heights;
    defs[4].class_count = THRONG_MAX_CLASSES + 1;
    defs[5].classes[0].max_slope = NAN;
    defs[6].water_level = NAN;
    defs[7].runtime.jobs.worker_count = -1;
    for (int index = 0; index < COUNT(defs); index++) {
        throng_grid *grid = NULL;
        FAILS(throng_grid_create(&defs[index], &grid), THRONG_INVALID_ARGUMENT);
        ck_assert(grid == NULL && strstr(throng_grid_def_problem(&defs[index]), words[index]));
    }
}
END_TEST

START_TEST(the_origin_is_the_top_left_corner) {
    world scene = blank_world(7, 3);
    scene.def.origin = at(-10, 100);
    scene.def.cell_size = 2;
    paint_box(&scene, 6, 0, 1, 1, 9);
    build_world(&scene);
    throng_cell cell;
    OK(throng_grid_cell_at(scene.grid, at(-10, 100), &cell));
    ck_assert(cell.x == 0 && cell.y == 0);
    OK(throng_grid_cell_at(scene.grid, at(3.99, 105.99), &cell));
    ck_assert(cell.x == 6 && cell.y == 2);
    const throng_vec2 outside[] = {{-10.001F, 101}, {0, 99.999F}, {4, 101}, {0, 106}, {1e30F, 101}};
    for (int index = 0; index < COUNT(outside); index++) {
        FAILS(throng_grid_cell_at(scene.grid, outside[index], &cell), THRONG_OUT_OF_BOUNDS);
    }
    FAILS(throng_grid_cell_at(scene.grid, at(NAN, 101), &cell), THRONG_INVALID_ARGUMENT);
    ck_assert(distance(throng_grid_cell_centre(scene.grid, (throng_cell){6, 0}), at(3, 101)) == 0);
    ck_assert(cell_info(&scene, 6, 0).cost == 9 && cell_info(&scene, 6, 2).cost == 1);
    free_world(&scene);
}
END_TEST

/* A plane that rises along x and y, rounded to `step` if that is not 0. */
static world sloping_world(float rise_x, float rise_y, float step, float *heights) {
    world scene = blank_world(120, 60);
    for (int cell = 0; cell < 120 * 60; cell++) {
        const int row = cell / 120;
        const float height = rise_x * (float)(cell % 120) + rise_y * (float)row;
        heights[cell] = step > 0 ? roundf(height / step) * step : height;
    }
    scene.def.heights = heights;
    scene.def.height_step = step;
    return scene;
}

START_TEST(heights_are_interpolated_between_centres) {
    float heights[120 * 60];
    world scene = sloping_world(0.25F, -0.5F, 0, heights);
    build_world(&scene);
    const throng_vec2 points[] = {{10.5F, 4.5F}, {50.1F, 49.9F}, {-30, 0.2F}, {INFINITY, 59.9F}};
    const float expected[] = {0.5F, 12.4F - 24.7F, 0, 29.75F - 29.5F};
    float found[4];
    throng_grid_height_at_many(scene.grid, points, 4, found);
    for (int index = 0; index < 4; index++) {
        ck_assert_float_eq_tol(found[index], expected[index], 1e-4F);
    }
    ck_assert(isnan(throng_grid_height_at(scene.grid, at(1, NAN))));
    ck_assert(throng_grid_describe(scene.grid).height_min == -29.5F);
    ck_assert(throng_grid_describe(scene.grid).height_max == 29.75F);
    free_world(&scene);
}
END_TEST

START_TEST(slope_blocks_and_costs) {
    /* Rise along x and y, height step, cell size, and the cost that follows. */
    static const float cases[][5] = {
        {0.05F, 0, 0, 1, 1},        {0.35F, 0, 0, 1, 1.25F},      {0, 0.69F, 0, 1, 2},
        {0.71F, 0, 0, 1, INFINITY}, {0.5F, 0.5F, 0, 1, INFINITY}, {1.4F, 0, 0, 4, 1.25F},
        {0.1F, 0.03F, 2.35F, 1, 1}, /* a gentle 8-bit ramp, whose steps are each a cliff's height */
        {1, 0, 1, 1, INFINITY}};    /* a steady climb of one level a cell is real */
    float heights[120 * 60];
    world scene = sloping_world(cases[_i][0], cases[_i][1], cases[_i][2], heights);
    scene.def.cell_size = cases[_i][3];
    build_world(&scene);
    for (int cell = 0; cell < 120 * 60; cell++) {
        const float cost = cell_info(&scene, cell % 120, cell / 120).cost;
        REQUIRE(cost == cases[_i][4], "cell %d costs %f", cell, cost);
    }
    free_world(&scene);
}
END_TEST

START_TEST(a_rounded_cliff_stays_two_cells_wide) {
    float heights[30];
    world scene = blank_world(30, 1);
    for (int x = 0; x < 30; x++) {
        heights[x] = x < 15 ? 0 : 60;
    }
    scene.def.heights = heights;
    scene.def.height_step = 3;
    build_world(&scene);
    ck_assert(passable(&scene, 0) == 28 && !is_open(&scene, 14, 0) && !is_open(&scene, 15, 0));
    free_world(&scene);
}
END_TEST

START_TEST(classes_share_out_land_and_water) {
    float heights[120 * 60];
    float paint_costs[256];
    for (int paint = 0; paint < 256; paint++) {
        paint_costs[paint] = paint == 7 ? INFINITY : 1.5F;
    }
    world scene = sloping_world(0.0625F, 0, 0, heights);
    paint_box(&scene, 119, 0, 1, 60, 7);
    scene.def.water_level = 2.5F; /* columns 0 to 39 are wet, and 0 to 24 are at least 1 deep */
    scene.def.class_count = 4;
    scene.def.classes[1] = throng_class_amphibious();
    scene.def.classes[2] = throng_class_naval(1);
    scene.def.classes[3] = throng_class_land();
    scene.def.classes[3].max_depth = 0.5F;
    scene.def.classes[3].paint_costs = paint_costs;
    build_world(&scene);
    const int columns[4] = {80, 120, 25, 87};
    const float costs_in_shallows[4] = {INFINITY, 2, INFINITY, 1.5F};
    for (int index = 0; index < 4; index++) {
        throng_cell_info info;
        OK(throng_grid_describe_cell(scene.grid, index, (throng_cell){35, 9}, &info));
        ck_assert(passable(&scene, index) == 60 * columns[index]);
        ck_assert(info.cost == costs_in_shallows[index]);
    }
    throng_field_def boat = field_to(at(100, 30), &(throng_vec2){3, 3}, 1);
    boat.mover.movement_class = 2;
    const throng_field field = solve(&scene, boat);
    ck_assert_int_eq(steer_at(&scene, field, at(24.5, 29.5)).state, THRONG_STEER_NEAREST);
    free_world(&scene);
}
END_TEST

/* Marks an island by flood fill, checking that the grid gives all of it one number. */
static void flood(const world *scene, int start, bool *seen, int *stack) {
    const uint32_t island = cell_info(scene, start % scene->width, start / scene->width).island;
    int count = 0;
    stack[count++] = start;
    seen[start] = true;
    while (count > 0) {
        const int cell = stack[--count];
        for (int side = 1; side < 9; side += 2) {
            const int x = cell % scene->width + side % 3 - 1;
            const int y = cell / scene->width + side / 3 - 1;
            if (is_open(scene, x, y) && !seen[y * scene->width + x]) {
                REQUIRE(cell_info(scene, x, y).island == island, "%d,%d is split off", x, y);
                seen[y * scene->width + x] = true;
                stack[count++] = y * scene->width + x;
            }
        }
    }
}

START_TEST(islands_match_a_flood_fill) {
    seed_random(_i);
    world scene = random_world(163, 107, false);
    for (int cell = 0; _i == 0 && cell < 163 * 107; cell++) {
        scene.paint[cell] = cell % 2 == 0 ? WALL : 0; /* a chessboard has the most of everything */
    }
    build_world(&scene);
    bool seen[163 * 107] = {false};
    int stack[163 * 107];
    uint32_t numbers[163 * 107];
    int count = 0;
    for (int cell = 0; cell < 163 * 107; cell++) {
        const uint32_t island = cell_info(&scene, cell % 163, cell / 163).island;
        REQUIRE((island == 0) == (scene.paint[cell] == WALL), "cell %d", cell);
        if (island != 0 && !seen[cell]) {
            for (int earlier = 0; earlier < count; earlier++) {
                REQUIRE(numbers[earlier] != island, "two islands share a number");
            }
            numbers[count++] = island;
            flood(&scene, cell, seen, stack);
        }
    }
    throng_class_info info;
    OK(throng_grid_describe_class(scene.grid, 0, &info));
    ck_assert_int_eq(info.island_count, count);
    free_world(&scene);
}
END_TEST

static void check_clearance(const world *scene, int limit, int spacing) {
    for (int cell = 0; cell < scene->width * scene->height; cell += spacing) {
        const int x = cell % scene->width;
        const int y = cell / scene->width;
        const double room[2] = {distance_to_wall(scene, at(x, y), 13),
                                distance_to_wall(scene, at(x + 0.5, y + 0.5), 13)};
        int size = 0;
        while (size < limit && room[(size + 1) % 2] >= (size + 1) / 2.0) {
            size++;
        }
        REQUIRE(cell_info(scene, x, y).clearance == (float)size / 2, "%d,%d should fit size %d", x,
                y, size);
    }
}

static world strewn_world(int limit) {
    world scene = blank_world(131, 112);
    for (int box = 0; box < 25; box++) {
        const throng_vec2 corner = random_point(&scene);
        paint_box(&scene, (int)corner.x, (int)corner.y, 1 + box % 7, 1 + box % 3, WALL);
    }
    build_world(&scene);
    OK(throng_graph_prepare(throng_flow_graph(scene.flow), (throng_mover){0, (float)limit / 2}));
    return scene;
}

START_TEST(clearance_matches_the_distance_to_walls) {
    seed_random(_i);
    const int limit = _i == 0 ? 15 : 24;
    world scene = strewn_world(limit);
    check_clearance(&scene, limit, 3);
    free_world(&scene);
}
END_TEST

/* Each update raises one building and razes the last. */
START_TEST(clearance_follows_edits) {
    seed_random(_i);
    const int limit = _i == 0 ? 15 : 24;
    world scene = strewn_world(limit);
    throng_obstacle last = add_box(&scene, 49, 49, 2, 2);
    for (int edit = 0; edit < 40; edit++) {
        throng_grid_update(scene.grid);
        OK(throng_grid_remove_obstacle(scene.grid, last));
        last = add_box(&scene, random_below(127), random_below(108), 1 + edit % 4, 1 + edit % 3);
    }
    throng_grid_update(scene.grid);
    check_clearance(&scene, limit, 1);
    free_world(&scene);
}
END_TEST

START_TEST(rays_match_a_test_of_every_cell) {
    seed_random(_i);
    world scene = random_world(70, 60, false);
    build_world(&scene);
    int blocked = 0;
    for (int trial = 0; trial < 4000; trial++) {
        /* Centres make many rays run exactly through corners. */
        throng_vec2 ends[2] = {random_open_point(&scene), random_open_point(&scene)};
        for (int end = 0; end < 2; end++) {
            const float fraction = trial % 2 == 0 ? 0.5F : (float)(1 + random_below(63)) / 64;
            ends[end] = at(floorf(ends[end].x) + fraction, floorf(ends[end].y) + 0.5);
        }
        throng_ray_hit hit;
        OK(throng_grid_cast_ray(scene.grid, 0, ends[0], ends[1], &hit));
        REQUIRE(hit.blocked == segment_is_blocked(&scene, ends[0], ends[1]), "%f,%f to %f,%f",
                ends[0].x, ends[0].y, ends[1].x, ends[1].y);
        REQUIRE(!hit.blocked || (!is_open(&scene, hit.cell.x, hit.cell.y) &&
                                 distance_to_wall(&scene, hit.point, 1) < 1e-4),
                "the hit is not on a wall");
        blocked += hit.blocked;
    }
    ck_assert(blocked > 100 && blocked < 3900);
    free_world(&scene);
}
END_TEST

static double sampled_cost(const world *scene, throng_vec2 from, throng_vec2 to, int samples) {
    double total = 0;
    for (int sample = 0; sample < samples; sample++) {
        const double share = (sample + 0.5) / samples;
        total += cell_info(scene, (int)(from.x + share * ((double)to.x - from.x)),
                           (int)(from.y + share * ((double)to.y - from.y)))
                     .cost;
    }
    return total / samples * distance(from, to);
}

/* On odd runs few cells are dear, so that lines pass whole bands of plain ground. */
START_TEST(a_line_costs_the_weights_under_it) {
    seed_random(_i);
    world scene = blank_world(160, 130);
    for (int box = 0; box < (_i % 2 == 0 ? 400 : 12); box++) {
        paint_box(&scene, random_below(150), random_below(120), 1 + random_below(10),
                  1 + random_below(10), 2 + random_below(8));
    }
    build_world(&scene);
    for (int trial = 0; trial < 120; trial++) {
        throng_vec2 from = at(random_between(1, 159), random_between(1, 129));
        throng_vec2 to = at(random_between(1, 159), random_between(1, 129));
        if (trial % 4 == 0) { /* upright, diagonal or level, between centres */
            from = at(floorf(from.x / 2) + 0.5, floorf(from.y / 2) + 0.5);
            to = at(from.x + (trial % 3 > 0 ? 60.0 : 0), from.y + (trial % 3 < 2 ? 60.0 : 0));
        }
        const double cost = tg_line_cost(&scene.grid->classes[0].layer, from, to, 0.1F);
        const double sampled = sampled_cost(&scene, from, to, 10007);
        REQUIRE(fabs(cost - sampled) < 0.003 * sampled, "%f,%f to %f,%f costs %f, not %f", from.x,
                from.y, to.x, to.y, cost, sampled);
    }
    free_world(&scene);
}
END_TEST

void add_grid_tests(Suite *suite) {
    TCase *group = add_case(suite, "grid");
    tcase_add_loop_test(group, any_size_is_cut_into_sectors, 0, 7);
    tcase_add_test(group, a_bad_definition_says_what_is_wrong);
    tcase_add_test(group, the_origin_is_the_top_left_corner);
    tcase_add_test(group, heights_are_interpolated_between_centres);
    tcase_add_loop_test(group, slope_blocks_and_costs, 0, 8);
    tcase_add_test(group, a_rounded_cliff_stays_two_cells_wide);
    tcase_add_test(group, classes_share_out_land_and_water);
    tcase_add_loop_test(group, islands_match_a_flood_fill, 0, 6);
    tcase_add_loop_test(group, clearance_matches_the_distance_to_walls, 0, 2);
    tcase_add_loop_test(group, clearance_follows_edits, 0, 2);
    tcase_add_loop_test(group, rays_match_a_test_of_every_cell, 0, 4);
    tcase_add_loop_test(group, a_line_costs_the_weights_under_it, 0, 4);
}
