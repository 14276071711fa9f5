/* Chasing a unit. From afar pursuers follow a field aimed at where the target will be. Close up,
 * and in sight, each works out its own interception. */
#include "crowd/crowd.h"

/* In seconds: nobody trusts a target to keep its course for longer. */
#define LONGEST_LEAD 4.0F
/* In cells: within this a pursuer steers for itself. */
#define CLOSE_RANGE 12.0F

/* When a pursuer going straight would meet a point that keeps its velocity. */
static float time_to_meet(throng_vec2 offset, throng_vec2 velocity, float speed) {
    const float receding = tg_dot(offset, velocity);
    const float squared = tg_dot(offset, offset);
    const float discriminant =
        receding * receding + (speed * speed - tg_dot(velocity, velocity)) * squared;
    const float closing = sqrtf(tg_max_float(discriminant, 0)) - receding;
    return discriminant > 0 && closing * LONGEST_LEAD > squared ? squared / closing : LONGEST_LEAD;
}

/* The place to make for, kept on the target's side of any wall. */
static throng_vec2 aim_point(const throng_crowd *crowd, const tg_order *order,
                             const tg_unit *unit) {
    const float behind =
        order->distance > 0 ? order->distance + order->target_radius + unit->radius : 0;
    const throng_vec2 trail = tg_scale(order->target_heading, -behind);
    const throng_vec2 offset = tg_subtract(tg_add(order->target_position, trail), unit->position);
    const float time = time_to_meet(offset, order->target_velocity, unit->speed);
    const throng_vec2 change = tg_add(trail, tg_scale(order->target_velocity, time));
    const throng_vec2 direction = tg_normalise(change);
    const float length = tg_min_float(tg_length(change), THRONG_MAX_SIDE);
    const float free = tg_free_distance(tg_crowd_network(crowd, unit->network)->walls,
                                        order->target_position, direction, length + 0.5F);
    return tg_add(order->target_position,
                  tg_scale(direction, tg_clamp_float(free - 0.5F, 0, length)));
}

static bool has_way_again(const tg_order *order, const tg_unit *unit) {
    const tg_field *field = order->squads.items[unit->squad].field;
    const tg_layer *layer = tg_field_layer(field);
    return unit->mode == TG_NEAREST && !tg_field_has_work(field) &&
           tg_plan_reaches_goal(&field->plan, tg_layer_key(layer, tg_shift(layer, unit->position)));
}

/* Returns the nearest member, and wakes those at rest if the target has left them or a
 * way opened. */
static const tg_unit *survey(throng_crowd *crowd, tg_order *order) {
    const bool has_moved = tg_distance(order->target_position, order->target_rest) >
                           0.5F * order->target_radius + 0.1F;
    order->target_rest = has_moved ? order->target_position : order->target_rest;
    const tg_unit *nearest = NULL;
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL && !tg_unit_is_moving(unit) && (has_moved || has_way_again(order, unit))) {
            tg_unit_set_off(unit);
        }
        if (unit != NULL &&
            (nearest == NULL || tg_distance(unit->position, order->target_position) <
                                    tg_distance(nearest->position, order->target_position))) {
            nearest = unit;
        }
    }
    return nearest;
}

static throng_status aim_squad(throng_crowd *crowd, const tg_order *order, int32_t squad,
                               throng_vec2 aim) {
    const tg_frame *frame = &crowd->grid->frame;
    crowd->points.count = 0;
    for (int32_t index = 0; index < order->members.count; index++) {
        const tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL && unit->squad == squad) {
            TG_TRY(TG_PUSH(crowd->allocator, &crowd->points, tg_to_world(frame, unit->position)));
        }
    }
    return throng_flow_aim(crowd->flow, order->squads.items[squad].handle, tg_to_world(frame, aim),
                           crowd->points.items, crowd->points.count);
}

throng_status tg_order_track_target(throng_crowd *crowd, tg_order *order) {
    const tg_unit *target = &crowd->units.items[order->target.index];
    order->target_position = target->position;
    order->target_radius = target->radius;
    /* Smoothed, so that a jostled target does not swing the aim about. */
    order->target_velocity =
        tg_without_dust(tg_between(order->target_velocity, target->velocity, 0.3F));
    if (tg_length(order->target_velocity) < 0x1p-6F) {
        order->target_velocity = (throng_vec2){0, 0};
    } else if (tg_length(order->target_velocity) > 0.3F * target->speed) {
        order->target_heading = tg_normalise(order->target_velocity);
    }
    const tg_unit *nearest = survey(crowd, order);
    const throng_vec2 aim = aim_point(crowd, order, nearest);
    if (tg_distance(aim, order->goal) < 1 + 0.05F * tg_distance(aim, nearest->position)) {
        return THRONG_OK;
    }
    for (int32_t squad = 0; squad < order->squads.count; squad++) {
        TG_TRY(aim_squad(crowd, order, squad, aim));
    }
    order->goal = aim;
    return THRONG_OK;
}

bool tg_pursuer_wish(const throng_crowd *crowd, const tg_order *order, tg_unit *unit,
                     throng_vec2 *wish) {
    const float gap =
        tg_distance(unit->position, order->target_position) - unit->radius - order->target_radius;
    const tg_layer *walls = tg_crowd_network(crowd, unit->network)->walls;
    if (gap > CLOSE_RANGE + order->distance ||
        !tg_sees(walls, unit->position, order->target_position)) {
        unit->mode = TG_MARCHING;
        return false;
    }
    const bool target_stands = tg_length(order->target_velocity) < 0.25F * unit->speed;
    if (gap < order->distance + 0.1F && target_stands) {
        tg_unit_come_to_rest(unit, TG_ARRIVED);
        unit->spot = unit->position;
        *wish = (throng_vec2){0, 0};
        return true;
    }
    /* Held up close by, it may be that the line is free but too narrow; the field knows better. */
    const throng_vec2 aim = aim_point(crowd, order, unit);
    const tg_layer *layer = tg_unit_layer(crowd, unit);
    const throng_vec2 offset = tg_subtract(aim, unit->position);
    const float needed = tg_max_float(tg_length(offset) - unit->radius - order->target_radius, 0);
    if (tg_free_distance(layer, unit->position, tg_normalise(offset), needed) < needed) {
        unit->mode = TG_MARCHING;
        return false;
    }
    unit->mode = TG_SETTLING;
    const float pace = order->distance > 0
                           ? tg_length(order->target_velocity) + 2 * (gap - order->distance) + 0.3F
                           : unit->speed;
    const throng_vec2 direction = tg_normalise(
        tg_add(offset, tg_scale(order->target_velocity, order->distance > 0 ? 0.25F : 0)));
    *wish = tg_scale(direction, tg_clamp_float(pace, 0, unit->speed));
    return true;
}
