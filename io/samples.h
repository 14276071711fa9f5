/* One number for each cell, on its way to being a height. */
#ifndef TG_SAMPLES_H
#define TG_SAMPLES_H

#include "io/readers.h"

typedef struct tg_samples {
    int32_t width, height;
    float *values; /* NaN where there is no data */
    float largest; /* that the format can hold */
    float step;    /* between the levels in use; 0 for floats */
    bool is_signed;
} tg_samples;

/* Fills values that the caller has allocated, by the definition's encoding and sign. */
throng_status tg_take_samples(const tg_reading *reading, tg_samples *samples);

/* The height per sample, in cells, that leaves most of the map walkable. */
double tg_walkable_scale(const tg_samples *samples);

#endif
