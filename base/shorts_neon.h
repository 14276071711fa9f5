/* Shorts for NEON on AArch64; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_NEON_H
#define TG_SHORTS_NEON_H

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return vminq_s16(first, second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return vmaxq_s16(first, second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    return vextq_s16(before, value, 7);
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    return vextq_s16(value, after, 1);
}

static inline uint64_t shorts_bits(tg_shorts value) {
    return (uint16_t)vaddvq_s16((value != 0) & (tg_shorts){1, 2, 4, 8, 16, 32, 64, 128});
}

static inline bool shorts_any(tg_shorts value) {
    return vmaxvq_u16((uint16x8_t)value) != 0;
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
