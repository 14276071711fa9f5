#include "crowd/routes.h"

#include "crowd/handling.h"
#include "crowd/levels.h"
#include "crowd/prices.h"
#include "crowd/pursuit.h"
#include "crowd/queue.h"
#include "crowd/slots.h"
#include "crowd/squads.h"
#include "crowd/traffic.h"

/* What one update may spend, so that no tick is long. Both grow with the crowd. */
enum {
    PLANNING_WORK = 100 * TG_QUICK_WORK_PARTS,
    AGENTS_PER_PLANNING_WORK = 32,
    PRICED_SECTORS = 6,
    AGENTS_PER_PRICED_SECTOR = 32768
};

int32_t tg_aim_level(const throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim) {
    const tg_target *target = &crowd->orders.items[squad->order].target;
    return tg_level_after(
        tg_layer_on(tg_crowd_network(crowd, squad->network)->walls, target->level),
        target->position, aim);
}

throng_goal tg_squad_goal(const throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim,
                          float radius) {
    const tg_order *order = &crowd->orders.items[squad->order];
    const tg_layer *layer = tg_crowd_network(crowd, squad->network)->layer;
    if (!tg_is_pursuit(order)) {
        return tg_order_goal(order);
    }
    /* A circle holds whole cells, and here it is enough that their middles are in range. */
    const float reach = order->command.pursuit.distance + order->target.radius + radius + 0.7F;
    const throng_vec2 point = tg_to_world(&layer->frame, aim);
    throng_goal goal = tg_is_ranged(order)
                           ? throng_goal_circle(point, reach * layer->frame.cell_size)
                           : throng_goal_moving(point);
    goal.level = tg_aim_level(crowd, squad, aim);
    return goal;
}

throng_status tg_squad_set_goal(throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim) {
    tg_plan *plan = &crowd->plan;
    plan->network = tg_crowd_network(crowd, squad->network);
    float least_radius = THRONG_MAX_RADIUS_CELLS;
    if (tg_is_ranged(&crowd->orders.items[squad->order])) {
        TG_EACH_IN_SQUAD(crowd, squad, agent) {
            least_radius = tg_min_float(least_radius, agent->radius);
        }
    }
    return tg_goal_set(&plan->goal, crowd->allocator, plan->network->layer,
                       tg_squad_goal(crowd, squad, aim, least_radius));
}

throng_status tg_find_destination(throng_crowd *crowd, const tg_agent *agent, tg_destination *end) {
    tg_plan *plan = &crowd->plan;
    const tg_layer *layer = tg_seen_by(plan->network->layer, agent);
    *end = (tg_destination){TG_NO_KEY, 0};
    TG_TRY(tg_plan_find_home(plan, tg_layer_key(layer, tg_shift(layer, agent->position)),
                             &end->stand_in));
    if (end->stand_in != TG_NO_KEY) {
        /* Never 0, even inside the bounds of scattered cells. */
        end->shortfall =
            1 + tg_box_distance(plan->goal.box, tg_key_centre(&layer->frame, end->stand_in));
    }
    return THRONG_OK;
}

/* After an edit, those who were cut off set off again if they can now get nearer. */
static throng_status look_for_ways(throng_crowd *crowd, const tg_squad *squad) {
    TG_TRY(tg_squad_set_goal(crowd, squad, crowd->orders.items[squad->order].target.position));
    TG_TRY(tg_plan_resolve(&crowd->plan));
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        if (!agent->falls_short || agent->is_stranded) {
            continue;
        }
        tg_destination end;
        TG_TRY(tg_find_destination(crowd, agent, &end));
        if (end.shortfall == 0 || end.shortfall + 1 < crowd->units.items[agent->unit].shortfall) {
            tg_event_way_opened(agent);
            *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
        }
    }
    return THRONG_OK;
}

static throng_status review_squad(throng_crowd *crowd, tg_squad *squad, int32_t *work) {
    int32_t moving_count = 0;
    int32_t unplaced_count = 0;
    bool any_falls_short = false;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        moving_count += tg_is_moving(agent);
        unplaced_count +=
            tg_is_moving(agent) && agent->slot_kind == TG_NO_SLOT && agent->route != TG_STRAIGHT;
        any_falls_short |= agent->falls_short;
    }
    const uint32_t revision = tg_crowd_network(crowd, squad->network)->revision;
    if (any_falls_short && revision != squad->reviewed_revision) {
        TG_TRY(look_for_ways(crowd, squad));
    }
    tg_review_traffic(crowd, squad);
    TG_TRY(tg_squad_review_field(crowd, squad, unplaced_count, work));
    tg_arrival_review(crowd, squad);
    squad->reviewed_revision = revision;
    squad->activity = any_falls_short ? TG_WATCHFUL : moving_count > 0 ? TG_ACTIVE : TG_DORMANT;
    squad->review_in = TG_REVIEW_PERIOD;
    return THRONG_OK;
}

