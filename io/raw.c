/* Raw heightmaps: samples with no header. What the caller leaves out is worked out only where there
 * is one answer. */
#include "io/no_data.h"

#include <math.h>
#include <string.h>

static int32_t bits_from_name(const char *path) {
    if (tg_path_ends_with(path, ".r8")) {
        return 8;
    }
    if (tg_path_ends_with(path, ".r16")) {
        return 16;
    }
    return tg_path_ends_with(path, ".r32") ? 32 : 0;
}

/* Whether the file is exactly the size given, or else a square, at this depth. */
static bool fits(size_t size, const throng_map_def *def, int32_t bits, tg_raster *layout) {
    const size_t count = size / (size_t)(bits / 8);
    const int32_t side = (int32_t)sqrt((double)count);
    layout->width = def->raw_width != 0 ? def->raw_width : side;
    layout->height = def->raw_width != 0 ? def->raw_height : side;
    layout->bits = bits;
    return (size_t)layout->width * (size_t)layout->height * (size_t)(bits / 8) == size;
}

static throng_status find_layout(const tg_source *source, size_t size, const throng_map_def *def,
                                 tg_raster *raster) {
    const int32_t wanted = def->raw_bits != 0 ? def->raw_bits : bits_from_name(source->path);
    int32_t answers = 0;
    for (int32_t bits = 8; bits <= 32; bits *= 2) {
        tg_raster layout = {.format = "raw"};
        if ((wanted == 0 || wanted == bits) && fits(size, def, bits, &layout)) {
            *raster = layout;
            answers++;
        }
    }
    if (answers > 1) {
        return TG_BAD_FORMAT(source,
                             "%.0f bytes make a square of 8-bit or of 32-bit samples; "
                             "give --bits",
                             (double)size);
    }
    if (answers == 0 && def->raw_width != 0) {
        return TG_BAD_FORMAT(source, "%.0f bytes are not %dx%d samples; check --size and --bits",
                             (double)size, (int)def->raw_width, (int)def->raw_height);
    }
    if (answers == 0) {
        return TG_BAD_FORMAT(source,
                             "%.0f bytes make no square of raw samples; give --size WxH and "
                             "--bits",
                             (double)size);
    }
    return THRONG_OK;
}

/* The file as it would be read in one byte order. */
typedef struct view {
    const uint8_t *data;
    int32_t bits;
    bool big_endian;
    bool is_plain; /* no sample is negative, or marks no data */
    bool wraps;    /* integers are signed */
    tg_no_data marks;
} view;

static view view_of(const tg_reading *reading, bool big_endian) {
    const int32_t bits = reading->raster.bits;
    const bool wraps = reading->def->sign == THRONG_SIGN_SIGNED && bits < 32;
    const bool is_plain = bits < 32 && !wraps && !reading->def->has_no_data;
    return (view){reading->bytes.data, bits, big_endian, is_plain, wraps, tg_no_data_of(reading)};
}

TG_ALWAYS_INLINE float sample_at(const view *seen, ptrdiff_t index) {
    if (seen->bits < 32) {
        return (float)(seen->bits == 8 ? seen->data[index]
                                       : tg_word_at(seen->data + 2 * index, 2, seen->big_endian));
    }
    const uint32_t word = tg_word_at(seen->data + 4 * index, 4, seen->big_endian);
    float value = 0;
    memcpy(&value, &word, sizeof value);
    return value;
}

/* NaN where there is no data. */
TG_ALWAYS_INLINE float ground_at(const view *seen, ptrdiff_t index) {
    const float sample = sample_at(seen, index);
    const float value = seen->wraps ? tg_as_signed(sample, seen->bits) : sample;
    return !seen->is_plain && tg_is_no_data(&seen->marks, value) ? NAN : value;
}

static inline double step_between(float first, float second) {
    const float step = fabsf(first - second);
    return isnan(step) ? 0 : step;
}

typedef struct roughness {
    double steps; /* in all, from sample to sample */
    double share; /* of the range: small for ground, and large for noise */
} roughness;

