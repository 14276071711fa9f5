/* When a moving unit comes to rest, and whether it has then arrived. */
#include "crowd/crowd.h"

/* Part of a squad may be cut off from the rest, so each unit is judged by its own island. */
void tg_unit_stop(tg_unit *unit, const tg_squad *squad) {
    const tg_layer *layer = tg_field_layer(squad->field);
    const tg_key key = tg_layer_key(layer, tg_shift(layer, unit->position));
    const tg_key end = tg_layer_key(layer, tg_shift(layer, squad->destination));
    const bool arrived =
        tg_plan_reaches_goal(&squad->field->plan, key) ||
        (!squad->falls_short && tg_island_at(layer, key) == tg_island_at(layer, end));
    tg_unit_come_to_rest(unit, arrived ? TG_ARRIVED : TG_NEAREST);
    unit->spot = unit->has_slot ? unit->spot : unit->position;
}

static bool is_far_out(const tg_order *order, const tg_squad *squad, const tg_unit *unit) {
    return !tg_is_pursuit(order) && tg_distance(unit->position, squad->destination) >
                                        1.4F * order->reach + 2 * unit->radius + 2;
}

/* Stopping spreads from those at rest to those they hold up: at once within the patch, and more
 * grudgingly further out, where there may be a way round. */
static bool should_stop(const tg_order *order, const tg_squad *squad, const tg_unit *unit,
                        tg_surroundings around) {
    if (tg_is_pursuit(order)) {
        return around.meets_mate && unit->patience > 2;
    }
    /* Whatever keeps it circling among those at rest, it has had time to cross them twice. */
    if (around.meets_stander &&
        unit->lingering * unit->speed > 4 * order->reach + 10 * unit->speed) {
        return true;
    }
    if (unit->has_slot) {
        return (unit->mode == TG_SETTLING || around.meets_mate) && unit->patience > 3;
    }
    const float distance = tg_distance(unit->position, squad->destination);
    const bool is_inside =
        distance <= order->reach * (around.meets_traffic ? 1 : 1.1F) + unit->radius;
    /* The last few would skirt the patch for a long time, looking for a way in. */
    const bool is_last = order->active * 10 < order->members.count && unit->mode == TG_SETTLING;
    if (is_inside &&
        ((around.meets_mate && around.headway < 0.5F) || (around.meets_stander && is_last))) {
        return true;
    }
    /* Traffic passes, so it is worth a longer wait. */
    const float wait = around.meets_traffic ? 6 : 0;
    if (around.meets_mate) {
        return unit->patience > tg_max_float(wait, is_far_out(order, squad, unit) ? 2 : 0.25F);
    }
    /* Somebody else has the spot, and will not move. */
    return unit->mode == TG_SETTLING &&
           unit->patience > tg_max_float(wait, unit->is_barred ? 1.5F : 5);
}

void tg_unit_mind_arrival(const throng_crowd *crowd, tg_unit *unit, tg_surroundings around,
                          float seconds) {
    const tg_order *order = &crowd->orders.items[unit->order];
    const tg_squad *squad = &order->squads.items[unit->squad];
    unit->lingering += around.meets_stander && !is_far_out(order, squad, unit) ? seconds : 0;
    unit->is_barred = around.is_barred;
    if (should_stop(order, squad, unit, around)) {
        unit->is_loose = is_far_out(order, squad, unit);
        unit->has_slot = false;
        unit->coasts = false;
        tg_unit_stop(unit, squad);
    }
    unit->is_barred &= unit->mode == TG_MARCHING && unit->patience > 0 && !tg_is_pursuit(order);
}
