/* The throng command, as a user runs it. */
#include "tests/command.h"

static void write_small_map(void) {
    write_scratch_text("small.map",
                       "type octile\nheight 3\nwidth 6\nmap\n.@..@.\n.@..@.\n....@.\n");
}

START_TEST(info_describes_a_map) {
    write_small_map();
    const char *json = RUN_WELL("info @small.map --json");
    const char *const keys[] = {"width", "height", "sectors", "portals", "islands", "passable"};
    const double values[] = {6, 3, 1, 0, 2, 13};
    for (int index = 0; index < COUNT(keys); index++) {
        ck_assert(json_number(json, keys[index]) == values[index]);
    }
}
END_TEST

START_TEST(terrain_options_reach_the_grid) {
    write_scratch_text("ramp.pgm", "P2 5 1 65535 0 1000 2000 3000 4000");
    const char *const options[] = {"", "--max-slope 46", "--cell-size 2",
                                   "--cell-size 2 --water-level 11.5",
                                   "--water-level 11.5 --class naval"};
    const double passable[] = {0, 5, 5, 3, 2};
    for (int index = 0; index < COUNT(options); index++) {
        const char *json =
            RUN_WELL("info @ramp.pgm --json --height-range=10,75.535 %s", options[index]);
        ck_assert(json_number(json, "passable") == passable[index]);
        ck_assert(json_number(json, "height_min") == 10 && json_number(json, "height_max") == 14);
    }
}
END_TEST

START_TEST(field_writes_costs_and_infinities) {
    write_small_map();
    RUN_WELL("field @small.map --goal 0.9,0.1 --solver dijkstra --threads 2 --out @small.npy");
    char *bytes = read_whole(scratch_path("small.npy"), NULL);
    float costs[18];
    memcpy(costs, bytes + 128, sizeof costs);
    ck_assert(costs[0] == 0 && costs[2] == 6 && costs[1] == INFINITY && costs[5] == INFINITY);
    ck_assert_float_eq_tol(costs[3], 5 + sqrtf(2), 1e-5F);
    free(bytes);
}
END_TEST

START_TEST(route_reports_reached_nearest_and_none) {
    const char *method = (const char *[]){"flow", "hpa", "astar"}[_i];
    write_small_map();
    const char *json =
        RUN_WELL("route @small.map --from 0.5,0.5 --to 2.25,0.5 --json --method %s", method);
    ck_assert(strstr(json, "\"reached\"") && strstr(json, "[[0.5, 0.5], ") &&
              strstr(json, "[2.25, 0.5]]}\n"));
    ck_assert(json_number(json, "length") > 4 && json_number(json, "length") < 6.3);
    write_scratch_text("small.scen", "version 1\n0 m 6 3 0 0 5 0 0\n0 m 6 3 3 2 3 2 0\n");
    json = RUN_WELL("route @small.map --scen @small.scen --json --method %s", method);
    ck_assert(strstr(json, "\"nearest\"") && strstr(json, "[3.5, 0.5]]}\n"));
    ck_assert(strstr(json, "\"length\": 0, \"points\": [[3.5, 2.5]]}\n"));
    json = RUN_WELL("route @small.map --scen @small.scen --corners --radius 2 --json --method %s",
                    method);
    ck_assert(strstr(json, "{\"status\": \"none\", \"length\": 0, \"points\": [[3, 2]]}\n"));
}
END_TEST

START_TEST(every_layer_makes_its_own_picture) {
    const char *const layers[] = {"height",  "cost",        "islands", "clearance",
                                  "portals", "integration", "flow",    "los"};
    RUN_WELL("terrain --size 70x60 --seed 5 --style maze --out @maze.png");
    double sums[COUNT(layers)] = {0};
    for (int index = 0; index < COUNT(layers); index++) {
        RUN_WELL("image @maze.png --layer %s --goal 35,30 --scale 3 --out @layer.png",
                 layers[index]);
        const throng_map_def def = {THRONG_ENCODING_GREY, .has_height_range = true,
                                    .height_high = 255};
        throng_map picture;
        OK(throng_map_read(scratch_path("layer.png"), &def, &picture, NULL));
        ck_assert(picture.width == 210 && picture.height == 180);
        for (int pixel = 0; pixel < 210 * 180; pixel++) {
            sums[index] += picture.heights[pixel];
        }
        for (int earlier = 0; earlier < index; earlier++) {
            ck_assert(sums[earlier] != sums[index]);
        }
        throng_map_free(&picture);
    }
}
END_TEST

