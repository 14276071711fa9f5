/* Adding, changing and removing units. */
#include "crowd/ground.h"
#include "crowd/levels.h"
#include "crowd/prices.h"
#include "crowd/queue.h"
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
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->queues, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->agents, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->wants, count));
    return tg_hash_reserve(crowd, count);
}

void tg_agent_occupy(throng_crowd *crowd, const tg_agent *agent, int32_t change) {
    if (agent->mode == TG_HOLDING && !agent->is_knocked && !agent->is_crossing &&
        !agent->collision.flies) {
        if (agent->level == 0) {
            tg_grid_add_occupancy(crowd->grid, agent->position, agent->radius + OCCUPIED_MARGIN,
                                  change);
        }
        tg_census_enter(crowd, agent);
    }
}

void tg_agent_leave_link(throng_crowd *crowd, tg_agent *agent) {
    tg_agent_occupy(crowd, agent, -1);
    agent->is_crossing = false;
    tg_agent_occupy(crowd, agent, 1);
}

void tg_agent_carry(throng_crowd *crowd, tg_agent *agent, throng_place place) {
    tg_agent_occupy(crowd, agent, -1);
    tg_event_carried(agent, place.position);
    agent->level = (uint8_t)place.level;
    tg_agent_occupy(crowd, agent, 1);
    tg_adapt_speed(crowd, agent);
    tg_reset_wants(crowd, agent);
    tg_hash_note_stray(crowd, (int32_t)(agent - crowd->agents.items));
}

/* The nearest place to one in the world where a unit fits, in the map's cells. */
static throng_status find_position(const tg_network *ground, float margin, throng_place wanted,
                                   throng_place *place) {
    *place = (throng_place){tg_to_layer(ground->layer, wanted.position), wanted.level};
    const bool fits = tg_set_down(ground, margin, place);
    place->position = tg_unshift(ground->layer, place->position);
    return fits ? THRONG_OK : THRONG_NOT_FOUND;
}

typedef struct footing {
    throng_place place;
    float margin;
    int32_t network;
} footing;

static throng_status find_place(throng_crowd *crowd, const tg_trial *trial,
                                const throng_unit_def *def, footing *found) {
    TG_TRY(find_position(trial->ground, found->margin, (throng_place){def->position, def->level},
                         &found->place));
    found->network = trial->base->index;
    return tg_ground_reserve(crowd, found->network);
}

static bool is_speed(const throng_crowd *crowd, float speed) {
    return tg_within(speed / crowd->grid->frame.cell_size, 0, THRONG_MAX_SPEED_CELLS);
}

static bool is_valid(const throng_crowd *crowd, const throng_unit_def *def) {
    return def != NULL && tg_is_level(def->level) && is_speed(crowd, def->speed) &&
           def->acceleration > 0 && (uint32_t)def->player < THRONG_MAX_PLAYERS &&
           tg_length(def->facing) < INFINITY && def->turn_rate >= 0 &&
           (uint32_t)def->collision_layer < THRONG_COLLISION_LAYERS &&
           (uint32_t)def->priority <= THRONG_MAX_UNIT_PRIORITY &&
           tg_within(def->uphill_drag, 0, TG_MOST_UPHILL_DRAG);
}

/* Where a unit will stand, and on what. If it succeeds the mover is kept, so nothing may fail after
 * it. */
static throng_status find_footing(throng_crowd *crowd, const throng_unit_def *def, footing *found) {
    TG_TRY(is_valid(crowd, def) ? tg_check_position(&crowd->grid->frame, def->position)
                                : THRONG_INVALID_ARGUMENT);
    tg_body body;
    TG_TRY(tg_unit_body(crowd, def->mover, &body));
    body.movement_class = tg_class_for_player(crowd, body.movement_class, def->player);
    found->margin = body.margin;
    tg_trial trial;
    TG_TRY(tg_trial_begin(crowd->graph, body, false, &trial));
    return tg_trial_end(crowd->graph, &trial, find_place(crowd, &trial, def, found));
}

