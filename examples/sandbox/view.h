/* Drawing a game. Nothing here changes the simulation. */
#ifndef SANDBOX_VIEW_H
#define SANDBOX_VIEW_H

#include "examples/game/game.h"

#include <SDL2/SDL.h>

/* In the order of their keys, from 1. */
typedef enum overlay {
    OVERLAY_COST,
    OVERLAY_PORTALS,
    OVERLAY_FLOW,
    OVERLAY_SIGHT,
    OVERLAY_FOG,
    OVERLAY_NAVMESH,
    OVERLAY_ROUTES,
    OVERLAY_COUNT
} overlay;

/* A picture with a pixel for each cell. */
typedef struct sheet {
    SDL_Texture *texture;
    throng_colour *pixels;
    int32_t width;
} sheet;

typedef struct view {
    SDL_Renderer *renderer;
    throng_vec2 corner; /* the world position at the window's top left */
    float zoom;         /* pixels per world unit */
    bool shows[OVERLAY_COUNT];

    SDL_Texture *disc;
    sheet ground, tint;
    throng_triangulation mesh;
    throng_fog_texture *fog;
    way shown;
    int32_t ground_drawn, mesh_made; /* the game's ground_version at the time, or −1 */
} view;

/* view.c. A view serves one game. */
view view_open(SDL_Renderer *renderer, const game *match);
void view_close(view *screen);
throng_vec2 view_to_world(const view *screen, int x, int y);
SDL_FPoint view_to_screen(const view *screen, throng_vec2 position);
/* `blend` is how far the clock is from the last tick to the next. */
void view_draw(view *screen, const game *match, float blend);

/* overlays.c */
void draw_ground(view *screen, const game *match);
void draw_skirmish(view *screen, const game *match);
void draw_overlays(view *screen, const game *match);
void draw_fog(view *screen, const game *match);

/* font.c: capitals on a dark band. */
void draw_text(SDL_Renderer *renderer, int top, const char *text);

/* Ends the program, with SDL's reason, if it gave nothing. */
void *require_sdl(void *object);

#endif
