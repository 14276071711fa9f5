#include "base/transpose.h"

#include "base/bits.h"
#include "base/maths.h"
#include "base/runtime.h"

enum {
    BLOCK = 64
};

/* For eight rows that lie `gap` apart: in every square of twice `gap` × `step`, swaps the top right
 * and bottom left quarters. */
TG_ALWAYS_INLINE void swap_quarters(uint64_t rows[8], int32_t gap, int32_t step) {
    const uint64_t left = UINT64_MAX / (tg_bit(gap * step) + 1);
    TG_UNROLL(8)
    for (int32_t row = 0; row < 8; row++) {
        if ((row & step) == 0) {
            const uint64_t differing = (rows[row] >> gap * step ^ rows[row + step]) & left;
            rows[row] ^= differing << gap * step;
            rows[row + step] ^= differing;
        }
    }
}

TG_ALWAYS_INLINE void turn_eight(uint64_t *first, int32_t gap) {
    uint64_t rows[8];
    for (int32_t row = 0; row < 8; row++) {
        rows[row] = first[row * gap];
    }
    swap_quarters(rows, gap, 4);
    swap_quarters(rows, gap, 2);
    swap_quarters(rows, gap, 1);
    for (int32_t row = 0; row < 8; row++) {
        first[row * gap] = rows[row];
    }
}

static void transpose_block(uint64_t block[BLOCK]) {
    for (int32_t first = 0; first < 8; first++) {
        turn_eight(block + first, 8);
    }
    for (int32_t first = 0; first < BLOCK; first += 8) {
        turn_eight(block + first, 1);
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