START_TEST(the_demo_brings_every_point_home) {
    const char *json = RUN_WELL("demo --points 200 --json");
    ck_assert(json_number(json, "arrived") == 200 && json_number(json, "ticks") > 500);
}
END_TEST

START_TEST(bad_usage_exits_with_2_and_a_reason) {
    const char *const cases[][2] = {
        {"", "Usage"},
        {"fly", "unknown command 'fly'"},
        {"info", "a file is needed"},
        {"info @small.map extra", "unexpected argument 'extra'"},
        {"info @absent.map", "absent.map: cannot open"},
        {"info @small.map --goal 1,1", "unknown option '--goal'"},
        {"info @small.map --threads 0", "--threads needs"},
        {"info @small.map --threads", "--threads needs"},
        {"field @small.map --goal 1,1", "--out PATH is needed"},
        {"field @small.map --goal nan,1 --out @a.npy", "--goal needs X,Y"},
        {"field @small.map --goal 6,1 --out @a.npy", "outside the map, which is 6x3"},
        {"field @small.map --goal 1,1 --out @a.npy", "is blocked; the nearest open place"},
        {"field @small.map --goal 0,0 --out @absent/a.npy", "cannot write"},
        {"route @small.map --from 0,0", "--to X,Y is needed"},
        {"route @small.map --from 0,0 --to 2,2 --method walk", "--method must be"},
        {"route @small.map --scen @far.scen", "far.scen:3: the goal 9,0 is outside"},
        {"image @small.map --layer flow --out @a.png", "--goal X,Y is needed"},
        {"terrain --size 9000x10 --out @a.png", "--size needs"},
        {"terrain --size 10x10 --out @a.gif", "must end with"},
        {"bench nothing", "no benchmark is called 'nothing'"}};
    write_small_map();
    write_scratch_text("far.scen", "version 1\n0 m 6 3 0 0 0 1 1\n0 m 6 3 0 0 9 0 9\n");
    for (int index = 0; index < COUNT(cases); index++) {
        const run result = run_command("%s", cases[index][0]);
        REQUIRE(result.exit_code == 2 && result.output[0] == '\0' &&
                    strstr(result.errors, cases[index][1]) != NULL,
                "'%s' gave %d: %s", cases[index][0], result.exit_code, result.errors);
    }
}
END_TEST

/* The map has no room for the crowd's 2,000 units. */
START_TEST(a_failed_benchmark_row_does_not_end_the_run) {
    write_small_map();
    const run result = run_command("bench crowd memory-grid --map @small.map");
    ck_assert_int_eq(result.exit_code, 1);
    ck_assert(strstr(result.errors, "crowd failed a check") != NULL);
    ck_assert(strstr(result.output, "memory-grid") != NULL);
}
END_TEST

START_TEST(every_command_has_help) {
    const char *const commands[] = {"info", "field", "route", "image", "terrain",
                                    "demo", "sim",   "scene", "bench"};
    for (int index = 0; index < COUNT(commands); index++) {
        ck_assert(strstr(RUN_WELL("--help"), commands[index]) != NULL);
        ck_assert(strstr(RUN_WELL("%s --help", commands[index]), "--threads N") != NULL);
    }
}
END_TEST

void add_command_tests(Suite *suite) {
    TCase *group = add_case(suite, "command");
    tcase_add_test(group, info_describes_a_map);
    tcase_add_test(group, terrain_options_reach_the_grid);
    tcase_add_test(group, field_writes_costs_and_infinities);
    tcase_add_loop_test(group, route_reports_reached_nearest_and_none, 0, 3);
    tcase_add_test(group, every_layer_makes_its_own_picture);
    tcase_add_test(group, the_demo_brings_every_point_home);
    tcase_add_test(group, bad_usage_exits_with_2_and_a_reason);
    tcase_add_test(group, a_failed_benchmark_row_does_not_end_the_run);
    tcase_add_test(group, every_command_has_help);
}
