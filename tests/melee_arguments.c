/* The random match's arguments, sound and spoilt. */
#include "tests/melee.h"

bool spoils(melee *game) {
    const bool is_due = game->fault_in > 0 && --game->fault_in == 0;
    game->is_spoilt |= is_due;
    return is_due;
}

float draw_number(melee *game, float low, float high) {
    return spoils(game) ? NAN : random_between(low, high);
}

float draw_length(melee *game, float least_cells, float most_cells) {
    if (spoils(game)) {
        return random_below(2) ? NAN : -1;
    }
    return random_between(least_cells, most_cells) * game->map.cell_size;
}

int32_t draw_below(melee *game, int32_t limit) {
    if (spoils(game)) {
        return random_below(2) ? -1 : 1000;
    }
    return random_below(limit);
}

uint32_t draw_mask(int bits) {
    const int kind = random_below(6);
    return kind < 2 ? 0 : kind == 2 ? UINT32_MAX : (uint32_t)random_below(1 << bits);
}

/* Often one of a few rally points, so that orders meet, and fields are shared and remembered. */
static throng_vec2 somewhere(const melee *game) {
    throng_vec2 cells = {random_between(0, MELEE_WIDTH - 0.01F), 0};
    cells.y = random_between(0, MELEE_HEIGHT - 0.01F);
    if (random_below(3) == 0) {
        cells = (throng_vec2[]){{20, 20}, {50, 50}, {90.5F, 30.5F}, {0, 0}}[random_below(4)];
    }
    return at(game->map.origin.x + cells.x * game->map.cell_size,
              game->map.origin.y + cells.y * game->map.cell_size);
}

throng_vec2 draw_point(melee *game) {
    throng_vec2 point = somewhere(game);
    if (spoils(game)) {
        float *coordinate = random_below(2) ? &point.x : &point.y;
        *coordinate = (float[]){NAN, INFINITY, -INFINITY}[random_below(3)];
    }
    return point;
}

void draw_points(melee *game, throng_vec2 *points, int32_t count) {
    for (int32_t index = 0; index < count; index++) {
        points[index] = draw_point(game);
    }
}

throng_area draw_area(melee *game, int32_t longest_side) {
    throng_area area = {.width = 1 + random_below(longest_side)};
    area.height = 1 + random_below(longest_side);
    area.x = draw_below(game, MELEE_WIDTH - area.width + 1);
    area.y = spoils(game) ? MELEE_HEIGHT - area.height + 1
                          : random_below(MELEE_HEIGHT - area.height + 1);
    return area;
}

/* Now and then it is too big for the map. */
throng_mover draw_mover(melee *game) {
    const float cells =
        random_below(80) == 0 ? 33 : (float[]){0.3F, 0.3F, 0.4F, 0.4F, 0.8F, 1.3F}[random_below(6)];
    const float radius = draw_length(game, cells, cells);
    const int kind = random_below(16);
    if (kind < 2) {
        return (throng_mover){kind == 0 ? THRONG_FLYING_CLASS : THRONG_TEAM_CLASS(0, 1), radius};
    }
    return (throng_mover){draw_below(game, kind < 9 ? 1 : MELEE_CLASSES), radius};
}

static throng_vec2 draw_corner(melee *game, throng_vec2 low, float longest_cells) {
    const bool is_wide = random_below(2);
    const float length = draw_length(game, 0.1F, longest_cells);
    const float thickness = draw_length(game, 0.1F, 4);
    return at(low.x + (is_wide ? length : thickness), low.y + (is_wide ? thickness : length));
}

throng_shape draw_shape(melee *game, throng_vec2 corners[4]) {
    corners[0] = draw_point(game);
    switch (random_below(3)) {
    case 0:
        return throng_shape_rectangle(corners[0], draw_corner(game, corners[0], 60));
    case 1:
        return throng_shape_circle(corners[0], draw_length(game, 0.2F, 7));
    default:
        for (int index = 1; index < 4; index++) {
            corners[index].x = corners[0].x + draw_number(game, -12, 12) * game->map.cell_size;
            corners[index].y = corners[0].y + draw_number(game, -12, 12) * game->map.cell_size;
        }
        return throng_shape_polygon(corners, spoils(game) ? 2 : 4);
    }
}

throng_goal draw_goal(melee *game, throng_cell cells[3], bool may_move) {
    const int kind = random_below(7);
    if (kind == 0) {
        for (int index = 0; index < 3; index++) {
            cells[index].x = draw_below(game, MELEE_WIDTH);
            cells[index].y = random_below(MELEE_HEIGHT);
        }
        return throng_goal_cells(cells, 3);
    }
    const throng_vec2 point = draw_point(game);
    if (kind == 1) {
        return throng_goal_circle(point, draw_length(game, 0, 9));
    }
    if (kind == 2) {
        return throng_goal_rectangle(point, draw_corner(game, point, 8));
    }
    const bool moves = may_move ? kind < 5 : spoils(game);
    return moves ? throng_goal_moving(point) : throng_goal_point(point);
}

void spoil_handle(melee *game, uint32_t *index, uint32_t *generation) {
    if (spoils(game)) {
        const int kind = random_below(3);
        *generation += (uint32_t[]){2, (uint32_t)-2, 0}[kind];
        *index += kind == 2 ? 1U << 30 : 0;
    }
}
