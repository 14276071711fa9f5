/* A direction at a real position, over lanes. The wish is smooth: straight at the goal if that is
 * in sight, or else a blend of the four nearest cells. It is then confined so that a step of half a
 * cell stays within the cell and the neighbours that its code opens. Those are open and cheaper, so
 * whatever the wish, a unit neither enters a wall nor goes round in circles. */
#ifndef TG_CONFINE_H
#define TG_CONFINE_H

#include "flowfield/lookup.h"

#include "base/lanes_maths.h"

/* The distance kept from a side that is shut but is no wall; it need only outweigh rounding. */
#define TG_HAIR 0x1p-8F

/* However tight a door, a unit keeps this share of its speed towards it. */
#define TG_LEAST_HEADWAY 0x1p-4F

TG_ALWAYS_INLINE tg_vectors tg_load_quadrant(const uint32_t *codes) {
    return (tg_vectors){
        lanes_linear(lanes_load_bits(codes, TG_CODE_WEST), -2.0F / TG_CODE_WEST, 1),
        lanes_linear(lanes_load_bits(codes, TG_CODE_NORTH), -2.0F / TG_CODE_NORTH, 1)};
}

/* As tg_code_direction, but always towards +x and +y. */
TG_ALWAYS_INLINE tg_vectors tg_load_slant(const uint32_t *codes) {
    const tg_lanes x = lanes_load_bits(codes, TG_CODE_SHARE);
    return (tg_vectors){
        x, lanes_subtract(lanes_at_most(lanes_load_bits(codes, TG_CODE_MOVES), TG_CODE_SHARE), x)};
}

/* Neighbours that point against the cell's own direction, as behind a pillar, are left out. */
TG_ALWAYS_INLINE tg_vectors tg_blend(const tg_lookups *lookups, int32_t first, tg_vectors own,
                                     tg_vectors from_middle) {
    const tg_vectors lean = {lanes_magnitude(from_middle.x), lanes_magnitude(from_middle.y)};
    const tg_vectors rest = vectors_subtract(vectors_all(1), lean);
    const tg_lanes shares[3] = {lanes_multiply(lean.x, rest.y), lanes_multiply(rest.x, lean.y),
                                lanes_multiply(lean.x, lean.y)};
    tg_vectors sum = vectors_scale(own, lanes_multiply(rest.x, rest.y));
    TG_UNROLL(3)
    for (int32_t index = 0; index < 3; index++) {
        const uint32_t *codes = lookups->codes[index + 1] + first;
        const tg_vectors other = vectors_times(tg_load_slant(codes), tg_load_quadrant(codes));
        sum = vectors_add_scaled(
            sum, other, lanes_where(lanes_above(vectors_dot(own, other), 0), shares[index]));
    }
    return sum;
}

/* One side of the cell that must not be crossed, in a frame where x runs along it, the way that the
 * unit is going, and y points away from it. */
typedef struct tg_fence {
    tg_lanes to_corner; /* the distance along x to the side's far end */
    tg_lanes room;      /* the distance from the side */
    tg_mask is_wall;
    tg_mask ends_at_wall; /* the cell beyond that end is a wall, so the end is a door jamb */
} tg_fence;

/* Passes the jamb on the tangent to a circle around it. */
TG_ALWAYS_INLINE tg_vectors tg_pass_jamb(tg_fence side, tg_mask is_near, tg_vectors wish,
                                         float margin) {
    const tg_vectors corner = {side.to_corner, side.room};
    const tg_lanes length = lanes_root(
        lanes_at_least(lanes_subtract(vectors_dot(corner, corner), lanes_all(margin * margin)), 0));
    const tg_vectors tangent = vectors_normalise((tg_vectors){
        lanes_add(lanes_multiply(corner.x, length), lanes_scale(corner.y, margin)),
        lanes_subtract(lanes_scale(corner.x, margin), lanes_multiply(corner.y, length))});
    const tg_mask cuts_in =
        lanes_less(lanes_multiply(wish.y, tangent.x), lanes_multiply(tangent.y, wish.x));
    return vectors_select(
        mask_and(is_near, cuts_in),
        (tg_vectors){lanes_at_least(tangent.x, TG_LEAST_HEADWAY), lanes_at_least(tangent.y, 0)},
        wish);
}

TG_ALWAYS_INLINE tg_vectors tg_keep_from(tg_fence side, tg_vectors wish, float margin) {
    const tg_lanes keep = lanes_select(mask_or(side.is_wall, side.ends_at_wall), lanes_all(margin),
                                       lanes_all(TG_HAIR));
    wish.y = lanes_max(wish.y, lanes_subtract(keep, side.room));
    const tg_mask nears_jamb =
        mask_unless(mask_and(side.ends_at_wall, lanes_below(side.room, margin)), side.is_wall);
    return mask_bits(nears_jamb) != 0 ? tg_pass_jamb(side, nears_jamb, wish, margin) : wish;
}

/* A cell turned so that it opens towards +x, and perhaps +y as well. Sides are given as the values
 * of their bits in tg_sides, so that a step between sides is a factor. */
