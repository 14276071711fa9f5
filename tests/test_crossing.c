/* Links that take time. */
#include "tests/drill.h"

/* A wall from x = 24 to 30, with a link over it. */
static drill *begin_at_ferry(int variant, float seconds, throng_link *link) {
    world scene = blank_world(56, 30);
    paint_box(&scene, 24, 0, 6, 30, WALL);
    drill *yard = begin_drill(scene, variant);
    throng_link_def def = throng_link_default_def();
    def.from = in_world(yard, at(21.5, 15.5));
    def.to = in_world(yard, at(32.5, 15.5));
    def.seconds = seconds;
    OK(throng_grid_add_link(yard->scene.grid, &def, link));
    return yard;
}

static void play_until_crossing(drill *yard, int count) {
    while (count_in_state(yard, THRONG_UNIT_CROSSING) < count) {
        REQUIRE(yard->ticks < 400, "too few have entered the link");
        play_ticks(yard, 1);
    }
}

START_TEST(a_crossing_takes_its_time) {
    const float seconds = (float[]){0.01F, 0.05F, 0.5F, 3, 9}[_i % 5];
    throng_link link;
    drill *yard = begin_at_ferry(_i, seconds, &link);
    enrol(yard, 1, at(10, 10), soldier_of(0));
    dispatch(yard, 0, 1, at(45, 20));
    play_until_crossing(yard, 1);
    const trooper *one = yard->troops;
    ck_assert(memcmp(&one->info.link, &link, sizeof link) == 0 &&
              one->info.crossing_left == seconds);
    const int entered = yard->ticks;
    const throng_vec2 quay = one->position;
    while (one->state == THRONG_UNIT_CROSSING && yard->ticks < 1000) {
        ck_assert(distance(one->position, quay) == 0 && speed_of(one) == 0);
        (yard->ticks == entered + 2 ? play_through_save : play_ticks)(yard, 1);
    }
    ck_assert_int_eq(yard->ticks - entered, lround(fmax(seconds / TICK, 1)));
    AT_MOST(distance(one->position, at(32.5, 15.5)), 0.1);
    play_to_rest(yard, 10);
    ck_assert(one->events[THRONG_EVENT_LEFT_LINK] == 1 && one->events[THRONG_EVENT_STUCK] == 0 &&
              one->info.link.generation == 0);
    AT_MOST(distance(one->position, at(45, 20)), 0.05);
    end_drill(yard);
}
END_TEST

START_TEST(a_group_crosses_once_each) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, (float[]){0, 2, INFINITY}[_i % 3], &link);
    throng_unit_def def = soldier_of(0);
    def.turn_rate = _i >= 6 ? 2 : 0;
    def.mover.radius = _i / 3 % 2 ? 0.9F : 0.4F;
    enrol(yard, 24, at(10, 15), def);
    dispatch(yard, 0, 24, at(45, 15));
    dispatch_later(yard, 0, 24, at(45, 8));
    if (_i % 3 == 2) {
        play_until_crossing(yard, 24);
        play_through_save(yard, 200);
        ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_CROSSING), 24);
        OK(throng_crowd_end_crossing(yard->crowd, yard->units, 24));
        play_ticks(yard, 1);
        AT_LEAST(count_in_state(yard, THRONG_UNIT_MOVING), 10);
    }
    AT_MOST(play_to_rest(yard, 60), _i < 6 ? 19 : 23);
    EACH_TROOPER(yard, one) {
        ck_assert(one->events[THRONG_EVENT_ENTERED_LINK] == 1 &&
                  one->events[THRONG_EVENT_WAYPOINT] == 1);
    }
    AT_MOST(count_events(yard, THRONG_EVENT_STUCK), 0);
    AT_MOST(distance(centre_of(yard, 0, 24), at(45, 8)), 1.5);
    AT_LEAST(least_gap(yard, 0), -0.2 * def.mover.radius);
    end_drill(yard);
}
END_TEST

START_TEST(a_unit_comes_back_from_a_link_that_can_no_longer_be_taken) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, 2, &link);
    enrol(yard, 3, at(15, 15), soldier_of(0));
    dispatch(yard, 0, 3, at(45, 20));
    play_until_crossing(yard, 3);
    throng_obstacle wreck;
    OK(_i < 2 ? throng_grid_remove_link(yard->scene.grid, link)
              : throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 30, 10, 6, 10), &wreck));
    play_to_rest(yard, 10);
    ck_assert(count_in_state(yard, THRONG_UNIT_NEAREST) == 3 &&
              count_events(yard, THRONG_EVENT_LEFT_LINK) == 3);
    AT_MOST(centre_of(yard, 0, 3).x, 24);
    end_drill(yard);
}
END_TEST

START_TEST(friends_at_rest_do_not_bar_a_link_but_enemies_do) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, _i % 4 < 2 ? 0 : 2, &link);
    const bool are_enemies = _i >= 8;
    enrol(yard, 6, at(15, 15), soldier_of(0));
    enrol(yard, 130, at(32.5, 15.5), soldier_of(are_enemies));
    OK(throng_crowd_hold(yard->crowd, yard->units + 6, _i / 4 == 1 ? 130 : 0));
    dispatch(yard, 0, 6, at(50, 15));
    play_ticks(yard, 300);
    ck_assert_int_eq(count_events(yard, THRONG_EVENT_LEFT_LINK), are_enemies ? 0 : 6);
    AT_LEAST(least_gap(yard, 6), -0.1);
    end_drill(yard);
}
END_TEST

