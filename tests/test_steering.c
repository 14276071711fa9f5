/* Directions, line of sight and corridors. */
#include "tests/reference.h"

START_TEST(every_unit_arrives_without_entering_a_wall) {
    seed_random(_i);
    world scene = random_world(170, 130, _i % 4 >= 2);
    build_world(&scene);
    const throng_vec2 goal = random_open_point(&scene);
    const uint32_t island = cell_info(&scene, (int)goal.x, (int)goal.y).island;
    throng_vec2 starts[120];
    for (int index = 0; index < COUNT(starts); index++) {
        starts[index] = random_open_point(&scene);
        /* Corners and edges of cells are the hardest places. */
        starts[index].x = index % 3 == 0 ? floorf(starts[index].x) : starts[index].x;
        starts[index].y = index % 2 == 0 ? floorf(starts[index].y) : starts[index].y;
    }
    throng_field_def def = field_to(goal, starts, COUNT(starts));
    def.solver = (throng_solver)(_i % 2);
    def.mover.radius = _i % 3 == 0 ? 0 : random_between(0.1F, 0.5F);
    const throng_field field = solve(&scene, def);
    for (int index = 0; index < COUNT(starts); index++) {
        const throng_vec2 start = starts[index];
        const bool joined = cell_info(&scene, (int)start.x, (int)start.y).island == island;
        const journey trip = walk(&scene, field, start, index % 5 ? 0.5F : 0.13F, false);
        REQUIRE(trip.end == (joined ? THRONG_STEER_ARRIVED : THRONG_STEER_NEAREST),
                "the unit from %f,%f ended in state %d", start.x, start.y, trip.end);
    }
    free_world(&scene);
}
END_TEST

/* Walks from many close places around a position. */
static void walk_from_all_around(const world *scene, throng_field field, throng_vec2 position) {
    for (int place = 0; place < 33 * 33; place++) {
        const int row = place / 33;
        const throng_vec2 start =
            at(position.x - 4 + place % 33 * 0.25, position.y - 4 + row * 0.25);
        if (is_open(scene, (int)start.x, (int)start.y)) {
            REQUIRE(walk(scene, field, start, 0.5F, false).end == THRONG_STEER_ARRIVED,
                    "the unit from %f,%f did not arrive", start.x, start.y);
        }
    }
}

START_TEST(a_diagonal_door_is_passed_from_every_side) {
    world scene = blank_world(100, 100);
    for (int along = 0; along < 100; along++) {
        paint_box(&scene, along, _i & 1 ? along : 99 - along, 1, 1, along == 50 ? 0 : WALL);
    }
    build_world(&scene);
    const throng_vec2 goal = at(_i & 2 ? 20 : 80, (_i & 1) == (_i >> 1 & 1) ? 70 : 30);
    walk_from_all_around(&scene, solve_map(&scene, goal, (throng_solver)(_i >> 2)), at(50, 50));
    free_world(&scene);
}
END_TEST

START_TEST(directions_do_not_cancel_behind_a_pillar) {
    world scene = blank_world(100, 100);
    const int width = 1 + _i / 2;
    paint_box(&scene, 45, 49, width, width, WALL);
    build_world(&scene);
    const double middle = 49 + width / 2.0;
    const throng_field field = solve_map(&scene, at(20.5, middle), (throng_solver)(_i % 2));
    walk_from_all_around(&scene, field, at(50, middle));
    ck_assert_double_lt(walk(&scene, field, at(70.5, middle), 0.5F, false).length, 51);
    free_world(&scene);
}
END_TEST

static bool crosses_only_plain(const world *scene, throng_vec2 from, throng_vec2 to) {
    for (int y = (int)fminf(from.y, to.y); y <= (int)fmaxf(from.y, to.y); y++) {
        for (int x = (int)fminf(from.x, to.x); x <= (int)fmaxf(from.x, to.x); x++) {
            if (scene->paint[y * scene->width + x] > 1 && segment_enters_cell(from, to, x, y)) {
                return false;
            }
        }
    }
    return !segment_is_blocked(scene, from, to);
}

START_TEST(sight_flags_agree_with_exact_rays) {
    seed_random(_i);
    world scene = blank_world(110, 105);
    for (int box = 0; box < 30; box++) {
        const throng_vec2 corner = random_point(&scene);
        paint_box(&scene, (int)corner.x, (int)corner.y, 1 + box % 5, 1 + box % 4,
                  box % 3 ? WALL : 4);
    }
    const throng_vec2 goal = _i % 2 ? at(50, 50) : at(30 + _i * 5.3, 70 - _i * 3.1);
    paint_box(&scene, (int)goal.x, (int)goal.y, 2, 2, 0);
    build_world(&scene);
    const throng_field field = solve_map(&scene, goal, (throng_solver)(_i / 2 % 2));
    int flagged = 0;
    int clear = 0;
    for (int cell = 0; cell < 110 * 105; cell++) {
        const throng_cell here = {cell % 110, cell / 110};
        bool all_clear = true;
        for (int part = 0; all_clear && part < 9; part++) {
            const int row = part / 3;
            all_clear = crosses_only_plain(
                &scene, at(here.x + 0.01 + part % 3 * 0.49, here.y + 0.01 + row * 0.49), goal);
        }
        const bool in_sight = steer_at(&scene, field, at(here.x + 0.5, here.y + 0.5)).in_sight;
        REQUIRE(all_clear || !in_sight, "%d,%d is flagged, but has no line", here.x, here.y);
        flagged += in_sight;
        clear += all_clear;
    }
    ck_assert_msg(flagged > clear * 0.9, "only %d of %d are flagged", flagged, clear);
    free_world(&scene);
}
END_TEST

