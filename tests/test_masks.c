/* Obstacle masks, as images and as CSV. */
#include "tests/command.h"
#include "tests/maps.h"

static const throng_map_def plain;
static const throng_map_def black = {.walls = THRONG_WALLS_BLACK};
static const throng_map_def white = {.walls = THRONG_WALLS_WHITE};
static const throng_map_def opaque = {.walls = THRONG_WALLS_OPAQUE};
static const throng_map_def as_heights = {.walls = THRONG_WALLS_NONE};

static throng_map_def listing(const char *values) {
    return (throng_map_def){.walls = THRONG_WALLS_LISTED, .wall_values = values};
}

enum {
    MOST_SIDE = 24,
    MOST_CELLS = MOST_SIDE * MOST_SIDE
};

typedef struct drawing {
    const char *path;
    char walls[MOST_CELLS + MOST_SIDE], floors[MOST_CELLS + MOST_SIDE];
} drawing;

/* Random walls, of which the first cell is one and the second is not. */
static drawing draw_walls(image_format format, int channels, const uint8_t *wall,
                          const uint8_t *floor) {
    const int width = 2 + random_below(MOST_SIDE - 1);
    const int height = 1 + random_below(MOST_SIDE);
    uint8_t pixels[MOST_CELLS * 4];
    drawing made = {0};
    for (int cell = 0; cell < width * height; cell++) {
        const bool is_wall = cell == 0 || (cell > 1 && random_below(3) == 0);
        const int place = cell + cell / width;
        memcpy(&pixels[cell * channels], is_wall ? wall : floor, (size_t)channels);
        made.walls[place] = is_wall ? '#' : '.';
        made.floors[place] = is_wall ? '.' : '#';
        made.walls[place + 1] = made.floors[place + 1] = cell + 1 < width * height ? '/' : '\0';
    }
    made.path = write_image(format, width, height, channels, pixels);
    return made;
}

START_TEST(black_and_white_is_a_mask) {
    seed_random(_i);
    const int channels = 1 + _i / 4;
    const image_format format = (image_format)(_i % 4);
    uint8_t wall[4] = {0};
    wall[channels - 1] = channels % 2 == 0 ? 255 : 0;
    const drawing made = draw_walls(format, channels, wall, (const uint8_t[]){255, 255, 255, 255});
    expect_walls(made.path, black, made.walls);
    expect_walls(made.path, white, made.floors);
    expect_note(made.path, black, NULL);
    expect_note(made.path, plain, "--walls");
    if (format != IMAGE_JPEG) {
        expect_walls(made.path, plain, made.walls);
    }
}
END_TEST

START_TEST(one_colour_on_a_transparent_ground_is_a_mask) {
    seed_random(_i);
    const uint8_t walls[4][4] = {
        {0, 0, 0, 255}, {255, 255, 255, 255}, {200, 40, 9, 255}, {0, 0, 0, 90}};
    const uint8_t ground[4] = {(uint8_t)random_below(256), 0, 0, 0};
    const drawing made = draw_walls((image_format)(_i % 3), 4, walls[_i / 3], ground);
    expect_walls(made.path, plain, made.walls);
    expect_walls(made.path, opaque, made.walls);
    expect_note(made.path, plain, "opaque cells are walls");
}
END_TEST

START_TEST(a_height_option_keeps_black_and_white_as_heights) {
    const char *path = write_scratch_text("two.pgm", "P2 3 1 255 255 0 255");
    expect_heights(path, range_to(10), (const float[]){10, 0, 10}, 3, 0);
    expect_note(path, range_to(10), NULL);
    const throng_map_def defs[] = {as_heights, {.encoding = THRONG_ENCODING_GREY}, plain};
    for (int index = 0; index < COUNT(defs); index++) {
        path = index < 2 ? path : write_scratch_text("deep.pgm", "P2 3 1 65535 65535 0 65535");
        throng_map map = read_map(path, defs[index]);
        ck_assert(map.paint == NULL && map.heights[0] > 0 && map.heights[1] == 0);
        throng_map_free(&map);
    }
    expect_walls(path, black, ".#.");
    expect_heights(write_scratch_text("flat.pgm", "P2 2 1 255 0 0"), plain, (const float[]){0, 0},
                   2, 0);
}
END_TEST

START_TEST(bitmaps_are_masks) {
    expect_walls(write_scratch_text("a.pbm", "P1\n# note\n3 2\n010\n1 1 0"), plain, ".#./##.");
    expect_walls(write_scratch("b.pbm", BYTES("P4 9 2\n\x41\x80\x80\x7f")), plain,
                 ".#.....##/#........");
    expect_walls(write_scratch_text("c.pgm", "P2 3 1 1 1 0 1"), plain, ".#.");
    expect_refusal(write_scratch_text("d.pbm", "P1 2 1 0 2"), plain, "sample 2");
}
END_TEST

