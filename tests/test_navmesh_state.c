/* Saving and restoring meshes, and sharing them between threads. */
#include "tests/meshes.h"

#include "base/stream.h"

typedef struct saved {
    uint8_t *bytes;
    size_t size;
} saved;

static saved save_mesh(const throng_navmesh *navmesh) {
    saved copy = {0};
    FAILS(throng_navmesh_save(navmesh, NULL, 0, &copy.size), THRONG_LIMIT_REACHED);
    copy.bytes = allocate(copy.size, 1);
    OK(throng_navmesh_save(navmesh, copy.bytes, copy.size, &copy.size));
    return copy;
}

static meshed restore_mesh(saved copy, const throng_grid *grid) {
    meshed place = {0};
    OK(throng_navmesh_restore(copy.bytes, copy.size, grid, NULL, &place.navmesh, NULL));
    OK(throng_navmesh_search_create(place.navmesh, &place.search));
    return place;
}

/* Whole and half coordinates make for many ties. */
static void check_same_answers(const meshed *first, const meshed *second) {
    for (int trip = 0; trip < 12; trip++) {
        throng_navmesh_path_def def = throng_navmesh_path_default_def();
        def.start = at(trip * 4.5, random_below(40));
        def.goal = at(random_below(60), trip * 3);
        def.radius = (float)(trip % 4) / 4;
        def.quick = trip % 8 == 0;
        throng_navmesh_path paths[2];
        OK(throng_navmesh_find(first->search, &def, &paths[0]));
        OK(throng_navmesh_find(second->search, &def, &paths[1]));
        REQUIRE(paths[0].count == paths[1].count &&
                    tg_hash_bytes(0, paths[0].waypoints, (size_t)paths[0].count * 16) ==
                        tg_hash_bytes(0, paths[1].waypoints, (size_t)paths[1].count * 16),
                "trip %d differs", trip);
    }
    ck_assert(throng_navmesh_hash(first->navmesh) == throng_navmesh_hash(second->navmesh));
}

/* Adds or removes one obstacle, in the same way in each mesh. */
static void edit_alike(meshed *places, int count, throng_navmesh_obstacle *obstacle) {
    const int x = random_below(60);
    const figure shape = x % 2 == 0 ? box_figure(x, random_below(40), 3, 2)
                                    : random_figure(at(x, random_below(40)), 4);
    throng_navmesh_obstacle made[2] = {{0, 0}, {0, 0}};
    for (int index = 0; index < count; index++) {
        OK(obstacle->generation != 0
               ? throng_navmesh_remove_obstacle(places[index].navmesh, *obstacle)
               : throng_navmesh_add_obstacle(places[index].navmesh, polygon_of(&shape),
                                             &made[index]));
    }
    ck_assert(memcmp(&made[0], &made[count - 1], sizeof made[0]) == 0);
    *obstacle = made[0];
}

START_TEST(a_restored_mesh_goes_on_alike) {
    for (int seed = 0; seed < 12 * seed_multiple(); seed++) {
        seed_random(seed);
        world scene = random_world(60, 40, false);
        paint_box(&scene, 20, 10, 20, 20, 0);
        build_world(&scene);
        const figure ground = box_figure(0, 0, 60, 40);
        meshed twins[2] = {seed % 3 == 0 ? mesh_of_polygon(polygon_of(&ground))
                                         : mesh_of_world(&scene, (float)(seed % 3 - 1))};
        throng_navmesh_obstacle obstacles[30] = {{0, 0}};
        for (int edit = 0; edit < 80; edit++) {
            edit_alike(twins, 1, &obstacles[random_below(COUNT(obstacles))]);
        }
        add_box(&scene, 48, random_below(35), 4, 4);
        throng_grid_update(scene.grid);
        const saved copy = save_mesh(twins[0].navmesh);
        twins[1] = restore_mesh(copy, seed % 3 == 0 ? NULL : scene.grid);
        for (int round = 0; round < 6; round++) {
            check_same_mesh(twins[0].navmesh, twins[1].navmesh);
            check_same_answers(&twins[0], &twins[1]);
            const uint64_t hash = throng_navmesh_hash(twins[0].navmesh);
            edit_alike(twins, 2, &obstacles[random_below(COUNT(obstacles))]);
            ck_assert(throng_navmesh_hash(twins[0].navmesh) != hash);
            OK(throng_navmesh_update(twins[0].navmesh));
            OK(throng_navmesh_update(twins[1].navmesh));
        }
        free(copy.bytes);
        free_mesh(&twins[0]);
        free_mesh(&twins[1]);
        free_world(&scene);
    }
}
END_TEST

static saved read_fixture(int which) {
    saved copy = {0};
    copy.bytes = (uint8_t *)read_whole(which == 0 ? "tests/fixtures/navmesh_polygon_1.save"
                                                  : "tests/fixtures/navmesh_cells_1.save",
                                       &copy.size);
    return copy;
}

