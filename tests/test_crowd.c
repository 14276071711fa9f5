/* Units: finding them, who yields to whom, walls and pursuit. */
#include "tests/army.h"
#include "tests/ledger.h"

START_TEST(neighbour_queries_match_a_search_of_all) {
    seed_random(_i);
    army *host = raise_army(blank_world(300, 200));
    for (int index = 0; index < 300; index++) {
        const float radius = index % 50 == 0 ? 13 : index % 10 == 0 ? 2 : 0.4F;
        recruit(host, 1, random_point(&host->scene), radius, 0);
    }
    run_ticks(host, _i);
    for (int trial = 0; trial < 200; trial++) {
        const throng_vec2 centre = random_point(&host->scene);
        const float radius = trial == 0 ? INFINITY : random_between(0, trial % 4 ? 15 : 200);
        throng_unit found[300];
        int count = 0;
        OK(throng_crowd_find_near(host->crowd, centre, radius, found, 300, &count));
        int times[300] = {0};
        for (int index = 0; index < count; index++) {
            times[found[index].index]++;
        }
        for (int index = 0; index < 300; index++) {
            const double gap =
                distance(centre, host->positions[index]) - radius - host->radii[index];
            REQUIRE(fabs(gap) < 1e-3 || times[index] == (gap < 0), "unit %d, trial %d", index,
                    trial);
        }
    }
    disband(host);
}
END_TEST

/* A line of units from wall to wall, which a mover must cross or stop at. */
static army *line_across(int player, bool holds) {
    army *host = raise_army(blank_world(40, 12));
    for (int index = 0; index < 14; index++) {
        recruit(host, 1, at(20, 0.45 + index * 0.853), 0.4F, player);
    }
    OK(throng_crowd_hold(host->crowd, host->units, holds ? 14 : 0));
    order_to(host, recruit(host, 1, at(5, 6), 0.4F, 0), 1, at(35, 6), THRONG_FORMATION_PATCH);
    return host;
}

START_TEST(idle_friends_and_allies_make_way) {
    army *host = line_across(_i, false);
    OK(throng_crowd_set_team(host->crowd, 1, 0));
    ck_assert_int_lt(run_to_rest(host, 400), 220); /* alone it would take 150 */
    ck_assert_double_lt(distance(host->positions[14], at(35, 6)), 0.05);
    disband(host);
}
END_TEST

START_TEST(an_army_does_not_sweep_idle_friends_along) {
    army *host = raise_army(blank_world(120, 40));
    recruit(host, 30, at(55, 20 + 0.3 * _i), 0.4F, 0);
    order_to(host, recruit(host, 300, at(20, 20), 0.4F, 0), 300, at(105, 20),
             THRONG_FORMATION_PATCH);
    run_to_rest(host, 1000);
    double carried = 0;
    for (int index = 0; index < 30; index++) {
        carried += (host->positions[index].x - 55) / 30;
    }
    ck_assert_double_lt(carried, 15);
    disband(host);
}
END_TEST

START_TEST(holders_and_enemies_cannot_be_pushed) {
    army *host = line_across(_i, _i == 0);
    throng_vec2 before[14];
    memcpy(before, host->positions, sizeof before);
    order_to(host, recruit(host, 30, at(8, 6), 0.4F, 0), 30, at(35, 6), THRONG_FORMATION_PATCH);
    order_to(host, recruit(host, 1, at(3, 6), 1.4F, 0), 1, at(35, 6), THRONG_FORMATION_PATCH);
    run_ticks(host, 700);
    for (int index = 0; index < host->count; index++) {
        REQUIRE(index < 14 ? distance(host->positions[index], before[index]) == 0
                           : host->positions[index].x < 20,
                "unit %d is at %f,%f", index, host->positions[index].x, host->positions[index].y);
    }
    ck_assert_int_eq(count_state(host, 14, 31, THRONG_UNIT_STUCK), 31);
    ck_assert_int_eq(count_state(host, 14, 32, THRONG_UNIT_ARRIVED), 0);
    disband(host);
}
END_TEST

