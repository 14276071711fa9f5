/* What a unit makes of all its neighbours together. For kernels. */
#ifndef TG_SURVEY_H
#define TG_SURVEY_H

#include "crowd/encounter.h"

typedef struct tg_survey {
    tg_encounter meetings[TG_NEIGHBOURS];
    /* At a velocity v, the unit closes on a neighbour at gain × v − drift. */
    tg_lanes gains[TG_NEIGHBOURS];
    tg_vectors drifts[TG_NEIGHBOURS];
    tg_lanes excesses[TG_NEIGHBOURS];   /* distance squared, less contact squared */
    tg_lanes per_forces[TG_NEIGHBOURS]; /* 1 over the force of an impact that is as bad as any */
    int32_t count;
    bool all_pass_freely;
    tg_vectors flocking;
    tg_vectors sidestep; /* for a unit at rest: out of the way of friends */
    tg_vectors parting;
    tg_lanes meets_mate, meets_stander, meets_traffic, is_barred, alarm, overlap;
} tg_survey;

/* A unit counts on the other to match a part of its own swerve. */
#define TG_RECIPROCITY 1.4F

TG_ALWAYS_INLINE void tg_add_flocking(const throng_crowd_def *def, const tg_self *self,
                                      const tg_figures *other, const tg_encounter *meeting,
                                      tg_survey *seen) {
    const tg_lanes closeness =
        lanes_clamp(lanes_linear(lanes_divide(meeting->gap, meeting->contact), -4, 1), 0, 1);
    const tg_mask is_fellow =
        mask_and(mask_and(meeting->is_mate, other->moves), lanes_above(meeting->agreement, 0));
    const tg_lanes pull =
        lanes_subtract(lanes_where(is_fellow, lanes_all(def->cohesion / 6)),
                       lanes_where(other->moves, lanes_scale(closeness, def->separation)));
    seen->flocking = vectors_add_scaled(seen->flocking, meeting->normal, pull);
    seen->flocking = vectors_add_scaled(
        seen->flocking, other->velocity,
        lanes_where(is_fellow, lanes_scale(self->per_speed, def->alignment / 6)));
}

/* A unit at rest steps off the line of a friend that is about to walk into it. */
TG_ALWAYS_INLINE void tg_add_sidestep(const tg_figures *other, const tg_encounter *meeting,
                                      tg_survey *seen) {
    const tg_lanes pace = vectors_length(other->wish);
    const tg_vectors right = vectors_right_of(other->wish);
    const tg_lanes across =
        lanes_divide(vectors_dot(meeting->offset, right), lanes_multiply(pace, meeting->contact));
    const tg_lanes depth = lanes_at_least(lanes_linear(lanes_magnitude(across), -1, 1), 0);
    const tg_mask comes = mask_and(lanes_below(vectors_dot(meeting->offset, other->wish), 0),
                                   lanes_less(meeting->gap, lanes_scale(pace, 0.25F)));
    const tg_lanes strength = lanes_where(mask_unless(comes, meeting->is_firm),
                                          lanes_at_most(lanes_scale(depth, 2), 0.7F));
    seen->sidestep = vectors_add_scaled(
        seen->sidestep, right,
        lanes_select(lanes_above(across, 0), lanes_scale(strength, -1), strength));
}

TG_ALWAYS_INLINE void tg_note_contact(const tg_self *self, const tg_figures *other,
                                      const tg_encounter *meeting, tg_survey *seen) {
    const tg_mask ahead = lanes_above(vectors_dot(self->heading, meeting->normal), 0.2F);
    const tg_mask touches = lanes_less(meeting->gap, lanes_linear(meeting->contact, 0.15F, 0.1F));
    const tg_mask stands = mask_unless(mask_and(ahead, meeting->is_firm), other->moves);
    const tg_mask bars =
        mask_and(mask_unless(stands, meeting->is_mate), lanes_below(meeting->gap, 3));
    const tg_mask is_loose_mate = mask_and(
        lanes_equal(lanes_scale(other->site, -1), self->figure.site), lanes_below(other->site, 0));
    const tg_mask rests_here = mask_or(mask_and(stands, meeting->is_mate),
                                       mask_unless(mask_and(ahead, is_loose_mate), other->moves));
    seen->meets_mate = lanes_select(mask_and(rests_here, touches), lanes_all(1), seen->meets_mate);
    seen->meets_traffic = lanes_select(mask_unless(other->moves, meeting->is_mate), lanes_all(1),
                                       seen->meets_traffic);
    seen->meets_stander = lanes_select(mask_unless(lanes_above(other->number, -1), other->moves),
                                       lanes_all(1), seen->meets_stander);
    seen->is_barred = lanes_select(bars, lanes_all(1), seen->is_barred);
    seen->overlap =
        lanes_max(seen->overlap, lanes_divide(meeting->gap, lanes_scale(meeting->contact, -1)));
    seen->parting =
        vectors_subtract(seen->parting, vectors_scale(meeting->normal, meeting->parting));
}

