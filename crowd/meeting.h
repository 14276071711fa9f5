/* How an agent and one neighbour stand to each other, a vector of agents at a time. For kernels. */
#ifndef TG_MEETING_H
#define TG_MEETING_H

#include "crowd/step.h"

#include "base/lanes_maths.h"

/* Loads the quad at an offset, in floats, from each of a run of structs. */
TG_ALWAYS_INLINE void tg_load_run(const void *first, size_t size, int32_t offset,
                                  tg_lanes quads[4]) {
    const float *rows[TG_LANES];
    for (size_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)first + lane * (size / sizeof(float));
    }
    lanes_load_quads(rows, offset, quads);
}

TG_ALWAYS_INLINE void tg_store_run(void *first, size_t size, int32_t offset,
                                   const tg_lanes quads[4]) {
    float *rows[TG_LANES];
    for (size_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (float *)first + lane * (size / sizeof(float));
    }
    lanes_store_quads(rows, offset, quads);
}

TG_ALWAYS_INLINE tg_vectors tg_load_moves(const tg_move_row *moves, const int32_t *agents) {
    const float *rows[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)&moves[agents[lane]];
    }
    tg_lanes quads[4];
    lanes_load_quads(rows, 0, quads);
    return (tg_vectors){quads[0], quads[1]};
}

/* Every task pads with the same nobody, so that move is not written. */
TG_ALWAYS_INLINE void tg_store_moves(tg_move_row *moves, const int32_t *agents, int32_t nobody,
                                     tg_vectors move) {
    tg_move_row spare;
    float *rows[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = agents[lane] != nobody ? (float *)&moves[agents[lane]] : (float *)&spare;
    }
    lanes_store_quads(rows, 0, (tg_lanes[4]){move.x, move.y, lanes_all(0), lanes_all(0)});
}

typedef struct tg_discs {
    tg_vectors position, velocity, heading;
    tg_lanes radius, weight, agent, cost, order, stride, team, priority, squeeze, veer;
    tg_mask moves, is_anchored, has_slot, insists, keeps_right, goes_round, digs_in, needs_handling;
} tg_discs;

TG_ALWAYS_INLINE tg_discs tg_load_discs(const tg_disc *discs, const int32_t *agents) {
    const float *rows[TG_LANES];
    for (int32_t lane = 0; lane < TG_LANES; lane++) {
        rows[lane] = (const float *)&discs[agents[lane]];
    }
    tg_lanes quads[3][4];
    for (int32_t quad = 0; quad < 3; quad++) {
        lanes_load_quads(rows, 4 * quad, quads[quad]);
    }
    const tg_lanes traits = quads[2][3];
    const tg_lanes stance = lanes_bit_field(traits, TG_STANCE_BIT, 3);
    return (tg_discs){.position = {quads[0][0], quads[0][1]},
                      .velocity = {quads[0][2], quads[0][3]},
                      .heading = {quads[1][0], quads[1][1]},
                      .radius = quads[1][2],
                      .weight = quads[1][3],
                      .agent = lanes_load_bits((const uint32_t *)agents, INT32_MAX),
                      .cost = quads[2][0],
                      .goes_round = lanes_are(lanes_bit_field(traits, TG_GOES_ROUND_BIT, 1), 1),
                      .digs_in = lanes_are(lanes_bit_field(traits, TG_DIGS_IN_BIT, 1), 1),
                      .keeps_right = lanes_are(lanes_bit_field(traits, TG_KEEPS_RIGHT_BIT, 1), 1),
                      .insists = lanes_are(lanes_bit_field(traits, TG_INSISTS_BIT, 1), 1),
                      .order = quads[2][1],
                      .stride = quads[2][2],
                      .team = lanes_bit_field(traits, TG_TEAM_BIT, THRONG_MAX_PLAYERS - 1),
                      .priority =
                          lanes_bit_field(traits, TG_PRIORITY_BIT, THRONG_MAX_UNIT_PRIORITY),
                      .needs_handling = lanes_are(lanes_bit_field(traits, TG_HANDLED_BIT, 1), 1),
                      .squeeze = lanes_bit_field(traits, TG_SQUEEZE_BIT, 3),
                      .veer = lanes_scale(lanes_bit_field(traits, TG_VEER_BIT, 255), 1.0F / 255),
                      .moves = lanes_are(stance, TG_MOVING),
                      .is_anchored = lanes_are(stance, TG_ANCHORED),
                      .has_slot = lanes_are(lanes_bit_field(traits, TG_HAS_SLOT_BIT, 1), 1)};
}

