/* How an agent and one neighbour stand to each other, a vector of agents at a time. For kernels. */
#ifndef TG_MEETING_H
#define TG_MEETING_H

#include "crowd/batch.h"

typedef struct tg_meeting {
    tg_vectors normal;   /* towards the other */
    tg_vectors velocity; /* the other's, if it is moving of its own accord */
    tg_vectors drift;    /* the other's, even if it is only being pushed */
    tg_lanes other;
    tg_lanes contact; /* the distance at which they touch */
    tg_lanes gap;     /* huge if they pass through each other */
    tg_lanes stride;  /* the other's */
    tg_lanes veer;    /* likewise */
    tg_lanes share;   /* of the giving way that falls to the agent */
    tg_lanes concern; /* from 0 to 1: how much it should steer round the other */
    tg_mask is_firm;  /* neither pushes the other */
    tg_mask is_mate, other_moves, other_insists, is_oncoming, goes_along, is_inside,
        either_has_slot;
} tg_meeting;

/* A strict order is what clears an arch of units at a door, but it makes a queue shake. So it is
 * kept for two that both insist, and two that hold each other up by a wall as they come from two
 * sides. */
TG_ALWAYS_INLINE tg_mask tg_take_turns(const tg_discs *own, const tg_discs *other) {
    const tg_mask is_slow =
        mask_or(mask_or(own->digs_in, own->insists), mask_or(other->digs_in, other->insists));
    const tg_mask converge =
        mask_unless(lanes_below(vectors_dot(own->heading, other->heading), TG_CONVERGING),
                    mask_or(own->keeps_right, other->keeps_right));
    return mask_or(
        mask_and(own->insists, other->insists),
        mask_and(mask_and(mask_or(own->is_by_wall, other->is_by_wall), is_slow), converge));
}

/* Of two that move, how far the agent is the one behind, from 0 to 1. */
TG_ALWAYS_INLINE tg_lanes tg_share_behind(const tg_discs *own, const tg_discs *other,
                                          const tg_meeting *met) {
    const tg_lanes behind = vectors_dot(vectors_add(own->heading, other->heading), met->normal);
    const tg_lanes tie = lanes_select(lanes_less(own->agent, other->agent),
                                      lanes_all(-TG_SENIORITY), lanes_all(TG_SENIORITY));
    const tg_mask keep_right =
        mask_and(mask_and(own->keeps_right, other->keeps_right), met->is_mate);
    const tg_lanes lead = lanes_select(tg_take_turns(own, other),
                                       lanes_add(lanes_scale(behind, TG_STRICT_QUEUEING), tie),
                                       lanes_where(keep_right, lanes_scale(behind, TG_QUEUEING)));
    return lanes_clamp(
        lanes_add(lanes_where(mask_and(own->moves, other->moves), lead), lanes_all(0.5F)),
        TG_LEADERS_SHARE, 1 - TG_LEADERS_SHARE);
}

/* The one rule of who yields. Of two friends, one of lower priority does. Others share by weight,
 * and the one behind takes more. One at rest gives way, whatever it is, to one that insists. A
 * holding unit or an enemy is firm: each side only holds back its own approach, and an overlap is
 * left to whichever is moving. */
