/* Overlays, holders, and the hubs that are built on demand. */
#include "flowfield/guide.h"
#include "hpa/trial.h"
#include "tests/ledger.h"
#include "tests/networks.h"
#include "tests/worlds.h"

static throng_field request_on(const world *scene, const tg_network *network, throng_vec2 start,
                               throng_vec2 end) {
    const tg_goal goal = point_goal(end);
    throng_field field;
    OK(tg_flow_request(scene->flow, network, &goal, &(throng_place){start, 0}, 1, 0, &field));
    return field;
}

/* A route has no padding. */
static bool are_equal(const void *first, const void *second) {
    return memcmp(first, second, sizeof(tg_quick_route)) == 0;
}

static void require_same_ground(const tg_network *overlay, const tg_network *painted) {
    for (int sector = 0; sector < overlay->layer->frame.sector_count; sector++) {
        REQUIRE(memcmp(overlay->layer->grounds[sector]->weights,
                       painted->layer->grounds[sector]->weights,
                       sizeof(tg_weight) * TG_WINDOW_CELLS) == 0,
                "the weights of sector %d differ", sector);
        tg_layer_validate_sector(overlay->layer, sector);
    }
}

static void require_same_routes(const world *scene, const tg_network *overlay, const world *twin) {
    for (int turn = 0; turn < 6; turn++) {
        const throng_vec2 start = random_open_point(twin);
        const tg_goal goal = point_goal(random_open_point(twin));
        tg_quick_route routes[2];
        OK(tg_quick_route_find(scene->search, overlay, 0.4F, on_ground(start), &goal, &routes[0]));
        OK(tg_quick_route_find(twin->search, base_of(twin, 0), 0.4F, on_ground(start), &goal,
                               &routes[1]));
        routes[1].work = routes[0].work;
        ck_assert(are_equal(&routes[0], &routes[1]));
    }
}

START_TEST(an_overlay_is_the_map_painted_with_its_surcharges) {
    seed_random(_i);
    world scene = random_world(160, 130, _i % 2 == 1);
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, _i % 3 == 2 ? 1.4F : 0.4F);
    const throng_vec2 start = random_open_point(&scene);
    const throng_vec2 end = random_open_point(&scene);
    const throng_field field = request_on(&scene, overlay, start, end);
    for (int round = 0; round < 5; round++) {
        for (int box = 0; box < 4; box++) {
            surcharge(&scene, overlay, random_area(&scene, 50), (float)(box * random_below(9)));
        }
        const throng_area site = random_area(&scene, 8);
        add_box(&scene, site.x, site.y, site.width, site.height);
        settle(&scene);
        world twin = painted_twin(overlay);
        require_same_ground(overlay, base_of(&twin, 0));
        require_same_routes(&scene, overlay, &twin);
        const throng_field fresh = solve(&twin, field_to(end, &start, 1));
        const float repaired = tg_field_cost_at(tg_flow_field(scene.flow, field), on_ground(start));
        const float solved = tg_field_cost_at(tg_flow_field(twin.flow, fresh), on_ground(start));
        REQUIRE(repaired == solved || fabsf(repaired - solved) < 0.03F * solved,
                "the repaired field costs %f, and a fresh one %f", repaired, solved);
        free_world(&twin);
    }
    OK(throng_flow_release(scene.flow, field));
    tg_overlay_destroy(graph_of(&scene), overlay);
    free_world(&scene);
}
END_TEST

