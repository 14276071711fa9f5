/* The update: viewers trade their old cells for new ones in the counts, and players learn of it. */
#include "fog/fog.h"

/* Viewsheds are compared in patches of the map, 64 cells wide and up to this many high. */
enum {
    PATCH_ROWS = 64
};

static void copy_patch(tg_viewshed viewshed, throng_cell corner, int32_t height, uint64_t *rows) {
    const int32_t top = viewshed.corner.y - corner.y;
    const int32_t end = tg_min(top + viewshed.side, height);
    const int32_t shift = viewshed.corner.x - corner.x;
    memset(rows, 0, (size_t)height * sizeof *rows);
    if (viewshed.words == 1 && shift >= 0 && shift < TG_WORD) {
        for (int32_t row = tg_max(top, 0); row < end; row++) {
            rows[row] = viewshed.bits[row - top] << shift;
        }
        return;
    }
    for (int32_t row = tg_max(top, 0); row < end; row++) {
        rows[row] =
            tg_bits_from(viewshed.bits + (row - top) * viewshed.words, viewshed.words, -shift);
    }
}

/* Adds 1 or −1 to some counts. `first` is the cell of bit 0, counted along the padded rows. */
static inline void count_bits(const tg_fog_player *player, int32_t first, uint64_t bits,
                              int32_t change) {
    uint32_t *counts = player->counts;
    while (bits != 0) {
        const uint32_t cell = (uint32_t)(first + tg_take_bit(&bits));
        TG_ASSERT(change > 0 || counts[cell] > 0);
        counts[cell] += (uint32_t)change;
        if (counts[cell] == (change > 0)) {
            player->own[cell / TG_WORD] ^= tg_bit((int32_t)(cell % TG_WORD));
            player->touched[cell / TG_WORD / TG_WORD] |=
                tg_bit((int32_t)(cell / TG_WORD % TG_WORD));
        }
    }
}

static void recount_patch(const throng_fog *fog, const tg_fog_player *player, tg_viewshed before,
                          tg_viewshed after, throng_cell corner, int32_t height) {
    uint64_t old_rows[PATCH_ROWS];
    uint64_t new_rows[PATCH_ROWS];
    copy_patch(before, corner, height, old_rows);
    copy_patch(after, corner, height, new_rows);
    const int32_t stride = fog->row_words * TG_WORD;
    for (int32_t row = 0; row < height; row++) {
        const int32_t first = (corner.y + row) * stride + corner.x;
        count_bits(player, first, new_rows[row] & ~old_rows[row], 1);
        count_bits(player, first, old_rows[row] & ~new_rows[row], -1);
    }
}

/* Covers both viewsheds, which must be near each other or else one of them empty. No bit of a
 * viewshed is set off the map. */
static void recount_span(const throng_fog *fog, const tg_fog_player *player, tg_viewshed before,
                         tg_viewshed after) {
    const tg_viewshed *one = before.side > 0 ? &before : &after;
    const tg_viewshed *other = after.side > 0 ? &after : &before;
    const int32_t end_x = tg_max(one->corner.x + one->side, other->corner.x + other->side);
    const int32_t end_y = tg_max(one->corner.y + one->side, other->corner.y + other->side);
    for (int32_t x = tg_min(one->corner.x, other->corner.x); x < end_x; x += TG_WORD) {
        for (int32_t y = tg_min(one->corner.y, other->corner.y); y < end_y; y += PATCH_ROWS) {
            recount_patch(fog, player, before, after, (throng_cell){x, y},
                          tg_min(end_y - y, PATCH_ROWS));
        }
    }
}

void tg_fog_recount(throng_fog *fog, int32_t player, tg_viewshed before, tg_viewshed after) {
    const int32_t gap_x = before.corner.x - after.corner.x;
    const int32_t gap_y = before.corner.y - after.corner.y;
    const int32_t side = tg_max(before.side, after.side);
    if (gap_x * gap_x + gap_y * gap_y > side * side) {
        recount_span(fog, &fog->players[player], before, (tg_viewshed){0});
        before = (tg_viewshed){0};
    }
    recount_span(fog, &fog->players[player], before, after);
}

