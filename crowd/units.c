/* Adding, changing, reading and removing units. */
#include "crowd/ground.h"
#include "crowd/prices.h"
#include "crowd/squads.h"
#include "crowd/walls.h"
#include "hpa/trial.h"

/* In cells: a holding unit occupies those whose centres are this near it, where a small unit could
 * not pass. */
#define OCCUPIED_MARGIN 0.55F

throng_unit_def throng_unit_default_def(void) {
    return (throng_unit_def){.mover = {0, 0.4F}, .speed = 4, .acceleration = 24};
}

throng_status tg_check_units(const throng_crowd *crowd, const throng_unit *units, int32_t count) {
    if (crowd == NULL || count < 0 || (count > 0 && units == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < count; index++) {
        if (!tg_slots_valid(&crowd->unit_slots, units[index].index, units[index].generation)) {
            return THRONG_STALE_HANDLE;
        }
    }
    return THRONG_OK;
}

throng_status tg_unit_body(const throng_crowd *crowd, throng_mover mover, tg_body *body) {
    return mover.radius / crowd->grid->frame.cell_size >= TG_LEAST_RADIUS
               ? tg_body_of(crowd->grid, mover, body)
               : THRONG_INVALID_ARGUMENT;
}

throng_status tg_crowd_reserve(throng_crowd *crowd, int32_t count) {
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->units, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->paths, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->agents, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->wants, count));
    return tg_hash_reserve(crowd, count);
}

void tg_agent_occupy(throng_crowd *crowd, const tg_agent *agent, int32_t change) {
    if (agent->mode == TG_HOLDING) {
        tg_grid_add_occupancy(crowd->grid, agent->position, agent->radius + OCCUPIED_MARGIN,
                              change);
        tg_census_enter(crowd, agent);
    }
}

void tg_agent_carry(throng_crowd *crowd, tg_agent *agent, throng_vec2 position) {
    tg_agent_occupy(crowd, agent, -1);
    tg_event_carried(agent, position);
    tg_agent_occupy(crowd, agent, 1);
    *tg_wants_of(crowd, agent) = tg_is_moving(agent) ? TG_WANTS_PATH : 0;
    tg_hash_note_stray(crowd, (int32_t)(agent - crowd->agents.items));
}

static throng_status find_place(throng_crowd *crowd, const tg_trial *trial, throng_vec2 position,
                                tg_agent *made) {
    const tg_layer *layer = trial->ground->layer;
    throng_vec2 point = tg_to_layer(layer, position);
    if (!tg_set_down(trial->ground, made->margin, &point)) {
        return THRONG_NOT_FOUND;
    }
    made->position = tg_unshift(layer, point);
    made->network = trial->base->index;
    return tg_ground_reserve(crowd, made->network);
}

/* Fills in an agent's settings. If it succeeds the mover is kept, so nothing may fail after it. */
static throng_status make_agent(throng_crowd *crowd, const throng_unit_def *def, tg_agent *made) {
    const tg_frame *frame = &crowd->grid->frame;
    if (def == NULL || !tg_within(def->speed / frame->cell_size, 0, THRONG_MAX_SPEED_CELLS) ||
        !(def->acceleration > 0) || (uint32_t)def->player >= THRONG_MAX_PLAYERS) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(frame, def->position));
    tg_body body;
    TG_TRY(tg_unit_body(crowd, def->mover, &body));
    *made = (tg_agent){.radius = def->mover.radius / frame->cell_size,
                       .speed = def->speed / frame->cell_size,
                       .acceleration = tg_clamp_float(def->acceleration / frame->cell_size,
                                                      TG_LEAST_ACCELERATION, TG_MOST_ACCELERATION),
                       .margin = body.margin,
                       .squad = TG_NONE,
                       .player = (uint8_t)def->player,
                       .blocker = TG_NONE};
    tg_trial trial;
    TG_TRY(tg_trial_begin(crowd->graph, body, false, &trial));
    TG_TRY(tg_trial_end(crowd->graph, &trial, find_place(crowd, &trial, def->position, made)));
    crowd->step.top_speed = tg_max_float(crowd->step.top_speed, made->speed);
    return THRONG_OK;
}