START_TEST(a_free_line_through_a_swamp_is_not_in_sight) {
    world scene = blank_world(100, 100);
    paint_box(&scene, 0, 0, 100, 100, 5);
    paint_box(&scene, 0, 55, 100, 1, 1);
    build_world(&scene);
    const throng_field field = solve_map(&scene, at(10.5, 45.5), THRONG_SOLVER_EIKONAL);
    const throng_steer steer = steer_at(&scene, field, at(90.5, 45.5));
    ck_assert(!steer.in_sight && steer.direction.y > 0.9F); /* it makes for the road */
    free_world(&scene);
}
END_TEST

START_TEST(directions_are_fine_and_have_no_seams) {
    /* The goal is on a lone heavy cell, so no direction comes from line of sight. */
    world scene = blank_world(300, 300);
    paint_box(&scene, 140, 160, 1, 1, 2);
    build_world(&scene);
    const throng_vec2 goal = at(140.5, 160.5);
    const throng_field field = solve_map(&scene, goal, THRONG_SOLVER_EIKONAL);
    bool seen[1024] = {false};
    int distinct = 0;
    throng_vec2 before = steer_at(&scene, field, at(goal.x + 110, goal.y)).direction;
    for (int step = 0; step < 14000; step++) {
        const double angle = step / 14000.0 * 6.2831853;
        const throng_vec2 point = at(goal.x + 110 * cos(angle), goal.y + 110 * sin(angle));
        const throng_vec2 direction = steer_at(&scene, field, point).direction;
        REQUIRE(distance(direction, at(-cos(angle), -sin(angle))) < 0.03, "astray at step %d",
                step);
        REQUIRE(distance(direction, before) < 0.015, "a jump at step %d", step);
        before = direction;
        const throng_vec2 own =
            steer_at(&scene, field, at(floorf(point.x) + 0.5, floorf(point.y) + 0.5)).direction;
        const int bin = (int)((atan2f(own.y, own.x) + 3.1416) * 162);
        distinct += !seen[bin];
        seen[bin] = true;
    }
    ck_assert_int_ge(distinct, 256);
    free_world(&scene);
}
END_TEST

START_TEST(a_unit_pushed_off_the_corridor_is_told_and_served) {
    world scene = blank_world(500, 500);
    build_world(&scene);
    const throng_vec2 start = at(25, 225);
    const throng_vec2 goal = at(475, 225);
    throng_field field;
    const throng_field_def def = field_to(goal, &start, 1);
    OK(throng_flow_request(scene.flow, &def, &field));
    ck_assert_int_eq(steer_at(&scene, field, start).state, THRONG_STEER_PENDING);
    settle(&scene);
    ck_assert_int_le(poll_field(&scene, field).tile_count, 30);
    const throng_vec2 pushed = at(225, 325);
    ck_assert_int_eq(steer_at(&scene, field, pushed).state, THRONG_STEER_OUTSIDE);
    OK(throng_flow_extend(scene.flow, field, &pushed, 1));
    ck_assert_int_eq(poll_field(&scene, field).state, THRONG_FIELD_UPDATING);
    ck_assert_int_eq(steer_at(&scene, field, start).state, THRONG_STEER_MOVING);
    settle(&scene);
    const journey trip = walk(&scene, field, pushed, 0.5F, false);
    ck_assert(trip.end == THRONG_STEER_ARRIVED && trip.length < distance(pushed, goal) + 0.5);
    ck_assert_int_eq(steer_at(&scene, field, at(-0.01, 225)).state, THRONG_STEER_NOWHERE);
    ck_assert_int_eq(steer_at(&scene, field, at(NAN, 225)).state, THRONG_STEER_NOWHERE);
    free_world(&scene);
}
END_TEST

