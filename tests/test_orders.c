/* The routes that orders get, and how soon. */
#include "tests/army.h"

/* A wall at x = 60, with a door one cell wide at y = 20 and a wide one at the far end. */
static army *raise_at_two_doors(int height) {
    world scene = blank_world(100, height);
    paint_box(&scene, 60, 0, 2, 20, WALL);
    paint_box(&scene, 60, 21, 2, height - 25, WALL);
    return raise_army(scene);
}

static void plug_the_door(army *host, int player) {
    const int guard = recruit(host, 1, at(61, 20.5), 0.4F, player);
    OK(throng_crowd_hold(host->crowd, &host->units[guard], 1));
}

/* One by a path and twelve by a field, past a friend and an enemy. */
START_TEST(a_plugged_door_is_closed_however_long_the_detour) {
    const int count = _i < 2 ? 1 : 12;
    army *host = raise_at_two_doors(300);
    recruit(host, count, at(50, 20), 0.4F, 0);
    plug_the_door(host, _i % 2);
    order_to(host, 0, count, at(75, 20), THRONG_FORMATION_PATCH);
    run_to_rest(host, 3100);
    for (int index = 0; index < count; index++) {
        ck_assert_double_le(distance(host->positions[index], at(75, 20)), 2.5);
    }
    disband(host);
}
END_TEST

static throng_vec2 place_on_the_way(int count, int guards_player) {
    army *host = raise_at_two_doors(60);
    recruit(host, count, at(5, 20), 0.4F, 0);
    if (guards_player >= 0) {
        plug_the_door(host, guards_player);
    }
    order_to(host, 0, count, at(75, 20), THRONG_FORMATION_PATCH);
    run_ticks(host, 100);
    const throng_vec2 place = host->positions[0];
    disband(host);
    return place;
}

START_TEST(a_distant_guard_bends_a_route_only_if_it_is_a_friend) {
    const int count = _i == 0 ? 1 : 12;
    const throng_vec2 unguarded = place_on_the_way(count, -1);
    ck_assert_double_eq(distance(place_on_the_way(count, 1), unguarded), 0);
    ck_assert_double_gt(distance(place_on_the_way(count, 0), unguarded), 3);
}
END_TEST

START_TEST(a_straight_line_respects_costs) {
    world scene = blank_world(90, 70);
    paint_box(&scene, 50, 25, 8, 20, 254);
    army *host = raise_army(scene);
    recruit(host, 40, at(15, 35), 0.4F, 0);
    throng_order_def def = throng_order_default_def();
    def.goal = throng_goal_point(at(64, 35));
    def.formation = (throng_formation)_i;
    def.facing = at(1, 0);
    OK(throng_crowd_move(host->crowd, host->units, 40, &def));
    for (int tick = 0; tick < 700; tick++) {
        run_ticks(host, 1);
        for (const throng_vec2 *here = host->positions; here < host->positions + 40; here++) {
            REQUIRE(fabsf(here->x - 54) > 2.5F || fabsf(here->y - 35) > 8.5F, "a unit is wading");
        }
    }
    ck_assert_int_eq(count_state(host, 0, 40, THRONG_UNIT_ARRIVED), 40);
    disband(host);
}
END_TEST

/* A move and then a pursuit. */
START_TEST(repeating_an_order_changes_nothing) {
    army *hosts[2];
    for (int repeats = 0; repeats < 2; repeats++) {
        army *host = hosts[repeats] = raise_at_two_doors(60);
        recruit(host, 30, at(40, 30), 0.4F, 0);
        recruit(host, 1, at(80, 20), 0.4F, 1);
        for (int tick = 0; tick < 500; tick++) {
            if ((repeats || tick == 0) && _i == 0) {
                order_to(host, 0, 30, at(75, 30), THRONG_FORMATION_BOX);
            } else if (repeats || tick == 0) {
                OK(throng_crowd_pursue(host->crowd, host->units, 30, host->units[30], 0));
            }
            run_ticks(host, 1);
        }
    }
    for (int index = 0; index < 30; index++) {
        ck_assert_float_gt(hosts[1]->positions[index].x, 62);
        ck_assert_double_eq(distance(hosts[0]->positions[index], hosts[1]->positions[index]), 0);
    }
    disband(hosts[0]);
    disband(hosts[1]);
}
END_TEST

static void run_tick_on_a_budget(army *host) {
    throng_grid_update(host->scene.grid);
    OK(throng_flow_update(host->scene.flow, 100));
    OK(throng_crowd_update(host->crowd, 0.05F));
    OK(throng_crowd_read(host->crowd, host->units, host->count, host->positions, host->velocities,
                         host->states));
}

