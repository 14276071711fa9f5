/* What the tests of map files share. */
#ifndef TESTS_MAPS_H
#define TESTS_MAPS_H

#include "tests/support.h"

#define BYTES(text) text, sizeof(text) - 1

typedef enum image_format {
    IMAGE_PNG,
    IMAGE_BMP,
    IMAGE_TGA,
    IMAGE_JPEG
} image_format;

/* By stb_image_write. Returns the file's path. */
const char *write_image(image_format format, int width, int height, int channels,
                        const uint8_t *pixels);

throng_map_def range_to(float top);
throng_map read_map(const char *path, throng_map_def def);
/* A NaN stands for a cell with no data, which must be blocked, as no other may be. */
void expect_heights(const char *path, throng_map_def def, const float *heights, int count,
                    float tolerance);
/* `cells` has # for a wall and . for floor, with / between rows. The map must be level. */
void expect_walls(const char *path, throng_map_def def, const char *cells);
/* NULL stands for no notes at all. */
void expect_note(const char *path, throng_map_def def, const char *words);
void expect_cell_size(const char *path, throng_map_def def, double size);
void expect_refusal(const char *path, throng_map_def def, const char *words);

#endif
