/* A field costs what it is used for: its tiles, its repairs, its share of the budget, and memory.
 */
#include "tests/ledger.h"
#include "tests/reference.h"

#include "flowfield/guide.h"
#include "hpa/overlay.h"

static throng_field queue_field(world *scene, throng_vec2 start, throng_vec2 goal, int priority) {
    throng_field_def def = field_to(goal, &start, 1);
    def.priority = priority;
    throng_field field;
    OK(throng_flow_request(scene->flow, &def, &field));
    return field;
}

static int settling_work(world *scene) {
    settle(scene);
    return throng_flow_describe(scene->flow).work;
}

static float cost_from(const world *scene, throng_field field, throng_vec2 start) {
    float cost = 0;
    OK(throng_flow_cost(scene->flow, field, start, &cost));
    return cost;
}

/* The same map, served by a flow that keeps nothing of a released field. */
static world with_new_flow(const world *scene) {
    world twin = *scene;
    OK(throng_flow_create(twin.grid, &(throng_flow_def){0}, &twin.flow));
    return twin;
}

/* Tiles */

START_TEST(a_rally_point_follows_its_live_requests) {
    seed_random(_i);
    world scene = _i == 0 ? blank_world(600, 600) : random_world(600, 400, _i % 2);
    build_world(&scene);
    world fresh = with_new_flow(&scene);
    const throng_vec2 goal = random_open_point(&scene);
    throng_vec2 starts[3];
    throng_field fields[3];
    for (int trip = 0; trip < 63; trip++) {
        const int place = trip < 3 ? trip : random_below(3);
        if (trip >= 3) {
            OK(throng_flow_release(scene.flow, fields[place]));
        }
        starts[place] = trip < 57 ? random_open_point(&scene) : goal;
        fields[place] = queue_field(&scene, starts[place], goal, 0);
        OK(throng_flow_update(scene.flow, random_below(60)));
        if (trip % 6 != 2) {
            continue;
        }
        settle(&scene);
        const throng_field twin = solve(&fresh, field_to(goal, starts, 3));
        ck_assert_int_le(poll_field(&scene, fields[0]).tile_count,
                         3 * poll_field(&fresh, twin).tile_count);
        for (int unit = 0; unit < 3; unit++) {
            const journey live = walk(&scene, fields[unit], starts[unit], 0.5F, false);
            const journey expected = walk(&fresh, twin, starts[unit], 0.5F, false);
            ck_assert(live.end == expected.end && live.cost < expected.cost * 1.05 + 5);
        }
        OK(throng_flow_release(fresh.flow, twin));
    }
    throng_flow_destroy(fresh.flow);
    free_world(&scene);
}
END_TEST

START_TEST(a_start_stays_until_its_last_holder_leaves) {
    world scene = blank_world(600, 100);
    build_world(&scene);
    const throng_vec2 goal = at(20, 25);
    const throng_vec2 far = at(590, 25);
    const throng_field near = queue_field(&scene, at(30, 25), goal, 0);
    const throng_field pair[2] = {queue_field(&scene, far, goal, 0),
                                  queue_field(&scene, far, goal, 0)};
    settle(&scene);
    OK(throng_flow_release(scene.flow, pair[0]));
    ck_assert_int_eq(settling_work(&scene), 0);
    ck_assert_int_eq(walk(&scene, pair[1], far, 0.5F, false).end, THRONG_STEER_ARRIVED);
    OK(throng_flow_release(scene.flow, pair[1]));
    settle(&scene);
    ck_assert_int_eq(steer_at(&scene, near, far).state, THRONG_STEER_OUTSIDE);
    ck_assert_int_eq(poll_field(&scene, near).tile_count, 1);
    free_world(&scene);
}
END_TEST

static tg_network *smallest_network(world *scene) {
    tg_network *network = NULL;
    OK(tg_graph_provide(throng_flow_graph(scene->flow), (tg_body){0, 1, 0.5F}, true, &network));
    return network;
}

static throng_field guide_to(world *scene, const tg_network *network, throng_vec2 start,
                             throng_vec2 end) {
    const tg_goal goal = {.kind = THRONG_GOAL_POINT, .box = {end, end}};
    throng_field handle;
    OK(tg_flow_request(scene->flow, network, &goal, &(throng_place){start, 0}, 1, 0, &handle));
    settle(scene);
    return handle;
}

