/* A thin vector of 16-bit integers, for files named *_kernel.c. Each instruction set supplies:
 *
 *   tg_shorts             TG_SHORTS integers
 *   shorts_all, _load, _store, _add, _subtract, _min, _max, _and, _or, _xor
 *   shorts_equal          −1 in the lanes that are equal, and 0 in the others
 *   shorts_from_left      each lane's left neighbour, given the vector before; _from_right likewise
 *   shorts_any            whether a lane is not 0; _bits gives a bit for each such lane
 *   shorts_load_eights    eight from a row, then eight from the row eight below, until it is full
 *   shorts_zip            interleaves the first four of each eight, and then the last four */
#ifndef TG_SHORTS_H
#define TG_SHORTS_H

#include "base/lanes.h"

#define TG_SHORTS (TG_LANES == 1 ? 1 : 2 * TG_LANES)

#if defined(TG_LANES_AVX2)
#include "base/shorts_avx2.h"
#elif defined(TG_LANES_SSE2)
#include "base/shorts_sse2.h"
#elif defined(TG_LANES_NEON)
#include "base/shorts_neon.h"
#elif defined(TG_LANES_SIMD128)
#include "base/shorts_simd128.h"
#else
#include "base/shorts_scalar.h"
#endif

static inline tg_shorts shorts_negate(tg_shorts value) {
    return shorts_subtract(shorts_all(0), value);
}

/* −1 in the lanes whose bits are clear, and 0 in the others. */
static inline tg_shorts shorts_lacking(uint64_t bits) {
    static const int16_t places[] = {0x1,   0x2,   0x4,   0x8,   0x10,   0x20,   0x40,   0x80,
                                     0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, INT16_MIN};
    return shorts_equal(shorts_and(shorts_all((int16_t)bits), shorts_load(places)), shorts_all(0));
}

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
        TG_UNROLL(3)
        for (int32_t round = 0; round < 3; round++) {
            TG_UNROLL(4)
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
