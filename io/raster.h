/* A file's pixels as its reader found them, before they are taken as heights or as walls. */
#ifndef TG_RASTER_H
#define TG_RASTER_H

#include "throng/io.h"

#include <float.h>
#include <math.h>

/* The value is the bytes per channel. */
typedef enum tg_storage {
    TG_STORAGE_BYTE = 1,
    TG_STORAGE_SHORT = 2,
    TG_STORAGE_FLOAT = 4
} tg_storage;

typedef struct tg_raster {
    int32_t width, height;
    int32_t channels; /* grey or else red, green and blue; then alpha, if the number is even */
    tg_storage storage;
    void *pixels;

    const char *format;
    int32_t bits;
    float largest;   /* sample that the format can hold; 1 for floats and text */
    bool is_whole;   /* samples are integers, so they have been rounded */
    bool is_signed;  /* samples may be negative, as floats may */
    bool is_picture; /* it may have been drawn as a mask */
    bool is_lossy, is_text;
    throng_walls walls; /* unless AUTO, the reader has found the walls: each sample but 0 */

    /* What the file says of the ground. */
    double scale, offset; /* a real height is offset + scale × sample; 0 if they are unknown */
    double cell_size;     /* or 0 */
    bool has_no_data;
    double no_data;
} tg_raster;

typedef struct tg_pixel {
    float red, green, blue, alpha;
} tg_pixel;

static inline int32_t tg_pixel_count(const tg_raster *raster) {
    return raster->width * raster->height;
}

static inline bool tg_has_alpha(const tg_raster *raster) {
    return raster->channels % 2 == 0;
}

static inline float tg_channel_at(const tg_raster *raster, size_t place) {
    return raster->storage == TG_STORAGE_BYTE    ? (float)((const uint8_t *)raster->pixels)[place]
           : raster->storage == TG_STORAGE_SHORT ? (float)((const uint16_t *)raster->pixels)[place]
                                                 : ((const float *)raster->pixels)[place];
}

/* MinGW's isnan warns of narrowing when it is given a double. */
static inline bool tg_is_nan(double value) {
    return !(fabs(value) >= 0);
}

/* A finite value that no float can hold becomes the largest that one can, which marks no data. */
static inline float tg_narrow(double value) {
    return fabs(value) > FLT_MAX && fabs(value) <= DBL_MAX ? FLT_MAX : (float)value;
}

static inline void tg_set_channel(const tg_raster *raster, size_t place, double value) {
    if (raster->storage == TG_STORAGE_BYTE) {
        ((uint8_t *)raster->pixels)[place] = (uint8_t)value;
    } else if (raster->storage == TG_STORAGE_SHORT) {
        ((uint16_t *)raster->pixels)[place] = (uint16_t)value;
    } else {
        ((float *)raster->pixels)[place] = tg_narrow(value);
    }
}

/* An unsigned sample of up to 16 bits, in two's complement. */
static inline float tg_as_signed(float sample, int32_t bits) {
    return sample >= (float)(1 << (bits - 1)) ? sample - (float)(1 << bits) : sample;
}

static inline tg_pixel tg_pixel_at(const tg_raster *raster, int32_t index) {
    const size_t first = (size_t)index * (size_t)raster->channels;
    const float red = tg_channel_at(raster, first);
    tg_pixel pixel = {red, red, red, raster->largest};
    if (raster->channels >= 3) {
        pixel.green = tg_channel_at(raster, first + 1);
        pixel.blue = tg_channel_at(raster, first + 2);
    }
    if (tg_has_alpha(raster)) {
        pixel.alpha = tg_channel_at(raster, first + (size_t)raster->channels - 1);
    }
    return pixel;
}

static inline float tg_brightness(const tg_raster *raster, tg_pixel pixel) {
    if (pixel.red == pixel.green && pixel.red == pixel.blue) {
        return pixel.red;
    }
    const double sum = 299.0 * pixel.red + 587.0 * pixel.green + 114.0 * pixel.blue;
    return (float)(raster->is_whole ? floor((sum + 500) / 1000) : sum / 1000);
}

/* From the weakest channel to the strongest: 0 for grey. */
static inline float tg_chroma(tg_pixel pixel) {
    return (fabsf(pixel.red - pixel.green) + fabsf(pixel.green - pixel.blue) +
            fabsf(pixel.blue - pixel.red)) /
           2;
}

/* Grey saved as colour is often off by a level or two, and more after JPEG. */
static inline bool tg_is_coloured(const tg_raster *raster, tg_pixel pixel) {
    return raster->channels >= 3 &&
           tg_chroma(pixel) * 255 > (raster->is_lossy ? 8.0F : 2.0F) * raster->largest;
}

typedef struct tg_interval {
    float low, high;
} tg_interval;

static inline tg_interval tg_empty_interval(void) {
    return (tg_interval){INFINITY, -INFINITY};
}

/* A NaN changes nothing. */
static inline void tg_widen(tg_interval *interval, float value) {
    interval->low = value < interval->low ? value : interval->low;
    interval->high = value > interval->high ? value : interval->high;
}

static inline tg_interval tg_alpha_interval(const tg_raster *raster) {
    tg_interval alphas = {raster->largest, tg_has_alpha(raster) ? 0 : raster->largest};
    for (int32_t index = 0; tg_has_alpha(raster) && index < tg_pixel_count(raster); index++) {
        tg_widen(&alphas, tg_pixel_at(raster, index).alpha);
    }
    return alphas;
}

#endif
