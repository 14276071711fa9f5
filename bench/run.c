/* throng bench: the table of rows, and how their results are combined and printed. */
#include "bench/bench.h"

#include "cli/commands.h"
#include "examples/scenes/scenes.h"
#include "io/system.h"

#include <errno.h>
#include <math.h>
#include <string.h>

typedef struct row {
    const char *name;
    row_function *measure;
    int32_t setting;
    scene_set scenes;
} row;

static const row rows[] = {
    {"field-dijkstra", row_field, THRONG_SOLVER_DIJKSTRA, SCENES_STRATEGY},
    {"field-eikonal", row_field, THRONG_SOLVER_EIKONAL, SCENES_STRATEGY},
    {"field-maze", row_field, THRONG_SOLVER_DIJKSTRA, SCENES_TIGHT},
    {"field-weighted", row_field, THRONG_SOLVER_EIKONAL, SCENES_WEIGHTED},
    {"field-threads", row_field_threads, 2, SCENES_STRATEGY},
    {"field-4096", row_scale_field, 4096, SCENES_NONE},
    {"tile", row_tile, 0, SCENES_STRATEGY},
    {"sample", row_sample, 0, SCENES_STRATEGY},
    {"build", row_build, 0, SCENES_STRATEGY},
    {"edit", row_edit, 0, SCENES_STRATEGY},
    {"edit-crowd", row_edit_in_crowd, 2000, SCENES_STRATEGY},
    {"edit-500", row_edit_sized, 500, SCENES_NONE},
    {"edit-4000", row_edit_sized, 4000, SCENES_NONE},
    {"route", row_route, 0, SCENES_STRATEGY},
    {"route-waypoints", row_waypoints, 0, SCENES_STRATEGY},
    {"route-quick", row_quick_route, 0, SCENES_STRATEGY},
    {"flood", row_flood, 1000, SCENES_NONE},
    {"order", row_order, 0, SCENES_STRATEGY},
    {"reaim", row_reaim, 0, SCENES_STRATEGY},
    {"burst", row_burst, 0, SCENES_STRATEGY},
    {"requests-own", row_requests, 0, SCENES_NONE},
    {"requests-shared", row_requests, 1, SCENES_NONE},
    {"crowd", row_crowd, 2000, SCENES_STRATEGY},
    {"crowd-10k", row_crowd_sized, 10000, SCENES_NONE},
    {"crowd-100k", row_crowd_sized, 100000, SCENES_NONE},
    {"crowd-100k-two", row_crowd_threads, 100000, SCENES_NONE},
    {"crowd-100k-mixed", row_crowd_mixed, 100000, SCENES_NONE},
    {"crowd-own-goals", row_own_goals, 2000, SCENES_STRATEGY},
    {"crowd-jam", row_jam, 0, SCENES_NONE},
    {"crowd-battle", row_battle, 0, SCENES_NONE},
    {"scenes", row_scenes, SCENE_STANDARD, SCENES_NONE},
    {"scenes-twoway", row_scenes, SCENE_TWO_WAY, SCENES_NONE},
    {"scenes-hostile", row_scenes, SCENE_HOSTILE, SCENES_NONE},
    {"scenes-sparse", row_hrvo, 0, SCENES_NONE},
    {"match", row_match, 0, SCENES_NONE},
    {"fog", row_fog, THRONG_SIGHT_FLOOD, SCENES_STRATEGY},
    {"fog-lines", row_fog, THRONG_SIGHT_LINES, SCENES_STRATEGY},
    {"fog-hills", row_fog_hills, THRONG_SIGHT_FLOOD, SCENES_WEIGHTED},
    {"tide", row_tide, 64, SCENES_NONE},
    {"tide-513", row_tide, 513, SCENES_NONE},
    {"hash", row_snapshot, SNAPSHOT_HASH, SCENES_NONE},
    {"save", row_snapshot, SNAPSHOT_SAVE, SCENES_NONE},
    {"restore", row_snapshot, SNAPSHOT_RESTORE, SCENES_NONE},
    {"hash-fog", row_snapshot, SNAPSHOT_HASH | SNAPSHOT_WITH_FOG, SCENES_NONE},
    {"save-fog", row_snapshot, SNAPSHOT_SAVE | SNAPSHOT_WITH_FOG, SCENES_NONE},
    {"restore-fog", row_snapshot, SNAPSHOT_RESTORE | SNAPSHOT_WITH_FOG, SCENES_NONE},
    {"build-mesh", row_build_mesh, 0, SCENES_MESHES},
    {"navmesh-build", row_navmesh_build, 0, SCENES_STRATEGY},
    {"navmesh-edit", row_navmesh_edit, 0, SCENES_STRATEGY},
    {"navmesh-path", row_navmesh_path, 0, SCENES_STRATEGY},
    {"navmesh-exact", row_navmesh_exact, 0, SCENES_STRATEGY},
    {"memory-grid", row_memory_grid, 0, SCENES_STRATEGY},
    {"memory-tile", row_memory_tile, 0, SCENES_STRATEGY},
    {"memory-field", row_memory_tile, 1, SCENES_STRATEGY},
    {"memory-hour", row_long_match, 0, SCENES_NONE},
    {"scale-map-500", row_scale_map, 500, SCENES_NONE},
    {"scale-map-2000", row_scale_map, 2000, SCENES_NONE},
    {"scale-map-8000", row_scale_map, 8000, SCENES_NONE},
    {"scale-field-500", row_scale_field, 500, SCENES_NONE},
    {"scale-field-2000", row_scale_field, 2000, SCENES_NONE},
    {"scale-field-8000", row_scale_field, 8000, SCENES_NONE},
    {"scale-crowd-1k", row_scale_crowd, 1000, SCENES_NONE},
    {"scale-crowd-10k", row_scale_crowd, 10000, SCENES_NONE},
    {"scale-crowd-100k", row_scale_crowd, 100000, SCENES_NONE},
    {"scale-crowd-1m", row_scale_crowd, 1000000, SCENES_NONE},
};

