/* Twin worlds, saving and restoring. `make lockstep` compares builds and platforms. */
#include "tests/busy.h"
#include "tests/command.h"
#include "tests/fixtures.h"
#include "tests/worlds.h"

#include "crowd/crowd.h"
#include "flowfield/service.h"

static const throng_runtime one_thread = {.jobs.worker_count = 1};

static void require_twins(const busy *first, const busy *second) {
    const char *module = differing_module(hash_world(&first->world), hash_world(&second->world));
    REQUIRE(module == NULL, "the %s differs at tick %d", module, first->tick);
}

static void require_same_bytes(const busy *first, const busy *second) {
    REQUIRE(save_alike(&first->world, &second->world), "the saves differ at tick %d", first->tick);
}

START_TEST(twins_agree_whatever_their_queries_and_cache) {
    static busy plain;
    static busy other;
    busy_begin(&plain, one_thread, 16 << 20);
    busy_begin(&other, one_thread, _i == 0 ? 0 : 150000);
    while (plain.tick < 600) {
        busy_tick(&plain);
        busy_tick(&other);
        if (other.tick % 7 == 0) {
            busy_ask(&other, other.tick);
        }
        require_twins(&plain, &other);
    }
    require_same_bytes(&plain, &other);
    ck_assert(throng_flow_describe(plain.world.flow).tile_hits >
              throng_flow_describe(other.world.flow).tile_hits);
    throng_world_destroy(&plain.world);
    throng_world_destroy(&other.world);
}
END_TEST

static void restore_copy(const busy *original, const throng_world *similar, busy *copy) {
    const throng_restore_def def = {one_thread, throng_flow_default_def(), similar};
    *copy = *original;
    copy->world = copy_world(&original->world, &def);
}

START_TEST(a_restored_world_goes_on_bit_for_bit) {
    static busy original;
    static busy copy;
    static busy older;
    busy_begin(&original, one_thread, 16 << 20);
    restore_copy(&original, NULL, &older);
    /* These strides land on ticks with edits, orders and half-done jobs pending. */
    const int stride = (int[]){25, 40, 13}[_i];
    while (original.tick < 500) {
        restore_copy(&original, original.tick % 3 == 0 ? NULL : &older.world, &copy);
        require_same_bytes(&original, &copy);
        throng_world_destroy(&older.world);
        restore_copy(&original, &original.world, &older);
        for (int tick = 0; tick < stride; tick++) {
            require_twins(&original, &copy);
            busy_tick(&original);
            busy_tick(&copy);
        }
        require_same_bytes(&original, &copy);
        throng_world_destroy(&copy.world);
    }
    throng_world_destroy(&original.world);
    throng_world_destroy(&older.world);
}
END_TEST

START_TEST(a_difference_shows_in_its_own_modules_hash) {
    static busy scene;
    busy_begin(&scene, one_thread, 0);
    while (scene.tick < 20) {
        busy_tick(&scene);
    }
    uint64_t before[4];
    uint64_t after[4];
    busy_hash(&scene, before);
    throng_unit_def unit;
    OK(throng_crowd_get_unit(scene.world.crowd, scene.units[5], &unit));
    unit.speed = nextafterf(unit.speed, 0);
    OK(_i == 0 ? throng_grid_set_paint(scene.world.grid, (throng_area){99, 99, 1, 1}, &(uint8_t){1})
       : _i == 1 ? throng_flow_extend(scene.world.flow, scene.field, &unit.position, 1)
       : _i == 2 ? throng_crowd_set_unit(scene.world.crowd, scene.units[5], &unit)
                 : throng_fog_share(scene.world.fog, 1, 1));
    busy_hash(&scene, after);
    for (int module = 0; module < 4; module++) {
        ck_assert((before[module] != after[module]) == (module == _i));
    }
    throng_world_destroy(&scene.world);
}
END_TEST

static const char *refusal(const uint8_t *bytes, size_t size, throng_status status) {
    throng_world untouched = {0};
    const char *problem = NULL;
    FAILS(throng_world_restore(bytes, size, NULL, &untouched, &problem), status);
    REQUIRE(untouched.grid == NULL && problem != NULL, "a refusal left a world, or gave no reason");
    return problem;
}

static uint8_t *save_at_tick(int tick, size_t *size) {
    static busy scene;
    busy_begin(&scene, one_thread, 0);
    while (scene.tick < tick) {
        busy_tick(&scene);
    }
    uint8_t *bytes = busy_save(&scene, size);
    throng_world_destroy(&scene.world);
    return bytes;
}

START_TEST(damaged_or_newer_data_is_refused_with_the_reason) {
    size_t size = 0;
    uint8_t *bytes = save_at_tick(30, &size);
    seed_random(1);
    for (int trial = 0; trial < 200; trial++) {
        ck_assert(strstr(refusal(bytes, (size_t)(trial < 40 ? trial : random_below((int)size)),
                                 THRONG_BAD_FORMAT),
                         "truncated"));
        const int place =
            trial < 8 ? trial : 20 + (trial < 40 ? trial : random_below((int)size - 20));
        bytes[place] ^= (uint8_t)(1 << trial % 8);
        ck_assert(strstr(refusal(bytes, size, THRONG_BAD_FORMAT), "corrupt"));
        bytes[place] ^= (uint8_t)(1 << trial % 8);
    }
    reseal(bytes, size, version_of(bytes) + 1);
    ck_assert(strstr(refusal(bytes, size, THRONG_UNSUPPORTED), "newer"));
    free(bytes);
}
END_TEST

