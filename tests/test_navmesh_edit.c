/* Building and editing meshes of polygons. */
#include "tests/meshes.h"

static int vertex_count(const meshed *place) {
    return throng_navmesh_describe(place->navmesh).vertex_count;
}

static meshed empty_square(double side) {
    const figure ground = box_figure(0, 0, side, side);
    return mesh_of_polygon(polygon_of(&ground));
}

static bool is_blocked_at(const meshed *place, double x, double y) {
    throng_navmesh_location location;
    OK(throng_navmesh_locate(place->navmesh, at(x, y), &location));
    return location.blocked;
}

START_TEST(triangles_know_what_blocks_them) {
    for (int seed = 0; seed < 40 * seed_multiple(); seed++) {
        seed_random(seed);
        meshed place = random_mesh(random_below(40));
        check_mesh(place.navmesh);
        check_blocking(&place);
        for (int probe = 0; probe < 100; probe++) {
            const site point = site_of(random_position(&place));
            REQUIRE(is_blocked_at(&place, point.x, point.y) != is_free_in(&place.land, point) ||
                        clearance_in(&place.land, point, point) < 2 * place.step,
                    "seed %d: %f,%f is wrongly located", seed, point.x, point.y);
        }
        free_mesh(&place);
    }
}
END_TEST

START_TEST(a_dragged_rectangle_leaves_no_trace) {
    seed_random(1);
    meshed place = random_mesh(12);
    seed_random(1);
    meshed untouched = random_mesh(12);
    figure shape = turned_box(at(20, -10), 30, 6, 0);
    throng_navmesh_obstacle obstacle;
    OK(throng_navmesh_add_obstacle(place.navmesh, polygon_of(&shape), &obstacle));
    int most_vertices = 0;
    for (int step = 0; step < 100000; step++) {
        const throng_vec2 centre = at(20 + 60 * sin(step * 0.0031), -10 + 60 * sin(step * 0.0023));
        shape = turned_box(centre, 30, 6, step * 0.017);
        OK(throng_navmesh_move_obstacle(place.navmesh, obstacle, polygon_of(&shape)));
        check_mesh(place.navmesh);
        most_vertices = vertex_count(&place) > most_vertices ? vertex_count(&place) : most_vertices;
    }
    ck_assert_int_gt(most_vertices, vertex_count(&untouched) + 12);
    OK(throng_navmesh_remove_obstacle(place.navmesh, obstacle));
    ck_assert_int_eq(vertex_count(&place), vertex_count(&untouched));
    check_same_mesh(place.navmesh, untouched.navmesh);
    free_mesh(&place);
    free_mesh(&untouched);
}
END_TEST

/* Points from a few rows and columns, so that edges repeat, overlap, touch and cross
 * at vertices. */
static figure degenerate_figure(double unit, int side) {
    figure shape = {.count = 3 + random_below(5)};
    for (int index = 0; index < shape.count; index++) {
        const int x = random_below(side + 3) - 1;
        shape.points[index] = at(x * unit, (random_below(side + 3) - 1) * unit);
    }
    return shape;
}

static void check_against_fresh(const meshed *place, const figure *shapes, int count) {
    meshed fresh = empty_square(8);
    for (int index = count - 1; index >= 0; index--) {
        add_figure(&fresh, shapes[index]);
    }
    check_same_mesh(place->navmesh, fresh.navmesh);
    check_blocking(&fresh);
    free_mesh(&fresh);
}

/* The smaller unit is one step of the lattice, where nearly every crossing bends other edges. */
START_TEST(degenerate_edits_equal_a_fresh_build) {
    for (int seed = 0; seed < 60 * seed_multiple(); seed++) {
        seed_random(seed);
        meshed place = empty_square(8);
        const double unit = seed % 2 == 0 ? 1 : place.step;
        const int side = seed % 2 == 0 ? 8 : 3 + random_below(30);
        figure shapes[6];
        throng_navmesh_obstacle obstacles[COUNT(shapes)];
        for (int index = 0; index < COUNT(shapes); index++) {
            shapes[index] = degenerate_figure(unit, side);
            obstacles[index] = add_figure(&place, shapes[index]);
        }
        for (int edit = 0; edit < 20; edit++) {
            const int index = random_below(COUNT(shapes));
            shapes[index] = edit % 5 == 0 ? shapes[0] : degenerate_figure(unit, side);
            OK(throng_navmesh_move_obstacle(place.navmesh, obstacles[index],
                                            polygon_of(&shapes[index])));
            check_mesh(place.navmesh);
        }
        check_against_fresh(&place, shapes, COUNT(shapes));
        for (int index = 0; index < COUNT(shapes); index++) {
            OK(throng_navmesh_remove_obstacle(place.navmesh, obstacles[index]));
        }
        check_against_fresh(&place, shapes, 0);
        free_mesh(&place);
    }
}
END_TEST

