/* Obstacles and other edits, one at a time. test_repair.c mixes them. */
#include "tests/reference.h"

START_TEST(removing_a_building_restores_the_ground) {
    world scene = blank_world(100, 60);
    paint_box(&scene, 45, 0, 10, 60, 5);
    build_world(&scene);
    const throng_obstacle both[2] = {add_box(&scene, 46, 10, 6, 6), add_box(&scene, 49, 13, 6, 6)};
    ck_assert(is_open(&scene, 50, 14)); /* not until the update */
    settle(&scene);
    OK(throng_grid_remove_obstacle(scene.grid, both[_i]));
    settle(&scene);
    ck_assert(!is_open(&scene, 50, 14));
    ck_assert(is_open(&scene, 46, 10) == (_i == 0) && is_open(&scene, 54, 18) == (_i == 1));
    OK(throng_grid_remove_obstacle(scene.grid, both[1 - _i]));
    settle(&scene);
    ck_assert(cell_info(&scene, 50, 14).cost == 5 && cell_info(&scene, 50, 14).clearance == 7.5F);
    FAILS(throng_grid_remove_obstacle(scene.grid, both[0]), THRONG_STALE_HANDLE);
    free_world(&scene);
}
END_TEST

static bool polygon_holds(const throng_vec2 *points, int count, double x, double y) {
    bool inside = false;
    for (int index = 0; index < count; index++) {
        const throng_vec2 from = points[index];
        const throng_vec2 to = points[(index + 1) % count];
        inside ^= (from.y > y) != (to.y > y) &&
                  x < from.x + (y - from.y) * (to.x - from.x) / (to.y - from.y);
    }
    return inside;
}

static bool overlaps(throng_shape shape, int x, int y) {
    if (shape.kind == THRONG_SHAPE_RECTANGLE) {
        return shape.low.x < (float)x + 1 && shape.high.x > (float)x &&
               shape.low.y < (float)y + 1 && shape.high.y > (float)y;
    }
    if (shape.kind == THRONG_SHAPE_CIRCLE) {
        return hypot(fmax(fabs(x + 0.5 - shape.low.x) - 0.5, 0),
                     fmax(fabs(y + 0.5 - shape.low.y) - 0.5, 0)) < shape.radius;
    }
    bool cut = false;
    for (int index = 0; index < shape.point_count; index++) {
        cut |= segment_enters_cell(shape.points[index],
                                   shape.points[(index + 1) % shape.point_count], x, y);
    }
    return cut || polygon_holds(shape.points, shape.point_count, x + 0.5, y + 0.5);
}

START_TEST(shapes_block_the_cells_that_they_overlap) {
    seed_random(_i);
    world scene = blank_world(60, 55);
    build_world(&scene);
    const throng_obstacle obstacle = add_box(&scene, 0, 0, 1, 1);
    for (int trial = 0; trial < 150; trial++) {
        throng_vec2 points[7];
        const double grain = trial % 2 == 0 ? 1 : 8; /* whole numbers put edges on cell sides */
        for (int index = 0; index < 7; index++) {
            points[index].x = (float)(random_below((int)(80 * grain)) / grain - 10);
            points[index].y = (float)(random_below((int)(80 * grain)) / grain - 10);
        }
        const throng_shape shapes[3] = {
            throng_shape_rectangle(points[0], at(points[0].x + 7.25, points[0].y + 3)),
            throng_shape_circle(points[0], (float)(1 + trial) / 8),
            throng_shape_polygon(points, 3 + trial % 5)};
        OK(throng_grid_move_obstacle(scene.grid, obstacle, shapes[_i]));
        throng_grid_update(scene.grid);
        for (int cell = 0; cell < 60 * 55; cell++) {
            REQUIRE(is_open(&scene, cell % 60, cell / 60) !=
                        overlaps(shapes[_i], cell % 60, cell / 60),
                    "trial %d, cell %d,%d", trial, cell % 60, cell / 60);
        }
    }
    free_world(&scene);
}
END_TEST

