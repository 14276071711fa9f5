/* Shorts for AVX2; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_AVX2_H
#define TG_SHORTS_AVX2_H

typedef __m256i tg_shorts;

static inline tg_shorts shorts_all(int16_t value) {
    return _mm256_set1_epi16(value);
}

static inline tg_shorts shorts_load(const int16_t *from) {
    return _mm256_loadu_si256((const void *)from);
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    _mm256_storeu_si256((void *)to, value);
}

static inline tg_shorts shorts_add(tg_shorts first, tg_shorts second) {
    return _mm256_add_epi16(first, second);
}

static inline tg_shorts shorts_subtract(tg_shorts first, tg_shorts second) {
    return _mm256_sub_epi16(first, second);
}

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return _mm256_min_epi16(first, second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return _mm256_max_epi16(first, second);
}

static inline tg_shorts shorts_and(tg_shorts first, tg_shorts second) {
    return _mm256_and_si256(first, second);
}

static inline tg_shorts shorts_or(tg_shorts first, tg_shorts second) {
    return _mm256_or_si256(first, second);
}

static inline tg_shorts shorts_xor(tg_shorts first, tg_shorts second) {
    return _mm256_xor_si256(first, second);
}

static inline tg_shorts shorts_equal(tg_shorts first, tg_shorts second) {
    return _mm256_cmpeq_epi16(first, second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    const __m256i middle = _mm256_permute2x128_si256(before, value, 0x21);
    return _mm256_alignr_epi8(value, middle, 14);
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    const __m256i middle = _mm256_permute2x128_si256(value, after, 0x21);
    return _mm256_alignr_epi8(middle, value, 2);
}

static inline uint64_t shorts_bits(tg_shorts value) {
    const __m256i zeros = shorts_equal(value, shorts_all(0));
    const __m128i bytes =
        _mm_packs_epi16(_mm256_castsi256_si128(zeros), _mm256_extracti128_si256(zeros, 1));
    return (uint16_t)~_mm_movemask_epi8(bytes);
}

static inline bool shorts_any(tg_shorts value) {
    return _mm256_testz_si256(value, value) == 0;
}

static inline tg_shorts shorts_load_eights(const int16_t *from, ptrdiff_t stride) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const void *)from)),
                                   _mm_loadu_si128((const void *)(from + 8 * stride)), 1);
}

static inline void shorts_zip(tg_shorts first, tg_shorts second, tg_shorts zipped[2]) {
    zipped[0] = _mm256_unpacklo_epi16(first, second);
    zipped[1] = _mm256_unpackhi_epi16(first, second);
}

#endif
