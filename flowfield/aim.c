/* Following a goal that moves a little. The new goal is given a cost below the old one's, low
 * enough that the old goal drains into it, and only the tiles around it are solved. Those further
 * off still lead to where the goal was, and so into the tiles that know better. Costs only ever
 * fall, so every old direction stays safe. */
#include "flowfield/service.h"

/* In cells or cost: how far the goal may stray, and move at once, between full solves. */
enum {
    LEASH = 20
};

/* Past this, costs would start to lose precision. */
#define LOWEST_GOAL_COST (-2000.0F)

bool tg_field_aim_quickly(tg_field *field) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_key key =
        tg_layer_key(tg_layer_at(layer, field->aim.level, field->aim.point), field->aim.point);
    const float step = tg_field_cost(field, key) - field->goal_cost;
    if (field->coverage == THRONG_COVER_MAP_COSTS || field->plan.goal_cells.count == 0 ||
        !tg_holds_point(&layer->frame, field->aim.point) || field->plan.stand_ins.count > 0 ||
        field->tiling.hops.count > 0 || step > LEASH || field->goal_cost < LOWEST_GOAL_COST ||
        tg_distance(field->aim.point, field->aim.anchor) > LEASH) {
        return false;
    }
    const throng_cell cell = tg_layer_cell(layer, field->aim.point);
    field->aim.zone = tg_sectors_near(&layer->frame, (tg_span){cell, cell}, LEASH + 1);
    field->aim.old_goal = field->plan.goal_cells.items[0];
    field->aim.old_goal_cost = field->goal_cost;
    if (key != field->aim.old_goal) {
        field->goal_cost -= step * 1.1F + 2;
    }
    return true;
}

/* If the old goal did not drain, units would gather there. */
bool tg_field_aim_has_held(const tg_field *field) {
    return field->goal_cost == field->aim.old_goal_cost ||
           tg_field_cost(field, field->aim.old_goal) < field->aim.old_goal_cost;
}
