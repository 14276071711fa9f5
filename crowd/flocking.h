/* How a unit turns with those around it: it flocks with its mates, and bears right or backs off
 * for others. For kernels. */
#ifndef TG_FLOCKING_H
#define TG_FLOCKING_H

#include "crowd/company.h"
#include "crowd/swerve.h"

static inline tg_lanes tg_veer_for(const tg_company *around, const tg_meeting *met) {
    const tg_lanes aside =
        lanes_multiply(vectors_dot(vectors_right_of(around->own.heading), met->normal),
                       lanes_add(met->gap, met->contact));
    const tg_mask is_in_the_way =
        mask_and(mask_unless(met->is_oncoming, met->is_mate),
                 lanes_less(lanes_scale(met->contact, -TG_VEER_WIDTH), aside));
    const tg_mask is_jammed = mask_and(
        mask_unless(mask_or(met->other_insists, mask_not(mask_or(met->other_moves, met->is_firm))),
                    met->goes_along),
        lanes_less(met->gap, lanes_scale(met->contact, TG_JAMMED_GAP)));
    const tg_lanes seen = lanes_multiply(
        met->concern, lanes_linear(around->crowding, 1 - TG_LONE_VEER, TG_LONE_VEER));
    const tg_lanes heard =
        lanes_where(met->goes_along, lanes_subtract(met->veer, lanes_all(TG_VEER_FADING)));
    return lanes_select(mask_and(around->own.may_back_off, is_jammed), lanes_all(TG_BACKING_VEER),
                        lanes_select(is_in_the_way, seen, heard));
}

/* Streams keep right. A unit in a throng that meets oncoming ones bears that way, and word of it
 * passes back through those behind. If they jam all the same, or wedge each other or friends at
 * rest in a door, they back off likewise. That is all that one with a slot does. */
static inline tg_lanes tg_veer_of(const tg_company *around) {
    const tg_discs *own = &around->own;
    tg_lanes veer =
        lanes_subtract(own->veer, lanes_scale(around->intent.seconds, 1 / TG_VEER_TIME));
    TG_EACH_MEETING(around, met) {
        const tg_mask is_ahead = lanes_above(vectors_dot(own->heading, met->normal), 0.1F);
        veer = lanes_max(veer, lanes_where(is_ahead, tg_veer_for(around, met)));
    }
    return lanes_where(mask_unless(own->moves, mask_unless(own->has_slot, lanes_above(veer, 1))),
                       lanes_clamp(veer, 0, TG_BACKING_VEER));
}

static inline tg_vectors tg_veered_heading(const tg_company *around) {
    const tg_discs *own = &around->own;
    const tg_vectors right = vectors_right_of(own->heading);
    const tg_lanes ahead = lanes_linear(lanes_at_least(own->veer, 1), -2, 3);
    const tg_lanes aside =
        lanes_multiply(lanes_at_most(own->veer, 1),
                       lanes_linear(tg_wall_danger(&around->intent, right), -TG_VEER, TG_VEER));
    return vectors_add_scaled(vectors_scale(own->heading, ahead), right, aside);
}

static inline tg_vectors tg_flock(const tg_company *around) {
    const throng_crowd_def *def = around->def;
    tg_vectors velocities = vectors_all(0);
    tg_vectors normals = vectors_all(0);
    tg_vectors apart = vectors_all(0);
    tg_lanes count = lanes_all(0);
    TG_EACH_MEETING(around, met) {
        const tg_lanes counts =
            lanes_where(mask_unless(mask_and(met->is_mate, met->goes_along), around->own.has_slot),
                        lanes_all(1));
        const tg_lanes nearness = lanes_at_least(
            lanes_linear(lanes_divide(met->gap, met->contact), -1 / TG_SEPARATION_RANGE, 1), 0);
        velocities = vectors_add_scaled(velocities, met->velocity, counts);
        normals = vectors_add_scaled(normals, met->normal, counts);
        apart = vectors_add_scaled(apart, met->normal, lanes_multiply(nearness, counts));
        count = lanes_add(count, counts);
    }
    const tg_lanes each = lanes_divide(lanes_all(1), lanes_at_least(count, 1));
    tg_vectors pull = vectors_scale(velocities, lanes_scale(lanes_multiply(each, around->per_pace),
                                                            TG_ALIGNMENT_GAIN * def->alignment));
    pull = vectors_add_scaled(pull, normals, lanes_scale(each, def->cohesion));
    pull = vectors_add_scaled(pull, apart, lanes_all(-TG_SEPARATION_GAIN * def->separation));
    return vectors_normalise(
        vectors_add(tg_veered_heading(around), vectors_at_most(pull, lanes_all(TG_MOST_FLOCKING))));
}

/* One that has veered into a stream of strangers waits for that to pass. It would be carried far
 * off its way, and could not get out if they were enemies who came to rest round it. */
static inline tg_mask tg_is_swept_along(const tg_company *around, tg_vectors direction) {
    const tg_mask veers = lanes_above(around->own.veer, 0);
    if (mask_bits(veers) == 0) {
        return veers;
    }
    tg_lanes majority = lanes_all(0);
    TG_EACH_MEETING(around, met) {
        const tg_mask runs_with = lanes_less(lanes_scale(around->intent.pace, TG_SAME_WAY),
                                             vectors_dot(met->velocity, direction));
        const tg_lanes vote =
            lanes_select(met->is_mate, lanes_all(-1),
                         lanes_where(mask_unless(runs_with, met->goes_along), lanes_all(1)));
        majority = lanes_add(majority, lanes_where(lanes_below(met->gap, TG_QUIET_GAP), vote));
    }
    return mask_and(veers, lanes_above(majority, 0));
}

#endif
