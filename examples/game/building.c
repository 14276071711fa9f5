/* What the user can do to the map. Buildings are obstacles, and walls are paint. */
#include "examples/game/game.h"

#include <math.h>

/* So that an edit shows at once, even in a pause. */
static void apply_edits(game *match) {
    throng_grid_update(match->world.grid);
    require(throng_graph_update(throng_flow_graph(match->world.flow)));
    match->ground_version++;
}

static void toggle_building(throng_grid *grid, records *now, throng_vec2 place, float cell_size) {
    for (int32_t index = 0; index < now->building_count; index++) {
        building *standing = &now->buildings[index];
        if (place.x >= standing->low.x && place.x <= standing->high.x &&
            place.y >= standing->low.y && place.y <= standing->high.y) {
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
        apply_edits(match);
    }
}

static float distance_to_stroke(throng_vec2 point, throng_vec2 from, throng_vec2 to) {
    const throng_vec2 line = {to.x - from.x, to.y - from.y};
    const throng_vec2 offset = {point.x - from.x, point.y - from.y};
    const float along =
        (offset.x * line.x + offset.y * line.y) / fmaxf(line.x * line.x + line.y * line.y, 1e-12F);
    const float share = fminf(fmaxf(along, 0), 1);
    return hypotf(offset.x - share * line.x, offset.y - share * line.y);
}

static void paint_cell(game *match, throng_cell cell, uint8_t paint) {
    throng_grid *grid = match->world.grid;
    const throng_place top = game_top_place(match, throng_grid_cell_centre(grid, cell));
    const throng_area area = {cell.x, cell.y, 1, 1};
    throng_cell_info floor;
    require(throng_grid_describe_place(grid, 0, top, &floor));
    if (floor.paint != paint) {
        require(top.level == 0
                    ? throng_grid_set_paint(grid, area, &paint)
                    : throng_grid_set_deck(grid, top.level, area, &floor.height, &paint));
    }
}

/* The number of whole cells before a coordinate, kept to the map. */
static int32_t cells_before(const game *match, float coordinate, int32_t side) {
    return (int32_t)fminf(fmaxf(coordinate / match->map.cell_size, 0), (float)side);
}

throng_area game_paint_wall(game *match, throng_vec2 from, throng_vec2 to, float radius,
                            bool is_wall) {
    if (match->battle != NULL) {
        return (throng_area){0};
    }
    const float reach = radius + match->map.cell_size;
    const int32_t left = cells_before(match, fminf(from.x, to.x) - reach, match->map.width);
    const int32_t right = cells_before(match, fmaxf(from.x, to.x) + reach, match->map.width);
    const int32_t top = cells_before(match, fminf(from.y, to.y) - reach, match->map.height);
    const int32_t bottom = cells_before(match, fmaxf(from.y, to.y) + reach, match->map.height);
    for (throng_cell cell = {left, top}; cell.y < bottom; cell.y++) {
        for (cell.x = left; cell.x < right; cell.x++) {
            const throng_vec2 centre = throng_grid_cell_centre(match->world.grid, cell);
            if (distance_to_stroke(centre, from, to) <= radius) {
                paint_cell(match, cell, is_wall ? THRONG_PAINT_BLOCKED : 0);
            }
        }
    }
    apply_edits(match);
    return (throng_area){left, top, right - left, bottom - top};
}
