/* A crowd's invariants. They are checked after every update in builds with assertions, and in every
 * crowd that is read from a save. */
#include "crowd/squads.h"

#include "grid/ray.h"

#define LONGEST_TIME 2e6F /* in seconds; timers stop short of it */

static bool is_near_map(throng_vec2 point) {
    return fabsf(point.x) <= 4 * THRONG_MAX_SIDE && fabsf(point.y) <= 4 * THRONG_MAX_SIDE;
}

static bool is_direction(throng_vec2 vector) {
    return tg_length(vector) < 2;
}

static bool is_direction_or_none(throng_vec2 vector) {
    return tg_length(vector) == 0 || tg_within(tg_length(vector), 0.99F, 1.01F);
}

static bool is_index(int32_t index, int32_t count) {
    return index >= 0 && index < count;
}

static bool is_link(int32_t index, int32_t count) {
    return index >= TG_NONE && index < count;
}

static bool is_base(const throng_crowd *crowd, int32_t index) {
    const tg_network *network = tg_graph_network_at(crowd->graph, index);
    return network != NULL && network == network->base;
}

static bool has_sound_settings(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_settings *settings = &tg_unit_of(crowd, agent)->settings;
    return is_base(crowd, agent->network) && agent->network < crowd->grounds.count &&
           crowd->grounds.items[agent->network].open.count > 0 && tg_is_level(agent->level) &&
           (agent->level == 0 || tg_has_levels(tg_crowd_network(crowd, agent->network)->layer)) &&
           tg_holds_point(&crowd->grid->frame, agent->position) &&
           tg_holds_point(&crowd->grid->frame,
                          tg_shift(tg_agent_layer(crowd, agent), agent->position)) &&
           tg_within(agent->radius, TG_LEAST_RADIUS, THRONG_MAX_RADIUS_CELLS) &&
           tg_within(agent->speed, 0, THRONG_MAX_SPEED_CELLS) &&
           tg_within(agent->acceleration, TG_LEAST_ACCELERATION, TG_MOST_ACCELERATION) &&
           tg_within(agent->margin, TG_LEAST_MARGIN, 0.5F) && agent->player < THRONG_MAX_PLAYERS &&
           agent->priority <= THRONG_MAX_UNIT_PRIORITY &&
           agent->collision.layer < THRONG_COLLISION_LAYERS &&
           agent->collision.flies ==
               (tg_crowd_network(crowd, agent->network)->class->number == THRONG_FLYING_CLASS) &&
           tg_within(tg_length(agent->facing), agent->turns_slowly ? 0.99F : 1e-6F, 1.01F) &&
           tg_within(settings->top_speed, agent->speed, THRONG_MAX_SPEED_CELLS) &&
           settings->turn_rate >= 0 && tg_within(settings->uphill_drag, 0, TG_MOST_UPHILL_DRAG);
}

static bool has_sound_motion(const throng_crowd *crowd, const tg_agent *agent) {
    return is_near_map(agent->velocity) && is_near_map(agent->preferred) &&
           is_near_map(agent->slot) && is_near_map(agent->waypoint) && is_near_map(agent->mark) &&
           tg_within(agent->recheck_in, -1, 1) && tg_within(agent->lane, 0, 1) &&
           agent->station >= 0 && tg_within(agent->headway, 0, 1) &&
           tg_within(agent->stalled, 0, LONGEST_TIME) &&
           tg_within(agent->earlier_stall, 0, LONGEST_TIME) &&
           tg_within(agent->waited, 0, LONGEST_TIME) &&
           is_link(agent->blocker, crowd->units.count) && tg_within(agent->side, -1, 1) &&
           tg_within(agent->veer, 0, TG_BACKING_VEER) &&
           tg_within(agent->range, 0, THRONG_MAX_SIDE) && agent->squeeze <= TG_SQUEEZING &&
           (agent->falls_short | agent->is_stranded | agent->is_crowded | agent->is_exposed |
            agent->keeps_right | agent->is_barred | agent->is_in_the_open | agent->turns_slowly |
            agent->feels_ground | agent->is_knocked | agent->is_crossing) <= 1;
}

