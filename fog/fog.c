/* Creating and destroying a fog, and reading it. */
#include "fog/fog.h"

enum {
    PLANES = 4
};

throng_fog_def throng_fog_default_def(void) {
    return (throng_fog_def){.player_count = 8, .scale = 1, .painted_walls_block = true};
}

static throng_status init_player(throng_fog *fog, int32_t number) {
    const size_t plane = (size_t)fog->plane_words;
    uint64_t *words = tg_allocate_zeroed(
        fog->allocator, PLANES * plane + (size_t)tg_words_for(fog->plane_words), sizeof *words);
    if (words == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    fog->players[number] = (tg_fog_player){.own = words,
                                           .visible = words + plane,
                                           .explored = words + 2 * plane,
                                           .changed = words + 3 * plane,
                                           .touched = words + PLANES * plane,
                                           .sources = 1U << number};
    return THRONG_OK;
}

static throng_status init_walls(throng_fog *fog) {
    fog->wall_row_words = tg_words_for(fog->grid->frame.width);
    if (fog->def.scale == 1) {
        fog->walls = fog->by_walls = fog->blockers;
        return THRONG_OK;
    }
    const int32_t words = fog->wall_row_words * fog->grid->frame.height;
    fog->walls = tg_allocate_zeroed(fog->allocator, (size_t)words, sizeof(uint64_t));
    fog->by_walls = tg_allocate_zeroed(fog->allocator, (size_t)fog->plane_words, sizeof(uint64_t));
    return fog->walls != NULL && fog->by_walls != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}

static throng_status init_fog(throng_fog *fog) {
    const throng_allocator *allocator = fog->allocator;
    const int32_t blocks =
        tg_fog_block_columns(fog) * (int32_t)tg_divide_up(fog->height, TG_FOG_BLOCK);
    fog->heights = tg_allocate(allocator, ((size_t)fog->plane_words + 1) * TG_WORD, sizeof(float));
    fog->highest = tg_allocate_zeroed(allocator, (size_t)blocks, sizeof(float));
    fog->blockers = tg_allocate_zeroed(allocator, (size_t)fog->plane_words, sizeof(uint64_t));
    fog->scratch = tg_allocate_zeroed(allocator, (size_t)fog->grid->runtime.jobs.worker_count,
                                      sizeof *fog->scratch);
    if (fog->heights == NULL || fog->highest == NULL || fog->blockers == NULL ||
        fog->scratch == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    memset(fog->heights + (size_t)fog->plane_words * TG_WORD, 0, TG_WORD * sizeof(float));
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        TG_TRY(init_player(fog, player));
    }
    TG_TRY(init_walls(fog));
    TG_TRY(TG_RESERVE(allocator, &fog->viewsheds, 1)); /* even an empty one has an address */
    TG_TRY(TG_RESERVE(allocator, &fog->edited, fog->grid->frame.sector_count));
    TG_TRY(TG_RESERVE(allocator, &fog->altered, fog->grid->frame.sector_count));
    return TG_RESERVE(allocator, &fog->changed_words, fog->plane_words);
}

throng_status tg_fog_make(const throng_grid *grid, const throng_fog_def *def, throng_fog **fog) {
    if (grid == NULL || fog == NULL || def->player_count < 1 ||
        def->player_count > THRONG_MAX_PLAYERS || def->scale < 1 ||
        def->scale > THRONG_MAX_FOG_SCALE) {
        return THRONG_INVALID_ARGUMENT;
    }
    throng_fog *made = tg_allocate(&grid->runtime.allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_fog){.grid = grid,
                         .allocator = &grid->runtime.allocator,
                         .def = *def,
                         .width = (int32_t)tg_divide_up(grid->frame.width, def->scale),
                         .height = (int32_t)tg_divide_up(grid->frame.height, def->scale)};
    made->row_words = tg_words_for(made->width);
    made->plane_words = made->row_words * made->height;
    const throng_status status = init_fog(made);
    if (status != THRONG_OK) {
        throng_fog_destroy(made);
        return status;
    }
    *fog = made;
    return THRONG_OK;
}

throng_status throng_fog_create(const throng_grid *grid, const throng_fog_def *def,
                                throng_fog **fog) {
    const throng_fog_def settings = def != NULL ? *def : throng_fog_default_def();
    TG_TRY(tg_fog_make(grid, &settings, fog));
    memset((*fog)->heights, 0, (size_t)(*fog)->plane_words * TG_WORD * sizeof(float));
    tg_fog_follow_grid(*fog);
    return THRONG_OK;
}

void throng_fog_destroy(throng_fog *fog) {
    if (fog == NULL) {
        return;
    }
    const throng_allocator *allocator = fog->allocator;
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        TG_RELEASE_ALL(allocator, fog->players[player].counts, fog->players[player].own);
    }
    for (int32_t worker = 0; fog->scratch != NULL && worker < fog->grid->runtime.jobs.worker_count;
         worker++) {
        const tg_fog_scratch *scratch = &fog->scratch[worker];
        TG_RELEASE_ALL(allocator, scratch->words.items, scratch->close_words.items,
                       scratch->marks.items, scratch->wedges.items);
    }
    if (fog->def.scale > 1) {
        TG_RELEASE_ALL(allocator, fog->walls, fog->by_walls);
    }
    tg_slots_free(allocator, &fog->viewer_slots);
    tg_slots_free(allocator, &fog->entity_slots);
    TG_RELEASE_ALL(allocator, fog->heights, fog->highest, fog->blockers, fog->edited.items,
                   fog->altered.items, fog->changed_words.items, fog->viewers.items,
                   fog->viewsheds.items, fog->due.items, fog->scratch, fog->entities.items,
                   fog->events.items, fog);
}