/* Between updates a game has mostly pushed these out of the cache. */
TG_ALWAYS_INLINE void prefetch_viewer(const throng_fog *fog, const tg_viewer *viewer) {
    tg_prefetch(viewer->cells.items, (size_t)viewer->cells.count * sizeof(uint64_t));
    tg_prefetch(tg_fog_height(fog, viewer->wanted.cell), sizeof(float));
}

/* Each task has one player's counts to itself. */
static void redo_viewers(void *context, int32_t player, int32_t worker) {
    throng_fog *fog = context;
    for (int32_t index = 0; index < fog->due.count; index++) {
        tg_viewer *viewer = &fog->viewers.items[fog->due.items[index]];
        if (viewer->wanted.player != player) {
            continue;
        }
        const tg_viewer *next =
            &fog->viewers.items[fog->due.items[tg_min(index + 1, fog->due.count - 1)]];
        /* Another player's belongs to another task. */
        prefetch_viewer(fog, next->wanted.player == player ? next : viewer);
        const tg_viewshed after = tg_find_sight(fog, viewer->wanted, &fog->scratch[worker]);
        TG_ASSERT(after.side * after.words <= viewer->cells.capacity);
        tg_fog_recount(fog, player, tg_viewshed_of(viewer->counted, viewer->cells.items), after);
        viewer->counted = viewer->wanted;
        viewer->cells.count = after.side * after.words;
        if (after.side > 0) {
            memcpy(viewer->cells.items, after.bits, (size_t)viewer->cells.count * sizeof(uint64_t));
        }
    }
}

/* A viewer that was removed, or changed hands, first leaves its old player's counts. */
static void release_from_old_players(throng_fog *fog) {
    for (int32_t index = 0; index < fog->due.count; index++) {
        tg_viewer *viewer = &fog->viewers.items[fog->due.items[index]];
        if (viewer->counted.player != viewer->wanted.player) {
            tg_fog_recount(fog, viewer->counted.player,
                           tg_viewshed_of(viewer->counted, viewer->cells.items), (tg_viewshed){0});
            viewer->counted.range_squared = -1;
            viewer->cells.count = 0;
        }
        viewer->is_due = false;
    }
}

static void publish_word(throng_fog *fog, int32_t word) {
    uint64_t any_change = 0;
    for (tg_fog_player *player = fog->players; player < fog->players + fog->def.player_count;
         player++) {
        const uint64_t visible = tg_shared_sight(fog, player, word);
        player->changed[word] = visible ^ player->visible[word];
        player->visible[word] = visible;
        player->explored[word] |= visible;
        player->has_seen |= visible != 0;
        any_change |= player->changed[word];
    }
    if (any_change != 0) {
        TG_APPEND(&fog->changed_words, (uint32_t)word);
    }
}

static void publish(throng_fog *fog) {
    for (int32_t group = 0; group < tg_words_for(fog->plane_words); group++) {
        uint64_t touched =
            fog->sharing_changed ? tg_bits_between(0, fog->plane_words - 1, group) : 0;
        for (int32_t player = 0; player < fog->def.player_count; player++) {
            touched |= fog->players[player].touched[group];
            fog->players[player].touched[group] = 0;
        }
        while (touched != 0) {
            publish_word(fog, group * TG_WORD + tg_take_bit(&touched));
        }
    }
    fog->sharing_changed = false;
}

static void forget_changes(throng_fog *fog) {
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        for (int32_t index = 0; index < fog->changed_words.count; index++) {
            fog->players[player].changed[fog->changed_words.items[index]] = 0;
        }
    }
    fog->changed_words.count = 0;
}

void throng_fog_update(throng_fog *fog) {
    forget_changes(fog);
    tg_fog_follow_grid(fog);
    fog->viewers_redone = fog->due.count;
    if (fog->due.count > 0) {
        release_from_old_players(fog);
        tg_parallel_for(&fog->grid->runtime, redo_viewers, fog, fog->def.player_count);
    }
    if (fog->due.count > 0 || fog->sharing_changed) {
        publish(fog);
    }
    fog->due.count = 0;
    tg_fog_report_entities(fog);
    TG_VALIDATE(tg_fog_validate(fog));
}
