/* How a unit and one neighbour stand to each other: who yields, and by how much. For kernels. */
#ifndef TG_ENCOUNTER_H
#define TG_ENCOUNTER_H

#include "crowd/block.h"

#include "base/lanes_maths.h"

/* Overlaps below this share of two radii are left alone, so that a crowd can be quite still. */
#define TG_SLACK 0.02F
/* In seconds: how soon an overlap is undone; sooner for a unit that is fast for its size. */
#define TG_PARTING_TIME 0.08F
/* A unit at rest that is crushed by more than this keeps some of its momentum. */
#define TG_MOMENTUM_CRUSH 0.06F

typedef struct tg_figures {
    tg_vectors position, velocity, wish;
    tg_lanes radius, number, team, squeeze, site, alarm, cost, network, crush;
    tg_mask moves, is_anchored;
    tg_lanes weight; /* the lighter of two friends gives way more */
} tg_figures;

/* A unit at rest is light, until it digs in. */
TG_ALWAYS_INLINE tg_lanes tg_heft_of(tg_lanes radius, tg_mask moves, tg_lanes stance) {
    const tg_lanes area = lanes_multiply(radius, radius);
    const tg_lanes at_rest = lanes_linear(lanes_at_most(stance, TG_STANDING), -0.45F, 0.15F);
    return lanes_multiply(area, lanes_select(moves, area, lanes_multiply(area, at_rest)));
}

TG_ALWAYS_INLINE tg_figures tg_load_figures(const float *const *rows) {
    tg_lanes quads[4][4];
    for (int32_t quad = 0; quad < 4; quad++) {
        lanes_load_quads(rows, 4 * quad, quads[quad]);
    }
    const tg_mask moves = lanes_are(quads[2][1], TG_MOVING);
    return (tg_figures){.position = {quads[0][0], quads[0][1]},
                        .velocity = {quads[0][2], quads[0][3]},
                        .wish = {quads[1][0], quads[1][1]},
                        .radius = quads[1][2],
                        .number = quads[1][3],
                        .team = quads[2][0],
                        .squeeze = quads[2][2],
                        .site = quads[2][3],
                        .alarm = quads[3][0],
                        .cost = quads[3][1],
                        .network = quads[3][2],
                        .crush = quads[3][3],
                        .moves = moves,
                        .is_anchored = lanes_are(quads[2][1], TG_ANCHORED),
                        .weight = tg_heft_of(quads[1][2], moves, quads[2][1])};
}

/* A unit, with what follows from its figure and the block. */
typedef struct tg_self {
    tg_figures figure;
    tg_vectors heading; /* its wish, of length 1 */
    tg_lanes pace;      /* the length of its wish */
    tg_lanes per_speed; /* 1 over its top speed */
    tg_lanes per_parting_time;
    tg_lanes quarry;
    float per_near_horizon, per_step;

} tg_self;

typedef struct tg_encounter {
    tg_vectors offset, normal; /* towards the other */
    tg_lanes contact;          /* the distance at which they touch */
    tg_lanes gap;
    tg_lanes limit;      /* on the unit's speed towards the other */
    tg_lanes parting;    /* the speed at which it should back out of an overlap */
    tg_lanes hard_limit; /* likewise, but never to be broken; not below 0 */
    tg_lanes concern;    /* from 0 to 1: how much the unit should steer round the other */
    tg_lanes agreement;  /* of their wishes, from −1 to 1 */
    tg_mask is_friend, is_mate, is_firm;
    tg_mask both_stand; /* and the other is not holding */
} tg_encounter;

TG_ALWAYS_INLINE tg_mask tg_are_queuing(const tg_figures *own, const tg_figures *other) {
    const tg_mask share_a_field =
        mask_and(lanes_equal(own->site, other->site), lanes_equal(own->network, other->network));
    return mask_and(share_a_field, lanes_above(lanes_min(own->cost, other->cost), 0));
}

/* The unit's share of the giving way between two friends. Of two going the same way, the one behind
 * yields; that is what clears an arch of units at a door. */
