/* Live fields on a map that changes, and goals that move. */
#include "tests/match.h"

static double track_length(const world *scene, throng_field field, throng_vec2 start) {
    const journey trip = walk(scene, field, start, 0.5F, false);
    return trip.end == THRONG_STEER_ARRIVED ? trip.length : INFINITY;
}

START_TEST(a_door_closes_and_reopens) {
    world scene = blank_world(300, 300);
    paint_box(&scene, 150, 0, 1, 300, WALL);
    paint_box(&scene, 150, 20, 1, 4, 0);
    paint_box(&scene, 150, 270, 1, 4, 0);
    build_world(&scene);
    const throng_vec2 start = at(20, 22);
    const throng_vec2 midway = at(140, 22);
    throng_field_def def = field_to(at(280, 22), &start, 1);
    def.solver = (throng_solver)_i;
    const throng_field field = solve(&scene, def);
    const double direct = track_length(&scene, field, start);

    const throng_obstacle near_door = add_box(&scene, 150, 20, 1, 4);
    settle(&scene);
    ck_assert_double_eq_tol(track_length(&scene, field, start), 2 * hypot(130, 248), 12);
    ck_assert(track_length(&scene, field, midway) < INFINITY);

    add_box(&scene, 150, 270, 1, 4);
    settle(&scene);
    const journey shut_in = walk(&scene, field, midway, 0.5F, false);
    ck_assert(shut_in.end == THRONG_STEER_NEAREST &&
              distance(shut_in.position, at(149.5, 22)) < 1.2);
    ck_assert(!poll_field(&scene, field).reaches_goal);

    OK(throng_grid_remove_obstacle(scene.grid, near_door));
    settle(&scene);
    ck_assert(track_length(&scene, field, start) == direct &&
              poll_field(&scene, field).reaches_goal);
    free_world(&scene);
}
END_TEST

START_TEST(a_shortcut_away_from_the_corridor_is_found) {
    world scene = blank_world(500, 500);
    paint_box(&scene, 250, 20, 1, 480, WALL);
    paint_box(&scene, 250, 420, 1, 4, 0);
    build_world(&scene);
    const throng_obstacle gate = add_box(&scene, 250, 420, 1, 4);
    const throng_vec2 start = at(30, 400);
    const throng_field field = solve(&scene, field_to(at(470, 400), &start, 1));
    ck_assert_int_eq(steer_at(&scene, field, at(249, 421)).state, THRONG_STEER_OUTSIDE);
    if (_i == 0) {
        OK(throng_grid_remove_obstacle(scene.grid, gate));
    } else {
        add_link(&scene, at(245, 421), at(255, 421), 10, false);
    }
    settle(&scene);
    ck_assert_double_lt(track_length(&scene, field, start), 445);
    free_world(&scene);
}
END_TEST

START_TEST(a_distant_edit_costs_a_field_nothing) {
    world scene = blank_world(500, 500);
    build_world(&scene);
    const throng_vec2 start = at(20, 20);
    const throng_field field = solve(&scene, field_to(at(200, 20), &start, 1));
    add_box(&scene, 400, 400, 4, 4);
    settle(&scene);
    ck_assert_int_eq(throng_flow_describe(scene.flow).work, 0);
    ck_assert_int_eq(poll_field(&scene, field).state, THRONG_FIELD_READY);
    free_world(&scene);
}
END_TEST

static void hash_part(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                      float cost) {
    const float values[] = {(float)part, from.x, from.y, to.x, to.y, cost};
    *(uint64_t *)user = mix_bytes(*(uint64_t *)user, values, sizeof values);
}

static uint64_t hash_graph(world *scene, throng_mover mover) {
    uint64_t hash = 1;
    OK(throng_graph_prepare(throng_flow_graph(scene->flow), mover));
    OK(throng_graph_visit(throng_flow_graph(scene->flow), mover, hash_part, &hash));
    return hash;
}

