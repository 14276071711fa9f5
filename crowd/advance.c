/* The end of a step: each agent makes its move. */
#include "crowd/state.h"
#include "crowd/walls.h"

enum {
    WATCHERS_AHEAD = 4 /* that are prefetched */
};

static inline bool is_near_wall(const tg_layer *layer, throng_vec2 position) {
    return tg_layer_open_around(layer, tg_layer_key(layer, tg_shift(layer, position))) !=
           TG_ALL_SIDES;
}

/* Returns whether a wall is near. Even from open ground, a move may end within the margin of a wall
 * two cells off. */
static inline bool make_move(const throng_crowd *crowd, tg_agent *agent, bool was_near_wall,
                             throng_vec2 *move) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 from = tg_shift(layer, agent->position);
    const throng_vec2 ahead = tg_add(agent->position, *move);
    const throng_vec2 shifted = tg_shift(layer, ahead);
    const bool keeps_cell =
        ((int32_t)from.x == (int32_t)shifted.x) & ((int32_t)from.y == (int32_t)shifted.y);
    agent->is_in_the_open =
        (agent->is_in_the_open & keeps_cell) || (!was_near_wall && !is_near_wall(layer, ahead));
    if (agent->is_in_the_open) {
        agent->position = ahead;
        return false;
    }
    const throng_vec2 to = tg_add(from, *move);
    const throng_vec2 end = tg_slide(layer, from, to, agent->margin);
    agent->position = tg_unshift(layer, end);
    *move = tg_same_point(end, to) ? *move : tg_subtract(end, from);
    return true;
}

/* Such moves would only make a unit tremble: at rest, or in rebounding from one that stands firm.
 */
static bool is_too_slight(const tg_disc *own, const tg_disc *blocker, throng_vec2 move) {
    if (tg_disc_stance(own) != TG_MOVING) {
        return tg_length(move) < TG_LEAST_PUSH;
    }
    return blocker != NULL && tg_dot(move, own->heading) < 0 &&
           tg_length(move) < TG_DEEPEST_OVERLAP * own->radius &&
           (tg_disc_team(blocker) == tg_disc_team(own) ? tg_disc_stance(blocker) == TG_ANCHORED
                                                       : tg_disc_stance(blocker) != TG_MOVING);
}

/* One at rest that is pressed from two sides would overshoot to and fro for ever. */
static throng_vec2 damped(const tg_disc *own, throng_vec2 move) {
    const bool rebounds = tg_disc_stance(own) != TG_MOVING && tg_dot(move, own->velocity) < 0;
    return rebounds ? tg_scale(move, 0.5F) : move;
}

static void advance_watcher(const throng_crowd *crowd, int32_t watcher, float seconds) {
    const tg_step_space *space = &crowd->step;
    const int32_t index = space->watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    const tg_disc *own = &space->discs.items[index];
    const tg_intent *intent = &space->intents.items[watcher];
    const tg_encounters *met = &space->encounters.items[watcher];
    throng_vec2 move = damped(own, space->moves[1 - TG_CONTACT_PASSES % 2].items[index]);
    const bool stays = is_too_slight(own, tg_blocker_in(space, met), move);
    move = stays ? (throng_vec2){0, 0} : move;
    const bool meets_wall = !stays && make_move(crowd, agent, intent->is_near_wall > 0, &move);
    agent->velocity = tg_scale(move, 1 / intent->seconds);
    const bool is_busy = tg_note_progress(crowd, watcher, move, seconds);
    tg_mind_coasting(crowd, watcher, !is_busy && !meets_wall, seconds);
}

static inline void advance_coaster(const throng_crowd *crowd, tg_agent *agent, throng_vec2 move,
                                   float seconds) {
    agent->coasting = (uint8_t)tg_max(agent->coasting - 1, 0);
    if (tg_is_moving(agent)) {
        if (make_move(crowd, agent, false, &move)) {
            agent->coasting = 0;
        }
        if (agent->feels_ground && tg_feel_ground(crowd, agent)) {
            agent->coasting = 0;
        }
        agent->stalled += seconds;
        agent->recheck_in = tg_max_float(agent->recheck_in - seconds, 0);
    }
}

/* These follow from the agent's state, so none is lost when its other wants are dropped. */
static inline uint8_t standing_wants(const throng_crowd *crowd, const tg_agent *agent) {
    return (uint8_t)((agent->is_crossing ? TG_WANTS_LINK : 0) |
                     (tg_awaits_next_order(crowd, agent) ? TG_WANTS_NEXT_ORDER : 0) |
                     (tg_state_of(crowd, agent) != agent->reported ? TG_HAS_NEWS : 0));
}

TG_ALWAYS_INLINE void end_step(const throng_crowd *crowd, int32_t index) {
    const tg_agent *agent = &crowd->agents.items[index];
    tg_hash_place(&crowd->hash, index, agent->position, agent->radius);
    const uint8_t wants = standing_wants(crowd, agent);
    if (wants != 0) {
        crowd->wants.items[index] |= wants;
    }
}

void tg_advance_coasters(const throng_crowd *restrict crowd, float seconds, const int32_t *coasters,
                         int32_t count) {
    for (const int32_t *index = coasters; index < coasters + count; index++) {
        advance_coaster(crowd, &crowd->agents.items[*index], crowd->step.moves[0].items[*index],
                        seconds);
        end_step(crowd, *index);
    }
}

void tg_advance_watchers(const throng_crowd *restrict crowd, float seconds, int32_t first) {
    const tg_step_space *space = &crowd->step;
    space->warned_counts.items[first / TG_AGENTS_PER_TASK] = 0;
    const int32_t end = tg_watchers_end(space, first);
    for (int32_t watcher = first; watcher < end; watcher++) {
        const int32_t ahead = tg_min(watcher + WATCHERS_AHEAD, end - 1);
        tg_prefetch_agent(crowd, space->watchers.items[ahead]);
        tg_prefetch(&space->intents.items[ahead], sizeof(tg_intent));
        tg_prefetch(&space->encounters.items[ahead], sizeof(tg_encounters));
        advance_watcher(crowd, watcher, seconds);
        end_step(crowd, space->watchers.items[watcher]);
    }
}
