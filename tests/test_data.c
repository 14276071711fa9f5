/* The public benchmark data: published lengths, real heightmaps and PngSuite. */
#include "tests/reference.h"

#include <glob.h>

static const char *const maps[] = {"64room_000",     "AR0011SR",      "Aurora",      "Berlin_0_256",
                                   "BigGameHunters", "Boston_0_512",  "Expedition",  "SpringThaw",
                                   "TheFrozenSea",   "arena",         "brc202d",     "den520d",
                                   "gardenofwar",    "icecrown",      "maze512-1-0", "maze512-32-0",
                                   "random512-10-0", "random512-40-0"};

static throng_scenario read_rows(const char *name) {
    throng_scenario scenario;
    throng_message message;
    REQUIRE(throng_scenario_read(data_path(name), &scenario, &message) == THRONG_OK, "%s",
            message.text);
    return scenario;
}

static bool wants_all_rows(void) {
    const char *rows = getenv("THRONG_ROWS");
    return rows != NULL && strcmp(rows, "all") == 0;
}

static double track_length(world *scene, throng_vec2 start, throng_vec2 goal,
                           throng_solver solver) {
    throng_field_def def = field_to(goal, &start, 1);
    def.solver = solver;
    const throng_field field = solve(scene, def);
    const journey trip = walk(scene, field, start, 0.5F, false);
    REQUIRE(trip.end == THRONG_STEER_ARRIVED, "%f,%f does not reach %f,%f", start.x, start.y,
            goal.x, goal.y);
    OK(throng_flow_release(scene->flow, field));
    return trip.length + distance(trip.position, goal);
}

static void check_row(world *scene, throng_scenario_row row) {
    const throng_vec2 start = at(row.start.x + 0.5, row.start.y + 0.5);
    const throng_vec2 goal = at(row.goal.x + 0.5, row.goal.y + 0.5);
    const double allowance = 0.006 + 1e-6 * row.length;
    throng_field_def def = field_to(goal, NULL, 0);
    def.solver = THRONG_SOLVER_DIJKSTRA;
    def.coverage = THRONG_COVER_MAP_COSTS;
    const throng_field field = solve(scene, def);
    float cost = 0;
    OK(throng_flow_cost(scene->flow, field, start, &cost));
    OK(throng_flow_release(scene->flow, field));
    REQUIRE(fabs(cost - row.length) <= allowance, "line %d: %f, not %f", row.line, cost,
            row.length);
    for (int method = 0; method < 2; method++) {
        const throng_path path = find_path(scene, start, def.goal, 0, (throng_path_method)method);
        check_waypoints(scene, path.waypoints, path.count, false);
        REQUIRE(path.reaches_goal &&
                    (method != THRONG_PATH_GRID || fabs(path.length - row.length) <= allowance),
                "line %d: the path is %f long", row.line, path.length);
        const double length = track_length(scene, start, goal, (throng_solver)method);
        REQUIRE(length <= row.length * 1.05 + 1, "line %d: the track is %f long", row.line, length);
    }
}

START_TEST(scenario_rows_match_and_arrive) {
    char name[64];
    (void)snprintf(name, sizeof name, "maps/%s.map", maps[_i]);
    world scene = load_world(data_path(name), NULL);
    (void)snprintf(name, sizeof name, "maps/%s.map.scen", maps[_i]);
    throng_scenario scenario = read_rows(name);
    seed_random(_i);
    int blocked = 0;
    for (int index = 0; index < (wants_all_rows() ? scenario.count : 20); index++) {
        const throng_scenario_row row =
            scenario.rows[wants_all_rows() ? index : random_below(scenario.count)];
        if (is_open(&scene, (int)row.start.x, (int)row.start.y)) {
            check_row(&scene, row);
        } else {
            blocked++;
        }
    }
    ck_assert_int_le(blocked, 9); /* the Warcraft scenarios have nine such rows */
    throng_scenario_free(&scenario);
    free_world(&scene);
}
END_TEST

static int compare_ratios(const void *first, const void *second) {
    return (*(const double *)first > *(const double *)second) -
           (*(const double *)first < *(const double *)second);
}

