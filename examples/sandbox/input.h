/* The mouse and the keys. */
#ifndef SANDBOX_INPUT_H
#define SANDBOX_INPUT_H

#include "examples/sandbox/history.h"
#include "examples/sandbox/view.h"

typedef struct sandbox {
    game *match;
    history past;
    view screen;
    int32_t scene; /* the last of the ready ones */
    char *path;    /* of the map, or NULL */
    throng_message notice;
    throng_formation formation;
    bool is_paused, is_dragging, is_done;
    SDL_Point drag_start, pointer;
} sandbox;

/* False, with the reason as the notice, if the map cannot be read. The old game then goes on. */
bool load_map(sandbox *box, const char *path);
void end_game(sandbox *box);
void play_tick(sandbox *box);
void handle_event(sandbox *box, const SDL_Event *event);

#endif
