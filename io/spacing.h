/* From the spacing of a survey's samples to the side of a cell. */
#ifndef TG_SPACING_H
#define TG_SPACING_H

#include "io/readers.h"

typedef struct tg_spacing {
    double across, down;
    bool is_in_degrees;
    double latitude;    /* of the middle, if it is in degrees */
    double unit;        /* of the spacing, in metres; 0 if unknown */
    double height_unit; /* likewise */
} tg_spacing;

/* Gives the raster a cell size, unless the spacing is missing or the definition has one. */
throng_status tg_take_spacing(tg_reading *reading, tg_spacing spacing);

/* For a file that does not say: whether a spacing from this south-west corner is in degrees. */
bool tg_looks_like_degrees(const tg_raster *raster, tg_spacing spacing, double west, double south);

#endif
