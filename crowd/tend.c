/* The serial part of a tick: whatever needs the flow or the grid changed, or a whole group seen. */
#include "crowd/crowd.h"

/* In seconds: a spine is laid again no more often than this. */
#define LEAST_SPINE_AGE 1.0F

/* Pursuers keep their order at rest, to set off again when the target does. */
static bool needs_order(const tg_order *order, const tg_unit *unit) {
    return unit->mode != TG_ARRIVED || tg_is_pursuit(order);
}

static throng_status tally_member(throng_crowd *crowd, tg_unit *unit) {
    tg_order *order = &crowd->orders.items[unit->order];
    tg_squad *squad = &order->squads.items[unit->squad];
    order->active += needs_order(order, unit);
    if (unit->mode == TG_MARCHING) {
        squad->marching++;
        squad->progress += unit->progress - unit->lead;
    }
    if (unit->lost) {
        const throng_vec2 position = tg_to_world(&crowd->grid->frame, unit->position);
        const throng_status status = throng_flow_extend(crowd->flow, squad->handle, &position, 1);
        unit->lost = status == THRONG_OUT_OF_MEMORY;
        return unit->lost ? status : THRONG_OK;
    }
    return THRONG_OK;
}

/* Units that cannot be pushed are entered in the grid once they have held somebody up, with room
 * for that somebody. A wall of enemies is thus learnt piece by piece, and then walked round. */
static void enter_blockers(throng_crowd *crowd, const tg_unit *unit) {
    enum {
        MOST_BLOCKERS = 64
    };
    throng_unit near[MOST_BLOCKERS];
    const int32_t count =
        tg_find_near(crowd, unit->position, unit->radius + 3, near, MOST_BLOCKERS);
    for (int32_t index = 0; index < tg_min(count, MOST_BLOCKERS); index++) {
        tg_unit *other = &crowd->units.items[near[index].index];
        const bool is_enemy = crowd->teams[other->player] != crowd->teams[unit->player];
        const float radius = other->radius + unit->radius + (TG_BURDEN_MARGIN - 0.4F);
        if ((other->mode == TG_HOLDING || (is_enemy && !tg_unit_is_moving(other))) &&
            radius > other->burden_radius + 0.01F) {
            tg_unit_set_burden(crowd, other, radius);
        }
    }
}

static throng_status tally_units(throng_crowd *crowd, float seconds) {
    int32_t searches = 2 + crowd->units.count / 2000;
    for (int32_t index = 0; index < crowd->units.count; index++) {
        tg_prefetch_unit(crowd, index + 32);
        if (!tg_slots_in_use(&crowd->unit_slots, index)) {
            continue;
        }
        tg_unit *unit = &crowd->units.items[index];

        if (unit->order != TG_NONE) {
            TG_TRY(tally_member(crowd, unit));
        }
        if (unit->slips || (unit->crush > TG_TOLERATED_CRUSH && !tg_unit_is_moving(unit) &&
                            unit->mode != TG_HOLDING)) {
            tg_unit_mind_crush(crowd, unit, seconds, &searches);
        } else if (unit->pinned_for != 0 && !tg_unit_is_moving(unit)) {
            unit->pinned_for = tg_max_float(unit->pinned_for - seconds, 0);
        }
        if (unit->is_barred && (crowd->ticks + (uint32_t)index) % 11 == 0) {
            enter_blockers(crowd, unit);
            unit->is_barred = false;
        }
        if (unit->burden_radius > 0 && tg_distance(unit->position, unit->burden_point) > 0.25F) {
            tg_unit_set_burden(crowd, unit, unit->mode == TG_HOLDING ? unit->burden_radius : 0);
        }
    }
    return THRONG_OK;
}

static throng_status begin_tally(throng_crowd *crowd, tg_order *order) {
    order->active = 0;
    for (int32_t index = 0; index < order->squads.count; index++) {
        tg_squad *squad = &order->squads.items[index];
        tg_request request;
        TG_TRY(tg_flow_find(crowd->flow, squad->handle, &request));
        squad->field = request.field;
        squad->marching = 0;
        squad->progress = 0;
    }
    return THRONG_OK;
}

/* The field ends somewhere else now, so those who stopped short of the goal should try again. */
static void rouse(throng_crowd *crowd, const tg_order *order, int32_t squad) {
    for (int32_t index = 0; index < order->members.count; index++) {
        tg_unit *unit = tg_member(crowd, order, index);
        if (unit != NULL && unit->squad == squad &&
            (unit->mode == TG_NEAREST || unit->mode == TG_SETTLING)) {
            tg_unit_set_off(unit);
            unit->site = order->site;
        }
    }
}

static throng_status tend_squad(throng_crowd *crowd, tg_order *order, int32_t index,
                                float seconds) {
    tg_squad *squad = &order->squads.items[index];
    const tg_field *field = squad->field;
    squad->spine_age += seconds;
    if (!field->has_been_ready || field->in_job || field->needs_reset) {
        return THRONG_OK;
    }
    const bool retargeted = field->signature != squad->field_signature;
    if (retargeted || squad->spine.count == 0 ||
        (field->version != squad->field_version && squad->spine_age >= LEAST_SPINE_AGE)) {
        if (retargeted) {
            rouse(crowd, order, index);
        }
        TG_TRY(tg_squad_lay_spine(crowd, order, index));
        squad->field_signature = field->signature;
        squad->field_version = field->version;
        squad->spine_age = 0;
    }
    return THRONG_OK;
}

static throng_status tend_order(throng_crowd *crowd, int32_t number, float seconds) {
    tg_order *order = &crowd->orders.items[number];
    if (tg_is_pursuit(order) && tg_check_units(crowd, &order->target, 1) != THRONG_OK) {
        for (int32_t index = 0; index < order->members.count; index++) {
            if (tg_member(crowd, order, index) != NULL) {
                tg_unit_dismiss(crowd, tg_member(crowd, order, index));
            }
        }
        order->active = 0;
    }
    if (order->active == 0) {
        tg_order_end(crowd, number);
        return THRONG_OK;
    }
    for (int32_t index = 0; index < order->squads.count; index++) {
        tg_squad *squad = &order->squads.items[index];
        squad->progress /= (float)tg_max(squad->marching, 1);
    }
    if (tg_is_pursuit(order)) {
        return tg_order_track_target(crowd, order);
    }
    for (int32_t squad = 0; squad < order->squads.count; squad++) {
        TG_TRY(tend_squad(crowd, order, squad, seconds));
    }
    const bool wants_slots = order->formation != THRONG_FORMATION_PATCH && !order->has_slots;
    return wants_slots ? tg_order_assign_slots(crowd, order) : THRONG_OK;
}

throng_status tg_crowd_tend(throng_crowd *crowd, float seconds) {
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        if (tg_slots_in_use(&crowd->order_slots, index)) {
            TG_TRY(begin_tally(crowd, &crowd->orders.items[index]));
        }
    }
    TG_TRY(tally_units(crowd, seconds));
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        if (tg_slots_in_use(&crowd->order_slots, index)) {
            TG_TRY(tend_order(crowd, index, seconds));
        }
    }
    return THRONG_OK;
}
