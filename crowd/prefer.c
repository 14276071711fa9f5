/* Stage 3: the velocity that each unit would take if it were alone. */
#include "crowd/pursuit.h"
#include "crowd/slots.h"
#include "crowd/traffic.h"

static void lose_route(const throng_crowd *crowd, tg_agent *agent) {
    agent->route = TG_NO_ROUTE;
    *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
}

static void recheck(const throng_crowd *crowd, tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    agent->recheck_in = TG_RECHECK_PERIOD;
    agent->is_barred = (agent->is_barred || agent->side != 0) && agent->route != TG_STRAIGHT &&
                       tg_is_barred(crowd, agent);
    if (tg_may_go_straight(crowd, agent)) {
        agent->route = TG_STRAIGHT;
    } else if (agent->route == TG_STRAIGHT) {
        lose_route(crowd, agent);
    } else if (agent->route == TG_BY_PATH) {
        tg_recheck_path(crowd, agent);
        const bool has_field =
            tg_squad_of(crowd, agent)->field != NULL && agent->slot_kind == TG_NO_SLOT;
        if (has_field ? tg_field_leads_on(crowd, agent)
                      : agent->is_pursuer && tg_aim_has_strayed(agent->slot, order->target.position,
                                                                agent->position)) {
            *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
        }
    }
    if (agent->mode == TG_FOLLOWING && agent->route != TG_STRAIGHT) {
        tg_event_fell_behind(agent);
    }
}

/* It keeps going while its route is found. One that stands waits a moment, and then makes a start.
 */
static throng_vec2 carry_on(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const tg_order *order = tg_order_of(crowd, agent);
    *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
    if (tg_length(agent->velocity) > 0.1F * agent->speed) {
        return agent->velocity;
    }
    const throng_vec2 goal = tg_is_pursuit(order)             ? order->target.position
                             : agent->slot_kind != TG_NO_SLOT ? agent->slot
                                                              : order->arrival.centre;
    return tg_whole_stall(agent) < TG_FIELD_WAIT ? (throng_vec2){0, 0}
                                                 : tg_velocity_to_stop_at(agent, goal, seconds);
}

/* It has come as far as its field or its path goes. */
static void reach_end(const throng_crowd *crowd, tg_agent *agent, bool reaches_goal) {
    if (!agent->is_pursuer) {
        *tg_wants_of(crowd, agent) |= TG_WANTS_SLOT;
    } else if (!reaches_goal && !tg_pursuer_takes_aim(crowd, agent)) {
        tg_pursuer_rest(crowd, agent, true);
    } else {
        agent->recheck_in = 0;
        *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
    }
}

/* Giving way is no stall. */
static throng_vec2 march(const tg_squad *squad, tg_agent *agent, throng_vec2 along_field) {
    const float speed = tg_speed_in_free_run(&squad->courtesy, agent->speed);
    if (speed < agent->speed) {
        tg_end_stall(agent);
    }
    return tg_scale(tg_follow_lane(squad, agent, along_field), speed);
}

static throng_vec2 follow_field(const throng_crowd *crowd, tg_agent *agent, throng_steer steer,
                                float seconds) {
    const tg_squad *squad = tg_squad_of(crowd, agent);
    switch (steer.state) {
    case THRONG_STEER_MOVING:
        *tg_wants_of(crowd, agent) |= tg_touches_link(crowd, agent) ? TG_WANTS_LINK : 0;
        return march(squad, agent, steer.direction);
    case THRONG_STEER_LINK:
        *tg_wants_of(crowd, agent) |= TG_WANTS_LINK;
        return (throng_vec2){0, 0};
    case THRONG_STEER_ARRIVED:
    case THRONG_STEER_NEAREST:
        /* Only a path leads to the very nearest point, which may be in range. */
        reach_end(crowd, agent,
                  steer.state == THRONG_STEER_ARRIVED || tg_is_ranged(tg_order_of(crowd, agent)));
        return (throng_vec2){0, 0};
    default:
        lose_route(crowd, agent);
        return carry_on(crowd, agent, seconds);
    }
}

static throng_vec2 follow_path(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const throng_vec2 velocity = tg_follow_path(crowd, agent, seconds);
    const float distance = tg_distance(agent->position, agent->waypoint);
    const tg_path *path = &crowd->paths.items[agent->unit];
    if (distance > tg_slot_lead(agent) || !tg_path_is_ending(path)) {
        return velocity;
    }
    const tg_order *order = tg_order_of(crowd, agent);
    /* The last step may be the one that brings it in range. */
    const float near =
        agent->radius * (tg_is_ranged(order) && agent->stalled < TG_STALL_ALLOWANCE ? 0.1F : 1);
    if (tg_is_pursuit(order) ? distance < near : agent->slot_kind == TG_NO_SLOT) {
        reach_end(crowd, agent, path->route.reaches_goal);
    }
    return velocity;
}

/* Costs overstate distances on heavy ground, and a straight line cannot find a stand-in. */
static bool is_near_slots(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_arrival *arrival = &tg_order_of(crowd, agent)->arrival;
    const tg_field *field = tg_squad_of(crowd, agent)->field;
    const float near = arrival->reach + tg_slot_lead(agent);
    const float distance = tg_distance(agent->position, arrival->centre);
    if (agent->route == TG_BY_PATH) {
        const tg_path *path = &crowd->paths.items[agent->unit];
        return path->route.ends &&
               tg_distance(tg_shift(tg_agent_layer(crowd, agent), agent->position),
                           path->route.corners[path->route.count - 1]) < near;
    }
    return distance < near ||
           (field != NULL && tg_field_ends_within(field, tg_place_in_layer(crowd, agent), near));
}

throng_vec2 tg_preferred_velocity(const throng_crowd *crowd, tg_agent *agent, throng_steer steer,
                                  float seconds) {
    agent->keeps_right = false;
    if (agent->mode == TG_DRIVEN) {
        return tg_at_most(tg_unit_of(crowd, agent)->drive, agent->speed);
    }
    if (agent->is_pursuer && tg_is_ranged(tg_order_of(crowd, agent)) &&
        tg_stop_in_range(crowd, agent)) {
        return (throng_vec2){0, 0};
    }
    agent->recheck_in -= seconds;
    if (agent->recheck_in <= 0) {
        recheck(crowd, agent);
        if (agent->slot_kind == TG_NO_SLOT && !agent->is_pursuer && is_near_slots(crowd, agent)) {
            *tg_wants_of(crowd, agent) |= TG_WANTS_SLOT;
            agent->recheck_in = TG_RECHECK_PERIOD / 2;
        }
    }
    switch ((tg_route)agent->route) {
    case TG_BY_FIELD:
        return follow_field(crowd, agent, steer, seconds);
    case TG_BY_PATH:
        return follow_path(crowd, agent, seconds);
    case TG_STRAIGHT:
        return agent->slot_kind != TG_NO_SLOT ? tg_velocity_to_stop_at(agent, agent->slot, seconds)
                                              : tg_pursuer_velocity(crowd, agent, seconds);
    default:
        return carry_on(crowd, agent, seconds);
    }
}
