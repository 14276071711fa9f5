/* Going on to a queued order: who goes together, when, and in what shape. */
#include "crowd/queue.h"

#include "crowd/squads.h"

static bool has_next(const throng_crowd *crowd, const tg_agent *agent, uint32_t brief) {
    return agent->has_queue && tg_queue_of(crowd, agent)->items[0] == brief && !tg_is_aside(agent);
}

static throng_status add_to_batch(throng_crowd *crowd, const tg_agent *agent) {
    return TG_PUSH(crowd->allocator, &crowd->batch, tg_handle_of(crowd, agent));
}

/* A group turns at a waypoint as one, which keeps its shape. The tail of a long column goes on to
 * the waypoint, and turns there later. Each must come to an area itself, as a worker does to a
 * mine. */
static throng_status add_mates_at_waypoint(throng_crowd *crowd, const tg_agent *agent,
                                           uint32_t brief) {
    const tg_order *order = tg_order_of(crowd, agent);
    if (order->command.move.goal_kind != THRONG_GOAL_POINT) {
        return THRONG_OK;
    }
    TG_EACH_IN_ORDER(crowd, order, mate) {
        if (mate != agent && has_next(crowd, mate, brief) && mate->slot_kind != TG_NO_SLOT &&
            tg_distance(mate->position, mate->slot) < order->arrival.reach + TG_WAYPOINT_SLACK) {
            TG_TRY(add_to_batch(crowd, mate));
        }
    }
    return THRONG_OK;
}

/* The wing of a wide formation may reach its slot while the middle of the batch is still far off.
 * Nobody waits for one that has stalled. */
static bool is_ahead_of_formation(const throng_crowd *crowd, const tg_agent *agent) {
    if (!tg_has_formation(tg_order_of(crowd, agent))) {
        return false;
    }
    throng_vec2 to_go = {0, 0};
    float area = 0;
    for (int32_t index = 0; index < crowd->batch.count; index++) {
        const tg_agent *mate = tg_batched(crowd, index);
        if (tg_is_moving(mate) && mate->stalled < TG_SETTLE_TIME) {
            to_go = tg_add(to_go, tg_subtract(mate->slot, mate->position));
        }
        area += mate->radius * mate->radius;
    }
    return tg_length(to_go) / (float)crowd->batch.count >
           TG_PATCH_RADIUS * sqrtf(area) + tg_braking_distance(agent) + TG_WAYPOINT_SLACK;
}

/* As when a target is removed. Agents are served in turn, so the others come after this one. */
static throng_status add_those_left_idle(throng_crowd *crowd, const tg_agent *agent,
                                         uint32_t brief) {
    const int32_t count = crowd->agents.count;
    for (int32_t index = tg_unit_of(crowd, agent)->agent + 1;
         (index = tg_next_that_wants(crowd, index, count, TG_WANTS_NEXT_ORDER)) < count; index++) {
        const tg_agent *other = &crowd->agents.items[index];
        TG_TRY(other->squad == TG_NONE && has_next(crowd, other, brief) ? add_to_batch(crowd, other)
                                                                        : THRONG_OK);
    }
    return THRONG_OK;
}

/* Where it would have come to rest at this waypoint, from the middle of its group. */
static throng_vec2 place_in_group(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const tg_arrival *arrival = &order->arrival;
    if (order->command.move.formation != THRONG_FORMATION_KEEP) {
        return tg_at_most(tg_subtract(agent->slot, arrival->centre),
                          arrival->reach + TG_WAYPOINT_SLACK);
    }
    const throng_vec2 offset = tg_unit_of(crowd, agent)->offset;
    const throng_vec2 seen = tg_seen_along(arrival->first_heading, offset);
    return arrival->formed_count == 0 ? offset
                                      : tg_add(tg_scale(arrival->facing, seen.y),
                                               tg_scale(tg_right_of(arrival->facing), seen.x));
}

/* The way to a waypoint may have strung a group out, so the shape to keep is not the one that it
 * has there. Only the first to go on from a move that had no shape set a new one. */
static throng_status give_kept_shape(throng_crowd *crowd, tg_brief *brief) {
    const int32_t count = crowd->batch.count;
    const bool had_shape =
        tg_order_of(crowd, tg_batched(crowd, 0))->command.move.formation == THRONG_FORMATION_KEEP;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->points, count));
    for (int32_t index = 0; index < count; index++) {
        crowd->points.items[index] =
            tg_without_dust(place_in_group(crowd, tg_batched(crowd, index)));
    }
    TG_TRY(tg_give_order(crowd, brief));
    tg_order *order = tg_order_of(crowd, tg_batched(crowd, 0));
    for (int32_t index = 0; (had_shape || order->member_count > count) && index < count; index++) {
        const throng_vec2 place = crowd->points.items[index];
        tg_unit_of(crowd, tg_batched(crowd, index))->offset = place;
        order->arrival.reach = tg_max_float(order->arrival.reach, tg_length(place));
    }
    return THRONG_OK;
}

static throng_status begin_batch(throng_crowd *crowd, tg_brief *brief, bool is_at_waypoint) {
    const float pace = is_at_waypoint ? tg_order_of(crowd, tg_batched(crowd, 0))->pace : INFINITY;
    TG_TRY(tg_reserve_events(crowd, crowd->batch.count));
    TG_TRY(tg_list_recruits(crowd, crowd->batch.items, crowd->batch.count));
    TG_TRY(is_at_waypoint && brief->command.move.formation == THRONG_FORMATION_KEEP
               ? give_kept_shape(crowd, brief)
               : tg_give_order(crowd, brief));
    /* Its slowest may have been left behind. */
    if (brief->command.move.keeps_pace) {
        tg_limit_pace(crowd, tg_order_of(crowd, tg_batched(crowd, 0)), pace);
    }
    for (int32_t index = 0; index < crowd->batch.count; index++) {
        tg_queue_move_on(crowd, tg_batched(crowd, index));
        if (is_at_waypoint) {
            tg_announce(crowd, tg_batched(crowd, index), THRONG_EVENT_WAYPOINT);
        }
    }
    return THRONG_OK;
}

throng_status tg_begin_next_order(throng_crowd *crowd, tg_agent *agent, float seconds) {
    const uint32_t brief = tg_queue_of(crowd, agent)->items[0];
    /* If every leg were cut off, it would plan a new one at each update. */
    if (agent->falls_short && crowd->briefs.items[brief].is_patrol &&
        !tg_comes_round(crowd, TG_BARRED_PATROL, seconds)) {
        return THRONG_OK;
    }
    const bool is_at_waypoint = agent->squad != TG_NONE;
    crowd->batch.count = 0;
    TG_TRY(add_to_batch(crowd, agent));
    if (crowd->briefs.items[brief].holder_count > 1) {
        TG_TRY(is_at_waypoint ? add_mates_at_waypoint(crowd, agent, brief)
                              : add_those_left_idle(crowd, agent, brief));
    }
    if (!is_at_waypoint || !is_ahead_of_formation(crowd, agent)) {
        TG_TRY(begin_batch(crowd, &crowd->briefs.items[brief], is_at_waypoint));
    }
    for (int32_t index = 0; index < crowd->batch.count; index++) {
        *tg_wants_of(crowd, tg_batched(crowd, index)) &= (uint8_t)~TG_WANTS_NEXT_ORDER;
    }
    return THRONG_OK;
}