throng_status throng_fog_share(throng_fog *fog, int32_t player, uint32_t allies) {
    if (!tg_fog_has_player(fog, player)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const uint32_t sources =
        (allies | 1U << player) & (uint32_t)tg_bit_range(0, fog->def.player_count);
    fog->sharing_changed |= sources != fog->players[player].sources;
    fog->players[player].sources = sources;
    return THRONG_OK;
}

throng_visibility throng_fog_at(const throng_fog *fog, int32_t player, throng_vec2 position) {
    const bool exists = tg_fog_has_player(fog, player) &&
                        tg_check_position(&fog->grid->frame, position) == THRONG_OK;
    return exists ? tg_visibility_of(fog, player, tg_fog_cell(fog, position)) : THRONG_FOG_HIDDEN;
}

void throng_fog_at_many(const throng_fog *fog, int32_t player, const throng_vec2 *positions,
                        int32_t count, throng_visibility *results) {
    for (int32_t index = 0; index < count; index++) {
        results[index] = throng_fog_at(fog, player, positions[index]);
    }
}

uint32_t throng_fog_seen_by(const throng_fog *fog, throng_vec2 position) {
    if (tg_check_position(&fog->grid->frame, position) != THRONG_OK) {
        return 0;
    }
    const throng_cell cell = tg_fog_cell(fog, position);
    uint32_t players = 0;
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        players |= (uint32_t)tg_plane_has(fog, fog->players[player].visible, cell) << player;
    }
    return players;
}

throng_status throng_fog_changes(const throng_fog *fog, int32_t player, throng_cell *cells,
                                 int32_t capacity, int32_t *count) {
    if (!tg_fog_has_player(fog, player) || capacity < 0 || (capacity > 0 && cells == NULL) ||
        count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    *count = 0;
    for (int32_t index = 0; index < fog->changed_words.count; index++) {
        const int32_t word = (int32_t)fog->changed_words.items[index];
        for (uint64_t bits = fog->players[player].changed[word]; bits != 0; ++*count) {
            const throng_cell cell = {word % fog->row_words * TG_WORD + tg_take_bit(&bits),
                                      word / fog->row_words};
            if (*count < capacity) {
                cells[*count] = cell;
            }
        }
    }
    return THRONG_OK;
}

throng_fog_info throng_fog_describe(const throng_fog *fog) {
    return (throng_fog_info){fog->width, fog->height, fog->def.scale, fog->def.player_count,
                             fog->viewers_redone};
}
