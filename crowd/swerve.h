/* Picks the best of a fan of directions, by time to impact. For kernels. */
#ifndef TG_SWERVE_H
#define TG_SWERVE_H

#include "crowd/survey.h"

enum {
    TG_TURNS = 4
};

typedef struct tg_turn {
    float cosine, sine, cost;
} tg_turn;

/* 18°, 38°, 62° and 90°, each to the right and then to the left. */
static const tg_turn tg_fan[TG_TURNS] = {
    {0.951F, 0.309F, 0.07F}, {0.788F, 0.616F, 0.19F}, {0.469F, 0.883F, 0.36F}, {0, 1, 0.6F}};
static const float tg_signs[2] = {1, -1};

/* How bad it would be to meet a neighbour at some velocity: worse the sooner and the harder the
 * impact. For one that is already overlapped, worse the longer it takes to get out. */
TG_ALWAYS_INLINE void tg_weigh_neighbour(const tg_survey *seen, int32_t index,
                                         float per_far_horizon, int32_t count,
                                         const tg_vectors *velocities, tg_lanes *dangers) {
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
TG_ALWAYS_INLINE tg_lanes tg_wall_danger(const tg_block *block, int32_t lane,
                                         tg_vectors direction) {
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
static inline tg_lanes tg_swerve(const throng_crowd_def *def, const tg_self *self,
                                 const tg_survey *seen, const tg_block *block, int32_t lane,
                                 tg_lanes least, tg_vectors *velocity) {
    const tg_vectors ahead = *velocity;
    const tg_lanes bias = lanes_linear(lanes_load(block->side + lane), 0.25F, 0.04F);
    tg_lanes side = lanes_all(0);
    /* Mostly some way is soon found that is better than any wider swerve could be. */
    for (const tg_turn *next = tg_fan;
         next < tg_fan + TG_TURNS && mask_bits(lanes_above(least, next->cost)) != 0; next++) {
        tg_vectors velocities[2];
        tg_lanes dangers[2];
        for (int32_t way = 0; way < 2; way++) {
            const tg_vectors turned =
                vectors_add_scaled(vectors_scale(ahead, lanes_all(next->cosine)),
                                   vectors_right_of(ahead), lanes_all(tg_signs[way] * next->sine));
            velocities[way] = vectors_scale(turned, lanes_all(1 - next->cost / 2));
            dangers[way] = lanes_multiply(tg_wall_danger(block, lane, turned), self->per_speed);
        }
        for (int32_t index = 0; index < seen->count; index++) {
            tg_weigh_neighbour(seen, index, 1 / def->far_horizon, 2, velocities, dangers);
        }
        for (int32_t way = 0; way < 2; way++) {
            const tg_lanes score = lanes_add(lanes_add(dangers[way], lanes_all(next->cost)),
                                             lanes_at_least(lanes_scale(bias, -tg_signs[way]), 0));
            const tg_mask better = lanes_less(score, least);
            *velocity = vectors_select(better, velocities[way], *velocity);
            side = lanes_select(better, lanes_all(tg_signs[way]), side);
            least = lanes_min(score, least);
        }
    }
    return side;
}

static inline tg_vectors tg_choose_velocity(const throng_crowd_def *def, const tg_self *self,
                                            const tg_survey *seen, tg_block *block, int32_t lane) {
    const tg_vectors veered = vectors_add_scaled(self->heading, vectors_right_of(self->heading),
                                                 lanes_scale(self->figure.alarm, 0.65F));
    const tg_vectors flocked =
        vectors_add(veered, vectors_at_most(seen->flocking, lanes_all(0.6F)));
    tg_vectors velocity = vectors_scale(flocked, lanes_divide(self->pace, vectors_length(flocked)));
    tg_lanes danger = lanes_all(0);
    for (int32_t index = 0; index < seen->count; index++) {
        tg_weigh_neighbour(seen, index, 1 / def->far_horizon, 1, &velocity, &danger);
    }
    const tg_lanes side = tg_swerve(def, self, seen, block, lane, danger, &velocity);
    const tg_lanes faded =
        lanes_scale(lanes_load(block->side + lane), 1 - tg_min_float(1 / self->per_step, 1));
    const tg_lanes kept = lanes_where(lanes_above(lanes_multiply(faded, faded), 1e-4F), faded);
    lanes_store(block->side + lane,
                lanes_where(self->figure.moves, lanes_select(lanes_are(side, 0), kept, side)));
    return velocity;
}

#endif