START_TEST(small_units_yield_to_large) {
    army *host = raise_army(blank_world(40, 20));
    order_to(host, recruit(host, 1, at(5, 10), 1.4F, 0), 1, at(35, 10), THRONG_FORMATION_PATCH);
    order_to(host, recruit(host, 1, at(35, 10), 0.4F, 0), 1, at(5, 10), THRONG_FORMATION_PATCH);
    double strayed[2] = {0, 0};
    for (int tick = 0; tick < 200; tick++) {
        run_ticks(host, 1);
        for (int index = 0; index < 2; index++) {
            strayed[index] = fmax(strayed[index], fabs(host->positions[index].y - 10.0));
        }
        ck_assert_double_lt(worst_overlap(host), 0.1);
    }
    ck_assert(count_state(host, 0, 2, THRONG_UNIT_ARRIVED) == 2 && strayed[1] > 2 * strayed[0]);
    disband(host);
}
END_TEST

START_TEST(a_u_shaped_clump_is_walked_round) {
    army *host = raise_army(blank_world(40, 30));
    const bool holds = _i == 0;
    for (int index = 0; index < 46; index++) {
        const int arm = index < 20 ? 0 : (index - 18) / 2;
        const double y = index < 20 ? 7 + 0.82 * index : 7 + 15.58 * (index % 2);
        recruit(host, 1, at(24 - 0.82 * arm, y), 0.4F, !holds);
    }
    OK(throng_crowd_hold(host->crowd, host->units, holds ? 46 : 0));
    order_to(host, recruit(host, 5, at(18, 15), 0.4F, 0), 5, at(35, 15), THRONG_FORMATION_PATCH);
    order_to(host, recruit(host, 1, at(9, 15), 1.4F, 0), 1, at(35, 24), THRONG_FORMATION_PATCH);
    run_to_rest(host, holds ? 500 : 1200);
    for (int index = 46; index < 52; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED && host->positions[index].x > 31);
    }
    /* The ground is plain again once they are gone. */
    for (int index = 0; index < 46; index++) {
        OK(throng_crowd_remove_unit(host->crowd, host->units[index]));
    }
    settle(&host->scene);
    for (int cell = 0; cell < 40 * 30; cell++) {
        REQUIRE(cell_info(&host->scene, cell % 40, cell / 40).cost == 1, "cell %d is still heavy",
                cell);
    }
    disband(host);
}
END_TEST

START_TEST(nobody_is_squeezed_into_a_wall_at_a_door) {
    world scene = blank_world(70, 40);
    paint_box(&scene, 35, 0, 1, 40, WALL);
    paint_box(&scene, 35, 20, 1, 1 + _i, 0);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 200, at(20, 15), 0.4F, 0), 200, at(55, 20),
             THRONG_FORMATION_PATCH);
    run_to_rest(host, 2200);
    for (int index = 0; index < 200; index++) {
        ck_assert(host->states[index] == THRONG_UNIT_ARRIVED && host->positions[index].x > 40);
    }
    disband(host);
}
END_TEST

START_TEST(a_building_sets_units_down_beside_it) {
    army *host = raise_army(blank_world(40, 40));
    recruit(host, 40, at(20, 20), 0.4F, 0);
    recruit(host, 4, at(20, 20), 0.9F, 0);
    OK(throng_crowd_hold(host->crowd, host->units, 1));
    add_box(&host->scene, 16, 16, 8, 8);
    run_ticks(host, 150);
    ck_assert_double_le(worst_overlap(host), 0.1);
    disband(host);
}
END_TEST

START_TEST(a_pursuer_aims_ahead_and_goes_round_walls) {
    world scene = blank_world(200, 80);
    paint_box(&scene, 0, 50, 60, 2, WALL);
    army *host = raise_army(scene);
    order_to(host, recruit(host, 1, at(5, 10), 0.4F, 1), 1, at(195, 10), THRONG_FORMATION_PATCH);
    recruit(host, 1, at(50, 60), 0.4F, 0);
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[1], &def));
    def.speed = 4.2F; /* too slow ever to catch up from behind */
    OK(throng_crowd_set_unit(host->crowd, host->units[1], &def));
    OK(throng_crowd_pursue(host->crowd, host->units + 1, 1, host->units[0], 0));
    do {
        run_ticks(host, 1);
        ck_assert_float_lt(host->positions[0].x, 90);
    } while (distance(host->positions[0], host->positions[1]) > 1.5);
    OK(throng_crowd_remove_unit(host->crowd, host->units[0]));
    OK(throng_crowd_update(host->crowd, 0.05F));
    OK(throng_crowd_read(host->crowd, host->units + 1, 1, NULL, NULL, host->states));
    ck_assert(host->states[0] == THRONG_UNIT_IDLE &&
              throng_flow_describe(host->scene.flow).field_count == 0);
    disband(host);
}
END_TEST