START_TEST(with_walls_any_image_is_a_mask) {
    const char *occupancy = write_scratch_text("ros.pgm", "P2 4 1 255 0 205 254 254");
    expect_walls(occupancy, black, "##..");
    expect_walls(occupancy, listing("205"), ".#..");
    expect_note(occupancy, plain, "--walls black");
    expect_refusal(occupancy, opaque, "alpha");
    expect_refusal(occupancy, listing("grey"), "not 'grey'");
    expect_refusal(occupancy, listing("9..1"), "rising");
    expect_walls(write_scratch_text("dim.pgm", "P2 3 1 255 20 120 118"), black, "#..");
    expect_walls(write_scratch_text("ones.pgm", "P2 3 1 255 0 1 0"), white, ".#.");
    /* Beside black walls, red and blue are marks on the floor. Without them, they are the walls. */
    const char *marked =
        write_scratch_text("marked.ppm", "P3 4 1 255 0 0 0 255 0 0 0 0 200 255 255 255");
    expect_walls(marked, black, "#...");
    expect_refusal(marked, plain, "--walls");
    expect_walls(write_scratch_text("red.ppm", "P3 2 1 255 200 0 0 255 255 255"), black, "#.");
}
END_TEST

START_TEST(alpha_is_used_or_reported) {
    const uint8_t pixels[] = {10, 255, 99, 0, 30, 255, 40, 128};
    const char *path = write_image(IMAGE_PNG, 4, 1, 2, pixels);
    throng_map map = read_map(path, plain);
    ck_assert(map.no_data_count == 1 && map.paint[1] == WALL && strstr(map.notes, "transparent"));
    throng_map_free(&map);
    expect_heights(path, range_to(255), (const float[]){10, 99, 30, 40}, 4, 0);
    expect_note(path, range_to(255), "alpha is ignored");
    expect_walls(path, black, "#.##");
    expect_note(path, black, "transparent cells are open");
    expect_note(write_scratch_text("under.pgm", "P2 4 1 9 1 2 3 4"),
                (throng_map_def){.paint_path = path}, "its costs: alpha is ignored");
}
END_TEST

START_TEST(a_grid_of_tiles_reads_however_it_was_saved) {
    const char *const texts[] = {
        "1,1,1,1,\n1,0,2,0,\n0,0,0,1",                                 /* LDtk */
        "0,7,-2147483641,536870912\n0,-1,1073741831,-1\n-1,-1,-1,3\n", /* Tiled, with flipped tiles
                                                                        */
        "\xef\xbb\xbfsep=;\r\n\"1\";1;1;1\r\n1;0;1;0\r\n0;0;0;1\r\n;;;\r\n",
        "1,1,1,1\r1,,1,\r,,,1\r",
        "1\t1\t1\t1\n1\t\t1\t\n\t\t\t1\n",
        "# walls\n1.0e+00 1 1 1\n 1  0 1 0 \n\n0 0 0 1\n",
        "Level one\n,A,B,C,D\nnorth,1,1,1,1\nmiddle,1,0,1,0\nsouth,0,0,0,1\n",
        ",0,1,2,3\n0,1,1,1,1\n1,1,0,1,0\n2,0,0,0,1\n",
        "TRUE, TRUE, TRUE, TRUE\nTRUE, FALSE, TRUE, FALSE\nfalse, false, false, true\n"};
    const char *path = write_scratch_text(_i == 0 ? "tiles.txt" : "tiles.csv", texts[_i]);
    expect_walls(path, plain, "####/#.#./...#");
    expect_note(path, plain, "--walls");
}
END_TEST

START_TEST(a_list_says_which_values_are_walls) {
    const char *path = write_scratch_text("ground.csv", "3,4,5,-2147483644\n9,10,29,3221225481\n");
    expect_refusal(path, plain, "tiles or heights");
    expect_refusal(path, black, "no colours");
    expect_walls(path, listing("4"), ".#.#/....");
    expect_walls(path, listing("3, 5-9"), "#.#./#..#");
    expect_walls(path, listing("..3,10.."), "#.../.##.");
    path = write_scratch_text("words.csv", "Rock,#,grass\n,1,\"rock\"\n");
    expect_refusal(path, plain, "holds 'Rock'");
    expect_walls(path, listing("ROCK,#"), "##./..#");
}
END_TEST

