/* What a game reads of its units. */
#include "crowd/pursuit.h"
#include "crowd/routes.h"
#include "crowd/squads.h"
#include "crowd/state.h"

/* Of its cell on the map, which for an even size may not be its cell in its layer. */
static int32_t level_of(const throng_crowd *crowd, const tg_agent *agent) {
    return tg_level_at(tg_agent_walls(crowd, agent), agent->position);
}

throng_status throng_crowd_get_unit(const throng_crowd *crowd, throng_unit unit,
                                    throng_unit_def *def) {
    TG_TRY(def != NULL ? tg_check_units(crowd, &unit, 1) : THRONG_INVALID_ARGUMENT);
    const tg_agent *agent = tg_agent_of(crowd, (int32_t)unit.index);
    const tg_settings *settings = &tg_unit_of(crowd, agent)->settings;
    const tg_frame *frame = &crowd->grid->frame;
    const int32_t movement_class =
        tg_class_without_team(tg_crowd_network(crowd, agent->network)->class->number);
    *def = (throng_unit_def){.position = tg_to_world(frame, agent->position),
                             .mover = {movement_class, agent->radius * frame->cell_size},
                             .speed = settings->top_speed * frame->cell_size,
                             .acceleration = agent->acceleration * frame->cell_size,
                             .player = agent->player,
                             .facing = tg_normalise(agent->facing),
                             .turn_rate = settings->turn_rate,
                             .collision_layer = agent->collision.layer,
                             .passes_friends = agent->collision.passes_friends,
                             .passes_enemies = agent->collision.passes_enemies,
                             .priority = agent->priority,
                             .is_slowed_by_cost = settings->is_slowed_by_cost != 0,
                             .uphill_drag = settings->uphill_drag,
                             .user = settings->user,
                             .level = level_of(crowd, agent)};
    return THRONG_OK;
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
            states[index] = tg_state_of(crowd, agent);
        }
    }
    return THRONG_OK;
}

throng_status throng_crowd_read_places(const throng_crowd *crowd, const throng_unit *units,
                                       int32_t count, throng_place *places, float *heights) {
    TG_TRY(count == 0 || places != NULL ? tg_check_units(crowd, units, count)
                                        : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        const tg_agent *agent = tg_agent_of(crowd, (int32_t)units[index].index);
        places[index] = (throng_place){tg_to_world(&crowd->grid->frame, agent->position),
                                       level_of(crowd, agent)};
        if (heights != NULL) {
            heights[index] = tg_height_on(crowd->grid, places[index].level, agent->position);
        }
    }
    return THRONG_OK;
}

static throng_goal goal_at(const throng_crowd *crowd, throng_goal_kind kind, throng_place place) {
    const throng_vec2 point = tg_to_world(&crowd->grid->frame, place.position);
    return (throng_goal){.kind = kind, .low = point, .high = point, .level = place.level};
}

static throng_goal goal_of(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->squad == TG_NONE) {
        return goal_at(crowd, THRONG_GOAL_POINT, tg_place_of(agent));
    }
    const tg_order *order = tg_order_of(crowd, agent);
    return tg_is_pursuit(order)
               ? goal_at(crowd, THRONG_GOAL_MOVING,
                         (throng_place){order->target.position, order->target.level})
               : tg_order_goal(order);
}

/* From one of a path's corners to the last that is reached on foot. */
static float length_from(const tg_quick_route *route, int32_t corner) {
    float length = 0;
    while (++corner < route->count - (route->link.generation != 0)) {
        length += tg_distance(route->corners[corner - 1], route->corners[corner]);
    }
    return length;
}

/* Beyond the corners that it knows, only the cost is known. */
static float left_on_path(const tg_path *path, const tg_agent *agent) {
    const tg_quick_route *route = &path->route;
    const float known = tg_distance(path->start, route->corners[0]) + length_from(route, 0);
    return tg_distance(agent->position, agent->waypoint) + length_from(route, path->corner) +
           (route->ends ? 0 : tg_max_float(route->cost - known, 0));
}

/* INFINITY if it has no path or field to go by. */
static float left_on_route(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 from) {
    if (agent->route == TG_BY_PATH && !agent->is_crossing) {
        return left_on_path(&crowd->paths.items[agent->unit], agent);
    }
    const tg_field *field = tg_field_ahead(crowd, agent);
    const int32_t level = agent->is_crossing ? tg_unit_of(crowd, agent)->exit_level : agent->level;
    return field != NULL
               ? tg_field_cost_at(
                     field, (throng_place){tg_shift(tg_agent_layer(crowd, agent), from), level})
               : INFINITY;
}

static float distance_left(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->mode != TG_TRAVELLING) {
        return 0;
    }
    const throng_vec2 from =
        agent->is_crossing ? tg_unit_of(crowd, agent)->crossing.exit : agent->position;
    const float left = left_on_route(crowd, agent, from);
    const tg_order *order = tg_order_of(crowd, agent);
    const throng_vec2 end = tg_is_pursuit(order)             ? tg_pursuer_end(crowd, agent)
                            : agent->slot_kind != TG_NO_SLOT ? agent->slot
                                                             : order->arrival.centre;
    /* The price of a way through units that cannot be pushed is no measure of it. */
    return left < TG_CLOSED_PRICE / 2 ? left : tg_distance(from, end);
}

static throng_unit_info describe(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_unit *unit = tg_unit_of(crowd, agent);
    const tg_crossing crossing = agent->is_crossing ? unit->crossing : (tg_crossing){0};
    return (throng_unit_info){
        .facing = tg_normalise(agent->facing),
        .preferred_velocity =
            tg_scale(agent->preferred, tg_is_moving(agent) ? crowd->grid->frame.cell_size : 0),
        .goal = goal_of(crowd, agent),
        .distance_left = distance_left(crowd, agent) * crowd->grid->frame.cell_size,
        .target = agent->squad != TG_NONE ? tg_order_of(crowd, agent)->command.pursuit.target
                                          : (throng_unit){0, 0},
        .link = crossing.link,
        .crossing_left = crossing.seconds_left,
        .queued_count = crowd->queues.items[agent->unit].count,
        .user = unit->settings.user};
}

throng_status throng_crowd_describe(const throng_crowd *crowd, const throng_unit *units,
                                    int32_t count, throng_unit_info *infos) {
    TG_TRY(count == 0 || infos != NULL ? tg_check_units(crowd, units, count)
                                       : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        infos[index] = describe(crowd, tg_agent_of(crowd, (int32_t)units[index].index));
    }
    return THRONG_OK;
}
