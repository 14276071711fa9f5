/* Queued orders, patrols, and keeping pace. */
#include "tests/drill.h"

static double mean_speed(const drill *yard) {
    double sum = 0;
    EACH_TROOPER(yard, one) {
        sum += speed_of(one);
    }
    return sum / yard->count;
}

START_TEST(a_group_flows_through_its_waypoints) {
    static const throng_vec2 stops[] = {{45, 15}, {75, 30}, {75, 65}, {40, 65}};
    const int count = (int[]){1, 5, 20, 100}[_i / 2 % 4];
    drill *yard = begin_drill(blank_world(100, 80), _i);
    enrol(yard, count, at(12, 15), soldier_of(0));
    for (int stop = 0; stop < COUNT(stops); stop++) {
        throng_order_def order = move_to(yard, stops[stop]);
        order.formation = _i < 8   ? THRONG_FORMATION_PATCH
                          : _i % 2 ? THRONG_FORMATION_BOX
                                   : THRONG_FORMATION_KEEP;
        order.is_queued = true;
        OK(throng_crowd_move(yard->crowd, yard->units, count, &order));
    }
    play_through_save(yard, 20);
    ck_assert_int_eq(yard->troops[0].info.queued_count, 3);
    double slowest = INFINITY;
    double misses[3] = {INFINITY, INFINITY, INFINITY};
    while (distance(centre_of(yard, 0, count), stops[3]) > 15 && yard->ticks < 2000) {
        play_ticks(yard, 1);
        slowest = fmin(slowest, mean_speed(yard));
        for (int stop = 0; stop < 3; stop++) {
            misses[stop] = fmin(misses[stop], distance(centre_of(yard, 0, count), stops[stop]));
        }
    }
    /* A square corner takes a moment to turn, at any finite acceleration. */
    AT_LEAST(slowest, 1.7);
    AT_MOST(fmax(fmax(misses[0], misses[1]), misses[2]), 1 + 0.3 * sqrt(count));
    ck_assert(count_events(yard, THRONG_EVENT_ARRIVED) == 0);
    play_to_rest(yard, 30);
    AT_MOST((double)yard->ticks * TICK, 35.5); /* the way is 34.1 s long */
    AT_MOST(distance(centre_of(yard, 0, count), stops[3]), 1);
    EACH_TROOPER(yard, one) {
        ck_assert(one->events[THRONG_EVENT_WAYPOINT] == 3 && one->info.queued_count == 0);
    }
    end_drill(yard);
}
END_TEST