START_TEST(a_bad_edit_changes_nothing) {
    world scene = blank_world(10, 10);
    build_world(&scene);
    throng_obstacle obstacle = add_box(&scene, 2, 2, 1, 1);
    const throng_vec2 points[3] = {{1, 1}, {5, NAN}, {3, 4}};
    const throng_shape bad[] = {throng_shape_polygon(points, 3), throng_shape_polygon(points, 2),
                                throng_shape_circle(at(5, 5), -1),
                                throng_shape_circle(at(5, 5), INFINITY),
                                throng_shape_rectangle(at(5, 5), at(4, 6))};
    for (int index = 0; index < COUNT(bad); index++) {
        FAILS(throng_grid_move_obstacle(scene.grid, obstacle, bad[index]), THRONG_INVALID_ARGUMENT);
        FAILS(throng_grid_add_obstacle(scene.grid, bad[index], &obstacle), THRONG_INVALID_ARGUMENT);
    }
    const float heights[2] = {50, INFINITY};
    FAILS(throng_grid_set_heights(scene.grid, (throng_area){0, 0, 2, 1}, heights),
          THRONG_INVALID_ARGUMENT);
    FAILS(throng_grid_set_heights(scene.grid, (throng_area){9, 10, 1, 1}, heights),
          THRONG_OUT_OF_BOUNDS);
    FAILS(throng_grid_set_paint(scene.grid, (throng_area){5, 5, INT32_MAX, 1}, scene.paint),
          THRONG_OUT_OF_BOUNDS);
    FAILS(throng_grid_set_water_level(scene.grid, NAN), THRONG_INVALID_ARGUMENT);
    FAILS(throng_grid_remove_link(scene.grid, (throng_link){0, 0}), THRONG_STALE_HANDLE);
    settle(&scene);
    for (int cell = 0; cell < 100; cell++) {
        ck_assert(is_open(&scene, cell % 10, cell / 10) == (cell != 22));
    }
    free_world(&scene);
}
END_TEST

START_TEST(a_count_of_obstacles_cannot_wrap) {
    world scene = blank_world(4, 1);
    build_world(&scene);
    for (int count = 0; count < 65535; count++) {
        add_box(&scene, 1, 0, 1, 1);
    }
    const throng_obstacle other = add_box(&scene, 3, 0, 1, 1);
    const throng_shape wide = throng_shape_rectangle(at(0, 0), at(3, 1));
    throng_obstacle refused;
    FAILS(throng_grid_add_obstacle(scene.grid, wide, &refused), THRONG_LIMIT_REACHED);
    FAILS(throng_grid_move_obstacle(scene.grid, other, wide), THRONG_LIMIT_REACHED);
    settle(&scene);
    ck_assert(is_open(&scene, 0, 0) && !is_open(&scene, 1, 0) && !is_open(&scene, 3, 0));
    free_world(&scene);
}
END_TEST

static void count_tasks(void *user, throng_task task, void *context, int32_t count) {
    *(int *)user += count;
    for (int32_t index = 0; index < count; index++) {
        task(context, index, 0);
    }
}

START_TEST(an_edit_redoes_only_the_sectors_around_it) {
    int tasks[2] = {0, 0};
    for (int large = 0; large < 2; large++) {
        world scene = blank_world(large ? 1000 : 200, large ? 1000 : 200);
        scene.def.runtime.jobs = (throng_jobs){count_tasks, &tasks[large], 2};
        build_world(&scene);
        OK(throng_graph_prepare(throng_flow_graph(scene.flow), (throng_mover){0, 1.4F}));
        tasks[large] = 0;
        add_box(&scene, 98, 98, 4, 4);
        OK(throng_grid_set_water_level(scene.grid, -5));
        settle(&scene);
        free_world(&scene);
    }
    /* Four sectors, each for heights, weights, clearance, the sized layer and portals. */
    ck_assert(tasks[0] == 4 * 5 && tasks[1] == tasks[0]);
}
END_TEST

void add_edit_tests(Suite *suite) {
    TCase *group = add_case(suite, "edit");
    tcase_add_loop_test(group, removing_a_building_restores_the_ground, 0, 2);
    tcase_add_loop_test(group, shapes_block_the_cells_that_they_overlap, 0, 3);
    tcase_add_test(group, a_bad_edit_changes_nothing);
    tcase_add_test(group, a_count_of_obstacles_cannot_wrap);
    tcase_add_test(group, an_edit_redoes_only_the_sectors_around_it);
}
