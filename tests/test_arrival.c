/* Where units stop, and what they then report. */
#include "tests/army.h"

static void order_to_area(const army *host, throng_goal goal) {
    throng_order_def def = throng_order_default_def();
    def.goal = goal;
    OK(throng_crowd_move(host->crowd, host->units, host->count, &def));
}

static void require_all(const army *host, int first, int count, throng_unit_state state) {
    ck_assert_int_eq(count_state(host, first, count, state), count);
}

static double farthest_from(const army *host, int first, int count, throng_vec2 point) {
    double farthest = 0;
    for (int index = first; index < first + count; index++) {
        farthest = fmax(farthest, distance(host->positions[index], point));
    }
    return farthest;
}

/* The radius of a disc that this many units of radius 0.4 would fill, packed as tightly as can be.
 */
static double packed_radius(int count) {
    return 0.4 * sqrt(count / 0.9069);
}

START_TEST(a_patch_is_compact_and_centred) {
    const int count = (int[]){7, 60, 400}[_i];
    const throng_vec2 goal = at(70, 45);
    army *host = raise_army(blank_world(100, 70));
    order_to(host, recruit(host, count, at(15, 20), 0.4F, 0), count, goal, THRONG_FORMATION_PATCH);
    run_to_rest(host, 700);
    throng_vec2 middle = at(0, 0);
    for (int index = 0; index < count; index++) {
        middle.x += host->positions[index].x / (float)count;
        middle.y += host->positions[index].y / (float)count;
    }
    require_all(host, 0, count, THRONG_UNIT_ARRIVED);
    ck_assert_double_le(distance(middle, goal), 0.5);
    ck_assert_double_le(farthest_from(host, 0, count, goal), 1.15 * packed_radius(count) + 0.7);
    disband(host);
}
END_TEST

START_TEST(a_group_leaves_the_doorway_clear) {
    world scene = blank_world(90, 60);
    paint_box(&scene, 40, 0, 2, 29, WALL);
    paint_box(&scene, 40, 31 + _i, 2, 29 - _i, WALL);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 200, at(25, 30), 0.4F, 0), 200, at(50, 30),
             THRONG_FORMATION_PATCH);
    run_to_rest(host, 1200);
    require_all(host, 0, 200, THRONG_UNIT_ARRIVED);
    for (int index = 0; index < 200; index++) {
        ck_assert_float_gt(host->positions[index].x, 42);
    }
    disband(host);
}
END_TEST

/* The goal is just past a door that the group could plug. */
START_TEST(no_formation_stops_in_or_behind_a_wide_door) {
    const int width = 3 + _i % 4;
    world scene = blank_world(80, 60);
    paint_box(&scene, 40, 0, 2, 28, WALL);
    paint_box(&scene, 40, 28 + width, 2, 32 - width, WALL);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 70, at(25, 26), 0.4F, 0), 70, at(44, 28 + width / 2.0),
             _i < 4 ? THRONG_FORMATION_PATCH : THRONG_FORMATION_BOX);
    run_to_rest(host, 1000);
    int short_count = 0;
    for (int index = 0; index < 70; index++) {
        short_count += host->positions[index].x < 42;
    }
    ck_assert_int_le(short_count, 3);
    disband(host);
}
END_TEST

START_TEST(a_line_forms_more_ranks_rather_than_stand_in_a_marsh) {
    world scene = blank_world(70, 50);
    paint_box(&scene, 40, 30, 30, 20, 20);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 24, at(12, 25), 0.4F, 0), 24, at(55, 25), THRONG_FORMATION_LINE);
    run_to_rest(host, 400);
    for (int index = 0; index < 24; index++) {
        ck_assert(host->positions[index].y < 30.3 && fabsf(host->positions[index].x - 55) < 2.5);
    }
    disband(host);
}
END_TEST

START_TEST(units_sent_to_a_circle_enter_it) {
    army *host = raise_army(blank_world(70, 50));
    recruit(host, 100, at(12, 20), 0.4F, 0);
    order_to_area(host, throng_goal_circle(at(50, 25), 6));
    run_to_rest(host, 600);
    require_all(host, 0, 100, THRONG_UNIT_ARRIVED);
    ck_assert_double_le(farthest_from(host, 0, 100, at(50, 25)), 6);
    disband(host);
}
END_TEST

