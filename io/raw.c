/* Raw heightmaps: samples with no header. What the caller leaves out is worked out only where there
 * is one answer. */
#include "io/readers.h"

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
static bool fits(size_t size, const throng_map_def *def, int32_t bits, tg_samples *layout) {
    const size_t count = size / (size_t)(bits / 8);
    const int32_t side = (int32_t)sqrt((double)count);
    layout->width = def->raw_width != 0 ? def->raw_width : side;
    layout->height = def->raw_width != 0 ? def->raw_height : side;
    layout->bits = bits;
    return (size_t)layout->width * (size_t)layout->height * (size_t)(bits / 8) == size;
}

static throng_status find_layout(const tg_source *source, size_t size, const throng_map_def *def,
                                 tg_samples *samples) {
    const int32_t wanted = def->raw_bits != 0 ? def->raw_bits : bits_from_name(source->path);
    int32_t answers = 0;
    for (int32_t bits = 8; bits <= 32; bits *= 2) {
        tg_samples layout = {.format = "raw"};
        if ((wanted == 0 || wanted == bits) && fits(size, def, bits, &layout)) {
            *samples = layout;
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

static inline float sample_at(const uint8_t *data, ptrdiff_t index, int32_t bits, bool big_endian) {
    const int32_t size = bits / 8;
    uint32_t word = 0;
    for (int32_t byte = 0; byte < size; byte++) {
        word = word << 8 | data[index * size + (big_endian ? byte : size - 1 - byte)];
    }
    float value = (float)word;
    if (bits == 32) {
        memcpy(&value, &word, sizeof value);
    }
    return value;
}

/* The total step from sample to sample, against the range: small for ground, and large for noise.
 * Floats in the wrong order also show by their absurd exponents. */
static double roughness(const uint8_t *data, const tg_samples *layout, bool big_endian) {
    const ptrdiff_t count = (ptrdiff_t)layout->width * layout->height;
    double steps = 0;
    double before = sample_at(data, 0, layout->bits, big_endian);
    double low = before;
    double high = before;
    for (ptrdiff_t index = 0; index < count; index++) {
        const double value = sample_at(data, index, layout->bits, big_endian);
        if (!(fabs(value) <= 1e9) || (value != 0 && fabs(value) < 1e-30)) {
            return INFINITY;
        }
        steps += fabs(value - before);
        low = value < low ? value : low;
        high = value > high ? value : high;
        before = value;
    }
    return high > low ? steps / (high - low) / (double)count : 0;
}

static bool looks_big_endian(const uint8_t *data, const tg_samples *layout) {
    /* A few samples prove nothing. */
    if (layout->bits == 8 || layout->width * layout->height < 256) {
        return false;
    }
    return roughness(data, layout, false) > 4 * roughness(data, layout, true);
}

/* Ground is about as smooth down its columns as along its rows, unless the width is wrong. */
static bool looks_sheared(const tg_samples *samples) {
    double across = 0;
    double down = 0;
    for (int32_t index = samples->width + 1; index < samples->width * samples->height; index++) {
        across += fabsf(samples->values[index] - samples->values[index - 1]);
        down += fabsf(samples->values[index] - samples->values[index - samples->width]);
    }
    /* A ramp also differs down its columns, but steadily, and not back and forth. */
    double climb = 0;
    for (int32_t x = 0; x < samples->width; x++) {
        climb +=
            fabsf(samples->values[(samples->height - 1) * samples->width + x] - samples->values[x]);
    }
    return samples->width >= 16 && across > 0 && down > 5 * across && down > 8 * climb;
}

throng_status tg_read_raw(const tg_source *source, tg_bytes bytes, const throng_map_def *def,
                          tg_samples *samples) {
    TG_TRY(find_layout(source, bytes.size, def, samples));
    if (def->byte_order == THRONG_BYTE_ORDER_AUTO && looks_big_endian(bytes.data, samples)) {
        return TG_BAD_FORMAT(source, "the samples look big-endian; give --big-endian, or "
                                     "--little-endian to insist");
    }
    samples->largest = samples->bits == 32 ? 1 : (float)((1 << samples->bits) - 1);
    samples->step = samples->bits == 32 ? 0 : 1;
    TG_TRY(tg_samples_allocate(source, samples));
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        samples->values[index] =
            sample_at(bytes.data, index, samples->bits, def->byte_order == THRONG_BYTE_ORDER_BIG);
        if (!(fabsf(samples->values[index]) <= 1e9F)) {
            return TG_BAD_FORMAT(source, "sample %d is no height; check --bits and --big-endian",
                                 (int)index + 1);
        }
    }
    if (def->raw_width == 0 && looks_sheared(samples)) {
        return TG_BAD_FORMAT(source, "the rows do not line up as %dx%d; give --size WxH",
                             (int)samples->width, (int)samples->height);
    }
    return THRONG_OK;
}
