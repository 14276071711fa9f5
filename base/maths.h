/* Small numeric helpers, built from operations that round alike on every platform. */
#ifndef TG_MATHS_H
#define TG_MATHS_H

#include "base/compiler.h"
#include "throng/base.h"

#include <math.h>

#define TG_ROOT_TWO 1.41421356F

static inline int32_t tg_min(int32_t first, int32_t second) {
    return first < second ? first : second;
}

static inline int32_t tg_max(int32_t first, int32_t second) {
    return first > second ? first : second;
}

static inline int32_t tg_clamp(int32_t value, int32_t low, int32_t high) {
    return tg_min(tg_max(value, low), high);
}

static inline float tg_min_float(float first, float second) {
    return first < second ? first : second;
}

static inline float tg_max_float(float first, float second) {
    return first > second ? first : second;
}

static inline float tg_clamp_float(float value, float low, float high) {
    return tg_min_float(tg_max_float(value, low), high);
}

static inline double tg_min_double(double first, double second) {
    return first < second ? first : second;
}

static inline double tg_max_double(double first, double second) {
    return first > second ? first : second;
}

static inline double tg_clamp_double(double value, double low, double high) {
    return tg_min_double(tg_max_double(value, low), high);
}

/* False for NaN. */
static inline bool tg_within(float value, float low, float high) {
    return value >= low && value <= high;
}

static inline float tg_mix(float from, float to, float share) {
    return from + (to - from) * share;
}

/* The value must fit the result. */
static inline int32_t tg_floor(double value) {
    const int32_t whole = (int32_t)value;
    return whole - (value < whole);
}

/* These two need a positive divisor. */
static inline int64_t tg_divide_down(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

static inline int64_t tg_divide_up(int64_t value, int64_t divisor) {
    return value / divisor + (value % divisor > 0);
}

static inline throng_vec2 tg_add(throng_vec2 first, throng_vec2 second) {
    return (throng_vec2){first.x + second.x, first.y + second.y};
}

static inline throng_vec2 tg_subtract(throng_vec2 first, throng_vec2 second) {
    return (throng_vec2){first.x - second.x, first.y - second.y};
}

static inline throng_vec2 tg_scale(throng_vec2 vector, float factor) {
    return (throng_vec2){vector.x * factor, vector.y * factor};
}

static inline throng_vec2 tg_times(throng_vec2 first, throng_vec2 second) {
    return (throng_vec2){first.x * second.x, first.y * second.y};
}

/* A quarter turn clockwise, with y down: from ahead to the right. */
static inline throng_vec2 tg_right_of(throng_vec2 vector) {
    return (throng_vec2){-vector.y, vector.x};
}

static inline throng_vec2 tg_between(throng_vec2 from, throng_vec2 to, float share) {
    return (throng_vec2){tg_mix(from.x, to.x, share), tg_mix(from.y, to.y, share)};
}

static inline float tg_dot(throng_vec2 first, throng_vec2 second) {
    return first.x * second.x + first.y * second.y;
}

static inline float tg_length(throng_vec2 vector) {
    return sqrtf(tg_dot(vector, vector));
}

static inline float tg_distance(throng_vec2 first, throng_vec2 second) {
    return tg_length(tg_subtract(first, second));
}

/* The length of the shortest way by straight and diagonal steps. */
static inline float tg_octile_length(throng_vec2 vector) {
    const float x = fabsf(vector.x);
    const float y = fabsf(vector.y);
    return tg_max_float(x, y) + (TG_ROOT_TWO - 1) * tg_min_float(x, y);
}

/* A part that decays at every step would end as a denormal, which some hosts flush and some
 * do not. */
static inline throng_vec2 tg_without_dust(throng_vec2 vector) {
    return (throng_vec2){fabsf(vector.x) < 0x1p-20F ? 0 : vector.x,
                         fabsf(vector.y) < 0x1p-20F ? 0 : vector.y};
}

/* Zero for a vector too short to have a direction. */
static inline throng_vec2 tg_normalise(throng_vec2 vector) {
    const float length = tg_length(vector);
    return length > 1e-9F ? tg_scale(vector, 1 / length) : (throng_vec2){0, 0};
}

/* A vector with x to the right of a heading, and y ahead. */
static inline throng_vec2 tg_seen_along(throng_vec2 heading, throng_vec2 vector) {
    return (throng_vec2){tg_dot(vector, tg_right_of(heading)), tg_dot(vector, heading)};
}

static inline bool tg_same_point(throng_vec2 first, throng_vec2 second) {
    return first.x == second.x && first.y == second.y;
}

static inline bool tg_is_finite(throng_vec2 point) {
    return isfinite(point.x) && isfinite(point.y);
}

static inline bool tg_same_cell(throng_cell first, throng_cell second) {
    return first.x == second.x && first.y == second.y;
}

/* These two work in cell units. */
static inline throng_cell tg_cell_of(throng_vec2 point) {
    return (throng_cell){tg_floor(point.x), tg_floor(point.y)};
}

static inline throng_vec2 tg_centre_of(throng_cell cell) {
    return (throng_vec2){(float)cell.x + 0.5F, (float)cell.y + 0.5F};
}

typedef struct tg_box {
    throng_vec2 low, high;
} tg_box;

static inline tg_box tg_box_around(throng_vec2 centre, float reach) {
    return (tg_box){{centre.x - reach, centre.y - reach}, {centre.x + reach, centre.y + reach}};
}

static inline tg_box tg_box_including(tg_box box, throng_vec2 point) {
    return (tg_box){{tg_min_float(box.low.x, point.x), tg_min_float(box.low.y, point.y)},
                    {tg_max_float(box.high.x, point.x), tg_max_float(box.high.y, point.y)}};
}

static inline tg_box tg_box_union(tg_box first, tg_box second) {
    return tg_box_including(tg_box_including(first, second.low), second.high);
}

static inline throng_vec2 tg_box_nearest(tg_box box, throng_vec2 point) {
    return (throng_vec2){tg_clamp_float(point.x, box.low.x, box.high.x),
                         tg_clamp_float(point.y, box.low.y, box.high.y)};
}

static inline float tg_box_distance(tg_box box, throng_vec2 point) {
    return tg_distance(point, tg_box_nearest(box, point));
}

/* The distance between the nearest points of two boxes. */
static inline float tg_box_gap(tg_box first, tg_box second) {
    return tg_box_distance(first, tg_box_nearest(second, first.low));
}

#endif
