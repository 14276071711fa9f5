/* Views of the portal graph, fields and paths. */
#include "io/palette.h"

#include "base/status.h"

static void draw_graph_part(void *user, throng_graph_part part, throng_vec2 from, throng_vec2 to,
                            float cost) {
    (void)cost;
    const throng_draw *draw = user;
    if (part == THRONG_GRAPH_EDGE) {
        draw->line(draw->user, from, to, (throng_colour){40, 96, 190, 70});
    } else if (part == THRONG_GRAPH_LINK) {
        draw->line(draw->user, from, to, (throng_colour){170, 40, 200, 255});
    } else {
        /* A red diamond around the two cells at a border, or a green square where levels join. */
        const bool is_join = from.x != to.x && from.y != to.y;
        const throng_colour colour =
            is_join ? (throng_colour){0, 120, 40, 255} : (throng_colour){220, 40, 30, 255};
        const throng_vec2 middle = tg_between(from, to, 0.5F);
        throng_vec2 arm = tg_scale(tg_subtract(to, from), is_join ? 1 : 1.5F);
        for (int32_t side = 0; side < 4; side++) {
            const throng_vec2 next = {-arm.y, arm.x};
            draw->line(draw->user, tg_add(middle, arm), tg_add(middle, next), colour);
            arm = next;
        }
    }
}

throng_status throng_draw_graph(const throng_draw *draw, const throng_graph *graph,
                                throng_mover mover) {
    if (!tg_can_draw(draw)) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_draw copy = *draw;
    return throng_graph_visit(graph, mover, draw_graph_part, &copy);
}

/* Hue repeats every 100, and every other band of 10 is darker. */
static throng_colour band_colour(float cost) {
    const float turns = cost / 100;
    const float turn = turns - (float)tg_floor(turns);
    return tg_shade(tg_hue(turn), (int32_t)(turn * 10) % 2 == 0 ? 1 : 0.88F);
}

static void draw_arrow(const throng_draw *draw, throng_vec2 centre, throng_steer steer,
                       float size) {
    const throng_colour colour =
        steer.in_sight ? (throng_colour){196, 84, 0, 255} : (throng_colour){24, 56, 128, 255};
    const throng_vec2 half = tg_scale(steer.direction, size * 0.42F);
    const throng_vec2 tip = tg_add(centre, half);
    const throng_vec2 neck = tg_between(centre, tip, 0.3F);
    const throng_vec2 barb = {-half.y * 0.42F, half.x * 0.42F};
    draw->line(draw->user, tg_subtract(centre, half), tip, colour);
    draw->line(draw->user, tg_add(neck, barb), tip, colour);
    draw->line(draw->user, tg_subtract(neck, barb), tip, colour);
}

typedef struct field_scene {
    const throng_draw *draw;
    const throng_flow *flow;
    throng_field field;
    throng_field_view view;
    float arrow_size;
} field_scene;

/* The highest floor of a cell, which is the one seen from above. */
static throng_place top_place(const throng_grid *grid, int32_t level_count, throng_cell cell) {
    throng_place top = {throng_grid_cell_centre(grid, cell), 0};
    float highest = -INFINITY;
    for (int32_t level = 0; level_count > 1 && level < level_count; level++) {
        throng_place place = {top.position, level};
        float height = 0;
        if (throng_grid_settle(grid, &place, 1, &height) == THRONG_OK && height > highest) {
            top = place;
            highest = height;
        }
    }
    return top;
}

static throng_status draw_field_cell(const field_scene *scene, throng_cell cell,
                                     throng_place centre) {
    const throng_draw *draw = scene->draw;
    float cost = 0;
    const throng_status status = throng_flow_cost_at(scene->flow, scene->field, centre, &cost);
    /* During a repair a field has no costs to give, but still has its directions. */
    TG_TRY(status == THRONG_NOT_READY && scene->view != THRONG_FIELD_VIEW_INTEGRATION ? THRONG_OK
                                                                                      : status);
    if (cost == INFINITY) {
        return THRONG_OK;
    }
    if (scene->view == THRONG_FIELD_VIEW_INTEGRATION) {
        draw->cell(draw->user, cell, band_colour(cost));
        return THRONG_OK;
    }
    throng_steer steer;
    TG_TRY(throng_flow_sample_at(scene->flow, scene->field, &centre, 1, &steer));
    if (steer.state > THRONG_STEER_LINK) {
        return THRONG_OK;
    }
    if (steer.state != THRONG_STEER_MOVING) {
        draw->cell(draw->user, cell, (throng_colour){220, 30, 30, 255});
    } else if (scene->view == THRONG_FIELD_VIEW_ARROWS) {
        draw_arrow(draw, centre.position, steer, scene->arrow_size);
    } else {
        draw->cell(draw->user, cell,
                   steer.in_sight ? (throng_colour){255, 208, 60, 220}
                                  : (throng_colour){70, 100, 170, 90});
    }
    return THRONG_OK;
}

throng_status throng_draw_field(const throng_draw *draw, const throng_grid *grid,
                                const throng_flow *flow, throng_field field,
                                throng_field_view view) {
    if (!tg_can_draw(draw) || grid == NULL || (uint32_t)view > THRONG_FIELD_VIEW_SIGHT) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_grid_info map = throng_grid_describe(grid);
    const throng_area area = tg_visible_area(draw, &map);
    const int32_t spacing =
        view == THRONG_FIELD_VIEW_ARROWS ? tg_clamp(draw->arrow_spacing, 1, THRONG_MAX_SIDE) : 1;
    const field_scene scene = {draw, flow, field, view, (float)spacing * map.cell_size};
    for (int32_t y = area.y + spacing / 2; y < area.y + area.height; y += spacing) {
        for (int32_t x = area.x + spacing / 2; x < area.x + area.width; x += spacing) {
            const throng_cell cell = {x, y};
            TG_TRY(draw_field_cell(&scene, cell, top_place(grid, map.level_count, cell)));
        }
    }
    return THRONG_OK;
}

throng_status throng_draw_waypoints(const throng_draw *draw, const throng_waypoint *waypoints,
                                    int32_t count, throng_colour colour) {
    if (!tg_can_draw(draw) || count < 0 || (count > 0 && waypoints == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 1; index < count; index++) {
        throng_colour stroke = colour;
        stroke.alpha = waypoints[index].link.generation != 0 ? colour.alpha / 3 : colour.alpha;
        draw->line(draw->user, waypoints[index - 1].position, waypoints[index].position, stroke);
    }
    return THRONG_OK;
}
