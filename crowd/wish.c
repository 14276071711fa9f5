/* The velocity that a unit would take if it were alone. */
#include "crowd/crowd.h"

/* In seconds of patience. A restless unit gives up its lane, a pushy one starts to squeeze past
 * those who block it head on, and a desperate one will pass right through them. */
#define RESTLESS 1.0F
#define PUSHY 2.5F
#define DESPERATE 5.0F

/* Part of a squad may be cut off from the rest, so each unit is judged by its own island. */
void tg_unit_stop(tg_unit *unit, const tg_squad *squad) {
    const tg_layer *layer = tg_field_layer(squad->field);
    const tg_key key = tg_layer_key(layer, tg_shift(layer, unit->position));
    const tg_key end = tg_layer_key(layer, tg_shift(layer, squad->destination));
    const bool arrived =
        tg_plan_reaches_goal(&squad->field->plan, key) ||
        (!squad->falls_short && tg_island_at(layer, key) == tg_island_at(layer, end));
    unit->mode = arrived ? TG_ARRIVED : TG_NEAREST;
    unit->pinned_for = 0;
    unit->spot = unit->has_slot ? unit->spot : unit->position;
}

/* Straight for the spot, braking so as to stop on it, and taking at least `seconds` to
 * get there. */
static throng_vec2 brake_for_spot(const tg_unit *unit, float speed, float seconds) {
    const throng_vec2 offset = tg_subtract(unit->spot, unit->position);
    const float distance = tg_max_float(tg_length(offset), 1e-3F);
    const float braking = tg_min_float(sqrtf(unit->acceleration * distance), distance / seconds);
    return tg_scale(offset, tg_min_float(speed, braking) / distance);
}

static throng_vec2 make_for_spot(tg_unit *unit, const tg_squad *squad, float seconds) {
    if (tg_distance(unit->spot, unit->position) < 0.02F) {
        tg_unit_stop(unit, squad);
        return (throng_vec2){0, 0};
    }
    return brake_for_spot(unit, unit->speed, seconds);
}

/* A patch fills from the back: each unit keeps on to the far edge, or until others stop it. So the
 * patch ends up centred on the destination, and nobody at rest has to be pushed. */
static throng_vec2 far_edge_spot(const tg_order *order, const tg_squad *squad,
                                 const tg_unit *unit) {
    const throng_vec2 offset = tg_subtract(unit->position, squad->destination);
    const throng_vec2 approach = squad->spine.items[squad->spine.count - 1].heading;
    const throng_vec2 inwards = tg_normalise(tg_scale(offset, -1));
    const throng_vec2 heading =
        tg_dot(approach, inwards) > -0.5F || tg_length(offset) < order->reach ? approach : inwards;
    const float reach = order->formation == THRONG_FORMATION_PATCH ? order->reach : 0;
    const float share = squad->lane_span > 0.1F && tg_same_point(heading, approach)
                            ? unit->lane / squad->lane_span
                            : 0;
    const float across = 0.93F * share * reach;
    const throng_vec2 way =
        tg_add(tg_scale(tg_right_of(heading), across),
               tg_scale(heading, sqrtf(tg_max_float(reach * reach - across * across, 0))));
    const tg_layer *layer = tg_field_layer(squad->field);
    const float free = tg_free_distance(layer, squad->destination, tg_normalise(way), reach + 0.6F);
    return tg_add(squad->destination,
                  tg_scale(tg_normalise(way), tg_clamp_float(free - 0.6F, 0, reach)));
}

/* Near the end, and with a clear line, a unit leaves the field for a spot of its own. */
static void try_settling(const tg_order *order, const tg_squad *squad, tg_unit *unit) {
    const float range = order->reach + 2 * unit->radius + 2;
    const throng_vec2 offset = tg_subtract(unit->position, squad->destination);
    const bool awaits_slots = order->formation != THRONG_FORMATION_PATCH && !order->has_slots;
    if (tg_dot(offset, offset) > range * range * (unit->has_slot ? 4.0F : 1.0F) || awaits_slots) {
        return;
    }
    const tg_layer *layer = tg_field_layer(squad->field);
    const throng_vec2 spot = unit->has_slot ? unit->spot : far_edge_spot(order, squad, unit);
    if (tg_sees(layer, unit->position, spot)) {
        unit->mode = TG_SETTLING;
        unit->spot = spot;
    }
}

