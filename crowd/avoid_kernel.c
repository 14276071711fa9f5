/* From wishes to velocities. A unit flocks, then picks the best of a fan of directions by time to
 * impact, then gives up whatever speed towards its neighbours and the walls it may not have. */
#include "crowd/encounter.h"

/* What a unit has made of all its neighbours. */
typedef struct survey {
    tg_encounter meetings[TG_NEIGHBOURS];
    /* At a velocity v, the unit closes on a neighbour at gain × v − drift. */
    tg_lanes gains[TG_NEIGHBOURS];
    tg_vectors drifts[TG_NEIGHBOURS];
    tg_lanes excesses[TG_NEIGHBOURS], per_forces[TG_NEIGHBOURS];
    int32_t count;
    bool meets_any_firm; /* or may */
    tg_vectors flocking;
    tg_vectors sidestep; /* for a unit at rest: out of the way of friends */
    tg_vectors parting;
    tg_lanes meets_mate, meets_stander, meets_traffic, is_barred, alarm, overlap;
} survey;

/* A unit counts on the other to match a part of its own swerve. */
#define RECIPROCITY 1.4F

TG_ALWAYS_INLINE void add_flocking(const throng_crowd_def *def, const tg_self *self,
                                   const tg_figures *other, const tg_encounter *meeting,
                                   survey *seen) {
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
TG_ALWAYS_INLINE void add_sidestep(const tg_figures *other, const tg_encounter *meeting,
                                   survey *seen) {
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

TG_ALWAYS_INLINE void note_contact(const tg_self *self, const tg_figures *other,
                                   const tg_encounter *meeting, survey *seen) {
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
TG_ALWAYS_INLINE void note_oncoming(const tg_self *self, const tg_figures *other,
                                    const tg_encounter *meeting, survey *seen) {
    const tg_lanes ahead = vectors_dot(self->heading, meeting->normal);
    const tg_mask oncoming =
        mask_and(mask_and(lanes_above(ahead, 0.8F), lanes_below(meeting->agreement, -0.7F)),
                 lanes_above(meeting->concern, 0.5F));
    const tg_lanes heard =
        lanes_where(lanes_above(meeting->agreement, 0.3F), lanes_linear(other->alarm, 1, -0.03F));
    seen->alarm = lanes_max(
        seen->alarm, lanes_select(mask_unless(oncoming, meeting->is_mate), lanes_all(1), heard));
}

TG_ALWAYS_INLINE void heed(const throng_crowd_def *def, const tg_self *self,
                           const tg_figures *other, bool pass_freely, int32_t index, survey *seen) {
    const tg_encounter meeting = tg_meet(self, other, pass_freely);
    seen->meetings[index] = meeting;
    seen->drifts[index] = vectors_add_scaled(other->velocity, self->figure.velocity,
                                             lanes_where(other->moves, lanes_all(RECIPROCITY - 1)));
    seen->gains[index] = lanes_select(other->moves, lanes_all(RECIPROCITY), lanes_all(1));
    seen->excesses[index] = lanes_subtract(vectors_dot(meeting.offset, meeting.offset),
                                           lanes_multiply(meeting.contact, meeting.contact));
    seen->per_forces[index] = lanes_divide(lanes_scale(self->per_speed, 2), meeting.contact);
    add_flocking(def, self, other, &meeting, seen);
    note_contact(self, other, &meeting, seen);
    note_oncoming(self, other, &meeting, seen);
}

/* The same, with what is known of the two spelled out as constants. */
TG_ALWAYS_INLINE void heed_passer(const throng_crowd_def *def, tg_self self, tg_figures other,
                                  int32_t index, survey *seen) {
    self.figure.moves = mask_all(true);
    other.moves = mask_all(true);
    other.is_anchored = mask_all(false);
    other.weight = tg_heft_of(other.radius, other.moves, lanes_all(TG_MOVING));
    heed(def, &self, &other, true, index, seen);
}

static void survey_neighbours(const throng_crowd_def *def, const tg_self *self,
                              const tg_block *block, int32_t lane, survey *seen) {
    const tg_vectors none = {lanes_all(0), lanes_all(0)};
    seen->count = block->other_count;
    seen->meets_any_firm = false;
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
            heed_passer(def, *self, other, index, seen);
        } else {
            heed(def, self, &other, false, index, seen);
            seen->meets_any_firm = true;
            if (!all_move) {
                add_sidestep(&other, &seen->meetings[index], seen);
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

enum {
    TURNS = 4
};

typedef struct turn {
    float cosine, sine, cost;
} turn;

/* 18°, 38°, 62° and 90°, each to the right and then to the left. */
static const turn fan[TURNS] = {
    {0.951F, 0.309F, 0.07F}, {0.788F, 0.616F, 0.19F}, {0.469F, 0.883F, 0.36F}, {0, 1, 0.6F}};
static const float signs[2] = {1, -1};

/* How bad it would be to meet a neighbour at some velocity: worse the sooner and the harder the
 * impact. For one that is already overlapped, worse the longer it takes to get out. */
TG_ALWAYS_INLINE void weigh_neighbour(const survey *seen, int32_t index, float per_far_horizon,
                                      int32_t count, const tg_vectors *velocities,
                                      tg_lanes *dangers) {
    const tg_encounter *meeting = &seen->meetings[index];
    const tg_lanes excess = seen->excesses[index];
    const tg_lanes clear = lanes_at_least(excess, 0);
    const tg_mask overlaps = lanes_below(excess, 0);
    const tg_lanes per_force = seen->per_forces[index];
    for (int32_t candidate = 0; candidate < count; candidate++) {
        const tg_vectors relative = vectors_subtract(
            vectors_scale(velocities[candidate], seen->gains[index]), seen->drifts[index]);
        const tg_lanes closing = lanes_at_least(vectors_dot(meeting->offset, relative), 0);
        const tg_lanes squared = vectors_dot(relative, relative);
        const tg_lanes force = lanes_root(lanes_at_least(
            lanes_subtract(lanes_multiply(closing, closing), lanes_multiply(squared, clear)), 0));
        const tg_lanes sum = lanes_add(lanes_add(closing, force), lanes_all(1e-6F));
        const tg_lanes time =
            lanes_divide(lanes_select(overlaps, lanes_scale(sum, -1), clear),
                         lanes_select(overlaps, lanes_add(squared, lanes_all(0.1F)), sum));
        const tg_lanes urgency = lanes_at_least(lanes_linear(time, -per_far_horizon, 1), 0);
        const tg_lanes severity =
            lanes_multiply(lanes_at_most(lanes_multiply(force, per_force), 1), meeting->concern);
        dangers[candidate] = lanes_max(dangers[candidate], lanes_multiply(urgency, severity));
    }
}

/* Only a swerve is charged for heading at a near wall; the wish itself has already allowed for
 * them. */
TG_ALWAYS_INLINE tg_lanes wall_danger(const tg_block *block, int32_t lane, tg_vectors direction) {
    const tg_lanes parts[4] = {lanes_scale(direction.x, -1), direction.x,
                               lanes_scale(direction.y, -1), direction.y};
    tg_lanes danger = lanes_all(0);
    for (int32_t wall = 0; wall < 4; wall++) {
        const tg_lanes nearness =
            lanes_at_least(lanes_linear(lanes_load(block->wall_gaps[wall] + lane), -2, 1.2F), 0);
        danger = lanes_max(danger, lanes_multiply(parts[wall], nearness));
    }
    return danger;
}

/* Returns the side of the best swerve that beats `least`, and 0 if none does. Swerving against the
 * side last chosen costs extra; with none chosen, everyone prefers right. */
static tg_lanes swerve(const throng_crowd_def *def, const tg_self *self, const survey *seen,
                       const tg_block *block, int32_t lane, tg_lanes least, tg_vectors *velocity) {
    const tg_vectors ahead = *velocity;
    const tg_lanes bias = lanes_linear(lanes_load(block->side + lane), 0.25F, 0.04F);
    tg_lanes side = lanes_all(0);
    /* Mostly some way is soon found that is better than any wider swerve could be. */
    for (const turn *next = fan;
         next < fan + TURNS && mask_bits(lanes_above(least, next->cost)) != 0; next++) {
        tg_vectors velocities[2];
        tg_lanes dangers[2];
        for (int32_t way = 0; way < 2; way++) {
            const tg_vectors turned =
                vectors_add_scaled(vectors_scale(ahead, lanes_all(next->cosine)),
                                   vectors_right_of(ahead), lanes_all(signs[way] * next->sine));
            velocities[way] = vectors_scale(turned, lanes_all(1 - next->cost / 2));
            dangers[way] = lanes_multiply(wall_danger(block, lane, turned), self->per_speed);
        }
        for (int32_t index = 0; index < seen->count; index++) {
            weigh_neighbour(seen, index, 1 / def->far_horizon, 2, velocities, dangers);
        }
        for (int32_t way = 0; way < 2; way++) {
            const tg_lanes score = lanes_add(lanes_add(dangers[way], lanes_all(next->cost)),
                                             lanes_at_least(lanes_scale(bias, -signs[way]), 0));
            const tg_mask better = lanes_less(score, least);
            *velocity = vectors_select(better, velocities[way], *velocity);
            side = lanes_select(better, lanes_all(signs[way]), side);
            least = lanes_min(score, least);
        }
    }
    return side;
}

static tg_vectors choose_velocity(const throng_crowd_def *def, const tg_self *self,
                                  const survey *seen, tg_block *block, int32_t lane) {
    const tg_vectors veered = vectors_add_scaled(self->heading, vectors_right_of(self->heading),
                                                 lanes_scale(self->figure.alarm, 0.65F));
    const tg_vectors flocked =
        vectors_add(veered, vectors_at_most(seen->flocking, lanes_all(0.6F)));
    tg_vectors velocity = vectors_scale(flocked, lanes_divide(self->pace, vectors_length(flocked)));
    tg_lanes danger = lanes_all(0);
    for (int32_t index = 0; index < seen->count; index++) {
        weigh_neighbour(seen, index, 1 / def->far_horizon, 1, &velocity, &danger);
    }
    const tg_lanes side = swerve(def, self, seen, block, lane, danger, &velocity);
    const tg_lanes faded =
        lanes_scale(lanes_load(block->side + lane), 1 - tg_min_float(1 / self->per_step, 1));
    const tg_lanes kept = lanes_where(lanes_above(lanes_multiply(faded, faded), 1e-4F), faded);
    lanes_store(block->side + lane,
                lanes_where(self->figure.moves, lanes_select(lanes_are(side, 0), kept, side)));
    return velocity;
}

TG_ALWAYS_INLINE tg_vectors keep_off_walls(const tg_self *self, const tg_block *block, int32_t lane,
                                           tg_vectors velocity) {
    tg_lanes most[4];
    for (int32_t wall = 0; wall < 4; wall++) {
        most[wall] = lanes_scale(lanes_load(block->wall_gaps[wall] + lane),
                                 wall % 2 == 0 ? -self->per_step : self->per_step);
    }
    return (tg_vectors){lanes_min(lanes_max(velocity.x, most[0]), most[1]),
                        lanes_min(lanes_max(velocity.y, most[2]), most[3])};
}

/* Parting overrides the soft limits, so that pressure can spread through a patch. It would spread
 * as slowly as heat, so a crushed unit at rest also keeps most of its momentum; but not at speed,
 * or a shove could run up and down a passage for ever. */
TG_ALWAYS_INLINE tg_vectors part(const tg_self *self, const survey *seen, tg_lanes calm,
                                 tg_vectors velocity) {
    const tg_lanes haste = lanes_multiply(vectors_length(self->figure.velocity), self->per_speed);
    const tg_lanes momentum =
        lanes_where(mask_unless(lanes_above(seen->overlap, 0.06F), self->figure.moves),
                    lanes_clamp(lanes_linear(haste, -1.6F, 0.8F), 0, 0.4F));
    velocity = vectors_add(velocity, seen->parting);
    /* Giving all the ground that is asked for sets a jam rocking to and fro. */
    const tg_lanes backing =
        lanes_where(self->figure.moves, lanes_at_most(vectors_dot(velocity, self->heading), 0));
    velocity = vectors_add_scaled(velocity, self->heading, lanes_scale(backing, -0.35F));
    velocity = vectors_scale(velocity, lanes_linear(calm, -1, 1));
    return vectors_add_scaled(velocity, self->figure.velocity, lanes_add(calm, momentum));
}

/* Taking away only the part towards each neighbour lets a unit slide along them. */
static tg_vectors give_way(const tg_self *self, const survey *seen, const tg_block *block,
                           int32_t lane, tg_vectors velocity) {
    const int32_t hard_count = seen->meets_any_firm ? seen->count : 0;
    for (int32_t pass = 0; pass < 3; pass++) {

        velocity =
            pass == 2 ? part(self, seen, lanes_load(block->calm + lane), velocity) : velocity;
        for (int32_t index = 0; index < (pass < 2 ? seen->count : hard_count); index++) {
            const tg_encounter *meeting = &seen->meetings[index];
            const tg_lanes limit = pass < 2 ? meeting->limit : meeting->hard_limit;
            const tg_lanes change =
                lanes_at_most(lanes_subtract(limit, vectors_dot(velocity, meeting->normal)), 0);
            velocity = vectors_add_scaled(velocity, meeting->normal,
                                          lanes_scale(change, pass == 1 ? 0.7F : 1));
        }
        velocity = keep_off_walls(self, block, lane, velocity);
    }
    /* The limits may conflict. Slowing down satisfies the hard ones, whatever else it does. */
    tg_lanes excess = lanes_at_least(lanes_multiply(vectors_length(velocity), self->per_speed), 1);
    for (int32_t index = 0; index < hard_count; index++) {
        const tg_encounter *meeting = &seen->meetings[index];
        excess = lanes_max(excess, lanes_divide(vectors_dot(velocity, meeting->normal),
                                                lanes_add(meeting->hard_limit, lanes_all(0.05F))));
    }
    return vectors_scale(velocity, lanes_divide(lanes_all(1), excess));
}

static void avoid(const throng_crowd_def *def, float seconds, tg_block *block, int32_t lane) {
    tg_self self = {.figure = tg_load_figures(block->selves + lane),
                    .per_speed = lanes_divide(
                        lanes_all(1), lanes_at_least(lanes_load(block->speed + lane), 1e-3F)),
                    .quarry = lanes_load(block->quarry + lane),
                    .per_near_horizon = 1 / tg_max_float(def->near_horizon, 2 * seconds),
                    .per_step = 1 / seconds};
    self.per_parting_time =
        lanes_at_least(lanes_divide(lanes_scale(lanes_load(block->speed + lane), 0.5F),
                                    lanes_at_least(self.figure.radius, 0.1F)),
                       1 / TG_PARTING_TIME);
    self.pace = vectors_length(self.figure.wish);
    self.heading = vectors_scale(self.figure.wish, lanes_divide(lanes_all(1), self.pace));
    survey seen;
    survey_neighbours(def, &self, block, lane, &seen);
    tg_vectors wanted = seen.sidestep;
    if (mask_bits(self.figure.moves) != 0) {
        const tg_vectors chosen = choose_velocity(def, &self, &seen, block, lane);
        const tg_vectors change = vectors_at_most(vectors_subtract(chosen, self.figure.velocity),
                                                  lanes_load(block->most_change + lane));
        wanted =
            vectors_select(self.figure.moves, vectors_add(self.figure.velocity, change), wanted);
    } else {
        lanes_store(block->side + lane, lanes_all(0));
    }
    const tg_vectors velocity = give_way(&self, &seen, block, lane, wanted);
    lanes_store(block->velocity_x + lane, velocity.x);
    lanes_store(block->velocity_y + lane, velocity.y);
    lanes_store(block->meets_mate + lane, seen.meets_mate);
    lanes_store(block->meets_traffic + lane, seen.meets_traffic);
    lanes_store(block->meets_stander + lane, seen.meets_stander);
    lanes_store(block->is_barred + lane, seen.is_barred);
    lanes_store(block->alarm + lane, seen.alarm);
    lanes_store(block->overlap + lane, seen.overlap);
}

void TG_KERNEL(tg_avoid)(const throng_crowd_def *def, float seconds, tg_block *block) {
    for (int32_t lane = 0; lane < TG_BLOCK; lane += TG_LANES) {
        avoid(def, seconds, block, lane);
    }
}
