/* The camera, the units and the buildings. */
#include "examples/sandbox/view.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void *require_sdl(void *object) {
    if (object == NULL) {
        (void)fprintf(stderr, "throng-sandbox: %s\n", SDL_GetError());
        exit(EXIT_FAILURE);
    }
    return object;
}

static SDL_Texture *make_texture(SDL_Renderer *renderer, int width, int height) {
    SDL_Texture *texture = require_sdl(SDL_CreateTexture(
        renderer, SDL_PIXELFORMAT_RGBA32, SDL_TEXTUREACCESS_STREAMING, width, height));
    SDL_SetTextureBlendMode(texture, SDL_BLENDMODE_BLEND);
    return texture;
}

/* White with a darker rim, to be tinted for each player. */
static SDL_Texture *make_disc(SDL_Renderer *renderer) {
    enum {
        SIDE = 32
    };
    throng_colour pixels[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            const float depth =
                SIDE / 2.0F - hypotf((float)x + 0.5F - SIDE / 2.0F, (float)y + 0.5F - SIDE / 2.0F);
            const uint8_t light = depth < 3 ? 150 : 255;
            pixels[y][x] =
                (throng_colour){light, light, light, (uint8_t)(255 * SDL_clamp(depth, 0, 1))};
        }
    }
    SDL_Texture *disc = make_texture(renderer, SIDE, SIDE);
    SDL_UpdateTexture(disc, NULL, pixels, sizeof pixels[0]);
    return disc;
}

static sheet make_sheet(SDL_Renderer *renderer, throng_grid_info map) {
    return (sheet){
        make_texture(renderer, map.width, map.height),
        require_memory(calloc((size_t)map.width * (size_t)map.height, sizeof(throng_colour))),
        map.width};
}

view view_open(SDL_Renderer *renderer, const game *match) {
    int width = 0;
    int height = 0;
    SDL_GetRendererOutputSize(renderer, &width, &height);
    const throng_grid_info map = match->map;
    view screen = {.renderer = renderer,
                   .zoom =
                       fminf((float)width / (float)map.width, (float)height / (float)map.height) /
                       map.cell_size,
                   .disc = make_disc(renderer),
                   .ground = make_sheet(renderer, map),
                   .tint = make_sheet(renderer, map),
                   .ground_drawn = -1,
                   .mesh_made = -1};
    require(throng_fog_texture_create(
        match->world.fog, &(throng_fog_texture_def){.upscale = 1, .levels = {30, 140, 255}},
        &screen.fog));
    SDL_SetRenderDrawBlendMode(renderer, SDL_BLENDMODE_BLEND);
    return screen;
}

void view_close(view *screen) {
    SDL_DestroyTexture(screen->disc);
    SDL_DestroyTexture(screen->ground.texture);
    SDL_DestroyTexture(screen->tint.texture);
    free(screen->ground.pixels);
    free(screen->tint.pixels);
    throng_triangulation_free(&screen->mesh);
    throng_fog_texture_destroy(screen->fog);
    way_clear(&screen->shown);
}

throng_vec2 view_to_world(const view *screen, int x, int y) {
    return (throng_vec2){screen->corner.x + (float)x / screen->zoom,
                         screen->corner.y + (float)y / screen->zoom};
}

SDL_FPoint view_to_screen(const view *screen, throng_vec2 position) {
    return (SDL_FPoint){(position.x - screen->corner.x) * screen->zoom,
                        (position.y - screen->corner.y) * screen->zoom};
}

static void draw_buildings(const view *screen, const records *now) {
    for (int32_t index = 0; index < now->building_count; index++) {
        const SDL_FPoint low = view_to_screen(screen, now->buildings[index].low);
        const SDL_FPoint high = view_to_screen(screen, now->buildings[index].high);
        const SDL_FRect roof = {low.x + 2, low.y + 2, high.x - low.x - 4, high.y - low.y - 4};
        SDL_SetRenderDrawColor(screen->renderer, 176, 120, 72, 255);
        SDL_RenderFillRectF(screen->renderer, &roof);
    }
}

static void draw_facing(const view *screen, const game *match, int32_t index, SDL_FPoint centre,
                        float radius) {
    throng_unit_info info;
    require(throng_crowd_describe(match->world.crowd, &match->units[index], 1, &info));
    SDL_SetRenderDrawColor(screen->renderer, 255, 255, 255, 255);
    SDL_RenderDrawLineF(screen->renderer, centre.x, centre.y, centre.x + info.facing.x * radius,
                        centre.y + info.facing.y * radius);
}

static void draw_unit(const view *screen, const game *match, int32_t index, float blend) {
    const member *unit = &match->members[index];
    const throng_vec2 from = unit->last_position;
    const throng_vec2 to = unit->position;
    const SDL_FPoint centre = view_to_screen(
        screen, (throng_vec2){from.x + (to.x - from.x) * blend, from.y + (to.y - from.y) * blend});
    const float radius = fmaxf(unit->radius * screen->zoom, 1);
    const throng_colour colour =
        unit->is_selected ? (throng_colour){0, 200, 90, 255} : unit->colour;
    SDL_SetTextureAlphaMod(screen->disc, game_is_under_deck(match, unit) ? 70 : 255);
    SDL_SetTextureColorMod(screen->disc, colour.red, colour.green, colour.blue);
    SDL_RenderCopyF(screen->renderer, screen->disc, NULL,
                    &(SDL_FRect){centre.x - radius, centre.y - radius, 2 * radius, 2 * radius});
    SDL_SetTextureAlphaMod(screen->disc, 255);
    if (radius >= 4) { /* a smaller disc would be lost under its spoke */
        draw_facing(screen, match, index, centre, radius);
    }
}

static void draw_units(const view *screen, const game *match, float blend) {
    for (int32_t index = 0; index < match->unit_count; index++) {
        if (game_is_alive(match, index) &&
            game_shows(match, &match->members[index], screen->shows[OVERLAY_FOG])) {
            draw_unit(screen, match, index, blend);
        }
    }
}

void view_draw(view *screen, const game *match, float blend) {
    SDL_SetRenderDrawColor(screen->renderer, 22, 24, 30, 255);
    SDL_RenderClear(screen->renderer);
    draw_ground(screen, match);
    draw_buildings(screen, &match->now);
    if (match->battle != NULL) {
        draw_skirmish(screen, match);
    }
    draw_overlays(screen, match);
    if (screen->shows[OVERLAY_FOG]) {
        draw_fog(screen, match);
    }
    draw_units(screen, match, blend);
}
