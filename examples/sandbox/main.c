/* The sandbox's window and game loop: ticks at a fixed rate, and frames as often as they come. */
#include "examples/sandbox/input.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const keys[] = {
    "drag: select | right click: move | F: formation | H: hold | B: "
    "build or raze | wheel, arrows: look | N: next scene | K: skirmish",
    "1 cost | 2 portals | 3 flow | 4 sight | 5 fog | 6 navmesh | 7 routes | "
    "space: pause | S: skip | R: rewind | L: reload"};

static void describe(const sandbox *box, char *text, size_t room) {
    static const char *const formations[] = {"patch", "line", "box", "keep"};
    const game *match = box->match;
    int alive = 0;
    int selected = 0;
    throng_vec2 sum = {0, 0};
    for (int32_t index = 0; index < match->unit_count; index++) {
        alive += game_is_alive(match, index);
        const member *unit = &match->members[index];
        if (unit->is_selected) {
            selected++;
            sum = (throng_vec2){sum.x + unit->position.x, sum.y + unit->position.y};
        }
    }
    const double share = 1 / (SDL_max(selected, 1) * (double)match->map.cell_size);
    throng_class_info ground;
    require(throng_grid_describe_class(match->world.grid, 0, &ground));
    (void)snprintf(text, room, "%s %d | units %d | selected %d at %.0f,%.0f | %s | open cells %d",
                   box->is_paused ? "paused at" : "tick", (int)match->now.tick, alive, selected,
                   sum.x * share, sum.y * share, formations[box->formation],
                   (int)ground.passable_count);
}

static void draw_captions(const sandbox *box, SDL_Window *window, double tick_ms) {
    SDL_Renderer *renderer = box->screen.renderer;
    if (box->is_dragging) {
        const SDL_Point from = box->drag_start;
        const SDL_Point to = box->pointer;
        const SDL_Point corners[] = {from, {to.x, from.y}, to, {from.x, to.y}, from};
        SDL_SetRenderDrawColor(renderer, 0, 90, 200, 255);
        SDL_RenderDrawLines(renderer, corners, 5);
    }
    char status[160];
    char text[800];
    int height = 0;
    describe(box, status, sizeof status);
    SDL_GetRendererOutputSize(renderer, NULL, &height);
    draw_text(renderer, height - 32, keys[0]);
    draw_text(renderer, height - 16, keys[1]);
    (void)snprintf(text, sizeof text, tick_ms > 0 ? "%s | %.1f ms a tick" : "%s", status, tick_ms);
    draw_text(renderer, 0, text);
    if (box->notice.text[0] != '\0') {
        draw_text(renderer, 16, box->notice.text);
    }
    SDL_RenderPresent(renderer);
    /* A hash is of use only while it holds still. */
    char hash[32] = "";
    if (box->is_paused) {
        (void)snprintf(hash, sizeof hash, " | hash %016" PRIx64, game_hash(box->match));
    }
    (void)snprintf(text, sizeof text, "Throng | %s%s %s", status, hash, box->notice.text);
    SDL_SetWindowTitle(window, text);
}

static double seconds_now(void) {
    return (double)SDL_GetPerformanceCounter() / (double)SDL_GetPerformanceFrequency();
}

static void play(sandbox *box, SDL_Window *window) {
    double last_frame = seconds_now();
    double owed = 0;
    double tick_ms = 0;
    while (!box->is_done) {
        for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
            handle_event(box, &event);
        }
        /* A slow machine plays slowly, rather than fall ever further behind. */
        const double now = seconds_now();
        owed = box->is_paused ? 0 : SDL_min(owed + now - last_frame, 3 * TICK_SECONDS);
        last_frame = now;
        while (owed >= TICK_SECONDS) {
            const double start = seconds_now();
            play_tick(box);
            tick_ms += ((seconds_now() - start) * 1000 - tick_ms) / 10;
            owed -= TICK_SECONDS;
        }
        view_draw(&box->screen, box->match, box->is_paused ? 1 : (float)(owed / TICK_SECONDS));
        draw_captions(box, window, tick_ms);
        SDL_Delay(box->is_paused ? 15 : 1);
    }
}

int main(int count, char **words) {
    sandbox box = {.is_paused = count > 1 && strcmp(words[1], "--paused") == 0};
    const char *path = words[SDL_min(1 + box.is_paused, count)];
    if (count > 2 + box.is_paused || (path != NULL && path[0] == '-')) {
        printf("Usage: throng-sandbox [--paused] [MAP]\n\n%s\n%s\n", keys[0], keys[1]);
        return path != NULL && strcmp(path, "--help") == 0 ? EXIT_SUCCESS : 2;
    }
    SDL_Window *window =
        require_sdl(SDL_Init(SDL_INIT_VIDEO) != 0
                        ? NULL
                        : SDL_CreateWindow("Throng", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                           1280, 800, SDL_WINDOW_RESIZABLE));
    SDL_Renderer *renderer = require_sdl(SDL_CreateRenderer(window, -1, SDL_RENDERER_PRESENTVSYNC));
    box.screen.renderer = renderer;
    const bool loaded = load_map(&box, path);
    if (loaded) {
        play(&box, window);
        end_game(&box);
    } else {
        (void)fprintf(stderr, "throng-sandbox: %s\n", box.notice.text);
    }
    SDL_free(box.path);
    SDL_DestroyRenderer(renderer);
    SDL_DestroyWindow(window);
    SDL_Quit();
    return loaded ? EXIT_SUCCESS : 2;
}
