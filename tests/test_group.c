/* Groups: their width, their formations, and arriving on any map. */
#include "tests/army.h"

/* The spread of the units along x (0) or y (1), as each first passes a line on the other axis. */
typedef struct gate {
    int axis;
    float line, direction;
    float places[ARMY_LIMIT];
    int passed;
} gate;

static void watch(const army *host, gate *check) {
    for (int index = 0; index < host->count; index++) {
        const throng_vec2 here = host->positions[index];
        const float along = check->axis == 0 ? here.y : here.x;
        if (check->places[index] == 0 && (along - check->line) * check->direction > 0) {
            check->places[index] = check->axis == 0 ? here.x : here.y;
            check->passed++;
        }
    }
}

static double width_at(const army *host, const gate *check) {
    REQUIRE(check->passed == host->count, "only %d passed the line", check->passed);
    float low = INFINITY;
    float high = 0;
    for (int index = 0; index < host->count; index++) {
        low = fminf(low, check->places[index]);
        high = fmaxf(high, check->places[index]);
    }
    return high - low;
}

START_TEST(a_group_keeps_its_width_and_order_round_a_corner) {
    world scene = blank_world(120, 100);
    const bool hairpin = _i == 1;
    paint_box(&scene, 0, 40, 70, hairpin ? 2 : 60, WALL);
    army *host = raise_army(scene);
    recruit(host, 100, at(15, 33), 0.4F, 0);
    order_to(host, 0, 100, hairpin ? at(15, 50) : at(78, 90), THRONG_FORMATION_PATCH);
    gate gates[3] = {{1, 25, 1, {0}, 0}, {1, 70, 1, {0}, 0}, {0, 41, 1, {0}, 0}};
    for (int tick = 0; tick < 900; tick++) {
        run_ticks(host, 1);
        for (int index = 0; index < 3; index++) {
            watch(host, &gates[index]);
        }
    }
    const double width = width_at(host, &gates[0]);
    printf("A group of 100 keeps %.0f%% of its width into a %s, and %.0f%% out of it\n",
           100 * width_at(host, &gates[1]) / width, hairpin ? "hairpin" : "corner",
           100 * width_at(host, &gates[2]) / width);
    ck_assert(width > 7 && width_at(host, &gates[1]) >= 0.6 * width &&
              width_at(host, &gates[2]) >= 0.6 * width);
    /* Those well to the left of others before the corner are still so after it. */
    int pairs = 0;
    int kept = 0;
    for (int pair = 0; pair < 100 * 100; pair++) {
        const bool apart = gates[0].places[pair / 100] + 2 < gates[0].places[pair % 100];
        pairs += apart;
        kept += apart && gates[2].places[pair / 100] > gates[2].places[pair % 100];
    }
    ck_assert_double_gt(kept, 0.95 * pairs);
    ck_assert_int_eq(count_state(host, 0, 100, THRONG_UNIT_ARRIVED), 100);
    disband(host);
}
END_TEST

START_TEST(a_group_narrows_for_a_gap_and_spreads_again) {
    world scene = blank_world(120, 40);
    paint_box(&scene, 50, 0, 2, 18, WALL);
    paint_box(&scene, 50, 21, 2, 19, WALL);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 100, at(10 + 0.3 * _i, 20 - 0.2 * _i), 0.4F, 0), 100, at(110, 20),
             THRONG_FORMATION_PATCH);
    gate gates[2] = {{1, 20, 1, {0}, 0}, {1, 80, 1, {0}, 0}};
    for (int tick = 0; tick < 900; tick++) {
        run_ticks(host, 1);
        watch(host, &gates[0]);
        watch(host, &gates[1]);
    }
    ck_assert_double_gt(width_at(host, &gates[1]), 0.9 * width_at(host, &gates[0]));
    disband(host);
}
END_TEST

