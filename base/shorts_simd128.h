/* Shorts for WebAssembly; shorts.h includes this, and lists the operations. */
#ifndef TG_SHORTS_SIMD128_H
#define TG_SHORTS_SIMD128_H

typedef v128_t tg_shorts;

static inline tg_shorts shorts_all(int16_t value) {
    return wasm_i16x8_splat(value);
}

static inline tg_shorts shorts_load(const int16_t *from) {
    return wasm_v128_load(from);
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    wasm_v128_store(to, value);
}

static inline tg_shorts shorts_add(tg_shorts first, tg_shorts second) {
    return wasm_i16x8_add(first, second);
}

static inline tg_shorts shorts_subtract(tg_shorts first, tg_shorts second) {
    return wasm_i16x8_sub(first, second);
}

static inline tg_shorts shorts_min(tg_shorts first, tg_shorts second) {
    return wasm_i16x8_min(first, second);
}

static inline tg_shorts shorts_max(tg_shorts first, tg_shorts second) {
    return wasm_i16x8_max(first, second);
}

static inline tg_shorts shorts_and(tg_shorts first, tg_shorts second) {
    return wasm_v128_and(first, second);
}

static inline tg_shorts shorts_or(tg_shorts first, tg_shorts second) {
    return wasm_v128_or(first, second);
}

static inline tg_shorts shorts_xor(tg_shorts first, tg_shorts second) {
    return wasm_v128_xor(first, second);
}

static inline tg_shorts shorts_equal(tg_shorts first, tg_shorts second) {
    return wasm_i16x8_eq(first, second);
}

static inline tg_shorts shorts_from_left(tg_shorts before, tg_shorts value) {
    return wasm_i16x8_shuffle(before, value, 7, 8, 9, 10, 11, 12, 13, 14);
}

static inline tg_shorts shorts_from_right(tg_shorts value, tg_shorts after) {
    return wasm_i16x8_shuffle(value, after, 1, 2, 3, 4, 5, 6, 7, 8);
}

static inline uint64_t shorts_bits(tg_shorts value) {
    return wasm_i16x8_bitmask(wasm_i16x8_ne(value, shorts_all(0)));
}

static inline bool shorts_any(tg_shorts value) {
    return wasm_v128_any_true(value);
}

static inline tg_shorts shorts_load_eights(const int16_t *from, ptrdiff_t stride) {
    (void)stride;
    return shorts_load(from);
}

static inline void shorts_zip(tg_shorts first, tg_shorts second, tg_shorts zipped[2]) {
    zipped[0] = wasm_i16x8_shuffle(first, second, 0, 8, 1, 9, 2, 10, 3, 11);
    zipped[1] = wasm_i16x8_shuffle(first, second, 4, 12, 5, 13, 6, 14, 7, 15);
}

#endif
