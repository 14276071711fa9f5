/* Meshes and the game's allocator: running out of memory, and needing no more of it. */
#include "tests/ledger.h"
#include "tests/meshes.h"

/* Like RETRY, for a call that would change a mesh. */
#define RETRY_EDIT(books, navmesh, call)                                                           \
    do {                                                                                           \
        const uint64_t hash = throng_navmesh_hash(navmesh);                                        \
        const int vertices = throng_navmesh_describe(navmesh).vertex_count;                        \
        throng_status status = (call);                                                             \
        if (status == THRONG_OUT_OF_MEMORY) {                                                      \
            (books)->errors_seen++;                                                                \
            REQUIRE(throng_navmesh_hash(navmesh) == hash &&                                        \
                        throng_navmesh_describe(navmesh).vertex_count == vertices,                 \
                    "a failed call changed the mesh");                                             \
            status = (call);                                                                       \
        }                                                                                          \
        OK(status);                                                                                \
        check_mesh(navmesh);                                                                       \
    } while (0)

static void ask_questions(ledger *books, throng_navmesh_search *search) {
    for (int trip = 0; trip < 6; trip++) {
        const throng_navmesh_path_def def = {
            {2, 2}, trip < 4 ? at(57, 3) : at(30.5, 5), (float)(trip % 2), trip == 2, 9};
        throng_navmesh_path path;
        RETRY(books, throng_navmesh_find(search, &def, &path));
        REQUIRE(path.reaches_goal == (trip < 4), "trip %d", trip);
        throng_follower unit = {.position = def.start, .radius = def.radius};
        RETRY(books, throng_navmesh_follow(search, &path, 200, &unit));
        REQUIRE(unit.state == THRONG_FOLLOWER_ARRIVED, "trip %d", trip);
    }
}

static void play_round(ledger *books, world *scene, const meshed *place) {
    throng_navmesh *navmesh = place->navmesh;
    throng_navmesh_obstacle obstacles[8];
    for (int index = 0; index < COUNT(obstacles); index++) {
        figure shape = turned_box(at(15, 8), 12, 1, index);
        RETRY_EDIT(books, navmesh,
                   throng_navmesh_add_obstacle(navmesh, polygon_of(&shape), &obstacles[index]));
        shape = turned_box(at(31, 6), 14, 2, index);
        RETRY_EDIT(books, navmesh,
                   throng_navmesh_move_obstacle(navmesh, obstacles[index], polygon_of(&shape)));
    }
    throng_obstacle rock;
    RETRY(books, throng_grid_add_obstacle(scene->grid, throng_shape_circle(at(48, 4), 7), &rock));
    throng_grid_update(scene->grid);
    RETRY_EDIT(books, navmesh, throng_navmesh_update(navmesh));
    ask_questions(books, place->search);
    for (int index = 0; index < COUNT(obstacles); index++) {
        RETRY_EDIT(books, navmesh, throng_navmesh_remove_obstacle(navmesh, obstacles[index]));
    }
    OK(throng_grid_remove_obstacle(scene->grid, rock));
    throng_grid_update(scene->grid);
    RETRY_EDIT(books, navmesh, throng_navmesh_update(navmesh));
    ck_assert_int_eq(throng_navmesh_describe(navmesh).vertex_count, 10);
}

static meshed open_mesh(ledger *books, world *scene) {
    *scene = blank_world(60, 20);
    paint_box(scene, 30, 0, 1, 15, WALL);
    scene->def.runtime =
        (throng_runtime){.allocator = ledger_allocator(books), .jobs.worker_count = 1};
    RETRY(books, throng_grid_create(&scene->def, &scene->grid));
    throng_navmesh_def def = throng_navmesh_default_def();
    def.grid = scene->grid;
    meshed place = {0};
    RETRY(books, throng_navmesh_create(&def, &place.navmesh));
    RETRY(books, throng_navmesh_search_create(place.navmesh, &place.search));
    return place;
}

static void use_a_grid(ledger *books) {
    world scene;
    meshed place = open_mesh(books, &scene);
    play_round(books, &scene, &place);
    free_mesh(&place);
    free_world(&scene);
}

static bool is_in_circle(void *user, throng_vec2 position) {
    (void)user;
    return distance(position, at(10, 10)) < 8;
}

static void use_the_rest(ledger *books) {
    const figure shape = box_figure(8, 8, 3, 3);
    throng_navmesh_def def = throng_navmesh_default_def();
    def.sampler = (throng_sampler){is_in_circle, NULL, 20, 20, {0, 0}, 1, 4};
    def.runtime.allocator = ledger_allocator(books);
    throng_navmesh *meshes[2];
    throng_navmesh_obstacle obstacle;
    RETRY(books, throng_navmesh_create(&def, &meshes[0]));
    RETRY(books, throng_navmesh_add_obstacle(meshes[0], polygon_of(&shape), &obstacle));
    uint8_t bytes[1024];
    size_t size = 0;
    OK(throng_navmesh_save(meshes[0], bytes, sizeof bytes, &size));
    RETRY(books, throng_navmesh_restore(bytes, size, NULL, &def.runtime, &meshes[1], NULL));
    throng_outlines outlines;
    throng_triangulation triangles;
    RETRY(books, throng_polygon_offset(polygon_of(&shape), 1, &def.runtime.allocator, &outlines));
    RETRY(books, throng_polygon_triangulate(outlines.polygon, &def.runtime.allocator, &triangles));
    ck_assert_int_eq(triangles.triangle_count, 30);
    throng_triangulation_free(&triangles);
    throng_outlines_free(&outlines);
    throng_navmesh_destroy(meshes[0]);
    throng_navmesh_destroy(meshes[1]);
}

START_TEST(each_allocation_for_a_mesh_may_fail) {
    fail_each_allocation(use_a_grid);
    fail_each_allocation(use_the_rest);
}
END_TEST

START_TEST(a_steady_mesh_stops_allocating) {
    ledger books = {0};
    world scene;
    meshed place = open_mesh(&books, &scene);
    int after_warming_up = 0;
    for (int round = 0; round < 40; round++) {
        after_warming_up = round <= 10 ? books.allocations : after_warming_up;
        play_round(&books, &scene, &place);
    }
    ck_assert_int_eq(books.allocations, after_warming_up);
    free_mesh(&place);
    free_world(&scene);
}
END_TEST

void add_navmesh_memory_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-memory");
    tcase_add_test(group, each_allocation_for_a_mesh_may_fail);
    tcase_add_test(group, a_steady_mesh_stops_allocating);
}