/* Word of oncoming units passes back through a group, and all who hear it bear right. Two crowds so
 * part into two streams, and a knot turns into a roundabout. */
TG_ALWAYS_INLINE void tg_note_oncoming(const tg_self *self, const tg_figures *other,
                                       const tg_encounter *meeting, tg_survey *seen) {
    const tg_lanes ahead = vectors_dot(self->heading, meeting->normal);
    const tg_mask oncoming =
        mask_and(mask_and(lanes_above(ahead, 0.8F), lanes_below(meeting->agreement, -0.7F)),
                 lanes_above(meeting->concern, 0.5F));
    const tg_lanes heard =
        lanes_where(lanes_above(meeting->agreement, 0.3F), lanes_linear(other->alarm, 1, -0.03F));
    seen->alarm = lanes_max(
        seen->alarm, lanes_select(mask_unless(oncoming, meeting->is_mate), lanes_all(1), heard));
}

TG_ALWAYS_INLINE void tg_heed(const throng_crowd_def *def, const tg_self *self,
                              const tg_figures *other, bool pass_freely, int32_t index,
                              tg_survey *seen) {
    const tg_encounter meeting = tg_meet(self, other, pass_freely);
    seen->meetings[index] = meeting;
    seen->drifts[index] =
        vectors_add_scaled(other->velocity, self->figure.velocity,
                           lanes_where(other->moves, lanes_all(TG_RECIPROCITY - 1)));
    seen->gains[index] = lanes_select(other->moves, lanes_all(TG_RECIPROCITY), lanes_all(1));
    seen->excesses[index] = lanes_subtract(vectors_dot(meeting.offset, meeting.offset),
                                           lanes_multiply(meeting.contact, meeting.contact));
    seen->per_forces[index] = lanes_divide(lanes_scale(self->per_speed, 2), meeting.contact);
    tg_add_flocking(def, self, other, &meeting, seen);
    tg_note_contact(self, other, &meeting, seen);
    tg_note_oncoming(self, other, &meeting, seen);
}

/* The same, with what is known of the two spelled out as constants. */
TG_ALWAYS_INLINE void tg_heed_passer(const throng_crowd_def *def, tg_self self, tg_figures other,
                                     int32_t index, tg_survey *seen) {
    self.figure.moves = mask_all(true);
    other.moves = mask_all(true);
    other.is_anchored = mask_all(false);
    other.weight = tg_heft_of(other.radius, other.moves, lanes_all(TG_MOVING));
    tg_heed(def, &self, &other, true, index, seen);
}

static inline void tg_survey_neighbours(const throng_crowd_def *def, const tg_self *self,
                                        const tg_block *block, int32_t lane, tg_survey *seen) {
    const tg_vectors none = vectors_all(0);
    seen->count = block->other_count;
    seen->all_pass_freely = true;
    seen->flocking = none;
    seen->sidestep = none;
    seen->meets_mate = lanes_all(0);
    seen->parting = none;
    seen->is_barred = lanes_all(0);
    seen->meets_stander = lanes_all(0);
    seen->meets_traffic = lanes_all(0);
    seen->alarm = lanes_all(0);
    seen->overlap = lanes_all(0);
    const bool all_move = mask_is_full(self->figure.moves);
    for (int32_t index = 0; index < seen->count; index++) {
        const tg_figures other = tg_load_figures(block->others[index] + lane);
        if (tg_all_pass_freely(&self->figure, &other)) {
            tg_heed_passer(def, *self, other, index, seen);
        } else {
            tg_heed(def, self, &other, false, index, seen);
            seen->all_pass_freely = false;
            if (!all_move) {
                tg_add_sidestep(&other, &seen->meetings[index], seen);
            }
        }
    }
    /* A crush at rest must be able to ease, even where enemies at rest stand all round it. */
    for (int32_t index = 0; !all_move && index < seen->count; index++) {
        tg_encounter *meeting = &seen->meetings[index];
        const tg_mask leans = mask_and(meeting->both_stand, lanes_above(seen->overlap, 0.07F));
        meeting->hard_limit = lanes_add(meeting->hard_limit, lanes_where(leans, lanes_all(0.5F)));
    }
}

#endif
