/* Files in and out. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: the standard way to ask for truncate */

#include "tests/maps.h"

#include <sys/resource.h>
#include <unistd.h>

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
    const char *path = write_image((image_format)(_i % 4), 64, 48, channels, pixels);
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
    const char *path = write_image(IMAGE_PNG, 1, 1, 3, pixel);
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
    world scene = load_world(write_image(IMAGE_PNG, 64, 48, 1, pixels), NULL);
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

/* Made by Python's zlib: two pixels, of 7 and 9, stored without compression. */
static const char sound_png[] =
    "\x89\x50\x4e\x47\x0d\x0a\x1a\x0a\x00\x00\x00\x0d\x49\x48\x44\x52\x00\x00\x00\x02\x00\x00"
    "\x00\x01\x08\x00\x00\x00\x00\xd1\x49\x20\x56\x00\x00\x00\x0e\x49\x44\x41\x54\x78\x01\x01"
    "\x03\x00\xfc\xff\x00\x07\x09\x00\x1a\x00\x11\xb4\x52\x3f\xac\x00\x00\x00\x00\x49\x45\x4e"
    "\x44\xae\x42\x60\x82";

START_TEST(a_png_with_any_bit_wrong_is_refused) {
    char bytes[sizeof sound_png];
    expect_heights(write_scratch("sound.png", BYTES(sound_png)), range_to(255),
                   (const float[]){7, 9}, 2, 0);
    for (size_t at = 8; at < sizeof bytes - 1; at++) {
        memcpy(bytes, sound_png, sizeof bytes);
        bytes[at] = (char)(bytes[at] ^ 1 << at % 8);
        expect_refusal(write_scratch("damaged.png", BYTES(bytes)), range_to(255),
                       "cannot read this png");
    }
    /* Here a pixel went wrong before its chunk's checksum was taken. */
    memcpy(bytes, sound_png, sizeof bytes);
    const uint8_t patch[] = {0x08, 0x00, 0x1a, 0x00, 0x11, 0x89, 0x32, 0x16, 0x1c};
    memcpy(bytes + 50, patch, sizeof patch);
    expect_refusal(write_scratch("rewrapped.png", BYTES(bytes)), range_to(255),
                   "the checksum of its pixels fails");
}
END_TEST

START_TEST(a_jpegs_rotation_is_reported) {
    static const char segments[2][33] = {"\xff\xe1\0\x1e"
                                         "Exif\0\0MM\0*\0\0\0\10\0\1\1\x12\0\3\0\0\0\1\0\6\0\0",
                                         "\xff\xe1\0\x1e"
                                         "Exif\0\0II*\0\10\0\0\0\1\0\x12\1\3\0\1\0\0\0\3\0\0\0"};
    const uint8_t pixels[8] = {9, 30, 50, 70, 90, 110, 130, 150};
    const char *path = write_image(IMAGE_JPEG, 4, 2, 1, pixels);
    expect_note(path, range_to(255), NULL);
    size_t size = 0;
    char *jpeg = read_whole(path, &size);
    char *tagged = allocate(size + 32, 1);
    memcpy(tagged, jpeg, 2);
    memcpy(tagged + 2, segments[_i], 32);
    memcpy(tagged + 34, jpeg + 2, size - 2);
    expect_note(write_scratch("turned.jpg", tagged, size + 32), range_to(255),
                _i == 0 ? "90 degrees clockwise" : "180 degrees");
    free(jpeg);
    free(tagged);
}
END_TEST

