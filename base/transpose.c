#include "base/transpose.h"

#include "base/bits.h"
#include "base/maths.h"
#include "base/runtime.h"

enum {
    BLOCK = 64
};

/* In every square of twice `size`, swaps the top right and bottom left quarters. */
TG_ALWAYS_INLINE void swap_quarters(uint64_t block[BLOCK], int32_t size) {
    const uint64_t left = UINT64_MAX / (tg_bit(size) + 1);
    for (int32_t top = 0; top < BLOCK; top += 2 * size) {
        for (int32_t row = top; row < top + size; row++) {
            const uint64_t differing = (block[row] >> size ^ block[row + size]) & left;
            block[row] ^= differing << size;
            block[row + size] ^= differing;
        }
    }
}

static void transpose_block(uint64_t block[BLOCK]) {
    TG_UNROLL(6)
    for (int32_t power = 5; power >= 0; power--) {
        swap_quarters(block, 1 << power);
    }
}

void tg_transpose_bits(const uint64_t *restrict from, uint64_t *restrict to, int32_t side) {
    const int32_t words = (side + BLOCK - 1) / BLOCK;
    for (int32_t y = 0; y < side; y += BLOCK) {
        for (int32_t x = 0; x < side; x += BLOCK) {
            uint64_t block[BLOCK] = {0};
            for (int32_t row = 0; row < tg_min(side - y, BLOCK); row++) {
                block[row] = from[(y + row) * words + x / BLOCK];
            }
            transpose_block(block);
            for (int32_t row = 0; row < tg_min(side - x, BLOCK); row++) {
                to[(x + row) * words + y / BLOCK] = block[row];
            }
        }
    }
}
