/* Paths across meshes, against a visibility graph and a naive test of who fits. */
#include "tests/meshes.h"

static throng_vec2 end_of(throng_navmesh_path path) {
    return path.waypoints[path.count - 1].position;
}

START_TEST(a_point_takes_the_shortest_path) {
    for (int seed = 0; seed < 60 * seed_multiple(); seed++) {
        world scene;
        meshed place = varied_mesh(seed, 10, &scene);
        throng_navmesh_path_def def = throng_navmesh_path_default_def();
        for (int trip = 0;
             trip < 4 && random_room(&place, 0, &def.start) && random_room(&place, 0, &def.goal);
             trip++) {
            /* A cell's corner belongs to the cell south-east of it. */
            if (seed % 3 == 1 && trip % 2 == 0) {
                def.start = at(floorf(def.start.x), floorf(def.start.y));
                def.goal = at(floorf(def.goal.x), floorf(def.goal.y));
            }
            const double best =
                shortest_in(&place.land, (site){def.start.x + 1.3e-6, def.start.y + 2.9e-6},
                            (site){def.goal.x + 3.1e-6, def.goal.y + 1.7e-6});
            for (int quick = 0; quick < 2; quick++) {
                throng_navmesh_path path;
                def.quick = quick;
                OK(throng_navmesh_find(place.search, &def, &path));
                check_path(&place, path, 0);
                REQUIRE(path.reaches_goal == (best < INFINITY), "seed %d: wrong reach", seed);
                REQUIRE(!path.reaches_goal ||
                            (path.length > best - 2e-4 && (quick || path.length < best + 2e-4)),
                        "seed %d: %f, not %f", seed, path.length, best);
            }
        }
        free_mesh(&place);
        free_world(&scene);
    }
}
END_TEST

/* No place that the unit can get to may be nearer the goal. */
static void check_nearest_end(const meshed *place, throng_vec2 start, throng_vec2 goal,
                              throng_vec2 end, float radius) {
    throng_vec2 rival;
    for (int attempt = 0; attempt < 6 && random_room(place, radius, &rival); attempt++) {
        REQUIRE(distance(rival, goal) > distance(end, goal) - 8 * place->step ||
                    !are_joined_in(&place->land, radius + 2 * place->step, site_of(start),
                                   site_of(rival)),
                "%f,%f is nearer than %f,%f", rival.x, rival.y, end.x, end.y);
    }
}

/* Half of the trips begin and end against a wall, where widths alone are misleading. */
static bool check_trip(const meshed *place, float radius, int seed) {
    throng_vec2 ends[2];
    if (!random_room(place, radius, &ends[0]) || !random_room(place, radius, &ends[1])) {
        return false;
    }
    for (int end = 0; end < 2 && seed % 4 < 2; end++) {
        OK(throng_navmesh_nearest_free(place->search, radius + (float)(8 * place->step),
                                       random_position(place), &ends[end]));
    }
    const throng_navmesh_path_def def = {ends[0], ends[1], radius, random_below(2) == 0, 0};
    throng_navmesh_path path;
    OK(throng_navmesh_find(place->search, &def, &path));
    check_path(place, path, radius);
    const double doubt = path.reaches_goal ? -3 * place->step : 2 * place->step;
    REQUIRE(path.reaches_goal ==
                are_joined_in(&place->land, radius + doubt, site_of(ends[0]), site_of(ends[1])),
            "seed %d: radius %f from %f,%f to %f,%f: reach is %d", seed, radius, ends[0].x,
            ends[0].y, ends[1].x, ends[1].y, path.reaches_goal);
    if (!path.reaches_goal) {
        check_nearest_end(place, ends[0], ends[1], end_of(path), radius);
    }
    return path.reaches_goal && path.count > 2;
}

START_TEST(a_disc_keeps_its_radius_and_finds_every_way) {
    int winding_paths = 0;
    for (int seed = 0; seed < 150 * seed_multiple(); seed++) {
        world scene;
        meshed place = varied_mesh(seed, 24, &scene);
        for (int trip = 0; trip < 10; trip++) {
            const float radius = seed % 3 == 0 ? random_between(0.01F, 5)
                                 : trip < 3    ? 0.5F * (float)(1 + trip)
                                               : random_between(0.01F, 1.6F);
            winding_paths += check_trip(&place, radius, seed);
        }
        free_mesh(&place);
        free_world(&scene);
    }
    ck_assert_int_gt(winding_paths, 400);
}
END_TEST