START_TEST(a_line_and_a_box_fill_their_slots_without_crossing) {
    const int columns = _i == 0 ? 25 : 5;
    army *host = raise_army(blank_world(80, 60));
    recruit(host, 25, at(10, 30), 0.4F, 0);
    throng_vec2 starts[25];
    memcpy(starts, host->positions, sizeof starts);
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(at(60, 30));
    def.formation = _i == 0 ? THRONG_FORMATION_LINE : THRONG_FORMATION_BOX;
    def.facing = at(1, 0);
    OK(throng_crowd_move(host->crowd, host->units, 25, &def));
    run_to_rest(host, 500);
    for (int slot = 0; slot < 25; slot++) {
        const int ranks = 25 / columns;
        const int rank = slot / columns;
        const throng_vec2 place =
            at(60 + rank - (ranks - 1) / 2.0, 30 + slot % columns - (columns - 1) / 2.0);
        int found = 0;
        ck_assert(throng_crowd_find_near(host->crowd, place, 0, NULL, 0, &found) == THRONG_OK &&
                  found == 1);
    }
    for (int pair = 0; pair < 25 * 25; pair++) {
        REQUIRE(starts[pair / 25].y + 1.6 > starts[pair % 25].y ||
                    host->positions[pair / 25].y < host->positions[pair % 25].y + 0.5,
                "units %d and %d crossed", pair / 25, pair % 25);
    }
    disband(host);
}
END_TEST

START_TEST(a_kept_shape_is_the_same_at_the_end) {
    army *host = raise_army(blank_world(100, 40));
    for (int index = 0; index < 9; index++) {
        recruit(host, 1, at(14 - abs(index - 4) * 2, 8 + index * 3), index == 4 ? 1.2F : 0.4F, 0);
    }
    throng_vec2 starts[9];
    memcpy(starts, host->positions, sizeof starts);
    order_to(host, 0, 9, at(80, 20), THRONG_FORMATION_KEEP);
    run_to_rest(host, 600);
    for (int index = 0; index < 9; index++) {
        ck_assert_double_lt(
            distance(host->positions[index], at(starts[index].x + 80 - 86 / 9.0, starts[index].y)),
            0.5);
    }
    disband(host);
}
END_TEST

START_TEST(slots_stay_on_ground_that_can_be_reached) {
    world scene = blank_world(80, 40);
    paint_box(&scene, 0, 16, 80, 1, WALL);
    paint_box(&scene, 0, 24, 80, 1, WALL);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 30, at(10, 20), 0.4F, 0), 30, at(65, 20.5), (throng_formation)_i);
    run_to_rest(host, 700);
    for (int index = 0; index < 30; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED &&
                  distance(host->positions[index], at(65, 20.5)) < 8);
    }
    disband(host);
}
END_TEST

START_TEST(mixed_sizes_take_the_ways_that_fit) {
    world scene = blank_world(80, 60);
    paint_box(&scene, 40, 0, 2, 60, WALL);
    paint_box(&scene, 40, 10, 2, 2, 0);
    paint_box(&scene, 40, 50, 2, 4, 0);
    army *host = raise_army(scene);
    recruit(host, 3, at(20, 11), 1.4F, 0);
    recruit(host, 20, at(20, 11), 0.4F, 0);
    order_to(host, 0, 23, at(65, 11), THRONG_FORMATION_PATCH);
    gate wall = {1, 41, 1, {0}, 0};
    for (int tick = 0; tick < 900; tick++) {
        run_ticks(host, 1);
        watch(host, &wall);
    }
    for (int index = 0; index < 23; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED &&
                  (wall.places[index] > 30) == (index < 3));
    }
    disband(host);
}
END_TEST

static double spread_in_y(const army *host, int first, int count) {
    double low = INFINITY;
    double high = -INFINITY;
    for (int index = first; index < first + count; index++) {
        low = fmin(low, host->positions[index].y);
        high = fmax(high, host->positions[index].y);
    }
    return high - low;
}

/* One order for two groups, with a long wall between them. */
START_TEST(groups_far_apart_each_keep_their_width) {
    world scene = blank_world(200, 120);
    paint_box(&scene, 0, 60, 150, 1, WALL);
    army *host = raise_army(scene);
    recruit(host, 100, at(20, 20), 0.4F, 0);
    recruit(host, 100, at(20, 100), 0.4F, 0);
    order_to(host, 0, 200, at(180, 60), THRONG_FORMATION_PATCH);
    const double width = spread_in_y(host, 0, 100);
    run_ticks(host, 400);
    for (int first = 0; first < 200; first += 100) {
        ck_assert_double_eq_tol(spread_in_y(host, first, 100), width, 0.4 * width);
    }
    run_to_rest(host, 1000);
    ck_assert_int_eq(count_state(host, 0, 200, THRONG_UNIT_ARRIVED), 200);
    disband(host);
}
END_TEST

