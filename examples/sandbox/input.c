#include "examples/sandbox/input.h"

#include <math.h>
#include <string.h>

static void replace_game(sandbox *box, game *fresh) {
    if (box->match != NULL) {
        view_close(&box->screen);
        game_destroy(box->match);
    }
    box->match = fresh;
    box->screen = view_open(box->screen.renderer, fresh);
    box->notice.text[0] = '\0';
}

bool load_map(sandbox *box, const char *path) {
    game *fresh = game_create(path, &box->notice);
    if (fresh == NULL) {
        return false;
    }
    char *copy = NULL;
    if (path != NULL) {
        copy = require_memory(SDL_malloc(strlen(path) + 1));
        memcpy(copy, path, strlen(path) + 1);
    }
    SDL_free(box->path);
    box->path = copy;
    replace_game(box, fresh);
    return true;
}

void start_skirmish(sandbox *box) {
    replace_game(box, game_create_skirmish());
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
        start_skirmish(box);
        break;
    case SDLK_l:
        (void)load_map(box, box->path);
        break;
    case SDLK_r:
        game_rewind(box->match);
        break;
    case SDLK_s:
        for (int tick = 0; tick < 20; tick++) {
            game_tick(box->match);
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
                    under_pointer(box));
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