/* The gap from a post to a long wall cuts across several thin triangles. */
START_TEST(no_disc_slips_between_a_post_and_a_wall) {
    int winding_paths = 0;
    for (int seed = 0; seed < 100 * seed_multiple(); seed++) {
        seed_random(seed);
        const figure ground = box_figure(0, 0, 100, 100);
        meshed place = mesh_of_polygon(polygon_of(&ground));
        for (int index = random_below(40); index >= 0; index--) {
            const throng_vec2 centre = random_position(&place);
            add_figure(&place, turned_box(centre, index % 6 == 0 ? 70 : 0.05, 0.05, seed + index));
        }
        for (int trip = 0; trip < 10; trip++) {
            winding_paths += check_trip(&place, random_between(0.3F, 7), seed);
        }
        free_mesh(&place);
    }
    ck_assert_int_gt(winding_paths, 300);
}
END_TEST

/* One jagged side makes the triangles uneven. */
START_TEST(open_floor_gives_a_straight_line) {
    seed_random(1);
    const figure ground = box_figure(0, 0, 100, 60);
    meshed place = mesh_of_polygon(polygon_of(&ground));
    for (int index = 0; index < 60; index++) {
        add_figure(&place, box_figure(random_between(0, 100), -1, 0.1, random_between(1, 5)));
    }
    for (int trip = 0; trip < 200; trip++) {
        const throng_vec2 start = at(random_between(3, 97), 8 + trip % 45);
        const throng_vec2 goal = at(random_between(3, 97), 8 + trip % 37);
        const throng_navmesh_path path = path_across(&place, start, goal, (float)(trip % 3));
        REQUIRE(path.reaches_goal && path.count == 2, "trip %d is bent", trip);
    }
    free_mesh(&place);
}
END_TEST

/* The ground is given as tiles, whose shared edges cancel, and an obstacle has no area. */
START_TEST(lines_that_cancel_are_in_nobodys_way) {
    throng_vec2 points[4 * 100];
    int32_t sizes[100];
    for (int tile = 0; tile < COUNT(sizes); tile++) {
        const int row = tile / 10;
        memcpy(&points[4 * tile], box_figure(tile % 10, row, 1, 1).points, 4 * sizeof *points);
        sizes[tile] = 4;
    }
    meshed place = mesh_of_polygon((throng_polygon){points, COUNT(points), sizes, COUNT(sizes)});
    add_figure(&place, box_figure(4, 0, 2, 6));
    add_figure(&place, box_figure(5.5, 7.5, 0, 1));
    const throng_navmesh_path_def def = {{2, 2}, {8, 2}, 1.9F, true, 0};
    throng_navmesh_path path;
    OK(throng_navmesh_find(place.search, &def, &path));
    ck_assert(path.reaches_goal);
    free_mesh(&place);
}
END_TEST

/* A spike points at a long wall, so every edge at the gap is far longer than the gap is wide. */
START_TEST(width_decides_who_fits_and_what_is_spare) {
    const figure ground = box_figure(0, 0, 100, 40);
    meshed place = mesh_of_polygon(polygon_of(&ground));
    add_figure(&place, (figure){{{50, 36}, {45, -1}, {55, -1}}, .count = 3});
    ck_assert(path_across(&place, at(10, 10), at(90, 10), 2).reaches_goal);
    ck_assert(!path_across(&place, at(10, 10), at(90, 10), 2.001F).reaches_goal);

    throng_navmesh_path path = path_across(&place, at(10, 10), at(90, 10), 0);
    ck_assert(path.count == 3 && path.waypoints[1].spare_left == 0);
    ck_assert_float_eq_tol(path.waypoints[1].spare_right, 4, 1e-3F);

    path = path_across(&place, at(10, 30), at(90, 30), 1);
    const double tangent = sqrt(40 * 40 + 6 * 6 - 1);
    const double arc = atan2(6, 40) + atan2(1, tangent);
    ck_assert_double_eq_tol(path.length, 2 * (tangent + arc), 0.01);
    ck_assert(path.count == 3 && path.waypoints[1].spare_left < 0.02);
    ck_assert_float_eq_tol(path.waypoints[1].spare_right, 39 - path.waypoints[1].position.y, 1e-3F);

    throng_triangulation mesh;
    OK(throng_navmesh_triangulation(place.navmesh, &mesh));
    int gaps = 0;
    for (int index = 0; index < 3 * mesh.triangle_count; index++) {
        const throng_triangle triangle = mesh.triangles[index / 3];
        gaps += triangle.widths[index % 3] == 4 && mesh.points[triangle.corners[index % 3]].y == 36;
    }
    ck_assert_int_eq(gaps, 1);
    throng_triangulation_free(&mesh);
    free_mesh(&place);
}
END_TEST

