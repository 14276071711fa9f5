/* Pursuit to a weapon's range. The target is always the first unit. */
#include "tests/drill.h"

static void engage(const drill *yard, double range) {
    throng_engage_def def = throng_engage_default_def();
    def.target = yard->units[0];
    def.range = (float)range * yard->cell;
    OK(throng_crowd_engage(yard->crowd, yard->units + 1, yard->count - 1, &def));
}

/* While the target stands, a unit is ARRIVED only in range, and within a tick of being so. */
static double play_until_in_range(drill *yard, double range, double most_seconds) {
    bool was_in_range[DRILL_LIMIT] = {false};
    int ticks = 0;
    do {
        play_ticks(yard, 1);
        for (int index = 1; index < yard->count; index++) {
            const trooper *one = &yard->troops[index];
            const double excess = gap_between(one, yard->troops) - range;
            REQUIRE(one->state == THRONG_UNIT_ARRIVED ? excess < 1e-3
                                                      : excess > -1e-3 || !was_in_range[index],
                    "tick %d: unit %d is in state %d, %g out of range", ticks, index, one->state,
                    excess);
            was_in_range[index] = excess < -1e-3;
        }
    } while ((double)++ticks * TICK < most_seconds &&
             count_in_state(yard, THRONG_UNIT_ARRIVED) < yard->count - 1);
    return (double)ticks * TICK;
}

START_TEST(an_archer_stops_as_soon_as_it_is_in_range) {
    seed_random(_i);
    drill *yard = begin_drill(blank_world(70, 70), _i);
    throng_unit_def def = soldier_of(1);
    def.mover.radius = random_between(0.3F, 2);
    enrol(yard, 1, at(35, 35), def);
    def = soldier_of(0);
    def.mover.radius = random_between(0.3F, 1.5F);
    def.turn_rate = _i % 3 == 0 ? 3 : 0;
    const double angle = random_between(0, 6.3F);
    def.facing = at(-cos(angle), -sin(angle));
    enrol(yard, 1, at(35 + 30 * cos(angle), 35 + 30 * sin(angle)), def);
    const double range = (double[]){0.1, 1, 6, 20}[_i % 4];
    const double way = least_gap(yard, 1) - range;
    engage(yard, range);
    AT_MOST(play_until_in_range(yard, range, 20) - way / 4, range < 1 ? 0.55 : 0.2);
    play_through_save(yard, 20);
    const trooper *archer = &yard->troops[1];
    WITHIN(least_gap(yard, 1) - range, -0.25, 1e-3);
    AT_MOST(
        angle_between(archer->info.facing, at(35 - archer->position.x, 35 - archer->position.y)),
        1e-3);
    AT_MOST(distance(yard->troops[0].position, at(35, 35)), 1e-3);
    ck_assert(archer->events[THRONG_EVENT_ARRIVED] == 1 && speed_of(archer) == 0);
    ck_assert(archer->info.target.index == yard->units[0].index &&
              archer->info.goal.kind == THRONG_GOAL_MOVING);
    end_drill(yard);
}
END_TEST

START_TEST(a_crowd_of_archers_all_get_in_range) {
    static const struct {
        int count, wall; /* its thickness, in front of the target */
        double range, seconds;
    } cases[] = {{6, 0, 3, 13}, {30, 0, 6, 16}, {100, 0, 8, 23}, {200, 0, 12, 27},
                 {6, 2, 6, 12}, {30, 3, 9, 15}, {80, 1, 10, 21}, {4, 0, 0.2, 14}};
    world scene = blank_world(80, 60);
    paint_box(&scene, 54 - cases[_i / 2].wall, 0, cases[_i / 2].wall, 60, WALL);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(55, 30), soldier_of(1));
    enrol(yard, cases[_i / 2].count, at(15, _i % 2 ? 15 : 30), soldier_of(0));
    engage(yard, cases[_i / 2].range);
    play_through_save(yard, 20);
    const double taken = 1 + play_until_in_range(yard, cases[_i / 2].range, 60);
    AT_MOST(taken, cases[_i / 2].seconds);
    play_ticks(yard, 60);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_ARRIVED), yard->count - 1);
    AT_LEAST(least_gap(yard, 0), -0.1);
    AT_MOST(count_events(yard, THRONG_EVENT_ARRIVED), 1.5 * yard->count);
    end_drill(yard);
}
END_TEST

