/* Elevation data: signs, gaps, and the formats that give a cell size. */
#include "tests/maps.h"

enum {
    SIDE = 32,
    CELLS = SIDE * SIDE
};

static const throng_map_def plain;

static void make_slope(float *heights, float base) {
    const int east = 1 + random_below(9);
    const int south = 1 + random_below(9);
    for (int cell = 0; cell < CELLS; cell++) {
        const int rise = cell % SIDE * east + cell / SIDE * south;
        heights[cell] = base + (float)rise;
    }
}

static const char *write_shorts(const char *name, const float *samples, bool big_endian) {
    uint8_t bytes[2 * CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
        const uint16_t word = (uint16_t)(isnan(samples[cell]) ? INT16_MIN : (int)samples[cell]);
        bytes[2 * cell + big_endian] = (uint8_t)word;
        bytes[2 * cell + !big_endian] = (uint8_t)(word >> 8);
    }
    return write_scratch(name, bytes, sizeof bytes);
}

START_TEST(signed_samples_are_read_or_pointed_out) {
    seed_random(_i);
    float heights[CELLS];
    make_slope(heights, (float)(-20 - random_below(30)));
    const char *path = write_shorts("coast.r16", heights, false);
    expect_refusal(path, plain, "--signed");
    expect_note(path, range_to(65535), "--signed");
    expect_note(path, (throng_map_def){.sign = THRONG_SIGN_UNSIGNED}, NULL);
    expect_refusal(path, (throng_map_def){.has_no_data = true, .no_data = -9999}, "--signed");
    throng_map_def def = range_to(32767);
    def.sign = THRONG_SIGN_SIGNED;
    expect_heights(path, def, heights, CELLS, 0);
    heights[random_below(CELLS)] = NAN;
    def.has_height_range = false;
    expect_heights(write_shorts("gap.r16", heights, false), def, heights, CELLS, 0);
    expect_refusal(write_shorts("swapped.r16", heights, true), def, "--big-endian");
    expect_heights(write_shorts("N00E000.hgt", heights, true), plain, heights, CELLS, 0);
}
END_TEST

START_TEST(a_shallow_dip_is_pointed_out) {
    float heights[CELLS];
    seed_random(0);
    make_slope(heights, -1);
    expect_note(write_shorts("dip.r16", heights, false), plain, "--signed");
}
END_TEST

/* Ground through the middle of the range, ground with walls, and ground with a high plateau. */
START_TEST(unsigned_samples_are_not_taken_for_signed) {
    seed_random(_i);
    float samples[CELLS];
    make_slope(samples, _i % 3 == 0 ? 32700 : 0);
    for (int cell = CELLS / 2; _i % 3 > 0 && cell < CELLS; cell++) {
        samples[cell] = _i % 3 == 1 ? 65535 : samples[cell] + 56000;
    }
    expect_note(write_shorts("high.r16", samples, false),
                (throng_map_def){.byte_order = THRONG_BYTE_ORDER_LITTLE}, NULL);
}
END_TEST

START_TEST(cells_with_no_data_are_blocked_and_change_nothing_else) {
    seed_random(_i);
    const float marks[] = {-9999, -3.4e38F, NAN, -32768, 1.70141e38F, 0};
    const throng_map_def def = {.has_no_data = marks[_i % 6] == 0};
    float heights[CELLS];
    float samples[CELLS];
    make_slope(heights, 100);
    throng_map whole = read_map(write_scratch("whole.r32", heights, sizeof heights), def);
    int open = CELLS;
    for (int cell = 0; cell < CELLS; cell++) {
        /* A few holes and whole rows, but neither the lowest cell nor the highest. */
        const bool is_gap = cell > 0 && cell < CELLS - 1 &&
                            (random_below(12) == 0 || cell / SIDE / 4 == 1 + _i / 2);
        samples[cell] = is_gap ? marks[_i % 6] : heights[cell];
        heights[cell] = is_gap ? NAN : heights[cell];
        open -= is_gap;
    }
    const char *path = write_scratch("gappy.r32", samples, sizeof samples);
    expect_heights(path, def, heights, CELLS, 0);
    expect_note(path, def, "no data");
    expect_cell_size(path, def, whole.cell_size);
    throng_map_def roomy = def;
    roomy.cell_size = 2 * whole.cell_size;
    world scene = load_world(path, &roomy);
    throng_class_info ground;
    OK(throng_grid_describe_class(scene.grid, 0, &ground));
    const throng_grid_info grid = throng_grid_describe(scene.grid);
    ck_assert_int_eq(ground.passable_count, open);
    ck_assert(grid.height_min == 100 && grid.height_max == whole.heights[CELLS - 1]);
    free_world(&scene);
    throng_map_free(&whole);
}
END_TEST

START_TEST(a_named_mark_replaces_the_usual_ones) {
    const char *path = write_scratch("deep.r32", (const float[]){-9999, -9990, 5, -9980}, 16);
    const throng_map_def def = {.has_no_data = true, .no_data = 5};
    expect_heights(path, def, (const float[]){-9999, -9990, NAN, -9980}, 4, 0);
    expect_note(write_scratch_text("none.pgm", "P2 2 1 9 1 2"), def, "no cell has");
    expect_refusal(write_scratch_text("void.pgm", "P2 2 1 9 5 5"), def, "every cell");
    expect_refusal(write_scratch("endless.r32", &(float){INFINITY}, 4), plain, "no height");
    expect_heights(write_scratch("tile.ppm", BYTES("P6 2 1 255\n\0\0\0\x80\5\0")),
                   (throng_map_def){.encoding = THRONG_ENCODING_TERRARIUM}, (const float[]){NAN, 5},
                   2, 0);
}
END_TEST

