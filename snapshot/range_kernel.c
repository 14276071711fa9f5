/* The test that most of a save's bytes must pass. */
#include "snapshot/snapshot.h"

#include "base/lanes_maths.h"

bool TG_KERNEL(tg_window_is_within)(const float *values, float low, float high) {
    tg_mask holds = mask_all(true);
    TG_UNROLL(4)
    for (int32_t cell = 0; cell < TG_WINDOW_CELLS; cell += TG_LANES) {
        const tg_lanes value = lanes_load(values + cell);
        holds = mask_and(holds, lanes_equal(value, lanes_clamp(value, low, high)));
    }
    return mask_is_full(holds);
}