START_TEST(a_marching_army_sheds_its_trail_and_never_waits) {
    world scene = blank_world(700, 400);
    paint_box(&scene, 350, 0, 2, 330, WALL);
    build_world(&scene);
    throng_vec2 army[3] = {{10, 10}, {10, 30}, {10, 20}};
    const throng_field handle = guide_to(&scene, smallest_network(&scene), army[0], at(690, 20));
    const tg_field *field = tg_flow_field(scene.flow, handle);
    const int first_tiles = tg_field_tile_count(field);
    const int first_work = throng_flow_describe(scene.flow).work;
    int work = 0;
    for (int tick = 0; tg_field_cost_at(field, on_ground(army[0])) > 30; tick++) {
        throng_steer steers[3];
        tg_field_steer_many(field, THRONG_SIMD_SCALAR, 0.4F, army, NULL, 3, steers);
        for (int unit = 0; unit < 3; unit++) {
            const throng_steer alone = tg_field_steer(field, 0.4F, on_ground(army[unit]));
            REQUIRE(steers[unit].state == THRONG_STEER_MOVING &&
                        tg_same_point(steers[unit].direction, alone.direction) && tick < 3000,
                    "unit %d stops on tick %d", unit, tick);
            army[unit] = tg_add(army[unit], tg_scale(alone.direction, 0.5F));
        }
        if (tick % 20 == 0) {
            OK(tg_flow_replace_starts(scene.flow, handle,
                                      (throng_place[]){{army[0], 0}, {army[1], 0}}, 2));
        }
        OK(throng_flow_update(scene.flow, 1));
        work += throng_flow_describe(scene.flow).work;
    }
    ck_assert_int_le(tg_field_tile_count(field), first_tiles / 6);
    ck_assert_int_le(work, 3 * first_work);
    free_world(&scene);
}
END_TEST

START_TEST(a_field_follows_an_overlay_and_leaves_nothing_of_it) {
    world scene = blank_world(150, 50);
    build_world(&scene);
    throng_graph *graph = throng_flow_graph(scene.flow);
    tg_network *overlay = NULL;
    OK(tg_overlay_create(graph, smallest_network(&scene), &overlay));
    const throng_vec2 start = at(10.5, 25.5);
    const throng_field handle = guide_to(&scene, overlay, start, at(140.5, 25.5));
    const tg_field *field = tg_flow_field(scene.flow, handle);
    const uint32_t version = tg_field_version(field);
    tg_weight prices[TG_SECTOR_CELLS];
    for (int cell = 0; cell < COUNT(prices); cell++) {
        prices[cell] = tg_weight_of(1);
    }
    OK(tg_overlay_set(graph, overlay, 1, prices));
    ck_assert(!tg_field_is_settled(field) && throng_flow_describe(scene.flow).queued_count == 1);
    settle(&scene);
    ck_assert(tg_field_is_settled(field) && tg_field_version(field) > version);
    ck_assert_float_eq_tol(tg_field_cost_at(field, on_ground(start)), 130 + 50, 2);
    OK(throng_flow_release(scene.flow, guide_to(&scene, overlay, start, at(40, 20))));
    OK(throng_flow_release(scene.flow, handle));
    ck_assert(throng_flow_describe(scene.flow).cached_bytes == 0);
    tg_overlay_destroy(graph, overlay);
    settle(&scene);
    free_world(&scene);
}
END_TEST

/* Links */

START_TEST(a_useless_link_costs_a_field_nothing) {
    world scene = blank_world(800, 800);
    build_world(&scene);
    add_link(&scene, at(60, 20), at(64, 20), 9, true);
    solve(&scene, field_to(at(200, 20), &(throng_vec2){20, 20}, 1));
    const throng_link far = add_link(&scene, at(780, 780), at(500, 780), 2, true);
    ck_assert_int_eq(settling_work(&scene), 0);
    add_box(&scene, 770, 770, 4, 4);
    ck_assert_int_eq(settling_work(&scene), 0);
    OK(throng_grid_remove_link(scene.grid, far));
    ck_assert_int_eq(settling_work(&scene), 0);
    free_world(&scene);
}
END_TEST

