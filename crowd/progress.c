/* The end of a step: each agent makes its move, and notes whether it is getting anywhere. */
#include "crowd/handling.h"
#include "crowd/pursuit.h"
#include "crowd/state.h"
#include "crowd/walls.h"

static void note_headway(tg_agent *agent, const tg_disc *own, const tg_encounters *met,
                         throng_vec2 move, float seconds) {
    /* One that is merely slow to gather speed is not held up. */
    const float wanted =
        met->blocker == TG_NONE ? tg_dot(met->first_move, own->heading) : own->stride;
    const float headway =
        wanted > 1e-6F ? tg_clamp_float(tg_dot(move, own->heading) / wanted, 0x1p-10F, 1) : 1;
    agent->headway = tg_mix(agent->headway, headway, tg_min_float(seconds / TG_HEADWAY_TIME, 1));
    agent->stalled = tg_min_float(agent->stalled + seconds, 1e6F + 1);
    /* It takes more to end a stall backwards, or one that paced to and fro would never have any. */
    const throng_vec2 gone = tg_subtract(agent->position, agent->mark);
    if (tg_length(gone) > agent->speed * TG_MARK_TIME * (tg_dot(gone, own->heading) < 0 ? 3 : 1)) {
        agent->mark = agent->position;
        agent->stalled = 0;
    }
}

static void note_waiting(tg_agent *agent, const tg_encounters *met, float seconds) {
    agent->waited = tg_has_found(met, TG_MEETS_MATE_AT_REST)
                        ? tg_min_float(agent->waited + seconds, 2 * TG_CIRCLING_TIME)
                        : tg_max_float(agent->waited - seconds / 4, 0);
}

/* How far it is from wall to wall through a point, along an axis. It is huge if over `limit`. */
static float span_along(const tg_layer *walls, throng_vec2 point, throng_vec2 axis, float limit) {
    const float span = tg_free_distance(walls, point, axis, limit) +
                       tg_free_distance(walls, point, tg_scale(axis, -1), limit);
    return span < limit ? span : THRONG_MAX_SIDE;
}

/* The two spans give the width of a passage at any angle. Other rays would take the steps of one
 * slanting wall for two walls. */
static bool is_narrower(const tg_layer *walls, throng_vec2 point, float width) {
    const throng_vec2 spans = {span_along(walls, point, (throng_vec2){1, 0}, 3 * width),
                               span_along(walls, point, (throng_vec2){0, 1}, 3 * width)};
    return spans.x * spans.y < width * tg_length(spans);
}

static inline bool is_near_wall(const tg_layer *layer, throng_vec2 position) {
    return tg_layer_open_around(layer, tg_layer_key(layer, tg_shift(layer, position))) !=
           TG_ALL_SIDES;
}

/* A friend that neither goes the same way nor has made way in good time. */
static bool is_at_odds(const tg_agent *agent, const tg_disc *own, const tg_disc *blocker) {
    if (blocker == NULL || tg_disc_team(blocker) != tg_disc_team(own) ||
        tg_disc_stance(blocker) == TG_ANCHORED) {
        return false;
    }
    if (tg_disc_stance(blocker) != TG_MOVING) {
        return blocker->order != own->order || agent->stalled > TG_SQUEEZE_WAIT;
    }
    const float agreement = tg_dot(blocker->heading, own->heading);
    return agreement < TG_SAME_WAY &&
           agent->stalled > (agreement < -TG_ONCOMING ? TG_SQUEEZE_WAIT : TG_JAM_TIME);
}

/* Friends pass through each other only where there is no room for two. */
static void mind_narrows(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                         const tg_encounters *met, const tg_disc *blocker) {
    const bool is_blocked = is_at_odds(agent, own, blocker);
    if (agent->squeeze == TG_SOLID && !is_blocked) {
        return;
    }
    const float width = 2.1F * (agent->radius + (is_blocked ? blocker->radius : agent->radius));
    const tg_layer *walls = tg_crowd_network(crowd, agent->network)->walls;
    const bool has_no_room = is_narrower(walls, agent->position, width) ||
                             (is_blocked && is_narrower(walls, blocker->position, width));
    agent->squeeze = has_no_room                              ? TG_SQUEEZING
                     : tg_has_found(met, TG_IS_INSIDE_FRIEND) ? TG_EMERGING
                                                              : TG_SOLID;
}