START_TEST(a_tile_may_begin_like_a_jpeg) {
    expect_heights(write_scratch("N31E035.hgt", BYTES("\xff\xd8\xff\xe0\0\1\x80\0")), plain,
                   (const float[]){-40, -32, 1, NAN}, 4, 0);
}
END_TEST

START_TEST(an_esri_grid_reads_however_it_was_saved) {
    const char *const texts[] = {
        "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2.5\n-1 0 1.5\n-9999 1 2\n",
        "\xef\xbb\xbfNROWS\t2\r\nNCOLS  3\r\nXLLCENTER 4e5\r\nYLLCENTER 5e6\r\nCELLSIZE "
        "2,5\r\nNODATA_VALUE 9\r\n-1 0\r\n1,5 9 1 2",
        "ncols 3\nnrows 2\ndx 2.5\ndy 2.5\nNODATA_value nan\n -1.0 0 1.5\n nan 1 2\n",
        "cellsize 2.5\nncols 3\nnrows 2\nNODATA_value -1.7976931348623157081e+308\n-1 0 1.5 "
        "-1.7976931348623157081e+308 1 2"};
    const char *path = write_scratch_text(_i == 1 ? "grid.txt" : "grid.asc", texts[_i]);
    expect_heights(path, plain, (const float[]){-1, 0, 1.5F, NAN, 1, 2}, 6, 0);
    expect_cell_size(path, plain, 2.5);
    expect_cell_size(path, (throng_map_def){.cell_size = 7}, 7);
}
END_TEST

START_TEST(a_bad_esri_grid_is_refused_with_its_line) {
    const char *const faults[][2] = {
        {"ncols 2\nnrows 2\n1 2\n3\n", "a.asc:4: the file ends after 3"},
        {"ncols 2\nnrows 1\n1 2\n3\n", "a.asc:4: there are more samples"},
        {"ncols 2\nnrows 1\n1 two\n", "a.asc:3: 'two' is not a number"},
        {"ncols 2\nnrows 1\ncellsize 0\n1 2\n", "a.asc:3: cellsize cannot be"},
        {"ncols 9000\nnrows 1\n1", "from 1 to 8192"},
        {"1 2\n3 4\n", "must begin with 'ncols N'"}};
    for (int index = 0; index < COUNT(faults); index++) {
        expect_refusal(write_scratch_text("a.asc", faults[index][0]), plain, faults[index][1]);
    }
}
END_TEST

/* A minute of latitude is a nautical mile of 1852 m, give or take the Earth's flattening. */
START_TEST(degrees_are_not_metres) {
    const char *text =
        "ncols 2\nnrows 1\nxllcorner 10\nyllcorner 60\ncellsize 0.0166666667\n100 110\n";
    const char *path = write_scratch_text("north.asc", text);
    expect_cell_size(path, plain, 1853);
    expect_note(path, plain, "50% as wide");
    write_scratch_text("north.prj", "PROJCS[\"site\",GEOGCS[\"WGS 84\"],UNIT[\"metre\",1]]");
    expect_cell_size(path, plain, 1.0 / 60);
    path = write_scratch_text("coarse.asc",
                              "ncols 2\nnrows 1\nxllcorner 10\nyllcorner 6\ncellsize 0.5\n1 2\n");
    expect_cell_size(path, plain, 0.5);
    write_scratch_text("coarse.prj", "GEOGCS[\"WGS 84\"]");
    expect_cell_size(path, plain, 30 * 1853);
    const uint8_t zeros[2 * 61 * 61] = {0};
    path = write_scratch("s61w070.HGT", zeros, sizeof zeros);
    expect_cell_size(path, plain, 1853);
    expect_note(path, plain, "49% as wide");
    expect_refusal(write_scratch("N00E000.hgt", zeros, 1000), plain, "SRTM");
}
END_TEST

void add_elevation_tests(Suite *suite) {
    TCase *group = add_case(suite, "elevation");
    tcase_add_loop_test(group, signed_samples_are_read_or_pointed_out, 0, 6 * seed_multiple());
    tcase_add_loop_test(group, unsigned_samples_are_not_taken_for_signed, 0, 6 * seed_multiple());
    tcase_add_loop_test(group, cells_with_no_data_are_blocked_and_change_nothing_else, 0, 12);
    tcase_add_test(group, a_shallow_dip_is_pointed_out);
    tcase_add_test(group, a_named_mark_replaces_the_usual_ones);
    tcase_add_loop_test(group, an_esri_grid_reads_however_it_was_saved, 0, 4);
    tcase_add_test(group, a_bad_esri_grid_is_refused_with_its_line);
    tcase_add_test(group, a_tile_may_begin_like_a_jpeg);
    tcase_add_test(group, degrees_are_not_metres);
}
