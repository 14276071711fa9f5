/* A thin vector of floats, for files named *_kernel.c. Each instruction set supplies:
 *
 *   tg_lanes, tg_mask     TG_LANES floats, and as many truth values
 *   TG_KERNEL(name)       the name with this instruction set's suffix
 *   lanes_all, _load, _store, _add, _subtract, _multiply, _divide, _root, _min, _max
 *   lanes_less            a mask, for lanes_select, mask_and and mask_bits
 *   lanes_from_left       each lane's left neighbour, given the vector before; _from_right likewise
 *   lanes_load_weights    widens tg_weight values
 *   lanes_store_codes     truncates to integers from 0 to 32767
 *   lanes_transpose       copies a TG_LANES-square block, turned about its diagonal
 *
 * Every operation rounds as the scalar one does. No address needs aligning. Kernels must keep NaN
 * and negative zero away from min and max, where the instruction sets differ. */
#ifndef TG_LANES_H
#define TG_LANES_H

#if defined(TG_LANES_AVX2)
#include "base/lanes_avx2.h"
#elif defined(TG_LANES_SSE2)
#include "base/lanes_sse2.h"
#elif defined(TG_LANES_NEON)
#include "base/lanes_neon.h"
#else
#include "base/lanes_scalar.h"
#endif

/* For a function whose constant arguments must fold away in each caller. */
#define TG_ALWAYS_INLINE static inline __attribute__((always_inline))

#endif