START_TEST(a_spreadsheet_may_hold_heights_or_costs) {
    const float heights[] = {1.5F, -2, NAN, 1013, NAN, 4};
    expect_heights(write_scratch_text("a.csv", "1.5,-2,NaN\n1013,,4\n"), plain, heights, 6, 0);
    expect_heights(write_scratch_text("b.csv", "1,5;-2;-9999\n1013;#N/A;4\n"), plain, heights, 6,
                   0);
    const char *path = write_scratch_text("c.csv", "0,7\n255,2\n");
    expect_heights(path, as_heights, (const float[]){0, 7, 255, 2}, 4, 0);
    throng_map map = read_map(write_scratch_text("d.pbm", "P1 2 2 0 0 0 1"),
                              (throng_map_def){.paint_path = path});
    ck_assert(memcmp(map.paint, (const uint8_t[]){0, 7, WALL, WALL}, 4) == 0);
    throng_map_free(&map);
    expect_note(write_scratch_text("wide.csv", "1,0,,\n0,1,,\n"), plain, "blank rows or columns");
    const char *const faults[][2] = {{"1,1,1\n1,0\n1,1,1\n", "e.csv:2: the row has 2 cells"},
                                     {"1,1,1,\n1,0,\n1,1,1", "e.csv:2: the row has 2 cells"},
                                     {"1,0,\n1,1,1,\n1,1,1", "e.csv:1: the row has 2 cells"},
                                     {"1,1,1\n1,0,1,1\n1,1,1\n", "e.csv:1: the row has 3 cells"},
                                     {"1,1\n1,o\n", "e.csv:2: column 2 holds 'o'"},
                                     {"1.5,\"1,013\"\n", "column 2 holds '1,013'"},
                                     {"1,5;1.013\n", "both points and commas"},
                                     {"x,y,z\n0,0,1.5\n1,0,2.5\n", "list of points"}};
    for (int index = 0; index < COUNT(faults); index++) {
        expect_refusal(write_scratch_text("e.csv", faults[index][0]), plain, faults[index][1]);
    }
}
END_TEST

START_TEST(the_command_and_its_scripts_take_masks) {
    write_scratch_text("door.pbm", "P1 5 3 00100 00000 00100");
    const run result = run_command("route @door.pbm --from 0.5,1.5 --to 4.5,1.5 --json");
    ck_assert(json_number(require_success(result), "length") == 4);
    ck_assert(strstr(result.errors, "mask") && strstr(result.errors, "--walls"));
    ck_assert(json_number(RUN_WELL("info @door.pbm --walls white --json"), "passable") == 2);
    ck_assert(json_number(RUN_WELL("info @door.pbm --water-level 0 --json"), "height_max") > 0);
    write_scratch_text("door.csv", "2,2,7,2,2\n2,2,2,2,2\n2,2,7,2,2\n");
    write_scratch_text(
        "door.txt",
        "map door.csv --walls 7\nspawn a 1 0.5 0.5\nmove a 4.5 0.5\nstep 99\nexpect arrived a\n");
    RUN_WELL("sim @door.txt");
    write_scratch("low.r16", BYTES("\xf8\xff\7\0\x63\0\0\0"));
    const char *json = RUN_WELL("info @low.r16 --signed --no-data 99 --json");
    ck_assert(json_number(json, "height_min") == -8 && json_number(json, "height_max") == 7);
    ck_assert(json_number(json, "no_data") == 1);
    ck_assert(strstr(run_command("info @low.r16 --signed --unsigned").errors, "cannot both"));
    ck_assert(strstr(run_command("info @low.r16 --no-data none").errors, "needs a number"));
    ck_assert(strstr(run_command("info @any.obj --walls black").errors, "does not go with a mesh"));
}
END_TEST

void add_mask_tests(Suite *suite) {
    TCase *group = add_case(suite, "masks");
    tcase_add_loop_test(group, black_and_white_is_a_mask, 0, 16);
    tcase_add_loop_test(group, one_colour_on_a_transparent_ground_is_a_mask, 0, 12);
    tcase_add_test(group, a_height_option_keeps_black_and_white_as_heights);
    tcase_add_test(group, bitmaps_are_masks);
    tcase_add_test(group, with_walls_any_image_is_a_mask);
    tcase_add_test(group, alpha_is_used_or_reported);
    tcase_add_loop_test(group, a_grid_of_tiles_reads_however_it_was_saved, 0, 9);
    tcase_add_test(group, a_list_says_which_values_are_walls);
    tcase_add_test(group, a_spreadsheet_may_hold_heights_or_costs);
    tcase_add_test(group, the_command_and_its_scripts_take_masks);
}
