/* What a GeoTIFF's tags, and those that GDAL adds, say of the ground. */
#ifndef TG_GEOTIFF_H
#define TG_GEOTIFF_H

#include "io/readers.h"

/* A key names this tag when its value is among `key_numbers`. */
enum {
    TG_KEY_NUMBERS_TAG = 34736
};

/* A tag that the file lacks has a count of 0, or empty text. */
typedef struct tg_geotiff_tags {
    const double *pixel_scale, *tie_points, *transformation;
    const uint16_t *keys;
    const double *key_numbers;
    uint32_t pixel_scale_count, tie_point_count, transformation_count, key_count, key_number_count;
    char names[400]; /* of the coordinate systems */
    char no_data[400];
    char metadata[8192]; /* XML */
} tg_geotiff_tags;

/* Sets the raster's no-data value, and its scale and offset. */
void tg_take_geotiff_samples(const tg_geotiff_tags *tags, tg_raster *raster);
/* Sets its cell size, once it has its pixels. */
throng_status tg_take_geotiff_spacing(const tg_geotiff_tags *tags, tg_reading *reading);

#endif