START_TEST(routes_on_aurora_are_near_the_true_optimum) {
    const bool by_field = _i == 0;
    world scene = load_world(data_path("maps/Aurora.map"), NULL);
    throng_scenario scenario = read_rows("anyangle/Aurora.anyangle.scen");
    double *ratios = allocate((size_t)scenario.count, sizeof *ratios);
    size_t count = 0;
    double sum = 0;
    for (int index = 0; index < scenario.count; index += wants_all_rows() ? 1 : 5) {
        const throng_scenario_row row = scenario.rows[index];
        const double length = by_field
                                  ? track_length(&scene, row.start, row.goal, THRONG_SOLVER_EIKONAL)
                                  : find_path(&scene, row.start, throng_goal_point(row.goal), 0,
                                              THRONG_PATH_HIERARCHICAL)
                                        .length;
        REQUIRE(length >= row.length * (1 - 1e-5), "line %d beats the optimum", row.line);
        if (row.length >= 100) {
            sum += ratios[count++] = length / row.length;
        }
    }
    REQUIRE(count > 400, "too few rows");
    qsort(ratios, count, sizeof *ratios, compare_ratios);
    printf("Aurora, %s: mean %.4f, 99th percentile %.4f, worst %.4f of the optimum over %zu rows\n",
           by_field ? "tracks" : "waypoints", sum / (double)count, ratios[count * 99 / 100],
           ratios[count - 1], count);
    ck_assert_double_le(sum / (double)count, 1.015);
    ck_assert_double_le(ratios[count * 99 / 100], by_field ? 1.04 : 1.05);
    free(ratios);
    throng_scenario_free(&scenario);
    free_world(&scene);
}
END_TEST

typedef struct heightmap {
    const char *name;
    throng_encoding encoding;
    int width, height;
    float top;     /* as a height range from 0, or 0 for none */
    float highest; /* as published, or 0 */
} heightmap;

static const heightmap heightmaps[] = {
    {"0ad_alpine_rivers_257x257_u16le.r16", THRONG_ENCODING_AUTO, 257, 257, 65535, 7874},
    {"0ad_cliffs_of_carnage_321_g16.pgm", THRONG_ENCODING_AUTO, 321, 321, 65535, 7384},
    {"fuji_512_terrainrgb.png", THRONG_ENCODING_TERRAIN_RGB, 512, 512, 0, 3751},
    {"gameplay_racer_1034x1017_packed24.png", THRONG_ENCODING_PACKED24, 1034, 1017, 0, 0},
    {"grand_canyon_512_rgb8.png", THRONG_ENCODING_AUTO, 512, 512, 0, 0},
    {"ogre_terrain_513_g8.png", THRONG_ENCODING_AUTO, 513, 513, 0, 0},
    {"scrawk_1024x1024_u16le.raw", THRONG_ENCODING_AUTO, 1024, 1024, 0, 0},
    {"urho3d_1025_g8.png", THRONG_ENCODING_AUTO, 1025, 1025, 0, 0}};

START_TEST(a_real_heightmap_is_mostly_walkable) {
    const heightmap *file = &heightmaps[_i];
    char name[96];
    (void)snprintf(name, sizeof name, "heightmaps/%s", file->name);
    throng_map_def def = throng_map_default_def();
    def.encoding = file->encoding;
    world scene = load_world(data_path(name), &def);
    throng_class_info info;
    OK(throng_grid_describe_class(scene.grid, 0, &info));
    ck_assert(scene.width == file->width && scene.height == file->height);
    const double share = (double)info.passable_count / (file->width * file->height);
    ck_assert(share > 0.8 && share < 1);
    free_world(&scene);

    def.has_height_range = file->top > 0;
    def.height_high = file->top;
    scene = load_world(data_path(name), &def);
    ck_assert(file->highest == 0 || throng_grid_describe(scene.grid).height_max == file->highest);
    free_world(&scene);
}
END_TEST

static throng_map read_grey(const char *path) {
    const throng_map_def def = {THRONG_ENCODING_GREY, .has_height_range = true,
                                .height_high = 65535};
    throng_map map;
    throng_message message;
    REQUIRE(throng_map_read(path, &def, &map, &message) == THRONG_OK, "%s", message.text);
    return map;
}

START_TEST(pngsuite_reads_alike_interlaced_or_not) {
    glob_t found;
    ck_assert(glob(data_path("pngsuite/basn*.png"), 0, NULL, &found) == 0 && found.gl_pathc == 15);
    for (size_t index = 0; index < found.gl_pathc; index++) {
        char *path = found.gl_pathv[index];
        throng_map plain = read_grey(path);
        path[strlen(path) - strlen("n0g01.png")] = 'i';
        throng_map interlaced = read_grey(path);
        bool uses_low_byte = false;
        for (int cell = 0; cell < 32 * 32; cell++) {
            REQUIRE(plain.heights[cell] == interlaced.heights[cell], "%s differs", path);
            uses_low_byte |= (int)plain.heights[cell] % 257 != 0;
        }
        ck_assert(uses_low_byte == (strstr(path, "16.png") != NULL));
        throng_map_free(&plain);
        throng_map_free(&interlaced);
    }
    globfree(&found);
}
END_TEST

void add_data_tests(Suite *suite) {
    TCase *group = add_case(suite, "data");
    tcase_set_timeout(group, 3600);
    tcase_add_loop_test(group, scenario_rows_match_and_arrive, 0, COUNT(maps));
    tcase_add_loop_test(group, routes_on_aurora_are_near_the_true_optimum, 0, 2);
    tcase_add_loop_test(group, a_real_heightmap_is_mostly_walkable, 0, COUNT(heightmaps));
    tcase_add_test(group, pngsuite_reads_alike_interlaced_or_not);
}