TG_ALWAYS_INLINE tg_lanes tg_share_of_yielding(const tg_self *self, const tg_figures *other,
                                               tg_vectors normal) {
    const tg_figures *own = &self->figure;
    const tg_lanes in_front =
        lanes_multiply(vectors_dot(vectors_add(own->wish, other->wish), normal), self->per_speed);
    /* In a queue, cost gives an order that all agree on, however they converge. */
    const tg_lanes ahead =
        lanes_select(tg_are_queuing(own, other),
                     lanes_scale(lanes_subtract(own->cost, other->cost), 8), in_front);
    const tg_lanes seniority =
        lanes_select(lanes_less(own->number, other->number), lanes_all(0.48F), lanes_all(0.52F));
    const tg_lanes behind =
        lanes_select(mask_and(own->moves, other->moves),
                     lanes_clamp(lanes_add(lanes_scale(ahead, 0.35F), seniority), 0.03F, 0.97F),
                     lanes_all(0.5F));
    const tg_lanes theirs = lanes_multiply(behind, other->weight);
    const tg_lanes ours = lanes_multiply(lanes_linear(behind, -1, 1), own->weight);
    /* One that is already crushed has nowhere to go, whatever its rank. */
    const tg_lanes pity = lanes_clamp(
        lanes_linear(lanes_subtract(other->crush, lanes_where(other->moves, own->crush)), 20,
                     -1.3F),
        0, 1);
    return lanes_mix(lanes_divide(theirs, lanes_add(theirs, ours)), lanes_all(1),
                     lanes_where(own->moves, pity));
}

/* Two that block each other head on may overlap in the end, and a friend at rest lets a mover by.
 * Without that, a narrow way could jam for good. Nobody squeezes past a queue or a
 * standing enemy. */
TG_ALWAYS_INLINE tg_lanes tg_squeeze_between(const tg_self *self, const tg_figures *other,
                                             const tg_encounter *meeting) {
    const tg_figures *own = &self->figure;
    if (mask_bits(lanes_above(lanes_max(own->squeeze, other->squeeze), 0)) == 0) {
        return lanes_all(0);
    }
    const tg_mask opposed = mask_unless(
        mask_and(mask_and(own->moves, other->moves), lanes_below(meeting->agreement, 0.2F)),
        meeting->is_mate);
    const tg_mask yielding =
        mask_unless(meeting->is_friend, mask_or(own->is_anchored, other->is_anchored));
    const tg_lanes either =
        lanes_max(lanes_where(own->moves, own->squeeze), lanes_where(other->moves, other->squeeze));
    const tg_lanes amount = lanes_select(
        opposed, lanes_select(meeting->is_friend, either, lanes_min(own->squeeze, other->squeeze)),
        lanes_where(mask_unless(yielding, mask_and(own->moves, other->moves)), either));
    return lanes_where(lanes_below(self->quarry, 0), amount);
}

/* A unit is taken to press on with half its wish even when held up, so that rank tells in a jam. */
TG_ALWAYS_INLINE tg_lanes tg_speed_limit(const tg_self *self, const tg_figures *other,
                                         const tg_encounter *meeting, tg_lanes share) {
    const tg_lanes own_speed = vectors_dot(self->figure.velocity, meeting->normal);
    const tg_lanes own_wish = vectors_dot(self->figure.wish, meeting->normal);
    const tg_lanes other_speed = vectors_dot(other->velocity, meeting->normal);
    const tg_lanes pressing =
        lanes_max(own_speed, lanes_scale(lanes_add(own_speed, own_wish), 0.5F));
    /* If the other stops dead, the unit learns of it a step late, so it stays that far behind. */
    const tg_lanes lag = lanes_scale(lanes_at_least(other_speed, 0), 1 / self->per_step);
    const tg_lanes room =
        lanes_scale(lanes_subtract(lanes_at_least(meeting->gap, 0), lag), self->per_near_horizon);
    /* One with the right of way may back into the other when it has itself to yield to a third. */
    const tg_lanes licence =
        lanes_multiply(lanes_at_least(lanes_linear(share, -2, 0.5F), 0), self->pace);
    const tg_lanes shared = lanes_add(lanes_mix(lanes_max(pressing, licence), other_speed, share),
                                      lanes_multiply(share, room));
    /* A crushed unit at rest keeps its momentum, so it takes on only a part of a neighbour's. With
     * all of it a shove would grow, and run up and down a passage for ever. */
    const tg_mask is_shoved =
        mask_and(meeting->both_stand, lanes_above(self->figure.crush, TG_MOMENTUM_CRUSH));
    const tg_lanes damped = lanes_select(mask_and(is_shoved, lanes_below(shared, 0)),
                                         lanes_scale(shared, 0.55F), shared);
    /* An enemy that comes on is no reason to back off, or it could push. */
    return lanes_select(meeting->is_firm, lanes_add(lanes_at_least(other_speed, 0), room), damped);
}