/* A place in a formation or against a building is worth going back to. In a patch, any will do. */
static bool has_exact_slot(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->slot_kind == TG_FORMATION_SLOT ||
           (agent->slot_kind == TG_PATCH_SLOT && tg_has_cell_slots(tg_order_of(crowd, agent)));
}

/* How far from its slot, in radii, a unit may rest. */
static float leash_of(const throng_crowd *crowd, const tg_agent *agent) {
    return has_exact_slot(crowd, agent) ? TG_FORMATION_LEASH : TG_PATCH_LEASH;
}

/* With the mate in its way. A place at a building or in a kept shape is given up less readily. */
static bool would_swap(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    if (tg_has_cell_slots(order)) {
        return agent->stalled > TG_SETTLE_TIME;
    }
    return order->command.move.formation == THRONG_FORMATION_KEEP
               ? tg_max_float(agent->stalled, agent->waited) > TG_SETTLE_TIME / 2
               : agent->headway < TG_SWAP_HEADWAY;
}

static void mind_slot(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                      const tg_disc *blocker) {
    uint8_t *wants = tg_wants_of(crowd, agent);
    const bool is_held_up = agent->stalled > TG_STALL_ALLOWANCE;
    const bool is_behind_mate =
        blocker != NULL && blocker->order == own->order && tg_disc_has_slot(blocker);
    if (agent->slot_kind == TG_NO_SLOT) {
        *wants |= is_held_up && is_behind_mate ? TG_WANTS_SLOT : 0;
        return;
    }
    const float distance = tg_distance(agent->position, agent->slot);
    /* It goes on before it would have to brake. */
    if (agent->has_queue && agent->route == TG_STRAIGHT &&
        distance < tg_braking_distance(agent) + 2 * own->stride) {
        *wants |= TG_WANTS_NEXT_ORDER;
    }
    const float tolerance = agent->turns_slowly ? TG_TURNERS_LEASH : 0.02F;
    const bool is_impeded =
        agent->headway < 0.5F ||
        agent->stalled > 2 * TG_STALL_ALLOWANCE + 4 * agent->speed / agent->acceleration;
    if (distance < agent->radius * (is_impeded ? 0.8F * leash_of(crowd, agent) : tolerance) &&
        distance < agent->radius) {
        tg_event_reached(agent);
        return;
    }
    /* Whatever is on its place in the formation will not go, so any place nearby will do. */
    if (agent->stalled > TG_JAM_TIME && distance < 3 * agent->radius) {
        agent->slot_kind = TG_PATCH_SLOT;
    }
    *wants |= is_held_up || agent->waited > TG_CIRCLING_TIME ? TG_WANTS_SLOT : 0;
    *wants |= is_behind_mate && would_swap(crowd, agent) ? TG_WANTS_SWAP : 0;
}

/* In a patch it stays where it was pushed to, unless the next survey finds that too far out. */
static void mind_displacement(const throng_crowd *crowd, tg_agent *agent) {
    uint8_t *wants = tg_wants_of(crowd, agent);
    float *growth = &crowd->units.items[agent->unit].leash_growth;
    if (has_exact_slot(crowd, agent) || tg_order_of(crowd, agent)->member_count == 1) {
        const float radii = tg_distance(agent->position, agent->slot) / agent->radius;
        if (radii > leash_of(crowd, agent) + *growth) {
            *growth = radii < 2 * TG_PATCH_LEASH ? *growth + 0.5F : 0;
            tg_event_set_off(agent);
            *wants |= TG_WANTS_PATH | TG_WANTS_SLOT;
        }
    } else {
        agent->slot = agent->position;
        *wants |= agent->slot_kind == TG_PATCH_SLOT ? TG_WANTS_SLOT : 0;
    }
}