static bool has_sound_order(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->mode <= TG_DRIVEN) {
        return agent->squad == TG_NONE && agent->order == TG_NONE && !agent->is_pursuer &&
               agent->route == TG_NO_ROUTE && agent->slot_kind == TG_NO_SLOT;
    }
    if (agent->mode > TG_NEAREST || agent->route > TG_STRAIGHT ||
        agent->slot_kind > TG_FORMATION_SLOT || !is_index(agent->squad, crowd->squads.count) ||
        agent->order != tg_squad_of(crowd, agent)->order ||
        !is_index(agent->order, crowd->orders.count) ||
        agent->is_pursuer != tg_is_pursuit(tg_order_of(crowd, agent))) {
        return false;
    }
    const tg_path *path = &crowd->paths.items[agent->unit];
    const bool has_slot = agent->slot_kind != TG_NO_SLOT;
    return (agent->route != TG_BY_PATH ||
            (tg_quick_route_is_sound(&path->route, &crowd->grid->frame) &&
             is_index(path->corner, path->route.count) && tg_within(path->age, 0, LONGEST_TIME))) &&
           (agent->is_pursuer
                ? !has_slot
                : agent->mode != TG_FOLLOWING && (has_slot || agent->route != TG_STRAIGHT));
}

static bool is_sound_unit(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_unit *unit = tg_unit_of(crowd, agent);
    return tg_is_level(unit->slot_level) && tg_is_level(unit->exit_level) &&
           is_near_map(unit->offset) && unit->shortfall >= 0 &&
           tg_within(unit->leash_growth, 0, 100) && is_near_map(unit->drive) &&
           is_near_map(unit->knock) && tg_holds_point(&crowd->grid->frame, unit->crossing.exit) &&
           tg_within(unit->least_passed, 0, THRONG_MAX_RADIUS_CELLS) &&
           tg_within(unit->depth, 0, THRONG_MAX_SIDE) &&
           tg_within(unit->closest, 0, TG_CLOSE_RANGE) &&
           tg_within(unit->baffled, 0, TG_JAM_TIME) && unit->crossing.seconds_left >= 0 &&
           agent->has_queue == (crowd->queues.items[agent->unit].count > 0);
}

static bool has_sound_agents(const throng_crowd *crowd) {
    if (crowd->units.count != crowd->unit_slots.generations.count ||
        crowd->agents.count != crowd->units.count - crowd->unit_slots.vacant.count ||
        crowd->wants.count != crowd->agents.count || crowd->queues.count != crowd->units.count) {
        return false;
    }
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        if (!is_index(agent->unit, crowd->units.count) ||
            !tg_slots_in_use(&crowd->unit_slots, agent->unit)) {
            return false;
        }
        if (tg_unit_of(crowd, agent)->agent != index || !is_sound_unit(crowd, agent) ||
            !has_sound_settings(crowd, agent) || !has_sound_motion(crowd, agent) ||
            !has_sound_order(crowd, agent)) {
            return false;
        }
    }
    return true;
}

/* A link back to each one before means that none is listed twice. */
static bool has_sound_members(const throng_crowd *crowd, int32_t index) {
    const tg_squad *squad = &crowd->squads.items[index];
    int32_t count = 0;
    for (int32_t before = TG_NONE, unit = squad->first_member; unit != TG_NONE; count++) {
        if (!is_index(unit, crowd->units.count) || !tg_slots_in_use(&crowd->unit_slots, unit) ||
            crowd->units.items[unit].previous_member != before ||
            tg_agent_of(crowd, unit)->squad != index ||
            tg_agent_of(crowd, unit)->network != squad->network) {
            return false;
        }
        before = unit;
        unit = crowd->units.items[unit].next_member;
    }
    return count > 0 && count == squad->member_count;
}

/* It is one of the crowd's, over this network, and has one owner. */
static bool is_own_overlay(const throng_crowd *crowd, int32_t index, int32_t base) {
    if (index == TG_NONE) {
        return true;
    }
    int32_t owners = 0;
    for (int32_t squad = 0; squad < crowd->squads.count; squad++) {
        owners += crowd->squads.items[squad].order != TG_NONE &&
                  crowd->squads.items[squad].overlay == index;
    }
    for (int32_t view = 0; view < crowd->views.count; view++) {
        owners += crowd->views.items[view].overlay == index;
    }
    const tg_network *overlay = tg_graph_network_at(crowd->graph, index);
    return owners == 1 && overlay != NULL && tg_is_crowd_overlay(overlay) &&
           overlay->base->index == base;
}

static bool is_own_field(const throng_crowd *crowd, const tg_squad *squad, throng_field handle) {
    const tg_field *field = handle.generation != 0 ? tg_flow_field(crowd->flow, handle) : NULL;
    if (field == NULL) {
        return true;
    }
    const int32_t network = tg_field_network(field)->index;
    const tg_order *order = &crowd->orders.items[squad->order];
    return (network == squad->network || network == squad->overlay) &&
           (tg_field_goal(field)->kind == THRONG_GOAL_MOVING) ==
               (tg_is_pursuit(order) && !tg_is_ranged(order));
}