/* A unit at rest leaves it to a mover to back out, unless that is a friend on its way past. */
TG_ALWAYS_INLINE tg_lanes tg_parting_speed(const tg_self *self, const tg_figures *other,
                                           const tg_encounter *meeting, tg_lanes share) {
    const tg_lanes overlap =
        lanes_at_least(lanes_subtract(lanes_scale(meeting->contact, -TG_SLACK), meeting->gap), 0);
    /* A deep overlap counts for more. At rest that starts sooner, or friction in the ranks around
     * could lock it in; but it is capped, or they would never stop shaking. */
    const tg_lanes depth_at_rest =
        lanes_clamp(lanes_subtract(overlap, lanes_scale(meeting->contact, 0.04F)), 0, 0.1F);
    const tg_lanes depth =
        lanes_at_least(lanes_subtract(overlap, lanes_scale(meeting->contact, 0.1F)), 0);
    const tg_lanes push =
        lanes_select(meeting->both_stand, lanes_scale(lanes_add(overlap, depth_at_rest), 0.36F),
                     lanes_multiply(lanes_add(overlap, lanes_scale(depth, 0.6F)),
                                    lanes_clamp(share, 0.2F, 0.5F)));
    const tg_mask is_pressed =
        mask_and(meeting->is_firm, mask_unless(other->moves, self->figure.moves));
    return lanes_where(mask_not(is_pressed), lanes_multiply(push, self->per_parting_time));
}

/* The commonest meeting: friends on the move, and neither pushy. */
TG_ALWAYS_INLINE bool tg_all_pass_freely(const tg_figures *own, const tg_figures *other) {
    const tg_mask are_friends = lanes_equal(own->team, other->team);
    const tg_mask are_patient = lanes_are(lanes_max(own->squeeze, other->squeeze), 0);
    return mask_is_full(
        mask_and(mask_and(own->moves, other->moves), mask_and(are_friends, are_patient)));
}

/* `pass_freely` changes no result. It only lets the compiler drop what cannot apply. */
TG_ALWAYS_INLINE tg_encounter tg_meet(const tg_self *self, const tg_figures *other,
                                      bool pass_freely) {
    const tg_figures *own = &self->figure;
    tg_encounter meeting;
    meeting.offset = vectors_subtract(other->position, own->position);
    meeting.offset.x = lanes_add(
        meeting.offset.x,
        lanes_scale(lanes_clamp(lanes_subtract(other->number, own->number), -1, 1), 1e-4F));
    const tg_lanes distance = vectors_length(meeting.offset);
    meeting.normal = vectors_scale(meeting.offset, lanes_divide(lanes_all(1), distance));
    meeting.agreement =
        lanes_divide(vectors_dot(self->heading, other->wish), vectors_length(other->wish));
    meeting.is_friend = pass_freely ? mask_all(true) : lanes_equal(own->team, other->team);
    meeting.is_mate = mask_and(lanes_equal(own->site, other->site), lanes_above(own->site, 0));
    /* Mates at rest are not pushed by those who come to join them. */
    const tg_mask joins = mask_and(meeting.is_mate, mask_unless(own->moves, other->moves));
    const tg_mask is_joined = mask_and(meeting.is_mate, mask_unless(other->moves, own->moves));
    const tg_mask is_enemy = mask_not(meeting.is_friend);
    meeting.is_firm = mask_or(mask_or(is_enemy, other->is_anchored), mask_or(joins, is_joined));

    meeting.both_stand = mask_not(mask_or(mask_or(own->moves, other->moves), other->is_anchored));

    const tg_lanes squeeze = pass_freely ? lanes_all(0) : tg_squeeze_between(self, other, &meeting);
    meeting.contact =
        lanes_multiply(lanes_add(own->radius, other->radius), lanes_linear(squeeze, -0.999F, 1));
    meeting.gap = lanes_subtract(distance, meeting.contact);
    const tg_lanes share = lanes_select(meeting.is_firm, lanes_all(1),
                                        tg_share_of_yielding(self, other, meeting.normal));
    meeting.limit = tg_speed_limit(self, other, &meeting, share);
    meeting.parting = tg_parting_speed(self, other, &meeting, share);
    meeting.hard_limit = lanes_select(
        mask_or(is_enemy, other->is_anchored),
        lanes_scale(lanes_at_least(meeting.gap, 0), self->per_step / 2), lanes_all(1e9F));
    /* There is little point in overtaking those who are going the same way. */
    const tg_lanes interest = lanes_linear(lanes_at_least(meeting.agreement, 0), -0.9F, 1);
    meeting.concern = lanes_multiply(lanes_at_most(lanes_scale(share, 2), 1), interest);
    meeting.concern =
        lanes_select(lanes_equal(other->number, self->quarry), lanes_all(0), meeting.concern);
    /* The desperate take no notice at all, or one pinned in a corner could still stop them. */
    meeting.limit = lanes_select(lanes_above(squeeze, 0.99F), lanes_all(1e9F), meeting.limit);
    return meeting;
}

#endif