START_TEST(a_patrol_lasts) {
    const int count = (int[]){1, 6, 40}[_i / 2 % 3];
    world scene = blank_world(60, 50);
    paint_box(&scene, 28, 10, 3, 14, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.turn_rate = _i >= 6 ? 90 * DEGREE : 0;
    enrol(yard, count, at(12, 15), def);
    throng_order_def legs[] = {move_to(yard, at(48, 15)), move_to(yard, at(12, 15)),
                               move_to(yard, at(30, 40))};
    legs[1].formation = _i % 2 ? THRONG_FORMATION_BOX : THRONG_FORMATION_PATCH;
    const int leg_count = 2 + _i % 2;
    for (int round = 0; round < 4; round++) {
        OK(throng_crowd_patrol(yard->crowd, yard->units, count, legs, leg_count));
        (round == 1 ? play_through_save : play_ticks)(yard, 500);
    }
    EACH_TROOPER(yard, one) {
        WITHIN(one->events[THRONG_EVENT_WAYPOINT], _i < 6 ? 9 : 6, 12);
        ck_assert(one->state == THRONG_UNIT_MOVING && one->info.queued_count == leg_count);
    }
    ck_assert(count_events(yard, THRONG_EVENT_ARRIVED) + count_events(yard, THRONG_EVENT_STUCK) ==
              0);
    OK(throng_crowd_stop(yard->crowd, yard->units, count));
    play_ticks(yard, 10);
    ck_assert(count_in_state(yard, THRONG_UNIT_IDLE) == count &&
              yard->troops[0].info.queued_count == 0);
    end_drill(yard);
}
END_TEST

START_TEST(a_line_that_is_wider_than_its_patrol_comes_to_each_waypoint) {
    static const throng_vec2 stops[] = {{75, 75}, {125, 75}, {100, 125}};
    drill *yard = begin_drill(blank_world(200, 200), _i);
    enrol(yard, 120, at(75, 90), soldier_of(0));
    throng_order_def legs[3];
    for (int leg = 0; leg < 3; leg++) {
        legs[leg] = move_to(yard, stops[leg]);
        legs[leg].formation = THRONG_FORMATION_LINE;
    }
    OK(throng_crowd_patrol(yard->crowd, yard->units, 120, legs, 3));
    int passed = 0;
    while (yard->ticks < 2000) {
        play_ticks(yard, 1);
        if (count_events(yard, THRONG_EVENT_WAYPOINT) >= 120 * passed + 60) {
            AT_MOST(distance(centre_of(yard, 0, 120), stops[passed++ % 3]), 10);
        }
    }
    WITHIN(passed, 7, 11);
    end_drill(yard);
}
END_TEST

START_TEST(a_kept_shape_outlasts_waypoints_and_a_door) {
    world scene = blank_world(100, 60);
    paint_box(&scene, 48, 0, 4, 28, WALL);
    paint_box(&scene, 48, 32, 4, 28, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.turn_rate = _i >= 2 ? 90 * DEGREE : 0;
    trooper wedge[15];
    for (int index = 0; index < 15; index++) {
        enrol(yard, 1, at(25 - 2 * abs(index - 7), 16 + 2 * index), def);
        wedge[index] = yard->troops[index];
    }
    for (int leg = 0; leg < 4; leg++) {
        throng_order_def order = move_to(yard, at((double[]){55, 80, 45, 20}[leg], 30));
        order.formation = THRONG_FORMATION_KEEP;
        order.is_queued = true;
        OK(throng_crowd_move(yard->crowd, yard->units, 15, &order));
    }
    play_through_save(yard, 300);
    play_to_rest(yard, 60);
    for (int one = 0; one < 15; one++) {
        for (int other = 0; other < one; other++) {
            WITHIN(gap_between(&yard->troops[one], &yard->troops[other]) -
                       gap_between(&wedge[one], &wedge[other]),
                   -0.6, 0.6);
        }
    }
    end_drill(yard);
}
END_TEST

START_TEST(workers_on_a_round_each_come_to_both_buildings) {
    world scene = blank_world(50, 30);
    paint_box(&scene, 6, 12, 4, 4, WALL);
    paint_box(&scene, 38, 13, 2, 2, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.passes_friends = _i >= 2;
    enrol(yard, 16, at(15, 14), def);
    const throng_shape sites[] = {box_at(yard, 38, 13, 2, 2), box_at(yard, 6, 12, 4, 4)};
    throng_order_def legs[2] = {throng_order_default_def(), throng_order_default_def()};
    for (int leg = 0; leg < 2; leg++) {
        legs[leg].goal = throng_goal_rectangle(sites[leg].low, sites[leg].high);
    }
    OK(throng_crowd_patrol(yard->crowd, yard->units, 16, legs, 2));
    int seen[16] = {0};
    while (yard->ticks < 1200) {
        play_ticks(yard, 1);
        for (int index = 0; index < 16; index++) {
            const trooper *one = &yard->troops[index];
            if (one->events[THRONG_EVENT_WAYPOINT] > seen[index]) {
                ck_assert((one->position.x > 25) == (seen[index]++ % 2 == 0));
                AT_MOST(distance_to_wall(&yard->scene, one->position, 8), 2.5);
            }
        }
    }
    EACH_TROOPER(yard, one) {
        WITHIN(one->events[THRONG_EVENT_WAYPOINT], 7, 9);
    }
    end_drill(yard);
}
END_TEST

START_TEST(repeating_the_last_order_changes_nothing) {
    drill *yard = begin_drill(blank_world(40, 40), _i);
    enrol(yard, 10, at(8, 8), soldier_of(0));
    const throng_cell cells[] = {{30, 30}, {31, 35}};
    throng_order_def legs[] = {move_to(yard, at(30, 8)), move_to(yard, at(8, 30))};
    legs[1].goal = _i % 2 ? throng_goal_cells(cells, 2) : legs[1].goal;
    legs[0].is_queued = _i >= 2;
    legs[1].is_queued = true;
    dispatch(yard, 0, 10, at(20, 20));
    for (int round = 0; round < 40; round++) {
        const uint64_t before = throng_crowd_hash(yard->crowd);
        OK(_i < 4 ? throng_crowd_patrol(yard->crowd, yard->units, 10, legs, 2)
                  : throng_crowd_move(yard->crowd, yard->units, 10, &legs[1]));
        ck_assert((throng_crowd_hash(yard->crowd) == before) == (round > 0));
        play_ticks(yard, 10);
    }
    AT_LEAST(count_events(yard, THRONG_EVENT_WAYPOINT), 10);
    end_drill(yard);
}
END_TEST

START_TEST(an_order_that_is_not_queued_empties_the_queue) {
    drill *yard = begin_drill(blank_world(40, 20), _i);
    enrol(yard, 4, at(5, 10), soldier_of(0));
    dispatch(yard, 0, 4, at(20, 10));
    dispatch_later(yard, 0, 4, at(35, 10));
    play_ticks(yard, 10);
    dispatch(yard, 0, 1, at(20, 10));
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, 1));
    remove_last(yard);
    play_to_rest(yard, 20);
    AT_MOST(distance(yard->troops[0].position, at(20, 10)), 1.3);
    ck_assert(yard->troops[1].state == THRONG_UNIT_HOLDING &&
              yard->troops[1].info.queued_count == 0);
    AT_MOST(distance(yard->troops[2].position, at(35, 10)), 0.05);
    ck_assert_int_eq(count_events(yard, THRONG_EVENT_WAYPOINT), 1);

    dispatch_later(yard, 0, 3, at(5, 10));
    play_to_rest(yard, 20);
    AT_MOST(distance(centre_of(yard, 0, 3), at(5, 10)), 0.9);
    end_drill(yard);
}
END_TEST

START_TEST(a_waypoint_that_is_cut_off_or_taken_is_passed_as_near_as_can_be) {
    world scene = blank_world(60, 50);
    paint_box(&scene, 40, 0, 1, _i % 4 < 2 ? 50 : 0, WALL);
    drill *yard = begin_drill(scene, _i);
    const int count = _i < 4 ? 1 : 20;
    enrol(yard, count, at(8, 10), soldier_of(0));
    enrol(yard, 20, at(45, 10), soldier_of(1));
    dispatch(yard, 0, count, at(45, 10));
    dispatch_later(yard, 0, count, at(20, 40));
    double furthest = 0;
    while (count_in_state(yard, THRONG_UNIT_ARRIVED) < count && yard->ticks < 1000) {
        play_ticks(yard, 1);
        furthest = fmax(furthest, centre_of(yard, 0, count).x);
    }
    AT_LEAST(furthest, 36);
    AT_MOST((double)yard->ticks * TICK, 25);
    ck_assert(count_events(yard, THRONG_EVENT_WAYPOINT) == count &&
              count_events(yard, THRONG_EVENT_NEAREST) == 0);
    end_drill(yard);
}
END_TEST

START_TEST(queued_targets_are_taken_in_turn) {
    drill *yard = begin_drill(blank_world(60, 40), _i);
    enrol(yard, 12, at(8, 8), soldier_of(0));
    for (int index = 0; index < 3; index++) {
        enrol(yard, 1, at(50 - 10 * index, 30 - 10 * index), soldier_of(1));
    }
    for (int target = 14; target >= 12; target--) {
        const throng_engage_def def = {yard->units[target], 4 * yard->cell, 0, true};
        OK(throng_crowd_engage(yard->crowd, yard->units, 12, &def));
    }
    dispatch_later(yard, 0, 12, at(10, 30));
    play_to_rest(yard, 20);
    play_through_save(yard, 40);
    ck_assert(count_in_state(yard, THRONG_UNIT_ARRIVED) == 12 &&
              yard->troops[0].info.queued_count == 3);
    remove_last(yard);
    remove_last(yard);
    play_ticks(yard, 5);
    play_to_rest(yard, 20);
    AT_MOST(gap_between(&yard->troops[0], &yard->troops[12]), 4);
    remove_last(yard);
    play_to_rest(yard, 20);
    AT_MOST(distance(centre_of(yard, 0, 12), at(10, 30)), 1);
    ck_assert(count_events(yard, THRONG_EVENT_TARGET_GONE) == 36 &&
              count_events(yard, THRONG_EVENT_WAYPOINT) == 0);
    end_drill(yard);
}
END_TEST

START_TEST(a_group_keeps_the_pace_of_its_slowest) {
    drill *yard = begin_drill(blank_world(140, 30), _i);
    const int count = _i < 2 ? 3 : 30;
    throng_unit_def def = soldier_of(0);
    def.speed = 7;
    enrol(yard, count, at(10, 15), def);
    def.speed = 2;
    def.mover.radius = 0.9F;
    enrol(yard, 1, at(10, 22), def);
    for (int leg = 0; leg < 2; leg++) {
        throng_order_def order = move_to(yard, at(30 + 100 * leg, 15));
        order.keeps_pace = order.is_queued = true;
        OK(throng_crowd_move(yard->crowd, yard->units, yard->count, &order));
    }
    play_through_save(yard, 20);
    double fastest = 0;
    while (yard->ticks < 500) {
        play_ticks(yard, 1);
        fastest = fmax(fastest, mean_speed(yard));
    }
    WITHIN(fastest, 1.9, 2.05);
    AT_MOST(distance(centre_of(yard, 0, count), yard->troops[count].position), 3);
    const float slower = yard->cell;
    OK(throng_crowd_set_speeds(yard->crowd, &yard->units[count], &slower, 1));
    play_ticks(yard, 30);
    WITHIN(mean_speed(yard), 0.9, 1.05);
    remove_last(yard);
    play_ticks(yard, 30);
    WITHIN(mean_speed(yard), 6.5, 7.1);
    end_drill(yard);
}
END_TEST

START_TEST(a_group_waits_for_those_that_a_marsh_slows) {
    world scene = blank_world(100, 30);
    paint_box(&scene, 30, 0, 30, 30, 3);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    enrol(yard, 12, at(10, 11), def);
    def.is_slowed_by_cost = true;
    def.mover.radius = _i >= 2 ? 0.9F : 0.4F;
    enrol(yard, 4, at(10, 19), def);
    throng_order_def order = move_to(yard, at(90, 15));
    order.keeps_pace = true;
    OK(throng_crowd_move(yard->crowd, yard->units, 16, &order));
    while (centre_of(yard, 12, 4).x < 80) {
        AT_MOST((double)yard->ticks * TICK, 36); /* alone they take 32.5 s */
        play_ticks(yard, 1);
        WITHIN(centre_of(yard, 0, 12).x - centre_of(yard, 12, 4).x, -3, 4);
    }
    end_drill(yard);
}
END_TEST

/* The flyers cross the wall, and come to each waypoint long before the tank. */
START_TEST(a_group_keeps_its_pace_while_its_slowest_is_a_leg_behind) {
    world scene = blank_world(90, 50);
    paint_box(&scene, 24, 0, 2, 40, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(0);
    def.speed = 8;
    def.mover.movement_class = THRONG_FLYING_CLASS;
    enrol(yard, 4, at(10, 8), def);
    def = soldier_of(0);
    def.speed = 2;
    enrol(yard, 1, at(10, 8), def);
    throng_order_def legs[] = {move_to(yard, at(35, 8)), move_to(yard, at(60, 8)),
                               move_to(yard, at(85, 45))};
    for (int leg = 0; leg < 3; leg++) {
        legs[leg].keeps_pace = legs[leg].is_queued = true;
        OK(_i < 2 ? throng_crowd_move(yard->crowd, yard->units, 5, &legs[leg]) : THRONG_OK);
    }
    OK(_i < 2 ? THRONG_OK : throng_crowd_patrol(yard->crowd, yard->units, 5, legs, 3));
    while (yard->ticks < 560) {
        (yard->ticks == 300 ? play_through_save : play_ticks)(yard, 1);
        AT_MOST(mean_speed(yard), 2.1);
    }
    ck_assert(yard->troops[0].events[THRONG_EVENT_WAYPOINT] == 2 &&
              yard->troops[4].events[THRONG_EVENT_WAYPOINT] == 0);
    remove_last(yard);
    play_ticks(yard, 20);
    WITHIN(mean_speed(yard), 7.5, 8.1);
    end_drill(yard);
}
END_TEST

START_TEST(a_patrol_that_is_cut_off_idles_until_a_way_opens) {
    drill *yard = begin_drill(blank_world(50, 30), _i);
    throng_obstacle wall;
    OK(throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 20, 0, 2, 30), &wall));
    const int count = _i < 2 ? 1 : 20;
    enrol(yard, count, at(10, 10), soldier_of(0));
    const throng_order_def legs[] = {move_to(yard, at(30, 15)), move_to(yard, at(45, 15))};
    OK(throng_crowd_patrol(yard->crowd, yard->units, count, legs, 2));
    play_ticks(yard, 400);
    WITHIN(count_events(yard, THRONG_EVENT_WAYPOINT), count, 20 * count);
    OK(throng_grid_remove_obstacle(yard->scene.grid, wall));
    play_ticks(yard, 160);
    AT_LEAST(centre_of(yard, 0, count).x, 28);
    end_drill(yard);
}
END_TEST

