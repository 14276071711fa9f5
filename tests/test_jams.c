/* Crowds at their tightest: narrow doors, and armies that meet in them. */
#include "tests/army.h"

typedef struct door_case {
    float radius;
    int count;
    double least_rate; /* units a second, with the walk before and after */
} door_case;

static const door_case door_cases[] = {{0.4F, 100, 1.8}, {0.9F, 40, 0.85}, {1.4F, 30, 0.5}};

/* The door just fits one. It is in the middle of a wall or in a corner, and the queue has one order
 * or two. */
START_TEST(no_arch_of_units_stops_a_narrow_door) {
    const door_case door = door_cases[_i % 3];
    const int top = _i / 3 % 2 == 0 ? 18 : 0;
    const int first_count = _i / 6 == 0 ? door.count : door.count / 2;
    world scene = blank_world(70, 40);
    paint_box(&scene, 35, 0, 3, 40, WALL);
    paint_box(&scene, 35, top, 3, (int)(2 * door.radius) + 1, 0);
    army *host = raise_army(scene);
    recruit(host, door.count, at(22, top + 8), door.radius, 0);
    order_to(host, 0, door.count, at(56, 10), THRONG_FORMATION_PATCH);
    order_to(host, first_count, door.count - first_count, at(56, 29), THRONG_FORMATION_PATCH);
    const double rate = door.count / (0.05 * run_to_rest(host, 3000));
    for (int index = 0; index < door.count; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED && host->positions[index].x > 40);
    }
    ck_assert_double_ge(rate, door.least_rate);
    disband(host);
}
END_TEST

static double worst_overlap_of_small(const army *host, float radius) {
    double worst = 0;
    for (int first = 0; first < host->count; first++) {
        for (int second = 0; host->radii[first] == radius && second < first; second++) {
            const double apart = distance(host->positions[first], host->positions[second]);
            worst = host->radii[second] == radius ? fmax(worst, 1 - apart / (2 * radius)) : worst;
        }
    }
    return worst;
}

/* The door has room for two small units, but not for a large one beside anybody. */
START_TEST(friends_pass_through_only_those_with_whom_they_have_no_room) {
    world scene = blank_world(60, 30);
    paint_box(&scene, 28, 0, 2 + _i, 30, WALL);
    paint_box(&scene, 28, 13, 2 + _i, 3, 0);
    army *host = raise_army(scene);
    for (int side = 0; side < 2; side++) {
        const int first = recruit(host, 6, at(18 + 26 * side, 15), 1.1F, 0);
        recruit(host, 60, at(18 + 26 * side, 15), 0.5F, 0);
        order_to(host, first, 66, at(51 - 42 * side, 15), THRONG_FORMATION_PATCH);
    }
    for (int tick = 0; tick < 1600 && count_state(host, 0, 132, THRONG_UNIT_ARRIVED) < 132;
         tick++) {
        run_ticks(host, 1);
        ck_assert_double_le(worst_overlap_of_small(host, 0.5F), 0.35);
    }
    ck_assert_int_eq(count_state(host, 0, 132, THRONG_UNIT_ARRIVED), 132);
    disband(host);
}
END_TEST

/* The large unit rests in the door's mouth, as near to the goal as it can get. */
START_TEST(a_unit_too_wide_for_a_door_does_not_stop_its_mates) {
    const int width = 1 + _i % 2;
    const throng_vec2 goal = at(_i < 2 ? 75 : 140, 30 + _i);
    world scene = blank_world(150, 60);
    paint_box(&scene, 48, 0, 4, 60, WALL);
    paint_box(&scene, 48, 29 + _i, 4, width, 0);
    army *host = raise_army(scene);
    recruit(host, 1, at(38, 30), 0.4F + 0.5F * (float)width, 0);
    recruit(host, 30, at(25, 30), 0.4F, 0);
    order_to(host, 0, 31, goal, THRONG_FORMATION_PATCH);
    run_to_rest(host, 1400);
    ck_assert_int_eq(host->states[0], THRONG_UNIT_NEAREST);
    ck_assert_int_eq(count_state(host, 1, 30, THRONG_UNIT_ARRIVED), 30);
    for (int index = 1; index <= 30; index++) {
        ck_assert_double_le(distance(host->positions[index], goal), 4.5);
    }
    disband(host);
}
END_TEST