typedef struct tg_view {
    const uint32_t *open;
    tg_vectors offset;
    tg_vectors forward; /* the factors for a step along +x and along +y */
} tg_view;

/* The side at y = 0 where `is_low`, and elsewhere the one at y = 1. */
TG_ALWAYS_INLINE tg_vectors tg_keep_from_side(tg_view turned, tg_mask is_low, tg_vectors wish,
                                              float margin) {
    const tg_lanes self = lanes_all(1 << TG_SIDE_SELF);
    const tg_lanes beside = lanes_select(is_low, lanes_divide(self, turned.forward.y),
                                         lanes_multiply(self, turned.forward.y));
    const tg_fence side = {
        lanes_subtract(lanes_all(1), turned.offset.x),
        lanes_select(is_low, turned.offset.y, lanes_subtract(lanes_all(1), turned.offset.y)),
        lanes_lack_bits(turned.open, beside),
        lanes_lack_bits(turned.open, lanes_multiply(beside, turned.forward.x))};
    const tg_lanes flip = lanes_select(is_low, lanes_all(1), lanes_all(-1));
    wish = tg_keep_from(side, (tg_vectors){wish.x, lanes_multiply(wish.y, flip)}, margin);
    return (tg_vectors){wish.x, lanes_multiply(wish.y, flip)};
}

TG_ALWAYS_INLINE tg_view tg_swap_view(tg_mask where, tg_view turned) {
    return (tg_view){turned.open, vectors_swap(where, turned.offset),
                     vectors_swap(where, turned.forward)};
}

/* A cell that opens one way has a fence to either side, and the nearer has the last word. One that
 * opens across has a fence behind it on each axis. */
TG_ALWAYS_INLINE tg_vectors tg_confine(tg_view turned, const uint32_t *codes, tg_vectors wish,
                                       float margin) {
    const tg_lanes moves = lanes_load_bits(codes, TG_CODE_MOVES);
    const tg_mask across = lanes_are(moves, TG_CODE_MOVES);
    const tg_mask only_y = lanes_are(moves, TG_CODE_OPENS_Y);
    const tg_mask strays = mask_and(across, lanes_below(lanes_add(wish.x, wish.y), 0.5F));
    if (mask_bits(strays) != 0) {
        wish = vectors_select(strays, vectors_normalise(tg_load_slant(codes)), wish);
    }
    turned = tg_swap_view(only_y, turned);
    wish = vectors_swap(only_y, wish);
    wish.x = lanes_select(across, wish.x, lanes_at_least(wish.x, 0.5F));
    const tg_mask low_is_nearer = lanes_below(turned.offset.y, 0.5F);
    const tg_mask low_is_further = mask_not(low_is_nearer);
    wish = tg_keep_from_side(turned, mask_or(across, low_is_further), wish, margin);
    wish = tg_keep_from_side(tg_swap_view(across, turned), mask_or(across, low_is_nearer),
                             vectors_swap(across, wish), margin);
    return vectors_swap(mask_or(across, only_y), wish);
}

TG_ALWAYS_INLINE tg_vectors tg_load_from_middle(const tg_lookups *lookups, int32_t first) {
    return vectors_subtract(vectors_load(lookups->offset_x + first, lookups->offset_y + first),
                            vectors_all(0.5F));
}

TG_ALWAYS_INLINE tg_mask tg_load_in_sight(const tg_lookups *lookups, int32_t first) {
    return lanes_above(lanes_load_bits(lookups->views + first, TG_LOOKUP_IN_SIGHT), 0);
}

/* These two are for the lookups from `first` on, one to a lane. Neither result is normalised. */
TG_ALWAYS_INLINE tg_vectors tg_lookups_wish(const tg_lookups *lookups, int32_t first,
                                            throng_vec2 goal) {
    const uint32_t *codes = lookups->codes[0] + first;
    const tg_vectors own = vectors_times(tg_load_slant(codes), tg_load_quadrant(codes));
    return vectors_select(tg_load_in_sight(lookups, first),
                          vectors_subtract((tg_vectors){lanes_all(goal.x), lanes_all(goal.y)},
                                           vectors_load(lookups->x + first, lookups->y + first)),
                          tg_blend(lookups, first, own, tg_load_from_middle(lookups, first)));
}

/* The wish must be normalised. */
TG_ALWAYS_INLINE tg_vectors tg_lookups_confine(const tg_lookups *lookups, int32_t first,
                                               tg_vectors wish, float margin) {
    const uint32_t *codes = lookups->codes[0] + first;
    const tg_vectors quadrant = tg_load_quadrant(codes);
    /* One bit up or down for a step along x, and three for a step along y. */
    const tg_view turned = {
        lookups->views + first,
        vectors_add(vectors_all(0.5F),
                    vectors_times(tg_load_from_middle(lookups, first), quadrant)),
        {lanes_linear(quadrant.x, (2 - 0.5F) / 2, (2 + 0.5F) / 2),
         lanes_linear(quadrant.y, (8 - 0.125F) / 2, (8 + 0.125F) / 2)}};
    return vectors_times(tg_confine(turned, codes, vectors_times(wish, quadrant), margin),
                         quadrant);
}

#endif
