/* A marcher's course: the field's direction, bent towards the unit's lane of its squad's band; see
 * spine.c. For kernels. */
#ifndef TG_COURSE_H
#define TG_COURSE_H

#include "crowd/outlook.h"
#include "crowd/unit_lanes.h"

/* The least cosine between a unit's direction and the field's. */
#define TG_LEAST_AGREEMENT 0.2F

/* A unit's squad, and the stretch of its spine where the unit is. */
typedef struct tg_stretch {
    tg_lanes spacing, lane_span, half_width, progress;
    tg_vectors point, heading;
    tg_lanes width;
    tg_lanes left, right; /* a little further on */
} tg_stretch;

typedef struct tg_course {
    tg_vectors direction;
    tg_lanes pace; /* the share of its speed to use */
    tg_lanes progress;
} tg_course;

_Static_assert(offsetof(tg_squad, progress) == offsetof(tg_squad, spacing) + 3 * sizeof(float) &&
                   offsetof(tg_station, right) == 5 * sizeof(float),
               "these are loaded four floats at a time");

TG_ALWAYS_INLINE tg_stretch tg_load_stretch(const tg_outlook *outlook, int32_t first) {
    tg_lanes squad[4];
    tg_lanes place[4];
    tg_lanes band[4];
    tg_lanes ahead[4];
    lanes_load_quads(outlook->squads + first, 0, squad);
    lanes_load_quads(outlook->stations + first, 0, place);
    lanes_load_quads(outlook->stations + first, 2, band);
    lanes_load_quads(outlook->stations_ahead + first, 2, ahead);
    return (tg_stretch){.spacing = squad[0],
                        .lane_span = lanes_at_least(squad[1], 0.1F),
                        .half_width = squad[2],
                        .progress = squad[3],
                        .point = {place[0], place[1]},
                        .heading = {place[2], place[3]},
                        .width = lanes_subtract(band[3], band[2]),
                        .left = ahead[2],
                        .right = ahead[3]};
}

TG_ALWAYS_INLINE tg_vectors tg_towards_lane(const tg_units *unit, const tg_stretch *stretch) {
    /* Against oncoming units, the whole group takes the right half of its band. */
    const tg_lanes left =
        lanes_mix(stretch->left, stretch->right,
                  lanes_scale(lanes_at_most(lanes_scale(unit->alarm, 2), 1), 0.5F));
    const tg_lanes share =
        lanes_add(lanes_divide(unit->lane, lanes_scale(stretch->lane_span, 2)), lanes_all(0.5F));
    const tg_vectors right = vectors_right_of(stretch->heading);
    const tg_lanes across = vectors_dot(vectors_subtract(unit->position, stretch->point), right);
    const tg_lanes astray = lanes_subtract(lanes_mix(left, stretch->right, share), across);
    return vectors_normalise(vectors_add_scaled(
        stretch->heading, right, lanes_clamp(lanes_scale(astray, 0.35F), -0.7F, 0.7F)));
}

/* Those who get ahead of their place ease off, but not in a narrow way, which they would clog. */
TG_ALWAYS_INLINE tg_lanes tg_pace_in_place(const tg_units *unit, const tg_stretch *stretch,
                                           tg_lanes progress) {
    const tg_lanes lead = lanes_subtract(lanes_subtract(progress, unit->lead), stretch->progress);
    const tg_mask is_narrowed = lanes_less(stretch->width, lanes_scale(stretch->half_width, 1.5F));
    const tg_mask is_away = lanes_less(lanes_scale(stretch->half_width, 4), lead);
    return lanes_select(mask_or(is_narrowed, is_away), lanes_all(1),
                        lanes_clamp(lanes_linear(lead, -0.05F, 1), 0.85F, 1));
}

TG_ALWAYS_INLINE tg_course tg_follow_lane(const tg_units *unit, const tg_stretch *stretch,
                                          tg_mask is_on_spine, tg_vectors along_field) {
    tg_vectors wanted = tg_towards_lane(unit, stretch);
    const tg_lanes agreement = vectors_dot(wanted, along_field);
    const tg_mask keeps_lane = mask_unless(is_on_spine, lanes_below(agreement, -0.3F));
    const tg_mask strays = mask_and(keeps_lane, lanes_below(agreement, TG_LEAST_AGREEMENT));
    if (mask_bits(strays) != 0) {
        const tg_vectors bent = vectors_add_scaled(wanted, along_field,
                                                   lanes_linear(agreement, -1, TG_LEAST_AGREEMENT));
        wanted = vectors_select(strays, vectors_normalise(bent), wanted);
    }
    const tg_lanes progress =
        lanes_add(lanes_multiply(unit->station, stretch->spacing),
                  vectors_dot(vectors_subtract(unit->position, stretch->point), stretch->heading));
    return (tg_course){
        vectors_select(keeps_lane, wanted, along_field),
        lanes_select(keeps_lane, tg_pace_in_place(unit, stretch, progress), lanes_all(1)),
        lanes_select(is_on_spine, progress, lanes_add(stretch->progress, unit->lead))};
}

#endif
