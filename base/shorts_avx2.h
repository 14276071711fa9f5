/* Shorts for AVX2; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_AVX2_H
#define TG_SHORTS_AVX2_H

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return (tg_shorts)_mm256_min_epi16((__m256i)first, (__m256i)second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return (tg_shorts)_mm256_max_epi16((__m256i)first, (__m256i)second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    const __m256i seam = _mm256_permute2x128_si256((__m256i)before, (__m256i)value, 0x21);
    return (tg_shorts)_mm256_alignr_epi8((__m256i)value, seam, 14);
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    const __m256i seam = _mm256_permute2x128_si256((__m256i)value, (__m256i)after, 0x21);
    return (tg_shorts)_mm256_alignr_epi8(seam, (__m256i)value, 2);
}

static inline uint64_t shorts_bits(tg_shorts value) {
    const __m256i zeros = (__m256i)(value == 0);
    const __m128i bytes =
        _mm_packs_epi16(_mm256_castsi256_si128(zeros), _mm256_extracti128_si256(zeros, 1));
    return (uint16_t)~_mm_movemask_epi8(bytes);
}

static inline bool shorts_any(tg_shorts value) {
    return _mm256_testz_si256((__m256i)value, (__m256i)value) == 0;
}

static inline tg_shorts shorts_load_eights(const int16_t *from, ptrdiff_t stride) {
    return (tg_shorts)_mm256_inserti128_si256(
        _mm256_castsi128_si256(_mm_loadu_si128((const void *)from)),
        _mm_loadu_si128((const void *)(from + 8 * stride)), 1);
}

static inline void shorts_zip(tg_shorts first, tg_shorts second, tg_shorts zipped[2]) {
    zipped[0] = (tg_shorts)_mm256_unpacklo_epi16((__m256i)first, (__m256i)second);
    zipped[1] = (tg_shorts)_mm256_unpackhi_epi16((__m256i)first, (__m256i)second);
}

#endif
