/* A view of where the water comes, and of a route across it. */
#include "throng/tide.h"

#include "base/status.h"
#include "io/palette.h"

static throng_status draw_flood_zones(const throng_draw *draw, const throng_grid *grid,
                                      const throng_tide *tide, const throng_tide_route_def *def) {
    static const throng_colour blues[] = {{130, 200, 235, 120}, {30, 84, 170, 190}};
    static const throng_colour never_dry = {14, 40, 104, 215};
    const throng_grid_info map = throng_grid_describe(grid);
    const throng_area area = tg_visible_area(draw, &map);
    for (int32_t index = 0; index < area.width * area.height; index++) {
        const throng_cell cell = {area.x + index % area.width, area.y + index / area.width};
        throng_cell_info info;
        TG_TRY(throng_grid_describe_cell(grid, def->movement_class, cell, &info));
        const float wet = throng_tide_wet_share(tide, info.height - def->margin);
        if (wet > 0 && info.cost < INFINITY) {
            /* In five bands, whose edges read as contours. */
            const float band = (float)tg_floor(wet * 5) / 4;
            draw->cell(draw->user, cell, wet < 1 ? tg_gradient(blues, 2, band) : never_dry);
        }
    }
    return THRONG_OK;
}

static throng_colour colour_at(const throng_tide_route *route, double time) {
    static const throng_colour stops[] = {
        {255, 214, 0, 255}, {255, 122, 0, 255}, {226, 24, 48, 255}, {150, 0, 160, 255}};
    const double begun = route->points[0].time;
    const double duration = route->points[route->count - 1].time - begun;
    return tg_gradient(stops, 4, duration > 0 ? (float)((time - begun) / duration) : 0);
}

static throng_vec2 position_of(const throng_tide_point *point) {
    return (throng_vec2){(float)point->x, (float)point->y};
}

/* Lines are a pixel wide, which is too thin to show a colour, so this lays five side by side. */
static void draw_stroke(const throng_draw *draw, throng_vec2 from, throng_vec2 to, float width,
                        throng_colour colour) {
    const throng_vec2 across = tg_right_of(tg_normalise(tg_subtract(to, from)));
    for (int32_t line = -2; line <= 2; line++) {
        const throng_vec2 offset = tg_scale(across, width * (float)line / 4);
        draw->line(draw->user, tg_add(from, offset), tg_add(to, offset), colour);
    }
}

/* Its colour runs round it through the times of the stay. */
static void draw_ring(const throng_draw *draw, const throng_tide_route *route,
                      const throng_tide_point *first, const throng_tide_point *last, float width) {
    throng_vec2 arm = {0, -4 * width};
    for (int32_t side = 0; side < 8; side++) {
        const throng_vec2 next = tg_scale(tg_add(arm, tg_right_of(arm)), 1 / TG_ROOT_TWO);
        draw_stroke(draw, tg_add(position_of(first), arm), tg_add(position_of(first), next),
                    width / 2,
                    colour_at(route, first->time + (last->time - first->time) * side / 7));
        arm = next;
    }
}

/* The last point at the same place that is reached without going as much as a cell away. */
static const throng_tide_point *end_of_stay(const throng_tide_point *first,
                                            const throng_tide_point *end, float cell_size) {
    const throng_tide_point *last = first;
    for (const throng_tide_point *point = first + 1;
         point < end && tg_distance(position_of(point), position_of(first)) < 0.9F * cell_size;
         point++) {
        last = point->x == first->x && point->y == first->y ? point : last;
    }
    return last;
}

static void draw_route(const throng_draw *draw, const throng_grid *grid,
                       const throng_tide_route *route) {
    const throng_grid_info map = throng_grid_describe(grid);
    const float width = map.cell_size * (float)tg_max(map.width, map.height) / 250;
    const throng_tide_point *end = route->points + route->count;
    for (const throng_tide_point *point = route->points; point + 1 < end;) {
        const throng_tide_point *last = end_of_stay(point, end, map.cell_size);
        if (last != point) {
            draw_ring(draw, route, point, last, width);
            point = last;
        } else {
            draw_stroke(draw, position_of(point), position_of(point + 1), width,
                        colour_at(route, point->time));
            point++;
        }
    }
}

throng_status throng_draw_tide(const throng_draw *draw, const throng_grid *grid,
                               const throng_tide *tide, const throng_tide_route_def *def,
                               const throng_tide_route *route) {
    const bool has_route = route != NULL && route->count > 0;
    if (!tg_can_draw(draw) || grid == NULL || tide == NULL || def == NULL || !(def->margin >= 0) ||
        (has_route && route->points == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(draw_flood_zones(draw, grid, tide, def));
    if (has_route) {
        draw_route(draw, grid, route);
    }
    return THRONG_OK;
}
