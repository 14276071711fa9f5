/* Shorts for any processor, one wide; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_SCALAR_H
#define TG_SHORTS_SCALAR_H

typedef int16_t tg_shorts;

static inline tg_shorts shorts_all(int16_t value) {
    return value;
}

static inline tg_shorts shorts_load(const int16_t *from) {
    return *from;
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    *to = value;
}

static inline tg_shorts shorts_add(tg_shorts first, tg_shorts second) {
    return (int16_t)(first + second);
}

static inline tg_shorts shorts_subtract(tg_shorts first, tg_shorts second) {
    return (int16_t)(first - second);
}

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return (int16_t)(first < second ? first : second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return (int16_t)(first > second ? first : second);
}

static inline tg_shorts shorts_and(tg_shorts first, tg_shorts second) {
    return (int16_t)(first & second);
}

static inline tg_shorts shorts_or(tg_shorts first, tg_shorts second) {
    return (int16_t)(first | second);
}

static inline tg_shorts shorts_xor(tg_shorts first, tg_shorts second) {
    return (int16_t)(first ^ second);
}

static inline tg_shorts shorts_equal(tg_shorts first, tg_shorts second) {
    return first == second ? -1 : 0;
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
    return value != 0;
}

static inline bool shorts_any(tg_shorts value) {
    return value != 0;
}

#endif
