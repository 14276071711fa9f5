/* Who meets whom: layers, priorities and flyers. */
#include "tests/drill.h"

static throng_unit_def worker_of(int player) {
    throng_unit_def def = soldier_of(player);
    def.collision_layer = 3;
    def.passes_friends = 1 << 3;
    return def;
}

static throng_unit_def flyer_of(int player) {
    throng_unit_def def = soldier_of(player);
    def.mover = (throng_mover){THRONG_FLYING_CLASS, 0.7F};
    return def;
}

/* Two units swap places. Returns the least gap between them. */
static double pass_head_on(throng_unit_def first, throng_unit_def second, int variant) {
    drill *yard = begin_drill(blank_world(30, 12), variant);
    enrol(yard, 1, at(5, 6), first);
    enrol(yard, 1, at(25, 6), second);
    dispatch(yard, 0, 1, at(25, 6));
    dispatch(yard, 1, 1, at(5, 6));
    play_through_save(yard, 20);
    double least = INFINITY;
    while (count_in_state(yard, THRONG_UNIT_ARRIVED) < 2 && yard->ticks < 130) {
        play_ticks(yard, 1);
        least = fmin(least, least_gap(yard, 1));
    }
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_ARRIVED), 2);
    end_drill(yard);
    return least;
}

START_TEST(two_pass_through_each_other_only_if_one_is_set_to) {
    throng_unit_def ghost = soldier_of(1);
    ghost.passes_enemies = 1 << 3;
    AT_MOST(pass_head_on(worker_of(0), worker_of(0), _i), -0.55);
    AT_MOST(pass_head_on(worker_of(0), ghost, _i), -0.55);
    AT_MOST(pass_head_on(ghost, worker_of(0), _i), -0.55);
    AT_MOST(pass_head_on(flyer_of(0), soldier_of(1), _i), -0.85);
    AT_LEAST(pass_head_on(worker_of(0), worker_of(1), _i), -0.03);
    AT_LEAST(pass_head_on(worker_of(0), soldier_of(0), _i), -0.03);
    AT_LEAST(pass_head_on(soldier_of(0), ghost, _i), -0.03);
    AT_LEAST(pass_head_on(worker_of(1), ghost, _i), -0.03);
    AT_LEAST(pass_head_on(flyer_of(0), flyer_of(1), _i), -0.03);
}
END_TEST

static world world_with_door(int width) {
    world scene = blank_world(60, 40);
    paint_box(&scene, 29, 0, 2, 40, WALL);
    paint_box(&scene, 29, 20, 2, width, 0);
    return scene;
}

START_TEST(workers_stream_both_ways_through_a_narrow_door) {
    drill *yard = begin_drill(world_with_door(1), _i);
    enrol(yard, 30, at(15, 20), worker_of(0));
    enrol(yard, 30, at(45, 20), worker_of(0));
    dispatch(yard, 0, 30, at(45, 20));
    dispatch(yard, 30, 30, at(15, 20));
    AT_MOST(play_to_rest(yard, 60), 10);
    ck_assert_int_eq(count_events(yard, THRONG_EVENT_ARRIVED), 60);
    end_drill(yard);
}
END_TEST

/* The only other way is far longer, so a route that heeded the guards would show. */
START_TEST(routes_ignore_guards_that_a_unit_passes) {
    world scene = world_with_door(2);
    paint_box(&scene, 29, 0, 2, 2, 0);
    drill *yard = begin_drill(scene, _i);
    const int count = _i < 2 ? 1 : 20;
    throng_unit_def ghost = soldier_of(0);
    ghost.passes_enemies = ghost.passes_friends = 1;
    enrol(yard, count, at(20, 21), ghost);
    enrol(yard, 1, at(30, 20.5), soldier_of(1));
    enrol(yard, 1, at(30, 21.5), soldier_of(0));
    OK(throng_crowd_hold(yard->crowd, yard->units + count, 2));
    play_ticks(yard, 30);
    dispatch(yard, 0, count, at(40, 21));
    AT_MOST(play_to_rest(yard, 60), 7);
    end_drill(yard);
}
END_TEST

START_TEST(room_is_found_clear_of_units_that_others_may_pass) {
    drill *yard = begin_drill(blank_world(20, 20), _i);
    throng_unit_def ghost = soldier_of(_i);
    ghost.passes_friends = ghost.passes_enemies = UINT32_MAX;
    enrol(yard, 10, at(10, 10), ghost);
    enrol(yard, 10, at(10, 10), ghost);
    AT_LEAST(least_gap(yard, 0), 0);
    end_drill(yard);
}
END_TEST

/* Returns how long the first takes to cross a stream of friends who have priority 5. */
static double cross_a_stream(int priority, int variant) {
    drill *yard = begin_drill(blank_world(60, 40), variant);
    throng_unit_def def = soldier_of(0);
    def.priority = priority;
    enrol(yard, 1, at(42, 20), def);
    def.priority = 5;
    enrol(yard, 120, at(18, 20), def);
    dispatch(yard, 0, 1, at(4, 20));
    dispatch(yard, 1, 120, at(52, 20));
    double stray = 0;
    while (yard->troops[0].state != THRONG_UNIT_ARRIVED && yard->ticks < 1000) {
        play_ticks(yard, 1);
        stray = fmax(stray, fabs(yard->troops[0].position.y - 20.0));
    }
    WITHIN(stray, priority > 5 ? 0 : 2, priority > 5 ? 1 : 15);
    const double seconds = (double)yard->ticks * TICK;
    end_drill(yard);
    return seconds;
}

START_TEST(friends_make_way_for_a_higher_priority) {
    AT_MOST(cross_a_stream(6, _i), 10.5);
    WITHIN(cross_a_stream(4, _i), 15, 30);
}
END_TEST

