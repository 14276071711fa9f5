/* What the user can do to the game. */
#include "examples/sandbox/game.h"

#include <math.h>

static bool lies_within(throng_vec2 point, throng_vec2 low, throng_vec2 high, float margin) {
    return point.x >= low.x - margin && point.x <= high.x + margin && point.y >= low.y - margin &&
           point.y <= high.y + margin;
}

void game_select(game *match, throng_vec2 corner, throng_vec2 opposite) {
    const throng_vec2 low = {fminf(corner.x, opposite.x), fminf(corner.y, opposite.y)};
    const throng_vec2 high = {fmaxf(corner.x, opposite.x), fmaxf(corner.y, opposite.y)};
    for (int32_t index = 0; index < match->unit_count; index++) {
        match->is_selected[index] =
            match->is_ours[index] &&
            lies_within(match->positions[index], low, high, match->radii[index]);
    }
}

int32_t game_list_selected(const game *match, throng_unit *units) {
    int32_t count = 0;
    for (int32_t index = 0; index < match->unit_count; index++) {
        if (match->is_selected[index]) {
            units[count++] = match->units[index];
        }
    }
    return count;
}

/* The crowd keeps its own fields to itself, so the overlays have one more, over the whole map. */
static void request_overlay_field(game *match, throng_vec2 goal) {
    if (match->now.field.generation != 0) {
        require(throng_flow_release(match->world.flow, match->now.field));
    }
    throng_field_def def = throng_field_default_def();
    def.goal = throng_goal_point(goal);
    def.goal.level = game_top_level(match, goal);
    def.coverage = THRONG_COVER_MAP;
    def.priority = -1;
    require(throng_flow_request(match->world.flow, &def, &match->now.field));
}

void game_move(game *match, throng_vec2 goal, throng_formation formation) {
    throng_cell cell;
    if (match->battle != NULL || throng_grid_cell_at(match->world.grid, goal, &cell) != THRONG_OK) {
        return;
    }
    throng_unit units[MOST_UNITS];
    throng_order_def order = throng_order_default_def();
    order.goal = throng_goal_point(goal);
    order.goal.level = game_top_level(match, goal);
    order.formation = formation;
    require(throng_crowd_move(match->world.crowd, units, game_list_selected(match, units), &order));
    request_overlay_field(match, goal);
}

void game_hold(game *match) {
    throng_unit units[MOST_UNITS];
    if (match->battle == NULL) {
        require(throng_crowd_hold(match->world.crowd, units, game_list_selected(match, units)));
    }
}

static void toggle_building(throng_grid *grid, records *now, throng_vec2 place, float cell_size) {
    for (int32_t index = 0; index < now->building_count; index++) {
        building *standing = &now->buildings[index];
        if (lies_within(place, standing->low, standing->high, 0)) {
            require(throng_grid_remove_obstacle(grid, standing->obstacle));
            *standing = now->buildings[--now->building_count];
            return;
        }
    }
    if (now->building_count < MOST_BUILDINGS) {
        building *raised = &now->buildings[now->building_count++];
        const throng_vec2 corner = {roundf(place.x / cell_size), roundf(place.y / cell_size)};
        raised->low = (throng_vec2){(corner.x - 4) * cell_size, (corner.y - 4) * cell_size};
        raised->high = (throng_vec2){(corner.x + 4) * cell_size, (corner.y + 4) * cell_size};
        require(throng_grid_add_obstacle(grid, throng_shape_rectangle(raised->low, raised->high),
                                         &raised->obstacle));
        require(throng_grid_set_obstacle_opaque(grid, raised->obstacle, true));
    }
}

void game_build(game *match, throng_vec2 place) {
    throng_cell cell;
    if (match->battle == NULL &&
        throng_grid_cell_at(match->world.grid, place, &cell) == THRONG_OK) {
        toggle_building(match->world.grid, &match->now, place, match->map.cell_size);
        /* So that it shows at once, even in a pause. */
        throng_grid_update(match->world.grid);
        require(throng_graph_update(throng_flow_graph(match->world.flow)));
        match->ground_version++;
    }
}
