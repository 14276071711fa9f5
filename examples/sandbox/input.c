#include "examples/sandbox/input.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void end_game(sandbox *box) {
    if (box->match != NULL) {
        history_clear(&box->past);
        view_close(&box->screen);
        game_destroy(box->match);
    }
}

static void replace_game(sandbox *box, game *fresh) {
    end_game(box);
    box->match = fresh;
    box->screen = view_open(box->screen.renderer, fresh);
    box->notice.text[0] = '\0';
    history_note(&box->past, fresh);
}

static void start_scene(sandbox *box, const game_scene *scene) {
    replace_game(box, scene->create(scene->usual_count));
}

bool load_map(sandbox *box, const char *path) {
    const int32_t unit_count = game_scene_named("armies")->usual_count;
    throng_grid *grid =
        path != NULL ? game_read_map(path, THRONG_ENCODING_AUTO, THRONG_MAX_SIDE, &box->notice)
                     : game_generate_highlands(unit_count);
    if (grid == NULL) {
        return false;
    }
    char *copy = NULL;
    if (path != NULL) {
        (void)fputs(box->notice.text, stderr); /* the reader's notes */
        copy = require_memory(SDL_malloc(strlen(path) + 1));
        memcpy(copy, path, strlen(path) + 1);
    }
    SDL_free(box->path);
    box->path = copy;
    box->scene = 0;
    replace_game(box, game_create_armies(grid, unit_count));
    return true;
}

void play_tick(sandbox *box) {
    game_tick(box->match);
    history_note(&box->past, box->match);
}

static throng_vec2 under_pointer(const sandbox *box) {
    return view_to_world(&box->screen, box->pointer.x, box->pointer.y);
}

static void pan(view *screen, int right, int down) {
    screen->corner = view_to_world(screen, right, down);
}

/* The place under the pointer stays there. */
static void zoom(sandbox *box, int notches) {
    view *screen = &box->screen;
    const float cell = box->match->map.cell_size;
    pan(screen, box->pointer.x, box->pointer.y);
    screen->zoom = SDL_clamp(screen->zoom * powf(1.25F, (float)notches), 0.05F / cell, 64 / cell);
    pan(screen, -box->pointer.x, -box->pointer.y);
}

static void press_key(sandbox *box, SDL_Keycode key) {
    if (key >= SDLK_1 && key < SDLK_1 + OVERLAY_COUNT) {
        box->screen.shows[key - SDLK_1] = !box->screen.shows[key - SDLK_1];
        box->screen.ground_drawn = -1;
    }
    pan(&box->screen, 60 * ((key == SDLK_RIGHT) - (key == SDLK_LEFT)),
        60 * ((key == SDLK_DOWN) - (key == SDLK_UP)));
    switch (key) {
    case SDLK_b:
        game_build(box->match, under_pointer(box));
        break;
    case SDLK_f:
        box->formation = (throng_formation)((box->formation + 1) % (THRONG_FORMATION_KEEP + 1));
        break;
    case SDLK_h:
        game_hold(box->match);
        break;
    case SDLK_k:
        start_scene(box, game_scene_named("skirmish"));
        break;
    case SDLK_l:
        (void)load_map(box, box->path);
        break;
    case SDLK_n:
        box->scene = game_scene_at(box->scene + 1) != NULL ? box->scene + 1 : 0;
        start_scene(box, game_scene_at(box->scene));
        break;
    case SDLK_r:
        way_clear(&box->screen.shown);
        history_rewind(&box->past, box->match);
        break;
    case SDLK_s:
        for (int tick = 0; tick < 20; tick++) {
            play_tick(box);
        }
        break;
    default:
        box->is_paused ^= key == SDLK_SPACE;
        box->is_done |= key == SDLK_ESCAPE;
    }
}

static void use_button(sandbox *box, const SDL_MouseButtonEvent *click) {
    box->pointer = (SDL_Point){click->x, click->y};
    if (click->button == SDL_BUTTON_RIGHT && click->state == SDL_PRESSED) {
        game_move(box->match, under_pointer(box), box->formation);
    } else if (click->button == SDL_BUTTON_LEFT && click->state == SDL_PRESSED) {
        box->is_dragging = true;
        box->drag_start = box->pointer;
    } else if (click->button == SDL_BUTTON_LEFT && box->is_dragging) {
        box->is_dragging = false;
        game_select(box->match, view_to_world(&box->screen, box->drag_start.x, box->drag_start.y),
                    under_pointer(box), box->screen.shows[OVERLAY_FOG]);
    }
}

void handle_event(sandbox *box, const SDL_Event *event) {
    switch (event->type) {
    case SDL_KEYDOWN:
        press_key(box, event->key.keysym.sym);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        use_button(box, &event->button);
        break;
    case SDL_MOUSEMOTION:
        box->pointer = (SDL_Point){event->motion.x, event->motion.y};
        if ((event->motion.state & SDL_BUTTON_MMASK) != 0) {
            pan(&box->screen, -event->motion.xrel, -event->motion.yrel);
        }
        break;
    case SDL_MOUSEWHEEL:
        zoom(box, event->wheel.y);
        break;
    case SDL_DROPFILE:
        (void)load_map(box, event->drop.file);
        SDL_free(event->drop.file);
        break;
    default:
        box->is_done |= event->type == SDL_QUIT;
    }
}