START_TEST(obstacles_have_no_limit_and_leak_no_slot) {
    meshed place = empty_square(100);
    const figure shapes[] = {box_figure(500, 500, 9, 9), box_figure(-9e8, -9e8, 1.8e9, 1.8e9),
                             box_figure(-50, 40, 60, 5)};
    for (int round = 0; round < 70000; round++) {
        throng_navmesh_obstacle obstacle;
        OK(throng_navmesh_add_obstacle(place.navmesh, polygon_of(&shapes[round % 3]), &obstacle));
        REQUIRE(obstacle.index == 0 && is_blocked_at(&place, 5, 42) == (round % 3 > 0) &&
                    is_blocked_at(&place, 100, 100) == (round % 3 == 1),
                "round %d", round);
        OK(throng_navmesh_remove_obstacle(place.navmesh, obstacle));
        FAILS(throng_navmesh_remove_obstacle(place.navmesh, obstacle), THRONG_STALE_HANDLE);
    }
    ck_assert_int_eq(vertex_count(&place), 4);
    for (int index = 0; index < 70000; index++) {
        const int row = index / 280;
        add_figure(&place, box_figure(1 + index % 280 * 0.35, 1 + row * 0.35, 0.2, 0.2));
    }
    ck_assert_int_eq(throng_navmesh_describe(place.navmesh).obstacle_count, 70000);
    ck_assert_int_eq(vertex_count(&place), 4 + 4 * 70000);
    ck_assert(is_blocked_at(&place, 1.1 + 279 * 0.35, 1.1 + 249 * 0.35));
    free_mesh(&place);
}
END_TEST

START_TEST(bad_definitions_are_explained) {
    figure shape = box_figure(0, 0, 9, 9);
    throng_navmesh_def def = throng_navmesh_default_def();
    throng_navmesh *navmesh = NULL;
    ck_assert(strstr(throng_navmesh_def_problem(&def), "exactly one") != NULL);
    def.boundary = throng_polygon_ring(shape.points, 2);
    ck_assert(strstr(throng_navmesh_def_problem(&def), "three or more") != NULL);
    def.boundary = (throng_polygon){shape.points, 4, (int32_t[]){3}, 1};
    ck_assert(strstr(throng_navmesh_def_problem(&def), "add up") != NULL);
    def.boundary = (throng_polygon){shape.points, 4, NULL, 1};
    ck_assert(strstr(throng_navmesh_def_problem(&def), "ring sizes") != NULL);
    def.boundary = polygon_of(&shape);
    def.tolerance = -1;
    ck_assert(strstr(throng_navmesh_def_problem(&def), "tolerance") != NULL);
    def.tolerance = 0;
    shape.points[2].y = NAN;
    ck_assert(strstr(throng_navmesh_def_problem(&def), "NaN") != NULL);
    FAILS(throng_navmesh_create(&def, &navmesh), THRONG_INVALID_ARGUMENT);
    FAILS(throng_navmesh_create(NULL, &navmesh), THRONG_INVALID_ARGUMENT);
    ck_assert(navmesh == NULL);

    meshed place = empty_square(9);
    throng_navmesh_obstacle obstacle = add_figure(&place, box_figure(1, 1, 2, 2));
    const uint64_t hash = throng_navmesh_hash(place.navmesh);
    FAILS(throng_navmesh_add_obstacle(place.navmesh, def.boundary, &obstacle),
          THRONG_INVALID_ARGUMENT);
    FAILS(throng_navmesh_move_obstacle(place.navmesh, obstacle, def.boundary),
          THRONG_INVALID_ARGUMENT);
    FAILS(throng_navmesh_remove_obstacle(place.navmesh, (throng_navmesh_obstacle){0, 0}),
          THRONG_STALE_HANDLE);
    ck_assert(throng_navmesh_hash(place.navmesh) == hash);
    free_mesh(&place);
}
END_TEST

void add_navmesh_edit_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-edit");
    tcase_add_test(group, triangles_know_what_blocks_them);
    tcase_add_test(group, a_dragged_rectangle_leaves_no_trace);
    tcase_add_test(group, degenerate_edits_equal_a_fresh_build);
    tcase_add_test(group, obstacles_have_no_limit_and_leak_no_slot);
    tcase_add_test(group, bad_definitions_are_explained);
}