START_TEST(other_formats_are_named_with_their_cures) {
    const char *const cases[][4] = {
        {"a.xml", "<?xml?>\n<map width=\"4\" tilewidth=\"8\">", "Tiled", "CSV"},
        {"b.json", "{\"__header__\": {\"fileType\": \"LDtk Project JSON\"", "LDtk", ".csv"},
        {"c.res", "RSCC\2", "Godot", "save_exr"},
        {"d.txt", "[gd_resource type=\"Image\" format=3]", "Godot", "save_png"},
        {"e.png", "RIFF1234WEBPVP8L", "WebP", "PNG"},
        {"f.tif", "version https://git-lfs.github.com/spec/v1", "Git LFS", "git lfs pull"},
        {"N00E000.hgt", "PK\3\4", "zip", "unpack"},
        {"h.asc", "north: 4299000\nsouth: 4247000", "GRASS", "gdal_translate"},
        {"i.map", "type octile-corner\nheight 2\nwidth 2\nmap\n00\n00\n.\n", "octile-corner",
         "delete"},
        {"j.png", "neither one thing nor another", ".png", "misnamed"}};
    for (int index = 0; index < COUNT(cases); index++) {
        const char *path = write_scratch_text(cases[index][0], cases[index][1]);
        expect_refusal(path, throng_map_default_def(), cases[index][2]);
        expect_refusal(path, throng_map_default_def(), cases[index][3]);
    }
    const uint8_t bmp[54] = {
        'B', 'M', [10] = 54, [14] = 40, [18] = 1, [22] = 1, [26] = 1, [28] = 8, [30] = 1};
    expect_refusal(write_scratch("k.bmp", bmp, sizeof bmp), throng_map_default_def(), "run-length");
}
END_TEST

static long peak_kibibytes(void) {
    struct rusage usage;
    ck_assert(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_maxrss;
}

/* The files are holes but for their starts. To read one would take a gibibyte. */
START_TEST(an_oversized_file_is_refused_before_it_is_read) {
    const char *const cases[][3] = {{"a.r8", "", "32768x32768"},
                                    {"b.pgm", "P5 32768 32767 255\n", "32768x32767"},
                                    {"c.pgm", "P5 2 2 255\n", "too large for the 2x2 cells"},
                                    {"d.hgt", "", "SRTM"},
                                    {"e.csv", "1,2\n", "not a text file"},
                                    {"f.bin", "what is this?", "not a PNG"}};
    const long before = peak_kibibytes();
    for (int index = 0; index < COUNT(cases); index++) {
        const char *path = write_scratch_text(cases[index][0], cases[index][1]);
        ck_assert(truncate(path, 1 << 30) == 0);
        expect_refusal(path, throng_map_default_def(), cases[index][2]);
    }
    const char *path = write_scratch("g.png", BYTES(sound_png));
    ck_assert(truncate(path, 1 << 30) == 0);
    expect_refusal(path, throng_map_default_def(), "too large for the 2x1 cells");
    ck_assert(truncate(path, INT32_MAX) == 0);
    expect_refusal(path, throng_map_default_def(), "over 2000 MiB");
    ck_assert(peak_kibibytes() - before < 256 << 10);

    /* One that is measured and found sound is then read from its start. */
    path = write_scratch_text("large.pgm", "P5 2 1 255\n\7\11");
    ck_assert(truncate(path, 17 << 20) == 0);
    expect_heights(path, range_to(255), (const float[]){7, 9}, 2, 0);
}
END_TEST

START_TEST(a_long_path_is_cut_between_letters) {
    char path[1024] = {0};
    for (int letter = 0; letter < 200; letter++) {
        memcpy(path + 3 * letter, "地", sizeof "地");
    }
    memset(path + 600, 'a', (size_t)_i);
    throng_map map;
    throng_message message;
    FAILS(throng_map_read(path, NULL, &map, &message), THRONG_FILE_ERROR);
    ck_assert(strncmp(message.text, "地", 3) == 0 && strstr(message.text, "cannot open") != NULL);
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
    tcase_add_test(group, a_png_with_any_bit_wrong_is_refused);
    tcase_add_test(group, other_formats_are_named_with_their_cures);
    tcase_add_test(group, an_oversized_file_is_refused_before_it_is_read);
    tcase_add_loop_test(group, a_jpegs_rotation_is_reported, 0, 2);
    tcase_add_loop_test(group, a_long_path_is_cut_between_letters, 0, 3);
    tcase_add_test(group, scenarios_read_with_tabs_or_spaces);
    tcase_add_test(group, npy_files_have_the_documented_layout);
}