START_TEST(a_follower_keeps_its_distance_behind) {
    army *host = raise_army(blank_world(200, 40));
    recruit(host, 1, at(20, 20), 0.4F, 0);
    recruit(host, 1, at(10, 30), 0.4F, 0);
    throng_unit_def def;
    OK(throng_crowd_get_unit(host->crowd, host->units[0], &def));
    def.speed = 3;
    OK(throng_crowd_set_unit(host->crowd, host->units[0], &def));
    order_to(host, 0, 1, at(150, 20), THRONG_FORMATION_PATCH);
    OK(throng_crowd_pursue(host->crowd, host->units + 1, 1, host->units[0], 5));
    run_ticks(host, 500);
    ck_assert_double_lt(distance(host->positions[1], at(host->positions[0].x - 5.8, 20)), 0.7);
    run_to_rest(host, 600);
    ck_assert_double_eq_tol(distance(host->positions[0], host->positions[1]), 5.8, 0.7);
    disband(host);
}
END_TEST

START_TEST(bad_calls_change_nothing) {
    army *host = raise_army(blank_world(20, 20));
    recruit(host, 2, at(5, 5), 0.4F, 0);
    throng_unit_def defs[5];
    for (int index = 0; index < COUNT(defs); index++) {
        defs[index] = throng_unit_default_def();
    }
    defs[0].mover.radius = 0;
    defs[1].speed = NAN;
    defs[2].acceleration = 0;
    defs[3].player = THRONG_MAX_PLAYERS;
    defs[4].position.x = INFINITY;
    for (int index = 0; index < COUNT(defs); index++) {
        FAILS(throng_crowd_set_unit(host->crowd, host->units[0], &defs[index]),
              THRONG_INVALID_ARGUMENT);
    }
    const throng_unit some_stale[2] = {host->units[0], {1, 7}};
    throng_order_def order = throng_order_default_def();
    FAILS(throng_crowd_move(host->crowd, some_stale, 2, &order), THRONG_STALE_HANDLE);
    FAILS(throng_crowd_pursue(host->crowd, host->units, 2, host->units[1], 0),
          THRONG_INVALID_ARGUMENT);
    FAILS(throng_crowd_update(host->crowd, 0), THRONG_INVALID_ARGUMENT);
    FAILS(throng_crowd_find_room(host->crowd, (throng_mover){0, 2}, at(5, 5), 99, host->velocities),
          THRONG_NOT_FOUND);
    OK(throng_crowd_move(host->crowd, NULL, 0, &order));
    run_ticks(host, 5);
    ck_assert(count_state(host, 0, 2, THRONG_UNIT_IDLE) == 2 &&
              distance(host->positions[0], at(5, 5)) == 0);
    disband(host);
}
END_TEST

static void run_crowd(ledger *books, world *scene, throng_crowd *crowd, int ticks) {
    for (; ticks > 0; ticks--) {
        throng_grid_update(scene->grid);
        RETRY(books, throng_flow_update(scene->flow, THRONG_NO_BUDGET));
        RETRY(books, throng_crowd_update(crowd, 0.05F));
    }
}