static bool has_sound_centreline(const tg_squad *squad) {
    bool is_sound =
        tg_within(squad->half_width, 0, THRONG_MAX_SIDE) &&
        tg_within(squad->station_spacing, squad->centreline.count > 0 ? 1 : 0, THRONG_MAX_SIDE) &&
        is_direction(squad->first_heading);
    for (int32_t index = 0; index < squad->centreline.count; index++) {
        const tg_station *station = &squad->centreline.items[index];
        is_sound &= tg_is_level(station->level) && is_near_map(station->point) &&
                    is_direction(station->heading) &&
                    is_near_map((throng_vec2){station->left, station->right}) &&
                    is_near_map((throng_vec2){station->middle, 0});
    }
    return is_sound;
}

static bool is_sound_courtesy(const tg_courtesy *courtesy) {
    return courtesy->front >= 0 && tg_within(courtesy->speed, 0, THRONG_MAX_SPEED_CELLS) &&
           courtesy->free_run >= 0 && courtesy->waited >= 0 && courtesy->has_room <= 1 &&
           tg_within(courtesy->sidestep, -THRONG_MAX_SIDE, THRONG_MAX_SIDE);
}

static bool is_sound_squad(const throng_crowd *crowd, int32_t index) {
    const tg_squad *squad = &crowd->squads.items[index];
    return has_sound_members(crowd, index) && squad->activity <= TG_DORMANT &&
           is_link(squad->view, crowd->views.count) &&
           (squad->view == TG_NONE || crowd->views.items[squad->view].network == squad->network) &&
           tg_within(squad->margin, TG_LEAST_MARGIN, 0.5F) &&
           tg_within(squad->review_in, 0, LONGEST_TIME) && is_sound_courtesy(&squad->courtesy) &&
           (squad->is_group | squad->wants_slots | squad->has_lanes) <= 1 &&
           is_own_overlay(crowd, squad->overlay, squad->network) &&
           is_own_field(crowd, squad, squad->handle) &&
           is_own_field(crowd, squad, squad->next_handle) &&
           tg_holds_point(&crowd->grid->frame, squad->aim) && has_sound_centreline(squad);
}

static bool is_sound_command(const throng_crowd *crowd, const tg_command *command,
                             const tg_cells *cells) {
    const tg_move *move = &command->move;
    const tg_pursuit *pursuit = &command->pursuit;
    if (!is_index(command->team, THRONG_MAX_PLAYERS)) {
        return false;
    }
    if (command->kind == TG_PURSUIT) {
        return pursuit->target.index < (uint32_t)crowd->units.count &&
               tg_within(pursuit->distance, 0, THRONG_MAX_SIDE) && !tg_is_private(command);
    }
    return command->kind == TG_MOVE && !pursuit->is_ranged &&
           move->goal_kind <= THRONG_GOAL_CELLS && move->goal_kind != THRONG_GOAL_MOVING &&
           tg_goal_check(&crowd->grid->frame, tg_move_goal(move, cells)) == THRONG_OK &&
           move->formation <= THRONG_FORMATION_KEEP && is_direction_or_none(move->facing) &&
           (move->formation == THRONG_FORMATION_PATCH ||
            (move->goal_kind == THRONG_GOAL_POINT && tg_within(move->spacing, 1, 100)));
}

static bool has_sound_progress(const throng_crowd *crowd, const tg_order *order) {
    const tg_target *target = &order->target;
    const tg_arrival *arrival = &order->arrival;
    return tg_holds_point(&crowd->grid->frame, target->position) && is_near_map(target->velocity) &&
           is_direction_or_none(target->heading) && tg_is_level(target->level) &&
           tg_within(target->radius, 0, THRONG_MAX_RADIUS_CELLS) && order->pace > 0 &&
           is_near_map(arrival->centre) && tg_within(arrival->reach, 0, 1e12F) &&
           tg_within(arrival->cooldown, 0, LONGEST_TIME) && arrival->formed_count >= 0 &&
           is_direction_or_none(arrival->facing) && is_direction_or_none(arrival->first_heading);
}

