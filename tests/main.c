/* Runs every test, each in its own process. CK_RUN_CASE=NAME picks one case. */
#define _XOPEN_SOURCE 700 /* NOLINT: the standard way to ask for mkdtemp and nftw */

#include "tests/support.h"

#include <ftw.h>
#include <unistd.h>

static char scratch_folder[] = "/tmp/throng-tests-XXXXXX";

const char *scratch_path(const char *name) {
    static char paths[8][256];
    static int next;
    char *path = paths[next++ % 8];
    (void)snprintf(path, sizeof paths[0], "%s/%s", scratch_folder, name);
    return path;
}

const char *write_scratch(const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    REQUIRE(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
            "cannot write %s", path);
    return path;
}

const char *write_scratch_text(const char *name, const char *text) {
    return write_scratch(name, text, strlen(text));
}

char *read_whole(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    REQUIRE(file != NULL && fseek(file, 0, SEEK_END) == 0, "cannot open %s", path);
    const size_t length = (size_t)ftell(file);
    char *bytes = allocate(length, 1);
    REQUIRE(fseek(file, 0, SEEK_SET) == 0 && fread(bytes, 1, length, file) == length &&
                fclose(file) == 0,
            "cannot read %s", path);
    if (size != NULL) {
        *size = length;
    }
    return bytes;
}

const char *data_path(const char *name) {
    static char path[1024];
    const char *folder = getenv("THRONG_DATA");
    (void)snprintf(path, sizeof path, "%s/%s", folder != NULL ? folder : "../shared/data", name);
    return path;
}

TCase *add_case(Suite *suite, const char *name) {
    TCase *group = tcase_create(name);
    tcase_set_timeout(group, 600);
    suite_add_tcase(suite, group);
    return group;
}

int seed_multiple(void) {
    const char *text = getenv("THRONG_SEEDS");
    const long multiple = text != NULL ? strtol(text, NULL, 10) : 1;
    return multiple > 1 && multiple < 100000 ? (int)multiple : 1;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

int main(void) {
    const bool has_data = access(data_path("maps/Aurora.map"), R_OK) == 0;
    if (!has_data && getenv("THRONG_REQUIRE_DATA") != NULL) {
        printf("The public test data is required, but %s is missing.\n", data_path("maps"));
        return EXIT_FAILURE;
    }
    if (mkdtemp(scratch_folder) == NULL) {
        perror(scratch_folder);
        return EXIT_FAILURE;
    }
    suite_part *const parts[] = {
        add_base_tests,      add_grid_tests,     add_edit_tests,        add_terrain_tests,
        add_solver_tests,    add_path_tests,     add_overlay_tests,     add_quick_route_tests,
        add_funnel_tests,    add_level_tests,    add_level_crowd_tests, add_mesh_tests,
        add_steering_tests,  add_goal_tests,     add_repair_tests,      add_service_tests,
        add_demand_tests,    add_memory_tests,   add_crowd_tests,       add_step_tests,
        add_fog_tests,       add_snapshot_tests, add_group_tests,       add_navmesh_tests,
        add_script_tests,    add_reader_tests,   add_mask_tests,        add_elevation_tests,
        add_decoder_tests,   add_draw_tests,     add_animation_tests,   add_tide_tests,
        add_command_tests,   add_fixture_tests,  add_melee_tests,       add_scene_tests,
        add_arrival_tests,   add_order_tests,    add_crowd_def_tests,   add_skirmish_tests,
        add_collision_tests, add_handling_tests, add_queue_tests,       add_engage_tests,
        add_gates_tests,     add_crossing_tests, add_crowd_query_tests, add_placement_tests,
        add_control_tests,   add_jam_tests,      add_traffic_tests,     add_building_tests};
    Suite *suite = suite_create("throng");
    for (int part = 0; part < COUNT(parts); part++) {
        parts[part](suite);
    }
    if (has_data) {
        add_data_tests(suite);
        add_import_data_tests(suite);
        add_jam_data_tests(suite);
        add_quick_route_data_tests(suite);
    } else {
        printf("SKIPPED: the tests on public data, since %s is missing.\n", data_path("maps"));
    }
    (void)fflush(stdout);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