/* Most squads of a few units have no field, and need no call to find that out. */
static bool has_request(const tg_squad *squad) {
    return (squad->handle.generation | squad->next_handle.generation) != 0;
}

/* Squads take turns when there is more to price than one update may. A new one never waits. */
static throng_status tend_squads(throng_crowd *crowd, float seconds) {
    const int32_t count = crowd->squads.count;
    const int32_t allowance = PRICED_SECTORS + crowd->agents.count / AGENTS_PER_PRICED_SECTOR;
    const int32_t first = crowd->next_to_review;
    int32_t work = 0;
    for (int32_t turn = 0; turn < count; turn++) {
        const int32_t index = first + turn < count ? first + turn : first + turn - count;
        tg_squad *squad = &crowd->squads.items[index];
        if (squad->order == TG_NONE || squad->activity == TG_DORMANT) {
            continue;
        }
        if (has_request(squad)) {
            TG_TRY(tg_squad_tend_field(crowd, squad));
            tg_spend_free_run(&squad->courtesy, seconds);
        }
        squad->review_in = tg_max_float(squad->review_in - seconds, 0);
        if (squad->activity == TG_WATCHFUL &&
            squad->reviewed_revision != tg_crowd_network(crowd, squad->network)->revision) {
            squad->review_in = tg_min_float(squad->review_in, TG_WAKING_TIME);
        }
        if (squad->review_in == 0 && (work < allowance || squad->handle.generation == 0)) {
            const bool had_allowance = work < allowance;
            TG_TRY(review_squad(crowd, squad, &work));
            if (had_allowance && work >= allowance) {
                crowd->next_to_review = (index + 1) % count;
            }
        }
    }
    return THRONG_OK;
}

bool tg_may_go_straight(const throng_crowd *crowd, tg_agent *agent) {
    if (agent->is_pursuer) {
        return tg_pursuer_takes_aim(crowd, agent);
    }
    /* A slot may lie against a unit that cannot be pushed. */
    return agent->slot_kind != TG_NO_SLOT &&
           tg_line_serves(crowd, agent, agent->slot, 2 * agent->radius + 1) &&
           tg_is_level_with_slot(crowd, agent);
}

static throng_steer_state field_state(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_squad *squad = tg_squad_of(crowd, agent);

    return squad->field != NULL && agent->slot_kind == TG_NO_SLOT
               ? tg_field_steer(squad->field, squad->margin, tg_place_in_layer(crowd, agent)).state
               : THRONG_STEER_PENDING;
}

bool tg_field_leads_on(const throng_crowd *crowd, const tg_agent *agent) {
    const throng_steer_state state = field_state(crowd, agent);
    /* At the end of a pursuit's field the target has moved on, and only a path can follow it. */
    return state == THRONG_STEER_ARRIVED   ? !agent->is_pursuer
           : state == THRONG_STEER_NEAREST ? !tg_is_ranged(tg_order_of(crowd, agent))
                                           : state < THRONG_STEER_ESCAPING;
}

/* Clears the agent's wish for a path, unless it must wait. */
static throng_status route_agent(throng_crowd *crowd, tg_agent *agent, bool may_plan,
                                 int32_t *work) {
    tg_squad *squad = tg_squad_of(crowd, agent);
    tg_squad_wake(squad);
    if (tg_may_go_straight(crowd, agent)) {
        agent->route = TG_STRAIGHT;
    } else if (tg_field_leads_on(crowd, agent)) {
        agent->route = TG_BY_FIELD;
    } else if (!may_plan || (squad->handle.generation != 0 && squad->field == NULL &&
                             tg_whole_stall(agent) < TG_FIELD_WAIT)) {
        return THRONG_OK;
    } else {
        TG_TRY(field_state(crowd, agent) == THRONG_STEER_OUTSIDE
                   ? tg_squad_extend_field(crowd, agent)
                   : THRONG_OK);
        /* Only a save that was tampered with has a unit with no way out of a wall. */
        const throng_status status = tg_plan_path(crowd, agent, work);
        TG_TRY(status != THRONG_NOT_FOUND ? status : THRONG_OK);
    }
    *tg_wants_of(crowd, agent) &= (uint8_t)~TG_WANTS_PATH;
    return THRONG_OK;
}

static throng_status route_agents(throng_crowd *crowd, int32_t first, int32_t end,
                                  bool have_no_route, int32_t *work) {
    const int32_t allowance = PLANNING_WORK + crowd->agents.count / AGENTS_PER_PLANNING_WORK;
    for (int32_t index = first;
         (index = tg_next_that_wants(crowd, index, end, TG_WANTS_PATH)) < end; index++) {
        tg_agent *agent = &crowd->agents.items[index];
        if (!tg_is_under_way(agent)) {
            crowd->wants.items[index] &= (uint8_t)~TG_WANTS_PATH;
        } else if ((agent->route == TG_NO_ROUTE) == have_no_route) {
            const bool may_plan = *work < allowance;
            TG_TRY(route_agent(crowd, agent, may_plan, work));
            crowd->next_to_plan = may_plan && *work >= allowance ? index + 1 : crowd->next_to_plan;
        }
    }
    return THRONG_OK;
}

