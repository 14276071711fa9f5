/* Units that go by a few corners at a time, or by a straight line. */
#include "crowd/routes.h"

#include "crowd/levels.h"
#include "crowd/prices.h"
#include "crowd/pursuit.h"
#include "crowd/step.h"
#include "grid/ray.h"

/* In cells: this near a corner, a unit looks past it at every step, */
#define NEAR_CORNER 1.5F
/* and this near the last that it knows, it asks for more. */
#define NEAR_LAST_CORNER 4.0F

/* Lines are tested with a square. This one fits inside the unit's disc, so that a unit which
 * touches a wall can still see along it. */
static float line_cost(const tg_layer *layer, const tg_agent *agent, throng_vec2 from,
                       throng_vec2 to) {
    return tg_walk_cost(layer, from, to, 0.68F * agent->margin);
}

bool tg_line_serves(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 place,
                    float spared) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 from = tg_shift(layer, agent->position);
    const throng_vec2 to = tg_shift(layer, place);
    if (!tg_holds_point(&layer->frame, to)) {
        return false;
    }
    const float length = tg_distance(from, to);
    const tg_weight lighter = (tg_weight)tg_min(tg_layer_weight(layer, tg_layer_key(layer, from)),
                                                tg_layer_weight(layer, tg_layer_key(layer, to)));
    if (line_cost(layer, agent, from, to) >
        (length * TG_STRAIGHT_EXCESS + 1) * tg_weight_cost(lighter)) {
        return false;
    }
    const tg_layer *view =
        tg_seen_by(tg_squad_view(crowd, tg_squad_of(crowd, agent))->layer, agent);
    return view == layer || length <= spared ||
           line_cost(view, agent, from, tg_between(to, from, spared / length)) <
               TG_CLOSED_PRICE / 2;
}

bool tg_is_barred(const throng_crowd *crowd, const tg_agent *agent) {
    if (!tg_has_bit(tg_census_at(crowd, agent->position)->blockers, tg_team_of(crowd, agent))) {
        return false;
    }
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const tg_squad *squad = tg_squad_of(crowd, agent);
    const tg_network *priced = squad->overlay != TG_NONE ? tg_crowd_network(crowd, squad->overlay)
                                                         : tg_squad_view(crowd, squad);
    const tg_layer *view = tg_seen_by(priced->layer, agent);
    const throng_vec2 from = tg_shift(layer, agent->position);
    const throng_vec2 to =
        tg_add(from, tg_scale(tg_normalise(agent->preferred), agent->radius + NEAR_CORNER));
    if (view == layer || !tg_holds_point(&layer->frame, to)) {
        return false;
    }
    const float cost = tg_walk_cost(view, from, to, 0);
    return cost >= TG_CLOSED_PRICE / 2 && cost < TG_UNREACHED;
}

static tg_path *path_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->paths.items[agent->unit];
}

static void make_for_corner(const throng_crowd *crowd, tg_agent *agent, int32_t corner) {
    tg_path *path = path_of(crowd, agent);
    path->corner = corner;
    agent->waypoint = tg_unshift(tg_agent_layer(crowd, agent), path->route.corners[corner]);
}

throng_goal tg_agent_goal(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->slot_kind != TG_NO_SLOT) {
        throng_goal goal = throng_goal_point(tg_to_world(&crowd->grid->frame, agent->slot));
        goal.level = tg_slot_of(crowd, agent).level;
        return goal;
    }
    return tg_squad_goal(crowd, tg_squad_of(crowd, agent),
                         agent->is_pursuer ? tg_pursuer_aim(crowd, agent) : agent->position,
                         agent->radius);
}

static throng_status find_route(throng_crowd *crowd, tg_agent *agent, tg_path *path,
                                int32_t *work) {
    const tg_network *view = tg_squad_view(crowd, tg_squad_of(crowd, agent));
    const tg_order *order = tg_order_of(crowd, agent);
    agent->slot = tg_is_pursuit(order) ? order->target.position : agent->slot;
    TG_TRY(
        tg_goal_set(&crowd->plan.goal, crowd->allocator, view->layer, tg_agent_goal(crowd, agent)));
    *path = (tg_path){.start = tg_shift(view->layer, agent->position), .revision = view->revision};
    TG_TRY(tg_quick_route_find(crowd->search, view, agent->margin,
                               (throng_place){path->start, agent->level}, &crowd->plan.goal,
                               &path->route));
    *work += 1 + path->route.work;
    return THRONG_OK;
}

