/* Requests, budgets and the cache. */
#include "tests/match.h"

static throng_field request(world *scene, throng_field_def def) {
    throng_field field;
    OK(throng_flow_request(scene->flow, &def, &field));
    return field;
}

START_TEST(equal_goals_share_a_field_but_not_a_handle) {
    world scene = blank_world(300, 300);
    build_world(&scene);
    const throng_vec2 starts[2] = {{10, 10}, {10, 290}};
    throng_field_def def = field_to(at(290, 150), &starts[0], 1);
    const throng_field first = solve(&scene, def);
    def.starts = &starts[1];
    def.mover.radius = 0.4F;
    const throng_field second = solve(&scene, def);
    ck_assert_int_eq(throng_flow_describe(scene.flow).field_count, 1);
    def.mover.radius = 0.6F;
    solve(&scene, def);
    ck_assert_int_eq(throng_flow_describe(scene.flow).field_count, 2);
    OK(throng_flow_release(scene.flow, first));
    FAILS(throng_flow_release(scene.flow, first), THRONG_STALE_HANDLE);
    throng_steer steer;
    FAILS(throng_flow_sample(scene.flow, first, starts[0], &steer), THRONG_STALE_HANDLE);
    ck_assert_int_eq(walk(&scene, second, starts[1], 0.5F, false).end, THRONG_STEER_ARRIVED);
    free_world(&scene);
}
END_TEST

START_TEST(sharers_do_not_affect_each_other) {
    world scene = blank_world(300, 300);
    paint_box(&scene, 0, 250, 300, 1, WALL);
    build_world(&scene);
    const throng_vec2 starts[2] = {{10, 10}, {10, 290}};
    throng_field_def cut_off = field_to(at(290, 10), &starts[1], 1);
    cut_off.priority = 9;
    throng_field_def urgent = field_to(at(200, 10), starts, 1);
    urgent.priority = 5;
    const throng_field first = request(&scene, field_to(at(290, 10), starts, 1));
    OK(throng_flow_release(scene.flow, request(&scene, cut_off)));
    const throng_field other = request(&scene, urgent);
    while (poll_field(&scene, other).state != THRONG_FIELD_READY) {
        ck_assert_int_eq(poll_field(&scene, first).state, THRONG_FIELD_PENDING);
        OK(throng_flow_update(scene.flow, 1));
    }
    settle(&scene);
    ck_assert_int_eq(steer_at(&scene, first, starts[1]).state, THRONG_STEER_OUTSIDE);
    ck_assert(!poll_field(&scene, solve(&scene, cut_off)).reaches_goal &&
              poll_field(&scene, first).reaches_goal);
    free_world(&scene);
}
END_TEST

START_TEST(a_cancelled_request_costs_no_more_work) {
    world scene = blank_world(300, 300);
    build_world(&scene);
    const throng_vec2 start = at(10, 10);
    const throng_field field = request(&scene, field_to(at(290, 290), &start, 1));
    OK(throng_flow_update(scene.flow, 5));
    ck_assert_int_eq(poll_field(&scene, field).state, THRONG_FIELD_PENDING);
    float cost = 0;
    FAILS(throng_flow_cost(scene.flow, field, start, &cost), THRONG_NOT_READY);
    OK(throng_flow_cancel(scene.flow, field));
    settle(&scene);
    const throng_flow_info info = throng_flow_describe(scene.flow);
    ck_assert(info.work == 0 && info.tile_count == 0);
    ck_assert_int_eq(poll_field(&scene, field).state, THRONG_FIELD_CANCELLED);
    FAILS(throng_flow_extend(scene.flow, field, &start, 1), THRONG_NOT_FOUND);
    OK(throng_flow_release(scene.flow, field));
    free_world(&scene);
}
END_TEST

START_TEST(a_bad_request_is_refused) {
    world scene = blank_world(30, 30);
    build_world(&scene);
    const throng_vec2 outside = at(30, 5);
    const throng_cell far_cell = {5, -1};
    throng_field_def defs[9];
    for (int index = 0; index < COUNT(defs); index++) {
        defs[index] = field_to(at(5, 5), NULL, 0);
    }
    defs[0].goal = throng_goal_point(outside);
    defs[1] = field_to(at(5, 5), &outside, 1);
    defs[2].goal = throng_goal_cells(&far_cell, 1);
    defs[3].goal = throng_goal_rectangle(at(-9, -9), at(-1, 40));
    defs[4].goal = throng_goal_point(at(NAN, 1));
    defs[5].goal = throng_goal_circle(at(5, 5), -1);
    defs[6].mover.radius = THRONG_MAX_RADIUS_CELLS + 1;
    defs[7].mover.movement_class = 1;
    defs[8].start_count = 2;
    for (int index = 0; index < COUNT(defs); index++) {
        throng_field field;
        FAILS(throng_flow_request(scene.flow, &defs[index], &field),
              index < 4 ? THRONG_OUT_OF_BOUNDS : THRONG_INVALID_ARGUMENT);
    }
    ck_assert_int_eq(throng_flow_describe(scene.flow).field_count, 0);
    free_world(&scene);
}
END_TEST