static void compare_grids(world *edited, world *fresh) {
    for (int index = 0; index < 2 * MATCH_WIDTH * MATCH_HEIGHT; index++) {
        const throng_cell cell = {index / 2 % MATCH_WIDTH, index / 2 / MATCH_WIDTH};
        throng_cell_info infos[2];
        OK(throng_grid_describe_cell(edited->grid, index % 2, cell, &infos[0]));
        OK(throng_grid_describe_cell(fresh->grid, index % 2, cell, &infos[1]));
        REQUIRE(infos[0].cost == infos[1].cost && infos[0].clearance == infos[1].clearance &&
                    infos[0].island == infos[1].island,
                "cell %d,%d differs from a fresh build", cell.x, cell.y);
    }
    const throng_mover movers[] = {{0, 0.4F}, {0, 0.9F}, {0, 1.4F}, {1, 0}};
    for (int index = 0; index < COUNT(movers); index++) {
        REQUIRE(hash_graph(edited, movers[index]) == hash_graph(fresh, movers[index]),
                "graph %d differs from a fresh build", index);
    }
}

/* Only a unit that is first led out of an obstacle may come out beside the corridor. */
static journey walk_and_ask(world *scene, throng_field field, throng_vec2 start) {
    const journey trip = walk(scene, field, start, 0.5F, false);
    if (trip.end != THRONG_STEER_OUTSIDE ||
        steer_at(scene, field, start).state != THRONG_STEER_ESCAPING) {
        return trip;
    }
    OK(throng_flow_extend(scene->flow, field, &trip.position, 1));
    settle(scene);
    return walk(scene, field, trip.position, 0.5F, false);
}

/* Each unit must end as it would with a new field on a fresh grid. */
static void compare_order(match *game, world *fresh, const match_order *order) {
    const throng_field twin = solve(fresh, order->def);
    for (int unit = 0; unit < ORDER_UNITS; unit++) {
        const journey live = walk_and_ask(&game->scene, order->field, order->units[unit]);
        const journey expected = walk_and_ask(fresh, twin, order->units[unit]);
        REQUIRE(live.end == expected.end &&
                    (live.end <= THRONG_STEER_NEAREST || live.end == THRONG_STEER_NOWHERE),
                "a unit from %f,%f ends in state %d, not %d", order->units[unit].x,
                order->units[unit].y, live.end, expected.end);
    }
    if (order->def.solver == THRONG_SOLVER_DIJKSTRA && order->def.coverage == THRONG_COVER_MAP &&
        order->def.goal.kind != THRONG_GOAL_MOVING) {
        float *live = costs_of(&game->scene, order->field);
        float *expected = costs_of(fresh, twin);
        for (int cell = 0; cell < MATCH_WIDTH * MATCH_HEIGHT; cell++) {
            REQUIRE(expected[cell] == INFINITY || live[cell] == expected[cell],
                    "the repaired cost of cell %d is %f, not %f", cell, live[cell], expected[cell]);
        }
        free(live);
        free(expected);
    }
    OK(throng_flow_release(fresh->flow, twin));
}

/* Notes some places that have a direction now, and checks later that they still lead home. */
static void note_places(const match *game, throng_vec2 places[MATCH_ORDERS][8]) {
    for (int index = 0; index < MATCH_ORDERS * 8; index++) {
        const match_order *order = &game->orders[index / 8];
        const throng_vec2 point = random_point(&game->scene);
        const bool served =
            steer_at(&game->scene, order->field, point).state == THRONG_STEER_MOVING;
        places[index / 8][index % 8] = served ? point : order->units[0];
    }
}

static void check_places(match *game, throng_vec2 places[MATCH_ORDERS][8]) {
    for (int index = 0; index < MATCH_ORDERS * 8; index++) {
        const throng_field field = game->orders[index / 8].field;
        const throng_vec2 place = places[index / 8][index % 8];
        if (steer_at(&game->scene, field, place).state != THRONG_STEER_ESCAPING &&
            steer_at(&game->scene, field, place).state != THRONG_STEER_NOWHERE) {
            const bool is_lost = steer_at(&game->scene, field, place).state == THRONG_STEER_OUTSIDE;
            OK(throng_flow_extend(game->scene.flow, field, &place, is_lost));
            settle(&game->scene);
            const journey trip = walk(&game->scene, field, place, 0.5F, false);
            /* Only a place that was cut off from the goal may have to ask. */
            REQUIRE(trip.end == THRONG_STEER_NEAREST ||
                        (trip.end == THRONG_STEER_ARRIVED && !is_lost),
                    "%f,%f no longer leads home", place.x, place.y);
        }
    }
}