START_TEST(a_low_priority_still_gets_past_idle_friends_in_a_passage) {
    world scene = blank_world(40, 40);
    paint_box(&scene, 20, 0, 13, 40, WALL);
    paint_box(&scene, 20, 20, 13, 1, 0);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def lord = soldier_of(0);
    lord.priority = THRONG_MAX_UNIT_PRIORITY;
    enrol(yard, 1, at(24, 20.5), soldier_of(0));
    enrol(yard, 1, at(30, 20.5), lord);
    dispatch(yard, 0, 1, at(36, 20.5));
    AT_MOST(play_to_rest(yard, 60), 4);
    end_drill(yard);
}
END_TEST

START_TEST(priority_moves_no_enemy) {
    drill *yard = begin_drill(world_with_door(1), _i);
    throng_unit_def lord = soldier_of(0);
    lord.priority = THRONG_MAX_UNIT_PRIORITY;
    enrol(yard, 1, at(24, 20.5), lord);
    enrol(yard, 1, at(30, 20.5), soldier_of(1));
    dispatch(yard, 0, 1, at(36, 20.5));
    play_ticks(yard, 200);
    AT_MOST(distance(yard->troops[1].position, at(30, 20.5)), 0.02);
    ck_assert(yard->troops[0].events[THRONG_EVENT_STUCK] == 1);
    end_drill(yard);
}
END_TEST

START_TEST(flyers_cross_everything_and_keep_apart) {
    world scene = blank_world(70, 40);
    paint_box(&scene, 20, 0, 6, 40, WALL);
    paint_box(&scene, 30, 10, 8, 20, 50);
    paint_box(&scene, 56, 15, 10, 10, WALL);
    drill *yard = begin_drill(scene, _i);
    const int count = _i < 2 ? 3 : 40;
    throng_unit_def flyer = flyer_of(0);
    flyer.is_slowed_by_cost = true;
    enrol(yard, count, at(10, 20), flyer);
    enrol(yard, 40, at(45, 20), soldier_of(1));
    OK(throng_crowd_hold(yard->crowd, yard->units + count, 20));
    const throng_vec2 guards = centre_of(yard, count, 40);
    dispatch(yard, 0, count, at(60, 20));
    play_ticks(yard, 60);
    throng_obstacle tower;
    OK(throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 15, 10, 15, 20), &tower));
    play_through_save(yard, 40);
    AT_MOST(5 + play_to_rest(yard, 60), 15);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_ARRIVED), count);
    AT_MOST(distance(centre_of(yard, 0, count), at(60, 20)), 1.3);
    AT_MOST(distance(centre_of(yard, count, 40), guards), 0);
    AT_LEAST(least_gap(yard, 0), -0.1);
    end_drill(yard);
}
END_TEST

START_TEST(an_order_to_flyers_and_walkers_puts_both_on_the_goal) {
    drill *yard = begin_drill(blank_world(60, 40), _i);
    enrol(yard, 20, at(10, 20), flyer_of(0));
    enrol(yard, 30, at(10, 20), soldier_of(0));
    throng_order_def order = move_to(yard, at(45, 20));
    order.formation = _i < 2 ? THRONG_FORMATION_PATCH : THRONG_FORMATION_BOX;
    OK(throng_crowd_move(yard->crowd, yard->units, 50, &order));
    AT_MOST(play_to_rest(yard, 60), 13);
    AT_MOST(distance(centre_of(yard, 0, 20), at(45, 20)), 1.5);
    AT_MOST(distance(centre_of(yard, 20, 30), at(45, 20)), 1.5);
    end_drill(yard);
}
END_TEST

START_TEST(workers_that_turn_solid_part_and_keep_their_order) {
    drill *yard = begin_drill(world_with_door(1), _i);
    enrol(yard, 12, at(22, 20), worker_of(0));
    dispatch(yard, 0, 12, at(45, 20));
    play_ticks(yard, 50);
    AT_MOST(least_gap(yard, 0), -0.4);
    for (int index = 0; index < yard->count; index++) {
        throng_unit_def def;
        OK(throng_crowd_get_unit(yard->crowd, yard->units[index], &def));
        def.passes_friends = 0;
        OK(throng_crowd_set_unit(yard->crowd, yard->units[index], &def));
    }
    AT_MOST(play_to_rest(yard, 60), 8);
    AT_MOST(distance(centre_of(yard, 0, 12), at(45, 20)), 1);
    AT_LEAST(least_gap(yard, 0), -0.08);
    end_drill(yard);
}
END_TEST

void add_collision_tests(Suite *suite) {
    TCase *group = add_case(suite, "collision");
    tcase_add_loop_test(group, two_pass_through_each_other_only_if_one_is_set_to, 0, 2);
    tcase_add_loop_test(group, workers_stream_both_ways_through_a_narrow_door, 0, 2);
    tcase_add_loop_test(group, routes_ignore_guards_that_a_unit_passes, 0, 4);
    tcase_add_loop_test(group, room_is_found_clear_of_units_that_others_may_pass, 0, 2);
    tcase_add_loop_test(group, friends_make_way_for_a_higher_priority, 0, 2);
    tcase_add_loop_test(group, a_low_priority_still_gets_past_idle_friends_in_a_passage, 0, 2);
    tcase_add_loop_test(group, priority_moves_no_enemy, 0, 2);
    tcase_add_loop_test(group, flyers_cross_everything_and_keep_apart, 0, 4);
    tcase_add_loop_test(group, an_order_to_flyers_and_walkers_puts_both_on_the_goal, 0, 4);
    tcase_add_loop_test(group, workers_that_turn_solid_part_and_keep_their_order, 0, 2);
}