/* Either at the far end, where they stand idle, or back where the ferry sank. */
START_TEST(a_full_ferry_is_unloaded_with_room_for_each) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, INFINITY, &link);
    enrol(yard, 150, at(12, 15), soldier_of(0));
    dispatch(yard, 0, 150, at(45, 15));
    play_until_crossing(yard, 150);
    OK(throng_crowd_stop(yard->crowd, yard->units, 150));
    OK(_i < 2 ? throng_crowd_end_crossing(yard->crowd, yard->units, 150)
              : throng_grid_remove_link(yard->scene.grid, link));
    AT_MOST(play_to_rest(yard, 10), 1);
    AT_LEAST(least_gap(yard, 0), -0.01);
    EACH_TROOPER(yard, one) {
        ck_assert((one->position.x > 24) == (_i < 2));
    }
    end_drill(yard);
}
END_TEST

START_TEST(a_knock_does_not_follow_a_unit_over_a_link) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, 1, &link);
    enrol(yard, 1, at(21.5, 15.5), soldier_of(0));
    dispatch(yard, 0, 1, at(45, 15.5));
    play_ticks(yard, 1);
    OK(throng_crowd_push(yard->crowd, yard->units, &(throng_vec2){0, 20 * yard->cell}, 1));
    play_until_crossing(yard, 1);
    play_ticks(yard, 40);
    WITHIN(yard->troops[0].position.y, 15.4, 15.6);
    end_drill(yard);
}
END_TEST

START_TEST(orders_given_on_a_link_wait_for_its_far_end) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, 3, &link);
    enrol(yard, 5, at(15, 15), soldier_of(0));
    dispatch(yard, 0, 5, at(45, 20));
    play_until_crossing(yard, 5);
    const throng_vec2 back = in_world(yard, at(5, 5));
    const throng_vec2 shove = {0, 20 * yard->cell};
    dispatch(yard, 0, 1, at(40, 5));
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, 1));
    OK(throng_crowd_stop(yard->crowd, yard->units + 2, 1));
    OK(throng_crowd_push(yard->crowd, yard->units + 2, &shove, 1));
    OK(throng_crowd_set_positions(yard->crowd, yard->units + 3, &back, 1));
    remove_last(yard);
    play_through_save(yard, 1);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_CROSSING), 3);
    play_to_rest(yard, 30);
    const trooper *all = yard->troops;
    AT_MOST(distance(all[0].position, at(40, 5)), 0.05);
    ck_assert(all[1].state == THRONG_UNIT_HOLDING && all[2].state == THRONG_UNIT_IDLE);
    AT_MOST(distance(centre_of(yard, 1, 2), at(32.5, 15.5)), 1.5);
    ck_assert(all[3].state == THRONG_UNIT_ARRIVED && all[3].events[THRONG_EVENT_ENTERED_LINK] == 2);
    end_drill(yard);
}
END_TEST

/* Its cells would otherwise stay dear, though nobody meets it there. */
START_TEST(one_that_holds_on_a_link_closes_no_ground) {
    throng_link link;
    drill *yard = begin_at_ferry(_i, INFINITY, &link);
    enrol(yard, 1, at(15, 15), soldier_of(0));
    dispatch(yard, 0, 1, at(45, 20));
    play_until_crossing(yard, 1);
    OK(throng_crowd_hold(yard->crowd, yard->units, 1));
    play_ticks(yard, 1);
    ck_assert(cell_info(&yard->scene, (int)yard->troops[0].position.x, 15).cost == 1);
    OK(throng_crowd_end_crossing(yard->crowd, yard->units, 1));
    play_ticks(yard, 2);
    ck_assert(cell_info(&yard->scene, 32, 15).cost > 1);
    remove_last(yard);
    play_ticks(yard, 1);
    ck_assert(cell_info(&yard->scene, 32, 15).cost == 1);
    end_drill(yard);
}
END_TEST

void add_crossing_tests(Suite *suite) {
    TCase *group = add_case(suite, "crossing");
    tcase_add_loop_test(group, a_crossing_takes_its_time, 0, 10);
    tcase_add_loop_test(group, a_group_crosses_once_each, 0, 12);
    tcase_add_loop_test(group, a_unit_comes_back_from_a_link_that_can_no_longer_be_taken, 0, 4);
    tcase_add_loop_test(group, friends_at_rest_do_not_bar_a_link_but_enemies_do, 0, 12);
    tcase_add_loop_test(group, a_full_ferry_is_unloaded_with_room_for_each, 0, 4);
    tcase_add_loop_test(group, a_knock_does_not_follow_a_unit_over_a_link, 0, 2);
    tcase_add_loop_test(group, orders_given_on_a_link_wait_for_its_far_end, 0, 2);
    tcase_add_loop_test(group, one_that_holds_on_a_link_closes_no_ground, 0, 2);
}