/* With the checksum put right, the reader's own checks are all that stand in the way. */
START_TEST(nonsense_with_a_good_checksum_does_no_harm_to_read) {
    size_t size = 0;
    uint8_t *bytes = save_at_tick(50, &size);
    const throng_restore_def def = {one_thread, {0}, NULL};
    seed_random(_i);
    int refused = 0;
    for (int trial = 0; trial < 60; trial++) {
        const size_t place =
            size - 1 - (size_t)random_below(trial % 2 ? 120000 : (int)size - TG_ENVELOPE_SIZE);
        const uint8_t old = bytes[place];
        bytes[place] = (uint8_t)(trial % 3 ? random_below(256) : 0xff);
        const size_t kept = trial % 10 == 0 ? place + 1 : size;
        reseal(bytes, kept, version_of(bytes));
        throng_world restored = {0};
        const throng_status status = throng_world_restore(bytes, kept, &def, &restored, NULL);
        ck_assert(status == THRONG_BAD_FORMAT || (status == THRONG_OK && kept == size));
        refused += status != THRONG_OK;
        throng_world_destroy(&restored);
        bytes[place] = old;
    }
    ck_assert_int_gt(refused, 6);
    free(bytes);
}
END_TEST

START_TEST(a_saved_cost_is_refused_only_if_out_of_range) {
    world scene = blank_world(20, 20);
    build_world(&scene);
    solve(&scene, field_to(at(5, 5), &(throng_vec2){15, 15}, 1));
    float *costs = scene.flow->roster.fields.items[0]->tiling.tiles.items[0]->costs;
    const float values[] = {-1e6F, TG_UNREACHED, -1.1e6F, 2 * TG_UNREACHED, NAN, -NAN, INFINITY};
    const throng_restore_def def = {.runtime.simd = _i ? THRONG_SIMD_SCALAR : THRONG_SIMD_BEST};
    for (int trial = 0; trial < 3 * COUNT(values); trial++) {
        const int cell = (int[]){0, 61 * trial, TG_WINDOW_CELLS - 1}[trial % 3];
        const float old = costs[cell];
        costs[cell] = values[trial / 3];
        const saved save = save_world(&(throng_world){.grid = scene.grid, .flow = scene.flow});
        throng_world restored = {0};
        ck_assert_int_eq(throng_world_restore(save.bytes, save.size, &def, &restored, NULL),
                         trial / 3 < 2 ? THRONG_OK : THRONG_BAD_FORMAT);
        throng_world_destroy(&restored);
        free(save.bytes);
        costs[cell] = old;
    }
    free_world(&scene);
}
END_TEST

START_TEST(a_saved_station_past_the_end_of_its_route_does_no_harm) {
    static busy scene;
    static busy copy;
    busy_begin(&scene, one_thread, 0);
    while (scene.tick < 20) {
        busy_tick(&scene);
    }
    for (int index = 0; index < BUSY_UNITS; index++) {
        scene.world.crowd->agents.items[index].station = INT32_MAX;
    }
    restore_copy(&scene, NULL, &copy);
    busy_tick(&scene);
    busy_tick(&copy);
    require_twins(&scene, &copy);
    throng_world_destroy(&scene.world);
    throng_world_destroy(&copy.world);
}
END_TEST

START_TEST(a_file_of_version_1_still_loads_whole) {
    RUN_WELL("sim tests/fixtures/load_version_1.txt");
}
END_TEST

START_TEST(a_script_goes_on_alike_after_a_load) {
    write_scratch_text(
        "first.txt", "terrain cliffs 120 90\nspawn a 40 20 70 sight=9\nspawn b 3 60 40 radius=0.9\n"
                     "move a 100 20\nstep 30\nblock w 50 40 52 60\nmove b 20 20\nsave game.save\n"
                     "step 50\nunblock w\nmove a 60 80\nstep 50\nhash\n");
    write_scratch_text(
        "second.txt",
        "load game.save\nstep 50\nunblock w\nmove a 60 80\nstep 50\nhash\nsave game.save\n");
    char first[64];
    (void)snprintf(first, sizeof first, "%s", RUN_WELL("sim @first.txt --threads 2"));
    ck_assert(strncmp(first, "hash 130 ", 9) == 0 && strlen(first) == 26);
    ck_assert_str_eq(RUN_WELL("sim @second.txt --simd scalar"), first);

    size_t size = 0;
    char *bytes = read_whole(scratch_path("game.save"), &size);
    write_scratch("game.save", bytes, size / 2);
    const run result = run_command("sim @second.txt");
    ck_assert(result.exit_code == 2 && strstr(result.errors, "second.txt:1: ") &&
              strstr(result.errors, "truncated"));
    free(bytes);
}
END_TEST

void add_snapshot_tests(Suite *suite) {
    TCase *group = add_case(suite, "snapshot");
    tcase_add_loop_test(group, twins_agree_whatever_their_queries_and_cache, 0, 2);
    tcase_add_loop_test(group, a_restored_world_goes_on_bit_for_bit, 0, 3);
    tcase_add_loop_test(group, a_difference_shows_in_its_own_modules_hash, 0, 4);
    tcase_add_test(group, damaged_or_newer_data_is_refused_with_the_reason);
    tcase_add_loop_test(group, nonsense_with_a_good_checksum_does_no_harm_to_read, 0,
                        seed_multiple());
    tcase_add_loop_test(group, a_saved_cost_is_refused_only_if_out_of_range, 0, 2);
    tcase_add_test(group, a_saved_station_past_the_end_of_its_route_does_no_harm);
    tcase_add_test(group, a_file_of_version_1_still_loads_whole);
    tcase_add_test(group, a_script_goes_on_alike_after_a_load);
}
