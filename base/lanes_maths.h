/* Arithmetic built on the lane type: constants, clamps and 2D vectors. */
#ifndef TG_LANES_MATHS_H
#define TG_LANES_MATHS_H

#include "base/lanes.h"

static inline tg_lanes lanes_scale(tg_lanes value, float factor) {
    return lanes_multiply(value, lanes_all(factor));
}

/* value × factor + offset, rounded twice. */
static inline tg_lanes lanes_linear(tg_lanes value, float factor, float offset) {
    return lanes_add(lanes_scale(value, factor), lanes_all(offset));
}

static inline tg_lanes lanes_at_least(tg_lanes value, float low) {
    return lanes_max(value, lanes_all(low));
}

static inline tg_lanes lanes_at_most(tg_lanes value, float high) {
    return lanes_min(value, lanes_all(high));
}

static inline tg_lanes lanes_clamp(tg_lanes value, float low, float high) {
    return lanes_at_most(lanes_at_least(value, low), high);
}

static inline tg_lanes lanes_magnitude(tg_lanes value) {
    return lanes_max(value, lanes_subtract(lanes_all(0), value));
}

static inline tg_lanes lanes_mix(tg_lanes from, tg_lanes to, tg_lanes share) {
    return lanes_add(from, lanes_multiply(lanes_subtract(to, from), share));
}

static inline tg_mask lanes_above(tg_lanes value, float limit) {
    return lanes_less(lanes_all(limit), value);
}

static inline tg_mask lanes_below(tg_lanes value, float limit) {
    return lanes_less(value, lanes_all(limit));
}

static inline tg_mask lanes_are(tg_lanes value, float wanted) {
    return lanes_equal(value, lanes_all(wanted));
}

static inline tg_mask mask_all(bool holds) {
    return lanes_are(lanes_all(holds), 1);
}

static inline bool mask_is_full(tg_mask mask) {
    return mask_bits(mask) == (1U << TG_LANES) - 1;
}

static inline tg_mask mask_not(tg_mask mask) {
    return mask_unless(mask_all(true), mask);
}

typedef struct tg_vectors {
    tg_lanes x, y;
} tg_vectors;

static inline tg_vectors vectors_load(const float *xs, const float *ys) {
    return (tg_vectors){lanes_load(xs), lanes_load(ys)};
}

static inline tg_vectors vectors_all(float value) {
    return (tg_vectors){lanes_all(value), lanes_all(value)};
}

static inline tg_vectors vectors_truncate(tg_vectors vector) {
    return (tg_vectors){lanes_truncate(vector.x), lanes_truncate(vector.y)};
}

static inline tg_vectors vectors_add(tg_vectors first, tg_vectors second) {
    return (tg_vectors){lanes_add(first.x, second.x), lanes_add(first.y, second.y)};
}

static inline tg_vectors vectors_subtract(tg_vectors first, tg_vectors second) {
    return (tg_vectors){lanes_subtract(first.x, second.x), lanes_subtract(first.y, second.y)};
}

static inline tg_vectors vectors_scale(tg_vectors vector, tg_lanes factor) {
    return (tg_vectors){lanes_multiply(vector.x, factor), lanes_multiply(vector.y, factor)};
}

static inline tg_vectors vectors_times(tg_vectors first, tg_vectors second) {
    return (tg_vectors){lanes_multiply(first.x, second.x), lanes_multiply(first.y, second.y)};
}

static inline tg_vectors vectors_add_scaled(tg_vectors sum, tg_vectors vector, tg_lanes factor) {
    return vectors_add(sum, vectors_scale(vector, factor));
}

static inline tg_vectors vectors_select(tg_mask mask, tg_vectors chosen, tg_vectors otherwise) {
    return (tg_vectors){lanes_select(mask, chosen.x, otherwise.x),
                        lanes_select(mask, chosen.y, otherwise.y)};
}

/* Exchanges x and y where the mask holds. */
static inline tg_vectors vectors_swap(tg_mask mask, tg_vectors vector) {
    return vectors_select(mask, (tg_vectors){vector.y, vector.x}, vector);
}

static inline tg_vectors vectors_right_of(tg_vectors vector) {
    return (tg_vectors){lanes_subtract(lanes_all(0), vector.y), vector.x};
}

static inline tg_lanes vectors_dot(tg_vectors first, tg_vectors second) {
    return lanes_add(lanes_multiply(first.x, second.x), lanes_multiply(first.y, second.y));
}

/* Never quite 0, so that it can divide. */
static inline tg_lanes vectors_length(tg_vectors vector) {
    return lanes_root(lanes_add(vectors_dot(vector, vector), lanes_all(1e-12F)));
}

/* As tg_without_dust. */
static inline tg_vectors vectors_without_dust(tg_vectors vector) {
    return (tg_vectors){
        lanes_select(lanes_below(lanes_magnitude(vector.x), 0x1p-20F), lanes_all(0), vector.x),
        lanes_select(lanes_below(lanes_magnitude(vector.y), 0x1p-20F), lanes_all(0), vector.y)};
}

/* As tg_normalise. */
static inline tg_vectors vectors_normalise(tg_vectors vector) {
    const tg_lanes length = lanes_root(vectors_dot(vector, vector));
    return vectors_scale(vector,
                         lanes_where(lanes_above(length, 1e-9F),
                                     lanes_divide(lanes_all(1), lanes_at_least(length, 1e-9F))));
}

static inline tg_vectors vectors_at_most(tg_vectors vector, tg_lanes length) {
    return vectors_scale(vector, lanes_at_most(lanes_divide(length, vectors_length(vector)), 1));
}

#endif
