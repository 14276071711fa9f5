/* Each setting of a crowd does what its comment says. */
#include "tests/army.h"

static army *raise_with(world scene, const throng_crowd_def *def) {
    army *host = raise_army(scene);
    throng_crowd_destroy(host->crowd);
    OK(throng_crowd_create(host->scene.flow, def, &host->crowd));
    return host;
}

static void set_speed(const army *host, int index, float speed) {
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[index], &def));
    def.speed = speed;
    OK(throng_crowd_set_unit(host->crowd, host->units[index], &def));
}

/* How far apart two slow units that meet head on are when the first turns aside. */
static double distance_at_the_turn(float far_horizon) {
    throng_crowd_def def = throng_crowd_default_def();
    def.far_horizon = far_horizon;
    army *host = raise_with(blank_world(40, 20), &def);
    for (int index = 0; index < 2; index++) {
        set_speed(host, recruit(host, 1, at(15 + 10 * index, 10), 0.4F, 0), 1);
        order_to(host, index, 1, at(35 - 30 * index, 10), THRONG_FORMATION_PATCH);
    }
    for (int tick = 0; tick < 100 && fabsf(host->velocities[0].y) < 0.2F; tick++) {
        run_ticks(host, 1);
    }
    const double apart = host->positions[1].x - host->positions[0].x;
    disband(host);
    return apart;
}

START_TEST(a_longer_far_horizon_turns_a_unit_sooner) {
    ck_assert_double_gt(distance_at_the_turn(3), distance_at_the_turn(0.3F) + 1.5);
}
END_TEST

/* The gap that a unit keeps to a slow friend ahead, a second after it would have reached it. */
static double gap_in_a_queue(float near_horizon) {
    throng_crowd_def def = throng_crowd_default_def();
    def.near_horizon = near_horizon;
    world scene = blank_world(60, 3);
    paint_box(&scene, 0, 0, 60, 1, WALL);
    paint_box(&scene, 0, 2, 60, 1, WALL);
    army *host = raise_with(scene, &def);
    recruit(host, 1, at(2.5, 1.5), 0.4F, 0);
    recruit(host, 1, at(8.5, 1.5), 0.4F, 0);
    set_speed(host, 1, 1);
    order_to(host, 0, 2, at(55, 1.5), THRONG_FORMATION_PATCH);
    run_ticks(host, 45);
    const double gap = host->positions[1].x - host->positions[0].x - 0.8;
    disband(host);
    return gap;
}

START_TEST(a_longer_near_horizon_slows_a_unit_sooner) {
    ck_assert_double_gt(gap_in_a_queue(1), gap_in_a_queue(0.1F) + 0.4);
}
END_TEST

/* Two set off abreast for one goal. Returns how much the gap between them has grown in 2 s. */
static double widening(float apart, float separation, float alignment, float cohesion) {
    throng_crowd_def def = throng_crowd_default_def();
    def.separation = separation;
    def.alignment = alignment;
    def.cohesion = cohesion;
    army *host = raise_with(blank_world(50, 20), &def);
    recruit(host, 2, at(5, 10), 0.4F, 0);
    put_unit(host, 0, at(5, 10 - apart / 2));
    put_unit(host, 1, at(5, 10 + apart / 2));
    order_to(host, 0, 2, at(35, 10), THRONG_FORMATION_PATCH);
    run_ticks(host, 40);
    const double growth = distance(host->positions[0], host->positions[1]) - apart;
    disband(host);
    return growth;
}

START_TEST(separation_keeps_room_round_each_unit) {
    const double plain = widening(0.8F, 0, 0, 0);
    ck_assert_double_gt(plain, -0.03);
    ck_assert_double_gt(widening(0.8F, 1, 0, 0), plain + 0.25);
}
END_TEST

/* Left alone they converge on the goal, and a quarter of the gap goes. */
START_TEST(alignment_matches_the_headings_of_neighbours) {
    ck_assert_double_eq_tol(widening(3, 0, 0, 0), -0.75, 0.1);
    ck_assert_double_gt(widening(3, 0, 1, 0), widening(3, 0, 0, 0) + 0.2);
}
END_TEST

START_TEST(cohesion_closes_a_group_up) {
    ck_assert_double_lt(widening(3, 0, 0, 0.3F), widening(3, 0, 0, 0) - 0.35);
}
END_TEST

START_TEST(a_unit_is_reported_stuck_after_the_time_set) {
    throng_crowd_def def = throng_crowd_default_def();
    def.stuck_after = _i == 0 ? 2 : 8;
    world scene = blank_world(20, 3);
    paint_box(&scene, 0, 0, 20, 1, WALL);
    paint_box(&scene, 0, 2, 20, 1, WALL);
    army *host = raise_with(scene, &def);
    order_to(host, recruit(host, 1, at(2.5, 1.5), 0.4F, 0), 1, at(18, 1.5), THRONG_FORMATION_PATCH);
    OK(throng_crowd_hold(host->crowd, &host->units[recruit(host, 1, at(3.5, 1.5), 0.4F, 1)], 1));
    int ticks = 0;
    for (; ticks < 400 && host->states[0] != THRONG_UNIT_STUCK; ticks++) {
        run_ticks(host, 1);
    }
    ck_assert_double_eq_tol(0.05 * ticks, def.stuck_after + 0.4, 0.5);
    disband(host);
}
END_TEST

void add_crowd_def_tests(Suite *suite) {
    TCase *group = add_case(suite, "crowd-def");
    tcase_add_test(group, a_longer_far_horizon_turns_a_unit_sooner);
    tcase_add_test(group, a_longer_near_horizon_slows_a_unit_sooner);
    tcase_add_test(group, separation_keeps_room_round_each_unit);
    tcase_add_test(group, alignment_matches_the_headings_of_neighbours);
    tcase_add_test(group, cohesion_closes_a_group_up);
    tcase_add_loop_test(group, a_unit_is_reported_stuck_after_the_time_set, 0, 2);
}