/* Both are 20×10, with a vacant slot and then a wall from (9, 0) to (11, 8). The cells are blocked
 * from (3, 3) to (5, 5). */
START_TEST(version_one_still_loads) {
    const saved copy = read_fixture(_i);
    meshed place = restore_mesh(copy, NULL);
    ck_assert_float_eq(path_across(&place, at(6, 4), at(14, 4), 0).length, 12);
    ck_assert(path_across(&place, at(1, 1), at(4, 4), 0).reaches_goal == (_i == 0));
    OK(throng_navmesh_remove_obstacle(place.navmesh, (throng_navmesh_obstacle){1, 1}));
    ck_assert_float_eq(path_across(&place, at(6, 4), at(14, 4), 0).length, 8);
    free_mesh(&place);
    free(copy.bytes);
}
END_TEST

static void check_refusal(saved copy, const throng_grid *grid, throng_status status,
                          const char *reason) {
    throng_navmesh *navmesh = NULL;
    const char *problem = "";
    FAILS(throng_navmesh_restore(copy.bytes, copy.size, grid, NULL, &navmesh, &problem), status);
    REQUIRE(navmesh == NULL && strstr(problem, reason) != NULL, "the reason is: %s", problem);
}

START_TEST(damaged_data_is_refused_with_a_reason) {
    const saved copy = read_fixture(1);
    for (size_t size = 0; size < copy.size; size++) {
        check_refusal((saved){copy.bytes, size}, NULL, THRONG_BAD_FORMAT, "truncated");
    }
    world scene = blank_world(20, 10);
    build_world(&scene);
    check_refusal(copy, scene.grid, THRONG_INVALID_ARGUMENT, "grid");
    free_world(&scene);
    copy.bytes[copy.size / 2] ^= 1;
    check_refusal(copy, NULL, THRONG_BAD_FORMAT, "checksum");
    tg_envelope_seal(&(tg_format){"THRONGNM", 2}, copy.bytes, copy.size);
    check_refusal(copy, NULL, THRONG_UNSUPPORTED, "newer");
    free(copy.bytes);
}
END_TEST

START_TEST(nonsense_with_a_good_checksum_does_no_harm) {
    int accepted = 0;
    for (int seed = 0; seed < 1500 * seed_multiple(); seed++) {
        seed_random(seed);
        const saved copy = read_fixture(seed % 2);
        for (int change = 0; change <= seed % 3; change++) {
            copy.bytes[random_below((int)copy.size)] ^= (uint8_t)(1 + random_below(255));
        }
        tg_envelope_seal(&(tg_format){"THRONGNM", 1}, copy.bytes, copy.size);
        meshed place = {0};
        if (throng_navmesh_restore(copy.bytes, copy.size, NULL, NULL, &place.navmesh, NULL) ==
            THRONG_OK) {
            accepted++;
            OK(throng_navmesh_search_create(place.navmesh, &place.search));
            const throng_navmesh_info info = throng_navmesh_describe(place.navmesh);
            const throng_navmesh_path_def def = {info.low, info.high, (float)(seed % 4) / 4, false,
                                                 9};
            throng_navmesh_path path;
            const throng_status status = throng_navmesh_find(place.search, &def, &path);
            REQUIRE(status == THRONG_OK || status == THRONG_NOT_FOUND, "seed %d", seed);
            add_figure(&place, box_figure(2, 2, 9, 3));
            (void)throng_navmesh_remove_obstacle(place.navmesh, (throng_navmesh_obstacle){1, 1});
            check_mesh(place.navmesh);
        }
        free_mesh(&place);
        free(copy.bytes);
    }
    ck_assert(accepted > 300 && accepted < 1400 * seed_multiple());
}
END_TEST

START_TEST(threads_share_a_mesh) {
    seed_random(3);
    meshed place = random_mesh(40);
    float lengths[4] = {0};
#pragma omp parallel for num_threads(4)
    for (int thread = 0; thread < COUNT(lengths); thread++) {
        meshed own = place;
        OK(throng_navmesh_search_create(place.navmesh, &own.search));
        for (int trip = 0; trip < 60; trip++) {
            lengths[thread] +=
                path_across(&own, at(0, trip - 40), at(40, 20 - trip), (float)(trip % 2)).length;
        }
        throng_navmesh_search_destroy(own.search);
    }
    ck_assert(lengths[0] > 0 && lengths[0] == lengths[1] && lengths[0] == lengths[2] &&
              lengths[0] == lengths[3]);
    free_mesh(&place);
}
END_TEST

void add_navmesh_state_tests(Suite *suite) {
    TCase *group = add_case(suite, "navmesh-state");
    tcase_add_test(group, a_restored_mesh_goes_on_alike);
    tcase_add_loop_test(group, version_one_still_loads, 0, 2);
    tcase_add_test(group, damaged_data_is_refused_with_a_reason);
    tcase_add_test(group, nonsense_with_a_good_checksum_does_no_harm);
    tcase_add_test(group, threads_share_a_mesh);
}
