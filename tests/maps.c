#include "tests/maps.h"

/* A second copy of stb, as a game might link: it writes the images, and shows there is no clash. */
#ifndef __clang_analyzer__
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif
#include <stb/stb_image_write.h>

const char *write_image(image_format format, int width, int height, int channels,
                        const uint8_t *pixels) {
    const char *const names[] = {"image.png", "image.bmp", "image.TGA", "image.jpg"};
    const char *path = scratch_path(names[format]);
    stbi_write_tga_with_rle = channels == 3;
    ck_assert(format == IMAGE_PNG   ? stbi_write_png(path, width, height, channels, pixels, 0)
              : format == IMAGE_BMP ? stbi_write_bmp(path, width, height, channels, pixels)
              : format == IMAGE_TGA ? stbi_write_tga(path, width, height, channels, pixels)
                                    : stbi_write_jpg(path, width, height, channels, pixels, 100));
    return path;
}

throng_map_def range_to(float top) {
    return (throng_map_def){.has_height_range = true, .height_high = top};
}

throng_map read_map(const char *path, throng_map_def def) {
    throng_map map;
    throng_message message;
    REQUIRE(throng_map_read(path, &def, &map, &message) == THRONG_OK, "%s", message.text);
    return map;
}

static bool is_blocked(const throng_map *map, int index) {
    return map->paint != NULL && map->paint[index] == THRONG_PAINT_BLOCKED;
}

void expect_heights(const char *path, throng_map_def def, const float *heights, int count,
                    float tolerance) {
    throng_map map = read_map(path, def);
    REQUIRE(map.width * map.height == count, "%s has the wrong size", path);
    int missing = 0;
    for (int index = 0; index < count; index++) {
        const bool has_data = !isnan(heights[index]);
        missing += !has_data;
        REQUIRE(is_blocked(&map, index) != has_data, "%s: cell %d is wrongly blocked or open", path,
                index);
        REQUIRE(has_data ? fabsf(map.heights[index] - heights[index]) <= tolerance
                         : isfinite(map.heights[index]),
                "%s: %f is not %f", path, map.heights[index], heights[index]);
    }
    ck_assert(map.no_data_count == missing && map.walls == THRONG_WALLS_NONE);
    throng_map_free(&map);
}

void expect_walls(const char *path, throng_map_def def, const char *cells) {
    throng_map map = read_map(path, def);
    char *drawn = allocate((size_t)(map.width + 1) * (size_t)map.height, 1);
    char *end = drawn;
    for (int index = 0; index < map.width * map.height; index++) {
        if (index > 0 && index % map.width == 0) {
            *end++ = '/';
        }
        *end++ = is_blocked(&map, index) ? '#' : '.';
        REQUIRE(map.heights[index] == 0, "%s is not level", path);
    }
    REQUIRE(strcmp(drawn, cells) == 0, "%s gives %.300s, not %.300s", path, drawn, cells);
    free(drawn);
    throng_map_free(&map);
}

void expect_note(const char *path, throng_map_def def, const char *words) {
    throng_map map = read_map(path, def);
    REQUIRE(words != NULL ? strstr(map.notes, words) != NULL : map.notes[0] == '\0',
            "%s has the notes '%s', not '%s'", path, map.notes, words != NULL ? words : "");
    throng_map_free(&map);
}

void expect_cell_size(const char *path, throng_map_def def, double size) {
    throng_map map = read_map(path, def);
    REQUIRE(fabs(map.cell_size / size - 1) < 1e-3, "%s has cells of %f, not %f", path,
            map.cell_size, size);
    throng_map_free(&map);
}

void expect_refusal(const char *path, throng_map_def def, const char *words) {
    throng_map map = {0};
    throng_message message;
    REQUIRE(throng_map_read(path, &def, &map, &message) != THRONG_OK, "%s was accepted", path);
    REQUIRE(strstr(message.text, words) != NULL && map.width == 0, "'%s' lacks '%s'", message.text,
            words);
}