/* Each formation, then an area, then a pursuit. */
START_TEST(units_that_are_cut_off_say_so_and_go_on_when_the_gate_opens) {
    const throng_vec2 goal = at(60, 20);
    army *host = raise_army(blank_world(80, 40));
    const throng_obstacle gate = add_box(&host->scene, 40, 0, 2, 40);
    recruit(host, 16, at(15, 20), 0.4F, 0);
    if (_i <= THRONG_FORMATION_KEEP) {
        order_to(host, 0, 16, goal, (throng_formation)_i);
    } else if (_i == THRONG_FORMATION_KEEP + 1) {
        order_to_area(host, throng_goal_circle(goal, 3));
    } else {
        const int target = recruit(host, 1, goal, 0.4F, 1);
        OK(throng_crowd_pursue(host->crowd, host->units, 16, host->units[target], 0));
    }
    run_to_rest(host, 500);
    require_all(host, 0, 16, THRONG_UNIT_NEAREST);
    ck_assert_double_le(farthest_from(host, 0, 16, at(40, 20)), 9);
    OK(throng_grid_remove_obstacle(host->scene.grid, gate));
    run_ticks(host, 10);
    run_to_rest(host, 500);
    require_all(host, 0, 16, THRONG_UNIT_ARRIVED);
    ck_assert_double_le(farthest_from(host, 0, 16, goal), _i == THRONG_FORMATION_LINE ? 8 : 3.2);
    disband(host);
}
END_TEST

START_TEST(a_penned_unit_does_not_spoil_the_line_and_rejoins_it) {
    army *host = raise_army(blank_world(90, 60));
    const throng_obstacle door = add_box(&host->scene, 22, 28, 1, 5);
    add_box(&host->scene, 18, 28, 1, 5);
    add_box(&host->scene, 18, 28, 5, 1);
    add_box(&host->scene, 18, 32, 5, 1);
    recruit(host, 1, at(20.5, 30.5), 0.4F, 0);
    recruit(host, 10, at(20, 24), 0.4F, 0);
    recruit(host, 10, at(20, 37), 0.4F, 0);
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(at(70, 30));
    def.formation = THRONG_FORMATION_LINE;
    def.facing = at(1, 0);
    OK(throng_crowd_move(host->crowd, host->units, 21, &def));
    run_to_rest(host, 600);
    require_all(host, 0, 1, THRONG_UNIT_NEAREST);
    require_all(host, 1, 20, THRONG_UNIT_ARRIVED);
    OK(throng_grid_remove_obstacle(host->scene.grid, door));
    run_ticks(host, 10);
    run_to_rest(host, 600);
    require_all(host, 0, 21, THRONG_UNIT_ARRIVED);
    for (int index = 0; index < 21; index++) {
        ck_assert_float_eq_tol(host->positions[index].x, 70, 0.4F);
    }
    disband(host);
}
END_TEST

START_TEST(a_follower_that_has_caught_up_says_so) {
    army *host = raise_army(blank_world(120, 20));
    recruit(host, 1, at(5, 10), 0.4F, 0);
    recruit(host, 1, at(15, 10), 0.4F, 0);
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[1], &def));
    def.speed = 2;
    OK(throng_crowd_set_unit(host->crowd, host->units[1], &def));
    order_to(host, 1, 1, at(110, 10), THRONG_FORMATION_PATCH);
    OK(throng_crowd_pursue(host->crowd, host->units, 1, host->units[1], 2));
    run_ticks(host, 20);
    require_all(host, 0, 1, THRONG_UNIT_MOVING);
    run_ticks(host, 200);
    for (int tick = 0; tick < 200; tick++) {
        run_ticks(host, 1);
        require_all(host, 0, 1, THRONG_UNIT_ARRIVED);
        ck_assert_double_eq_tol(distance(host->positions[0], host->positions[1]), 2.8, 0.6);
    }
    disband(host);
}
END_TEST

/* The nearest open ground is beyond the wall. */
START_TEST(a_unit_is_set_down_on_its_own_side_of_a_wall) {
    world scene = blank_world(40, 40);
    paint_box(&scene, 20, 0, 1, 40, WALL);
    army *host = raise_army(scene);
    recruit(host, 1, at(19.5, 20), 0.4F, 0);
    add_box(&host->scene, 12, 14, 8, 12);
    run_ticks(host, 1);
    ck_assert_float_lt(host->positions[0].x, 20);
    ck_assert_double_le(distance(host->positions[0], at(19.5, 20)), 7.2);
    disband(host);
}
END_TEST