enum {
    ROW_COUNT = sizeof rows / sizeof rows[0],
    MOST_SCENES = 5
};

static double ratio_of(result outcome) {
    return outcome.peer != NULL ? outcome.theirs.median / outcome.ours.median : NAN;
}

static result worst_of(const result *outcomes, int32_t count) {
    result worst = outcomes[0];
    for (int32_t index = 1; index < count; index++) {
        const bool worse = worst.peer != NULL ? ratio_of(outcomes[index]) < ratio_of(worst)
                                              : outcomes[index].ours.median > worst.ours.median;
        worst = worse ? outcomes[index] : worst;
    }
    return worst;
}

static result mean_of(const result *outcomes, int32_t count) {
    result mean = {.ours.median = 1,
                   .theirs.median = 1,
                   .shows_worst = outcomes[0].shows_worst,
                   .peer = outcomes[0].peer,
                   .extra_name = outcomes[0].extra_name,
                   .extra = 1,
                   .second_name = outcomes[0].second_name,
                   .second = 1};
    for (int32_t index = 0; index < count; index++) {
        mean.ours.median *= pow(outcomes[index].ours.median, 1.0 / count);
        mean.theirs.median *= pow(outcomes[index].theirs.median, 1.0 / count);
        mean.extra *= pow(outcomes[index].extra, 1.0 / count);
        mean.second *= pow(outcomes[index].second, 1.0 / count);
        mean.ours.worst = fmax(mean.ours.worst, outcomes[index].ours.worst);
        mean.ours.spread += outcomes[index].ours.spread / count;
        mean.theirs.spread += outcomes[index].theirs.spread / count;
    }
    return mean;
}

static result measure_row(const row *entry, const options *given, char *maps, size_t room) {
    scene place = {0};
    if (entry->scenes == SCENES_NONE) {
        const result outcome = entry->measure(&place, entry->setting);
        (void)snprintf(maps, room, "generated");
        close_scene(&place);
        return outcome;
    }
    result outcomes[MOST_SCENES] = {0};
    int32_t count = 0;
    for (; count < MOST_SCENES && open_scene(&place, given, entry->scenes, count); count++) {
        outcomes[count] = entry->measure(&place, entry->setting);
        const size_t used = strlen(maps);
        (void)snprintf(maps + used, room - used, "%s%s", count > 0 ? " " : "", place.name);
        close_scene(&place);
    }
    return entry->scenes == SCENES_TIGHT ? worst_of(outcomes, count) : mean_of(outcomes, count);
}

/* To four digits, or NaN for a time that was not taken. */
static double rounded(double value) {
    const double unit = value > 0 ? pow(10, floor(log10(value)) - 3) : NAN;
    return round(value / unit) * unit;
}

static void print_json(FILE *stream, const char *name, result outcome, const char *maps) {
    record out = {.json = true, .stream = stream};
    record_text(&out, "name", name);
    record_number(&out, "ours_us", rounded(outcome.ours.median));
    record_text(&out, "peer", outcome.peer);
    record_number(&out, "peer_us", rounded(outcome.theirs.median));
    record_number(&out, "ratio", rounded(ratio_of(outcome)));
    record_number(&out, "ours_spread", rounded(outcome.ours.spread));
    record_number(&out, "peer_spread", rounded(outcome.theirs.spread));
    if (outcome.shows_worst) {
        record_number(&out, "slowest_us", rounded(outcome.ours.worst));
    }
    if (outcome.extra_name != NULL) {
        record_number(&out, outcome.extra_name, rounded(outcome.extra));
    }
    if (outcome.second_name != NULL) {
        record_number(&out, outcome.second_name, rounded(outcome.second));
    }
    for (int32_t index = 0; outcome.series_name != NULL && index < SERIES_LENGTH; index++) {
        char key[64];
        (void)snprintf(key, sizeof key, "%s_%d", outcome.series_name, index + 1);
        record_number(&out, key, rounded(outcome.series[index]));
    }
    for (int32_t index = 0; index < outcome.figure_count; index++) {
        const figure *item = &outcome.figures[index];
        record_number(&out, item->name, item->value > 0 ? rounded(item->value) : 0);
    }
    record_text(&out, "maps", maps);
    record_end(&out);
}