/* Those with no route come first, but leave a share for those whose route is merely old. */
static throng_status serve_paths(throng_crowd *crowd) {
    const int32_t count = crowd->agents.count;
    const int32_t first = tg_min(crowd->next_to_plan, count);
    int32_t work = 0;
    TG_TRY(route_agents(crowd, first, count, true, &work));
    TG_TRY(route_agents(crowd, 0, first, true, &work));
    work = tg_max(work - PLANNING_WORK / 4, PLANNING_WORK / 2);
    TG_TRY(route_agents(crowd, first, count, false, &work));
    return route_agents(crowd, 0, first, false, &work);
}

/* A call since the last step may have made some of them void. */
static uint8_t fitting_wants(const throng_crowd *crowd, const tg_agent *agent) {
    const int32_t by_mode = agent->is_crossing ? TG_WANTS_LINK
                            : tg_is_under_way(agent)
                                ? TG_WANTS_PATH | TG_WANTS_LINK | TG_WANTS_SLOT | TG_WANTS_SWAP
                            : tg_is_resting(agent) && !agent->is_stranded ? TG_WANTS_SLOT
                                                                          : 0;
    return (uint8_t)(*tg_wants_of(crowd, agent) &
                     (by_mode | (agent->is_knocked ? TG_WANTS_RECOVERY : 0) |
                      (agent->has_queue && !tg_is_aside(agent) ? TG_WANTS_NEXT_ORDER : 0)));
}

static throng_status serve_agent(throng_crowd *crowd, tg_agent *agent, float seconds) {
    const uint8_t wants = *tg_wants_of(crowd, agent) = fitting_wants(crowd, agent);
    if ((wants & TG_WANTS_RECOVERY) != 0) {
        tg_recover(crowd, agent);
    }
    if ((wants & TG_WANTS_NEXT_ORDER) != 0) {
        return tg_begin_next_order(crowd, agent, seconds);
    }
    if ((wants & TG_WANTS_LINK) != 0) {
        TG_TRY(agent->is_crossing ? tg_cross_link(crowd, agent, seconds)
                                  : tg_take_link(crowd, agent));
    }
    if ((wants & TG_WANTS_SWAP) != 0 && tg_is_ranged(tg_order_of(crowd, agent))) {
        tg_ask_for_room(crowd, agent);
    } else if ((wants & TG_WANTS_SWAP) != 0) {
        tg_swap_slots(crowd, agent);
    }
    if ((wants & TG_WANTS_SLOT) != 0) {
        tg_ask_for_slot(crowd, agent);
    }
    return THRONG_OK;
}

static throng_status serve_other_wants(throng_crowd *crowd, float seconds) {
    const int32_t count = crowd->agents.count;
    const uint8_t fleeting =
        TG_WANTS_LINK | TG_WANTS_SWAP | TG_WANTS_NEXT_ORDER | TG_WANTS_RECOVERY;
    for (int32_t index = 0;
         (index = tg_next_that_wants(crowd, index, count, fleeting | TG_WANTS_SLOT)) < count;
         index++) {
        TG_TRY(serve_agent(crowd, &crowd->agents.items[index], seconds));
        crowd->wants.items[index] &= (uint8_t)~fleeting;
    }
    return THRONG_OK;
}

static throng_status tend_orders(throng_crowd *crowd, float seconds) {
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        tg_order *order = &crowd->orders.items[index];
        if (order->command.kind == TG_PURSUIT) {
            TG_TRY(tg_pursuit_tend(crowd, order, seconds));
        } else if (order->command.kind == TG_MOVE &&
                   (order->arrival.is_wanted || order->arrival.cooldown > 0)) {
            TG_TRY(tg_arrival_tend(crowd, order, seconds));
        }
    }
    return THRONG_OK;
}

throng_status tg_crowd_route(throng_crowd *crowd, float seconds) {
    for (int32_t index = 0; index < crowd->squads.count; index++) {
        if (has_request(&crowd->squads.items[index])) {
            tg_squad_find_field(crowd, &crowd->squads.items[index]);
        }
    }
    TG_TRY(tg_crowd_take_census(crowd, seconds));
    TG_TRY(tg_crowd_price_views(crowd, seconds));
    TG_TRY(serve_other_wants(crowd, seconds));
    TG_TRY(tend_orders(crowd, seconds));
    tg_crowd_review_paces(crowd, seconds);
    TG_TRY(tend_squads(crowd, seconds));
    return serve_paths(crowd);
}
