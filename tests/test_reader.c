/* Files in and out. */
#include "tests/support.h"

/* A second copy of stb, as a game might link: it writes the images, and shows there is no clash. */
#ifndef __clang_analyzer__
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif
#include <stb/stb_image_write.h>

#define BYTES(text) text, sizeof(text) - 1

static throng_map_def range_to(float top) {
    return (throng_map_def){.has_height_range = true, .height_high = top};
}

static throng_map read_map(const char *path, throng_map_def def) {
    throng_map map;
    throng_message message;
    REQUIRE(throng_map_read(path, &def, &map, &message) == THRONG_OK, "%s", message.text);
    return map;
}

static void expect_heights(const char *path, throng_map_def def, const float *heights, int count,
                           float tolerance) {
    throng_map map = read_map(path, def);
    REQUIRE(map.width * map.height == count, "%s has the wrong size", path);
    for (int index = 0; index < count; index++) {
        REQUIRE(fabsf(map.heights[index] - heights[index]) <= tolerance, "%s: %f is not %f", path,
                map.heights[index], heights[index]);
    }
    throng_map_free(&map);
}

static void expect_refusal(const char *path, throng_map_def def, const char *words) {
    throng_map map = {0};
    throng_message message;
    REQUIRE(throng_map_read(path, &def, &map, &message) != THRONG_OK, "%s was accepted", path);
    REQUIRE(strstr(message.text, words) != NULL && map.width == 0, "'%s' lacks '%s'", message.text,
            words);
}

START_TEST(sixteen_bit_samples_keep_their_bytes_in_order) {
    float samples[4] = {1, 255, 256, 65535};
    throng_map_def def = range_to(65535);
    expect_heights(write_scratch("a.pgm", BYTES("P5 # note\n2 2\n65535\n\0\1\0\xff\1\0\xff\xff")),
                   def, samples, 4, 0);
    expect_heights(write_scratch_text("b.pgm", "P2\r\n4 1\r\n65535\r\n1 255\r\n256 65535"), def,
                   samples, 4, 0);
    expect_heights(write_scratch("c.R16", BYTES("\1\0\xff\0\0\1\xff\xff")), def, samples, 4, 0);
    const throng_map map = {2, 2, samples, .height_high = 65535};
    const char *const names[] = {"d.png", "d.pgm", "d.raw"};
    for (int index = 0; index < COUNT(names); index++) {
        OK(throng_map_write(scratch_path(names[index]), &map, NULL));
        expect_heights(scratch_path(names[index]), def, samples, 4, 0);
    }
    def.byte_order = THRONG_BYTE_ORDER_BIG;
    def.raw_width = 4;
    def.raw_height = 1;
    expect_heights(write_scratch("e.bin", BYTES("\0\1\0\xff\1\0\xff\xff")), def, samples, 4, 0);
    expect_heights(write_scratch("f.r32", samples, sizeof samples), throng_map_default_def(),
                   samples, 4, 0);
    expect_heights(write_scratch("g.pgm", BYTES("P5 2 1 1023\n\0\1\3\xff")), range_to(1023),
                   (const float[]){1, 1023}, 2, 0);
}
END_TEST

/* Writes 64×48 pixels as PNG, BMP, TGA or JPEG. */
static const char *write_image(int format, int channels, const uint8_t *pixels) {
    const char *const names[] = {"image.png", "image.bmp", "image.TGA", "image.jpg"};
    const char *path = scratch_path(names[format]);
    stbi_write_tga_with_rle = channels == 3;
    ck_assert(format == 0   ? stbi_write_png(path, 64, 48, channels, pixels, 0)
              : format == 1 ? stbi_write_bmp(path, 64, 48, channels, pixels)
              : format == 2 ? stbi_write_tga(path, 64, 48, channels, pixels)
                            : stbi_write_jpg(path, 64, 48, channels, pixels, 100));
    return path;
}

START_TEST(every_image_format_reads_and_is_refused_when_cut_short) {
    const int channels = 1 + _i / 4;
    uint8_t pixels[64 * 48 * 4];
    float heights[64 * 48];
    for (int cell = 0; cell < 64 * 48; cell++) {
        const int level = 1 + cell % 64 + cell / 64 * 4;
        heights[cell] = (float)level;
        memset(&pixels[(ptrdiff_t)cell * channels], level, (size_t)channels);
        if (channels % 2 == 0) {
            pixels[cell * channels + channels - 1] = 255;
        }
    }
    const char *path = write_image(_i % 4, channels, pixels);
    expect_heights(path, range_to(255), heights, 64 * 48, _i % 4 == 3 ? 2 : 0);
    size_t size = 0;
    char *bytes = read_whole(path, &size);
    const size_t cuts[] = {size - 30, size / 2, 20};
    for (int cut = 0; cut < COUNT(cuts); cut++) {
        expect_refusal(write_scratch(strrchr(path, '/') + 1, bytes, cuts[cut]), range_to(255),
                       "cannot read");
    }
    free(bytes);
}
END_TEST