START_TEST(an_overlay_holds_memory_only_where_it_has_surcharges) {
    ledger books = {0};
    world scene = blank_world(500, 500);
    scene.def.runtime.allocator = ledger_allocator(&books);
    build_world(&scene);
    tg_overlay_destroy(graph_of(&scene), add_overlay(&scene, 0));
    const size_t before = books.bytes;
    const uint64_t hash = throng_flow_hash(scene.flow);
    tg_network *overlay = add_overlay(&scene, 0);
    surcharge(&scene, overlay, (throng_area){110, 110, 5, 5}, 0.5F);
    ck_assert(books.bytes - before < 16000);
    const uint64_t surcharged = throng_flow_hash(scene.flow);
    surcharge(&scene, overlay, (throng_area){110, 110, 5, 5}, 0.5F);
    ck_assert(throng_flow_hash(scene.flow) == surcharged && surcharged != hash);
    surcharge(&scene, overlay, (throng_area){100, 100, 1, 1}, 3);
    ck_assert_int_eq(overlay->patched.count, 4);
    OK(tg_overlay_set(graph_of(&scene), overlay, 22, NULL));
    ck_assert(tg_overlay_surcharges(overlay, 22) == NULL && books.bytes - before < 4000);
    tg_overlay_destroy(graph_of(&scene), overlay);
    ck_assert(books.bytes == before && throng_flow_hash(scene.flow) == hash);
    free_world(&scene);
}
END_TEST

START_TEST(a_closed_door_is_dearer_than_any_detour) {
    world scene = blank_world(60, 900);
    paint_box(&scene, 30, 0, 1, 895, WALL);
    paint_box(&scene, 30, 10, 1, 2, 0);
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, 0.4F);
    const throng_field field = request_on(&scene, overlay, at(20.5, 10.5), at(40.5, 10.5));
    settle(&scene);
    ck_assert(walk(&scene, field, at(20.5, 10.5), 0.5F, false).length < 21);
    surcharge(&scene, overlay, (throng_area){30, 10, 1, 2}, CLOSED);
    settle(&scene);
    ck_assert(walk(&scene, field, at(20.5, 10.5), 0.5F, false).length > 1760);
    world twin = painted_twin(overlay);
    const tg_goal goal = point_goal(at(40.5, 10.5));
    const trip made = travel(&(traveller){&scene, &twin, overlay, 0.4F, 20}, at(20.5, 10.5), &goal);
    ck_assert(made.cost > 1760 && made.cost < 1800);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

START_TEST(a_line_of_closed_cells_leaves_a_portal_on_each_side) {
    world scene = blank_world(200, 9);
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, 0.4F);
    surcharge(&scene, overlay, (throng_area){0, 4, 200, 1}, CLOSED);
    const double y = _i == 0 ? 1.5 : 7.5;
    surcharge(&scene, overlay, (throng_area){20, (int)y, 1, 1}, 9); /* or the line would do */
    const tg_goal goal = point_goal(at(195.5, y));
    tg_quick_route route;
    OK(tg_quick_route_find(scene.search, overlay, 0.4F, on_ground(at(5.5, y)), &goal, &route));
    ck_assert(route.cost < 200);
    free_world(&scene);
}
END_TEST

/* Costs pass 2^24 here, where adding a plain step to a float changes nothing. */
START_TEST(routes_lead_into_and_out_of_a_mass_of_closed_cells) {
    seed_random(_i);
    world scene = random_world(150, 150, true);
    build_world(&scene);
    tg_network *overlay = add_overlay(&scene, 0);
    const int side = 10 + 40 * (_i % 4);
    surcharge(&scene, overlay, (throng_area){10, 10, side, side},
              _i % 2 == 0 ? CLOSED : TG_MOST_SURCHARGE);
    world twin = painted_twin(overlay->base);
    const traveller unit = {&scene, &twin, overlay, body_of(&scene, 0).margin, 6};
    for (int turn = 0; turn < 6; turn++) {
        const throng_vec2 start = tg_centre_of(tg_cell_of(random_open_point(&scene)));
        const tg_goal goal = point_goal(tg_centre_of(tg_cell_of(random_open_point(&scene))));
        const throng_field field = request_on(&scene, overlay, start, goal.box.low);
        settle(&scene);
        const bool arrives = walk(&scene, field, start, 0.5F, false).end == THRONG_STEER_ARRIVED;
        ck_assert(arrives ==
                  find_path(&scene, start, throng_goal_point(goal.box.low), 0, THRONG_PATH_GRID)
                      .reaches_goal);
        ck_assert(arrives == travel(&unit, start, &goal).reaches_goal);
        OK(throng_flow_release(scene.flow, field));
    }
    ck_assert(throng_flow_describe(scene.flow).cached_bytes == 0);
    free_world(&twin);
    free_world(&scene);
}
END_TEST

