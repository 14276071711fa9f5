/* The stages of reading a map. */
#ifndef TG_READERS_H
#define TG_READERS_H

#include "io/file.h"

/* A picture or raw file, one number per cell. */
typedef struct tg_samples {
    int32_t width, height;
    float *values;
    float largest; /* that the format can hold */
    float step;    /* between the levels in use; 0 for floats */
    int32_t bits;
    const char *format;
    bool is_coloured; /* and refused for that */
} tg_samples;

/* Checks the size, and allocates the values. The caller frees them, even after a failure. */
throng_status tg_samples_allocate(const tg_source *source, tg_samples *samples);

bool tg_is_moving_ai_map(const char *path, tg_bytes bytes);
throng_status tg_read_moving_ai_map(const tg_source *source, tg_bytes bytes, throng_map *map);

bool tg_is_pgm(tg_bytes bytes);
throng_status tg_read_pgm(const tg_source *source, tg_bytes bytes, tg_samples *samples);

/* "png", "jpeg", "bmp" or "tga", or else NULL. */
const char *tg_image_format(const char *path, tg_bytes bytes);
throng_status tg_read_image(const tg_source *source, tg_bytes bytes, throng_encoding encoding,
                            tg_samples *samples);

throng_status tg_read_raw(const tg_source *source, tg_bytes bytes, const throng_map_def *def,
                          tg_samples *samples);

/* The height per sample, in cells, that leaves most of the map walkable. */
double tg_walkable_scale(const tg_samples *samples);

#endif