START_TEST(colour_needs_an_encoding) {
    const uint8_t pixel[3] = {1, 140, 64};
    const char *path = scratch_path("colour.png");
    ck_assert(stbi_write_png(path, 1, 1, 3, pixel, 0));
    throng_map_def def = throng_map_default_def();
    expect_refusal(path, def, "--encoding");
    expect_refusal(write_scratch_text("one.pgm", "P2 1 1 9 3"),
                   (throng_map_def){.paint_path = path}, "costs must be grey");
    def.encoding = THRONG_ENCODING_TERRAIN_RGB;
    expect_heights(path, def, &(float){144}, 1, 0.001F);
    def.encoding = THRONG_ENCODING_TERRARIUM;
    expect_refusal(path, def, "such as -32372 m; try --encoding terrain-rgb");
    const char *other = write_scratch("colour.ppm", BYTES("P6 1 1 255\n\x81\x8c\x40"));
    expect_heights(other, def, &(float){396.25F}, 1, 0);
    def.encoding = THRONG_ENCODING_TERRAIN_RGB;
    expect_refusal(other, def, "such as 839005 m; try --encoding terrarium");
    def = range_to(16777215);
    def.encoding = THRONG_ENCODING_PACKED24;
    expect_heights(path, def, &(float){101440}, 1, 0);
}
END_TEST

START_TEST(a_doubtful_raw_file_names_the_option_to_give) {
    uint8_t bytes[32 * 32 * 2];
    for (ptrdiff_t cell = 0; cell < 1024; cell++) {
        const int sample = (int)(cell % 32 * 91 + cell / 32 * 57);
        bytes[2 * cell] = (uint8_t)(sample >> 8);
        bytes[2 * cell + 1] = (uint8_t)sample;
    }
    const throng_map_def def = throng_map_default_def();
    expect_refusal(write_scratch("swapped.raw", bytes, sizeof bytes), def, "--big-endian");
    expect_refusal(write_scratch("either.raw", bytes, 1024), def, "--bits");
    expect_refusal(write_scratch("oblong.raw", bytes, 2000), def, "--size");
    expect_refusal(write_scratch("unknown.dat", bytes, 2048), def, "--size");
    for (int cell = 0; cell < 1024; cell++) {
        bytes[cell] =
            (uint8_t)(cell % 64 * 2 + cell / 64); /* 64×16, but with the area of a square */
    }
    expect_refusal(write_scratch("sheared.r8", bytes, 1024), def, "do not line up");
    expect_refusal(write_scratch("nan.r32", &(float){NAN}, 4), def, "no height");
}
END_TEST

START_TEST(a_bare_ramp_is_walkable_and_a_bare_wall_is_not) {
    uint8_t pixels[64 * 48];
    const int blocked[] = {0, 0, 0, 4 * 48};
    for (int cell = 0; cell < 64 * 48; cell++) {
        const int levels[] = {9, cell % 64 / 6, cell % 64 * 4, cell % 64 / 2 == 15 ? 200 : 0};
        pixels[cell] = (uint8_t)levels[_i];
    }
    world scene = load_world(write_image(0, 1, pixels), NULL);
    throng_class_info info;
    OK(throng_grid_describe_class(scene.grid, 0, &info));
    ck_assert_int_eq(info.passable_count, 64 * 48 - blocked[_i]);
    free_world(&scene);
}
END_TEST

static const char *write_as_utf16(const char *name, const char *text, bool big_endian) {
    uint8_t bytes[256] = {big_endian ? 0xfe : 0xff, big_endian ? 0xff : 0xfe};
    for (size_t index = 0; text[index] != '\0'; index++) {
        bytes[2 + 2 * index + big_endian] = (uint8_t)text[index];
    }
    return write_scratch(name, bytes, 2 + 2 * strlen(text));
}

START_TEST(a_map_reads_however_it_was_saved) {
    const char *const texts[] = {
        "type octile\nheight 2\nwidth 3\nmap\n.@G\nTSW\n",
        "\xef\xbb\xbfType Octile\r\nWIDTH 3 \r\nHeight\t2\r\n\r\nMAP\r\n.@g \r\ntsw",
        "type octile\rheight 2\rwidth 3\rmap\r.O.\r@.@\r\r\x1a"};
    throng_map_def def = throng_map_default_def();
    def.paint_path = write_scratch("costs.pgm", BYTES("P5 3 2 255\n\7\1\xff\0\0\0"));
    throng_map map = read_map(_i < 3 ? write_scratch_text("saved.txt", texts[_i])
                                     : write_as_utf16("saved.txt", texts[0], _i == 4),
                              def);
    const uint8_t expected[6] = {7, WALL, WALL, WALL, 0, WALL};
    ck_assert(map.width == 3 && map.height == 2 && memcmp(map.paint, expected, 6) == 0);
    throng_map_free(&map);
}
END_TEST

