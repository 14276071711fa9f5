/* The cells that two tiles share. Rows go a vector at a time. Columns go without a branch, so that
 * the cache misses down them overlap. */
#include "flowfield/tile.h"

#include "base/lanes_maths.h"

static void read_row(tg_solver *solver, int32_t y, float *ours, const float *theirs) {
    uint64_t lowered = 0;
    uint64_t coarse = 0;
    TG_UNROLL(7)
    for (int32_t x = 0; x < TG_WINDOW; x += TG_LANES) {
        const tg_lanes offer = lanes_load(theirs + x);
        const tg_lanes known = lanes_load(ours + x);
        lowered |= mask_bits(lanes_less(offer, known)) << x;
        coarse |=
            mask_bits(mask_unless(lanes_less(offer, known), lanes_below(offer, TG_COARSE_COST)));
        lanes_store(ours + x, lanes_min(offer, known));
    }
    solver->seeds[y] |= lowered;
    solver->has_coarse_seed |= coarse != 0;
}

/* The two columns from `span.low.x`. Returns whether any cost taken is coarse. */
static bool read_columns(uint64_t *restrict seeds, tg_span span, float *restrict ours,
                         const float *restrict theirs) {
    bool is_coarse = false;
    for (int32_t y = span.low.y; y <= span.high.y; y++, ours += TG_STRIDE, theirs += TG_STRIDE) {
        const uint64_t lowered =
            (uint64_t)(theirs[0] < ours[0]) + 2 * (uint64_t)(theirs[1] < ours[1]);
        ours[0] = tg_min_float(theirs[0], ours[0]);
        ours[1] = tg_min_float(theirs[1], ours[1]);
        seeds[y] |= lowered << span.low.x;
        is_coarse |= (lowered & ((uint64_t)(ours[0] >= TG_COARSE_COST) +
                                 2 * (uint64_t)(ours[1] >= TG_COARSE_COST))) != 0;
    }
    return is_coarse;
}

void TG_KERNEL(tg_read_rim)(tg_solver *solver, tg_tile *tile, int32_t side) {
    const tg_span span = tg_overlap_span(side);
    const int32_t first = tg_window_index(span.low.x, span.low.y);
    float *ours = &tile->costs[first];
    const float *theirs = &tile->around[side]->costs[first + tg_side_offset(side)];
    if (tg_side_x(side) != 0) {
        solver->has_coarse_seed |= read_columns(solver->seeds, span, ours, theirs);
    } else {
        read_row(solver, span.low.y, ours, theirs);
        read_row(solver, span.high.y, ours + TG_STRIDE, theirs + TG_STRIDE);
    }
}

static float offer_along_row(const float *ours, const float *theirs, float tolerance) {
    tg_lanes best = lanes_all(TG_UNREACHED);
    for (int32_t x = 0; x < TG_SECTOR; x += TG_LANES) {
        /* The last vector overlaps the one before, to stay off the corners. */
        const int32_t at = tg_min(x, TG_SECTOR - TG_LANES);
        const tg_lanes cost = lanes_load(ours + at);
        const tg_lanes known = theirs != NULL ? lanes_load(theirs + at) : lanes_all(TG_UNREACHED);
        best = lanes_select(lanes_less(lanes_add(cost, lanes_all(tolerance)), known),
                            lanes_min(best, cost), best);
    }
    float each[TG_LANES];
    lanes_store(each, best);
    for (int32_t lane = 1; lane < TG_LANES; lane++) {
        each[0] = tg_min_float(each[0], each[lane]);
    }
    return each[0];
}

static float offer_down_column(const float *ours, const float *theirs, uint64_t rows,
                               float tolerance) {
    float best = TG_UNREACHED;
    while (rows != 0) {
        const int32_t cell = tg_window_index(0, tg_take_bit(&rows));
        const float known = theirs != NULL ? theirs[cell] : TG_UNREACHED;
        best = tg_min_float(best,
                            ours[cell] + (float)(ours[cell] + tolerance >= known) * TG_UNREACHED);
    }
    return best;
}

float TG_KERNEL(tg_best_offer)(const tg_tile *tile, int32_t side, tg_lines changed,
                               float tolerance) {
    const tg_span rim = tg_rim_span(side);
    const uint64_t rows = (changed.rows & tg_span_rows(rim)) >> rim.low.y;
    if (rows == 0 || (changed.columns & tg_span_columns(rim)) == 0) {
        return TG_UNREACHED;
    }
    const int32_t first = tg_window_index(rim.low.x, rim.low.y);
    const tg_tile *neighbour = tile->around[side];
    const float *theirs = neighbour->blank ? NULL : &neighbour->costs[first + tg_side_offset(side)];
    return tg_side_x(side) != 0 ? offer_down_column(&tile->costs[first], theirs, rows, tolerance)
                                : offer_along_row(&tile->costs[first], theirs, tolerance);
}