void add_queue_tests(Suite *suite) {
    TCase *group = add_case(suite, "queue");
    tcase_add_loop_test(group, a_group_flows_through_its_waypoints, 0, 16);
    tcase_add_loop_test(group, a_patrol_lasts, 0, 12);
    tcase_add_loop_test(group, a_line_that_is_wider_than_its_patrol_comes_to_each_waypoint, 0, 2);
    tcase_add_loop_test(group, a_kept_shape_outlasts_waypoints_and_a_door, 0, 4);
    tcase_add_loop_test(group, workers_on_a_round_each_come_to_both_buildings, 0, 4);
    tcase_add_loop_test(group, repeating_the_last_order_changes_nothing, 0, 6);
    tcase_add_loop_test(group, an_order_that_is_not_queued_empties_the_queue, 0, 2);
    tcase_add_loop_test(group, a_waypoint_that_is_cut_off_or_taken_is_passed_as_near_as_can_be, 0,
                        8);
    tcase_add_loop_test(group, queued_targets_are_taken_in_turn, 0, 2);
    tcase_add_loop_test(group, a_group_keeps_the_pace_of_its_slowest, 0, 4);
    tcase_add_loop_test(group, a_group_waits_for_those_that_a_marsh_slows, 0, 4);
    tcase_add_loop_test(group, a_group_keeps_its_pace_while_its_slowest_is_a_leg_behind, 0, 4);
    tcase_add_loop_test(group, a_patrol_that_is_cut_off_idles_until_a_way_opens, 0, 4);
}