static throng_vec2 take_link(const tg_field *field, tg_unit *unit, tg_key key) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_hop *hop = tg_field_hop_from(field, key);
    if (hop != NULL && tg_layer_is_open(layer, hop->to)) {
        unit->position = tg_unshift(layer, tg_key_centre(&layer->frame, hop->to));
    }
    return (throng_vec2){0, 0};
}

/* For a cell with no direction: the unit is there, at a link, or off the corridor. */
static throng_vec2 wish_at_stop(const tg_order *order, const tg_squad *squad, tg_unit *unit,
                                tg_key key) {
    const tg_layer *layer = tg_field_layer(squad->field);
    const uint16_t code = tg_field_code(squad->field, key);
    if (code == TG_CODE_LINK) {
        return take_link(squad->field, unit, key);
    }
    if (code == 0) {
        /* It coasts while the field is extended, rather than stop dead in front of others. */
        unit->lost = squad->field->has_been_ready;
        return tg_scale(unit->velocity, 0.9F);
    }
    const throng_vec2 rest = tg_unshift(
        layer, tg_goal_resting_point(&squad->field->plan.goal, layer, key, unit->margin));
    const bool elsewhere = code == TG_CODE_STAND_IN && tg_distance(rest, squad->destination) > 1.5F;
    if (tg_is_pursuit(order)) {
        const bool cut_off = code == TG_CODE_STAND_IN && !tg_field_has_work(squad->field);
        unit->mode = cut_off ? TG_NEAREST : unit->mode;
    } else if (elsewhere) {
        tg_unit_stop(unit, squad);
    } else {
        unit->mode = TG_SETTLING;
        unit->spot =
            unit->has_slot && tg_sees(layer, unit->position, unit->spot) ? unit->spot : rest;
    }
    return tg_scale(tg_normalise(tg_subtract(rest, unit->position)), unit->speed / 2);
}

/* Bearing right may be just what keeps a unit from its door, so the desperate stop doing it. */
static float alarm_of(const tg_unit *unit) {
    return unit->patience < DESPERATE ? unit->alarm : 0;
}

static bool leads_into_wall(tg_sides open, throng_vec2 direction) {
    const int32_t x = (direction.x > 0.2F) - (direction.x < -0.2F);
    const int32_t y = (direction.y > 0.2F) - (direction.y < -0.2F);
    return !tg_step_is_open(open, x, y);
}

static throng_vec2 march(const tg_order *order, const tg_squad *squad, tg_unit *unit, tg_key key,
                         tg_sides open) {
    const uint16_t code = tg_field_code(squad->field, key);
    if ((code & TG_CODE_MOVES) == 0) {
        return wish_at_stop(order, squad, unit, key);
    }
    /* Away from walls a cell's own direction will do, since acceleration smooths it. */
    const throng_vec2 point = tg_shift(tg_field_layer(squad->field), unit->position);
    const throng_vec2 along_field =
        open == TG_ALL_SIDES ? tg_normalise(tg_code_direction(code))
                             : tg_field_steer(squad->field, unit->margin, point).direction;
    throng_vec2 direction = along_field;
    const float pace = tg_follow_lane(squad, unit, key, &direction);
    const bool keeps_lane = (unit->patience < RESTLESS || alarm_of(unit) > 0.5F) &&
                            (open == TG_ALL_SIDES || !leads_into_wall(open, direction));
    return keeps_lane ? tg_scale(direction, pace * unit->speed)
                      : tg_scale(along_field, unit->speed);
}

static throng_vec2 follow_order(const throng_crowd *crowd, uint32_t index, tg_key key,
                                tg_sides open, float seconds) {
    tg_unit *unit = &crowd->units.items[index];
    const tg_order *order = &crowd->orders.items[unit->order];
    const tg_squad *squad = &order->squads.items[unit->squad];
    throng_vec2 wish = {0, 0};
    if (tg_is_pursuit(order)) {
        return tg_pursuer_wish(crowd, order, unit, &wish) ? wish
                                                          : march(order, squad, unit, key, open);
    }
    /* Rays are dear, so units take turns at them. */
    if ((crowd->ticks + index) % 3 == 0 && order->is_point && squad->spine.count > 0) {
        if (unit->mode == TG_MARCHING) {
            try_settling(order, squad, unit);
        } else if (!tg_sees(tg_field_layer(squad->field), unit->position, unit->spot)) {
            unit->mode = TG_MARCHING;
        }
    }
    return unit->mode == TG_SETTLING ? make_for_spot(unit, squad, seconds)
                                     : march(order, squad, unit, key, open);
}

