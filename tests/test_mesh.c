/* Grids from triangles, and the OBJ reader. */
#include "tests/command.h"
#include "tests/floors.h"
#include "tests/ledger.h"

enum {
    MOST_QUADS = 300
};

typedef struct model {
    float vertices[MOST_QUADS * 4][3];
    int32_t triangles[MOST_QUADS * 2][3];
    uint8_t paint[MOST_QUADS * 2];
    int32_t quad_count;
} model;

static void add_quad(model *made, const float corners[4][3], uint8_t paint) {
    const int32_t first = 4 * made->quad_count++;
    memcpy(made->vertices[first], corners, 4 * sizeof corners[0]);
    for (int32_t half = 0; half < 2; half++) {
        const int32_t triangle[3] = {first, first + 1 + half, first + 2 + half};
        memcpy(made->triangles[first / 2 + half], triangle, sizeof triangle);
        made->paint[first / 2 + half] = paint;
    }
}

static void add_slab(model *made, throng_vec2 low, throng_vec2 high, float y, uint8_t paint) {
    const float corners[4][3] = {
        {low.x, y, low.y}, {low.x, y, high.y}, {high.x, y, high.y}, {high.x, y, low.y}};
    add_quad(made, corners, paint);
}

static throng_mesh mesh_of(const model *made) {
    return (throng_mesh){made->vertices[0], made->triangles[0], made->paint, 4 * made->quad_count,
                         2 * made->quad_count};
}

static throng_grid_def walker_def(void) {
    throng_grid_def def = throng_grid_default_def();
    def.cell_size = 0.25F;
    def.classes[0].max_slope = 1;
    return def;
}

static world build_model(const model *made, int32_t worker_count) {
    world scene = {.def = walker_def(), .flow_def = throng_flow_default_def()};
    const throng_mesh mesh = mesh_of(made);
    scene.def.runtime.jobs.worker_count = worker_count;
    OK(throng_grid_create_from_mesh(&scene.def, &mesh, &scene.grid));
    OK(throng_flow_create(scene.grid, &scene.flow_def, &scene.flow));
    OK(throng_search_create(throng_flow_graph(scene.flow), &scene.search));
    return scene;
}

static throng_place place_near(const world *scene, throng_vec2 position, float height) {
    throng_place place;
    OK(throng_grid_nearest_place(scene->grid, 0, position, height, &place));
    return place;
}

/* From the ground; infinite if there is no way. */
static float walk_to(world *scene, throng_vec2 start, throng_vec2 end, float height) {
    const throng_place place = place_near(scene, end, height);
    throng_path_def def = {
        {0, 0.4F}, start, throng_goal_point(place.position), THRONG_PATH_HIERARCHICAL, 0};
    throng_path path;
    float found;
    def.goal.level = place.level;
    OK(throng_grid_settle(scene->grid, &(throng_place){place.position, place.level}, 1, &found));
    ck_assert_float_eq_tol(found, height, 0.2F);
    OK(throng_graph_prepare(throng_flow_graph(scene->flow), def.mover));
    OK(throng_search_find(scene->search, &def, &path));
    return path.reaches_goal ? path.length : INFINITY;
}

/* It winds round the origin between radii 4 and 8, and rises by 4 with each turn. */
static model spiral(int turns) {
    model made = {0};
    add_slab(&made, at(-12, -12), at(12, 12), 0, 0);
    for (int step = 0; step < 32 * turns; step++) {
        float corners[4][3];
        for (int corner = 0; corner < 4; corner++) {
            const int along = step + corner / 2;
            const float radius = corner == 0 || corner == 3 ? 4 : 8;
            corners[corner][0] = radius * cosf((float)along * 0.19634954F);
            corners[corner][1] = (float)along / 8;
            corners[corner][2] = radius * sinf((float)along * 0.19634954F);
        }
        add_quad(&made, (const float(*)[3])corners, 0);
    }
    return made;
}