/* All but its position. */
static void apply_settings(throng_crowd *crowd, tg_agent *agent, const throng_unit_def *def,
                           footing found) {
    const float cell_size = crowd->grid->frame.cell_size;
    const bool flies = def->mover.movement_class == THRONG_FLYING_CLASS;
    tg_unit_of(crowd, agent)->settings =
        (tg_settings){def->user, def->speed / cell_size, def->turn_rate, def->uphill_drag,
                      def->is_slowed_by_cost};
    const throng_vec2 facing = tg_normalise(def->facing);
    agent->facing = tg_dot(facing, facing) > 0 ? facing : tg_normalise(agent->facing);
    agent->radius = def->mover.radius / cell_size;
    agent->acceleration =
        tg_clamp_float(def->acceleration / cell_size, TG_LEAST_ACCELERATION, TG_MOST_ACCELERATION);
    agent->margin = found.margin;
    agent->network = found.network;
    agent->level = flies ? 0 : agent->level;
    agent->collision = (tg_collision){(uint16_t)def->passes_friends, (uint16_t)def->passes_enemies,
                                      (uint8_t)def->collision_layer, flies};
    agent->player = (uint8_t)def->player;
    agent->priority = (uint8_t)def->priority;
    agent->turns_slowly = def->turn_rate > 0 && def->turn_rate < INFINITY;
    agent->feels_ground = !flies && (def->is_slowed_by_cost || def->uphill_drag > 0);
    agent->coasting = 0;
    tg_adapt_speed(crowd, agent);
    tg_step_allow_for(crowd, agent);
}

tg_agent *tg_agent_make(throng_crowd *crowd, int32_t unit, throng_vec2 position) {
    crowd->units.items[unit] =
        (tg_unit){.agent = crowd->agents.count, .next_member = TG_NONE, .previous_member = TG_NONE};
    TG_APPEND(&crowd->agents, ((tg_agent){.position = position,
                                          .facing = {1, 0},
                                          .mark = position,
                                          .unit = unit,
                                          .squad = TG_NONE,
                                          .order = TG_NONE,
                                          .blocker = TG_NONE}));
    TG_APPEND(&crowd->wants, 0);
    return tg_agent_of(crowd, unit);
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
    footing found;
    TG_TRY(find_footing(crowd, def, &found));
    uint32_t index = 0;
    TG_TRY(tg_slots_prepare(crowd->allocator, &crowd->unit_slots, &index));
    *unit = (throng_unit){index, tg_slots_take(&crowd->unit_slots)};
    crowd->units.count = crowd->paths.count = crowd->unit_slots.generations.count;
    if (crowd->queues.count < crowd->units.count) {
        TG_APPEND(&crowd->queues, (tg_keys){0});
    }
    tg_agent *agent = tg_agent_make(crowd, (int32_t)index, found.place.position);
    agent->level = (uint8_t)found.place.level;
    apply_settings(crowd, agent, def, found);
    tg_ground_admit(crowd, agent);
    tg_hash_note_stray(crowd, crowd->agents.count - 1);
    return THRONG_OK;
}

/* One that has arrived is done with its move. Others go on from the new place. */
static void put_elsewhere(throng_crowd *crowd, tg_agent *agent) {
    agent->seen_by = 0;
    tg_agent_leave_link(crowd, agent);
    if (agent->mode == TG_ARRIVED && !tg_is_pursuit(tg_order_of(crowd, agent))) {
        tg_agent_dismiss(crowd, agent);
    } else if (tg_is_resting(agent)) {
        tg_event_way_opened(agent);
    }
}

