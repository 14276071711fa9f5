/* A smooth surface through values given at cell centres, whose rows are `stride` apart. */
#ifndef TG_SURFACE_H
#define TG_SURFACE_H

#include "base/maths.h"

static inline float tg_surface_at(const float *values, int32_t stride, int32_t width,
                                  int32_t height, throng_vec2 point) {
    const float x = tg_clamp_float(point.x - 0.5F, 0, (float)(width - 1));
    const float y = tg_clamp_float(point.y - 0.5F, 0, (float)(height - 1));
    const int32_t left = (int32_t)x;
    const int32_t top = (int32_t)y;
    const int32_t right = tg_min(left + 1, width - 1);
    const float *upper = values + (ptrdiff_t)top * stride;
    const float *lower = values + (ptrdiff_t)tg_min(top + 1, height - 1) * stride;
    const float across = x - (float)left;
    return tg_mix(tg_mix(upper[left], upper[right], across),
                  tg_mix(lower[left], lower[right], across), y - (float)top);
}

#endif
