/* Following a goal that moves a little. The new goal is given a cost below the old one's, low
 * enough that the old goal drains into it, and only the tiles around it are solved. Those further
 * off still lead to where the goal was, and so into the tiles that know better. Costs only ever
 * fall, so every old direction stays safe. */
#include "flowfield/field.h"

/* In cells or cost: how far the goal may stray, and move at once, between full solves. */
enum {
    LEASH = 20
};

/* Past this, costs would start to lose precision. */
#define LOWEST_GOAL_COST (-2000.0F)

static bool reaches_all_starts(const tg_field *field) {
    for (int32_t index = 0; index < field->starts.count; index++) {
        const tg_key key = field->starts.items[index];
        if (tg_field_code(field, key) == 0 && tg_layer_is_open(tg_field_layer(field), key)) {
            return false;
        }
    }
    return true;
}

bool tg_field_aim_quickly(tg_field *field) {
    const tg_layer *layer = tg_field_layer(field);
    const tg_key key = tg_layer_key(layer, field->new_aim);
    const float step = tg_field_cost(field, key) - field->goal_cost;
    if (field->coverage == THRONG_COVER_MAP_COSTS || field->plan.goal_cells.count == 0 ||
        !tg_holds_point(&layer->frame, field->new_aim) || field->plan.stand_ins.count > 0 ||
        field->sheet.hops.count > 0 || step > LEASH || field->goal_cost < LOWEST_GOAL_COST ||
        tg_distance(field->new_aim, field->anchor) > LEASH || !reaches_all_starts(field)) {
        return false;
    }
    const throng_cell cell = tg_layer_cell(layer, field->new_aim);
    field->zone = tg_sectors_near(&layer->frame, (tg_span){cell, cell}, LEASH + 1);
    field->old_goal = field->plan.goal_cells.items[0];
    field->old_goal_cost = field->goal_cost;
    if (key != field->old_goal) {
        field->goal_cost -= step * 1.1F + 2;
    }
    return true;
}

void tg_field_end_aim(tg_field *field) {
    const bool moved = field->goal_cost != field->old_goal_cost;
    /* If the old goal did not drain, units would gather there. */
    if (moved && tg_field_cost(field, field->old_goal) >= field->old_goal_cost) {
        field->needs_reset = true;
    }
    field->old_goal = TG_NO_KEY;
}