static void nudge_goal(match *game, match_order *order) {
    if (order->def.goal.kind == THRONG_GOAL_MOVING) {
        const throng_vec2 anywhere = random_point(&game->scene);
        const throng_vec2 old = order->def.goal.low;
        order->def.goal = throng_goal_moving(
            at(old.x * 0.95 + anywhere.x * 0.05, old.y * 0.95 + anywhere.y * 0.05));
        OK(throng_flow_aim(game->scene.flow, order->field, order->def.goal.low, NULL, 0));
    }
}

START_TEST(an_edited_world_equals_a_fresh_one) {
    match *game = begin_match(_i);
    build_world(&game->scene);
    for (int index = 0; index < MATCH_ORDERS; index++) {
        order_at_random(game, &game->orders[index]);
    }
    settle(&game->scene);
    for (int round = 0; round < 6; round++) {
        throng_vec2 places[MATCH_ORDERS][8];
        note_places(game, places);
        /* On odd rounds the edits land in the middle of jobs. */
        for (int edit = 1 + random_below(6); edit > 0; edit--) {
            edit_at_random(game);
            nudge_goal(game, &game->orders[random_below(MATCH_ORDERS)]);
            throng_grid_update(game->scene.grid);
            OK(throng_flow_update(game->scene.flow, round % 2 * random_below(30)));
        }
        settle(&game->scene);
        world fresh = rebuild_match(game);
        compare_grids(&game->scene, &fresh);
        for (int index = 0; index < MATCH_ORDERS; index++) {
            compare_order(game, &fresh, &game->orders[index]);
        }
        if (round % 2 == 0) {
            check_places(game, places);
        }
        match_order *order = &game->orders[round % MATCH_ORDERS];
        order_at_random(game, order);
        settle(&game->scene);
        REQUIRE(hash_field(&game->scene, order->field) ==
                    hash_field(&fresh, solve(&fresh, order->def)),
                "a new field differs from one on a fresh build");
        free_world(&fresh);
    }
    end_match(game);
}
END_TEST

START_TEST(constant_edits_do_not_starve_a_field) {
    world scene = blank_world(400, 100);
    build_world(&scene);
    const throng_vec2 start = at(5, 50);
    const throng_field_def def = field_to(at(395, 50), &start, 1);
    throng_field field;
    OK(throng_flow_request(scene.flow, &def, &field));
    const throng_obstacle cart = add_box(&scene, 0, 0, 1, 1);
    for (int tick = 0; tick < 40; tick++) {
        OK(throng_grid_move_obstacle(scene.grid, cart,
                                     throng_shape_circle(at(390, 10 + tick % 9), 2)));
        throng_grid_update(scene.grid);
        OK(throng_flow_update(scene.flow, 2));
    }
    ck_assert(track_length(&scene, field, start) < 392);
    free_world(&scene);
}
END_TEST

START_TEST(a_field_under_repair_leads_into_no_wall_and_no_dead_link) {
    world scene = blank_world(400, 50);
    build_world(&scene);
    const throng_link link = add_link(&scene, at(20, 25), at(100, 25), 1, false);
    const throng_vec2 start = at(5, 25.5);
    const throng_field field = solve(&scene, field_to(at(395, 25.5), &start, 1));
    ck_assert(steer_at(&scene, field, at(200, 25)).in_sight);
    OK(throng_grid_remove_link(scene.grid, link));
    add_box(&scene, 300, 20, 4, 10);
    throng_grid_update(scene.grid);
    do {
        OK(throng_flow_update(scene.flow, 1));
        ck_assert(!steer_at(&scene, field, at(200, 25)).in_sight);
        ck_assert_int_eq(steer_at(&scene, field, at(301, 25)).state, THRONG_STEER_ESCAPING);
        ck_assert_int_eq(walk(&scene, field, at(20.5, 25.5), 0.5F, false).jumps, 0);
        walk(&scene, field, at(290, 25.5), 0.5F, false);
    } while (poll_field(&scene, field).state != THRONG_FIELD_READY);
    free_world(&scene);
}
END_TEST

