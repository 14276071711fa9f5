/* Writing heights and costs. */
#include "io/png.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void quantise(const throng_map *map, bool big_endian, uint8_t *out) {
    const double scale = UINT16_MAX / ((double)map->height_high - map->height_low);
    for (int32_t index = 0; index < map->width * map->height; index++, out += 2) {
        const double level = (map->heights[index] - map->height_low) * scale + 0.5;
        const uint16_t sample = (uint16_t)fmin(fmax(level, 0), UINT16_MAX);
        out[big_endian] = (uint8_t)sample;
        out[!big_endian] = (uint8_t)(sample >> 8);
    }
}

throng_status throng_map_write(const char *path, const throng_map *map, throng_message *message) {
    const tg_source target = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&target, path != NULL && map != NULL && map->heights != NULL &&
                                           map->height_low < map->height_high));
    TG_TRY(tg_check_map_size(&target, map->width, map->height));
    const bool png = tg_path_ends_with(path, ".png");
    const bool pgm = tg_path_ends_with(path, ".pgm");
    if (!png && !pgm && !tg_path_ends_with(path, ".raw") && !tg_path_ends_with(path, ".r16")) {
        return TG_BAD_FORMAT(&target, "the name must end with .png, .pgm, .raw or .r16");
    }
    const size_t size = (size_t)map->width * (size_t)map->height * 2;
    uint8_t *samples = malloc(size);
    if (samples == NULL) {
        return TG_NO_MEMORY(&target);
    }
    quantise(map, png || pgm, samples);
    char header[32];
    (void)snprintf(header, sizeof header, "P5\n%d %d\n65535\n", (int)map->width, (int)map->height);
    const tg_bytes pieces[2] = {{(uint8_t *)header, pgm ? strlen(header) : 0}, {samples, size}};
    const throng_status status =
        png ? tg_png_write(&target, samples, map->width, map->height, TG_PNG_GREY_16)
            : tg_file_write(&target, pieces, 2);
    free(samples);
    return status;
}

throng_status throng_npy_write(const char *path, const float *values, int32_t width, int32_t height,
                               throng_message *message) {
    const tg_source target = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&target, path != NULL && values != NULL));
    TG_TRY(tg_check_map_size(&target, width, height));
    /* Version 1.0: a signature, a length, and a Python literal padded to a multiple of 64 bytes. */
    enum {
        PREFIX = 10,
        HEADER = 128
    };
    char header[HEADER + 1] = "\x93NUMPY\x01";
    header[PREFIX - 2] = HEADER - PREFIX;
    char literal[HEADER - PREFIX];
    (void)snprintf(literal, sizeof literal,
                   "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", (int)height,
                   (int)width);
    (void)snprintf(header + PREFIX, sizeof header - PREFIX, "%-*s\n", HEADER - PREFIX - 1, literal);
    const tg_bytes pieces[2] = {
        {(uint8_t *)header, HEADER},
        {(uint8_t *)values, (size_t)width * (size_t)height * sizeof *values}};
    return tg_file_write(&target, pieces, 2);
}
