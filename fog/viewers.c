/* Adding, changing and removing viewers. These only note what is wanted; the update does
 * the work. */
#include "fog/canvas.h"

throng_viewer_def throng_viewer_default_def(void) {
    return (throng_viewer_def){.eye_height = 2, .sight = THRONG_SIGHT_FLOOD};
}

void tg_viewer_make_due(throng_fog *fog, int32_t index) {
    if (!fog->viewers.items[index].is_due) {
        fog->viewers.items[index].is_due = true;
        TG_APPEND(&fog->due, (uint32_t)index);
    }
}

/* A wall may yet be built beside any viewer on the ground, so each has room to look closely. */
static throng_status reserve_scratch(const throng_fog *fog, tg_fog_scratch *scratch,
                                     tg_viewpoint viewpoint) {
    const tg_viewshed viewshed = tg_viewshed_of(viewpoint, NULL);
    TG_TRY(TG_RESERVE(fog->allocator, &scratch->words, tg_canvas_words(viewshed)));
    if (viewpoint.sight == THRONG_SIGHT_FLYING) {
        return THRONG_OK;
    }
    const tg_viewshed close = tg_close_shape(fog, viewshed);
    TG_TRY(TG_RESERVE(fog->allocator, &scratch->close_words, tg_canvas_words(close)));
    TG_TRY(TG_RESERVE(fog->allocator, &scratch->marks, fog->grid->frame.width + 1));
    return TG_RESERVE(fog->allocator, &scratch->wedges,
                      2 * (tg_max(viewshed.side, close.side) + 4));
}

static throng_status reserve_all_scratch(throng_fog *fog, tg_viewpoint viewpoint) {
    int32_t *limit = &fog->scratch_limits[viewpoint.sight == THRONG_SIGHT_FLYING];
    if (viewpoint.range_squared < *limit) {
        return THRONG_OK;
    }
    for (int32_t worker = 0; worker < fog->grid->runtime.jobs.worker_count; worker++) {
        TG_TRY(reserve_scratch(fog, &fog->scratch[worker], viewpoint));
    }
    *limit = viewpoint.range_squared + 1;
    return THRONG_OK;
}