START_TEST(a_spiral_ramp_is_walked_turn_by_turn) {
    const model made = spiral(4);
    world scene = build_model(&made, 1);
    world twin = build_model(&made, 3);
    ck_assert(throng_grid_hash(scene.grid) == throng_grid_hash(twin.grid));
    float before = walk_to(&scene, at(6, -2), at(-6, 0), 2);
    for (int turn = 1; turn < 4; turn++) {
        const float length = walk_to(&scene, at(6, -2), at(-6, 0), 2 + 4 * (float)turn);
        ck_assert(length - before > 6.28F * 4.4F && length - before < 6.28F * 5.2F);
        before = length;
    }
    free_world(&scene);
    free_world(&twin);
}
END_TEST

START_TEST(stairs_lead_to_a_storey_if_they_are_within_the_climb) {
    const float rise = _i == 0 ? 0.4F : 0.7F;
    model made = {0};
    add_slab(&made, at(0, 0), at(30, 12), 0, 0);
    for (int step = 1; step < 8; step++) {
        add_slab(&made, at(4 + step, 4), at(5 + step, 8), rise * (float)step, 0);
    }
    add_slab(&made, at(12, 2), at(28, 10), rise * 8, 7);
    world scene = build_model(&made, 1);
    const float length = walk_to(&scene, at(2, 6), at(20, 6), rise * 8);
    ck_assert(_i == 0 ? fabsf(length - 18) < 0.3F : isinf(length));
    ck_assert_float_eq_tol(walk_to(&scene, at(26, 6), at(20, 6), 0), 6, 0.3F);
    throng_cell_info info;
    OK(throng_grid_describe_place(scene.grid, 0, place_near(&scene, at(20, 6), rise * 8), &info));
    ck_assert_int_eq(info.paint, 7);
    free_world(&scene);
}
END_TEST

START_TEST(a_low_beam_bars_the_way) {
    model made = {0};
    add_slab(&made, at(0, 0), at(20, 6), 0, 0);
    add_slab(&made, at(9, 0), at(11, 6), _i == 0 ? 1.8F : 2.2F, 0);
    world scene = build_model(&made, 1);
    ck_assert(isfinite(walk_to(&scene, at(2, 3), at(18, 3), 0)) == (_i == 1));
    free_world(&scene);
}
END_TEST

START_TEST(a_bad_mesh_is_refused) {
    model made = spiral(1);
    const throng_grid_def def = walker_def();
    throng_mesh mesh = mesh_of(&made);
    throng_grid *grid;
    made.triangles[3][1] = _i == 0 ? mesh.vertex_count : _i == 1 ? -1 : 0;
    made.vertices[2][0] = _i == 2 ? NAN : _i == 3 ? 1e8F : 0;
    mesh.triangle_count = _i == 4 ? 0 : mesh.triangle_count;
    ck_assert_ptr_nonnull(throng_mesh_problem(&def, &mesh));
    FAILS(throng_grid_create_from_mesh(&def, &mesh, &grid), THRONG_INVALID_ARGUMENT);
}
END_TEST

START_TEST(a_mesh_of_too_many_storeys_is_refused) {
    static const int storeys[] = {THRONG_MAX_LEVELS, THRONG_MAX_LEVELS + 1, MOST_QUADS, MOST_QUADS};
    model made = {0};
    for (int storey = 0; storey < storeys[_i]; storey++) {
        add_slab(&made, at(0, 0), at(3, 3), (_i < 3 ? 3.0F : -3.0F) * (float)storey, 0);
    }
    const throng_grid_def def = walker_def();
    const throng_mesh mesh = mesh_of(&made);
    throng_grid *grid = NULL;
    FAILS(throng_grid_create_from_mesh(&def, &mesh, &grid),
          _i == 0 ? THRONG_OK : THRONG_LIMIT_REACHED);
    throng_grid_destroy(grid);
}
END_TEST

static void build_spiral(ledger *books) {
    const model made = spiral(2);
    const throng_mesh mesh = mesh_of(&made);
    throng_grid_def def = walker_def();
    throng_grid *grid;
    def.cell_size = 0.5F;
    def.runtime.allocator = ledger_allocator(books);
    def.runtime.jobs.worker_count = 1;
    RETRY(books, throng_grid_create_from_mesh(&def, &mesh, &grid));
    throng_grid_destroy(grid);
}

START_TEST(the_builder_survives_running_out_of_memory) {
    fail_each_allocation(build_spiral);
}
END_TEST

