/* After its move, an agent notes whether it is getting anywhere, and whether it has arrived. */
#include "crowd/handling.h"
#include "crowd/levels.h"
#include "crowd/pursuit.h"
#include "crowd/slots.h"

static void note_headway(tg_agent *agent, const tg_disc *own, const tg_encounters *met,
                         throng_vec2 move, float seconds) {
    /* One that is merely slow to gather speed is not held up. */
    const float wanted =
        met->blocker == TG_NONE ? tg_dot(met->first_move, own->heading) : own->stride;
    const float headway =
        wanted > 1e-6F ? tg_clamp_float(tg_dot(move, own->heading) / wanted, 0x1p-10F, 1) : 1;
    agent->headway = tg_mix(agent->headway, headway, tg_min_float(seconds / TG_HEADWAY_TIME, 1));
    agent->stalled = tg_min_float(agent->stalled + seconds, TG_LONGEST_STALL);
    /* It takes more to end a stall backwards, or one that paced to and fro would never have any. */
    const throng_vec2 gone = tg_subtract(agent->position, agent->mark);
    const float marks = tg_dot(gone, own->heading) < 0 ? 3.0F : 1.0F;
    if (tg_length(gone) > agent->speed * TG_MARK_TIME * marks) {
        tg_end_stall(agent);
    }
}

static void note_waiting(tg_agent *agent, const tg_encounters *met, float seconds) {
    agent->waited = tg_has_found(met, TG_MEETS_MATE_AT_REST)
                        ? tg_min_float(agent->waited + seconds, 2 * TG_CIRCLING_TIME)
                        : tg_max_float(agent->waited - seconds / 4, 0);
}

/* With the mate in its way. A place at a building or in a kept shape is given up less readily. */
static bool would_swap(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    if (tg_has_cell_goal(order)) {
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
    if (distance < agent->radius * (is_impeded ? 0.8F * tg_leash_of(crowd, agent) : tolerance) &&
        distance < agent->radius && tg_is_level_with_slot(crowd, agent)) {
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
    if (agent->slot_kind == TG_FORMATION_SLOT || tg_order_of(crowd, agent)->member_count == 1) {
        const float radii = tg_distance(agent->position, agent->slot) / agent->radius;
        if (radii > tg_leash_of(crowd, agent) + *growth) {
            *growth = radii < 2 * TG_PATCH_LEASH ? *growth + 0.5F : 0;
            tg_event_set_off(agent);
            *wants |= TG_WANTS_PATH | TG_WANTS_SLOT;
        }
    } else {
        tg_set_slot(crowd, agent, tg_place_of(agent));
        agent->slot_kind = TG_PATCH_SLOT;
        *wants |= TG_WANTS_SLOT;
    }
}

static void note_shoving(tg_agent *agent, const tg_encounters *met, float seconds) {
    const bool is_hemmed_in = agent->velocity.x != 0 || agent->velocity.y != 0 ||
                              (agent->is_pursuer && tg_has_found(met, TG_MEETS_MATE_AT_REST));
    agent->waited = is_hemmed_in ? 0 : tg_min_float(agent->waited + seconds, 2 * TG_RETURN_TIME);
    agent->mark = agent->waited > TG_MARK_TIME ? agent->position : agent->mark;
}

static void mind_rest(const throng_crowd *crowd, tg_agent *agent) {
    if (agent->is_pursuer) {
        tg_pursuer_mind_rest(crowd, agent);
    } else if (tg_distance(agent->position, agent->slot) >
               agent->radius * (agent->waited > TG_RETURN_TIME ? tg_leash_of(crowd, agent)
                                                               : TG_LONGEST_SHOVE)) {
        mind_displacement(crowd, agent);
    }
}

static void mind_order(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                       const tg_encounters *met, throng_vec2 move, float seconds) {
    const tg_disc *blocker = tg_blocker_in(&crowd->step, met);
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
        if (blocker != NULL || agent->squeeze != TG_SOLID) {
            tg_mind_narrows(crowd, agent, own, met, blocker);
        }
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
        note_shoving(agent, met, seconds);
        mind_rest(crowd, agent);
    } else if (agent->mode == TG_IDLE) {
        note_shoving(agent, met, seconds);
    } else if (agent->mode == TG_STOPPING &&
               tg_dot(move, met->first_move) <= 0.5F * tg_dot(met->first_move, met->first_move)) {
        tg_event_halted(agent);
    }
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

bool tg_note_progress(const throng_crowd *crowd, int32_t watcher, throng_vec2 move, float seconds) {
    const int32_t index = crowd->step.watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    const tg_encounters *met = &crowd->step.encounters.items[watcher];
    agent->range = crowd->step.intents.items[watcher].range;
    agent->side = met->side;
    agent->veer = tg_whole_stall(agent) < TG_VEER_PATIENCE || met->veer > 1 ? met->veer : 0;
    agent->is_crowded = met->close_count >= TG_THRONG;
    mind_order(crowd, agent, &crowd->step.discs.items[index], met, move, seconds);
    return mind_handling(crowd, agent, met, seconds);
}
