#include "examples/sandbox/history.h"

#include <stdlib.h>
#include <string.h>

enum {
    TICKS_PER_MOMENT = 20
};

static void forget(const moment *earlier) {
    free(earlier->members);
    free(earlier->bytes);
}

void history_note(history *past, const game *match) {
    if (match->now.tick % TICKS_PER_MOMENT != 0) {
        return;
    }
    if (past->count == MOMENTS) {
        forget(&past->moments[0]);
        memmove(past->moments, past->moments + 1, (size_t)--past->count * sizeof(moment));
    }
    moment *latest = &past->moments[past->count++];
    *latest = (moment){.kept = match->now};
    if (match->battle != NULL) {
        latest->bytes = skirmish_save(match->battle, &latest->size);
        return;
    }
    latest->members = require_memory(calloc((size_t)match->unit_count + 1, sizeof(member)));
    memcpy(latest->members, match->members, (size_t)match->unit_count * sizeof(member));
    (void)throng_world_save(&match->world, NULL, 0, &latest->size); /* only measures */
    latest->bytes = require_memory(malloc(latest->size));
    require(throng_world_save(&match->world, latest->bytes, latest->size, &latest->size));
}

/* The selection is the user's, and stays. */
static void restore(game *match, const moment *earlier) {
    if (match->battle != NULL) {
        skirmish_destroy(match->battle);
        match->battle = skirmish_restore(earlier->bytes, earlier->size, (throng_runtime){0});
        game_follow_skirmish(match);
        return;
    }
    throng_restore_def def = throng_restore_default_def();
    def.similar = &match->world;
    throng_world restored;
    require(throng_world_restore(earlier->bytes, earlier->size, &def, &restored, NULL));
    throng_world_destroy(&match->world);
    match->world = restored;
    for (int32_t index = 0; index < match->unit_count; index++) {
        const bool is_selected = match->members[index].is_selected;
        match->members[index] = earlier->members[index];
        match->members[index].is_selected = is_selected;
    }
}

/* A moment that has only just passed is skipped, so that a second press goes further back. */
void history_rewind(history *past, game *match) {
    const moment *earlier = &past->moments[past->count - 1];
    if (past->count > 1 && match->now.tick - earlier->kept.tick < TICKS_PER_MOMENT / 2) {
        forget(earlier--);
        past->count--;
    }
    restore(match, earlier);
    match->now = earlier->kept;
    match->ground_version++;
    for (int32_t index = 0; index < match->unit_count; index++) {
        match->members[index].last_position = match->members[index].position;
    }
}

void history_clear(history *past) {
    while (past->count > 0) {
        forget(&past->moments[--past->count]);
    }
}