/* The short way is a chain of links, whose middle lies far from the field and is shut at first. */
START_TEST(links_bring_a_far_edit_near) {
    world scene = blank_world(800, 800);
    paint_box(&scene, 700, 600, 1, 200, WALL);
    paint_box(&scene, 700, 700, 1, 1, 0);
    build_world(&scene);
    const throng_obstacle gate = add_box(&scene, 700, 700, 1, 1);
    const throng_vec2 start = at(20, 20);
    add_link(&scene, at(25, 20), at(20, 700), 1, false);
    for (int pad = 0; pad < _i * 40; pad++) {
        add_link(&scene, at(20, 22), at(300 + 10 * pad, 400), 1, false);
    }
    add_link(&scene, at(22, 700), at(695, 700), 1, false);
    add_link(&scene, at(705, 700), at(100, 400), 1, false);
    add_link(&scene, at(102, 400), at(165, 20), 1, false);
    const throng_field field = solve(&scene, field_to(at(170, 20), &start, 1));
    ck_assert_float_gt(cost_from(&scene, field, start), 140);
    OK(throng_grid_remove_obstacle(scene.grid, gate));
    settle(&scene);
    ck_assert_float_lt(cost_from(&scene, field, start), 35);
    free_world(&scene);
}
END_TEST

static throng_vec2 near_some_pad(const world *scene, const throng_vec2 *pads, int count) {
    const throng_vec2 pad = pads[random_below(count)];
    return at(fmin(fabsf(pad.x + random_between(-25, 25)), scene->width - 1),
              fmin(fabsf(pad.y + random_between(-25, 25)), scene->height - 1));
}

START_TEST(fields_among_changing_links_cost_what_new_ones_do) {
    seed_random(_i);
    world scene = blank_world(600, 600);
    build_world(&scene);
    world fresh = with_new_flow(&scene);
    throng_vec2 pads[12];
    for (int pad = 0; pad < COUNT(pads); pad++) {
        pads[pad] = random_point(&scene);
    }
    throng_field fields[4];
    for (int index = 0; index < COUNT(fields); index++) {
        fields[index] = solve(&scene, field_to(pads[4 + index], &pads[index], 1));
    }
    throng_link links[8] = {0};
    for (int round = 0; round < 16; round++) {
        throng_link *link = &links[random_below(COUNT(links))];
        if (link->generation != 0) {
            OK(throng_grid_remove_link(scene.grid, *link));
        }
        const throng_vec2 from = near_some_pad(&scene, pads, COUNT(pads));
        const throng_vec2 to = near_some_pad(&scene, pads, COUNT(pads));
        *link = add_link(&scene, from, to, random_between(1, 30), round % 2);
        settle(&scene);
        for (int index = 0; index < COUNT(fields); index++) {
            const throng_field twin = solve(&fresh, field_to(pads[4 + index], &pads[index], 1));
            const float expected = cost_from(&fresh, twin, pads[index]);
            ck_assert_float_eq_tol(cost_from(&scene, fields[index], pads[index]), expected,
                                   2 + expected / 50);
            OK(throng_flow_release(fresh.flow, twin));
        }
    }
    throng_flow_destroy(fresh.flow);
    free_world(&scene);
}
END_TEST

/* The queue */

static void move_cart(world *scene, throng_obstacle cart, int tick) {
    OK(throng_grid_move_obstacle(scene->grid, cart, throng_shape_circle(at(190, 5 + tick % 9), 2)));
    throng_grid_update(scene->grid);
}