START_TEST(two_hundred_orders_keep_to_the_budget_and_their_priorities) {
    seed_random(1);
    world scene = random_world(400, 300, false);
    build_world(&scene);
    throng_field fields[200];
    for (int index = 0; index < COUNT(fields); index++) {
        const throng_vec2 start = random_open_point(&scene);
        throng_field_def def = field_to(random_open_point(&scene), &start, 1);
        def.priority = index >= 190;
        fields[index] = request(&scene, def);
    }
    int ticks = 0;
    for (; throng_flow_describe(scene.flow).queued_count > 0; ticks++) {
        OK(throng_flow_update(scene.flow, 100));
        ck_assert_int_le(throng_flow_describe(scene.flow).work, 100 + 32);
        /* The last ten go first, and the others in turn. */
        for (int place = 1; place < COUNT(fields); place++) {
            REQUIRE(poll_field(&scene, fields[(place + 190) % 200]).state <=
                        poll_field(&scene, fields[(place + 189) % 200]).state,
                    "order %d jumped the queue", place);
        }
    }
    ck_assert_int_gt(ticks, 20);
    free_world(&scene);
}
END_TEST

START_TEST(a_budget_changes_when_a_field_is_ready_but_not_its_bits) {
    uint64_t hashes[2];
    for (int sliced = 0; sliced < 2; sliced++) {
        match *game = begin_match(_i);
        build_world(&game->scene);
        order_at_random(game, &game->orders[0]);
        while (poll_field(&game->scene, game->orders[0].field).state != THRONG_FIELD_READY) {
            OK(throng_flow_update(game->scene.flow, sliced ? 1 : THRONG_NO_BUDGET));
        }
        hashes[sliced] = hash_field(&game->scene, game->orders[0].field);
        end_match(game);
    }
    ck_assert(hashes[0] == hashes[1]);
}
END_TEST

/* Gives the same few orders again and again, amid edits. Returns all that a game could see. */
static uint64_t play(int seed, size_t cache_bytes, throng_flow_info *info) {
    match *game = begin_match(seed);
    game->scene.flow_def.cache_bytes = cache_bytes;
    build_world(&game->scene);
    for (int index = 0; index < MATCH_ORDERS; index++) {
        order_at_random(game, &game->orders[index]);
    }
    uint64_t hash = 1;
    for (int tick = 0; tick < 90; tick++) {
        match_order *order = &game->orders[random_below(MATCH_ORDERS)];
        OK(throng_flow_release(game->scene.flow, order->field));
        OK(throng_flow_request(game->scene.flow, &order->def, &order->field));
        if (tick % 20 == 19) {
            edit_at_random(game);
        }
        throng_grid_update(game->scene.grid);
        OK(throng_flow_update(game->scene.flow, random_below(70)));
        *info = throng_flow_describe(game->scene.flow);
        REQUIRE(info->cached_bytes <= cache_bytes, "the cache is over its limit");
        const uint64_t seen[] = {hash_field(&game->scene, order->field), (uint64_t)info->work,
                                 (uint64_t)info->queued_count, (uint64_t)info->tile_count};
        hash = mix_bytes(hash, seen, sizeof seen);
    }
    end_match(game);
    return hash;
}

START_TEST(the_cache_changes_no_answer_and_no_timing) {
    throng_flow_info none;
    throng_flow_info tiny;
    throng_flow_info roomy;
    const uint64_t expected = play(_i, 0, &none);
    ck_assert(play(_i, 30000, &tiny) == expected && play(_i, 16 << 20, &roomy) == expected);
    ck_assert(none.route_hits == 0 && none.tile_hits == 0);
    ck_assert(tiny.route_hits > 0 && roomy.tile_hits > tiny.tile_hits);
}
END_TEST

START_TEST(cached_tiles_outlive_a_distant_edit_but_not_a_near_one) {
    world scene = blank_world(500, 500);
    build_world(&scene);
    const throng_vec2 start = at(20, 20);
    const throng_field_def def = field_to(at(200, 20), &start, 1);
    OK(throng_flow_release(scene.flow, solve(&scene, def)));
    add_box(&scene, 400, 400, 4, 4);
    OK(throng_flow_release(scene.flow, solve(&scene, def)));
    const throng_flow_info warm = throng_flow_describe(scene.flow);
    ck_assert(warm.tile_hits > 0 && warm.tile_hits == warm.tile_misses);
    add_box(&scene, 100, 10, 4, 20);
    ck_assert_int_eq(walk(&scene, solve(&scene, def), start, 0.5F, false).end,
                     THRONG_STEER_ARRIVED);
    ck_assert(throng_flow_describe(scene.flow).tile_hits == warm.tile_hits);
    free_world(&scene);
}
END_TEST

void add_service_tests(Suite *suite) {
    TCase *group = add_case(suite, "service");
    tcase_add_test(group, equal_goals_share_a_field_but_not_a_handle);
    tcase_add_test(group, sharers_do_not_affect_each_other);
    tcase_add_test(group, a_cancelled_request_costs_no_more_work);
    tcase_add_test(group, a_bad_request_is_refused);
    tcase_add_test(group, two_hundred_orders_keep_to_the_budget_and_their_priorities);
    tcase_add_loop_test(group, a_budget_changes_when_a_field_is_ready_but_not_its_bits, 0, 8);
    tcase_add_loop_test(group, the_cache_changes_no_answer_and_no_timing, 0, 6 * seed_multiple());
    tcase_add_test(group, cached_tiles_outlive_a_distant_edit_but_not_a_near_one);
}
