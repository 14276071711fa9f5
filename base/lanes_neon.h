/* Lanes for NEON on AArch64; lanes.h lists the operations. */
#ifndef TG_LANES_NEON_H
#define TG_LANES_NEON_H

#include "base/window.h"

#include <arm_neon.h>
#include <stddef.h>

#define TG_LANES 4
#define TG_KERNEL(name) name##_neon

typedef float32x4_t tg_lanes;
typedef uint32x4_t tg_mask;

static inline tg_lanes lanes_all(float value) {
    return vdupq_n_f32(value);
}

static inline tg_lanes lanes_load(const float *from) {
    return vld1q_f32(from);
}

static inline void lanes_store(float *to, tg_lanes value) {
    vst1q_f32(to, value);
}

static inline tg_lanes lanes_add(tg_lanes first, tg_lanes second) {
    return vaddq_f32(first, second);
}

static inline tg_lanes lanes_subtract(tg_lanes first, tg_lanes second) {
    return vsubq_f32(first, second);
}

static inline tg_lanes lanes_multiply(tg_lanes first, tg_lanes second) {
    return vmulq_f32(first, second);
}

static inline tg_lanes lanes_divide(tg_lanes first, tg_lanes second) {
    return vdivq_f32(first, second);
}

static inline tg_lanes lanes_min(tg_lanes first, tg_lanes second) {
    return vbslq_f32(vcltq_f32(first, second), first, second);
}

static inline tg_lanes lanes_max(tg_lanes first, tg_lanes second) {
    return vbslq_f32(vcgtq_f32(first, second), first, second);
}

static inline tg_lanes lanes_root(tg_lanes value) {
    return vsqrtq_f32(value);
}

static inline tg_lanes lanes_truncate(tg_lanes value) {
    return vcvtq_f32_s32(vcvtq_s32_f32(value));
}

static inline tg_mask lanes_less(tg_lanes first, tg_lanes second) {
    return vcltq_f32(first, second);
}

static inline tg_lanes lanes_select(tg_mask mask, tg_lanes chosen, tg_lanes otherwise) {
    return vbslq_f32(mask, chosen, otherwise);
}

static inline tg_lanes lanes_where(tg_mask mask, tg_lanes value) {
    return vreinterpretq_f32_u32(vandq_u32(mask, vreinterpretq_u32_f32(value)));
}

static inline tg_mask mask_and(tg_mask first, tg_mask second) {
    return vandq_u32(first, second);
}

static inline tg_mask lanes_equal(tg_lanes first, tg_lanes second) {
    return vceqq_f32(first, second);
}

static inline tg_mask mask_or(tg_mask first, tg_mask second) {
    return vorrq_u32(first, second);
}

static inline tg_mask mask_unless(tg_mask mask, tg_mask exception) {
    return vbicq_u32(mask, exception);
}

static inline uint64_t mask_bits(tg_mask mask) {
    static const uint32_t places[] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(mask, vld1q_u32(places)));
}

static inline tg_lanes lanes_from_left(tg_lanes before, tg_lanes value) {
    return vextq_f32(before, value, 3);
}

static inline tg_lanes lanes_from_right(tg_lanes value, tg_lanes after) {
    return vextq_f32(value, after, 1);
}

static inline tg_lanes lanes_load_weights(const tg_weight *from) {
    return vreinterpretq_f32_u32(vshll_n_u16(vld1_u16(from), 16));
}

static inline tg_lanes lanes_load_bits(const uint32_t *from, int32_t bits) {
    return vcvtq_f32_u32(vandq_u32(vld1q_u32(from), vdupq_n_u32((uint32_t)bits)));
}

static inline tg_lanes lanes_bit_field(tg_lanes word, int32_t first, int32_t bits) {
    const uint32x4_t shifted = vshlq_u32(vreinterpretq_u32_f32(word), vdupq_n_s32(-first));
    return vcvtq_f32_u32(vandq_u32(shifted, vdupq_n_u32((uint32_t)bits)));
}

static inline tg_mask lanes_lack_bits(const uint32_t *from, tg_lanes bits) {
    return vceqzq_u32(vandq_u32(vld1q_u32(from), vcvtq_u32_f32(bits)));
}

static inline void lanes_store_codes(uint16_t *to, tg_lanes value) {
    vst1_u16(to, vmovn_u32(vcvtq_u32_f32(value)));
}

static inline void transpose_quads(const tg_lanes from[4], tg_lanes to[4]) {
    const float32x4x2_t even = vzipq_f32(from[0], from[2]);
    const float32x4x2_t odd = vzipq_f32(from[1], from[3]);
    for (int32_t half = 0; half < 2; half++) {
        const float32x4x2_t columns = vzipq_f32(even.val[half], odd.val[half]);
        to[2 * half] = columns.val[0];
        to[2 * half + 1] = columns.val[1];
    }
}

/* Copied as bytes, since a row may hold integers too. */
static inline void lanes_load_quads(const float *const *rows, int32_t offset, tg_lanes quads[4]) {
    tg_lanes loaded[4];
    for (int32_t row = 0; row < TG_LANES; row++) {
        memcpy(&loaded[row], rows[row] + offset, sizeof loaded[row]);
    }
    transpose_quads(loaded, quads);
}

static inline void lanes_store_quads(float *const *rows, int32_t offset, const tg_lanes quads[4]) {
    tg_lanes turned[4];
    transpose_quads(quads, turned);
    for (int32_t row = 0; row < TG_LANES; row++) {
        lanes_store(rows[row] + offset, turned[row]);
    }
}

#endif