static void print_spread(timing time) {
    if (time.spread > 0) {
        printf(" ±%2.0f%%", time.spread * 50);
    }
}

static void print_text(const char *name, result outcome, const char *maps) {
    printf("%-16s", name);
    if (outcome.ours.median > 0) {
        printf("%10.6g us", rounded(outcome.ours.median));
        print_spread(outcome.ours);
    }
    if (outcome.peer != NULL) {
        printf("  %6.2fx %s (%.6g us", ratio_of(outcome), outcome.peer,
               rounded(outcome.theirs.median));
        print_spread(outcome.theirs);
        printf(")");
    }
    if (outcome.shows_worst) {
        printf("%10.6g slowest_us", rounded(outcome.ours.worst));
    }
    if (outcome.extra_name != NULL) {
        printf("%10.6g %s", rounded(outcome.extra), outcome.extra_name);
    }
    if (outcome.second_name != NULL) {
        printf("%10.6g %s", rounded(outcome.second), outcome.second_name);
    }
    if (outcome.series_name != NULL) {
        printf("  %s:", outcome.series_name);
        for (int32_t index = 0; index < SERIES_LENGTH; index++) {
            printf(" %.6g", rounded(outcome.series[index]));
        }
    }
    printf("%s\n", strcmp(maps, "generated") == 0 ? "  [generated map]" : "");
    for (int32_t index = 0; index < outcome.figure_count; index++) {
        printf("  %-20s%.4g\n", outcome.figures[index].name, outcome.figures[index].value);
    }
}

/* These take minutes and gigabytes, so they run only when asked for; "scale" names them all. */
static bool is_scale_row(const row *entry) {
    return strncmp(entry->name, "scale-", strlen("scale-")) == 0;
}

static bool choose_rows(const options *given, bool chosen[ROW_COUNT]) {
    for (int32_t index = 0; index < ROW_COUNT; index++) {
        chosen[index] = given->operand_count == 0 && !is_scale_row(&rows[index]);
    }
    for (int32_t operand = 0; operand < given->operand_count; operand++) {
        const char *name = given->operands[operand];
        bool is_known = false;
        for (int32_t index = 0; index < ROW_COUNT; index++) {
            if (strcmp(name, rows[index].name) == 0 ||
                (strcmp(name, "scale") == 0 && is_scale_row(&rows[index]))) {
                chosen[index] = true;
                is_known = true;
            }
        }
        if (!is_known) {
            print_complaint("no benchmark is called '%s'; there are:", name);
            for (int32_t index = 0; index < ROW_COUNT; index++) {
                (void)fprintf(stderr, "  %s\n", rows[index].name);
            }
            return false;
        }
    }
    return true;
}

typedef struct row_job {
    const row *entry;
    const options *given;
    FILE *file; /* or NULL */
} row_job;

static void report_row(void *state) {
    const row_job *job = state;
    char maps[4096] = "";
    const result outcome = measure_row(job->entry, job->given, maps, sizeof maps);
    if (option_given(job->given, OPTION_JSON)) {
        print_json(stdout, job->entry->name, outcome, maps);
    } else {
        print_text(job->entry->name, outcome, maps);
    }
    (void)fflush(stdout);
    if (job->file != NULL) {
        print_json(job->file, job->entry->name, outcome, maps);
    }
}

/* A row that fails reports no figures. Returns whether all passed. */
static bool report_rows(const bool chosen[ROW_COUNT], const options *given, FILE *file) {
    bool all_passed = true;
    for (int32_t index = 0; index < ROW_COUNT; index++) {
        row_job job = {&rows[index], given, file};
        const char *claim = chosen[index] ? try_out(report_row, &job) : NULL;
        if (claim != NULL) {
            print_complaint("%s failed a check: %s", job.entry->name, claim);
            all_passed = false;
        }
    }
    return all_passed;
}

exit_code run_bench(const options *given, world *unused) {
    (void)unused;
    bool chosen[ROW_COUNT];
    if (!choose_rows(given, chosen)) {
        return EXIT_BAD_INPUT;
    }
    const char *path = given->values[OPTION_OUT].text;
    FILE *file = path != NULL ? tg_open_file(path, "w") : NULL;
    const bool passed = (path == NULL || file != NULL) && report_rows(chosen, given, file);
    if (path != NULL && (file == NULL || fclose(file) != 0)) {
        return exit_for(complain("%s: cannot write: %s", path, strerror(errno)));
    }
    return passed ? EXIT_RAN : EXIT_EXPECTATION_FAILED;
}