START_TEST(those_with_no_room_wait_and_then_take_the_places_of_the_fallen) {
    drill *yard = begin_drill(blank_world(50, 40), _i);
    enrol(yard, 1, at(35, 20), soldier_of(1));
    throng_unit_def def = soldier_of(0);
    def.turn_rate = _i < 2 ? 0 : 120 * DEGREE;
    enrol(yard, 25, at(15, 20), def);
    engage(yard, 0.3);
    play_until_in_range(yard, 0.3, 30);
    WITHIN(count_in_state(yard, THRONG_UNIT_ARRIVED), 5, 9);
    AT_MOST(count_in_state(yard, THRONG_UNIT_MOVING) + count_in_state(yard, THRONG_UNIT_STUCK), 0);
    const int events = count_events(yard, THRONG_EVENT_NEAREST);
    play_ticks(yard, 200);
    AT_MOST(count_events(yard, THRONG_EVENT_NEAREST) - events, 2);
    while (yard->count > 5) {
        remove_last(yard);
    }
    AT_MOST(play_until_in_range(yard, 0.3, 20), 4);
    end_drill(yard);
}
END_TEST

START_TEST(a_range_that_is_full_comes_to_rest) {
    seed_random(_i);
    drill *yard = begin_drill(blank_world(40, 30), _i);
    enrol(yard, 1, at(25, 15), soldier_of(1));
    enrol(yard, 45, at(14, 15), soldier_of(0));
    const double range = random_between(1, 2.2F);
    engage(yard, range);
    play_ticks(yard, 900);
    const int arrivals = count_events(yard, THRONG_EVENT_ARRIVED);
    play_ticks(yard, 100);
    AT_MOST(count_events(yard, THRONG_EVENT_ARRIVED) - arrivals, 0);
    const double room = pow((range + 1.2) / 0.4, 2) * 0.9; /* for discs packed in a honeycomb */
    AT_LEAST(count_in_state(yard, THRONG_UNIT_ARRIVED) / room, 0.45);
    end_drill(yard);
}
END_TEST

/* The wall has a door far off, and the target is in range from this side of it. */
START_TEST(archers_shoot_over_a_wall_and_do_not_walk_round) {
    world scene = blank_world(70, 70);
    paint_box(&scene, 36, 0, 4, 66, WALL);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(43.3, 12.6), soldier_of(1));
    throng_unit_def def = soldier_of(0);
    def.mover.radius = _i % 4 < 2 ? 0.4F : 0.9F;
    enrol(yard, _i < 4 ? 1 : 9, at(10, 25), def);
    const double range = _i < 4 ? 7.1 : 11;
    engage(yard, range);
    AT_MOST(play_until_in_range(yard, range, 60), 10);
    for (int index = 1; index < yard->count; index++) {
        AT_MOST(yard->troops[index].position.x, 36);
    }
    end_drill(yard);
}
END_TEST

START_TEST(an_island_is_shot_at_from_its_nearest_shore_or_not_at_all) {
    world scene = blank_world(70, 50);
    paint_box(&scene, 30, 10, 30, 30, WALL);
    paint_box(&scene, 52, 22, 4, 4, 0);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(54.5, 24.2), soldier_of(1));
    const int count = _i < 2 ? 1 : 10;
    enrol(yard, count, at(10, 25), soldier_of(0));
    engage(yard, 4);
    AT_MOST(play_to_rest(yard, 60), 25);
    play_ticks(yard, 100);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_NEAREST), count);
    AT_MOST(count_events(yard, THRONG_EVENT_NEAREST), count);
    WITHIN(least_gap(yard, 1), 5, 5.4);
    const double range = count == 1 ? 5.15 : 7.5;
    engage(yard, range);
    AT_MOST(play_until_in_range(yard, range, 30), 3);
    end_drill(yard);
}
END_TEST

START_TEST(flyers_engage_over_walls_and_over_their_target) {
    world scene = blank_world(50, 30);
    paint_box(&scene, 20, 0, 12, 30, WALL);
    drill *yard = begin_drill(scene, _i);
    enrol(yard, 1, at(34, 15), soldier_of(1));
    throng_unit_def def = soldier_of(0);
    def.mover.movement_class = THRONG_FLYING_CLASS;
    enrol(yard, _i < 2 ? 1 : 20, at(8, 15), def);
    engage(yard, 3);
    AT_MOST(play_until_in_range(yard, 3, 30), _i < 2 ? 6 : 12);
    AT_MOST(distance(yard->troops[0].position, at(34, 15)), 1e-3);
    end_drill(yard);
}
END_TEST

START_TEST(a_way_that_opens_is_taken) {
    drill *yard = begin_drill(blank_world(50, 30), _i);
    throng_obstacle wall;
    OK(throng_grid_add_obstacle(yard->scene.grid, box_at(yard, 25, 0, 2, 30), &wall));
    enrol(yard, 1, at(42, 15), soldier_of(1));
    enrol(yard, _i < 2 ? 1 : 12, at(10, 15), soldier_of(0));
    engage(yard, 5);
    play_to_rest(yard, 20);
    ck_assert_int_eq(count_in_state(yard, THRONG_UNIT_NEAREST), yard->count - 1);
    OK(throng_grid_remove_obstacle(yard->scene.grid, wall));
    AT_MOST(play_until_in_range(yard, 5, 30), 6);
    end_drill(yard);
}
END_TEST

