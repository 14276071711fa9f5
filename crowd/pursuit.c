#include "crowd/pursuit.h"

#include "crowd/routes.h"
#include "crowd/squads.h"
#include "crowd/walls.h"
#include "grid/ray.h"

/* In seconds: the target's velocity is smoothed, so that jostling does not swing the aim about. */
#define SMOOTHING_TIME 0.15F

static void note_target(const throng_crowd *crowd, tg_order *order, float share) {
    const tg_agent *agent = tg_agent_of(crowd, (int32_t)order->command.pursuit.target.index);
    tg_target *target = &order->target;
    target->position = agent->position;
    target->radius = agent->radius;
    target->level = agent->level;
    target->velocity = tg_without_dust(tg_between(target->velocity, agent->velocity, share));
    if (tg_length(target->velocity) < 0x1p-6F) {
        target->velocity = (throng_vec2){0, 0};
    } else if (tg_length(target->velocity) > 0.3F * agent->speed) {
        target->heading = tg_normalise(target->velocity);
    }
}

void tg_pursuit_begin(throng_crowd *crowd, tg_order *order) {
    if (tg_check_units(crowd, &order->command.pursuit.target, 1) == THRONG_OK) {
        note_target(crowd, order, 1);
    }
}

static void recall_the_crowded_out(const throng_crowd *crowd, tg_order *order) {
    TG_EACH_IN_ORDER(crowd, order, agent) {
        if (agent->mode == TG_NEAREST && !agent->falls_short) {
            tg_event_set_off(agent);
        }
    }
    order->arrival.is_wanted = false;
}

throng_status tg_pursuit_tend(throng_crowd *crowd, tg_order *order, float seconds) {
    if (tg_check_units(crowd, &order->command.pursuit.target, 1) == THRONG_OK) {
        note_target(crowd, order, tg_min_float(seconds / SMOOTHING_TIME, 1));
        if (order->arrival.is_wanted) {
            recall_the_crowded_out(crowd, order);
        }
        return THRONG_OK;
    }
    TG_TRY(tg_reserve_events(crowd, order->member_count));
    while (order->member_count > 0) {
        tg_agent *agent = tg_first_in_order(crowd, order);
        tg_announce(crowd, agent, THRONG_EVENT_TARGET_GONE);
        tg_agent_dismiss(crowd, agent);
    }
    return THRONG_OK;
}

/* From the target's edge to the pursuer's: 0 unless the order is ranged. */
static float range_of(const tg_order *order) {
    return tg_is_ranged(order) ? order->command.pursuit.distance : 0;
}

static float margin_of(const tg_order *order) {
    return tg_min_float(TG_RANGE_MARGIN, range_of(order) / 2);
}

/* When a pursuer going straight would meet a point that keeps its velocity. */
static float time_to_meet(throng_vec2 offset, throng_vec2 velocity, float speed) {
    const float receding = tg_dot(offset, velocity);
    const float squared = tg_dot(offset, offset);
    const float discriminant =
        receding * receding + (speed * speed - tg_dot(velocity, velocity)) * squared;
    const float closing = sqrtf(tg_max_float(discriminant, 0)) - receding;
    return discriminant > 0 && closing * TG_LONGEST_LEAD > squared ? squared / closing
                                                                   : TG_LONGEST_LEAD;
}

throng_vec2 tg_pursuer_aim(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const tg_target *target = &order->target;
    if (target->velocity.x == 0 && target->velocity.y == 0) {
        return target->position;
    }
    const float distance = order->command.pursuit.distance - range_of(order);
    const float behind = distance > 0 ? distance + target->radius + agent->radius : 0;
    const throng_vec2 trail = tg_scale(target->heading, -behind);
    const throng_vec2 offset = tg_subtract(tg_add(target->position, trail), agent->position);
    const float time = time_to_meet(tg_subtract(offset, tg_at_most(offset, range_of(order))),
                                    target->velocity, agent->speed);
    const throng_vec2 change = tg_add(trail, tg_scale(target->velocity, time));
    const throng_vec2 direction = tg_normalise(change);
    const float length = tg_min_float(tg_length(change), THRONG_MAX_SIDE);
    const float free = tg_free_distance(tg_layer_on(tg_agent_walls(crowd, agent), target->level),
                                        target->position, direction, length + 0.5F);
    return tg_add(target->position, tg_scale(direction, tg_clamp_float(free - 0.5F, 0, length)));
}

/* How much further it is from the target than it was asked to be. */
static float excess_gap(const tg_order *order, const tg_agent *agent) {
    return tg_distance(agent->position, order->target.position) - agent->radius -
           order->target.radius - order->command.pursuit.distance;
}

/* It need not fit where the target is, so the line ends where its edge is within a reach of the
 * aim. */
static bool can_make_for(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 aim,
                         float reach) {
    const float length = tg_distance(agent->position, aim);
    const float short_of = agent->radius + reach;
    return length <= short_of ||
           tg_line_serves(crowd, agent, tg_between(aim, agent->position, short_of / length), 1.5F);
}