START_TEST(pursuers_with_a_target_each_start_at_once_and_never_pause) {
    army *host = raise_at_two_doors(200);
    for (int index = 0; index < 360; index++) {
        const int row = index % 180 / 3;
        recruit(host, 1, at((index < 180 ? 5 : 80) + 3 * (index % 3), 5 + 3 * row), 0.4F,
                index / 180);
    }
    for (int tick = 0; tick < 60; tick++) {
        for (int index = 0; index < 180 && tick % 20 == 0; index++) {
            OK(throng_crowd_pursue(host->crowd, &host->units[index], 1,
                                   host->units[180 + (index + tick / 20) % 180], 0));
        }
        run_tick_on_a_budget(host);
        for (int index = 0; index < 180 && tick >= 4; index++) {
            REQUIRE(distance(host->velocities[index], at(0, 0)) > 0.4, "unit %d stands at tick %d",
                    index, tick);
        }
    }
    disband(host);
}
END_TEST

/* As when a player holds the button down and drags. No field lives long enough to be solved. */
START_TEST(a_group_that_gets_a_new_goal_at_every_tick_sets_off) {
    const int count = (int[]){7, 8, 60}[_i];
    army *host = raise_army(blank_world(120, 60));
    recruit(host, count, at(20, 30), 0.4F, 0);
    for (int tick = 0; tick < 100; tick++) {
        order_to(host, 0, count, at(100, 30 + 0.02 * tick), THRONG_FORMATION_PATCH);
        run_tick_on_a_budget(host);
    }
    double walked = 0;
    for (int index = 0; index < count; index++) {
        walked += (host->positions[index].x - 20.0) / count;
    }
    ck_assert_double_ge(walked, 18);
    disband(host);
}
END_TEST

/* Workers turn round within a cell of a building. They spend a second at the mine. */
static int count_deliveries(int count) {
    const throng_vec2 lows[] = {{40, 20}, {20, 20}};
    const throng_vec2 highs[] = {{43, 23}, {24, 24}};
    army *host = raise_army(blank_world(64, 44));
    add_box(&host->scene, 40, 20, 3, 3);
    add_box(&host->scene, 20, 20, 4, 4);
    recruit(host, count, at(30, 22), 0.4F, 0);
    int carries[40] = {0};
    int leaves_at[40] = {0};
    int deliveries = 0;
    for (int tick = 0; tick < 3600; tick++) {
        for (int index = 0; index < count; index++) {
            if (tick > leaves_at[index] &&
                distance_to_wall(&host->scene, host->positions[index], 2) < 1 &&
                (host->positions[index].x < 32) == carries[index]) {
                deliveries += carries[index];
                leaves_at[index] = carries[index] ? tick : tick + 20;
                carries[index] = !carries[index];
                OK(carries[index] ? throng_crowd_stop(host->crowd, &host->units[index], 1)
                                  : THRONG_OK);
            }
            if (tick == leaves_at[index]) {
                throng_order_def def = throng_order_default_def();
                def.goal = throng_goal_rectangle(lows[carries[index]], highs[carries[index]]);
                OK(throng_crowd_move(host->crowd, &host->units[index], 1, &def));
            }
        }
        run_tick_on_a_budget(host);
    }
    disband(host);
    return deliveries;
}

START_TEST(forty_workers_make_most_of_their_ideal_trips) {
    const int alone = count_deliveries(1);
    ck_assert_int_ge(alone, 20);
    ck_assert_int_ge(count_deliveries(40), 28 * alone);
}
END_TEST

void add_order_tests(Suite *suite) {
    TCase *group = add_case(suite, "orders");
    tcase_add_loop_test(group, a_plugged_door_is_closed_however_long_the_detour, 0, 4);
    tcase_add_loop_test(group, a_distant_guard_bends_a_route_only_if_it_is_a_friend, 0, 2);
    tcase_add_loop_test(group, a_straight_line_respects_costs, 0, 3);
    tcase_add_loop_test(group, repeating_an_order_changes_nothing, 0, 2);
    tcase_add_test(group, pursuers_with_a_target_each_start_at_once_and_never_pause);
    tcase_add_loop_test(group, a_group_that_gets_a_new_goal_at_every_tick_sets_off, 0, 3);
    tcase_add_test(group, forty_workers_make_most_of_their_ideal_trips);
}
