/* From costs to the code of each cell. */
#include "flowfield/tile.h"

#include "base/lanes.h"

/* The better of a cell's two neighbours along one axis. */
typedef struct descent {
    tg_mask backwards; /* it is the western or northern one */
    tg_lanes total;    /* the cost of going through it, or TG_UNREACHED if neither is lower */
    tg_lanes drop;
    tg_lanes weight;
} descent;

static inline tg_lanes total_through(tg_lanes cost, tg_lanes weight, tg_lanes next_cost,
                                     tg_lanes next_weight) {
    const tg_lanes step = lanes_multiply(lanes_add(weight, next_weight), lanes_all(0.5F));
    return lanes_select(lanes_less(next_cost, cost), lanes_add(next_cost, step),
                        lanes_all(TG_UNREACHED));
}

static inline descent descend(const float *costs, const tg_weight *weights, int32_t offset) {
    const tg_lanes cost = lanes_load(costs);
    const tg_lanes weight = lanes_load_weights(weights);
    const tg_lanes cost_before = lanes_load(costs - offset);
    const tg_lanes cost_after = lanes_load(costs + offset);
    const tg_lanes weight_before = lanes_load_weights(weights - offset);
    const tg_lanes weight_after = lanes_load_weights(weights + offset);
    const tg_lanes before = total_through(cost, weight, cost_before, weight_before);
    const tg_lanes after = total_through(cost, weight, cost_after, weight_after);
    const tg_mask backwards = lanes_less(before, after);
    const tg_lanes drop = lanes_subtract(cost, lanes_select(backwards, cost_before, cost_after));
    return (descent){backwards, lanes_min(before, after), lanes_max(drop, lanes_all(0x1p-20F)),
                     lanes_select(backwards, weight_before, weight_after)};
}

static inline tg_lanes pick_corner(descent x, descent y, tg_lanes north_west, tg_lanes north_east,
                                   tg_lanes south_west, tg_lanes south_east) {
    return lanes_select(y.backwards, lanes_select(x.backwards, north_west, north_east),
                        lanes_select(x.backwards, south_west, south_east));
}

/* A unit may cut across the 2×2 block if all of it lies lower, and cost falls steeply enough to pay
 * for its heaviest cell. That rules out walls, and swamps that are better walked round. */
static inline tg_mask may_cut_across(const float *costs, const tg_weight *weights, descent x,
                                     descent y) {
    const int32_t row = TG_STRIDE;
    const tg_lanes corner_cost =
        pick_corner(x, y, lanes_load(costs - row - 1), lanes_load(costs - row + 1),
                    lanes_load(costs + row - 1), lanes_load(costs + row + 1));
    const tg_lanes corner_weight = pick_corner(
        x, y, lanes_load_weights(weights - row - 1), lanes_load_weights(weights - row + 1),
        lanes_load_weights(weights + row - 1), lanes_load_weights(weights + row + 1));
    const tg_lanes heaviest = lanes_max(lanes_max(lanes_load_weights(weights), corner_weight),
                                        lanes_max(x.weight, y.weight));
    const tg_lanes needed = lanes_multiply(lanes_multiply(heaviest, heaviest), lanes_all(0.2F));
    const tg_lanes steepness =
        lanes_add(lanes_multiply(x.drop, x.drop), lanes_multiply(y.drop, y.drop));
    return mask_and(mask_and(lanes_less(lanes_max(x.total, y.total), lanes_all(TG_UNREACHED)),
                             lanes_less(corner_cost, lanes_load(costs))),
                    lanes_less(needed, steepness));
}

/* Codes are summed as floats, which hold them exactly. */
static inline tg_lanes encode(const float *costs, const tg_weight *weights) {
    const descent x = descend(costs, weights, 1);
    const descent y = descend(costs, weights, TG_STRIDE);
    const tg_lanes none = lanes_all(0);
    const tg_lanes share = lanes_divide(x.drop, lanes_add(x.drop, y.drop));
    const tg_lanes across =
        lanes_add(lanes_multiply(share, lanes_all(TG_CODE_SHARE)), lanes_all(TG_CODE_MOVES + 0.5F));
    const tg_lanes straight =
        lanes_select(lanes_less(x.total, y.total), lanes_all(TG_CODE_OPENS_X + TG_CODE_SHARE),
                     lanes_all(TG_CODE_OPENS_Y));
    const tg_lanes quadrant = lanes_add(lanes_select(x.backwards, lanes_all(TG_CODE_WEST), none),
                                        lanes_select(y.backwards, lanes_all(TG_CODE_NORTH), none));
    const tg_lanes code =
        lanes_add(lanes_select(may_cut_across(costs, weights, x, y), across, straight), quadrant);
    return lanes_select(lanes_less(lanes_min(x.total, y.total), lanes_all(TG_UNREACHED)), code,
                        none);
}

void TG_KERNEL(tg_direct_tile)(const float *costs, const tg_weight *weights, uint16_t *codes) {
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        for (int32_t x = 1; x <= TG_SECTOR; x += TG_LANES) {
            /* The last vector overlaps the one before, to stay off the rim. */
            const int32_t cell = tg_window_index(tg_min(x, TG_SECTOR + 1 - TG_LANES), y);
            lanes_store_codes(codes + cell, encode(costs + cell, weights + cell));
        }
    }
}