START_TEST(archers_keep_in_range_of_one_that_flees) {
    drill *yard = begin_drill(blank_world(130, 40), _i);
    throng_unit_def def = soldier_of(1);
    def.speed = 2.5F;
    def.mover.movement_class = _i % 4 < 2 ? 0 : THRONG_FLYING_CLASS;
    enrol(yard, 1, at(30, 20), def);
    const int count = _i < 4 ? 1 : 12;
    enrol(yard, count, at(15, 20), soldier_of(0));
    engage(yard, 6);
    dispatch(yard, 0, 1, at(120, 25));
    play_ticks(yard, 300);
    const int arrivals = count_events(yard, THRONG_EVENT_ARRIVED);
    int in_range = 0;
    for (int tick = 0; tick < 300; tick++) {
        play_ticks(yard, 1);
        for (const trooper *one = yard->troops + 1; one <= yard->troops + count; one++) {
            in_range += one->state == THRONG_UNIT_ARRIVED;
            AT_MOST(one->state == THRONG_UNIT_ARRIVED ? gap_between(one, yard->troops) : 0,
                    6 + 2.5 * TICK);
        }
    }
    AT_LEAST(in_range / (300.0 * count), 0.95);
    AT_MOST(count_events(yard, THRONG_EVENT_ARRIVED) - arrivals, count - 1);
    end_drill(yard);
}
END_TEST

START_TEST(a_flyer_over_a_cliff_is_shot_from_its_foot) {
    world scene = blank_world(60, 30);
    paint_box(&scene, 40, 0, 20, 30, WALL);
    drill *yard = begin_drill(scene, _i);
    throng_unit_def def = soldier_of(1);
    def.mover.movement_class = THRONG_FLYING_CLASS;
    enrol(yard, 1, at(44, 15), def);
    enrol(yard, _i < 2 ? 1 : 12, at(8, 8), soldier_of(0));
    engage(yard, 7);
    AT_MOST(play_until_in_range(yard, 7, 30), 12);
    OK(throng_crowd_remove_unit(yard->crowd, yard->units[0]));
    OK(throng_crowd_update(yard->crowd, TICK));
    const throng_event *events = NULL;
    int32_t count = 0;
    OK(throng_crowd_events(yard->crowd, &events, &count));
    ck_assert(count == yard->count - 1 && events[0].kind == THRONG_EVENT_TARGET_GONE);
    end_drill(yard);
}
END_TEST

START_TEST(a_unit_that_guards_keep_from_its_target_is_stuck_until_they_fall) {
    drill *yard = begin_drill(blank_world(50, 30), _i);
    enrol(yard, 1, at(10, 15), soldier_of(0));
    enrol(yard, 30, at(35, 15), soldier_of(1));
    OK(throng_crowd_hold(yard->crowd, yard->units + 1, 30));
    const throng_engage_def attack = {.target = yard->units[1], .range = 0.2F * yard->cell};
    OK(throng_crowd_engage(yard->crowd, yard->units, 1, &attack));
    play_ticks(yard, 500);
    ck_assert_int_eq(yard->troops[0].state, THRONG_UNIT_STUCK);
    while (yard->count > 2) {
        remove_last(yard);
    }
    play_to_rest(yard, 3);
    ck_assert_int_eq(yard->troops[0].state, THRONG_UNIT_ARRIVED);
    AT_MOST(gap_between(&yard->troops[0], &yard->troops[1]), 0.2);
    end_drill(yard);
}
END_TEST

void add_engage_tests(Suite *suite) {
    TCase *group = add_case(suite, "engage");
    tcase_add_loop_test(group, an_archer_stops_as_soon_as_it_is_in_range, 0, 12 * seed_multiple());
    tcase_add_loop_test(group, a_crowd_of_archers_all_get_in_range, 0, 16);
    tcase_add_loop_test(group, those_with_no_room_wait_and_then_take_the_places_of_the_fallen, 0,
                        4);
    tcase_add_loop_test(group, a_range_that_is_full_comes_to_rest, 0, 4 * seed_multiple());
    tcase_add_loop_test(group, archers_shoot_over_a_wall_and_do_not_walk_round, 0, 8);
    tcase_add_loop_test(group, an_island_is_shot_at_from_its_nearest_shore_or_not_at_all, 0, 4);
    tcase_add_loop_test(group, flyers_engage_over_walls_and_over_their_target, 0, 4);
    tcase_add_loop_test(group, a_unit_that_guards_keep_from_its_target_is_stuck_until_they_fall, 0,
                        2);
    tcase_add_loop_test(group, a_way_that_opens_is_taken, 0, 4);
    tcase_add_loop_test(group, archers_keep_in_range_of_one_that_flees, 0, 8);
    tcase_add_loop_test(group, a_flyer_over_a_cliff_is_shot_from_its_foot, 0, 4);
}
