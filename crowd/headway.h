/* How a unit is getting on, moving or at rest, judged after its step. For kernels. */
#ifndef TG_HEADWAY_H
#define TG_HEADWAY_H

#include "crowd/unit_lanes.h"

/* Headway below this tries a unit's patience. */
#define TG_POOR_HEADWAY 0.25F
/* In seconds, beyond what a slow unit needs to get clear. */
#define TG_LONGEST_STAY 6.0F
#define TG_LONGEST_PUSH 5.0F /* in cells: any more is not remembered */
#define TG_PUSH_FADING 0.1F  /* cells per second */

/* A unit that wishes for nothing, as while it waits for a field, is not held up. */
TG_ALWAYS_INLINE tg_mask tg_has_wish(tg_vectors wish) {
    return lanes_above(vectors_dot(wish, wish), 1e-6F);
}

TG_ALWAYS_INLINE tg_lanes tg_headway_of(tg_vectors velocity, tg_vectors wish) {
    const tg_lanes share =
        lanes_divide(vectors_dot(velocity, wish), lanes_at_least(vectors_dot(wish, wish), 1e-6F));
    return lanes_select(tg_has_wish(wish), lanes_clamp(share, -1, 1), lanes_all(1));
}

static inline void tg_unit_set_mark(tg_unit *unit) {
    unit->mark[0] = (uint8_t)(int32_t)(2 * unit->position.x);
    unit->mark[1] = (uint8_t)(int32_t)(2 * unit->position.y);
}

/* Within three half cells along one axis. Marks wrap round, as bytes do. */
TG_ALWAYS_INLINE tg_mask tg_is_near_mark(tg_lanes place, tg_lanes mark) {
    const tg_lanes lead =
        lanes_add(lanes_subtract(lanes_truncate(lanes_scale(place, 2)), mark), lanes_all(256 + 3));
    const tg_lanes whole_turns = lanes_scale(lanes_truncate(lanes_scale(lead, 1.0F / 256)), 256);
    return lanes_below(lanes_subtract(lead, whole_turns), 7);
}

/* A unit can make fair headway at every step, and yet only go to and fro. Returns how long it has
 * now stayed near its mark. */
TG_ALWAYS_INLINE tg_lanes tg_time_near_mark(const tg_units *unit, tg_vectors wish, float seconds) {
    const tg_mask is_near = mask_and(tg_is_near_mark(unit->position.x, unit->mark.x),
                                     tg_is_near_mark(unit->position.y, unit->mark.y));
    const tg_lanes passed = lanes_select(unit->coasts, lanes_all(2 * seconds), lanes_all(seconds));
    return lanes_where(mask_and(is_near, tg_has_wish(wish)),
                       lanes_at_most(lanes_add(unit->pinned_for, passed), 1e4F));
}

TG_ALWAYS_INLINE tg_lanes tg_patience_after(const tg_units *unit, float stuck_after,
                                            float seconds) {
    /* A slow starter is still gathering speed, not blocked. */
    const tg_lanes briskness = lanes_at_most(
        lanes_divide(unit->acceleration, lanes_add(unit->speed, lanes_all(1e-3F))), 1);
    const tg_lanes change = lanes_select(
        lanes_less(unit->headway, lanes_scale(briskness, TG_POOR_HEADWAY)), lanes_all(seconds),
        lanes_scale(lanes_linear(unit->patience, 0.5F, 1), -seconds));
    const tg_lanes time_to_clear = lanes_divide(
        lanes_all(6), lanes_add(lanes_min(unit->speed, unit->acceleration), lanes_all(1e-3F)));
    const tg_lanes overstayed =
        lanes_subtract(lanes_subtract(unit->pinned_for, lanes_all(TG_LONGEST_STAY)), time_to_clear);
    return lanes_at_most(
        lanes_max(lanes_add(unit->patience, change), lanes_at_least(overstayed, 0)),
        tg_max_float(stuck_after, 5) + 2);
}

/* Updates the headway, `pinned_for` and patience of those that move. */
TG_ALWAYS_INLINE void tg_judge_headway(tg_units *unit, tg_vectors wish, float stuck_after,
                                       float seconds) {
    const tg_lanes recent = lanes_mix(unit->headway, tg_headway_of(unit->velocity, wish),
                                      lanes_all(tg_min_float(3 * seconds, 1)));
    /* The trifle keeps it from decaying to a denormal. */
    unit->headway =
        lanes_select(unit->moves, lanes_add(recent, lanes_all(0x1p-20F)), unit->headway);
    unit->pinned_for =
        lanes_select(unit->moves, tg_time_near_mark(unit, wish, seconds), unit->pinned_for);
    unit->patience =
        lanes_select(unit->moves, tg_patience_after(unit, stuck_after, seconds), unit->patience);
}

/* Updates `lingering` and `pinned_for` of the others. */
TG_ALWAYS_INLINE void tg_judge_rest(tg_units *unit, tg_mask meets_traffic, float seconds) {
    const tg_lanes rate = lanes_subtract(vectors_length(unit->velocity), lanes_all(TG_PUSH_FADING));
    const tg_lanes pushed = lanes_add(unit->lingering, lanes_scale(rate, seconds));
    unit->lingering =
        lanes_select(unit->moves, unit->lingering, lanes_clamp(pushed, 0, TG_LONGEST_PUSH));
    /* A crush in passing traffic is no reason to slip away. */
    const tg_mask is_jostled = mask_unless(meets_traffic, mask_or(unit->moves, unit->slips));
    unit->pinned_for =
        lanes_select(is_jostled, lanes_at_most(unit->pinned_for, 1), unit->pinned_for);
}

#endif