START_TEST(a_busy_field_still_says_who_is_outside) {
    world scene = blank_world(300, 300);
    build_world(&scene);
    const throng_vec2 start = at(5, 5);
    throng_field_def def = field_to(start, &start, 1);
    def.goal = throng_goal_moving(at(290, 5));
    const throng_field field = solve(&scene, def);
    add_box(&scene, 100, 30, 5, 1); /* a ring that seals an empty pocket of the corridor */
    add_box(&scene, 100, 34, 5, 1);
    add_box(&scene, 100, 30, 1, 5);
    add_box(&scene, 104, 30, 1, 5);
    settle(&scene);
    ck_assert(poll_field(&scene, field).reaches_goal);
    OK(throng_flow_aim(scene.flow, field, at(291, 5), NULL, 0));
    ck_assert_int_eq(steer_at(&scene, field, at(5, 290)).state, THRONG_STEER_OUTSIDE);
    free_world(&scene);
}
END_TEST

START_TEST(a_moving_goal_is_followed_cheaply) {
    seed_random(_i);
    world scene = random_world(500, 150, _i >= 2);
    paint_box(&scene, 380, 70, 120, 6, 0);
    build_world(&scene);
    throng_vec2 goal = at(490.5, 72.5);
    throng_vec2 start = random_open_point(&scene);
    while (start.x > 30 || cell_info(&scene, (int)start.x, (int)start.y).island !=
                               cell_info(&scene, 490, 72).island) {
        start = random_open_point(&scene);
    }
    throng_field_def def = field_to(goal, &start, 1);
    def.goal = throng_goal_moving(goal);
    def.solver = (throng_solver)(_i % 2);
    const throng_field field = solve(&scene, def);
    const int full_work = throng_flow_describe(scene.flow).work;
    int work = 0;
    for (int tick = 0; tick < 100; tick++) {
        goal.x -= 0.7F;
        OK(throng_flow_aim(scene.flow, field, goal, NULL, 0));
        settle(&scene);
        work += throng_flow_describe(scene.flow).work;
        const journey trip = walk(&scene, field, tick % 10 ? at(381, 72) : start, 0.5F, false);
        REQUIRE(trip.end == THRONG_STEER_ARRIVED && distance(trip.position, goal) < 1.5, "tick %d",
                tick);
    }
    ck_assert_int_lt(work / 100, full_work / 4);

    /* With the starts replaced, the next full solve drops the tiles left behind. */
    const throng_vec2 chaser = at(440, 72);
    OK(throng_flow_aim(scene.flow, field, at(495, 72), &chaser, 1));
    settle(&scene);
    ck_assert(poll_field(&scene, field).tile_count <= 6 &&
              track_length(&scene, field, chaser) < 56);
    FAILS(throng_flow_aim(scene.flow, solve_map(&scene, goal, def.solver), goal, NULL, 0),
          THRONG_INVALID_ARGUMENT);
    free_world(&scene);
}
END_TEST

void add_repair_tests(Suite *suite) {
    TCase *group = add_case(suite, "repair");
    tcase_add_loop_test(group, a_door_closes_and_reopens, 0, 2);
    tcase_add_loop_test(group, a_shortcut_away_from_the_corridor_is_found, 0, 2);
    tcase_add_test(group, a_distant_edit_costs_a_field_nothing);
    tcase_add_loop_test(group, an_edited_world_equals_a_fresh_one, 0, 18 * seed_multiple());
    tcase_add_test(group, constant_edits_do_not_starve_a_field);
    tcase_add_test(group, a_field_under_repair_leads_into_no_wall_and_no_dead_link);
    tcase_add_test(group, a_busy_field_still_says_who_is_outside);
    tcase_add_loop_test(group, a_moving_goal_is_followed_cheaply, 0, 4);
}