static throng_world parts_of(const world *scene) {
    return (throng_world){.grid = scene->grid, .flow = scene->flow};
}

static void restore_into(world *twin, const world *scene) {
    const throng_world original = parts_of(scene);
    const throng_world copy = copy_world(&original, NULL);
    ck_assert(save_alike(&original, &copy));
    free_world(twin);
    *twin = (world){
        .width = scene->width, .height = scene->height, .grid = copy.grid, .flow = copy.flow};
    OK(throng_search_create(graph_of(twin), &twin->search));
}

/* Returns what the step shows of the world beyond its hashes. */
static tg_quick_route take_step(world *scene, int32_t overlay_index, int seed) {
    seed_random(seed);
    tg_network *overlay = tg_graph_network_at(graph_of(scene), overlay_index);
    const throng_area box = random_area(scene, 20);
    const throng_vec2 start = random_point(scene);
    const tg_goal goal = point_goal(random_point(scene));
    tg_quick_route route = {0};
    switch (random_below(8)) {
    case 0:
        surcharge(scene, overlay, box, random_below(2) == 0 ? CLOSED : 0.37F);
        break;
    case 1:
        add_box(scene, box.x, box.y, box.width, 2);
        throng_grid_update(scene->grid);
        break;
    case 2:
        tg_grid_add_occupancy(scene->grid, start, 3, 1);
        add_link(scene, start, goal.box.low, 40, false);
        break;
    case 3:
        request_on(scene, random_below(2) == 0 ? overlay : overlay->base->occupied, start,
                   goal.box.low);
        break;
    case 4:
        OK(tg_graph_catch_up(graph_of(scene)));
        (void)tg_quick_route_find(scene->search, overlay, 0.4F, on_ground(start), &goal, &route);
        break;
    default:
        throng_grid_update(scene->grid);
        OK(throng_flow_update(scene->flow, 15));
    }
    return route;
}

/* The twin is restored all the time, and builds every hub as soon as it may. */
START_TEST(overlays_and_what_their_hubs_cost_survive_a_restore) {
    seed_random(_i);
    world scene = random_world(140, 110, true);
    build_world(&scene);
    OK(tg_grid_provide_occupancy(scene.grid));
    tg_network *gone = add_overlay(&scene, 0.4F);
    const int32_t index = add_overlay(&scene, _i % 2 == 0 ? 0.4F : 0.9F)->index;
    tg_overlay_destroy(graph_of(&scene), gone);
    world twin = {0};
    for (int step = 0; step < 60; step++) {
        if (step % 4 == 0) {
            restore_into(&twin, &scene);
        }
        const tg_quick_route routes[] = {take_step(&scene, index, 100 * _i + step),
                                         take_step(&twin, index, 100 * _i + step)};
        ck_assert(are_equal(&routes[0], &routes[1]));
        if (!tg_network_lags(twin.grid,
                             tg_graph_network_at(graph_of(&twin), index)->base->occupied)) {
            OK(throng_graph_update(graph_of(&twin)));
        }
        const throng_world both[] = {parts_of(&scene), parts_of(&twin)};
        REQUIRE(differing_module(hash_world(&both[0]), hash_world(&both[1])) == NULL,
                "the twins differ after step %d", step);
    }
    free_world(&twin);
    free_world(&scene);
}
END_TEST

static float path_length(const world *scene, throng_vec2 start, throng_vec2 end) {
    const throng_path_def def = {.start = start, .goal = throng_goal_point(end)};
    throng_path path;
    OK(throng_search_find(scene->search, &def, &path));
    return path.length;
}