/* A unit pushed out of its slot goes back. Any other that is pushed far just leaves the patch. */
static void mind_place(tg_unit *unit) {
    const float strayed = tg_distance(unit->position, unit->spot);
    if (unit->has_slot && strayed > unit->radius) {
        tg_unit_set_off(unit);
    } else if (strayed > 4 * unit->radius + 1 && unit->order == TG_NONE) {
        unit->site = 0;
    }
}

static tg_stance stance_of(const tg_unit *unit) {
    if (tg_unit_is_moving(unit) || unit->slips) {
        return TG_MOVING;
    }
    return unit->mode == TG_HOLDING ? TG_ANCHORED : TG_STANDING;
}

/* The field's cost at the unit itself, rather than at the centre of its cell. */
static float queue_cost(const throng_crowd *crowd, const tg_unit *unit, tg_key key) {
    const throng_vec2 point = tg_shift(tg_unit_layer(crowd, unit), unit->position);
    const tg_field *field = crowd->orders.items[unit->order].squads.items[unit->squad].field;
    const throng_vec2 direction = tg_normalise(tg_code_direction(tg_field_code(field, key)));
    const float ahead = tg_dot(direction, tg_subtract(point, tg_centre_of(tg_cell_of(point))));
    return tg_field_cost(field, key) - field->goal_cost - ahead;
}

/* A fixed offset of a hair's breadth, which parts units that meet exactly head on or coincide. */
static throng_vec2 quirk_of(uint32_t index) {
    const uint32_t luck = index * 0x9e3779b9U;
    return (throng_vec2){(float)(luck >> 24) * 0x1p-17F, (float)(luck >> 14 & 255) * 0x1p-17F};
}

static tg_figure figure_of(const throng_crowd *crowd, uint32_t index, throng_vec2 wish,
                           tg_key key) {
    const tg_unit *unit = &crowd->units.items[index];
    const float site =
        unit->is_loose && !tg_unit_is_moving(unit) ? -(float)unit->site : (float)unit->site;
    const bool is_queuing = unit->mode == TG_MARCHING && unit->headway < 0.9F;
    return (tg_figure){
        .position = tg_add(unit->position, quirk_of(index)),
        .velocity = unit->velocity,
        .wish = wish,
        .radius = unit->radius,
        .number = (float)index,
        .team = crowd->teams[unit->player],
        .stance = (float)stance_of(unit),
        .squeeze =
            unit->slips ? 1 : tg_clamp_float((unit->patience - PUSHY) / (DESPERATE - PUSHY), 0, 1),
        .site = unit->slips ? 0 : site,
        .alarm = alarm_of(unit),
        .network = (float)unit->network,
        .crush = unit->crush,
        .cost = is_queuing ? queue_cost(crowd, unit, key) : 0};
}

tg_figure tg_unit_wish(const throng_crowd *crowd, uint32_t index, float seconds) {
    tg_unit *unit = &crowd->units.items[index];
    const tg_network *network = tg_crowd_network(crowd, unit->network);
    throng_vec2 point = tg_shift(network->layer, unit->position);
    tg_key key = tg_layer_key(network->layer, point);
    if (!tg_layer_is_open(network->layer, key) && tg_set_down(network, unit->margin, &point)) {
        unit->position = tg_unshift(network->layer, point);
        key = tg_layer_key(network->layer, point);
    }
    if (unit->mode >= TG_ARRIVED) {
        mind_place(unit);
    }
    throng_vec2 wish = {0, 0};
    tg_sides open = tg_layer_open_around(network->layer, key);
    unit->coasts &= open == TG_ALL_SIDES;
    if (unit->coasts) {
        wish = unit->velocity;
    } else if (unit->slips) {
        wish = brake_for_spot(unit, unit->speed / 2, 2 * seconds);
    } else if (tg_unit_is_moving(unit)) {
        const throng_vec2 before = unit->position;
        wish = follow_order(crowd, index, key, open, seconds);
        if (!tg_same_point(before, unit->position)) { /* it took a link */
            open = tg_layer_open_around(
                network->layer,
                tg_layer_key(network->layer, tg_shift(network->layer, unit->position)));
        }
        /* One that is held up eases off, which keeps a queue calm. */
        wish = tg_scale(wish, tg_clamp_float(0.65F + unit->headway, 0.65F, 1));
    }
    unit->open = (uint16_t)open;
    return figure_of(crowd, index, wish, key);
}
