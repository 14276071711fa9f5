/* From costs to the code of each cell. */
#include "flowfield/tile.h"

#include "eikonal/even_rows.h"

/* A vector of cells in a window. */
typedef struct cells {
    const float *costs;
    const tg_weight *weights;
    bool is_even; /* constant in each copy of the code */
} cells;

/* On even ground a cheaper neighbour is open, so it weighs what the cell does. No other counts. */
TG_ALWAYS_INLINE tg_lanes weight_at(cells here, int32_t offset) {
    return lanes_load_weights(here.weights + (here.is_even ? 0 : offset));
}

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

TG_ALWAYS_INLINE descent descend(cells here, int32_t offset) {
    const float *costs = here.costs;
    const tg_lanes cost = lanes_load(costs);
    const tg_lanes weight = weight_at(here, 0);
    const tg_lanes cost_before = lanes_load(costs - offset);
    const tg_lanes cost_after = lanes_load(costs + offset);
    const tg_lanes weight_before = weight_at(here, -offset);
    const tg_lanes weight_after = weight_at(here, offset);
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
TG_ALWAYS_INLINE tg_mask may_cut_across(cells here, descent x, descent y) {
    const float *costs = here.costs;
    const int32_t row = TG_STRIDE;
    const tg_lanes corner_cost =
        pick_corner(x, y, lanes_load(costs - row - 1), lanes_load(costs - row + 1),
                    lanes_load(costs + row - 1), lanes_load(costs + row + 1));
    const tg_lanes corner_weight =
        pick_corner(x, y, weight_at(here, -row - 1), weight_at(here, -row + 1),
                    weight_at(here, row - 1), weight_at(here, row + 1));
    const tg_lanes heaviest = here.is_even ? weight_at(here, 0)
                                           : lanes_max(lanes_max(weight_at(here, 0), corner_weight),
                                                       lanes_max(x.weight, y.weight));
    const tg_lanes needed = lanes_multiply(lanes_multiply(heaviest, heaviest), lanes_all(0.2F));
    const tg_lanes steepness =
        lanes_add(lanes_multiply(x.drop, x.drop), lanes_multiply(y.drop, y.drop));
    return mask_and(mask_and(lanes_less(lanes_max(x.total, y.total), lanes_all(TG_UNREACHED)),
                             lanes_less(corner_cost, lanes_load(costs))),
                    lanes_less(needed, steepness));
}

/* Codes are summed as floats, which hold them exactly. */
TG_ALWAYS_INLINE tg_lanes encode(cells here) {
    const descent x = descend(here, 1);
    const descent y = descend(here, TG_STRIDE);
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
        lanes_add(lanes_select(may_cut_across(here, x, y), across, straight), quadrant);
    return lanes_select(lanes_less(lanes_min(x.total, y.total), lanes_all(TG_UNREACHED)), code,
                        none);
}

TG_ALWAYS_INLINE void direct(const float *costs, const tg_ground *ground, bool is_even,
                             uint16_t *codes) {
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        for (int32_t column = 1; column <= TG_SECTOR; column += TG_LANES) {
            /* The last vector overlaps the one before, to stay off the rim. */
            const int32_t x = tg_min(column, TG_SECTOR + 1 - TG_LANES);
            const int32_t cell = tg_window_index(x, y);
            const bool is_solid = (ground->open[y] >> x & tg_bit_range(0, TG_LANES)) == 0;
            lanes_store_codes(codes + cell,
                              is_solid
                                  ? lanes_all(0)
                                  : encode((cells){costs + cell, ground->weights + cell, is_even}));
        }
    }
}

void TG_KERNEL(tg_direct_tile)(const float *costs, const tg_ground *ground, uint16_t *codes) {
    if (!tg_is_even(ground)) {
        direct(costs, ground, false, codes);
        return;
    }
    /* Where levels meet, a neighbour may have a cost for a cell that is wall here. */
    _Alignas(TG_ALIGNMENT) float walled[TG_WINDOW_CELLS];
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        TG_UNROLL(13)
        for (int32_t x = 0; x < TG_ROW_FLOATS; x += TG_LANES) {
            const int32_t cell = tg_window_index(x, y);
            lanes_store(walled + cell, tg_wall_off(lanes_load(costs + cell), ground->open[y], x));
        }
    }
    direct(walled, ground, true, codes);
}
