/* Lanes for any processor, one float wide; lanes.h lists the operations. */
#ifndef TG_LANES_SCALAR_H
#define TG_LANES_SCALAR_H

#include "base/window.h"

#include <math.h>
#include <stddef.h>

#define TG_LANES 1
#define TG_KERNEL(name) name##_scalar

typedef float tg_lanes;
typedef bool tg_mask;

static inline tg_lanes lanes_all(float value) {
    return value;
}

static inline tg_lanes lanes_load(const float *from) {
    return *from;
}

static inline void lanes_store(float *to, tg_lanes value) {
    *to = value;
}

static inline tg_lanes lanes_add(tg_lanes first, tg_lanes second) {
    return first + second;
}

static inline tg_lanes lanes_subtract(tg_lanes first, tg_lanes second) {
    return first - second;
}

static inline tg_lanes lanes_multiply(tg_lanes first, tg_lanes second) {
    return first * second;
}

static inline tg_lanes lanes_divide(tg_lanes first, tg_lanes second) {
    return first / second;
}

static inline tg_lanes lanes_min(tg_lanes first, tg_lanes second) {
    return first < second ? first : second;
}

static inline tg_lanes lanes_max(tg_lanes first, tg_lanes second) {
    return first > second ? first : second;
}

static inline tg_lanes lanes_root(tg_lanes value) {
    return sqrtf(value);
}

static inline tg_lanes lanes_truncate(tg_lanes value) {
    return (float)(int32_t)value;
}

static inline tg_mask lanes_less(tg_lanes first, tg_lanes second) {
    return first < second;
}

static inline tg_lanes lanes_select(tg_mask mask, tg_lanes chosen, tg_lanes otherwise) {
    return mask ? chosen : otherwise;
}

static inline tg_lanes lanes_where(tg_mask mask, tg_lanes value) {
    return mask ? value : 0;
}

static inline tg_mask mask_and(tg_mask first, tg_mask second) {
    return first && second;
}

static inline tg_mask lanes_equal(tg_lanes first, tg_lanes second) {
    return first == second;
}

static inline tg_mask mask_or(tg_mask first, tg_mask second) {
    return first || second;
}

static inline tg_mask mask_unless(tg_mask mask, tg_mask exception) {
    return mask && !exception;
}

static inline uint64_t mask_bits(tg_mask mask) {
    return mask;
}

static inline tg_lanes lanes_from_left(tg_lanes before, tg_lanes value) {
    (void)value;
    return before;
}

static inline tg_lanes lanes_from_right(tg_lanes value, tg_lanes after) {
    (void)value;
    return after;
}

static inline tg_lanes lanes_load_weights(const tg_weight *from) {
    return tg_weight_cost(*from);
}

static inline tg_lanes lanes_load_bits(const uint32_t *from, int32_t bits) {
    return (float)((int32_t)*from & bits);
}

static inline tg_lanes lanes_bit_field(tg_lanes word, int32_t first, int32_t bits) {
    uint32_t whole = 0;
    memcpy(&whole, &word, sizeof whole);
    return (float)((int32_t)(whole >> first) & bits);
}

static inline tg_mask lanes_lack_bits(const uint32_t *from, tg_lanes bits) {
    return ((int32_t)*from & (int32_t)bits) == 0;
}

static inline void lanes_store_codes(uint16_t *to, tg_lanes value) {
    *to = (uint16_t)value;
}

static inline void lanes_load_quads(const float *const *rows, int32_t offset, tg_lanes quads[4]) {
    memcpy(quads, rows[0] + offset, 4 * sizeof(float));
}

static inline void lanes_store_quads(float *const *rows, int32_t offset, const tg_lanes quads[4]) {
    memcpy(rows[0] + offset, quads, 4 * sizeof(float));
}

#endif