/* Each is an L of area 3, whose first corner cannot see all the others. */
static const char *const spellings[] = {
    "v 2 0 1\nv 1 0 1\nv 1 0 2\nv 0 0 2\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6",
    ("# a\r\nmtllib a.mtl\r\no L\r\nv 2 0 1\r\nv 1 0 1\r\nv 1 0 2\r\nv 0 0 2\r\nv 0 0 0\r\n"
     "v 2e0 0 0 1\r\nvt 0 0\r\nvn 0 1 0\r\ng a b\r\ns off\r\nf 1/1/1 2/1/1 3//1 4/1 5 6 # b\r\n"),
    "v 2 0 1\rv 1 0 1\rv 1 0 2\rv 0 0 2\rv 0 0 0\r\tv  2 0 0\rf -6 -5 -4 -3 -2 -1\r"};

START_TEST(an_obj_file_is_read_however_it_is_spelt) {
    throng_mesh mesh;
    float area = 0;
    OK(throng_mesh_read(write_scratch_text("l.obj", spellings[_i]), &mesh, NULL));
    ck_assert_int_eq(mesh.triangle_count, 4);
    for (const int32_t *corners = mesh.triangles; corners < mesh.triangles + 12; corners += 3) {
        const float *a = &mesh.vertices[3 * (size_t)corners[0]];
        const float *b = &mesh.vertices[3 * (size_t)corners[1]];
        const float *c = &mesh.vertices[3 * (size_t)corners[2]];
        area += fabsf((b[0] - a[0]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[0] - a[0])) / 2;
    }
    ck_assert_float_eq(area, 3);
    throng_mesh_free(&mesh);
}
END_TEST

static const char *const bad_lines[] = {"f 1 2 4", "f 0 1 2", "f -4 1 2",  "f 1 2",
                                        "f 1 2 x", "v 1 2",   "v 1 2 nan", "f 1 2 99999999999"};

START_TEST(a_bad_obj_file_is_refused_with_its_line) {
    char text[100];
    throng_mesh mesh;
    throng_message message;
    (void)snprintf(text, sizeof text, "v 0 0 0\nv 1 0 0\nv 0 0 1\n%s\nf 1 2 3\n", bad_lines[_i]);
    ck_assert_int_ne(throng_mesh_read(write_scratch_text("bad.obj", text), &mesh, &message),
                     THRONG_OK);
    ck_assert_msg(strstr(message.text, ":4:") != NULL, "%s", message.text);
}
END_TEST

START_TEST(the_command_routes_in_the_coordinates_of_a_mesh) {
    static const char *const methods[] = {"flow", "hpa", "astar"};
    ck_assert_double_eq(json_number(RUN_WELL("info examples/scripts/yard.obj --json"), "levels"),
                        2);
    const char *json =
        RUN_WELL("route examples/scripts/yard.obj --from 30,0,12 --to 30,4,12 --method %s --json",
                 methods[_i]);
    ck_assert_ptr_nonnull(strstr(json, "reached"));
    ck_assert_ptr_nonnull(strstr(json, ", 4, 1"));
    /* Out from under the terrace, on to the ramp where it is within the climb, and up. */
    ck_assert_double_eq_tol(json_number(json, "length"), 41.5, 2.5);
}
END_TEST

void add_mesh_tests(Suite *suite) {
    add_span_tests(suite);
    TCase *tests = add_case(suite, "mesh");
    tcase_add_test(tests, a_spiral_ramp_is_walked_turn_by_turn);
    tcase_add_loop_test(tests, stairs_lead_to_a_storey_if_they_are_within_the_climb, 0, 2);
    tcase_add_loop_test(tests, a_low_beam_bars_the_way, 0, 2);
    tcase_add_loop_test(tests, a_bad_mesh_is_refused, 0, 5);
    tcase_add_loop_test(tests, a_mesh_of_too_many_storeys_is_refused, 0, 4);
    tcase_add_test(tests, the_builder_survives_running_out_of_memory);
    tcase_add_loop_test(tests, the_command_routes_in_the_coordinates_of_a_mesh, 0, 3);
    tcase_add_loop_test(tests, an_obj_file_is_read_however_it_is_spelt, 0, COUNT(spellings));
    tcase_add_loop_test(tests, a_bad_obj_file_is_refused_with_its_line, 0, COUNT(bad_lines));
}
