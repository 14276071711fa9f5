/* Going back in time. */
#ifndef SANDBOX_HISTORY_H
#define SANDBOX_HISTORY_H

#include "examples/game/game.h"

enum {
    MOMENTS = 30
};

typedef struct moment {
    records kept;
    member *members;
    void *bytes;
    size_t size;
} moment;

typedef struct history {
    moment moments[MOMENTS]; /* a second apart, the oldest first */
    int32_t count;
} history;

/* Call it for a new game, and after each tick. */
void history_note(history *past, const game *match);
void history_rewind(history *past, game *match);
void history_clear(history *past);

#endif
