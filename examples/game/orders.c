/* What the user can do with units. */
#include "examples/game/game.h"

#include <math.h>

void game_select(game *match, throng_vec2 corner, throng_vec2 opposite, bool heeds_fog) {
    const throng_vec2 low = {fminf(corner.x, opposite.x), fminf(corner.y, opposite.y)};
    const throng_vec2 high = {fmaxf(corner.x, opposite.x), fmaxf(corner.y, opposite.y)};
    for (int32_t index = 0; index < match->unit_count; index++) {
        member *unit = &match->members[index];
        const throng_vec2 at = unit->position;
        unit->is_selected = game_is_alive(match, index) && at.x + unit->radius >= low.x &&
                            at.x - unit->radius <= high.x && at.y + unit->radius >= low.y &&
                            at.y - unit->radius <= high.y && game_shows(match, unit, heeds_fog);
    }
}

int32_t game_list_selected(const game *match) {
    int32_t count = 0;
    for (int32_t index = 0; index < match->unit_count; index++) {
        if (match->members[index].is_selected) {
            match->listed[count++] = match->units[index];
        }
    }
    return count;
}

static int32_t take_over_selected(game *match) {
    for (int32_t index = 0; index < match->unit_count; index++) {
        match->members[index].is_led |= match->members[index].is_selected;
    }
    return game_list_selected(match);
}

void game_move(game *match, throng_vec2 goal, throng_formation formation) {
    throng_cell cell;
    if (match->battle != NULL || throng_grid_cell_at(match->world.grid, goal, &cell) != THRONG_OK) {
        return;
    }
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(goal);
    order.goal.level = game_top_place(match, goal).level;
    order.formation = formation;
    require(
        throng_crowd_move(match->world.crowd, match->listed, take_over_selected(match), &order));
    match->now.goal = order.goal;
    match->now.is_users_goal = true;
}

void game_hold(game *match) {
    if (match->battle == NULL) {
        require(throng_crowd_hold(match->world.crowd, match->listed, take_over_selected(match)));
    }
}
