/* From wishes to velocities. A unit surveys its neighbours and chooses a direction. Then it gives
 * up whatever speed towards them and the walls it may not have. */
#include "crowd/swerve.h"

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
 * as slowly as heat, so a crushed unit at rest also keeps most of its momentum, though not at
 * speed. */
TG_ALWAYS_INLINE tg_vectors part(const tg_self *self, const tg_survey *seen, tg_lanes calm,
                                 tg_vectors velocity) {
    const tg_lanes haste = lanes_multiply(vectors_length(self->figure.velocity), self->per_speed);
    const tg_lanes momentum =
        lanes_where(mask_unless(lanes_above(seen->overlap, TG_MOMENTUM_CRUSH), self->figure.moves),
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
TG_ALWAYS_INLINE tg_vectors keep_to_limit(tg_vectors velocity, tg_vectors normal, tg_lanes limit,
                                          float strictness) {
    const tg_lanes change = lanes_at_most(lanes_subtract(limit, vectors_dot(velocity, normal)), 0);
    return vectors_add_scaled(velocity, normal, lanes_scale(change, strictness));
}

TG_ALWAYS_INLINE tg_vectors keep_soft_limits(const tg_survey *seen, tg_vectors velocity,
                                             float strictness) {
    for (int32_t index = 0; index < seen->count; index++) {
        velocity = keep_to_limit(velocity, seen->meetings[index].normal,
                                 seen->meetings[index].limit, strictness);
    }
    return velocity;
}

static tg_vectors give_way(const tg_self *self, const tg_survey *seen, const tg_block *block,
                           int32_t lane, tg_vectors velocity) {
    /* Keeping to one limit can break another, so they are gone through twice. */
    velocity = keep_off_walls(self, block, lane, keep_soft_limits(seen, velocity, 1));
    velocity = keep_off_walls(self, block, lane, keep_soft_limits(seen, velocity, 0.7F));
    velocity = part(self, seen, lanes_load(block->calm + lane), velocity);
    /* Those who pass freely set no hard limit. Leaving them out can change only the sign of a zero,
     * which the step wipes, so every vector width gets the same result. */
    const int32_t hard_count = seen->all_pass_freely ? 0 : seen->count;
    for (int32_t index = 0; index < hard_count; index++) {
        velocity = keep_to_limit(velocity, seen->meetings[index].normal,
                                 seen->meetings[index].hard_limit, 1);
    }
    velocity = keep_off_walls(self, block, lane, velocity);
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
    tg_survey seen;
    tg_survey_neighbours(def, &self, block, lane, &seen);
    tg_vectors wanted = seen.sidestep;
    if (mask_bits(self.figure.moves) != 0) {
        const tg_vectors chosen = tg_choose_velocity(def, &self, &seen, block, lane);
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

void TG_KERNEL(tg_avoid)(const throng_crowd *crowd, float seconds, tg_block *block) {
    for (int32_t lane = 0; lane < TG_BLOCK; lane += TG_LANES) {
        avoid(&crowd->def, seconds, block, lane);
    }
}
