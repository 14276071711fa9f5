/* Lanes for SSE2; lanes.h lists the operations. */
#ifndef TG_LANES_SSE2_H
#define TG_LANES_SSE2_H

#include "base/window.h"

#include <emmintrin.h>
#include <stddef.h>

#define TG_LANES 4
#define TG_KERNEL(name) name##_sse2

typedef __m128 tg_lanes;
typedef __m128 tg_mask;

static inline tg_lanes lanes_all(float value) {
    return _mm_set1_ps(value);
}

static inline tg_lanes lanes_load(const float *from) {
    return _mm_loadu_ps(from);
}

static inline void lanes_store(float *to, tg_lanes value) {
    _mm_storeu_ps(to, value);
}

static inline tg_lanes lanes_add(tg_lanes first, tg_lanes second) {
    return _mm_add_ps(first, second);
}

static inline tg_lanes lanes_subtract(tg_lanes first, tg_lanes second) {
    return _mm_sub_ps(first, second);
}

static inline tg_lanes lanes_multiply(tg_lanes first, tg_lanes second) {
    return _mm_mul_ps(first, second);
}

static inline tg_lanes lanes_divide(tg_lanes first, tg_lanes second) {
    return _mm_div_ps(first, second);
}

static inline tg_lanes lanes_min(tg_lanes first, tg_lanes second) {
    return _mm_min_ps(first, second);
}

static inline tg_lanes lanes_max(tg_lanes first, tg_lanes second) {
    return _mm_max_ps(first, second);
}

static inline tg_lanes lanes_root(tg_lanes value) {
    return _mm_sqrt_ps(value);
}

static inline tg_lanes lanes_truncate(tg_lanes value) {
    return _mm_cvtepi32_ps(_mm_cvttps_epi32(value));
}

static inline tg_mask lanes_less(tg_lanes first, tg_lanes second) {
    return _mm_cmplt_ps(first, second);
}

static inline tg_lanes lanes_select(tg_mask mask, tg_lanes chosen, tg_lanes otherwise) {
    return _mm_or_ps(_mm_and_ps(mask, chosen), _mm_andnot_ps(mask, otherwise));
}

static inline tg_lanes lanes_where(tg_mask mask, tg_lanes value) {
    return _mm_and_ps(mask, value);
}

static inline tg_mask mask_and(tg_mask first, tg_mask second) {
    return _mm_and_ps(first, second);
}

static inline tg_mask lanes_equal(tg_lanes first, tg_lanes second) {
    return _mm_cmpeq_ps(first, second);
}

static inline tg_mask mask_or(tg_mask first, tg_mask second) {
    return _mm_or_ps(first, second);
}

static inline tg_mask mask_unless(tg_mask mask, tg_mask exception) {
    return _mm_andnot_ps(exception, mask);
}

static inline uint64_t mask_bits(tg_mask mask) {
    return (uint32_t)_mm_movemask_ps(mask);
}

static inline tg_lanes lanes_from_left(tg_lanes before, tg_lanes value) {
    return _mm_shuffle_ps(_mm_shuffle_ps(before, value, 0x0f), value, 0x98);
}

static inline tg_lanes lanes_from_right(tg_lanes value, tg_lanes after) {
    return _mm_shuffle_ps(value, _mm_shuffle_ps(value, after, 0x0f), 0x89);
}

static inline tg_lanes lanes_load_weights(const tg_weight *from) {
    return _mm_castsi128_ps(
        _mm_unpacklo_epi16(_mm_setzero_si128(), _mm_loadl_epi64((const void *)from)));
}

static inline tg_lanes lanes_load_bits(const uint32_t *from, int32_t bits) {
    return _mm_cvtepi32_ps(
        _mm_and_si128(_mm_loadu_si128((const void *)from), _mm_set1_epi32(bits)));
}

static inline tg_lanes lanes_bit_field(tg_lanes word, int32_t first, int32_t bits) {
    const __m128i shifted = _mm_srli_epi32(_mm_castps_si128(word), first);
    return _mm_cvtepi32_ps(_mm_and_si128(shifted, _mm_set1_epi32(bits)));
}

static inline tg_mask lanes_lack_bits(const uint32_t *from, tg_lanes bits) {
    const __m128i shared =
        _mm_and_si128(_mm_loadu_si128((const void *)from), _mm_cvttps_epi32(bits));
    return _mm_castsi128_ps(_mm_cmpeq_epi32(shared, _mm_setzero_si128()));
}

static inline void lanes_store_codes(uint16_t *to, tg_lanes value) {
    const __m128i whole = _mm_cvttps_epi32(value);
    _mm_storel_epi64((void *)to, _mm_packs_epi32(whole, whole));
}

static inline void lanes_load_quads(const float *const *rows, int32_t offset, tg_lanes quads[4]) {
    for (int32_t row = 0; row < TG_LANES; row++) {
        quads[row] = lanes_load(rows[row] + offset);
    }
    _MM_TRANSPOSE4_PS(quads[0], quads[1], quads[2], quads[3]);
}

static inline void lanes_store_quads(float *const *rows, int32_t offset, const tg_lanes quads[4]) {
    tg_lanes turned[4] = {quads[0], quads[1], quads[2], quads[3]};
    _MM_TRANSPOSE4_PS(turned[0], turned[1], turned[2], turned[3]);
    for (int32_t row = 0; row < TG_LANES; row++) {
        lanes_store(rows[row] + offset, turned[row]);
    }
}

#endif
