/* TIFF and EXR. GDAL and OpenEXR wrote the fixtures; see tests/fixtures/make_maps.py. */
#include "tests/maps.h"

#ifdef TG_WITH_TIFF
#define HAS_TIFF true
#else
#define HAS_TIFF false
#endif
#ifdef TG_WITH_EXR
#define HAS_EXR true
#else
#define HAS_EXR false
#endif

static const throng_map_def plain;

static const struct {
    const char *name;
    double cell_size; /* or 0 */
    const char *note;
} fixtures[] = {{"byte.tif", 30, "no data"},         {"twelve_bits.tif", 30, "no data"},
                {"big_endian.tif", 30, "no data"},   {"tiles.tif", 30, "no data"},
                {"half.tif", 30, "no data"},         {"scaled.tif", 30, "no data"},
                {"bands.tif", 30, "of its 2 bands"}, {"degrees.tif", 111.2, "50% as wide"},
                {"feet.tif", 9.144, "no data"},      {"alpha.tif", 30, "transparent"},
                {"bottom_up.exr", 0, "no data"},     {"tiles_zip.exr", 0, "no data"},
                {"mipmaps_piz.exr", 0, "no data"}};

/* If the build leaves the file's format out, this checks that it says so. */
static bool can_read(const char *path) {
    const bool is_exr = strstr(path, ".exr") != NULL;
    if ((is_exr && HAS_EXR) || (!is_exr && HAS_TIFF)) {
        return true;
    }
    expect_refusal(path, plain, is_exr ? "built without tinyexr" : "built without libtiff");
    return false;
}

START_TEST(every_layout_gives_the_same_ground) {
    char path[64];
    (void)snprintf(path, sizeof path, "tests/fixtures/maps/%s", fixtures[_i].name);
    if (!can_read(path)) {
        return;
    }
    float heights[20 * 18];
    for (int y = 0; y < 18; y++) {
        for (int x = 0; x < 20; x++) {
            heights[20 * y + x] = x + y < 3 ? NAN : (float)(3 * x + 2 * y + 10);
        }
    }
    expect_heights(path, plain, heights, COUNT(heights), 0);
    expect_note(path, plain, fixtures[_i].note);
    if (fixtures[_i].cell_size > 0) {
        expect_cell_size(path, plain, fixtures[_i].cell_size);
    }
    size_t size = 0;
    char *bytes = read_whole(path, &size);
    const size_t cuts[] = {size * 3 / 4, size / 2, 20};
    for (int cut = 0; cut < COUNT(cuts); cut++) {
        expect_refusal(write_scratch(fixtures[_i].name, bytes, cuts[cut]), plain, "cannot read");
    }
    free(bytes);
}
END_TEST

/* A bitmap in which 0 is white, with the rows ##. and #.. and its directory at the end. */
static const char *write_bitmap(uint16_t orientation) {
    const uint16_t tags[][2] = {{256, 3}, {257, 2}, {258, 1},           {259, 1},
                                {262, 0}, {273, 8}, {274, orientation}, {279, 2}};
    uint16_t words[6 + 6 * COUNT(tags) + 2] = {0x4949, 42, 10, 0, 0x80c0, COUNT(tags)};
    for (int index = 0; index < COUNT(tags); index++) {
        memcpy(&words[6 + 6 * index], (const uint16_t[]){tags[index][0], 3, 1, 0, tags[index][1]},
               10);
    }
    return write_scratch("bitmap.tif", words, sizeof words);
}

/* TIFF 6.0 gives the sides on which the first row and the first column are seen. */
START_TEST(a_bitmap_is_a_mask_and_is_turned_upright) {
    const char *const seen[] = {"##./#..",  ".##/..#",  "..#/.##",  "#../##.",
                                "##/#./..", "##/.#/..", "../.#/##", "../#./##"};
    const char *path = write_bitmap((uint16_t)(_i + 1));
    if (can_read(path)) {
        expect_walls(path, plain, seen[_i]);
    }
}
END_TEST

/* The figures are GDAL's, and those of the data's own description. */
START_TEST(real_files_from_other_programs_are_read) {
    throng_map map = read_map(data_path("imports/ldtk_Level_0.csv"),
                              (throng_map_def){.walls = THRONG_WALLS_LISTED, .wall_values = "1"});
    throng_map image = read_map(data_path("imports/ldtk_IntGrid-int.png"),
                                (throng_map_def){.walls = THRONG_WALLS_BLACK});
    int walls = 0;
    for (int cell = 0; cell < map.width * map.height; cell++) {
        walls += map.paint[cell] == WALL;
    }
    ck_assert(walls == 361 && image.width == 40 && image.height == 32 &&
              memcmp(map.paint, image.paint, 1280) == 0);
    throng_map_free(&map);
    throng_map_free(&image);
    expect_refusal(data_path("imports/desert.tmx"), plain, "Tiled");
    if (can_read(data_path("imports/elev_vinschgau.tif"))) {
        world scene = load_world(data_path("imports/elev_vinschgau.tif"), NULL);
        const throng_grid_info grid = throng_grid_describe(scene.grid);
        ck_assert(grid.height_min == 388 && grid.height_max == 3863 && grid.cell_size == 250);
        free_world(&scene);
    }
    if (can_read(data_path("imports/terragrad.exr"))) {
        map = read_map(data_path("imports/terragrad.exr"), plain);
        ck_assert(map.width == 1000 && map.height == 1000 && map.no_data_count == 0);
        throng_map_free(&map);
    }
}
END_TEST

void add_decoder_tests(Suite *suite) {
    TCase *group = add_case(suite, "decoders");
    tcase_add_loop_test(group, every_layout_gives_the_same_ground, 0, COUNT(fixtures));
    tcase_add_loop_test(group, a_bitmap_is_a_mask_and_is_turned_upright, 0, 8);
}

void add_import_data_tests(Suite *suite) {
    tcase_add_test(add_case(suite, "imports"), real_files_from_other_programs_are_read);
}
