/* The game's allocator: running out of memory, and needing no more of it. */
#include "tests/ledger.h"
#include "tests/reference.h"

static void use_paths(ledger *books, world *scene, throng_mover mover) {
    RETRY(books, throng_graph_prepare(throng_flow_graph(scene->flow), mover));
    for (int method = 0; method < 2; method++) {
        const throng_path_def def = {
            mover, {10, 10}, throng_goal_point(at(200, 10)), (throng_path_method)method, 0};
        throng_path path;
        RETRY(books, throng_search_find(scene->search, &def, &path));
        REQUIRE(path.reaches_goal, "no path");
    }
}

static void use_fields(ledger *books, world *scene) {
    const throng_vec2 starts[3] = {{10, 10}, {10, 55}, {75.5F, 20}};
    const throng_cell cells[2] = {{200, 10}, {205, 50}};
    throng_field_def defs[3] = {field_to(at(200, 10), starts, 1), field_to(at(200, 10), starts, 3),
                                field_to(at(200, 10), starts, 3)};
    defs[1].goal = throng_goal_moving(at(200, 10));
    defs[2].goal = throng_goal_cells(cells, 2);
    defs[2].mover.radius = 0.9F;
    throng_field fields[3];
    for (int index = 0; index < 3; index++) {
        RETRY(books, throng_flow_request(scene->flow, &defs[index], &fields[index]));
    }
    RETRY(books, throng_flow_update(scene->flow, THRONG_NO_BUDGET));
    OK(throng_flow_release(scene->flow, fields[0]));
    RETRY(books, throng_flow_request(scene->flow, &defs[0], &fields[0]));
    RETRY(books, throng_flow_update(scene->flow, THRONG_NO_BUDGET));
    RETRY(books, throng_flow_extend(scene->flow, fields[0], starts + 1, 2));
    RETRY(books, throng_flow_aim(scene->flow, fields[1], at(203, 12), starts, 3));
    RETRY(books, throng_flow_update(scene->flow, THRONG_NO_BUDGET));

    const throng_vec2 corners[3] = {{147, -5}, {153, -5}, {150, 45}};
    throng_obstacle spike;
    RETRY(books,
          throng_grid_add_obstacle(scene->grid, throng_shape_circle(at(100, 20), 9), &spike));
    RETRY(books, throng_grid_move_obstacle(scene->grid, spike, throng_shape_polygon(corners, 3)));
    const throng_link_def jump = {{20, 30}, {120, 30}, 5, true, 1, 0, 0, 0};
    throng_link link;
    RETRY(books, throng_grid_add_link(scene->grid, &jump, &link));
    throng_grid_update(scene->grid);
    RETRY(books, throng_flow_update(scene->flow, THRONG_NO_BUDGET));
    for (int trip = 0; trip < 9; trip++) {
        REQUIRE(walk(scene, fields[trip / 3], starts[trip % 3], 0.5F, false).end ==
                    THRONG_STEER_ARRIVED,
                "trip %d fails after refusing allocation %d", trip, books->fail_at);
    }
    OK(throng_grid_remove_obstacle(scene->grid, spike));
    OK(throng_grid_remove_link(scene->grid, link));
    throng_grid_update(scene->grid);
    for (int index = 0; index < 3; index++) {
        OK(throng_flow_release(scene->flow, fields[index]));
    }
}

static world open_world(ledger *books) {
    world scene = blank_world(210, 60);
    paint_box(&scene, 75, 0, 1, 35, WALL);
    scene.def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    scene.flow_def.cache_bytes = 300000;
    RETRY(books, throng_grid_create(&scene.def, &scene.grid));
    RETRY(books, throng_flow_create(scene.grid, &scene.flow_def, &scene.flow));
    RETRY(books, throng_search_create(throng_flow_graph(scene.flow), &scene.search));
    return scene;
}

static void use_everything(ledger *books) {
    world scene = open_world(books);
    use_fields(books, &scene);
    use_paths(books, &scene, (throng_mover){0, 8});
    free_world(&scene);
}

START_TEST(each_allocation_may_fail) {
    fail_each_allocation(use_everything);
}
END_TEST

START_TEST(a_steady_game_stops_allocating) {
    ledger books = {0};
    world scene = open_world(&books);
    int after_warming_up = 0;
    for (int round = 0; round < 60; round++) {
        after_warming_up = round <= 30 ? books.allocations : after_warming_up;
        use_fields(&books, &scene);
        use_paths(&books, &scene, (throng_mover){0, 0});
    }
    ck_assert_int_eq(books.allocations, after_warming_up);
    free_world(&scene);
}
END_TEST

void add_memory_tests(Suite *suite) {
    TCase *group = add_case(suite, "memory");
    tcase_add_test(group, each_allocation_may_fail);
    tcase_add_test(group, a_steady_game_stops_allocating);
}
