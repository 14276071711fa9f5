/* The stages of reading a map: a format's reader makes a raster, which becomes walls or heights. */
#ifndef TG_READERS_H
#define TG_READERS_H

#include "io/file.h"
#include "io/raster.h"

typedef struct tg_reading {
    tg_source source;
    const throng_map_def *def;
    tg_bytes bytes;
    /* A large file is measured before it is read. It is then open here, `bytes` is only its start,
     * and a reader stops with TG_MEASURED where it would otherwise go on to the cells. */
    FILE *file;
    size_t file_size;
    bool is_paint;    /* the file holds costs for a map that has been read */
    tg_raster raster; /* the caller frees its pixels, even after a failure */
    throng_map *map;
} tg_reading;

#define TG_MEASURED THRONG_NOT_READY

typedef throng_status tg_reader(tg_reading *reading);

/* reading.c: what readers share. */

TG_PRINTF(2, 3) void tg_note(const tg_reading *reading, const char *format, ...);
/* Checks the size, and gives it to the raster. */
throng_status tg_take_size(tg_reading *reading, int64_t width, int64_t height);
/* Zeros, for the raster's size, channels and storage. */
throng_status tg_allocate_pixels(tg_reading *reading);
/* Gives the map its paint, if it has none yet. */
throng_status tg_provide_paint(const tg_reading *reading);
bool tg_has_height_option(const throng_map_def *def);
bool tg_begins_with(tg_bytes bytes, const char *signature, size_t length);
#define TG_BEGINS_WITH(bytes, literal) tg_begins_with(bytes, literal, sizeof(literal) - 1)
/* Whether a text's first letters are these, in any case and whatever lies among them. */
bool tg_first_letters_are(tg_bytes bytes, const char *letters);
/* A number as a grid of text may have it: also with a decimal comma, or NaN or infinite. */
bool tg_parse_sample(const char *word, double *sample);

/* An unsigned integer of up to four bytes. */
static inline uint32_t tg_word_at(const uint8_t *data, int32_t size, bool big_endian) {
    uint32_t word = 0;
    for (int32_t byte = 0; byte < size; byte++) {
        word = word << 8 | data[big_endian ? byte : size - 1 - byte];
    }
    return word;
}

/* formats.c: opens the source, and runs the reader of its format. */

throng_status tg_read_raster(tg_reading *reading);

/* The formats. A Moving AI map has no raster: it goes straight into the map's paint. */

tg_reader tg_read_moving_ai_map, tg_read_image, tg_read_netpbm, tg_read_raw, tg_read_srtm,
    tg_read_esri_grid, tg_read_csv, tg_read_tiff, tg_read_exr;

/* "png", "jpeg", "bmp" or "tga", or else NULL. */
const char *tg_image_format(const char *path, tg_bytes bytes);
/* The digit after a Netpbm file's P, or else 0. */
int32_t tg_netpbm_kind(tg_bytes bytes);
/* Fails, naming the cure, if the file is in a known format that has no reader. */
throng_status tg_refuse_foreign_format(const tg_reading *reading);

/* mask.c, heights.c and costs.c: from the raster to the map. */

/* Gives THRONG_WALLS_NONE for heights. */
throng_walls tg_choose_walls(const tg_reading *reading);
throng_status tg_take_mask(const tg_reading *reading);
throng_status tg_take_heights(const tg_reading *reading);
/* Paints the map with a raster of costs. */
throng_status tg_take_costs(const tg_reading *reading);

#endif
