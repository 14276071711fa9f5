/* What a game reads of its units. */
#include "crowd/squads.h"
#include "crowd/state.h"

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
                             .user = settings->user};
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

static throng_goal goal_of(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_frame *frame = &crowd->grid->frame;
    if (agent->squad == TG_NONE) {
        return throng_goal_point(tg_to_world(frame, agent->position));
    }
    const tg_order *order = tg_order_of(crowd, agent);
    return tg_is_pursuit(order) ? throng_goal_moving(tg_to_world(frame, order->target.position))
                                : tg_order_goal(order);
}

static throng_unit_info describe(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_unit *unit = tg_unit_of(crowd, agent);
    const tg_crossing crossing = agent->is_crossing ? unit->crossing : (tg_crossing){0};
    return (throng_unit_info){
        .facing = tg_normalise(agent->facing),
        .preferred_velocity =
            tg_scale(agent->preferred, tg_is_moving(agent) ? crowd->grid->frame.cell_size : 0),
        .goal = goal_of(crowd, agent),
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
