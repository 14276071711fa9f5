/* Rows of cells as 64-bit masks: bit x is column x. */
#ifndef TG_BITS_H
#define TG_BITS_H

#include "base/compiler.h"

#include <string.h>

static inline uint64_t tg_bit(int32_t index) {
    return UINT64_C(1) << index;
}

static inline bool tg_has_bit(uint64_t bits, int32_t index) {
    return (bits >> index & 1) != 0;
}

/* Bits first ≤ x < end, with first ≤ end < 64. */
static inline uint64_t tg_bit_range(int32_t first, int32_t end) {
    return tg_bit(end) - tg_bit(first);
}

static inline int32_t tg_count_bits(uint64_t bits) {
    /* Spelled out because, without the instruction, the built-in is a library call. */
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (int32_t)(bits * UINT64_C(0x0101010101010101) >> 56);
}

/* Bytes, each 0 or 1, as a row of bits. There are up to 64, in eights. */
static inline uint64_t tg_pack_flags(const uint8_t *flags, int32_t count) {
    uint64_t row = 0;
    for (int32_t x = 0; x < count; x += 8) {
        uint64_t bytes = 0;
        memcpy(&bytes, flags + x, sizeof bytes);
        row |= bytes * UINT64_C(0x0102040810204080) >> 56 << x;
    }
    return row;
}

/* Removes the lowest bit and returns its index. */
static inline int32_t tg_take_bit(uint64_t *bits) {
    const int32_t index = tg_lowest_bit(*bits);
    *bits &= *bits - 1;
    return index;
}

/* Removes the lowest run of neighbouring bits and returns it. */
static inline uint64_t tg_take_run(uint64_t *bits) {
    const uint64_t lowest = *bits & ~(*bits + (*bits & (~*bits + 1)));
    *bits ^= lowest;
    return lowest;
}

#endif
