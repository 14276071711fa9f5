/* The tide command, and its picture. */
#include "tests/command.h"
#include "tests/shore.h"

#define CAUSEWAY "tide @causeway.pgm --height-range -1,1 --speed 1 --json "
#define ACROSS CAUSEWAY "--max-slope 90 --from 0.5,0.5 --to 4.5,0.5 "

/* Heights 1, 0, −0.5, 0 and 1. */
static void write_causeway(void) {
    write_scratch_text("causeway.pgm", "P2 5 1 200 200 100 50 100 200");
}

/* Positions come back in world units. */
static throng_tide_route read_route(const char *json, double cell_size) {
    static throng_tide_point points[20000];
    throng_tide_route route = {.points = points, .goal_dry_until = INFINITY};
    char *rest = strstr(json, "\"points\": [");
    REQUIRE(rest != NULL, "no points in %.200s", json);
    for (rest = strchr(rest, '[') + 1; (rest = strchr(rest, '[')) != NULL; route.count++) {
        REQUIRE(route.count < COUNT(points), "too many points");
        points[route.count].x = strtod(rest + 1, &rest) * cell_size;
        points[route.count].y = strtod(rest + 1, &rest) * cell_size;
        points[route.count].time = strtod(rest + 1, &rest);
    }
    return route;
}

START_TEST(printed_points_replay_dry_and_at_speed) {
    const char *const options[] = {"--water -7.5,3 --rate 0.7", "--levels 0:-7.5,15:3,30:-7.5"};
    for (int seed = 0; seed < 12; seed++) {
        shore place = blank_shore(40, 40);
        raise_hills(&place, seed, 6);
        const throng_map map = {.width = 40,
                                .height = 40,
                                .heights = place.heights,
                                .height_low = -10,
                                .height_high = 10};
        OK(throng_map_write(scratch_path("hills.pgm"), &map, NULL));
        for (int cell = 0; cell < 40 * 40; cell++) {
            place.heights[cell] =
                (float)(round((place.heights[cell] + 10.0) * 3276.75) / 3276.75 - 10);
        }
        set_triangle(&place, -7.5F, 3, 0.7);
        place.scene.def.cell_size = 2.5F;
        place.walker.start = at(2.5, 5);
        place.walker.goal = at(95, 95.625);
        place.walker.start_time = seed % 3 * 4.9e8;
        place.walker.speed = 3;
        place.walker.margin = 0.25F;
        place.walker.never_stops = seed < 8;
        const char *json = RUN_WELL(
            "tide @hills.pgm --height-range -10,10 --cell-size 2.5 --max-slope 90 --from 1,2 "
            "--to 38,38.25 --speed 3 --margin 0.25 --start-time %.0f --json %s %s",
            place.walker.start_time, options[seed % 2], seed < 8 ? "--never-stop" : "");
        const throng_tide_route route = read_route(json, 2.5);
        replay_route(&place, route);
        ck_assert(json_number(json, "arrival") == arrival_of(route));
        build_shore(&place);
        ck_assert_double_eq_tol(arrival_of(plan_route(&place)), arrival_of(route), 1e-3);
        free_shore(&place);
    }
}
END_TEST

START_TEST(each_outcome_is_explained) {
    write_causeway();
    const char *const cases[][3] = {
        {ACROSS "--water -1,1 --rate 0.2", "\"reached\"", "\"goal_floods\": null"},
        {ACROSS "--water -1,-1 --rate 1", "\"reached\"", "[4.5, 0.5, 5.06"},
        {ACROSS "--water -1,1 --rate 2", "\"none\"", "water cuts off"},
        {ACROSS "--water -1,1 --rate 0.2 --work-limit 2", "\"limit\"", "\"points\": []"},
        {ACROSS "--water 2,3 --rate 1", "\"none\"", "already wet"},
        {ACROSS "--water 0,1 --rate 1 --to 2,0", "\"none\"", "never dry"},
        {ACROSS "--water -1,1 --rate 1 --max-slope 30", "\"none\"", "the start is a wall"},
        {ACROSS "--water -1,1 --rate 1 --water-level -0.2", "\"none\"", "cut the goal off"}};
    for (int index = 0; index < COUNT(cases); index++) {
        const char *json = RUN_WELL("%s", cases[index][0]);
        REQUIRE(strstr(json, cases[index][1]) != NULL && strstr(json, cases[index][2]) != NULL,
                "case %d gave %s", index, json);
    }
}
END_TEST