START_TEST(units_take_links_and_stop_at_buildings) {
    world scene = blank_world(80, 30);
    paint_box(&scene, 40, 0, 1, 30, WALL);
    army *host = raise_army(scene);
    add_box(&host->scene, 65, 12, 6, 6);
    recruit(host, 20, at(10, 15), 0.4F, 0);
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_rectangle(at(65, 12), at(71, 18));
    OK(throng_crowd_move(host->crowd, host->units, 20, &def));
    run_to_rest(host, 500);
    ck_assert_int_eq(count_state(host, 0, 20, THRONG_UNIT_NEAREST), 20);
    add_link(&host->scene, at(30, 5), at(50, 5), 1, false);
    run_ticks(host, 5);
    run_to_rest(host, 900);
    for (int index = 0; index < 20; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED &&
                  distance(host->positions[index], at(68, 15)) < 10);
    }
    disband(host);
}
END_TEST

/* One that is slipping out of a crush has arrived, but is not yet at rest. */
static void run_until_still(army *host, int most_ticks) {
    for (int still_ticks = 0; still_ticks < 80; still_ticks++) {
        REQUIRE(most_ticks-- > 0, "the units never come to rest");
        run_ticks(host, 1);
        for (int index = 0; index < host->count; index++) {
            still_ticks = distance(host->velocities[index], at(0, 0)) > 0.5 ? 0 : still_ticks;
        }
    }
}

static void bring_groups_to_rest(int seed) {
    seed_random(seed);
    army *host = raise_army(random_world(110, 80, seed % 2));
    for (int group = 0; group < 4; group++) {
        const int count = 1 + random_below(40);
        const float radius = group == 0 && seed % 3 == 0 ? 0.7F : random_between(0.25F, 0.45F);
        throng_vec2 camp = random_open_point(&host->scene);
        while (throng_crowd_find_room(host->crowd, (throng_mover){0, radius}, camp, count,
                                      host->velocities) != THRONG_OK) {
            camp = random_open_point(&host->scene);
        }
        const int first = recruit(host, count, camp, radius, 0);
        order_to(host, first, count, random_point(&host->scene),
                 (throng_formation)(seed % 4 == 3 ? group : 0));
    }
    run_to_rest(host, 6000);
    run_ticks(host, 200);
    run_until_still(host, 1000);
    ck_assert_double_le(worst_overlap(host), 0.1);
    disband(host);
}

START_TEST(groups_come_to_rest_on_any_map) {
    bring_groups_to_rest(_i);
}
END_TEST

/* A full passage, a wave of shoves, a unit that bears right past its door, a deep nook, a crush
 * that comes and goes, and lanes that lead in a circle. */
START_TEST(groups_come_to_rest_on_hard_maps) {
    bring_groups_to_rest((int[]){9, 528, 412, 96, 1924, 2247}[_i]);
}
END_TEST

/* Pairs stand abreast in a blind passage, whose walls push back as hard as they do. */
START_TEST(a_crush_in_a_nook_comes_apart) {
    world scene = blank_world(30, 21);
    paint_box(&scene, 0, 0, 10, 21, WALL);
    paint_box(&scene, 2, 10, 8, 1, 0);
    army *host = raise_army(scene);
    recruit(host, 12, at(20, 10), 0.38F, 0);
    for (int index = 0; index < 12; index++) {
        const int pair = index / 2;
        put_unit(host, index, at(2.38 + pair * 0.74, index % 2 == 0 ? 10.38 : 10.62));
    }
    run_ticks(host, 600);
    ck_assert_double_le(worst_overlap(host), 0.1);
    ck_assert_int_eq(count_state(host, 0, 12, THRONG_UNIT_IDLE), 12);
    disband(host);
}
END_TEST