/* Gives a player's counts room to reach `most`. */
static throng_status reserve_counts(const throng_fog *fog, tg_fog_player *player, int32_t most) {
    const int32_t digit_count = tg_highest_bit((uint64_t)most) + 1;
    if (digit_count <= player->digit_count) {
        return THRONG_OK;
    }
    const size_t digit_bytes = tg_words_per_digit(fog) * sizeof *player->counts;
    uint64_t *counts = tg_allocate(fog->allocator, (size_t)digit_count, digit_bytes);
    if (counts == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    if (player->counts != NULL) {
        memcpy(counts, player->counts, (size_t)player->digits_used * digit_bytes);
    }
    tg_release(fog->allocator, player->counts);
    player->counts = counts;
    player->digit_count = digit_count;
    return THRONG_OK;
}

/* A viewer that outgrows its room moves to the end, and at least doubles it. So all that it has
 * left behind is less than it holds. */
static throng_status reserve_room(throng_fog *fog, tg_viewer *viewer, int32_t words) {
    if (words <= viewer->room) {
        return THRONG_OK;
    }
    tg_words *all = &fog->viewsheds;
    const int32_t room = tg_max(words, 2 * viewer->room);
    TG_TRY(TG_RESERVE_MORE(fog->allocator, all, room));
    if (viewer->room > 0) {
        memcpy(all->items + all->count, all->items + viewer->first_word,
               (size_t)viewer->room * sizeof *all->items);
    }
    viewer->first_word = all->count;
    viewer->room = room;
    all->count += room;
    return THRONG_OK;
}

throng_status tg_viewer_reserve(throng_fog *fog, tg_viewer *viewer, tg_viewpoint viewpoint) {
    if (viewpoint.range_squared < 0) {
        return THRONG_OK;
    }
    TG_TRY(reserve_all_scratch(fog, viewpoint));
    /* The viewer may be a new one. */
    TG_TRY(reserve_counts(fog, &fog->players[viewpoint.player], fog->viewers.count + 1));
    return reserve_room(fog, viewer, tg_viewshed_words(tg_viewshed_of(viewpoint, NULL)));
}

static void stand_at(const throng_fog *fog, throng_vec2 position, tg_viewpoint *viewpoint) {
    const throng_vec2 cells = tg_to_cells(&fog->grid->frame, position);
    viewpoint->cell = tg_fog_cell(fog, position);
    viewpoint->point = (tg_fine_point){(int32_t)(cells.x * TG_FINE), (int32_t)(cells.y * TG_FINE)};
}

static throng_status viewpoint_of(const throng_fog *fog, const throng_viewer_def *def,
                                  tg_viewpoint *viewpoint) {
    if (def == NULL || !tg_fog_has_player(fog, def->player)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const float range = def->range / fog->grid->frame.cell_size / (float)fog->def.scale;
    if (!tg_within(range, 0, THRONG_MAX_SIGHT_CELLS) || !tg_within(def->eye_height, 0, 1e9F) ||
        (uint32_t)def->sight > THRONG_SIGHT_FLYING) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_place(&fog->grid->frame, (throng_place){def->position, def->level}));
    /* The allowance keeps a range of exactly n cells at n, however the division rounds. */
    *viewpoint = (tg_viewpoint){.range_squared = (int32_t)((double)range * range * (1 + 4e-7)),
                                .eye_height = def->eye_height,
                                .player = def->player,
                                .sight = (int16_t)def->sight,
                                .level = (int16_t)def->level};
    stand_at(fog, def->position, viewpoint);
    return THRONG_OK;
}

/* Whether a move within a fog cell can change what a viewer sees. */
static bool shifts_by_wall(const throng_fog *fog, tg_viewpoint before, tg_viewpoint after) {
    if (!tg_plane_has(fog, fog->by_walls, after.cell) ||
        (before.point.x == after.point.x && before.point.y == after.point.y)) {
        return false;
    }
    if (before.point.x != TG_UNKNOWN_POINT.x &&
        tg_same_cell(tg_cell_at(before.point), tg_cell_at(after.point))) {
        return after.sight != THRONG_SIGHT_FLYING && tg_is_in_wall(fog, after.point);
    }
    return tg_is_close_to_wall(fog, before) || tg_is_close_to_wall(fog, after);
}

static inline void want(throng_fog *fog, int32_t index, tg_viewpoint viewpoint) {
    const tg_viewpoint old = fog->viewers.items[index].wanted;
    fog->viewers.items[index].wanted = viewpoint;
    if (!tg_viewpoints_match(old, viewpoint) || shifts_by_wall(fog, old, viewpoint) ||
        (fog->grid->decks != NULL && tg_deck_under(fog, old) != tg_deck_under(fog, viewpoint))) {
        tg_viewer_make_due(fog, index);
    }
}

throng_status throng_fog_add_viewer(throng_fog *fog, const throng_viewer_def *def,
                                    throng_viewer *viewer) {
    tg_viewpoint viewpoint;
    TG_TRY(viewer != NULL ? viewpoint_of(fog, def, &viewpoint) : THRONG_INVALID_ARGUMENT);
    TG_TRY(TG_RESERVE_MORE(fog->allocator, &fog->viewers, 1));
    TG_TRY(TG_RESERVE(fog->allocator, &fog->due, fog->viewers.count + 1));
    TG_TRY(tg_slots_reserve(fog->allocator, &fog->viewer_slots));
    const tg_keys *vacant = &fog->viewer_slots.vacant;
    uint32_t index =
        vacant->count > 0 ? vacant->items[vacant->count - 1] : (uint32_t)fog->viewers.count;
    const bool is_new = index == (uint32_t)fog->viewers.count;
    tg_viewer fresh = {.wanted.range_squared = -1, .counted.range_squared = -1};
    TG_TRY(tg_viewer_reserve(fog, is_new ? &fresh : &fog->viewers.items[index], viewpoint));
    TG_TRY(tg_slots_prepare(fog->allocator, &fog->viewer_slots, &index));
    if (is_new) {
        TG_APPEND(&fog->viewers, fresh);
    }
    want(fog, (int32_t)index, viewpoint);
    *viewer = (throng_viewer){index, tg_slots_take(&fog->viewer_slots)};
    return THRONG_OK;
}

static throng_status check_viewer(const throng_fog *fog, throng_viewer viewer) {
    if (fog == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    return tg_slots_valid(&fog->viewer_slots, viewer.index, viewer.generation)
               ? THRONG_OK
               : THRONG_STALE_HANDLE;
}

throng_status throng_fog_set_viewer(throng_fog *fog, throng_viewer viewer,
                                    const throng_viewer_def *def) {
    TG_TRY(check_viewer(fog, viewer));
    tg_viewpoint viewpoint;
    TG_TRY(viewpoint_of(fog, def, &viewpoint));
    TG_TRY(tg_viewer_reserve(fog, &fog->viewers.items[viewer.index], viewpoint));
    want(fog, (int32_t)viewer.index, viewpoint);
    return THRONG_OK;
}

static inline void move_viewer(throng_fog *fog, throng_viewer viewer, throng_vec2 position,
                               const int32_t *level) {
    tg_viewpoint viewpoint = fog->viewers.items[viewer.index].wanted;
    viewpoint.level = (int16_t)(level != NULL ? *level : viewpoint.level);
    stand_at(fog, position, &viewpoint);
    want(fog, (int32_t)viewer.index, viewpoint);
}

throng_status throng_fog_move_viewers_at(throng_fog *fog, const throng_viewer *viewers,
                                         const throng_place *places, int32_t count) {
    TG_TRY(fog != NULL && (count <= 0 || viewers != NULL)
               ? tg_check_places(&fog->grid->frame, places, count)
               : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(check_viewer(fog, viewers[index]));
    }
    for (int32_t index = 0; index < count; index++) {
        move_viewer(fog, viewers[index], places[index].position, &places[index].level);
    }
    return THRONG_OK;
}

throng_status throng_fog_move_viewers(throng_fog *fog, const throng_viewer *viewers,
                                      const throng_vec2 *positions, int32_t count) {
    if (fog == NULL || count < 0 || (count > 0 && (viewers == NULL || positions == NULL))) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(check_viewer(fog, viewers[index]));
        TG_TRY(tg_check_position(&fog->grid->frame, positions[index]));
    }
    for (int32_t index = 0; index < count; index++) {
        move_viewer(fog, viewers[index], positions[index], NULL);
    }
    return THRONG_OK;
}

throng_status throng_fog_remove_viewer(throng_fog *fog, throng_viewer viewer) {
    TG_TRY(check_viewer(fog, viewer));
    want(fog, (int32_t)viewer.index, (tg_viewpoint){.range_squared = -1});
    tg_slots_give_back(&fog->viewer_slots, viewer.index);
    return THRONG_OK;
}