START_TEST(a_games_own_queries_see_holders_and_the_base_does_not) {
    world scene = blank_world(300, 100);
    paint_box(&scene, 0, 0, 300, 10, 2);
    paint_box(&scene, 0, 0, 300, 5, 3);
    build_world(&scene);
    OK(tg_grid_provide_occupancy(scene.grid));
    const tg_network *base = base_of(&scene, 0);
    const throng_vec2 start = at(10.5, 50.5);
    const throng_vec2 end = at(290.5, 50.5);
    const throng_field field = solve(&scene, field_to(end, &start, 1));
    for (int change = 1; change >= -1; change -= 2) {
        tg_grid_add_occupancy(scene.grid, at(150, 40), 40, change);
        ck_assert(cell_info(&scene, 150, 50).cost == (change > 0 ? 1 : 100));
        settle(&scene);
        ck_assert(cell_info(&scene, 150, 50).cost == (change > 0 ? 100 : 1));
        ck_assert(cell_info(&scene, 150, 7).cost == (change > 0 ? 200 : 2));
        ck_assert(cell_info(&scene, 150, 2).cost == (change > 0 ? 255 : 3));
        ck_assert((path_length(&scene, start, end) > 285) == (change > 0));
        ck_assert((walk(&scene, field, start, 0.5F, false).length > 285) == (change > 0));
        ck_assert(base->layer->grounds[8]->heaviest == TG_PLAIN_WEIGHT);
    }
    ck_assert_int_eq(base->occupied->patched.count, 0);
    free_world(&scene);
}
END_TEST

START_TEST(holders_in_a_version_1_save_are_lifted_off_its_layers) {
    saved save = {0};
    save.bytes = (uint8_t *)read_whole("tests/fixtures/stances_1.world", &save.size);
    throng_world opened = restore_world(save, NULL);
    const throng_graph *graph = throng_flow_graph(opened.flow);
    const tg_frame *frame = &opened.grid->frame;
    int held = 0;
    for (int index = 0; index < graph->networks.count; index++) {
        const tg_network *base = graph->networks.items[index];
        for (int cell = 0;
             base != NULL && base == base->base && cell < frame->width * frame->height; cell++) {
            const tg_key key =
                tg_key_of(frame, (throng_cell){cell % frame->width, cell / frame->width});
            if (tg_layer_is_open(base->layer, key)) {
                const bool is_held = tg_is_occupied(&opened.grid->occupancy, key);
                REQUIRE(tg_weight_cost(tg_layer_weight(base->layer, key)) < 100 &&
                            (tg_weight_cost(tg_layer_weight(base->occupied->layer, key)) >= 100) ==
                                is_held,
                        "cell %d of network %d", cell, index);
                held += is_held;
            }
        }
    }
    ck_assert(held > 0);
    throng_world_destroy(&opened);
    free(save.bytes);
}
END_TEST

static int count_stale(const tg_network *network) {
    int count = 0;
    for (int sector = 0; sector < network->layer->frame.sector_count; sector++) {
        count += network->hubs[sector]->stale;
    }
    return count;
}

static void sum_costs(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                      float cost) {
    *(double *)user += (double)cost * (part + 1) + from.x + to.y;
}

static double survey(const world *scene) {
    double sum = path_length(scene, at(5, 5), at(395, 345));
    OK(throng_graph_visit(graph_of(scene), (throng_mover){0}, sum_costs, &sum));
    return sum;
}

START_TEST(hubs_catch_up_with_a_big_edit_by_degrees_and_queries_cannot_tell) {
    world scene = blank_world(400, 350);
    build_world(&scene);
    OK(tg_grid_provide_occupancy(scene.grid));
    const tg_network *seen = base_of(&scene, 0)->occupied;
    for (int round = 0; round < 2; round++) {
        for (int sector = 0; sector < 56; sector++) {
            add_box(&scene, sector % 8 * 50 + 10 + 9 * round, sector / 8 * 50 + 10, 5, 30);
        }
        tg_grid_add_occupancy(scene.grid, at(200, 180 + 20 * round), 12, 1);
        settle(&scene);
        const int stale = count_stale(seen);
        ck_assert(stale > 20 && stale < 50);
        const uint64_t hash = throng_flow_hash(scene.flow);
        const double by_drafts = survey(&scene);
        ck_assert(count_stale(seen) == stale && throng_flow_hash(scene.flow) == hash);
        for (int tick = 0; tick < 25; tick++) {
            settle(&scene);
        }
        ck_assert(count_stale(seen) == 0 && survey(&scene) == by_drafts);
    }
    free_world(&scene);
}
END_TEST

