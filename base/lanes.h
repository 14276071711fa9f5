/* A thin vector of floats, for files named *_kernel.c. Each instruction set supplies:
 *
 *   tg_lanes, tg_mask     TG_LANES floats, and as many truth values
 *   TG_KERNEL(name)       the name with this instruction set's suffix
 *   lanes_all, _load, _store, _add, _subtract, _multiply, _divide, _root, _min, _max, _truncate
 *   lanes_less, _equal    a mask, for lanes_select, mask_and, _or, _unless and _bits
 *   lanes_where           the value where a mask holds, and 0 elsewhere
 *   lanes_from_left       each lane's left neighbour, given the vector before; _from_right likewise
 *   lanes_load_weights    widens tg_weight values
 *   lanes_load_bits       some bits of each integer, as a float; _lack_bits tests a float's instead
 *   lanes_bit_field       likewise, shifted down, for an integer that was loaded among floats
 *   lanes_store_codes     truncates to integers from 0 to 32767
 *   lanes_load_quads      four floats from each lane's own row, as four vectors; _store_quads too
 *
 * Every operation rounds as the scalar one does. Min and max give their second argument on a tie,
 * as x86 does, so even the signs of zeros agree. No address needs aligning. */
#ifndef TG_LANES_H
#define TG_LANES_H

#include "base/runtime.h"

#if defined(TG_LANES_AVX2)
#include "base/lanes_avx2.h"
#elif defined(TG_LANES_SSE2)
#include "base/lanes_sse2.h"
#elif defined(TG_LANES_NEON)
#include "base/lanes_neon.h"
#elif defined(TG_LANES_SIMD128)
#include "base/lanes_simd128.h"
#else
#include "base/lanes_scalar.h"
#endif

/* Copies a TG_LANES-square block, turned about its diagonal. */
static inline void lanes_transpose(const float *from, float *to, ptrdiff_t stride) {
#if TG_LANES == 1
    (void)stride;
    *to = *from;
#else
    const float *rows[TG_LANES];
    for (int32_t row = 0; row < TG_LANES; row++) {
        rows[row] = from + row * stride;
    }
    for (int32_t offset = 0; offset < TG_LANES; offset += 4) {
        tg_lanes quads[4];
        lanes_load_quads(rows, offset, quads);
        for (int32_t column = 0; column < 4; column++) {
            lanes_store(to + (offset + column) * stride, quads[column]);
        }
    }
#endif
}

#endif
