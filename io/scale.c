/* A heightmap file does not say how tall it is. This picks a scale at which the land class can walk
 * on nine tenths of the ground that is not sheer cliff. */
#include "io/samples.h"

#include "base/maths.h"

#include <string.h>

/* Slopes are counted in bins by the top bits of their floats: eight bins to each doubling. */
enum {
    BIN_SHIFT = 20,
    BINS = 1 << (31 - BIN_SHIFT)
};

/* A neighbour with no data adds no rise. */
static float rise_along(const float *cell, ptrdiff_t stride, int32_t place, int32_t length) {
    tg_interval rises = {0, 0};
    tg_widen(&rises, place > 0 ? fabsf(cell[0] - cell[-stride]) : 0);
    tg_widen(&rises, place + 1 < length ? fabsf(cell[0] - cell[stride]) : 0);
    return rises.high;
}

static float relief_of(const tg_samples *samples) {
    tg_interval range = tg_empty_interval();
    for (int32_t index = 0; index < samples->width * samples->height; index++) {
        tg_widen(&range, samples->values[index]);
    }
    return range.high - range.low;
}

/* The slope, in samples per cell, that nine in ten of those up to `cliff` stay below. */
static float usual_slope(const tg_samples *samples, float cliff) {
    int32_t counts[BINS] = {0};
    int64_t total = 0;
    for (int32_t y = 0; y < samples->height; y++) {
        for (int32_t x = 0; x < samples->width; x++) {
            const float *cell = &samples->values[y * samples->width + x];
            const float slope =
                tg_length((throng_vec2){rise_along(cell, 1, x, samples->width),
                                        rise_along(cell, samples->width, y, samples->height)});
            uint32_t bits = 0;
            memcpy(&bits, &slope, sizeof bits);
            const bool is_ground = slope <= cliff && !isnan(*cell);
            counts[bits >> BIN_SHIFT] += is_ground;
            total += is_ground;
        }
    }
    uint32_t bin = 0;
    for (int64_t below = counts[0]; below * 10 < total * 9; below += counts[bin]) {
        bin++;
    }
    const uint32_t top_bits = (bin + 1) << BIN_SHIFT;
    float top = 0;
    memcpy(&top, &top_bits, sizeof top);
    return bin > 0 ? top : 0;
}

double tg_walkable_scale(const tg_samples *samples) {
    const double side = tg_max(tg_max(samples->width, samples->height), 60);
    const float relief = relief_of(samples);
    if (relief == 0) {
        return samples->is_signed ? 1 : 1 / (double)samples->largest;
    }
    /* Start from hills a tenth as tall as the map is wide, counting a range of only a few levels as
     * the rounding of flat ground. Then lower them until they can be climbed. */
    const float tall = tg_max_float(relief, 16 * samples->step);
    const double tallest = side / 10 / tall;
    /* In a tiny map, even a gentle slope climbs much of the relief in one cell. */
    const float cliff =
        tall * tg_max_float(0.2F, 2.5F / (float)tg_max(samples->width, samples->height));
    const double slope = usual_slope(samples, cliff);
    const double limit = throng_class_land().max_slope;
    return slope * tallest > limit ? limit / slope : tallest;
}