#define REFUSED(scene, call, status)                                                               \
    do {                                                                                           \
        const throng_world parts = parts_of(scene);                                                \
        const world_hashes before = hash_world(&parts);                                            \
        FAILS(call, status);                                                                       \
        REQUIRE(differing_module(before, hash_world(&parts)) == NULL, "%s left a trace", #call);   \
    } while (0)

static throng_status try_mover(const world *scene, float radius, throng_status outcome) {
    tg_trial trial;
    TG_TRY(tg_trial_begin(graph_of(scene), body_of(scene, radius), true, &trial));
    const throng_cell wall = {31, 31};
    ck_assert(tg_layer_cell_is_open(trial.ground->layer, wall) == is_open(scene, wall.x, wall.y));
    return tg_trial_end(graph_of(scene), &trial, outcome);
}

START_TEST(a_mover_that_is_tried_in_vain_leaves_no_trace) {
    static const float radii[] = {0.4F, 1.4F, 9};
    world scene = blank_world(120, 70);
    build_world(&scene);
    base_of(&scene, 0.9F);
    add_box(&scene, 100, 5, 2, 2);
    REFUSED(&scene, try_mover(&scene, radii[_i], THRONG_NOT_FOUND), THRONG_NOT_FOUND);
    OK(try_mover(&scene, radii[_i], THRONG_OK));
    OK(throng_graph_describe(graph_of(&scene), (throng_mover){0, radii[_i]},
                             &(throng_graph_info){0}));
    OK(throng_graph_describe(graph_of(&scene), (throng_mover){0, 0.9F}, &(throng_graph_info){0}));
    add_box(&scene, 30, 30, 2, 2);
    add_link(&scene, at(15, 15), at(80, 50), 1, true);
    throng_grid_update(scene.grid);
    REFUSED(&scene, try_mover(&scene, radii[_i], THRONG_NOT_FOUND), THRONG_NOT_FOUND);
    OK(try_mover(&scene, radii[_i], THRONG_OK));
    ck_assert_int_eq(tg_graph_network(graph_of(&scene), body_of(&scene, radii[_i]))->usable_jumps,
                     2);
    free_world(&scene);
}
END_TEST

START_TEST(a_refused_obstacle_leaves_no_trace) {
    world scene = blank_world(8, 8);
    build_world(&scene);
    throng_obstacle made;
    REFUSED(&scene, throng_grid_add_obstacle(scene.grid, throng_shape_circle(at(5, 5), -1), &made),
            THRONG_INVALID_ARGUMENT);
    for (int count = 0; count < 65535; count++) {
        add_box(&scene, 2, 2, 1, 1);
    }
    const throng_obstacle other = add_box(&scene, 6, 6, 1, 1);
    settle(&scene);
    const throng_shape pile = throng_shape_circle(at(2.5, 2.5), 1);
    REFUSED(&scene, throng_grid_add_obstacle(scene.grid, pile, &made), THRONG_LIMIT_REACHED);
    REFUSED(&scene, throng_grid_move_obstacle(scene.grid, other, pile), THRONG_LIMIT_REACHED);
    free_world(&scene);
}
END_TEST

/* Like RETRY, and a call that runs out of memory must leave the hashes alone. */
#define RETRY_UNTRACED(books, scene, call)                                                         \
    do {                                                                                           \
        const throng_world parts = parts_of(scene);                                                \
        const world_hashes before = hash_world(&parts);                                            \
        if ((call) != THRONG_OK) {                                                                 \
            (books)->errors_seen++;                                                                \
            REQUIRE(differing_module(before, hash_world(&parts)) == NULL, "%s left a trace",       \
                    #call);                                                                        \
            OK(call);                                                                              \
        }                                                                                          \
    } while (0)

static void edit_and_overlay(ledger *books) {
    world scene = blank_world(70, 60);
    paint_box(&scene, 40, 0, 1, 55, WALL);
    scene.def.runtime.allocator = ledger_allocator(books);
    scene.def.runtime.jobs.worker_count = 1;
    RETRY(books, throng_grid_create(&scene.def, &scene.grid));
    RETRY(books, throng_flow_create(scene.grid, NULL, &scene.flow));
    RETRY(books, throng_search_create(graph_of(&scene), &scene.search));
    const throng_link_def link = {at(3, 3), at(3, 30), 50, true, 1, 0, 0, 0};
    throng_obstacle made;
    RETRY_UNTRACED(books, &scene, throng_grid_add_link(scene.grid, &link, &(throng_link){0}));
    RETRY_UNTRACED(books, &scene,
                   throng_grid_add_obstacle(scene.grid, throng_shape_circle(at(20, 20), 2), &made));
    RETRY_UNTRACED(books, &scene, throng_grid_set_obstacle_opaque(scene.grid, made, true));
    RETRY_UNTRACED(books, &scene, tg_grid_provide_occupancy(scene.grid));
    tg_grid_add_occupancy(scene.grid, at(50, 20), 2, 1);
    throng_grid_update(scene.grid);
    RETRY_UNTRACED(books, &scene, throng_graph_prepare(graph_of(&scene), (throng_mover){0, 8}));
    RETRY_UNTRACED(books, &scene, throng_graph_prepare(graph_of(&scene), (throng_mover){0, 0}));
    tg_network *overlay = NULL;
    RETRY_UNTRACED(books, &scene,
                   tg_overlay_create(graph_of(&scene), base_of(&scene, 0), &overlay));
    RETRY_UNTRACED(books, &scene, try_surcharge(&scene, overlay, (throng_area){45, 45, 5, 5}, 2));
    const tg_goal goal = point_goal(at(65, 5));
    tg_quick_route route;
    RETRY(books,
          tg_quick_route_find(scene.search, overlay, 0.4F, on_ground(at(5, 5)), &goal, &route));
    ck_assert(route.reaches_goal && route.cost > 100);
    free_world(&scene);
}

START_TEST(running_out_of_memory_leaves_no_trace) {
    fail_each_allocation(edit_and_overlay);
}
END_TEST

void add_overlay_tests(Suite *suite) {
    TCase *group = add_case(suite, "overlay");
    tcase_add_loop_test(group, an_overlay_is_the_map_painted_with_its_surcharges, 0,
                        6 * seed_multiple());
    tcase_add_test(group, an_overlay_holds_memory_only_where_it_has_surcharges);
    tcase_add_test(group, a_closed_door_is_dearer_than_any_detour);
    tcase_add_loop_test(group, routes_lead_into_and_out_of_a_mass_of_closed_cells, 0,
                        4 * seed_multiple());
    /* In this one, a portal behind the unit has a cheaper edge to the goal than its own leg. */
    tcase_add_loop_test(group, routes_lead_into_and_out_of_a_mass_of_closed_cells, 39, 40);
    tcase_add_loop_test(group, overlays_and_what_their_hubs_cost_survive_a_restore, 0,
                        4 * seed_multiple());
    tcase_add_loop_test(group, a_line_of_closed_cells_leaves_a_portal_on_each_side, 0, 2);
    tcase_add_test(group, a_games_own_queries_see_holders_and_the_base_does_not);
    tcase_add_test(group, holders_in_a_version_1_save_are_lifted_off_its_layers);
    tcase_add_test(group, hubs_catch_up_with_a_big_edit_by_degrees_and_queries_cannot_tell);
    tcase_add_loop_test(group, a_mover_that_is_tried_in_vain_leaves_no_trace, 0, 3);
    tcase_add_test(group, a_refused_obstacle_leaves_no_trace);
    tcase_add_test(group, running_out_of_memory_leaves_no_trace);
}