static bool sees_target(const throng_crowd *crowd, const tg_agent *agent, const tg_target *target) {
    const tg_layer *walls = tg_agent_walls(crowd, agent);
    return tg_sees(walls, agent->position, target->position) &&
           tg_leads_to(walls, agent->position, target->position, target->level);
}

bool tg_pursuer_takes_aim(const throng_crowd *crowd, tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const tg_target *target = &order->target;
    const float excess = excess_gap(order, agent);
    if (excess > TG_CLOSE_RANGE || (!tg_is_ranged(order) && !sees_target(crowd, agent, target))) {
        return false;
    }
    const throng_vec2 aim = tg_pursuer_aim(crowd, agent);
    if (can_make_for(crowd, agent, aim, target->radius + range_of(order))) {
        agent->waypoint = tg_subtract(aim, target->position);
        return true;
    }
    const bool is_beside = excess < TG_FOLLOWING_GAP && !tg_is_ranged(order);
    if (is_beside) {
        agent->waypoint = (throng_vec2){0, 0};
    }
    return is_beside;
}

void tg_pursuer_rest(const throng_crowd *crowd, tg_agent *agent, bool falls_short) {
    const tg_order *order = tg_order_of(crowd, agent);
    agent->falls_short = falls_short;
    agent->slot = order->target.position;
    /* If it is jostled out of range, it does not come back to the very edge. */
    tg_unit_of(crowd, agent)->depth = falls_short ? 0 : margin_of(order);
    if (!falls_short && tg_is_ranged(order) && excess_gap(order, agent) > 0) {
        tg_event_crowded_out(agent);
    } else {
        tg_event_reached(agent);
    }
}

throng_vec2 tg_pursuer_end(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const throng_vec2 offset = tg_subtract(order->target.position, agent->position);
    return tg_add(agent->position, tg_at_most(offset, tg_max_float(excess_gap(order, agent), 0)));
}

/* How fast the target is getting away. */
static float flight_of(const tg_order *order, const tg_agent *agent) {
    return tg_dot(order->target.velocity,
                  tg_normalise(tg_subtract(order->target.position, agent->position)));
}

static bool is_fleeing(const tg_order *order, const tg_agent *agent) {
    return flight_of(order, agent) > 0.1F * agent->speed;
}

/* After one that flees it keeps going, or it would stop and start at every step. */
bool tg_stop_in_range(const throng_crowd *crowd, tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    const float excess = excess_gap(order, agent);
    const float to_go = excess + tg_unit_of(crowd, agent)->depth;
    if (excess > 0) {
        tg_event_fell_behind(agent);
    } else if (is_fleeing(order, agent)
                   ? to_go > (agent->route == TG_STRAIGHT ? -2 * TG_RANGE_MARGIN : 0)
                   : to_go > 0 && agent->stalled < TG_STALL_ALLOWANCE) {
        tg_event_pressed_on(agent);
    } else {
        tg_pursuer_rest(crowd, agent, false);
    }
    return tg_is_resting(agent);
}

static bool is_standing(const tg_order *order, const tg_agent *agent) {
    return tg_length(order->target.velocity) <= 0.1F * agent->speed;
}

/* Returns whether it has come to rest. */
static bool catch_up(const throng_crowd *crowd, tg_agent *agent, float excess) {
    const bool target_stands = is_standing(tg_order_of(crowd, agent), agent);
    if (excess < TG_CAUGHT_GAP && target_stands) {
        tg_pursuer_rest(crowd, agent, false);
    } else if (excess < TG_FOLLOWING_GAP * (agent->mode == TG_FOLLOWING ? 1 : 0.75F) &&
               !target_stands) {
        tg_event_caught_up(agent);
    } else if (excess > TG_FOLLOWING_GAP) {
        tg_event_fell_behind(agent);
    }
    return tg_is_resting(agent);
}

throng_vec2 tg_pursuer_velocity(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const tg_order *order = tg_order_of(crowd, agent);
    const tg_target *target = &order->target;
    const float excess =
        excess_gap(order, agent) + margin_of(order) + tg_unit_of(crowd, agent)->depth;
    if (!tg_is_ranged(order) && catch_up(crowd, agent, excess)) {
        return (throng_vec2){0, 0};
    }
    /* One that is ahead of its target takes no extra lead, or it would run on before it. */
    const bool is_ahead =
        tg_dot(tg_subtract(agent->position, target->position), target->velocity) > 0;
    const throng_vec2 offset =
        tg_add(tg_subtract(tg_add(target->position, agent->waypoint), agent->position),
               tg_scale(target->velocity, is_ahead ? 0 : TG_RECHECK_PERIOD));
    const float closing = excess > 0 ? tg_speed_to_stop_in(agent, excess, seconds) : 2 * excess;
    const float matching = tg_is_ranged(order) ? tg_max_float(flight_of(order, agent), 0)
                                               : tg_length(target->velocity);
    return tg_scale(tg_normalise(offset), tg_clamp_float(matching + closing, 0, agent->speed));
}

/* Guards close round a target do not show on its line, and it would swerve to and fro before them
 * for ever. Once barred it presses on them, and so comes to be reported stuck. */
