/* How fast a unit may go: its own speed, less what the ground takes, and no faster than its group.
 */
#include "crowd/crowd.h"

/* Over one cell, the way that it faces. */
static float slope_under(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_frame *frame = &crowd->grid->frame;
    const throng_vec2 half = tg_scale(tg_normalise(agent->facing), 0.5F);
    const float ahead =
        throng_grid_height_at(crowd->grid, tg_to_world(frame, tg_add(agent->position, half)));
    const float behind =
        throng_grid_height_at(crowd->grid, tg_to_world(frame, tg_subtract(agent->position, half)));
    return (ahead - behind) / frame->cell_size;
}

static float drag_of_ground(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_settings *settings = &tg_unit_of(crowd, agent)->settings;
    const tg_layer *walls = tg_crowd_network(crowd, agent->network)->walls;
    const float cost =
        settings->is_slowed_by_cost
            ? tg_weight_cost(tg_layer_weight(walls, tg_layer_key(walls, agent->position)))
            : 1;
    const float climb = settings->uphill_drag > 0
                            ? tg_clamp_float(slope_under(crowd, agent), 0, TG_STEEPEST_CLIMB)
                            : 0;
    return tg_min_float(cost, THRONG_MAX_COST) * (1 + settings->uphill_drag * climb);
}

void tg_adapt_speed(const throng_crowd *crowd, tg_agent *agent) {
    const float top_speed = tg_unit_of(crowd, agent)->settings.top_speed;
    agent->speed =
        tg_min_float(agent->feels_ground ? top_speed / drag_of_ground(crowd, agent) : top_speed,
                     agent->squad != TG_NONE ? tg_order_of(crowd, agent)->pace : INFINITY);
}

bool tg_feel_ground(const throng_crowd *crowd, tg_agent *agent) {
    const float before = agent->speed;
    tg_adapt_speed(crowd, agent);
    return fabsf(agent->speed - before) > TG_CALM_CHANGE * before;
}

/* One that cannot move at all would keep the rest from ever setting off. */
void tg_review_pace(const throng_crowd *crowd, tg_order *order) {
    order->pace = INFINITY;
    TG_EACH_IN_ORDER(crowd, order, agent) {
        const float speed = tg_unit_of(crowd, agent)->settings.top_speed;
        order->pace = speed > 0 ? tg_min_float(order->pace, speed) : order->pace;
    }
    TG_EACH_IN_ORDER(crowd, order, agent) {
        tg_adapt_speed(crowd, agent);
    }
}