START_TEST(bad_usage_names_its_cause) {
    write_causeway();
    const char *const cases[][2] = {{"", "--water"},
                                    {"--water 0,1", "--rate"},
                                    {"--water 1,0 --rate 1", "lower level first"},
                                    {"--water 0,1 --levels 0:1", "either"},
                                    {"--levels 0:1,2", "mark 2"},
                                    {"--levels 0:,2:0", "mark 1"},
                                    {"--levels 0:1,2:1,", "mark 3"},
                                    {"--levels 0:nan", "finite"},
                                    {"--levels 0:1,2:3", "last level"},
                                    {"--levels 0:1,5:3,2:1", "order of time"},
                                    {"--levels 0:0 --to 5,0", "outside the map"},
                                    {"--levels 0:1,1e9:-1,2e9:1 --never-stop", "points"}};
    for (int index = 0; index < COUNT(cases); index++) {
        const run result = run_command(ACROSS "%s", cases[index][0]);
        REQUIRE(result.exit_code == 2 && strstr(result.errors, cases[index][1]) != NULL,
                "'%s' gave %d: %s", cases[index][0], result.exit_code, result.errors);
    }
}
END_TEST

typedef struct sketch {
    throng_colour cells[5], first_line, last_line;
} sketch;

static void sketch_cell(void *user, throng_cell cell, throng_colour colour) {
    ((sketch *)user)->cells[cell.x] = colour;
}

static void sketch_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    (void)from, (void)to;
    sketch *seen = user;
    seen->first_line = seen->first_line.alpha == 0 ? colour : seen->first_line;
    seen->last_line = colour;
}

START_TEST(the_picture_shows_wetness_and_time) {
    shore place = blank_shore(5, 1);
    memcpy(place.heights, (const float[]){1, 0.5F, -0.5F, 1, -2}, 5 * sizeof(float));
    place.scene.paint[4] = WALL;
    place.walker.goal = at(3.5, 0.5);
    build_shore(&place);
    const throng_tide_route route = plan_route(&place);
    sketch seen = {0};
    const throng_draw draw = {.cell = sketch_cell, .line = sketch_line, .user = &seen};
    OK(throng_draw_tide(&draw, place.scene.grid, place.tide, &place.walker, &route));
    ck_assert(seen.cells[0].alpha == 0 && seen.cells[4].alpha == 0);
    ck_assert(seen.cells[1].alpha > 0 && seen.cells[2].alpha > seen.cells[1].alpha);
    ck_assert(seen.first_line.green > 200 && seen.last_line.green < 50);
    FAILS(throng_draw_tide(&draw, place.scene.grid, NULL, &place.walker, NULL),
          THRONG_INVALID_ARGUMENT);
    free_shore(&place);

    write_causeway();
    RUN_WELL(ACROSS "--water -1,1 --rate 0.2 --picture @tide.png --scale 10");
    throng_map picture;
    OK(throng_map_read(scratch_path("tide.png"),
                       &(throng_map_def){.encoding = THRONG_ENCODING_GREY}, &picture, NULL));
    ck_assert(picture.width == 50 && picture.heights[25] < picture.heights[5]);
    throng_map_free(&picture);
}
END_TEST

void add_tide_command_tests(Suite *suite) {
    TCase *group = add_case(suite, "tide-command");
    tcase_add_test(group, printed_points_replay_dry_and_at_speed);
    tcase_add_test(group, each_outcome_is_explained);
    tcase_add_test(group, bad_usage_names_its_cause);
    tcase_add_test(group, the_picture_shows_wetness_and_time);
}
