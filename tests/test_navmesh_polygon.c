/* The tools for polygons. */
#include "tests/meshes.h"

/* Positive for an anticlockwise ring, with y down. */
static double area_of_ring(const throng_vec2 *points, int count) {
    double area = 0;
    for (int index = 0; index < count; index++) {
        const throng_vec2 next = points[(index + 1) % count];
        area += ((double)next.x * points[index].y - (double)next.y * points[index].x) / 2;
    }
    return area;
}

START_TEST(a_polygon_with_holes_is_triangulated) {
    const throng_vec2 points[] = {{0, 0}, {9, 0}, {9, 9}, {5, 6}, {0, 9}, {1, 1},
                                  {3, 1}, {3, 3}, {1, 3}, {6, 1}, {8, 1}, {7, 4}};
    throng_triangulation mesh;
    OK(throng_polygon_triangulate((throng_polygon){points, 12, (int32_t[]){5, 4, 3}, 3}, NULL,
                                  &mesh));
    ck_assert_int_eq(mesh.point_count, 12);
    ck_assert_int_eq(mesh.triangle_count, 12 + 2 * 2 - 2);
    double area = 0;
    int walls = 0;
    for (int index = 0; index < mesh.triangle_count; index++) {
        const throng_triangle triangle = mesh.triangles[index];
        throng_vec2 corners[3];
        for (int side = 0; side < 3; side++) {
            corners[side] = mesh.points[triangle.corners[side]];
            const int beyond = triangle.neighbours[side];
            int returns = 0;
            for (int back = 0; back < 3 && beyond != THRONG_NO_TRIANGLE; back++) {
                returns += mesh.triangles[beyond].neighbours[back] == index &&
                           mesh.triangles[beyond].corners[back] == triangle.corners[(side + 1) % 3];
            }
            walls += returns != 1;
        }
        ck_assert(area_of_ring(corners, 3) > 0 && !triangle.blocked);
        area += area_of_ring(corners, 3);
    }
    ck_assert_int_eq(walls, 12);
    ck_assert_double_eq(area, 81 - 13.5 - 4 - 3);
    throng_triangulation_free(&mesh);
    FAILS(throng_polygon_triangulate(throng_polygon_ring(points, 2), NULL, &mesh),
          THRONG_INVALID_ARGUMENT);
}
END_TEST

/* A point's depth is its distance from the outline, and is negative outside. */
START_TEST(an_offset_is_the_radius_from_its_polygon) {
    for (int seed = 0; seed < 60 * seed_multiple(); seed++) {
        seed_random(seed);
        const figure shape = random_figure(at(3, -4), 10);
        const float radius = seed % 10 == 0 ? 0 : random_between(-2, seed % 3 == 0 ? 30 : 2);
        throng_outlines outlines;
        OK(throng_polygon_offset(polygon_of(&shape), radius, NULL, &outlines));
        scenery before = {0};
        scenery after = {0};
        add_to_scenery(&before, polygon_of(&shape));
        add_to_scenery(&after, outlines.polygon);
        for (int probe = 0; probe < 500; probe++) {
            const float reach = 11 + fabsf(radius);
            const site point = {3 + random_between(-reach, reach),
                                random_between(-reach, reach) - 4};
            const double depth =
                clearance_in(&before, point, point) * (is_free_in(&before, point) ? 1 : -1);
            REQUIRE(is_free_in(&after, point) == (depth > -radius) ||
                        fabs(fabs(depth) - fabsf(radius) * 1.0025) < fabsf(radius) * 0.0025 + 1e-4,
                    "seed %d: %f,%f is on the wrong side", seed, point.x, point.y);
        }
        for (int index = 0; index < after.count; index++) {
            const double gap =
                clearance_in(&before, after.fences[index].from, after.fences[index].to);
            REQUIRE(gap > fabsf(radius) - 1e-4 && gap < fabsf(radius) * 1.005 + 1e-4,
                    "seed %d: an edge is %f away, not %f", seed, gap, radius);
        }
        free(before.fences);
        free(after.fences);
        throng_outlines_free(&outlines);
    }
}
END_TEST

START_TEST(offsets_round_corners_and_vanish) {
    const figure square = box_figure(0, 0, 10, 10);
    const float radii[] = {2, -2, -6};
    const double areas[] = {100 + 80 + 4 * 3.1517, 36, 0};
    for (int index = 0; index < COUNT(radii); index++) {
        throng_outlines outlines;
        OK(throng_polygon_offset(polygon_of(&square), radii[index], NULL, &outlines));
        ck_assert_int_eq(outlines.polygon.point_count, ((int[]){32, 4, 0})[index]);
        ck_assert_double_eq_tol(area_of_ring(outlines.polygon.points, outlines.polygon.point_count),
                                areas[index], 1e-3);
        throng_outlines_free(&outlines);
    }
    FAILS(throng_polygon_offset(polygon_of(&square), NAN, NULL, &(throng_outlines){0}),
          THRONG_INVALID_ARGUMENT);
}
END_TEST

void add_navmesh_polygon_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-polygon");
    tcase_add_test(group, a_polygon_with_holes_is_triangulated);
    tcase_add_test(group, an_offset_is_the_radius_from_its_polygon);
    tcase_add_test(group, offsets_round_corners_and_vanish);
}
