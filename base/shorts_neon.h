/* Shorts for NEON on AArch64; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_NEON_H
#define TG_SHORTS_NEON_H

typedef int16x8_t tg_shorts;

static inline tg_shorts shorts_all(int16_t value) {
    return vdupq_n_s16(value);
}

static inline tg_shorts shorts_load(const int16_t *from) {
    return vld1q_s16(from);
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    vst1q_s16(to, value);
}

static inline tg_shorts shorts_add(tg_shorts first, tg_shorts second) {
    return vaddq_s16(first, second);
}

static inline tg_shorts shorts_subtract(tg_shorts first, tg_shorts second) {
    return vsubq_s16(first, second);
}

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return vminq_s16(first, second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return vmaxq_s16(first, second);
}

static inline tg_shorts shorts_and(tg_shorts first, tg_shorts second) {
    return vandq_s16(first, second);
}

static inline tg_shorts shorts_or(tg_shorts first, tg_shorts second) {
    return vorrq_s16(first, second);
}

static inline tg_shorts shorts_xor(tg_shorts first, tg_shorts second) {
    return veorq_s16(first, second);
}

static inline tg_shorts shorts_equal(tg_shorts first, tg_shorts second) {
    return vreinterpretq_s16_u16(vceqq_s16(first, second));
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    return vextq_s16(before, value, 7);
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    return vextq_s16(value, after, 1);
}

static inline uint64_t shorts_bits(tg_shorts value) {
    static const uint16_t places[] = {1, 2, 4, 8, 16, 32, 64, 128};
    return vaddvq_u16(vandq_u16(vtstq_s16(value, value), vld1q_u16(places)));
}

static inline bool shorts_any(tg_shorts value) {
    return vmaxvq_u16(vreinterpretq_u16_s16(value)) != 0;
}

static inline tg_shorts shorts_load_eights(const int16_t *from, ptrdiff_t stride) {
    (void)stride;
    return shorts_load(from);
}

static inline void shorts_zip(tg_shorts first, tg_shorts second, tg_shorts zipped[2]) {
    zipped[0] = vzip1q_s16(first, second);
    zipped[1] = vzip2q_s16(first, second);
}

#endif
