/* Compares a row of heights with an eye. It may read to the end of the last vector. */
#include "fog/fog.h"

#include "base/lanes.h"

uint64_t TG_KERNEL(tg_cells_above)(const float *heights, int32_t count, float height) {
    uint64_t above = 0;
    for (int32_t x = 0; x < count; x += TG_LANES) {
        above |= mask_bits(lanes_less(lanes_all(height), lanes_load(heights + x))) << x;
    }
    return above & tg_bits_between(0, count - 1, 0);
}
