/* Shorts for SSE2; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_SSE2_H
#define TG_SHORTS_SSE2_H

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return (tg_shorts)_mm_min_epi16((__m128i)first, (__m128i)second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return (tg_shorts)_mm_max_epi16((__m128i)first, (__m128i)second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    return (tg_shorts)(_mm_srli_si128((__m128i)before, 14) | _mm_slli_si128((__m128i)value, 2));
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    return (tg_shorts)(_mm_srli_si128((__m128i)value, 2) | _mm_slli_si128((__m128i)after, 14));
}

static inline uint64_t shorts_bits(tg_shorts value) {
    const __m128i zeros = (__m128i)(value == 0);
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
    zipped[0] = (tg_shorts)_mm_unpacklo_epi16((__m128i)first, (__m128i)second);
    zipped[1] = (tg_shorts)_mm_unpackhi_epi16((__m128i)first, (__m128i)second);
}

#endif
