/* The command's routes, pictures and OBJ files of meshes. */
#include "tests/command.h"
#include "tests/meshes.h"

static void write_map(void) {
    write_scratch_text("door.map", "type octile\nheight 5\nwidth 8\nmap\n"
                                   "...@@...\n...@@...\n...@@...\n...@@...\n........\n");
}

START_TEST(the_command_routes_over_a_mesh) {
    write_map();
    const char *const route = "route @door.map --from 0,0 --to 7.5,4 --method navmesh --json";
    const char *output = RUN_WELL("%s", route);
    ck_assert(strstr(output, "reached") != NULL && json_number(output, "length") == 9.5);
    ck_assert(strstr(output, "[[0, 0], [3, 4], [7.5, 4]]") != NULL);
    ck_assert(strstr(RUN_WELL("%s --radius 0.5 --tolerance 1", route), "reached") != NULL);
    ck_assert(strstr(RUN_WELL("%s --radius 0.6", route), "nearest") != NULL);
    ck_assert(strstr(RUN_WELL("%s --radius 3", route), "none") != NULL);
    const run refusal = run_command("route @door.map --from 0,0 --to 7,4 --tolerance 1");
    ck_assert(refusal.exit_code == 2 && strstr(refusal.errors, "--method navmesh") != NULL);
}
END_TEST

/* The upward parts of the faces' areas must add up to the open cells. */
START_TEST(the_command_writes_a_mesh) {
    write_map();
    RUN_WELL("image @door.map --layer navmesh --out @door.obj");
    char *text = read_whole(scratch_path("door.obj"), NULL);
    double vertices[8][3] = {{0}};
    char *next = text;
    for (int index = 0; index < 3 * COUNT(vertices); index++) {
        REQUIRE(index % 3 > 0 || *next++ == 'v', "a vertex is missing");
        vertices[index / 3][index % 3] = strtod(next, &next);
        next++;
    }
    double area = 0;
    for (; *next++ == 'f'; next++) {
        const double *first = vertices[strtol(next, &next, 10) - 1];
        const double *second = vertices[strtol(next, &next, 10) - 1];
        const double *third = vertices[strtol(next, &next, 10) - 1];
        area += (second[2] - first[2]) * (third[0] - first[0]) / 2 -
                (second[0] - first[0]) * (third[2] - first[2]) / 2;
    }
    ck_assert_double_eq(area, 32);
    free(text);

    RUN_WELL("image @door.map --layer navmesh --scale 9 --out @door.png");
    text = read_whole(scratch_path("door.png"), NULL);
    ck_assert(memcmp(text + 1, "PNG", 3) == 0);
    free(text);
    ck_assert_int_eq(run_command("image @door.map --layer cost --out @door.obj").exit_code, 2);
    ck_assert_int_eq(run_command("image @door.map --layer navmesh --out @no/door.obj").exit_code,
                     2);
}
END_TEST

static void add_length(void *lengths, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    ((double *)lengths)[colour.red > colour.blue] += distance(from, to);
}

static void refuse_cell(void *lengths, throng_cell cell, throng_colour colour) {
    (void)lengths, (void)colour;
    ck_abort_msg("cell %d,%d is drawn", cell.x, cell.y);
}

START_TEST(each_edge_is_drawn_once) {
    const figure ground = box_figure(0, 0, 4, 3);
    throng_triangulation triangles;
    OK(throng_polygon_triangulate(polygon_of(&ground), NULL, &triangles));
    double lengths[2] = {0, 0};
    const throng_draw draw = {.cell = refuse_cell, .line = add_length, .user = lengths};
    OK(throng_draw_triangulation(&draw, &triangles));
    ck_assert(lengths[0] == 5 && lengths[1] == 14);
    throng_triangulation_free(&triangles);
}
END_TEST

void add_navmesh_command_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-command");
    tcase_add_test(group, the_command_routes_over_a_mesh);
    tcase_add_test(group, the_command_writes_a_mesh);
    tcase_add_test(group, each_edge_is_drawn_once);
}