typedef struct tg_intents {
    tg_lanes pace, seconds, speed_change, horizon, side, target, longest_move;
    tg_vectors least_move, most_move;
} tg_intents;

TG_ALWAYS_INLINE tg_intents tg_load_intents(const tg_intent *first) {
    tg_lanes quads[3][4];
    for (int32_t quad = 0; quad < 3; quad++) {
        tg_load_run(first, sizeof *first, 4 * quad, quads[quad]);
    }
    return (tg_intents){quads[0][0],
                        quads[0][1],
                        quads[0][2],
                        quads[0][3],
                        quads[1][0],
                        quads[1][1],
                        quads[1][2],
                        {quads[2][0], quads[2][1]},
                        {quads[2][2], quads[2][3]}};
}

typedef struct tg_meeting {
    tg_vectors normal;   /* towards the other */
    tg_vectors velocity; /* the other's, if it is moving of its own accord */
    tg_lanes other;
    tg_lanes contact; /* the distance at which they touch */
    tg_lanes gap;     /* huge if they pass through each other */
    tg_lanes stride;  /* the other's */
    tg_lanes veer;    /* likewise */
    tg_lanes share;   /* of the giving way that falls to the agent */
    tg_lanes concern; /* from 0 to 1: how much it should steer round the other */
    tg_mask is_firm;  /* neither pushes the other */
    tg_mask is_mate, other_moves, is_oncoming, goes_along, is_inside, either_has_slot;
} tg_meeting;

/* Of two that move, how far the agent is the one behind, from 0 to 1. In a queue, cost gives an
 * order that all agree on however they converge, which is what clears an arch of units at a door.
 */
TG_ALWAYS_INLINE tg_lanes tg_share_behind(const tg_discs *own, const tg_discs *other,
                                          const tg_meeting *met) {
    const tg_mask queues = mask_and(mask_and(met->is_mate, lanes_equal(own->weight, other->weight)),
                                    lanes_above(lanes_min(own->cost, other->cost), 0));
    const tg_lanes strictness =
        lanes_where(mask_and(mask_and(own->keeps_right, other->keeps_right), met->is_mate),
                    lanes_all(TG_QUEUEING));
    const tg_lanes by_heading = lanes_multiply(
        vectors_dot(vectors_add(own->heading, other->heading), met->normal), strictness);
    const tg_lanes by_cost =
        lanes_scale(lanes_subtract(own->cost, other->cost), TG_QUEUEING_BY_COST);
    const tg_lanes tie =
        lanes_select(mask_and(own->insists, other->insists), lanes_all(TG_SENIORITY), lanes_all(0));
    const tg_lanes lead =
        lanes_add(lanes_select(queues, by_cost, by_heading),
                  lanes_select(lanes_less(own->agent, other->agent), lanes_scale(tie, -1), tie));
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
        .other = other->agent,
        .contact = lanes_add(own->radius, other->radius),
        .stride = other->stride,
        .veer = other->veer,
        .is_firm = mask_or(mask_not(lanes_equal(own->team, other->team)), other->is_anchored),
        .is_mate =
            mask_and(lanes_equal(own->order, other->order), lanes_above(own->order, TG_NONE)),
        .other_moves = other->moves,
        .is_oncoming = lanes_below(agreement, -TG_ONCOMING),
        .goes_along = lanes_above(agreement, TG_SAME_WAY),
        .either_has_slot = mask_or(own->has_slot, other->has_slot)};
    met.gap = lanes_subtract(distance, met.contact);
    met.share = tg_share_of_yielding(own, other, &met);
    met.concern = tg_concern_of(own, intent, other, &met);

    const tg_lanes squeeze = lanes_max(own->squeeze, other->squeeze);
    const tg_mask overlaps = lanes_less(met.gap, lanes_scale(met.contact, -TG_RESTING_OVERLAP));
    const tg_mask passes = mask_unless(mask_or(lanes_are(squeeze, TG_SQUEEZING),
                                               mask_and(lanes_are(squeeze, TG_EMERGING), overlaps)),
                                       mask_or(met.is_firm, met.goes_along));
    met.is_inside = mask_and(passes, overlaps);
    met.gap = lanes_select(passes, lanes_all(TG_NO_GAP), met.gap);
    return met;
}

#endif
