/* A thin vector of 16-bit integers, for files named *_kernel.c. It takes the compiler's own
 * operators, and each instruction set supplies the rest:
 *
 *   TG_SHORTS             how many there are in a tg_shorts
 *   shorts_min, _max
 *   shorts_from_left      each lane's left neighbour, given the vector before; _from_right likewise
 *   shorts_any            whether a lane is not 0; _bits gives a bit for each such lane
 *   shorts_load_eights    eight from a row, then eight from the row eight below, until it is full
 *   shorts_zip            interleaves the first four of each eight, and then the last four */
#ifndef TG_SHORTS_H
#define TG_SHORTS_H

#include "base/lanes.h"

#define TG_SHORTS (TG_LANES == 1 ? 1 : 2 * TG_LANES)

typedef int16_t tg_shorts __attribute__((vector_size(2 * TG_SHORTS)));

static inline tg_shorts shorts_all(int16_t value) {
    return (tg_shorts){0} + value;
}

static inline tg_shorts shorts_load(const int16_t *from) {
    tg_shorts value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void shorts_store(int16_t *to, tg_shorts value) {
    memcpy(to, &value, sizeof value);
}

/* −1 in the lanes whose bits are clear, and 0 in the others. */
static inline tg_shorts shorts_lacking(uint64_t bits) {
    static const int16_t places[] = {0x1,   0x2,   0x4,   0x8,   0x10,   0x20,   0x40,   0x80,
                                     0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, INT16_MIN};
    return (shorts_all((int16_t)bits) & shorts_load(places)) == 0;
}

#if defined(TG_LANES_AVX2)
#include "base/shorts_avx2.h"
#elif defined(TG_LANES_SSE2)
#include "base/shorts_sse2.h"
#elif defined(TG_LANES_NEON)
#include "base/shorts_neon.h"
#else
#include "base/shorts_scalar.h"
#endif

/* Copies a TG_SHORTS-square block, turned about its diagonal. Three zips turn eight rows. */
static inline void shorts_transpose(const int16_t *from, int16_t *to, ptrdiff_t stride) {
#if TG_SHORTS == 1
    (void)stride;
    *to = *from;
#else
    for (int32_t offset = 0; offset < TG_SHORTS; offset += 8) {
        tg_shorts rows[4][8];
        for (int32_t row = 0; row < 8; row++) {
            rows[0][row] = shorts_load_eights(from + row * stride + offset, stride);
        }
#pragma GCC unroll 3
        for (int32_t round = 0; round < 3; round++) {
#pragma GCC unroll 4
            for (ptrdiff_t row = 0; row < 4; row++) {
                shorts_zip(rows[round][row], rows[round][row + 4], &rows[round + 1][2 * row]);
            }
        }
        for (int32_t row = 0; row < 8; row++) {
            shorts_store(to + (offset + row) * stride, rows[3][row]);
        }
    }
#endif
}

#endif