void tg_pursuer_mind_guards(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const tg_order *order = tg_order_of(crowd, agent);
    tg_unit *unit = tg_unit_of(crowd, agent);
    const float excess = excess_gap(order, agent);
    if (excess <= 0 || excess > TG_CLOSE_RANGE || !is_standing(order, agent)) {
        unit->baffled = 0;
    } else if (unit->baffled == 0 || excess < unit->closest - agent->radius) {
        unit->closest = excess;
        unit->baffled = seconds;
    } else if (agent->route == TG_STRAIGHT) {
        unit->baffled = tg_min_float(unit->baffled + seconds, TG_JAM_TIME);
        agent->is_barred = unit->baffled == TG_JAM_TIME;
    }
}

/* A group fans out along the edge of its range, and goes deeper only as far as it must. It has no
 * time to fan out after a target that flees. */
static bool needs_room(const tg_order *order, const tg_agent *agent) {
    if (is_fleeing(order, agent)) {
        return agent->headway < TG_SWAP_HEADWAY;
    }
    return agent->mode == TG_FOLLOWING ? agent->headway < TG_DIGGING_HEADWAY
                                       : agent->stalled > TG_SETTLE_TIME / 2;
}

/* Behind a ring of its mates, it first looks round for a gap. Inside a range there is room, so
 * there it presses on for as long as it gains any ground. */
void tg_pursuer_mind_blocker(const throng_crowd *crowd, tg_agent *agent, const tg_disc *blocker) {
    const tg_order *order = tg_order_of(crowd, agent);
    if (tg_is_ranged(order) && excess_gap(order, agent) > 0) {
        tg_event_fell_behind(agent);
    }
    if (blocker == NULL || blocker->order != (float)agent->order) {
        return;
    }
    *tg_wants_of(crowd, agent) |=
        tg_is_ranged(order) && needs_room(order, agent) ? TG_WANTS_SWAP : 0;
    if (tg_disc_stance(blocker) == TG_MOVING) {
        return;
    }
    const bool is_cut_off = tg_disc_stance(blocker) == TG_CUT_OFF && agent->route != TG_STRAIGHT;
    const bool may_get_room = range_of(order) > 2 * agent->radius && !is_cut_off;
    const bool gives_up = agent->route != TG_STRAIGHT || may_get_room
                              ? agent->stalled > (may_get_room ? TG_JAM_TIME : TG_SETTLE_TIME)
                              : agent->waited > TG_CIRCLING_TIME && agent->headway < 0.5F;
    if (gives_up) {
        tg_pursuer_rest(crowd, agent, is_cut_off);
    }
}

/* Only one that is further in is asked, so the asking ends. */
void tg_ask_for_room(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    tg_agent *mate = tg_blocker_of(crowd, agent);
    if (mate == NULL || mate->order != agent->order || tg_is_aside(mate)) {
        return;
    }
    const float inside = -excess_gap(order, mate);
    const float needed = tg_min_float(
        excess_gap(order, agent) + tg_max_float(tg_unit_of(crowd, agent)->depth, margin_of(order)),
        agent->radius);
    const float depth = tg_min_float(inside + needed, range_of(order) - margin_of(order));
    if (inside >= 0 && inside < depth && inside > -excess_gap(order, agent)) {
        tg_unit *unit = tg_unit_of(crowd, mate);
        unit->depth = tg_max_float(unit->depth, depth);
        if (tg_is_resting(mate)) {
            tg_event_set_off(mate);
        }
    }
}

static bool has_target_moved(const tg_order *order, const tg_agent *agent) {
    return tg_distance(order->target.position, agent->slot) > 0.5F * order->target.radius + 0.1F;
}

static bool should_set_off(const tg_order *order, const tg_agent *agent) {
    const float excess = excess_gap(order, agent);
    if (tg_is_ranged(order) && (excess <= 0 || agent->mode == TG_ARRIVED)) {
        return (excess <= 0) != (agent->mode == TG_ARRIVED);
    }
    if (agent->falls_short) {
        return tg_distance(order->target.position, agent->slot) >
               1 + 0.1F * tg_distance(agent->position, agent->slot);
    }
    const bool has_left = has_target_moved(order, agent) && excess > TG_CAUGHT_GAP;
    const bool has_way_in =
        (excess > TG_FOLLOWING_GAP || tg_is_ranged(order)) && agent->waited > TG_RETURN_TIME;
    return has_left || has_way_in;
}

/* Where a range is full, each that gets in pushes another out, so in the end one must stay out. */
void tg_pursuer_mind_rest(const throng_crowd *crowd, tg_agent *agent) {
    const tg_order *order = tg_order_of(crowd, agent);
    if (!should_set_off(order, agent)) {
        return;
    }
    if (tg_is_ranged(order) && agent->mode == TG_ARRIVED) {
        uint16_t *returns = &tg_unit_of(crowd, agent)->returns;
        *returns = has_target_moved(order, agent) ? 0 : (uint16_t)(*returns + 1);
        if (*returns > TG_MOST_RETURNS) {
            tg_event_crowded_out(agent);
            return;
        }
    }
    tg_event_set_off(agent);
    *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
}