TG_ALWAYS_INLINE tg_lanes tg_share_of_yielding(const tg_discs *own, const tg_discs *other,
                                               const tg_meeting *met) {
    const tg_lanes behind = tg_share_behind(own, other, met);
    /* The lighter of two with different orders and ways has its turn once it digs in. Otherwise a
     * rank of large units would sweep small ones along before it. */
    const tg_mask is_lighter = lanes_less(own->weight, other->weight);
    const tg_mask is_reversed = mask_and(
        mask_unless(mask_and(own->moves, other->moves), mask_or(met->goes_along, met->is_mate)),
        mask_or(mask_and(is_lighter, own->digs_in), mask_unless(other->digs_in, is_lighter)));
    const tg_lanes theirs =
        lanes_multiply(behind, lanes_select(is_reversed, own->weight, other->weight));
    const tg_lanes ours = lanes_multiply(lanes_linear(behind, -1, 1),
                                         lanes_select(is_reversed, other->weight, own->weight));
    const tg_lanes rank = lanes_clamp(lanes_subtract(other->priority, own->priority), -1, 1);
    tg_lanes share = lanes_select(lanes_are(rank, 0), lanes_divide(theirs, lanes_add(theirs, ours)),
                                  lanes_linear(rank, 0.5F, 0.5F));
    share = lanes_select(mask_unless(own->insists, other->moves),
                         lanes_at_most(share, TG_STANDING_WEIGHT), share);
    share = lanes_select(mask_unless(other->insists, own->moves),
                         lanes_at_least(share, 1 - TG_STANDING_WEIGHT), share);
    const tg_lanes half = lanes_all(0.5F);
    /* At rest all are equal, or a small unit could stay crushed between large ones. */
    share = lanes_select(mask_or(own->moves, other->moves), share, half);
    const tg_lanes by_motion = lanes_subtract(lanes_add(half, lanes_where(own->moves, half)),
                                              lanes_where(other->moves, half));
    return lanes_select(met->is_firm, lanes_select(other->is_anchored, lanes_all(1), by_motion),
                        share);
}

/* Whatever their weights now, a unit steers round any that is not much smaller than itself, nor of
 * lower priority. Mates with slots do not, as the slots are close together, and they can swap. */
TG_ALWAYS_INLINE tg_lanes tg_concern_of(const tg_discs *own, const tg_intents *intent,
                                        const tg_discs *other, const tg_meeting *met) {
    const tg_lanes ratio = lanes_at_most(lanes_divide(other->radius, own->radius), 1);
    const tg_lanes by_size = lanes_select(met->is_firm, lanes_all(1), lanes_multiply(ratio, ratio));
    const tg_mask is_ignored = mask_or(mask_unless(mask_and(own->has_slot, met->is_mate),
                                                   mask_unless(own->goes_round, other->moves)),
                                       lanes_equal(other->agent, intent->target));
    const tg_mask will_yield =
        mask_unless(mask_not(other->moves), mask_or(met->is_firm, met->is_mate));
    const tg_lanes by_motion =
        lanes_select(met->goes_along, lanes_all(TG_SAME_WAY_CONCERN),
                     lanes_select(will_yield, lanes_all(TG_STANDING_CONCERN), lanes_all(1)));
    const tg_lanes by_priority =
        lanes_where(lanes_less(own->priority, other->priority), lanes_all(1));
    const tg_mask are_peers = mask_or(
        mask_or(met->is_firm, lanes_equal(own->priority, other->priority)), mask_not(other->moves));
    return lanes_select(is_ignored, lanes_all(0),
                        lanes_select(are_peers, lanes_multiply(by_size, by_motion), by_priority));
}

/* Whether two would pass too near, if each went just as it prefers. */
TG_ALWAYS_INLINE tg_mask tg_are_set_to_meet(const tg_discs *own, const tg_discs *other,
                                            const tg_meeting *met) {
    const tg_vectors relative = vectors_subtract(vectors_scale(own->heading, own->stride),
                                                 vectors_scale(other->heading, other->stride));
    const tg_lanes miss = lanes_multiply(vectors_dot(relative, vectors_right_of(met->normal)),
                                         lanes_add(met->gap, met->contact));
    const tg_lanes room = lanes_scale(met->contact, TG_PASSING_ROOM);
    return lanes_less(lanes_multiply(miss, miss),
                      lanes_multiply(lanes_multiply(room, room), vectors_dot(relative, relative)));
}

/* Of two whose ways cross, the one behind lets the other go first. If both only swerved, they would
 * run on side by side, far off their ways. */