START_TEST(a_wedged_unit_is_never_led_through_a_wall) {
    seed_random(_i);
    world scene = random_world(90, 70, false);
    build_world(&scene);
    for (int trial = 0; trial < 40; trial++) {
        const throng_vec2 start = random_open_point(&scene);
        throng_field_def def = field_to(random_point(&scene), &start, 1);
        def.mover.radius = 0.7F + 0.4F * (float)(trial % 4);
        const throng_field field = solve(&scene, def);
        const journey trip = walk(&scene, field, start, 0.5F, false);
        const throng_path_def query = {def.mover, start, def.goal, THRONG_PATH_HIERARCHICAL, 0};
        throng_path path;
        const bool found = throng_search_find(scene.search, &query, &path) == THRONG_OK;
        ck_assert(found == (trip.end != THRONG_STEER_NOWHERE));
        check_waypoints(&scene, found ? path.waypoints : NULL, found ? path.count : 0, false);
        OK(throng_flow_release(scene.flow, field));
    }
    free_world(&scene);
}
END_TEST

START_TEST(world_units_only_scale_a_track) {
    double lengths[2];
    for (int scaled = 0; scaled < 2; scaled++) {
        seed_random(3);
        world scene = random_world(120, 90, true);
        const float size = scaled ? 4 : 1;
        scene.def.cell_size = size;
        scene.def.origin = scaled ? at(-256, 64) : at(0, 0);
        build_world(&scene);
        throng_waypoint points[2] = {
            {.position = throng_grid_cell_centre(scene.grid, (throng_cell){3, 3})}};
        throng_field_def def = field_to(throng_grid_cell_centre(scene.grid, (throng_cell){115, 80}),
                                        &points[0].position, 1);
        def.mover.radius = 0.75F * size;
        const throng_field field = solve(&scene, def);
        /* The shortest array, to show that a track can be taken in pieces. */
        throng_track track = {0, THRONG_STEER_MOVING};
        for (lengths[scaled] = 0; track.end == THRONG_STEER_MOVING; points[0] = points[1]) {
            OK(throng_flow_trace(scene.flow, field, points[0].position, points, 2, &track));
            lengths[scaled] +=
                distance(points[0].position, points[track.count - 1].position) / size;
        }
        ck_assert(track.end == THRONG_STEER_ARRIVED || track.end == THRONG_STEER_NEAREST);
        free_world(&scene);
    }
    ck_assert(lengths[0] > 20 && fabs(lengths[1] - lengths[0]) < 0.5);
}
END_TEST

START_TEST(a_batch_of_samples_equals_single_ones) {
    seed_random(_i);
    world scene = random_world(170, 130, _i % 2);
    scene.def.runtime.simd = _i % 3 == 0 ? THRONG_SIMD_SCALAR : THRONG_SIMD_BEST;
    build_world(&scene);
    static throng_vec2 places[20001];
    static throng_steer steers[COUNT(places)];
    for (int index = 0; index < COUNT(places); index++) {
        places[index] =
            at(random_between(-2, 172), index % 999 == 5 ? NAN : random_between(-2, 132));
    }
    const throng_vec2 start = random_open_point(&scene);
    throng_field_def def = field_to(random_open_point(&scene), &start, 1);
    def.mover.radius = random_between(0, 1);
    const throng_field field = solve(&scene, def);
    /* The field has yet to learn of this. */
    add_box(&scene, (int)start.x + 2, (int)start.y, 3, 9);
    throng_grid_update(scene.grid);
    /* Last first, so that a batch which wrote past its end would spoil the one before. */
    for (int end = COUNT(places), size = 1; end > 0; end -= size) {
        size = size < end ? size + 1 : end;
        OK(throng_flow_sample_many(scene.flow, field, places + end - size, size,
                                   steers + end - size));
    }
    for (int index = 0; index < COUNT(places); index++) {
        const throng_steer single = steer_at(&scene, field, places[index]);
        REQUIRE(single.state == steers[index].state && single.in_sight == steers[index].in_sight &&
                    distance(single.direction, steers[index].direction) == 0,
                "they differ at %f,%f", places[index].x, places[index].y);
    }
    free_world(&scene);
}
END_TEST

void add_steering_tests(Suite *suite) {
    TCase *group = add_case(suite, "steering");
    tcase_add_loop_test(group, every_unit_arrives_without_entering_a_wall, 0, 36 * seed_multiple());
    tcase_add_loop_test(group, a_diagonal_door_is_passed_from_every_side, 0, 8);
    tcase_add_loop_test(group, directions_do_not_cancel_behind_a_pillar, 0, 6);
    tcase_add_loop_test(group, sight_flags_agree_with_exact_rays, 0, 8);
    tcase_add_test(group, a_free_line_through_a_swamp_is_not_in_sight);
    tcase_add_test(group, directions_are_fine_and_have_no_seams);
    tcase_add_test(group, a_unit_pushed_off_the_corridor_is_told_and_served);
    tcase_add_loop_test(group, a_wedged_unit_is_never_led_through_a_wall, 0, 8 * seed_multiple());
    tcase_add_loop_test(group, a_batch_of_samples_equals_single_ones, 0, 6 * seed_multiple());
    tcase_add_test(group, world_units_only_scale_a_track);
}
