/* Units that are sent to a building: who gets its walls, and who waits. */
#include "tests/army.h"

static void order_to_building(const army *host, int first, int count, throng_area building) {
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_rectangle(at(building.x, building.y),
                                     at(building.x + building.width, building.y + building.height));
    OK(throng_crowd_move(host->crowd, host->units + first, count, &def));
}

static army *raise_at_building(throng_area building) {
    army *host = raise_army(blank_world(70, 50));
    add_box(&host->scene, building.x, building.y, building.width, building.height);
    return host;
}

/* The map's edge is a wall too, but far off. */
static int count_at_wall(const army *host, int first, int count) {
    int found = 0;
    for (int index = first; index < first + count; index++) {
        found +=
            distance_to_wall(&host->scene, host->positions[index], 3) <= host->radii[index] + 0.6;
    }
    return found;
}

/* Its walls have one cell for each. */
START_TEST(attackers_go_round_a_building_while_room_remains) {
    const throng_area building = {40, 22, 6, 6};
    army *host = raise_at_building(building);
    order_to_building(host, recruit(host, 24, at(15, 10 + 15 * _i), 0.4F, 0), 24, building);
    run_ticks(host, 500);
    ck_assert_int_eq(count_state(host, 0, 24, THRONG_UNIT_ARRIVED), 24);
    for (int index = 0; index < 24; index++) {
        ck_assert_double_le(distance_to_wall(&host->scene, host->positions[index], 3), 1.3);
    }
    ck_assert_int_ge(count_at_wall(host, 0, 24), 23);
    disband(host);
}
END_TEST

/* Twice as many come as would fit in a tight row along its four sides. */
START_TEST(attackers_of_any_size_line_the_walls_and_then_keep_still) {
    seed_random(_i);
    const float radius = (float[]){0.3F, 0.4F, 0.5F, 0.6F, 0.75F, 1}[_i % 6];
    const throng_area building = {40, 22, 3 + random_below(4), 3 + random_below(4)};
    const int row = (int)((float)(building.width + building.height) / radius);
    army *host = raise_at_building(building);
    recruit(host, 2 * row, at(20, random_between(15, 35)), radius, 0);
    order_to_building(host, 0, 2 * row, building);
    run_to_rest(host, 600);
    run_ticks(host, 400);
    ck_assert_int_ge(count_at_wall(host, 0, host->count), (int)(0.85 * row));
    for (int tick = 0; tick < 200; tick++) {
        run_ticks(host, 1);
        ck_assert_int_eq(count_state(host, 0, host->count, THRONG_UNIT_ARRIVED), host->count);
        for (int index = 0; index < host->count; index++) {
            ck_assert(host->velocities[index].x == 0 && host->velocities[index].y == 0);
        }
    }
    disband(host);
}
END_TEST

/* Small units end up in the gaps between large ones and the wall, where no slot is laid. */
START_TEST(attackers_of_mixed_sizes_all_come_to_rest) {
    seed_random(_i);
    const throng_area building = {40, 20, 8, 8};
    army *host = raise_at_building(building);
    const throng_vec2 camp = at(18, random_between(12, 38));
    recruit(host, 6 + random_below(4), camp, _i % 2 == 0 ? 2 : 1.4F, 0);
    recruit(host, 20, camp, 0.4F, 0);
    order_to_building(host, 0, host->count, building);
    run_to_rest(host, 900);
    ck_assert_int_eq(count_state(host, 0, host->count, THRONG_UNIT_ARRIVED), host->count);
    for (int index = 0; index < host->count; index++) {
        ck_assert_double_le(distance(host->positions[index], at(44, 24)), 14);
    }
    disband(host);
}
END_TEST

/* Those at the walls have no order, or are enemies, so nothing tells the others that they left. */
START_TEST(units_move_up_when_others_leave_the_walls) {
    const throng_area building = {40, 22, 3, 3};
    army *host = raise_at_building(building);
    order_to_building(host, recruit(host, 16, at(34, 23), 0.4F, _i), 16, building);
    run_to_rest(host, 600);
    OK(throng_crowd_stop(host->crowd, host->units, 16));
    order_to_building(host, recruit(host, 8, at(15, 23), 0.4F, 0), 8, building);
    run_ticks(host, 500);
    ck_assert_int_le(count_at_wall(host, 16, 8), 4);
    for (int index = 0; index < 16; index++) {
        put_unit(host, index, at(10 + index, 5));
    }
    run_ticks(host, 100);
    ck_assert_int_eq(count_at_wall(host, 16, 8), 8);
    disband(host);
}
END_TEST

/* Its walls have 8 cells. */
START_TEST(workers_that_pass_through_each_other_all_reach_a_small_mine) {
    const throng_area mine = {35, 14, 2, 2};
    army *host = raise_at_building(mine);
    recruit(host, 40, at(12, 15), 0.4F, 0);
    for (int index = 0; index < 40; index++) {
        throng_unit_def def;
        OK(throng_crowd_get_unit(host->crowd, host->units[index], &def));
        def.passes_friends = 1;
        OK(throng_crowd_set_unit(host->crowd, host->units[index], &def));
    }
    order_to_building(host, 0, 40, mine);
    run_to_rest(host, 200);
    for (int index = 0; index < 40; index++) {
        ck_assert_double_le(distance_to_wall(&host->scene, host->positions[index], 3), 0.75);
    }
    disband(host);
}
END_TEST

void add_building_tests(Suite *suite) {
    TCase *group = add_case(suite, "buildings");
    tcase_add_loop_test(group, attackers_go_round_a_building_while_room_remains, 0, 2);
    tcase_add_loop_test(group, attackers_of_any_size_line_the_walls_and_then_keep_still, 0,
                        12 * seed_multiple());
    tcase_add_loop_test(group, attackers_of_mixed_sizes_all_come_to_rest, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, attackers_of_mixed_sizes_all_come_to_rest, 47, 48);
    tcase_add_loop_test(group, units_move_up_when_others_leave_the_walls, 0, 2);
    tcase_add_test(group, workers_that_pass_through_each_other_all_reach_a_small_mine);
}
