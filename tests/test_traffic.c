/* Units and groups that meet in the open, at every angle. */
#include "tests/army.h"

#define RADIANS 0.017453292519943295 /* in a degree */
#define MIDDLE 70.0
#define WALK 45.0 /* to the middle, and as far again beyond */

static throng_vec2 on_way(double degrees, double past_middle) {
    return at(MIDDLE + past_middle * cos(degrees * RADIANS),
              MIDDLE + past_middle * sin(degrees * RADIANS));
}

static double off_way(double degrees, throng_vec2 point) {
    return fabs((point.x - MIDDLE) * sin(degrees * RADIANS) -
                (point.y - MIDDLE) * cos(degrees * RADIANS));
}

typedef struct meeting {
    double seconds;     /* until all are at rest */
    double furthest;    /* that any unit got from its way */
    double nearest_gap; /* between units of the two sides */
} meeting;

static double nearest_gap(const army *host, int first_count) {
    double least = INFINITY;
    for (int one = 0; one < first_count; one++) {
        for (int other = first_count; other < host->count; other++) {
            least = fmin(least, distance(host->positions[one], host->positions[other]) -
                                    host->radii[one] - host->radii[other]);
        }
    }
    return least;
}

/* The two sides would reach the middle at about the same time. */
static meeting meet(const int counts[2], float radius, double angle, int second_player) {
    army *host = raise_army(blank_world(140, 140));
    const double first = random_between(0, 360);
    const double ways[2] = {first, random_below(2) == 0 ? first + angle : first - angle};
    for (int side = 0; side < 2; side++) {
        const throng_vec2 camp = on_way(ways[side], random_between(-radius, radius) - WALK);
        order_to(host, recruit(host, counts[side], camp, radius, side * second_player),
                 counts[side], on_way(ways[side], WALK), THRONG_FORMATION_PATCH);
    }
    meeting got = {.nearest_gap = INFINITY};
    while (count_state(host, 0, host->count, THRONG_UNIT_ARRIVED) < host->count) {
        run_ticks(host, 4);
        got.seconds += 0.2;
        got.nearest_gap = fmin(got.nearest_gap, nearest_gap(host, counts[0]));
        for (int index = 0; index < host->count; index++) {
            got.furthest =
                fmax(got.furthest, off_way(ways[index >= counts[0]], host->positions[index]));
        }
        ck_assert(got.seconds < 90 && count_state(host, 0, host->count, THRONG_UNIT_STUCK) == 0);
    }
    disband(host);
    return got;
}

START_TEST(two_units_whose_ways_cross_keep_near_them) {
    seed_random(_i);
    const float radius = _i % 2 == 0 ? 0.4F : 1;
    const meeting got = meet((int[]){1, 1}, radius, 15 + 15 * (_i / 2 % 8), _i / 16 % 2);
    ck_assert_double_le(got.furthest, 5.5 * radius);
    ck_assert_double_ge(got.nearest_gap, 0);
    ck_assert_double_le(got.seconds, 24.5);
}
END_TEST

/* A walk takes 22.5 s, and the larger group is up to 7 cells in radius. */
START_TEST(one_of_two_groups_whose_ways_cross_waits_for_the_other) {
    seed_random(_i);
    const int counts[2] = {40 + random_below(160), 40 + random_below(160)};
    const meeting got = meet(counts, 0.4F, 30 + 15 * (_i % 6), _i / 6 % 2);
    ck_assert_double_le(got.furthest, 9);
    ck_assert_double_ge(got.nearest_gap, -0.05);
    ck_assert_double_le(got.seconds, 36);
}
END_TEST

START_TEST(two_groups_that_meet_head_on_each_step_aside) {
    seed_random(_i);
    const int counts[2] = {40 + random_below(160), 40 + random_below(160)};
    const meeting got = meet(counts, 0.4F, 180 - 20 * (_i % 3), _i / 3 % 2);
    ck_assert_double_le(got.furthest, 20);
    ck_assert_double_ge(got.nearest_gap, 0);
    ck_assert_double_le(got.seconds, 30);
}
END_TEST

/* Seconds for 30 quick units to walk 80 cells, which takes 11.5 on an empty map. */
static double seconds_to_cross(army *host) {
    const int first = recruit(host, 30, at(20, 50), 0.4F, 0);
    for (int index = first; index < host->count; index++) {
        OK(throng_crowd_set_speeds(host->crowd, &host->units[index], &(float){7}, 1));
    }
    order_to(host, first, 30, at(100, 50), THRONG_FORMATION_PATCH);
    int ticks = 0;
    for (; count_state(host, first, 30, THRONG_UNIT_ARRIVED) < 30 && ticks < 1000; ticks++) {
        run_ticks(host, 1);
    }
    return 0.05 * ticks;
}

START_TEST(a_quick_group_goes_round_a_slow_one_rather_than_wait) {
    army *host = raise_army(blank_world(120, 100));
    recruit(host, 8, at(50, 40 + 2 * _i), 1, 0);
    for (int index = 0; index < 8; index++) {
        OK(throng_crowd_set_speeds(host->crowd, &host->units[index], &(float){1}, 1));
    }
    order_to(host, 0, 8, at(50, 95), THRONG_FORMATION_PATCH);
    ck_assert_double_le(seconds_to_cross(host), 15);
    disband(host);
}
END_TEST

START_TEST(a_rank_of_large_units_does_not_sweep_idle_friends_away) {
    army *host = raise_army(blank_world(110, 50));
    recruit(host, 20, at(40, 25), 0.4F, 0);
    const int count = 12 + 4 * (_i % 2);
    order_to(host, recruit(host, count, at(18, 25), 0.6F + 0.3F * (float)(_i >> 1), 0), count,
             at(98, 25), THRONG_FORMATION_PATCH);
    run_to_rest(host, 1000);
    for (int index = 0; index < 20; index++) {
        ck_assert_double_le(distance(host->positions[index], at(40, 25)), 18);
    }
    disband(host);
}
END_TEST

void add_traffic_tests(Suite *suite) {
    TCase *group = add_case(suite, "traffic");
    tcase_add_loop_test(group, two_units_whose_ways_cross_keep_near_them, 0, 32 * seed_multiple());
    tcase_add_loop_test(group, one_of_two_groups_whose_ways_cross_waits_for_the_other, 0,
                        12 * seed_multiple());
    tcase_add_loop_test(group, two_groups_that_meet_head_on_each_step_aside, 0,
                        6 * seed_multiple());
    tcase_add_loop_test(group, a_quick_group_goes_round_a_slow_one_rather_than_wait, 0, 4);
    tcase_add_loop_test(group, a_rank_of_large_units_does_not_sweep_idle_friends_away, 0, 8);
}