static int count_past(const army *host, int first, double x) {
    int past = 0;
    for (int index = first; index < host->count; index++) {
        past += host->positions[index].x > x;
    }
    return past;
}

/* Until all from the first on are past a line, with an order afresh every so many ticks, or once.
 */
static double seconds_to_pass(army *host, int first, throng_vec2 goal, double x, int period) {
    int ticks = 0;
    for (; count_past(host, first, x) < host->count - first && ticks < 2400; ticks++) {
        if (ticks == 0 || (period > 0 && ticks % period == 0)) {
            order_to(host, first, host->count - first,
                     at(goal.x + random_between(-0.5F, 0.5F), goal.y), THRONG_FORMATION_PATCH);
        }
        run_ticks(host, 1);
    }
    return 0.05 * ticks;
}

static army *raise_at_pass(int length, int top, int width) {
    world scene = blank_world(80, 40);
    paint_box(&scene, 30, 0, length, 40, WALL);
    paint_box(&scene, 30, top, length, width, 0);
    return raise_army(scene);
}

START_TEST(clicking_again_and_again_does_not_jam_a_door) {
    seed_random(_i);
    const door_case door = door_cases[_i % 2];
    army *host = raise_at_pass(3, 20, (int)(2 * door.radius) + 1);
    recruit(host, 40, at(18, 16), door.radius, 0);
    const double seconds = seconds_to_pass(host, 0, at(60, 25), 33, (int[]){1, 5, 20}[_i / 2 % 3]);
    ck_assert_double_ge(40 / seconds, 0.8 * door.least_rate);
    disband(host);
}
END_TEST

/* Through an empty pass they take about 13 s. */
START_TEST(large_units_walk_friends_out_of_a_pass_who_then_go_back) {
    seed_random(_i);
    const int width = 4 + _i % 4;
    const throng_vec2 post = at(38, 18 + width / 2.0);
    army *host = raise_at_pass(16, 18, width);
    order_to(host, recruit(host, 45, post, 0.4F, 0), 45, post, THRONG_FORMATION_PATCH);
    run_to_rest(host, 400);
    recruit(host, 8, at(18, 20), _i / 4 % 2 == 0 ? 0.9F : 1.4F, 0);
    ck_assert_double_le(seconds_to_pass(host, 45, at(70, 20), 50, 0), 27);
    run_ticks(host, 100);
    run_to_rest(host, 600);
    for (int index = 0; index < 45; index++) {
        ck_assert_double_le(distance(host->positions[index], post), 9);
    }
    disband(host);
}
END_TEST

START_TEST(friends_at_rest_before_a_narrow_door_do_not_wedge_it_shut) {
    seed_random(_i);
    const float radius = _i % 2 == 0 ? 0.4F : 0.5F;
    army *host = raise_at_pass(4, 0, 1);
    recruit(host, 20 + random_below(40), at(random_between(26, 29), 2), radius, 0);
    const int first = recruit(host, 3 + random_below(12), at(10, 5), radius, 0);
    ck_assert_double_le(seconds_to_pass(host, first, at(55, 4), 35, 0), 45);
    disband(host);
}
END_TEST

enum {
    MOST_ARMIES = 4
};

typedef struct march {
    int first, count;
    float radius;
    throng_vec2 goal;
} march;

static throng_vec2 open_point_near(const world *scene, throng_vec2 centre) {
    throng_vec2 point = random_open_point(scene);
    while (distance(point, centre) > 50) {
        point = random_open_point(scene);
    }
    return point;
}

/* Between two places near a centre, so that it meets the others. It may find no way, and be empty.
 */
