/* Lanes for AVX2; lanes.h lists the operations. */
#ifndef TG_LANES_AVX2_H
#define TG_LANES_AVX2_H

#include "base/window.h"

#include <immintrin.h>
#include <stddef.h>

#define TG_LANES 8
#define TG_KERNEL(name) name##_avx2

typedef __m256 tg_lanes;
typedef __m256 tg_mask;

static inline tg_lanes lanes_all(float value) {
    return _mm256_set1_ps(value);
}

static inline tg_lanes lanes_load(const float *from) {
    return _mm256_loadu_ps(from);
}

static inline void lanes_store(float *to, tg_lanes value) {
    _mm256_storeu_ps(to, value);
}

static inline tg_lanes lanes_add(tg_lanes first, tg_lanes second) {
    return _mm256_add_ps(first, second);
}

static inline tg_lanes lanes_subtract(tg_lanes first, tg_lanes second) {
    return _mm256_sub_ps(first, second);
}

static inline tg_lanes lanes_multiply(tg_lanes first, tg_lanes second) {
    return _mm256_mul_ps(first, second);
}

static inline tg_lanes lanes_divide(tg_lanes first, tg_lanes second) {
    return _mm256_div_ps(first, second);
}

static inline tg_lanes lanes_min(tg_lanes first, tg_lanes second) {
    return _mm256_min_ps(first, second);
}

static inline tg_lanes lanes_max(tg_lanes first, tg_lanes second) {
    return _mm256_max_ps(first, second);
}

static inline tg_lanes lanes_root(tg_lanes value) {
    return _mm256_sqrt_ps(value);
}

static inline tg_lanes lanes_truncate(tg_lanes value) {
    return _mm256_cvtepi32_ps(_mm256_cvttps_epi32(value));
}

static inline tg_mask lanes_less(tg_lanes first, tg_lanes second) {
#ifdef TG_GNU
    /* gcc cannot see that the intrinsic gives a mask, and would test it again in lanes_select. */
    return (tg_mask)(first < second);
#else
    return _mm256_cmp_ps(first, second, _CMP_LT_OQ);
#endif
}

static inline tg_lanes lanes_select(tg_mask mask, tg_lanes chosen, tg_lanes otherwise) {
    return _mm256_blendv_ps(otherwise, chosen, mask);
}

static inline tg_lanes lanes_where(tg_mask mask, tg_lanes value) {
    return _mm256_and_ps(mask, value);
}

static inline tg_mask mask_and(tg_mask first, tg_mask second) {
    return _mm256_and_ps(first, second);
}

static inline tg_mask lanes_equal(tg_lanes first, tg_lanes second) {
    return _mm256_cmp_ps(first, second, _CMP_EQ_OQ);
}

static inline tg_mask mask_or(tg_mask first, tg_mask second) {
    return _mm256_or_ps(first, second);
}

static inline tg_mask mask_unless(tg_mask mask, tg_mask exception) {
    return _mm256_andnot_ps(exception, mask);
}

static inline uint64_t mask_bits(tg_mask mask) {
    return (uint32_t)_mm256_movemask_ps(mask);
}

static inline tg_lanes lanes_from_left(tg_lanes before, tg_lanes value) {
    const __m256i middle = _mm256_castps_si256(_mm256_permute2f128_ps(before, value, 0x21));
    return _mm256_castsi256_ps(_mm256_alignr_epi8(_mm256_castps_si256(value), middle, 12));
}

static inline tg_lanes lanes_from_right(tg_lanes value, tg_lanes after) {
    const __m256i middle = _mm256_castps_si256(_mm256_permute2f128_ps(value, after, 0x21));
    return _mm256_castsi256_ps(_mm256_alignr_epi8(middle, _mm256_castps_si256(value), 4));
}

static inline tg_lanes lanes_load_weights(const tg_weight *from) {
    const __m256i wide = _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
    return _mm256_castsi256_ps(_mm256_slli_epi32(wide, 16));
}

static inline tg_lanes lanes_load_bits(const uint32_t *from, int32_t bits) {
    return _mm256_cvtepi32_ps(
        _mm256_and_si256(_mm256_loadu_si256((const void *)from), _mm256_set1_epi32(bits)));
}

static inline tg_lanes lanes_bit_field(tg_lanes word, int32_t first, int32_t bits) {
    const __m256i shifted = _mm256_srli_epi32(_mm256_castps_si256(word), first);
    return _mm256_cvtepi32_ps(_mm256_and_si256(shifted, _mm256_set1_epi32(bits)));
}

static inline tg_mask lanes_lack_bits(const uint32_t *from, tg_lanes bits) {
    const __m256i shared =
        _mm256_and_si256(_mm256_loadu_si256((const void *)from), _mm256_cvttps_epi32(bits));
    return _mm256_castsi256_ps(_mm256_cmpeq_epi32(shared, _mm256_setzero_si256()));
}

static inline void lanes_store_codes(uint16_t *to, tg_lanes value) {
    const __m256i whole = _mm256_cvttps_epi32(value);
    _mm_storeu_si128((void *)to, _mm_packs_epi32(_mm256_castsi256_si128(whole),
                                                 _mm256_extracti128_si256(whole, 1)));
}

/* Four floats from a row, and four from the row four below it. */
static inline tg_lanes load_halves(const float *const *rows, int32_t offset) {
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(rows[0] + offset)),
                                _mm_loadu_ps(rows[4] + offset), 1);
}

static inline void transpose_halves(const tg_lanes from[4], tg_lanes to[4]) {
    const tg_lanes upper_left = _mm256_unpacklo_ps(from[0], from[1]);
    const tg_lanes upper_right = _mm256_unpackhi_ps(from[0], from[1]);
    const tg_lanes lower_left = _mm256_unpacklo_ps(from[2], from[3]);
    const tg_lanes lower_right = _mm256_unpackhi_ps(from[2], from[3]);
    to[0] = _mm256_shuffle_ps(upper_left, lower_left, 0x44);
    to[1] = _mm256_shuffle_ps(upper_left, lower_left, 0xee);
    to[2] = _mm256_shuffle_ps(upper_right, lower_right, 0x44);
    to[3] = _mm256_shuffle_ps(upper_right, lower_right, 0xee);
}

static inline void lanes_load_quads(const float *const *rows, int32_t offset, tg_lanes quads[4]) {
    const tg_lanes loaded[4] = {load_halves(rows, offset), load_halves(rows + 1, offset),
                                load_halves(rows + 2, offset), load_halves(rows + 3, offset)};
    transpose_halves(loaded, quads);
}

static inline void lanes_store_quads(float *const *rows, int32_t offset, const tg_lanes quads[4]) {
    tg_lanes turned[4];
    transpose_halves(quads, turned);
    for (int32_t row = 0; row < 4; row++) {
        _mm_storeu_ps(rows[row] + offset, _mm256_castps256_ps128(turned[row]));
        _mm_storeu_ps(rows[row + 4] + offset, _mm256_extractf128_ps(turned[row], 1));
    }
}

#endif