/* Repairs alone would take the whole budget. The request comes before, with or after them. */
START_TEST(repairs_do_not_starve_a_request) {
    const int priority = 1 - _i % 3;
    const bool shares = _i >= 3;
    world scene = blank_world(200, 150);
    build_world(&scene);
    for (int index = 0; index < 100; index++) {
        queue_field(&scene, at(5, 20), at(195, 20 + index * 0.1), shares && index == 99 ? -1 : 0);
    }
    const throng_obstacle cart = add_box(&scene, 0, 0, 1, 1);
    settle(&scene);
    move_cart(&scene, cart, 0);
    const throng_vec2 start = at(150, 140);
    const throng_field field = queue_field(&scene, start, at(195, shares ? 29.9 : 40), priority);
    int ticks = 0;
    for (; steer_at(&scene, field, start).state != THRONG_STEER_MOVING && ticks < 99; ticks++) {
        move_cart(&scene, cart, ticks + 1);
        OK(throng_flow_update(scene.flow, 40));
    }
    ck_assert_int_eq(ticks, priority < 0 ? 8 : 1);
    free_world(&scene);
}
END_TEST

START_TEST(requests_do_not_starve_a_repair) {
    const int priority = 1 - _i;
    world scene = blank_world(200, 50);
    build_world(&scene);
    const throng_field field = queue_field(&scene, at(5, 20), at(195, 20), priority);
    settle(&scene);
    for (int index = 0; index < 200; index++) {
        queue_field(&scene, at(5, 20), at(190, 20 + index * 0.1), 0);
    }
    add_box(&scene, 180, 10, 2, 20);
    throng_grid_update(scene.grid);
    int ticks = 0;
    do {
        OK(throng_flow_update(scene.flow, 40));
    } while (++ticks < 99 && poll_field(&scene, field).state != THRONG_FIELD_READY);
    ck_assert_int_eq(ticks, priority < 0 ? 8 : 1);
    free_world(&scene);
}
END_TEST

START_TEST(work_per_sharer_does_not_grow_with_their_number) {
    double works[2] = {0};
    for (int size = 0; size < 2; size++) {
        seed_random(1);
        world scene = blank_world(200, 200);
        build_world(&scene);
        throng_field fields[600];
        const int count = size == 0 ? 60 : COUNT(fields);
        for (int call = 0; call < 2 * count; call++) {
            if (call < count) {
                fields[call] = queue_field(&scene, random_point(&scene), at(100, 100), call % 7);
            } else {
                OK(throng_flow_release(scene.flow, fields[call - count]));
            }
            works[size] += (double)settling_work(&scene) / count;
        }
        free_world(&scene);
    }
    ck_assert_double_le(works[1], works[0]);
}
END_TEST

/* Memory */

static world counted_world(ledger *books, int side) {
    world scene = blank_world(side, side);
    scene.def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    scene.flow_def.cache_bytes = 0;
    return scene;
}

/* Most orders are small. Every slot and field gets a large one in time, but never many at once. */
START_TEST(memory_does_not_creep) {
    seed_random(1);
    ledger books = {0};
    world scene = counted_world(&books, 50);
    build_world(&scene);
    throng_vec2 starts[400];
    for (int index = 0; index < COUNT(starts); index++) {
        starts[index] = random_point(&scene);
    }
    throng_field fields[101];
    size_t early_bytes = 0;
    for (int order = 0; order < 6000; order++) {
        throng_field *field = &fields[order % COUNT(fields)];
        if (order >= COUNT(fields)) {
            OK(throng_flow_release(scene.flow, *field));
        }
        const throng_field_def def =
            field_to(random_point(&scene), starts, order % 50 == 0 ? COUNT(starts) : 2);
        OK(throng_flow_request(scene.flow, &def, field));
        if (order % 10 == 0) {
            settle(&scene);
        }
        early_bytes = order == 500 ? books.bytes : early_bytes;
    }
    ck_assert_uint_le(books.bytes, early_bytes + 20000);
    free_world(&scene);
}
END_TEST

