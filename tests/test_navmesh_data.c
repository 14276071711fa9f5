/* Meshes of the public maps, against the published shortest lengths. */
#include "tests/meshes.h"

static void check_rows(const meshed *place, const char *name) {
    throng_scenario scenario;
    OK(throng_scenario_read(data_path(name), &scenario, NULL));
    const char *rows = getenv("THRONG_ROWS");
    const int stride = rows != NULL && strcmp(rows, "all") == 0 ? 1 : 1 + scenario.count / 200;
    for (int index = 0; index < scenario.count; index += stride) {
        const throng_scenario_row row = scenario.rows[index];
        const throng_navmesh_path path = path_across(place, row.start, row.goal, 0);
        REQUIRE(path.reaches_goal && fabs(path.length - row.length) <= 1e-4 * row.length,
                "%s:%d: %f, not %f", name, row.line, path.length, row.length);
    }
    throng_scenario_free(&scenario);
}

START_TEST(lengths_on_grids_are_the_published_ones) {
    const char *const names[][2] = {{"maps/Aurora.map", "anyangle/Aurora.anyangle.scen"},
                                    {"maps/arena.map", "anyangle/arena.anyangle.scen"}};
    world scene = load_world(data_path(names[_i][0]), NULL);
    meshed place = mesh_of_world(&scene, 0);
    check_mesh(place.navmesh);
    check_rows(&place, names[_i][1]);
    free_mesh(&place);
    free_world(&scene);
}
END_TEST

/* Each walkable face is a ring. The edges that they share cancel, and leave the level's outline. */
START_TEST(lengths_in_iron_harvest_are_the_published_ones) {
    char *text = read_whole(data_path("anyangle/scene_mp_2p_01.mesh"), NULL);
    char *next = text + strlen("mesh\n3");
    const size_t vertex_count = strtoul(next, &next, 10);
    const size_t face_count = strtoul(next, &next, 10);
    throng_vec2 *vertices = allocate(vertex_count, sizeof *vertices);
    throng_vec2 *points = allocate(3 * face_count, sizeof *points);
    int32_t *sizes = allocate(face_count, sizeof *sizes);
    for (size_t index = 0; index < vertex_count; index++) {
        vertices[index].x = strtof(next, &next);
        vertices[index].y = strtof(next, &next);
    }
    throng_polygon level = {points, 0, sizes, 0};
    for (size_t face = 0; face < face_count; face++) {
        long fields[8];
        for (int field = 0; field < COUNT(fields); field++) {
            fields[field] = strtol(next, &next, 10);
        }
        REQUIRE(fields[1] == 3, "a face is no triangle");
        for (int corner = 0; corner < 3 && fields[0] != 0; corner++) {
            points[level.point_count++] = vertices[fields[2 + corner] - 1];
        }
        sizes[level.ring_count] = 3;
        level.ring_count += fields[0] != 0;
    }
    meshed place = mesh_of_polygon(level);
    check_mesh(place.navmesh);
    check_rows(&place, "anyangle/scene_mp_2p_01.mesh.scen");
    free_mesh(&place);
    free(sizes);
    free(points);
    free(vertices);
    free(text);
}
END_TEST

/* A way by steps between cell centres is a cell wide, and simplifying must keep it so. */
START_TEST(a_unit_one_cell_wide_gets_everywhere) {
    const char *const maps[] = {"Aurora", "Berlin_0_256", "brc202d", "random512-10-0"};
    char name[64];
    (void)snprintf(name, sizeof name, "maps/%s.map", maps[_i / 2]);
    world scene = load_world(data_path(name), NULL);
    meshed place = mesh_of_world(&scene, _i % 2 == 0 ? 0 : 1.3F);
    (void)snprintf(name, sizeof name, "maps/%s.map.scen", maps[_i / 2]);
    throng_scenario scenario;
    OK(throng_scenario_read(data_path(name), &scenario, NULL));
    seed_random(_i);
    for (int trip = 0; trip < 4 * seed_multiple(); trip++) {
        const throng_scenario_row row = scenario.rows[random_below(scenario.count)];
        throng_vec2 ends[2] = {at(row.start.x + 0.5, row.start.y + 0.5),
                               at(row.goal.x + 0.5, row.goal.y + 0.5)};
        OK(throng_navmesh_nearest_free(place.search, 0.5F, ends[0], &ends[0]));
        OK(throng_navmesh_nearest_free(place.search, 0.5F, ends[1], &ends[1]));
        const throng_navmesh_path path = path_across(&place, ends[0], ends[1], 0.5F);
        REQUIRE(path.reaches_goal, "%s:%d is not reached", name, row.line);
        check_path(&place, path, 0.5F);
    }
    throng_scenario_free(&scenario);
    free_mesh(&place);
    free_world(&scene);
}
END_TEST

/* The runner says so when the data is missing. */
void add_navmesh_data_tests(Suite *suite) {
    FILE *file = fopen(data_path("maps/Aurora.map"), "rb");
    if (file != NULL) {
        (void)fclose(file);
        TCase *group = add_case(suite, "navmesh-data");
        tcase_add_loop_test(group, lengths_on_grids_are_the_published_ones, 0, 2);
        tcase_add_test(group, lengths_in_iron_harvest_are_the_published_ones);
        tcase_add_loop_test(group, a_unit_one_cell_wide_gets_everywhere, 0, 8);
    }
}