/* To a place where it fits. */
static void put_down(throng_crowd *crowd, tg_agent *agent, throng_place place) {
    if (tg_distance(place.position, agent->position) > agent->radius ||
        !tg_are_level(crowd, place, tg_place_of(agent))) {
        put_elsewhere(crowd, agent);
    }
    agent->is_stranded = false;
    tg_agent_carry(crowd, agent, place);
    tg_ground_admit(crowd, agent);
}

static bool has_mover(const throng_crowd *crowd, const tg_agent *agent, throng_mover mover) {
    return tg_class_without_team(tg_crowd_network(crowd, agent->network)->class->number) ==
               tg_class_without_team(mover.movement_class) &&
           agent->radius == mover.radius / crowd->grid->frame.cell_size;
}

throng_status throng_crowd_set_unit(throng_crowd *crowd, throng_unit unit,
                                    const throng_unit_def *def) {
    TG_TRY(tg_check_units(crowd, &unit, 1));
    TG_TRY(tg_orders_reserve(crowd, 0, 1));
    footing found;
    TG_TRY(find_footing(crowd, def, &found));
    tg_agent *agent = tg_agent_of(crowd, (int32_t)unit.index);
    const tg_agent before = *agent;
    if (!has_mover(crowd, agent, def->mover)) {
        tg_agent_release(crowd, agent);
        tg_agent_leave_link(crowd, agent);
    }
    apply_settings(crowd, agent, def, found);
    if (agent->network != before.network ||
        tg_collision_key(agent->collision) != tg_collision_key(before.collision)) {
        tg_squad_reseat(crowd, agent);
    }
    /* The way to the world's units and back may have moved it by a hair. */
    const bool stays =
        found.place.level == agent->level &&
        tg_same_point(def->position, tg_to_world(&crowd->grid->frame, agent->position));
    if (agent->network != before.network || agent->radius != before.radius || agent->is_stranded ||
        !stays) {
        put_down(crowd, agent, found.place);
    }
    return THRONG_OK;
}

throng_status throng_crowd_set_speeds(throng_crowd *crowd, const throng_unit *units,
                                      const float *speeds, int32_t count) {
    TG_TRY(count == 0 || speeds != NULL ? tg_check_units(crowd, units, count)
                                        : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(is_speed(crowd, speeds[index]) ? THRONG_OK : THRONG_INVALID_ARGUMENT);
    }
    for (int32_t index = 0; index < count; index++) {
        tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        const float before = agent->speed;
        tg_unit_of(crowd, agent)->settings.top_speed = speeds[index] / crowd->grid->frame.cell_size;
        tg_adapt_speed(crowd, agent);
        tg_step_allow_for(crowd, agent);
        agent->coasting = agent->speed == before ? agent->coasting : 0;
    }
    return THRONG_OK;
}

/* They are set down on the ground as the crowd last saw it. The next update sees to newer walls. */
throng_status throng_crowd_set_positions(throng_crowd *crowd, const throng_unit *units,
                                         const throng_vec2 *positions, int32_t count) {
    TG_TRY(count == 0 || positions != NULL ? tg_check_units(crowd, units, count)
                                           : THRONG_INVALID_ARGUMENT);
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->places, count));
    for (int32_t index = 0; index < count; index++) {
        const tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        TG_TRY(tg_check_position(&crowd->grid->frame, positions[index]));
        TG_TRY(find_position(tg_crowd_network(crowd, agent->network), agent->margin,
                             (throng_place){positions[index], agent->level},
                             &crowd->places.items[index]));
    }
    for (int32_t index = 0; index < count; index++) {
        put_down(crowd, tg_agent_of(crowd, (int32_t)units[index].index),
                 crowd->places.items[index]);
    }
    tg_hash_note_batch(crowd, count);
    return THRONG_OK;
}

throng_status throng_crowd_remove_unit(throng_crowd *crowd, throng_unit unit) {
    TG_TRY(tg_check_units(crowd, &unit, 1));
    const int32_t hole = crowd->units.items[unit.index].agent;
    tg_agent_release(crowd, &crowd->agents.items[hole]);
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