/* Floats in the wrong order also show by their absurd exponents. */
static roughness roughness_of(const tg_reading *reading, bool big_endian) {
    const view seen = view_of(reading, big_endian);
    double steps = 0;
    double before = NAN;
    tg_interval range = tg_empty_interval();
    for (int32_t index = 0; index < tg_pixel_count(&reading->raster); index++) {
        const float value = ground_at(&seen, index);
        if (fabsf(value) > 1e9 || (value != 0 && fabsf(value) < 1e-30)) {
            return (roughness){INFINITY, INFINITY};
        }
        if (!isnan(value)) {
            steps += tg_is_nan(before) ? 0 : fabs(value - before);
            tg_widen(&range, value);
            before = value;
        }
    }
    if (tg_is_nan(before)) {
        return (roughness){INFINITY, INFINITY};
    }
    return (roughness){steps,
                       range.high > range.low ? steps / ((double)range.high - range.low) : 0};
}

static bool looks_big_endian(const tg_reading *reading) {
    /* A few samples prove nothing. */
    if (reading->raster.bits == 8 || tg_pixel_count(&reading->raster) < 256) {
        return false;
    }
    const roughness little = roughness_of(reading, false);
    const roughness big = roughness_of(reading, true);
    /* Signed samples are not stretched over the range, so the size of their steps tells too. */
    const bool has_leaps = reading->def->sign == THRONG_SIGN_SIGNED && reading->raster.bits == 16 &&
                           little.steps > 32 * big.steps;
    return has_leaps || little.share > 4 * big.share;
}

/* Ground is about as smooth down its columns as along its rows, unless the width is wrong. */
static bool looks_sheared(const tg_raster *raster, const view *seen) {
    double across = 0;
    double down = 0;
    for (int32_t index = raster->width + 1; index < tg_pixel_count(raster); index++) {
        const float here = ground_at(seen, index);
        across += step_between(here, ground_at(seen, index - 1));
        down += step_between(here, ground_at(seen, index - raster->width));
    }
    /* A ramp also differs down its columns, but steadily, and not back and forth. */
    double climb = 0;
    for (int32_t x = 0; x < raster->width; x++) {
        int32_t top = x;
        int32_t bottom = (raster->height - 1) * raster->width + x;
        while (top < bottom && isnan(ground_at(seen, top))) {
            top += raster->width;
        }
        while (top < bottom && isnan(ground_at(seen, bottom))) {
            bottom -= raster->width;
        }
        climb += step_between(ground_at(seen, top), ground_at(seen, bottom));
    }
    return raster->width >= 16 && across > 0 && down > 5 * across && down > 8 * climb;
}

throng_status tg_read_raw(tg_reading *reading) {
    const tg_source *source = &reading->source;
    const throng_map_def *def = reading->def;
    tg_raster *raster = &reading->raster;
    TG_TRY(find_layout(source, reading->file_size, def, raster));
    TG_TRY(tg_take_size(reading, raster->width, raster->height));
    if (def->byte_order == THRONG_BYTE_ORDER_AUTO && looks_big_endian(reading)) {
        return TG_BAD_FORMAT(source, "the samples look big-endian; give --big-endian, or "
                                     "--little-endian to insist");
    }
    raster->channels = 1;
    raster->storage = (tg_storage)(raster->bits / 8);
    raster->is_signed = raster->bits == 32;
    raster->is_whole = raster->bits != 32;
    raster->largest = raster->bits == 32 ? 1 : (float)((1 << raster->bits) - 1);
    TG_TRY(tg_allocate_pixels(reading));
    const view seen = view_of(reading, def->byte_order == THRONG_BYTE_ORDER_BIG);
    for (int32_t index = 0; index < tg_pixel_count(raster); index++) {
        const float sample = sample_at(&seen, index);
        if (fabsf(sample) > 1e9F && !tg_is_no_data(&seen.marks, sample)) {
            return TG_BAD_FORMAT(source,
                                 "sample %d is no height; check --bits, --big-endian and --no-data",
                                 (int)index + 1);
        }
        tg_set_channel(raster, (size_t)index, sample);
    }
    if (def->raw_width == 0 && looks_sheared(raster, &seen)) {
        return TG_BAD_FORMAT(source, "the rows do not line up as %dx%d; give --size WxH",
                             (int)raster->width, (int)raster->height);
    }
    return THRONG_OK;
}