TG_ALWAYS_INLINE tg_mask tg_drops_back(const tg_discs *own, const tg_discs *other,
                                       const tg_meeting *met) {
    const tg_mask may_cross =
        mask_unless(mask_and(own->moves, other->moves), mask_or(met->is_mate, met->is_oncoming));
    if (mask_bits(may_cross) == 0) {
        return may_cross;
    }
    const tg_mask converge = lanes_above(
        vectors_dot(vectors_subtract(own->heading, other->heading), met->normal), TG_LEAST_SLANT);
    /* Of two that are level, it is the one with the other to its right. */
    const tg_vectors mean = vectors_add(own->heading, other->heading);
    const tg_vectors ahead =
        vectors_add_scaled(mean, vectors_right_of(mean), lanes_all(TG_LEAST_SLANT));
    const tg_mask is_behind = lanes_above(vectors_dot(ahead, met->normal), 0);
    return mask_and(mask_and(may_cross, converge),
                    mask_and(is_behind, tg_are_set_to_meet(own, other, met)));
}

/* A tg_squeeze. One that squeezes past a large friend is still solid to a small one. */
TG_ALWAYS_INLINE tg_lanes tg_squeeze_past(const tg_discs *own, const tg_discs *other) {
    return lanes_select(lanes_less(other->radius, own->least_passed), lanes_all(TG_SOLID),
                        own->squeeze);
}

TG_ALWAYS_INLINE tg_meeting tg_meet(const tg_discs *own, const tg_intents *intent,
                                    const tg_discs *other) {
    /* The nudge parts two that are in the very same place. */
    const tg_lanes nudge =
        lanes_select(lanes_less(own->agent, other->agent), lanes_all(1e-6F), lanes_all(-1e-6F));
    tg_vectors offset = vectors_subtract(other->position, own->position);
    offset = vectors_select(lanes_are(vectors_dot(offset, offset), 0), (tg_vectors){nudge, nudge},
                            offset);
    const tg_lanes distance = lanes_root(vectors_dot(offset, offset));
    const tg_lanes agreement =
        lanes_where(mask_and(own->moves, other->moves), vectors_dot(own->heading, other->heading));
    tg_meeting met = {
        .normal = vectors_scale(offset, lanes_divide(lanes_all(1), distance)),
        .velocity = vectors_select(other->moves, other->velocity, vectors_all(0)),
        .drift = other->velocity,
        .other = other->agent,
        .contact = lanes_add(own->radius, other->radius),
        .stride = other->stride,
        .veer = other->veer,
        .is_firm = mask_or(mask_not(lanes_equal(own->team, other->team)), other->is_anchored),
        .is_mate =
            mask_and(lanes_equal(own->order, other->order), lanes_above(own->order, TG_NONE)),
        .other_moves = other->moves,
        .other_insists = mask_and(other->moves, other->insists),
        .is_oncoming = lanes_below(agreement, -TG_ONCOMING),
        .goes_along = lanes_above(agreement, TG_SAME_WAY),
        .either_has_slot = mask_or(own->has_slot, other->has_slot)};
    met.gap = lanes_subtract(distance, met.contact);
    met.share = tg_share_of_yielding(own, other, &met);
    met.concern = tg_concern_of(own, intent, other, &met);

    met.is_inside = mask_all(false);
    if (mask_bits(lanes_above(lanes_max(own->squeeze, other->squeeze), TG_SOLID)) == 0) {
        return met;
    }
    const tg_lanes squeeze = lanes_max(tg_squeeze_past(own, other), tg_squeeze_past(other, own));
    const tg_mask overlaps = lanes_less(met.gap, lanes_scale(met.contact, -TG_RESTING_OVERLAP));
    const tg_mask passes = mask_unless(mask_or(lanes_are(squeeze, TG_SQUEEZING),
                                               mask_and(lanes_are(squeeze, TG_EMERGING), overlaps)),
                                       mask_or(met.is_firm, met.goes_along));
    met.is_inside = mask_and(passes, overlaps);
    met.gap = lanes_select(passes, lanes_all(TG_NO_GAP), met.gap);
    return met;
}

#endif