throng_status tg_plan_path(throng_crowd *crowd, tg_agent *agent, int32_t *work) {
    tg_prefetch(path_of(crowd, agent), sizeof(tg_path));
    TG_TRY(tg_squad_provide_view(crowd, tg_squad_of(crowd, agent)));
    tg_path path;
    TG_TRY(find_route(crowd, agent, &path, work));
    if (agent->slot_kind != TG_NO_SLOT && !path.route.reaches_goal) {
        agent->slot_kind = TG_NO_SLOT;
        TG_TRY(find_route(crowd, agent, &path, work));
    }
    /* Going from one closed way to another would only stir up the queue. */
    if (agent->route == TG_BY_PATH && agent->is_barred && !agent->is_pursuer &&
        path.route.cost >= TG_CLOSED_PRICE / 2) {
        path_of(crowd, agent)->age = 0;
        return THRONG_OK;
    }
    *path_of(crowd, agent) = path;
    make_for_corner(crowd, agent, 0);
    agent->route = TG_BY_PATH;
    agent->recheck_in = TG_RECHECK_PERIOD;
    return THRONG_OK;
}

static bool next_is_link(const tg_path *path) {
    return path->route.link.generation != 0 && path->corner == path->route.count - 2;
}

/* Whether the corner after this one can be reached as cheaply in a straight line. */
static bool can_cut_corner(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_path *path = path_of(crowd, agent);
    if (path->corner == path->route.count - 1 || next_is_link(path)) {
        return false;
    }
    const tg_layer *view =
        tg_seen_by(tg_squad_view(crowd, tg_squad_of(crowd, agent))->layer, agent);
    const throng_vec2 here = tg_shift(view, agent->position);
    const throng_vec2 *corners = &path->route.corners[path->corner];
    const float direct = line_cost(view, agent, here, corners[1]);
    const uint8_t *levels = &path->route.levels[path->corner];
    return direct < TG_UNREACHED && tg_leads_to(view, here, corners[1], levels[1]) &&
           (direct <= tg_distance(here, corners[1]) ||
            direct <=
                1.02F * (line_cost(view, agent, here, corners[0]) +
                         line_cost(tg_layer_on(view, levels[0]), agent, corners[0], corners[1])));
}

void tg_recheck_path(const throng_crowd *crowd, tg_agent *agent) {
    tg_path *path = path_of(crowd, agent);
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    path->age = tg_min_float(path->age + TG_RECHECK_PERIOD, 2 * TG_REPLAN_PERIOD);
    bool is_outdated =
        path->age > TG_REPLAN_PERIOD &&
        (path->revision != tg_squad_view(crowd, tg_squad_of(crowd, agent))->revision ||
         agent->stalled > TG_REPLAN_PERIOD);
    if (can_cut_corner(crowd, agent)) {
        make_for_corner(crowd, agent, path->corner + 1);
    } else {
        const throng_vec2 here = tg_shift(layer, agent->position);
        const throng_vec2 corner = path->route.corners[path->corner];
        is_outdated |= line_cost(layer, agent, here, corner) >= TG_UNREACHED ||
                       !tg_leads_to(layer, here, corner, path->route.levels[path->corner]);
    }
    *tg_wants_of(crowd, agent) |= is_outdated ? TG_WANTS_PATH : 0;
}

void tg_prefetch_paths(const throng_crowd *crowd, const int32_t *agents, int32_t count,
                       float seconds) {
    for (int32_t index = 0; index < count; index++) {
        const tg_agent *agent = &crowd->agents.items[agents[index]];
        if (agent->route == TG_BY_PATH && agent->recheck_in <= seconds) {
            const tg_layer *layer = tg_agent_layer(crowd, agent);
            tg_prefetch(tg_squad_of(crowd, agent), offsetof(tg_squad, centreline));
            tg_prefetch(&tg_order_of(crowd, agent)->arrival, sizeof(tg_arrival));
            tg_prefetch(path_of(crowd, agent), sizeof(tg_path));
            tg_prefetch_walls(layer, agent->position);
            tg_prefetch_walls(layer, agent->waypoint);
        }
    }
}

throng_vec2 tg_follow_path(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const float distance = tg_distance(agent->position, agent->waypoint);
    const float stride = agent->speed * seconds;
    if (distance > TG_SLOT_LEAD + agent->speed * TG_SLOT_PERIOD + tg_braking_distance(agent)) {
        return tg_scale(tg_subtract(agent->waypoint, agent->position), agent->speed / distance);
    }
    const tg_path *path = path_of(crowd, agent);
    uint8_t *wants = tg_wants_of(crowd, agent);
    if (next_is_link(path)) {
        *wants |= distance < agent->radius + 0.5F ? TG_WANTS_LINK : 0;
        return tg_velocity_to_stop_at(agent, agent->waypoint, seconds);
    }
    if (path->corner == path->route.count - 1) {
        *wants |= !path->route.ends && distance < NEAR_LAST_CORNER + stride ? TG_WANTS_PATH : 0;
        return tg_velocity_to_stop_at(agent, agent->waypoint, seconds);
    }
    if (distance < stride / 2 ||
        (distance < NEAR_CORNER + agent->radius && can_cut_corner(crowd, agent))) {
        make_for_corner(crowd, agent, path->corner + 1);
    }
    return tg_scale(tg_normalise(tg_subtract(agent->waypoint, agent->position)), agent->speed);
}