START_TEST(a_bad_file_is_refused_with_its_line_and_cause) {
    const char *const cases[][3] = {
        {"a.map", "type octile\nheight 2\nwidth 3\nmap\n...\n..\n", "a.map:6: the row has 2 cells"},
        {"b.map", "type octile\nheight 1\nwidth 3\nmap\n.x.\n", "b.map:5: column 2 holds 'x'"},
        {"c.map", "type octile\nheight 3\nwidth 1\nmap\n.\n", "ends after 1 of its 3 rows"},
        {"d.map", "type octile\nheight 1\nwidth 1\nmap\n.\n.\n", "d.map:6: there are more rows"},
        {"e.map", "type octile\nheight 9000\nwidth 1\nmap\n", "from 1 to 8192"},
        {"f.map", "type octile\nheight two\n", "f.map:2: 'two' is not a whole number"},
        {"g.map", "", "empty"},
        {"h.pgm", "P5 8000 8000 255\nabc", "cut short"},
        {"i.pgm", "P5 99999999999999999999 1 255\nabc", "from 1 to 8192"},
        {"j.pgm", "P2 2 1 9\n3 10", "sample 2"}};
    throng_map_def def = throng_map_default_def();
    for (int index = 0; index < COUNT(cases); index++) {
        expect_refusal(write_scratch_text(cases[index][0], cases[index][1]), def, cases[index][2]);
    }
    expect_refusal(scratch_path("absent.png"), def, "absent.png: cannot open");
    expect_refusal(scratch_path(""), def, "cannot read");
    def.paint_path = write_scratch_text("small.pgm", "P2 1 1 255 7");
    expect_refusal(write_scratch_text("k.pgm", "P2 2 1 9 3 4"), def, "small.pgm: costs must be");
}
END_TEST

START_TEST(scenarios_read_with_tabs_or_spaces) {
    throng_scenario scenario;
    throng_message message;
    OK(throng_scenario_read(write_scratch_text("a.scen",
                                               "Version 1.0\r\n0 my map.map 9 9 1 2 3 4 2.83\r\n"
                                               "\r\n1\tm\t9\t9\t-1.5\t0\t0\t0\t15e-1"),
                            &scenario, NULL));
    ck_assert(scenario.count == 2 && scenario.rows[0].length == 2.83 && scenario.rows[1].line == 4);
    ck_assert(distance(scenario.rows[0].goal, at(3, 4)) == 0 && scenario.rows[1].start.x == -1.5F);
    ck_assert(scenario.rows[1].length == 1.5);
    throng_scenario_free(&scenario);
    FAILS(throng_scenario_read(write_scratch_text("b.scen", "version 1\n0 m 9 9 1 nan 3 4 2\n"),
                               &scenario, &message),
          THRONG_BAD_FORMAT);
    ck_assert(strstr(message.text, "b.scen:2: 'nan'") != NULL);
}
END_TEST

START_TEST(npy_files_have_the_documented_layout) {
    const float values[6] = {0, 1, 2, 3, 4, INFINITY};
    OK(throng_npy_write(scratch_path("a.npy"), values, 3, 2, NULL));
    size_t size = 0;
    char *bytes = read_whole(scratch_path("a.npy"), &size);
    ck_assert(size == 128 + sizeof values && bytes[127] == '\n');
    ck_assert(memcmp(bytes, BYTES("\x93NUMPY\1\0\x76\0{'descr': '<f4', 'fortran_order': False, "
                                  "'shape': (2, 3), }  ")) == 0);
    for (size_t index = 0; index < 6; index++) {
        float value = 0;
        memcpy(&value, bytes + 128 + 4 * index, sizeof value);
        ck_assert(value == values[index]);
    }
    free(bytes);
    FAILS(throng_npy_write(scratch_path("absent/a.npy"), values, 3, 2, NULL), THRONG_FILE_ERROR);
}
END_TEST

void add_reader_tests(Suite *suite) {
    TCase *group = add_case(suite, "reader");
    tcase_add_test(group, sixteen_bit_samples_keep_their_bytes_in_order);
    tcase_add_loop_test(group, every_image_format_reads_and_is_refused_when_cut_short, 0, 16);
    tcase_add_test(group, colour_needs_an_encoding);
    tcase_add_test(group, a_doubtful_raw_file_names_the_option_to_give);
    tcase_add_loop_test(group, a_bare_ramp_is_walkable_and_a_bare_wall_is_not, 0, 4);
    tcase_add_loop_test(group, a_map_reads_however_it_was_saved, 0, 5);
    tcase_add_test(group, a_bad_file_is_refused_with_its_line_and_cause);
    tcase_add_test(group, scenarios_read_with_tabs_or_spaces);
    tcase_add_test(group, npy_files_have_the_documented_layout);
}