static march send_army(army *host, throng_vec2 centre, float radius) {
    march plan = {host->count, (int)(random_between(10, 40) / radius), radius, centre};
    for (int attempt = 0; attempt < 50; attempt++) {
        const throng_vec2 camp = open_point_near(&host->scene, centre);
        plan.goal = open_point_near(&host->scene, centre);
        const throng_mover mover = {0, radius};
        if (distance(camp, plan.goal) < 40 ||
            throng_crowd_find_room(host->crowd, mover, camp, plan.count, host->velocities) !=
                THRONG_OK) {
            continue;
        }
        const throng_path way =
            find_path(&host->scene, host->velocities[0], throng_goal_point(plan.goal), radius,
                      THRONG_PATH_HIERARCHICAL);
        if (way.reaches_goal && way.length < 130) {
            recruit(host, plan.count, camp, radius, 0);
            order_to(host, plan.first, plan.count, plan.goal, THRONG_FORMATION_PATCH);
            return plan;
        }
    }
    return (march){0};
}

/* Walls and other armies spread a patch, but to no more than three times its radius. */
static void require_armies_arrive(world scene, throng_vec2 centre) {
    army *host = raise_army(scene);
    march plans[MOST_ARMIES];
    for (int index = 0; index < MOST_ARMIES; index++) {
        plans[index] = send_army(host, centre, index % 2 == 0 ? 0.4F : random_between(0.3F, 0.95F));
    }
    ck_assert_int_gt(host->count, 0);
    run_to_rest(host, 2400);
    run_ticks(host, 40); /* those who were pushed aside set off back */
    run_to_rest(host, 400);
    ck_assert_int_eq(count_state(host, 0, host->count, THRONG_UNIT_ARRIVED), host->count);
    for (const march *plan = plans; plan < plans + MOST_ARMIES; plan++) {
        for (int index = plan->first; index < plan->first + plan->count; index++) {
            ck_assert_double_le(distance(host->positions[index], plan->goal),
                                3 * 1.1 * plan->radius * sqrt(plan->count));
        }
    }
    disband(host);
}

/* Four rooms, with a door or two in each wall between them. */
START_TEST(armies_that_meet_in_doors_all_get_through) {
    seed_random(_i);
    world scene = blank_world(80, 80);
    const int thickness = 1 + random_below(6);
    paint_box(&scene, 38, 0, thickness, 80, WALL);
    paint_box(&scene, 0, 38, 80, thickness, WALL);
    for (int door = 0; door < 4 + random_below(3); door++) {
        const int place = random_below(30) + door / 2 % 2 * 44;
        const int width = 2 + random_below(5);
        if (door % 2 == 0) {
            paint_box(&scene, 38, place, thickness, width, 0);
        } else {
            paint_box(&scene, place, 38, width, thickness, 0);
        }
    }
    require_armies_arrive(scene, at(40, 40));
}
END_TEST

START_TEST(armies_that_meet_on_game_maps_all_arrive) {
    static const char *const maps[] = {"maps/den520d.map", "maps/brc202d.map",
                                       "maps/Berlin_0_256.map"};
    seed_random(_i);
    const world scene = load_world(data_path(maps[_i % COUNT(maps)]), NULL);
    require_armies_arrive(scene, random_open_point(&scene));
}
END_TEST

void add_jam_tests(Suite *suite) {
    TCase *group = add_case(suite, "jams");
    tcase_add_loop_test(group, no_arch_of_units_stops_a_narrow_door, 0, 12);
    tcase_add_loop_test(group, friends_pass_through_only_those_with_whom_they_have_no_room, 0, 4);
    tcase_add_loop_test(group, a_unit_too_wide_for_a_door_does_not_stop_its_mates, 0, 4);
    tcase_add_loop_test(group, clicking_again_and_again_does_not_jam_a_door, 0,
                        6 * seed_multiple());
    tcase_add_loop_test(group, large_units_walk_friends_out_of_a_pass_who_then_go_back, 0,
                        8 * seed_multiple());
    tcase_add_loop_test(group, friends_at_rest_before_a_narrow_door_do_not_wedge_it_shut, 0,
                        16 * seed_multiple());
    tcase_add_loop_test(group, armies_that_meet_in_doors_all_get_through, 0, 8 * seed_multiple());
}

void add_jam_data_tests(Suite *suite) {
    TCase *group = add_case(suite, "jams-data");
    tcase_add_loop_test(group, armies_that_meet_on_game_maps_all_arrive, 0, 6 * seed_multiple());
}