throng_status throng_crowd_add_unit(throng_crowd *crowd, const throng_unit_def *def,
                                    throng_unit *unit) {
    if (crowd == NULL || unit == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (crowd->agents.count == THRONG_MAX_UNITS) {
        return THRONG_LIMIT_REACHED;
    }
    TG_TRY(tg_crowd_reserve(crowd, crowd->agents.count + 1));
    TG_TRY(tg_slots_reserve(crowd->allocator, &crowd->unit_slots));
    tg_agent made;
    TG_TRY(make_agent(crowd, def, &made));
    uint32_t index = 0;
    TG_TRY(tg_slots_prepare(crowd->allocator, &crowd->unit_slots, &index));
    *unit = (throng_unit){index, tg_slots_take(&crowd->unit_slots)};
    made.unit = (int32_t)index;
    crowd->units.count = crowd->paths.count = crowd->unit_slots.generations.count;
    crowd->units.items[index] = (tg_unit){crowd->agents.count, TG_NONE, TG_NONE, {0, 0}, 0, 0};
    TG_APPEND(&crowd->agents, made);
    TG_APPEND(&crowd->wants, 0);
    tg_ground_admit(crowd, &made);
    tg_hash_note_stray(crowd, crowd->agents.count - 1);
    return THRONG_OK;
}

/* One that had done what it was told has no more to do with that. Others go on from the new place.
 */
static void put_elsewhere(throng_crowd *crowd, tg_agent *agent) {
    agent->seen_by = 0;
    if (agent->mode == TG_ARRIVED && !tg_is_pursuit(tg_order_of(crowd, agent))) {
        tg_agent_dismiss(crowd, agent);
    } else if (tg_is_resting(agent)) {
        tg_event_way_opened(agent);
    }
}

throng_status throng_crowd_set_unit(throng_crowd *crowd, throng_unit unit,
                                    const throng_unit_def *def) {
    TG_TRY(tg_check_units(crowd, &unit, 1));
    tg_agent made;
    TG_TRY(make_agent(crowd, def, &made));
    tg_agent *agent = tg_agent_of(crowd, (int32_t)unit.index);
    const bool has_new_mover = made.network != agent->network || made.radius != agent->radius;
    if (has_new_mover) {
        tg_agent_dismiss(crowd, agent);
    } else if (tg_distance(made.position, agent->position) > agent->radius) {
        put_elsewhere(crowd, agent);
    }
    agent->radius = made.radius;
    agent->speed = made.speed;
    agent->acceleration = made.acceleration;
    agent->margin = made.margin;
    agent->network = made.network;
    agent->player = made.player;
    agent->is_stranded = false;
    agent->coasting = 0;
    tg_ground_admit(crowd, &made);
    if (has_new_mover || !tg_same_point(made.position, agent->position)) {
        tg_agent_carry(crowd, agent, made.position);
    }
    return THRONG_OK;
}

throng_status throng_crowd_get_unit(const throng_crowd *crowd, throng_unit unit,
                                    throng_unit_def *def) {
    TG_TRY(def != NULL ? tg_check_units(crowd, &unit, 1) : THRONG_INVALID_ARGUMENT);
    const tg_agent *agent = tg_agent_of(crowd, (int32_t)unit.index);
    const tg_frame *frame = &crowd->grid->frame;
    *def = (throng_unit_def){.position = tg_to_world(frame, agent->position),
                             .mover = {tg_crowd_network(crowd, agent->network)->class->number,
                                       agent->radius * frame->cell_size},
                             .speed = agent->speed * frame->cell_size,
                             .acceleration = agent->acceleration * frame->cell_size,
                             .player = agent->player};
    return THRONG_OK;
}

throng_status throng_crowd_remove_unit(throng_crowd *crowd, throng_unit unit) {
    TG_TRY(tg_check_units(crowd, &unit, 1));
    const int32_t hole = crowd->units.items[unit.index].agent;
    tg_agent_dismiss(crowd, &crowd->agents.items[hole]);
    const int32_t last = --crowd->agents.count;
    crowd->agents.items[hole] = crowd->agents.items[last];
    crowd->wants.items[hole] = crowd->wants.items[--crowd->wants.count];
    crowd->units.items[crowd->agents.items[hole].unit].agent = hole;
    crowd->units.items[unit.index].agent = TG_NONE;
    tg_slots_give_back(&crowd->unit_slots, unit.index);
    tg_hash_note_stray(crowd, last);
    tg_hash_note_stray(crowd, hole);
    return THRONG_OK;
}

static throng_unit_state state_of(const throng_crowd *crowd, const tg_agent *agent) {
    static const throng_unit_state states[] = {
        [TG_IDLE] = THRONG_UNIT_IDLE,         [TG_STOPPING] = THRONG_UNIT_IDLE,
        [TG_HOLDING] = THRONG_UNIT_HOLDING,   [TG_TRAVELLING] = THRONG_UNIT_MOVING,
        [TG_FOLLOWING] = THRONG_UNIT_ARRIVED, [TG_ARRIVED] = THRONG_UNIT_ARRIVED,
        [TG_NEAREST] = THRONG_UNIT_NEAREST};
    const bool is_stuck =
        agent->is_stranded || (agent->mode == TG_TRAVELLING &&
                               agent->stalled > crowd->def.stuck_after + TG_STALL_ALLOWANCE);
    return is_stuck ? THRONG_UNIT_STUCK : states[agent->mode];
}

throng_status throng_crowd_read(const throng_crowd *crowd, const throng_unit *units, int32_t count,
                                throng_vec2 *positions, throng_vec2 *velocities,
                                throng_unit_state *states) {
    TG_TRY(tg_check_units(crowd, units, count));
    const tg_frame *frame = &crowd->grid->frame;
    for (int32_t index = 0; index < count; index++) {
        const tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        if (positions != NULL) {
            positions[index] = tg_to_world(frame, agent->position);
        }
        if (velocities != NULL) {
            velocities[index] = tg_scale(agent->velocity, frame->cell_size);
        }
        if (states != NULL) {
            states[index] = state_of(crowd, agent);
        }
    }
    return THRONG_OK;
}
