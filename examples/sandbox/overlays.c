/* The library's debug views. Their cells go into a texture, and their lines straight to
 * the screen. */
#include "examples/sandbox/view.h"

#include <string.h>

enum {
    MOST_ROUTES = 64
};

typedef struct canvas {
    const view *screen;
    const sheet *cells;
} canvas;

static void paint_cell(void *user, throng_cell cell, throng_colour colour) {
    const sheet *cells = ((const canvas *)user)->cells;
    cells->pixels[cell.y * cells->width + cell.x] = colour;
}

static void paint_line(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour) {
    const view *screen = ((const canvas *)user)->screen;
    const SDL_FPoint start = view_to_screen(screen, from);
    const SDL_FPoint end = view_to_screen(screen, to);
    SDL_SetRenderDrawColor(screen->renderer, colour.red, colour.green, colour.blue, colour.alpha);
    SDL_RenderDrawLineF(screen->renderer, start.x, start.y, end.x, end.y);
}

static void upload(const sheet *cells) {
    SDL_UpdateTexture(cells->texture, NULL, cells->pixels,
                      cells->width * (int)sizeof(throng_colour));
}

/* The cells in the window, or at least one. They start on a multiple, so that arrows stay put. */
static throng_area visible_area(const view *screen, throng_grid_info map, int32_t multiple) {
    int width = 0;
    int height = 0;
    SDL_GetRendererOutputSize(screen->renderer, &width, &height);
    const throng_vec2 far = view_to_world(screen, width, height);
    const int32_t left = SDL_clamp((int32_t)(screen->corner.x / map.cell_size), 0, map.width - 1) /
                         multiple * multiple;
    const int32_t top = SDL_clamp((int32_t)(screen->corner.y / map.cell_size), 0, map.height - 1) /
                        multiple * multiple;
    const int32_t right = SDL_clamp((int32_t)(far.x / map.cell_size), left, map.width - 1);
    const int32_t bottom = SDL_clamp((int32_t)(far.y / map.cell_size), top, map.height - 1);
    return (throng_area){left, top, right - left + 1, bottom - top + 1};
}

static void show(const view *screen, const sheet *cells, throng_grid_info map) {
    const throng_area area = visible_area(screen, map, 1);
    const float side = map.cell_size * screen->zoom;
    const SDL_FPoint corner = view_to_screen(
        screen, (throng_vec2){(float)area.x * map.cell_size, (float)area.y * map.cell_size});
    SDL_RenderCopyF(
        screen->renderer, cells->texture, &(SDL_Rect){area.x, area.y, area.width, area.height},
        &(SDL_FRect){corner.x, corner.y, (float)area.width * side, (float)area.height * side});
}

void draw_ground(view *screen, const game *match) {
    if (screen->ground_drawn != match->ground_version) {
        const throng_draw draw = {
            paint_cell, paint_line, &(canvas){screen, &screen->ground}, {0}, 0};
        require(throng_draw_grid(&draw, match->world.grid, 0,
                                 screen->shows[OVERLAY_COST] ? THRONG_GRID_VIEW_COST
                                                             : THRONG_GRID_VIEW_TERRAIN));
        upload(&screen->ground);
        screen->ground_drawn = match->ground_version;
    }
    show(screen, &screen->ground, match->map);
}

/* A rewind replaces the grid, so only the triangles are kept. */
static void draw_navmesh(view *screen, const game *match, const throng_draw *draw) {
    if (screen->mesh_made != match->ground_version) {
        throng_navmesh_def def = throng_navmesh_default_def();
        def.grid = match->world.grid;
        def.tolerance = match->map.cell_size;
        throng_navmesh *navmesh = NULL;
        throng_triangulation_free(&screen->mesh);
        require(throng_navmesh_create(&def, &navmesh));
        require(throng_navmesh_triangulation(navmesh, &screen->mesh));
        throng_navmesh_destroy(navmesh);
        screen->mesh_made = match->ground_version;
    }
    require(throng_draw_triangulation(draw, &screen->mesh));
}

static void clear(const sheet *cells, throng_grid_info map) {
    memset(cells->pixels, 0, (size_t)map.width * (size_t)map.height * sizeof(throng_colour));
}

void draw_skirmish(view *screen, const game *match) {
    const throng_draw draw = {paint_cell, paint_line, &(canvas){screen, &screen->tint}, {0}, 0};
    clear(&screen->tint, match->map);
    skirmish_draw_scenery(match->battle, &draw);
    upload(&screen->tint);
    show(screen, &screen->tint, match->map);
}

/* Each costs a search, so a large selection is sampled. There are none to be had between a
 * building's going up and the next tick. */
static void draw_routes(const game *match, const throng_draw *draw) {
    const int32_t count = game_list_selected(match);
    throng_search *search = NULL;
    require(throng_search_create(throng_flow_graph(match->world.flow), &search));
    for (int32_t index = 0; index < count; index += 1 + count / MOST_ROUTES) {
        const throng_status status =
            throng_draw_routes(draw, match->world.crowd, search, &match->listed[index], 1,
                               (throng_colour){0, 130, 60, 170});
        require(status == THRONG_NOT_READY ? THRONG_OK : status);
    }
    throng_search_destroy(search);
}

static void draw_field(view *screen, const game *match, const throng_draw *draw,
                       throng_field_view which) {
    (void)way_update(&screen->shown, match);
    require(
        throng_draw_field(draw, match->world.grid, screen->shown.flow, screen->shown.field, which));
}

void draw_overlays(view *screen, const game *match) {
    const throng_grid_info map = match->map;
    const int32_t spacing = 1 + (int32_t)(14 / (screen->zoom * map.cell_size));
    const throng_draw draw = {paint_cell, paint_line, &(canvas){screen, &screen->tint},
                              visible_area(screen, map, spacing), spacing};
    if (screen->shows[OVERLAY_SIGHT]) {
        clear(&screen->tint, map);
        draw_field(screen, match, &draw, THRONG_FIELD_VIEW_SIGHT);
        upload(&screen->tint);
        show(screen, &screen->tint, map);
    }
    if (screen->shows[OVERLAY_FLOW]) {
        draw_field(screen, match, &draw, THRONG_FIELD_VIEW_ARROWS);
    }
    if (screen->shows[OVERLAY_PORTALS]) {
        require(throng_draw_grid(&draw, match->world.grid, 0, THRONG_GRID_VIEW_SECTORS));
        require(
            throng_draw_graph(&draw, throng_flow_graph(match->world.flow), (throng_mover){0, 0}));
    }
    if (screen->shows[OVERLAY_NAVMESH]) {
        draw_navmesh(screen, match, &draw);
    }
    if (screen->shows[OVERLAY_ROUTES]) {
        draw_routes(match, &draw);
    }
}

void draw_fog(view *screen, const game *match) {
    throng_fog_pixels light;
    require(throng_fog_texture_update(screen->fog, match->world.fog, 0, &light));
    for (int32_t index = 0; index < light.width * light.height; index++) {
        screen->tint.pixels[index] =
            (throng_colour){8, 10, 24, (uint8_t)(255 - light.pixels[index])};
    }
    upload(&screen->tint);
    show(screen, &screen->tint, match->map);
}
