/* The entry point, and the targets for meshes, scenarios and scripts. */
#include "tests/fuzz/fuzz.h"

#include "cli/commands.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

const char *as_file(const char *name, const uint8_t *data, size_t size) {
    (void)remove(name); /* some file systems flush a file that is overwritten */
    FILE *file = fopen(name, "wb");
    must(file != NULL && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    return name;
}

/* Whatever reads as a mesh must build, unless there is a reason. Large ones could take any time. */
static void fuzz_obj(const uint8_t *data, size_t size) {
    throng_mesh mesh;
    throng_message message = {""};
    if (throng_mesh_read(as_file("input.obj", data, size), &mesh, &message) != THRONG_OK) {
        must(message.text[0] != '\0');
        return;
    }
    throng_grid_def def = throng_grid_default_def();
    for (int32_t index = 0; index < 3 * mesh.vertex_count; index++) {
        def.cell_size =
            index % 3 == 1 ? def.cell_size : fmaxf(def.cell_size, fabsf(mesh.vertices[index]) / 40);
    }
    throng_grid *grid = NULL;
    const throng_status status = throng_grid_create_from_mesh(&def, &mesh, &grid);
    must((status == THRONG_INVALID_ARGUMENT) == (throng_mesh_problem(&def, &mesh) != NULL));
    throng_grid_destroy(grid);
    throng_mesh_free(&mesh);
}

static void fuzz_scenario(const uint8_t *data, size_t size) {
    throng_scenario scenario;
    if (throng_scenario_read(as_file("input.scen", data, size), &scenario, NULL) == THRONG_OK) {
        throng_scenario_free(&scenario);
    }
}

/* A script may not leave its folder, nor use a number above 99, which could take any time. */
static bool is_tame(const uint8_t *data, size_t size) {
    int digits = 0;
    for (size_t at = 0; at < size; at++) {
        if (data[at] == '/' || data[at] >= 0x80 || data[at] == 0 ||
            (digits > 0 && tolower(data[at]) == 'e')) {
            return false;
        }
        digits = isdigit(data[at]) ? digits + 1 : data[at] == '.' ? 1 : 0;
        if (digits > 2) {
            return false;
        }
    }
    return true;
}

static void fuzz_script(const uint8_t *data, size_t size) {
    if (is_tame(data, size)) {
        const options given = {.operands = {as_file("input.txt", data, size)}, .operand_count = 1};
        world scene = {0};
        (void)run_sim(&given, &scene);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct {
        const char *name;
        fuzz_target *run;
    } targets[] = {{"map", fuzz_map},     {"netpbm", fuzz_netpbm},     {"asc", fuzz_asc},
                   {"csv", fuzz_csv},     {"chunks", fuzz_chunks},     {"tiff", fuzz_tiff},
                   {"raw", fuzz_raw},     {"scenario", fuzz_scenario}, {"script", fuzz_script},
                   {"world", fuzz_world}, {"navmesh", fuzz_navmesh},   {"obj", fuzz_obj}};
    const char *wanted = getenv("THRONG_FUZZ");
    for (size_t index = 0; wanted != NULL && index < sizeof targets / sizeof targets[0]; index++) {
        if (strcmp(wanted, targets[index].name) == 0) {
            targets[index].run(data, size);
            return 0;
        }
    }
    abort();
}