START_TEST(trimming_gives_a_peak_back_and_changes_nothing) {
    seed_random(1);
    ledger books = {0};
    world scene = counted_world(&books, 200);
    build_world(&scene);
    const throng_vec2 start = at(5, 5);
    const throng_field kept = solve(&scene, field_to(at(190, 5), &start, 1));
    const size_t before = books.bytes;
    throng_field fields[400];
    for (int index = 0; index < COUNT(fields); index++) {
        const throng_vec2 goal = index % 4 == 0 ? random_point(&scene) : at(190, 5);
        fields[index] = queue_field(&scene, random_point(&scene), goal, 0);
    }
    settle(&scene);
    for (int index = 0; index < COUNT(fields); index++) {
        OK(throng_flow_release(scene.flow, fields[index]));
    }
    settle(&scene);
    const uint64_t hash = throng_flow_hash(scene.flow);
    throng_flow_trim(scene.flow, 1 << 20);
    const size_t spare = throng_flow_describe(scene.flow).spare_bytes;
    ck_assert(spare > 1000000 && spare <= 1 << 20);
    throng_flow_trim(scene.flow, 0);
    ck_assert(throng_flow_describe(scene.flow).spare_bytes == 0);
    ck_assert_uint_le(books.bytes, before + 20000);
    ck_assert(throng_flow_hash(scene.flow) == hash);
    add_box(&scene, 100, 0, 2, 60);
    settle(&scene);
    ck_assert_int_eq(walk(&scene, kept, start, 0.5F, false).end, THRONG_STEER_ARRIVED);
    free_world(&scene);
}
END_TEST

#define REFUSABLE(books, flow, call)                                                               \
    do {                                                                                           \
        const uint64_t hash = throng_flow_hash(flow);                                              \
        if ((call) != THRONG_OK) {                                                                 \
            (books)->errors_seen++;                                                                \
            REQUIRE(throng_flow_hash(flow) == hash, "a refusal changed the hash: %s", #call);      \
            OK(call);                                                                              \
        }                                                                                          \
    } while (0)

static void make_refusable_calls(ledger *books) {
    seed_random(1);
    world scene = counted_world(books, 60);
    RETRY(books, throng_grid_create(&scene.def, &scene.grid));
    RETRY(books, throng_flow_create(scene.grid, &scene.flow_def, &scene.flow));
    throng_flow *flow = scene.flow;
    throng_vec2 starts[200];
    for (int index = 0; index < COUNT(starts); index++) {
        starts[index] = random_point(&scene);
    }
    const throng_cell cells[2] = {{5, 5}, {55, 50}};
    const throng_goal goals[3] = {throng_goal_cells(cells, 2), throng_goal_cells(cells, 2),
                                  throng_goal_moving(at(9, 9))};
    throng_field field;
    for (int index = 0; index < COUNT(goals); index++) {
        throng_field_def def = field_to(at(0, 0), starts, 1 + 20 * index);
        def.goal = goals[index];
        REFUSABLE(books, flow, throng_flow_request(flow, &def, &field));
        REFUSABLE(books, flow, throng_flow_extend(flow, field, starts + 40, 30));
        RETRY(books, throng_flow_update(flow, 3));
    }
    REFUSABLE(books, flow, throng_flow_aim(flow, field, at(12, 9), starts, COUNT(starts)));
    free_world(&scene);
}

START_TEST(a_call_that_runs_out_of_memory_changes_nothing) {
    fail_each_allocation(make_refusable_calls);
}
END_TEST

void add_demand_tests(Suite *suite) {
    TCase *group = add_case(suite, "demand");
    tcase_add_loop_test(group, a_rally_point_follows_its_live_requests, 0, 4 * seed_multiple());
    tcase_add_test(group, a_start_stays_until_its_last_holder_leaves);
    tcase_add_test(group, a_marching_army_sheds_its_trail_and_never_waits);
    tcase_add_test(group, a_field_follows_an_overlay_and_leaves_nothing_of_it);
    tcase_add_test(group, a_useless_link_costs_a_field_nothing);
    tcase_add_loop_test(group, links_bring_a_far_edit_near, 0, 2);
    tcase_add_loop_test(group, fields_among_changing_links_cost_what_new_ones_do, 0,
                        3 * seed_multiple());
    tcase_add_loop_test(group, repairs_do_not_starve_a_request, 0, 6);
    tcase_add_loop_test(group, requests_do_not_starve_a_repair, 0, 3);
    tcase_add_test(group, work_per_sharer_does_not_grow_with_their_number);
    tcase_add_test(group, memory_does_not_creep);
    tcase_add_test(group, trimming_gives_a_peak_back_and_changes_nothing);
    tcase_add_test(group, a_call_that_runs_out_of_memory_changes_nothing);
}