/* A zigzag of units that overfills a closed passage starts pressed towards one end. */
START_TEST(a_shove_dies_away_in_a_full_passage) {
    seed_random(_i);
    const int length = 30 + random_below(20);
    world scene = blank_world(60, 5);
    paint_box(&scene, 0, 0, 60, 5, WALL);
    paint_box(&scene, 1, 2, length, 1, 0);
    army *host = raise_army(scene);
    throng_unit_def def = throng_unit_default_def();
    const float radius = def.mover.radius = random_between(0.33F, 0.45F);
    const int count = (int)(1.04 * (length - 2.0 * radius) / sqrt(4.0 * radius - 1)) + 1;
    for (; host->count < count; host->count++) {
        def.position =
            at(1 + radius + 0.85 * length * host->count / count, 2.45 + 0.1 * (host->count % 2));
        OK(throng_crowd_add_unit(host->crowd, &def, &host->units[host->count]));
    }
    run_until_still(host, 2000);
    disband(host);
}
END_TEST

static double mean_y(const army *host) {
    double sum = 0;
    for (int index = 0; index < host->count; index++) {
        sum += host->positions[index].y;
    }
    return sum / host->count;
}

/* A player clicks again and again on nearly the same place. */
START_TEST(new_orders_do_not_shift_a_group_sideways) {
    army *host = raise_army(blank_world(200, 80));
    recruit(host, 20 + 40 * _i, at(15, 40), 0.4F, 0);
    for (int click = 0; click < 50; click++) {
        order_to(host, 0, host->count, at(185 + 0.2 * (click % 2), 40), THRONG_FORMATION_PATCH);
        run_ticks(host, 8);
        ck_assert_double_eq_tol(mean_y(host), 40, 1.5);
    }
    disband(host);
}
END_TEST

static double furthest_arrived(const army *host, int count, throng_vec2 goal) {
    double furthest = 0;
    for (int index = 0; index < count; index++) {
        const bool has_arrived = host->states[index] == THRONG_UNIT_ARRIVED;
        furthest = fmax(furthest, has_arrived ? distance(host->positions[index], goal) : 0);
    }
    return furthest;
}

/* A slow column of friends or enemies crosses the patch as its group comes in. The patch's own
 * radius is 8.7. */
START_TEST(passing_traffic_neither_halts_a_group_short_nor_carries_it_off) {
    const throng_vec2 goal = at(70, 57);
    army *host = raise_army(blank_world(160, 90));
    recruit(host, 350, at(70, 20), 0.4F, 0);
    recruit(host, 650, at(48, 52), 0.4F, _i);
    for (int index = 350; index < host->count; index++) {
        OK(throng_crowd_set_speeds(host->crowd, &host->units[index], &(float){1.5F}, 1));
    }
    order_to(host, 0, 350, goal, THRONG_FORMATION_PATCH);
    order_to(host, 350, 650, at(140, 52), THRONG_FORMATION_PATCH);
    for (int second = 0; second < 70; second++) {
        run_ticks(host, 20);
        ck_assert_double_le(furthest_arrived(host, 350, goal), 15);
    }
    ck_assert_int_eq(count_state(host, 0, 350, THRONG_UNIT_ARRIVED), 350);
    ck_assert_double_le(furthest_arrived(host, 350, goal), 11.5);
    disband(host);
}
END_TEST

void add_group_tests(Suite *suite) {
    TCase *group = add_case(suite, "group");
    tcase_add_loop_test(group, new_orders_do_not_shift_a_group_sideways, 0, 3);
    tcase_add_loop_test(group, passing_traffic_neither_halts_a_group_short_nor_carries_it_off, 0,
                        2);
    tcase_add_loop_test(group, a_group_keeps_its_width_and_order_round_a_corner, 0, 2);
    tcase_add_loop_test(group, a_group_narrows_for_a_gap_and_spreads_again, 0, 4);
    tcase_add_loop_test(group, a_line_and_a_box_fill_their_slots_without_crossing, 0, 2);
    tcase_add_test(group, a_kept_shape_is_the_same_at_the_end);
    tcase_add_loop_test(group, slots_stay_on_ground_that_can_be_reached, 0, 4);
    tcase_add_test(group, mixed_sizes_take_the_ways_that_fit);
    tcase_add_test(group, groups_far_apart_each_keep_their_width);
    tcase_add_test(group, units_take_links_and_stop_at_buildings);
    tcase_add_loop_test(group, groups_come_to_rest_on_hard_maps, 0, 6);
    tcase_add_test(group, a_crush_in_a_nook_comes_apart);
    tcase_add_loop_test(group, a_shove_dies_away_in_a_full_passage, 0, 6);
    tcase_add_loop_test(group, groups_come_to_rest_on_any_map, 0, 12 * seed_multiple());
}
