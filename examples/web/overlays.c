/* The library's debug views, and the skirmish's scenery, gathered into layers. */
#include "examples/web/layers.h"

#include <string.h>

static void add_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    stage *show = user;
    const float scale = 1 / show->match->map.cell_size;
    const size_t count = show->layers[LAYER_LINES].size / sizeof(stroke);
    stroke *strokes = resize_layer(show, LAYER_LINES, (count + 1) * sizeof *strokes);
    strokes[count] =
        (stroke){{from.x * scale, from.y * scale}, {to.x * scale, to.y * scale}, brighten(colour)};
}

/* An arrow is there to be seen through. */
static void add_arrow_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    (void)colour;
    add_line(user, from, to, (throng_colour){255, 255, 255, 130});
}

/* The graph's edges are so many that they must be fainter still. */
static void add_graph_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    colour.alpha = colour.alpha < UINT8_MAX ? colour.alpha / 3 : UINT8_MAX;
    add_line(user, from, to, colour);
}

static void skip_cell(void *user, throng_cell cell, throng_colour colour) {
    (void)user;
    (void)cell;
    (void)colour;
}

static void paint_scenery(void *user, throng_cell cell, throng_colour colour) {
    const stage *show = user;
    throng_colour *cells = show->layers[LAYER_SCENERY].bytes;
    cells[cell.y * show->match->map.width + cell.x] = colour;
}

/* Shots are drawn every time, but buildings only when the ground has changed. */
static void compose_scenery(stage *show, throng_draw draw) {
    if (show->cover_version != show->match->ground_version) {
        void *cells = resize_cell_layer(show, LAYER_SCENERY, sizeof(throng_colour));
        memset(cells, 0, show->layers[LAYER_SCENERY].size);
        draw.cell = paint_scenery;
    }
    skirmish_draw_scenery(show->match->battle, &draw);
}

static void compose_field(stage *show, throng_draw draw) {
    const game *match = show->match;
    const way *shown = &show->shown;
    if (way_update(&show->shown, match)) {
        require(throng_flow_copy_costs(shown->flow, shown->field,
                                       resize_cell_layer(show, LAYER_COSTS, sizeof(float))));
    }
    draw.line = add_arrow_line;
    require(throng_draw_field(&draw, match->world.grid, shown->flow, shown->field,
                              THRONG_FIELD_VIEW_ARROWS));
}

/* In the skirmish there are none to be had between a building's going up and the next tick. */
static void compose_portals(const game *match, throng_draw draw) {
    require(throng_draw_grid(&draw, match->world.grid, 0, THRONG_GRID_VIEW_SECTORS));
    draw.line = add_graph_line;
    const throng_status status =
        throng_draw_graph(&draw, throng_flow_graph(match->world.flow), (throng_mover){0, 0});
    require(status == THRONG_NOT_READY ? THRONG_OK : status);
}

/* The light fades with the game's clock, but shows in full at once in a pause. */
static void compose_light(stage *show) {
    const game *match = show->match;
    const int32_t ticks = match->now.tick - show->fog_tick;
    throng_fog_pixels light;
    require(throng_fog_texture_update(show->fog, match->world.fog,
                                      ticks > 0 ? (float)ticks * TICK_SECONDS : 1, &light));
    show->fog_tick = match->now.tick;
    void *cells = resize_cell_layer(show, LAYER_LIGHT, 1);
    memcpy(cells, light.pixels, show->layers[LAYER_LIGHT].size);
}

void compose_overlays(stage *show, int32_t overlays, throng_area area, int32_t arrow_spacing) {
    const game *match = show->match;
    const throng_draw draw = {.cell = skip_cell,
                              .line = add_line,
                              .user = show,
                              .area = area,
                              .arrow_spacing = arrow_spacing};
    (void)resize_layer(show, LAYER_LINES, 0);
    if (match->battle != NULL) {
        compose_scenery(show, draw);
    }
    if ((overlays & OVERLAY_FIELD) != 0) {
        compose_field(show, draw);
    }
    if ((overlays & OVERLAY_PORTALS) != 0) {
        compose_portals(match, draw);
    }
    if ((overlays & OVERLAY_FOG) != 0) {
        compose_light(show);
    }
}
