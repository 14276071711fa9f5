/* Shorts for any processor, one wide; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_SCALAR_H
#define TG_SHORTS_SCALAR_H

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return first[0] < second[0] ? first : second;
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return first[0] > second[0] ? first : second;
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    (void)value;
    return before;
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    (void)value;
    return after;
}

static inline uint64_t shorts_bits(tg_shorts value) {
    return value[0] != 0;
}

static inline bool shorts_any(tg_shorts value) {
    return value[0] != 0;
}

#endif