static void mind_rest(const throng_crowd *crowd, tg_agent *agent, const tg_encounters *met,
                      float seconds) {
    const bool is_hemmed_in = agent->velocity.x != 0 || agent->velocity.y != 0 ||
                              (agent->is_pursuer && tg_has_found(met, TG_MEETS_MATE_AT_REST));
    agent->waited = is_hemmed_in ? 0 : tg_min_float(agent->waited + seconds, 2 * TG_RETURN_TIME);
    if (agent->is_pursuer) {
        tg_pursuer_mind_rest(crowd, agent);
    } else if (agent->waited > TG_RETURN_TIME &&
               tg_distance(agent->position, agent->slot) > agent->radius * leash_of(crowd, agent)) {
        mind_displacement(crowd, agent);
    }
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

/* Whether it has nothing to do soon but keep its velocity. */
static bool has_clear_run(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->squad == TG_NONE) {
        return agent->mode == TG_IDLE;
    }
    if (agent->is_pursuer) {
        return false;
    }
    const float to_go =
        tg_distance(agent->position, agent->route == TG_BY_PATH ? agent->waypoint : agent->slot);
    if (tg_is_resting(agent)) {
        return to_go <= agent->radius * leash_of(crowd, agent);
    }
    return (agent->route == TG_BY_FIELD && agent->slot_kind == TG_NO_SLOT) ||
           (agent->route != TG_NO_ROUTE && (agent->slot_kind == TG_NO_SLOT || !agent->is_crowded) &&
            to_go > TG_QUIET_GAP + tg_braking_distance(agent));
}

/* A calm unit looks round only on every fourth step, or less far apart if it is fast. The turns go
 * by place, so that each step has its share of the work. */
static void plan_coasting(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const float stride = tg_length(agent->velocity) * seconds;
    const uint32_t period = 3 * stride <= TG_LONGEST_COAST   ? 4
                            : 2 * stride <= TG_LONGEST_COAST ? 2
                                                             : 1;
    const uint32_t turn =
        crowd->steps + ((uint32_t)agent->position.x >> 5) + 2 * ((uint32_t)agent->position.y >> 5);
    agent->coasting = (uint8_t)(~turn & (period - 1));
}

/* Lists the coasting neighbours that a watcher in trouble may touch. */
static void warn_neighbours(const tg_step_space *space, int32_t watcher) {
    const tg_batch *batch = &space->batches.items[watcher / TG_BATCH];
    const int32_t task = watcher / TG_AGENTS_PER_TASK;
    int32_t *warned =
        &space->warned.items[(ptrdiff_t)task * TG_AGENTS_PER_TASK * TG_MOST_NEIGHBOURS];
    int32_t count = space->warned_counts.items[task];
    for (int32_t row = 0; row < batch->contacts_count; row++) {
        const tg_contacts *contacts = &space->contacts.items[batch->first_contacts + row];
        const int32_t other = contacts->others[watcher % TG_BATCH];
        /* Written in any case, since a branch here would be hard to predict. */
        warned[count] = other;
        count += (contacts->room[watcher % TG_BATCH] < TG_WARNING_GAP) &
                 tg_has_bit(space->discs.items[other].traits, TG_COASTS_BIT);
    }
    space->warned_counts.items[task] = count;
}

static const tg_disc *blocker_in(const tg_step_space *space, const tg_encounters *met) {
    return met->blocker != TG_NONE ? &space->discs.items[(int32_t)met->blocker] : NULL;
}