/* The spare is along the outward bisector: a unit fits that far out, and meets a wall there. */
static void check_spare(const meshed *place, const throng_navmesh_waypoint *around, float radius) {
    const throng_vec2 here = around[1].position;
    const double in = distance(around[0].position, here);
    const double out = distance(here, around[2].position);
    const double x = (here.x - around[0].position.x) / in + (around[2].position.x - here.x) / out;
    const double y = (here.y - around[0].position.y) / in + (around[2].position.y - here.y) / out;
    for (int side = 0; side < 2 && fmin(in, out) > 0.1; side++) {
        const double reach =
            (side == 0 ? around[1].spare_left : -around[1].spare_right) / hypot(x, y);
        const throng_vec2 end = at(here.x + y * reach, here.y - x * reach);
        check_clearance(place, here, end, radius);
        REQUIRE(clearance_in(&place->land, site_of(end), site_of(end)) < radius + 1e-3,
                "there is more room beside %f,%f", here.x, here.y);
    }
}

START_TEST(spare_width_reaches_the_nearest_wall) {
    int checked = 0;
    for (int seed = 0; seed < 200 * seed_multiple(); seed++) {
        seed_random(seed);
        meshed place = random_mesh(30);
        const float radius = seed % 3 == 0 ? 0 : random_between(0.1F, 2);
        throng_vec2 start;
        throng_vec2 goal;
        if (random_room(&place, radius, &start) && random_room(&place, radius, &goal)) {
            const throng_navmesh_path path = path_across(&place, start, goal, radius);
            for (int index = 0; index + 2 < path.count; index++, checked++) {
                check_spare(&place, &path.waypoints[index], radius);
            }
        }
        free_mesh(&place);
    }
    ck_assert_int_gt(checked, 50);
}
END_TEST

START_TEST(awkward_ends_get_sensible_answers) {
    const figure ground = box_figure(0, 0, 20, 10);
    meshed place = mesh_of_polygon(polygon_of(&ground));
    add_figure(&place, box_figure(8, 0, 2, 5));
    add_figure(&place, box_figure(10, 5, 2, 5));
    throng_navmesh_path path = path_across(&place, at(2, 5), at(13, 8), 0);
    ck_assert(!path.reaches_goal && distance(end_of(path), at(10, 8)) == 0);
    path = path_across(&place, at(8.5, 2), at(2, 2), 1);
    ck_assert(path.reaches_goal && distance(path.waypoints[1].position, at(7, 2)) == 0);
    path = path_across(&place, at(2, 2), at(0, 0), 1);
    ck_assert(!path.reaches_goal && distance(end_of(path), at(1, 1)) == 0);
    path = path_across(&place, at(2, 2), at(2, 2), 1);
    ck_assert(path.reaches_goal && path.count == 1 && path.length == 0);

    throng_navmesh_path_def def = {.start = {2, 2}, .goal = {3, 3}, .radius = 6};
    FAILS(throng_navmesh_find(place.search, &def, &path), THRONG_NOT_FOUND);
    def.radius = -1;
    FAILS(throng_navmesh_find(place.search, &def, &path), THRONG_INVALID_ARGUMENT);
    def = (throng_navmesh_path_def){.goal = {20.01F, 3}};
    FAILS(throng_navmesh_find(place.search, &def, &path), THRONG_OUT_OF_BOUNDS);
    def.goal.x = NAN;
    FAILS(throng_navmesh_find(place.search, &def, &path), THRONG_INVALID_ARGUMENT);
    FAILS(throng_navmesh_find(NULL, &def, &path), THRONG_INVALID_ARGUMENT);
    free_mesh(&place);
}
END_TEST

void add_navmesh_path_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-path");
    tcase_add_test(group, a_point_takes_the_shortest_path);
    tcase_add_test(group, a_disc_keeps_its_radius_and_finds_every_way);
    tcase_add_test(group, no_disc_slips_between_a_post_and_a_wall);
    tcase_add_test(group, open_floor_gives_a_straight_line);
    tcase_add_test(group, lines_that_cancel_are_in_nobodys_way);
    tcase_add_test(group, width_decides_who_fits_and_what_is_spare);
    tcase_add_test(group, spare_width_reaches_the_nearest_wall);
    tcase_add_test(group, awkward_ends_get_sensible_answers);
}
