/* How fast a unit may go: as its own speed, the ground and its group's pace allow. */
#include "crowd/squads.h"

/* Over one cell, the way that it faces. */
static float slope_under(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_frame *frame = &crowd->grid->frame;
    const throng_vec2 half = tg_scale(tg_normalise(agent->facing), 0.5F);
    if (crowd->grid->decks != NULL) {
        return (tg_height_on(crowd->grid, agent->level, tg_add(agent->position, half)) -
                tg_height_on(crowd->grid, agent->level, tg_subtract(agent->position, half))) /
               frame->cell_size;
    }
    const float ahead =
        throng_grid_height_at(crowd->grid, tg_to_world(frame, tg_add(agent->position, half)));
    const float behind =
        throng_grid_height_at(crowd->grid, tg_to_world(frame, tg_subtract(agent->position, half)));
    return (ahead - behind) / frame->cell_size;
}

static float drag_of_ground(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_settings *settings = &tg_unit_of(crowd, agent)->settings;
    const tg_layer *walls = tg_agent_walls(crowd, agent);
    const float cost =
        settings->is_slowed_by_cost
            ? tg_weight_cost(tg_layer_weight(walls, tg_layer_key(walls, agent->position)))
            : 1;
    const float climb = settings->uphill_drag > 0
                            ? tg_clamp_float(slope_under(crowd, agent), 0, TG_STEEPEST_CLIMB)
                            : 0;
    return tg_min_float(cost, THRONG_MAX_COST) * (1 + settings->uphill_drag * climb);
}

static float speed_alone(const throng_crowd *crowd, const tg_agent *agent) {
    const float top_speed = tg_unit_of(crowd, agent)->settings.top_speed;
    return agent->feels_ground ? top_speed / drag_of_ground(crowd, agent) : top_speed;
}

void tg_adapt_speed(const throng_crowd *crowd, tg_agent *agent) {
    agent->speed =
        tg_min_float(speed_alone(crowd, agent),
                     agent->squad != TG_NONE ? tg_order_of(crowd, agent)->pace : INFINITY);
}

bool tg_feel_ground(const throng_crowd *crowd, tg_agent *agent) {
    const float before = agent->speed;
    tg_adapt_speed(crowd, agent);
    return fabsf(agent->speed - before) > TG_CALM_CHANGE * before;
}

/* The ground counts by its mean, or one member on a bad cell would always hold a large group to a
 * crawl. One that cannot move at all would keep the rest from ever setting off. */
static float pace_of(const throng_crowd *crowd, const tg_squad *squad) {
    float slowest = INFINITY;
    float sum = 0;
    int32_t count = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        const float top_speed = tg_unit_of(crowd, agent)->settings.top_speed;
        slowest = top_speed > 0 ? tg_min_float(slowest, top_speed) : slowest;
        if (top_speed > 0 && agent->feels_ground && tg_is_moving(agent)) {
            sum += speed_alone(crowd, agent);
            count++;
        }
    }
    const float mean = sum / (float)tg_max(count, 1);
    return mean > 0 ? tg_min_float(slowest, mean) : slowest;
}

static float pace_of_members(const throng_crowd *crowd, const tg_order *order) {
    const tg_squad *squads = crowd->squads.items;
    float pace = INFINITY;
    for (int32_t squad = order->first_squad; squad != TG_NONE; squad = squads[squad].next_squad) {
        pace = tg_min_float(pace, pace_of(crowd, &squads[squad]));
    }
    return pace;
}

void tg_limit_pace(const throng_crowd *crowd, tg_order *order, float most) {
    order->pace = tg_min_float(order->pace, tg_min_float(most, pace_of_members(crowd, order)));
    TG_EACH_IN_ORDER(crowd, order, agent) {
        tg_adapt_speed(crowd, agent);
    }
}

/* A unit that has yet to begin on an order sets its pace too. Otherwise those who reached a
 * waypoint before it would dash off. */
static void wait_for_unit(const throng_crowd *crowd, int32_t unit) {
    const tg_keys *queue = &crowd->queues.items[unit];
    for (int32_t place = 0; place < queue->count; place++) {
        const tg_brief *brief = &crowd->briefs.items[queue->items[place]];
        const float top_speed = crowd->units.items[unit].settings.top_speed;
        if (brief->command.move.keeps_pace && top_speed > 0 &&
            tg_is_order_for(crowd, brief->order, brief)) {
            tg_order *order = &crowd->orders.items[brief->order];
            order->pace = tg_min_float(order->pace, top_speed);
        }
    }
}

void tg_crowd_review_paces(const throng_crowd *crowd, float seconds) {
    if (!tg_comes_round(crowd, TG_PACE_PERIOD, seconds)) {
        return;
    }
    tg_order *orders = crowd->orders.items;
    bool any_keeps_pace = false;
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        if (orders[index].command.move.keeps_pace) {
            orders[index].pace = INFINITY;
            any_keeps_pace = true;
        }
    }
    for (int32_t unit = 0; any_keeps_pace && unit < crowd->queues.count; unit++) {
        wait_for_unit(crowd, unit);
    }
    for (int32_t index = 0; any_keeps_pace && index < crowd->orders.count; index++) {
        if (orders[index].command.move.keeps_pace) {
            tg_limit_pace(crowd, &orders[index], INFINITY);
        }
    }
}