/* Counts its squads in `squads`. */
static bool is_sound_order(const throng_crowd *crowd, int32_t index, int32_t *squads) {
    const tg_order *order = &crowd->orders.items[index];
    int32_t members = 0;
    for (int32_t before = TG_NONE, squad = order->first_squad; squad != TG_NONE; ++*squads) {
        if (!is_index(squad, crowd->squads.count) || crowd->squads.items[squad].order != index ||
            crowd->squads.items[squad].previous_squad != before || !is_sound_squad(crowd, squad)) {
            return false;
        }
        members += crowd->squads.items[squad].member_count;
        before = squad;
        squad = crowd->squads.items[squad].next_squad;
    }
    return members > 0 && members == order->member_count &&
           is_sound_command(crowd, &order->command, &order->cells) &&
           has_sound_progress(crowd, order);
}

/* With those in use, the vacant ones must make up the whole of each array. */
static bool has_sound_vacancies(const throng_crowd *crowd, int32_t orders, int32_t squads) {
    for (int32_t index = crowd->vacant_order; index != TG_NONE;
         index = crowd->orders.items[index].first_squad) {
        if (!is_index(index, crowd->orders.count) || ++orders > crowd->orders.count ||
            crowd->orders.items[index].command.kind != TG_NO_ORDER) {
            return false;
        }
    }
    for (int32_t index = crowd->vacant_squad; index != TG_NONE;
         index = crowd->squads.items[index].next_squad) {
        if (!is_index(index, crowd->squads.count) || ++squads > crowd->squads.count ||
            crowd->squads.items[index].order != TG_NONE ||
            crowd->squads.items[index].handle.generation != 0) {
            return false;
        }
    }
    return orders == crowd->orders.count && squads == crowd->squads.count;
}

static bool has_sound_orders(const throng_crowd *crowd) {
    int32_t orders = 0;
    int32_t squads = 0;
    int64_t unlisted = 0;
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        unlisted += crowd->agents.items[index].squad != TG_NONE;
    }
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        if (crowd->orders.items[index].command.kind == TG_NO_ORDER) {
            continue;
        }
        if (!is_sound_order(crowd, index, &squads)) {
            return false;
        }
        unlisted -= crowd->orders.items[index].member_count;
        orders++;
    }
    return unlisted == 0 && has_sound_vacancies(crowd, orders, squads);
}

/* A save's reader has counted each brief's holders. */
static bool has_sound_briefs(const throng_crowd *crowd) {
    bool is_sound = crowd->briefs.count == crowd->brief_slots.generations.count;
    int64_t unaccounted = 0;
    for (int32_t index = 0; is_sound && index < crowd->briefs.count; index++) {
        const tg_brief *brief = &crowd->briefs.items[index];
        unaccounted += brief->holder_count;
        is_sound = tg_slots_in_use(&crowd->brief_slots, index)
                       ? brief->holder_count > 0 && is_link(brief->order, crowd->orders.count) &&
                             is_sound_command(crowd, &brief->command, &brief->cells)
                       : brief->holder_count == 0;
    }
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        unaccounted -= crowd->queues.items[crowd->agents.items[index].unit].count;
    }
    return is_sound && unaccounted == 0;
}

static bool has_sound_knowledge(const throng_crowd *crowd) {
    const int32_t sectors = crowd->grid->frame.sector_count;
    bool is_sound = tg_within(crowd->census_in, 0, LONGEST_TIME);
    for (int32_t index = 0; index < crowd->views.count; index++) {
        const tg_team_view *view = &crowd->views.items[index];
        is_sound = is_sound && is_index(view->team, THRONG_MAX_PLAYERS) &&
                   is_base(crowd, view->network) &&
                   view->collision.layer < THRONG_COLLISION_LAYERS &&
                   is_own_overlay(crowd, view->overlay, view->network) &&
                   tg_within(view->cursor, 0, (float)sectors) &&
                   tg_within(view->unused_for, 0, LONGEST_TIME);
    }
    for (int32_t index = 0; index < crowd->grounds.count; index++) {
        const int32_t rows = crowd->grounds.items[index].open.count;
        is_sound &= rows == 0 || (rows == sectors * TG_WINDOW && is_base(crowd, index));
    }
    for (int32_t player = 0; player < THRONG_MAX_PLAYERS; player++) {
        is_sound &= crowd->teams[player] < THRONG_MAX_PLAYERS;
    }
    return is_sound;
}

bool tg_crowd_is_sound(const throng_crowd *crowd) {
    return tg_crowd_def_is_valid(&crowd->def) && crowd->next_to_plan >= 0 &&
           (crowd->next_to_review == 0 || is_index(crowd->next_to_review, crowd->squads.count)) &&
           has_sound_knowledge(crowd) && has_sound_agents(crowd) && has_sound_orders(crowd) &&
           has_sound_briefs(crowd);
}
