/* Shorts for SSE2; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_SSE2_H
#define TG_SHORTS_SSE2_H

typedef __m128i tg_shorts;

static inline tg_shorts shorts_all(int16_t value) {
    return _mm_set1_epi16(value);
}

static inline tg_shorts shorts_load(const int16_t *from) {
    return _mm_loadu_si128((const void *)from);
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    _mm_storeu_si128((void *)to, value);
}

static inline tg_shorts shorts_add(tg_shorts first, tg_shorts second) {
    return _mm_add_epi16(first, second);
}

static inline tg_shorts shorts_subtract(tg_shorts first, tg_shorts second) {
    return _mm_sub_epi16(first, second);
}

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return _mm_min_epi16(first, second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return _mm_max_epi16(first, second);
}

static inline tg_shorts shorts_and(tg_shorts first, tg_shorts second) {
    return _mm_and_si128(first, second);
}

static inline tg_shorts shorts_or(tg_shorts first, tg_shorts second) {
    return _mm_or_si128(first, second);
}

static inline tg_shorts shorts_xor(tg_shorts first, tg_shorts second) {
    return _mm_xor_si128(first, second);
}

static inline tg_shorts shorts_equal(tg_shorts first, tg_shorts second) {
    return _mm_cmpeq_epi16(first, second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    return shorts_or(_mm_srli_si128(before, 14), _mm_slli_si128(value, 2));
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    return shorts_or(_mm_srli_si128(value, 2), _mm_slli_si128(after, 14));
}

static inline uint64_t shorts_bits(tg_shorts value) {
    const __m128i zeros = shorts_equal(value, shorts_all(0));
    return (uint8_t)~_mm_movemask_epi8(_mm_packs_epi16(zeros, zeros));
}

static inline bool shorts_any(tg_shorts value) {
    return shorts_bits(value) != 0;
}

static inline tg_shorts shorts_load_eights(const int16_t *from, ptrdiff_t stride) {
    (void)stride;
    return shorts_load(from);
}

static inline void shorts_zip(tg_shorts first, tg_shorts second, tg_shorts zipped[2]) {
    zipped[0] = _mm_unpacklo_epi16(first, second);
    zipped[1] = _mm_unpackhi_epi16(first, second);
}

#endif
