/* The update: viewers trade their old cells for new ones in the counts, and players learn of it. */
#include "fog/fog.h"

/* Between updates a game has mostly pushed these out of the cache. */
TG_ALWAYS_INLINE void prefetch_viewer(const throng_fog *fog, const tg_viewer *viewer) {
    tg_prefetch(fog->viewsheds.items + viewer->first_word, (size_t)viewer->room * sizeof(uint64_t));
    tg_prefetch(tg_fog_height(fog, viewer->wanted.cell), sizeof(float));
}

/* Each task has one player's counts to itself. */
static void redo_viewers(void *context, int32_t player, int32_t worker) {
    throng_fog *fog = context;
    for (int32_t index = fog->players[player].first_due; index >= 0;) {
        tg_viewer *viewer = &fog->viewers.items[index];
        index = viewer->next_due;
        prefetch_viewer(fog, index >= 0 ? &fog->viewers.items[index] : viewer);
        const tg_viewshed after = tg_find_sight(fog, viewer->wanted, &fog->scratch[worker]);
        const tg_viewshed before = tg_counted_by(fog, viewer);
        TG_ASSERT(tg_viewshed_words(after) <= viewer->room);
        tg_fog_recount(fog, player, before, after);
        viewer->counted = viewer->wanted;
        if (after.side > 0) {
            memcpy(before.bits, after.bits, (size_t)tg_viewshed_words(after) * sizeof(uint64_t));
        }
    }
}

/* Lists the due viewers by player. One that was removed, or changed hands, first leaves its old
 * player's counts. */
static void hand_out_viewers(throng_fog *fog) {
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        fog->players[player].first_due = -1;
    }
    for (int32_t index = fog->due.count - 1; index >= 0; index--) {
        tg_viewer *viewer = &fog->viewers.items[fog->due.items[index]];
        if (viewer->counted.player != viewer->wanted.player) {
            tg_fog_recount(fog, viewer->counted.player, tg_counted_by(fog, viewer),
                           (tg_viewshed){0});
            viewer->counted.range_squared = -1;
        }
        viewer->is_due = false;
        viewer->next_due = fog->players[viewer->wanted.player].first_due;
        fog->players[viewer->wanted.player].first_due = (int32_t)fog->due.items[index];
    }
}

/* For a group of 64 words. Returns those in which the player's sight changed. */
static uint64_t publish_group(const throng_fog *fog, tg_fog_player *player, int32_t group) {
    uint64_t touched = fog->sharing_changed ? tg_bits_between(0, fog->plane_words - 1, group) : 0;
    for (uint64_t sources = player->sources; sources != 0;) {
        touched |= fog->players[tg_take_bit(&sources)].touched[group];
    }
    uint64_t changed = 0;
    while (touched != 0) {
        const int32_t place = tg_take_bit(&touched);
        const int32_t word = group * TG_WORD + place;
        const uint64_t visible = tg_shared_sight(fog, player, word);
        changed |= (uint64_t)(visible != player->visible[word]) << place;
        player->changed[word] = visible ^ player->visible[word];
        player->visible[word] = visible;
        player->explored[word] |= visible;
        player->has_seen |= visible != 0;
    }
    return changed;
}

static void publish(throng_fog *fog) {
    for (int32_t group = 0; group < tg_words_for(fog->plane_words); group++) {
        uint64_t changed = 0;
        for (int32_t player = 0; player < fog->def.player_count; player++) {
            changed |= publish_group(fog, &fog->players[player], group);
        }
        for (int32_t player = 0; player < fog->def.player_count; player++) {
            fog->players[player].touched[group] = 0;
        }
        while (changed != 0) {
            TG_APPEND(&fog->changed_words, (uint32_t)(group * TG_WORD + tg_take_bit(&changed)));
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
        hand_out_viewers(fog);
        tg_parallel_for(&fog->grid->runtime, redo_viewers, fog, fog->def.player_count);
    }
    if (fog->due.count > 0 || fog->sharing_changed) {
        publish(fog);
    }
    fog->due.count = 0;
    tg_fog_report_entities(fog);
    TG_VALIDATE(tg_fog_validate(fog));
}