static void drill(ledger *books, world *scene, throng_crowd *crowd) {
    throng_unit units[6];
    for (int index = 0; index < 6; index++) {
        throng_unit_def def = throng_unit_default_def();
        def.mover.radius = index == 0 ? 0.9F : 0.4F;
        RETRY(books, throng_crowd_find_room(crowd, def.mover, at(45, 8), 1, &def.position));
        RETRY(books, throng_crowd_add_unit(crowd, &def, &units[index]));
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(at(56, 8));
    order.formation = THRONG_FORMATION_BOX;
    RETRY(books, throng_crowd_move(crowd, units, 5, &order));
    RETRY(books, throng_crowd_pursue(crowd, units + 5, 1, units[0], 2));
    run_crowd(books, scene, crowd, 160);
    throng_unit_state states[6];
    OK(throng_crowd_read(crowd, units, 6, NULL, NULL, states));
    for (int index = 0; index < 6; index++) {
        REQUIRE(states[index] == THRONG_UNIT_ARRIVED, "unit %d, refusing %d", index,
                books->fail_at);
        OK(throng_crowd_remove_unit(crowd, units[5 - index]));
    }
    run_crowd(books, scene, crowd, 1);
}

/* With no failure asked for, it also shows that drilling stops allocating. */
static void use_a_crowd(ledger *books) {
    world scene = blank_world(64, 16);
    scene.def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    throng_crowd *crowd = NULL;
    RETRY(books, throng_grid_create(&scene.def, &scene.grid));
    RETRY(books, throng_flow_create(scene.grid, &(throng_flow_def){0}, &scene.flow));
    RETRY(books, throng_crowd_create(scene.flow, NULL, &crowd));
    drill(books, &scene, crowd);
    const int first_drill = books->allocations;
    for (int round = 0, before = 0; books->fail_at == 0 && round < 12; round++) {
        before = books->allocations;
        drill(books, &scene, crowd);
        REQUIRE(round < 8 || books->allocations == before, "round %d still allocates", round);
    }
    books->allocations = first_drill;
    throng_crowd_destroy(crowd);
    free_world(&scene);
}

START_TEST(each_allocation_of_a_crowd_may_fail) {
    fail_each_allocation(use_a_crowd);
}
END_TEST

/* A pursuer or a plain mover, for whom the wall goes or who is carried over it. */
START_TEST(a_unit_that_stopped_short_goes_on_when_it_can) {
    army *host = raise_army(blank_world(60, 40));
    const throng_obstacle wall = add_box(&host->scene, 30, 0, 2, 40);
    recruit(host, 1, at(5, 20), 0.4F, 0);
    recruit(host, 1, at(50, 20), 0.4F, 1);
    order_to(host, 0, 1, at(50, 21), THRONG_FORMATION_PATCH);
    if (_i & 1) {
        OK(throng_crowd_pursue(host->crowd, host->units, 1, host->units[1], 0));
    }
    run_ticks(host, 300);
    ck_assert_int_eq(host->states[0], THRONG_UNIT_NEAREST);
    if (_i & 2) {
        put_unit(host, 0, at(35, 5));
    } else {
        OK(throng_grid_remove_obstacle(host->scene.grid, wall));
    }
    run_ticks(host, 300);
    ck_assert(host->states[0] == THRONG_UNIT_ARRIVED &&
              distance(host->positions[0], at(50, 20)) < 2);
    put_unit(host, 0, at(40, 35));
    run_ticks(host, 300);
    ck_assert((distance(host->positions[0], at(50, 20)) < 2) == (_i & 1));
    disband(host);
}
END_TEST

/* Whatever sends a unit back again and again, here the test itself, it must not pass for moving. */
START_TEST(a_unit_that_goes_to_and_fro_is_reported_stuck) {
    army *host = raise_army(blank_world(60, 20));
    order_to(host, recruit(host, 1, at(5, 10), 0.4F, 0), 1, at(55, 10), THRONG_FORMATION_PATCH);
    for (int round = 0; round < 80; round++) {
        put_unit(host, 0, at(5, 10));
        run_ticks(host, 4);
    }
    ck_assert_int_eq(host->states[0], THRONG_UNIT_STUCK);
    run_to_rest(host, 400);
    ck_assert_int_eq(host->states[0], THRONG_UNIT_ARRIVED);
    disband(host);
}
END_TEST

void add_crowd_tests(Suite *suite) {
    TCase *group = add_case(suite, "crowd");
    tcase_add_loop_test(group, a_unit_that_stopped_short_goes_on_when_it_can, 0, 4);
    tcase_add_test(group, a_unit_that_goes_to_and_fro_is_reported_stuck);
    tcase_add_loop_test(group, neighbour_queries_match_a_search_of_all, 0, 3);
    tcase_add_loop_test(group, idle_friends_and_allies_make_way, 0, 2);
    tcase_add_loop_test(group, an_army_does_not_sweep_idle_friends_along, 0, 2);
    tcase_add_loop_test(group, holders_and_enemies_cannot_be_pushed, 0, 2);
    tcase_add_test(group, small_units_yield_to_large);
    tcase_add_loop_test(group, a_u_shaped_clump_is_walked_round, 0, 2);
    tcase_add_loop_test(group, nobody_is_squeezed_into_a_wall_at_a_door, 0, 2);
    tcase_add_test(group, a_building_sets_units_down_beside_it);
    tcase_add_test(group, a_pursuer_aims_ahead_and_goes_round_walls);
    tcase_add_test(group, a_follower_keeps_its_distance_behind);
    tcase_add_test(group, bad_calls_change_nothing);
    tcase_add_test(group, each_allocation_of_a_crowd_may_fail);
}