static void mind_order(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                       const tg_encounters *met, throng_vec2 move, float seconds) {
    const tg_disc *blocker = blocker_in(&crowd->step, met);
    agent->blocker = blocker != NULL ? crowd->agents.items[(int32_t)met->blocker].unit : TG_NONE;
    if (tg_is_moving(agent)) {
        /* Turning on the spot is no hold-up, but it uses up a pursuer's time to look for a gap. */
        const bool is_turning = tg_has_found(met, TG_IS_TURNING);
        if (!is_turning) {
            note_headway(agent, own, met, move, seconds);
        }
        if (!is_turning || agent->is_pursuer) {
            note_waiting(agent, met, seconds);
        }
        mind_narrows(crowd, agent, own, met, blocker);
        if (agent->mode == TG_DRIVEN) {
            return;
        }
        if (agent->is_pursuer) {
            tg_pursuer_mind_guards(crowd, agent, seconds);
            tg_pursuer_mind_blocker(crowd, agent, blocker);
        } else {
            mind_slot(crowd, agent, own, blocker);
        }
    } else if (tg_is_resting(agent)) {
        mind_rest(crowd, agent, met, seconds);
    } else if (agent->mode == TG_STOPPING &&
               tg_dot(move, met->first_move) <= 0.5F * tg_dot(met->first_move, met->first_move)) {
        tg_event_halted(agent);
    }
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

/* Returns whether it must look round at the next step too. */
static bool mind_handling(const throng_crowd *crowd, tg_agent *agent, const tg_encounters *met,
                          float seconds) {
    const bool changes_pace = agent->feels_ground && tg_feel_ground(crowd, agent);
    if (agent->is_knocked) {
        const throng_vec2 knock = tg_unit_of(crowd, agent)->knock;
        *tg_wants_of(crowd, agent) |= knock.x == 0 && knock.y == 0 ? TG_WANTS_RECOVERY : 0;
        return true;
    }
    if (agent->turns_slowly) {
        /* One that has just come to rest has spent this step's turn. */
        return changes_pace || tg_has_found(met, TG_TURNS_ON) ||
               (tg_is_resting(agent) && tg_dot(agent->preferred, agent->preferred) > 0);
    }
    if (tg_is_resting(agent)) {
        (void)tg_turn_at_rest(crowd, agent, seconds);
    } else if (tg_is_moving(agent) &&
               tg_dot(met->first_move, met->first_move) > TG_LEAST_PUSH * TG_LEAST_PUSH) {
        agent->facing = met->first_move;
    }
    return changes_pace;
}

static bool is_steady(const tg_agent *agent, const tg_disc *own, const tg_intent *intent,
                      const tg_encounters *met) {
    const float tolerance =
        tg_min_float(TG_CALM_CHANGE * intent->pace, agent->acceleration * intent->seconds / 2);
    return !tg_has_found(met, TG_IS_TROUBLED) &&
           (!tg_is_moving(agent) || agent->headway > TG_CALM_HEADWAY) &&
           tg_distance(agent->velocity, own->velocity) <= tolerance;
}

static void advance_watcher(throng_crowd *crowd, int32_t watcher, float seconds) {
    const tg_step_space *space = &crowd->step;
    const int32_t index = space->watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    const tg_disc *own = &space->discs.items[index];
    const tg_intent *intent = &space->intents.items[watcher];
    const tg_encounters *met = &space->encounters.items[watcher];
    throng_vec2 move = space->moves[1 - TG_CONTACT_PASSES % 2].items[index];
    const bool stays = is_too_slight(own, blocker_in(space, met), move);
    move = stays ? (throng_vec2){0, 0} : move;
    const bool meets_wall = !stays && make_move(crowd, agent, intent->is_near_wall > 0, &move);
    agent->velocity = tg_scale(move, 1 / intent->seconds);
    agent->side = met->side;
    agent->veer = agent->stalled < TG_VEER_PATIENCE || met->veer > 1 ? met->veer : 0;
    agent->is_crowded = met->close_count >= TG_THRONG;
    mind_order(crowd, agent, own, met, move, seconds);
    const bool is_busy = mind_handling(crowd, agent, met, seconds);
    /* One that finds itself on the edge of a group has yet to look further afield. */
    const bool was_exposed = agent->is_exposed;
    agent->is_exposed = tg_has_found(met, TG_IS_EXPOSED) && tg_is_moving(agent);
    const bool is_blind = agent->is_exposed && !was_exposed;
    if (!is_steady(agent, own, intent, met) || agent->is_knocked) {
        warn_neighbours(space, watcher);
    } else if (!is_busy && !meets_wall && agent->veer == 0 && has_clear_run(crowd, agent) &&
               !is_blind) {
        plan_coasting(crowd, agent, seconds);
    }
}

static inline void advance_coaster(const throng_crowd *crowd, int32_t index, float seconds) {
    tg_agent *agent = &crowd->agents.items[index];
    agent->coasting = (uint8_t)tg_max(agent->coasting - 1, 0);
    if (tg_is_moving(agent)) {
        throng_vec2 move = crowd->step.moves[0].items[index];
        agent->coasting = make_move(crowd, agent, false, &move) ? 0 : agent->coasting;
        agent->coasting = agent->feels_ground && tg_feel_ground(crowd, agent) ? 0 : agent->coasting;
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

void tg_advance(throng_crowd *crowd, float seconds, int32_t first, int32_t end) {
    crowd->step.warned_counts.items[first / TG_AGENTS_PER_TASK] = 0;
    const int32_t watchers_end = tg_watchers_end(&crowd->step, first);
    for (int32_t index = first, watcher = first; index < end; index++) {
        tg_prefetch_agents(crowd, index);
        if (watcher < watchers_end && crowd->step.watchers.items[watcher] == index) {
            advance_watcher(crowd, watcher++, seconds);
        } else {
            advance_coaster(crowd, index, seconds);
        }
        const tg_agent *agent = &crowd->agents.items[index];
        tg_hash_place(&crowd->hash, index, agent->position, agent->radius);
        crowd->wants.items[index] |= standing_wants(crowd, agent);
    }
}