START_TEST(a_unit_with_no_room_near_is_stuck_until_the_ground_changes) {
    army *host = raise_army(blank_world(200, 100));
    order_to(host, recruit(host, 1, at(50, 50), 0.4F, 0), 1, at(190, 50), THRONG_FORMATION_PATCH);
    const throng_vec2 start = host->positions[0];
    const throng_obstacle rock = add_box(&host->scene, 0, 0, 150, 100);
    for (int tick = 0; tick < 20; tick++) {
        settle(&host->scene);
        OK(throng_crowd_update(host->crowd, 0.05F));
    }
    OK(throng_crowd_read(host->crowd, host->units, 1, host->positions, NULL, host->states));
    ck_assert(host->states[0] == THRONG_UNIT_STUCK && distance(host->positions[0], start) == 0);
    OK(throng_grid_remove_obstacle(host->scene.grid, rock));
    run_to_rest(host, 800);
    ck_assert_double_le(distance(host->positions[0], at(190, 50)), 0.1);
    disband(host);
}
END_TEST

START_TEST(a_link_lands_nobody_inside_another) {
    world scene = blank_world(60, 30);
    paint_box(&scene, 30, 0, 1, 30, WALL);
    army *host = raise_army(scene);
    add_link(&host->scene, at(25.5, 15.5), at(35.5, 15.5), 1, false);
    OK(throng_crowd_hold(host->crowd, &host->units[recruit(host, 1, at(35.5, 15.5), 0.4F, 1)], 1));
    order_to(host, recruit(host, 20, at(15, 15), 0.4F, 0), 20, at(52, 15), THRONG_FORMATION_PATCH);
    for (int tick = 0; tick < 500; tick++) {
        run_ticks(host, 1);
        ck_assert_double_le(worst_overlap(host), 0.2);
    }
    require_all(host, 1, 20, THRONG_UNIT_ARRIVED);
    disband(host);
}
END_TEST

/* A naive search says who can reach the goal, and how many cells are nearer to it than each. */
START_TEST(units_end_on_the_nearest_ground_and_report_it_truly) {
    seed_random(_i);
    army *host = raise_army(random_world(90, 70, false));
    const throng_vec2 goal = random_open_point(&host->scene);
    const int count = 1 + random_below(60);
    while (host->count < count) {
        recruit(host, 1, random_open_point(&host->scene), 0.4F, 0);
    }
    double *costs = reference_costs(&host->scene, goal, false, NULL, 0);
    order_to(host, 0, count, goal, THRONG_FORMATION_PATCH);
    run_to_rest(host, 2400);
    for (int index = 0; index < count; index++) {
        const double cost =
            costs[(int)host->positions[index].y * 90 + (int)host->positions[index].x];
        ck_assert_int_eq(host->states[index],
                         isinf(cost) ? THRONG_UNIT_NEAREST : THRONG_UNIT_ARRIVED);
        int nearer = 0;
        for (int cell = 0; cell < 90 * 70; cell++) {
            nearer += costs[cell] < cost - 2;
        }
        REQUIRE(isinf(cost) || nearer <= count, "%d units, but %d cells are well nearer", count,
                nearer);
    }
    free(costs);
    disband(host);
}
END_TEST

void add_arrival_tests(Suite *suite) {
    TCase *group = add_case(suite, "arrival");
    tcase_add_loop_test(group, a_patch_is_compact_and_centred, 0, 3);
    tcase_add_loop_test(group, a_group_leaves_the_doorway_clear, 0, 2);
    tcase_add_loop_test(group, no_formation_stops_in_or_behind_a_wide_door, 0, 8);
    tcase_add_test(group, a_line_forms_more_ranks_rather_than_stand_in_a_marsh);
    tcase_add_test(group, units_sent_to_a_circle_enter_it);
    tcase_add_loop_test(group, units_that_are_cut_off_say_so_and_go_on_when_the_gate_opens, 0, 6);
    tcase_add_test(group, a_penned_unit_does_not_spoil_the_line_and_rejoins_it);
    tcase_add_test(group, a_follower_that_has_caught_up_says_so);
    tcase_add_test(group, a_unit_is_set_down_on_its_own_side_of_a_wall);
    tcase_add_test(group, a_unit_with_no_room_near_is_stuck_until_the_ground_changes);
    tcase_add_test(group, a_link_lands_nobody_inside_another);
    tcase_add_loop_test(group, units_end_on_the_nearest_ground_and_report_it_truly, 0,
                        20 * seed_multiple());
}
