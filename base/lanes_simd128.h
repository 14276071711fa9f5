/* Lanes for WebAssembly; lanes.h lists the operations. */
#ifndef TG_LANES_SIMD128_H
#define TG_LANES_SIMD128_H

#include "base/window.h"

#include <stddef.h>
#include <wasm_simd128.h>

#define TG_LANES 4
#define TG_KERNEL(name) name##_simd128

typedef v128_t tg_lanes;
typedef v128_t tg_mask;

static inline tg_lanes lanes_all(float value) {
    return wasm_f32x4_splat(value);
}

static inline tg_lanes lanes_load(const float *from) {
    return wasm_v128_load(from);
}

static inline void lanes_store(float *to, tg_lanes value) {
    wasm_v128_store(to, value);
}

static inline tg_lanes lanes_add(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_add(first, second);
}

static inline tg_lanes lanes_subtract(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_sub(first, second);
}

static inline tg_lanes lanes_multiply(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_mul(first, second);
}

static inline tg_lanes lanes_divide(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_div(first, second);
}

/* WebAssembly's pseudo-minimum and maximum give their first argument on a tie. */
static inline tg_lanes lanes_min(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_pmin(second, first);
}

static inline tg_lanes lanes_max(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_pmax(second, first);
}

static inline tg_lanes lanes_root(tg_lanes value) {
    return wasm_f32x4_sqrt(value);
}

static inline tg_lanes lanes_truncate(tg_lanes value) {
    return wasm_f32x4_convert_i32x4(wasm_i32x4_trunc_sat_f32x4(value));
}

static inline tg_mask lanes_less(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_lt(first, second);
}

static inline tg_lanes lanes_select(tg_mask mask, tg_lanes chosen, tg_lanes otherwise) {
    return wasm_v128_bitselect(chosen, otherwise, mask);
}

static inline tg_lanes lanes_where(tg_mask mask, tg_lanes value) {
    return wasm_v128_and(mask, value);
}

static inline tg_mask mask_and(tg_mask first, tg_mask second) {
    return wasm_v128_and(first, second);
}

static inline tg_mask lanes_equal(tg_lanes first, tg_lanes second) {
    return wasm_f32x4_eq(first, second);
}

static inline tg_mask mask_or(tg_mask first, tg_mask second) {
    return wasm_v128_or(first, second);
}

static inline tg_mask mask_unless(tg_mask mask, tg_mask exception) {
    return wasm_v128_andnot(mask, exception);
}

static inline uint64_t mask_bits(tg_mask mask) {
    return wasm_i32x4_bitmask(mask);
}

static inline tg_lanes lanes_from_left(tg_lanes before, tg_lanes value) {
    return wasm_i32x4_shuffle(before, value, 3, 4, 5, 6);
}

static inline tg_lanes lanes_from_right(tg_lanes value, tg_lanes after) {
    return wasm_i32x4_shuffle(value, after, 1, 2, 3, 4);
}

static inline tg_lanes lanes_load_weights(const tg_weight *from) {
    return wasm_i32x4_shl(wasm_u32x4_load16x4(from), 16);
}

static inline tg_lanes lanes_load_bits(const uint32_t *from, int32_t bits) {
    return wasm_f32x4_convert_i32x4(wasm_v128_and(wasm_v128_load(from), wasm_i32x4_splat(bits)));
}

static inline tg_lanes lanes_bit_field(tg_lanes word, int32_t first, int32_t bits) {
    const v128_t shifted = wasm_u32x4_shr(word, (uint32_t)first);
    return wasm_f32x4_convert_i32x4(wasm_v128_and(shifted, wasm_i32x4_splat(bits)));
}

static inline tg_mask lanes_lack_bits(const uint32_t *from, tg_lanes bits) {
    const v128_t shared = wasm_v128_and(wasm_v128_load(from), wasm_i32x4_trunc_sat_f32x4(bits));
    return wasm_i32x4_eq(shared, wasm_i32x4_splat(0));
}

static inline void lanes_store_codes(uint16_t *to, tg_lanes value) {
    const v128_t whole = wasm_i32x4_trunc_sat_f32x4(value);
    wasm_v128_store64_lane(to, wasm_i16x8_narrow_i32x4(whole, whole), 0);
}

static inline void transpose_quads(const tg_lanes from[4], tg_lanes to[4]) {
    const tg_lanes upper_left = wasm_i32x4_shuffle(from[0], from[1], 0, 4, 1, 5);
    const tg_lanes upper_right = wasm_i32x4_shuffle(from[0], from[1], 2, 6, 3, 7);
    const tg_lanes lower_left = wasm_i32x4_shuffle(from[2], from[3], 0, 4, 1, 5);
    const tg_lanes lower_right = wasm_i32x4_shuffle(from[2], from[3], 2, 6, 3, 7);
    to[0] = wasm_i64x2_shuffle(upper_left, lower_left, 0, 2);
    to[1] = wasm_i64x2_shuffle(upper_left, lower_left, 1, 3);
    to[2] = wasm_i64x2_shuffle(upper_right, lower_right, 0, 2);
    to[3] = wasm_i64x2_shuffle(upper_right, lower_right, 1, 3);
}

static inline void lanes_load_quads(const float *const *rows, int32_t offset, tg_lanes quads[4]) {
    tg_lanes loaded[4];
    for (int32_t row = 0; row < TG_LANES; row++) {
        loaded[row] = lanes_load(rows[row] + offset);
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
