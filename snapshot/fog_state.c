/* A fog's state. The counts are its largest part, and are made again from the viewers' patches. */
#include "snapshot/snapshot.h"

#include "base/hash.h"
#include "fog/fog.h"

_Static_assert(sizeof(tg_outlook) == 24 && sizeof(tg_entity) == 24 &&
                   sizeof(throng_fog_event) == 16,
               "these are saved whole");

static void stream_planes(tg_stream *stream, throng_fog *fog) {
    const size_t plane = (size_t)fog->plane_words * sizeof(uint64_t);
    if (stream->mode != TG_HASHING) { /* the grid's hash speaks for these */
        tg_stream_bytes(stream, fog->heights, (size_t)fog->plane_words * TG_WORD * sizeof(float));
        tg_stream_bytes(stream, fog->blockers, plane);
    }
    TG_STREAM(stream, fog->seen_revision);
    tg_stream_flag(stream, &fog->sharing_changed);
    TG_STREAM_ARRAY(stream, &fog->changed_words);
    for (int32_t index = 0; index < fog->changed_words.count; index++) {
        tg_stream_check(stream, fog->changed_words.items[index] < (uint32_t)fog->plane_words);
    }
    for (tg_fog_player *player = fog->players; player < fog->players + fog->def.player_count;
         player++) {
        TG_STREAM(stream, player->sources);
        tg_stream_check(stream, (uint64_t)player->sources >> fog->def.player_count == 0);
        /* A player who has seen nothing takes no room. */
        if (tg_stream_choice(stream, player->has_seen)) {
            tg_stream_bytes(stream, player->visible, plane);
            tg_stream_bytes(stream, player->explored, plane);
            tg_stream_bytes(stream, player->changed, stream->mode != TG_HASHING ? plane : 0);
            if (tg_stream_reads(stream)) {
                player->has_seen = true;
            }
        }
    }
}

static bool is_sound(const throng_fog *fog, tg_outlook outlook) {
    return outlook.cell.x >= 0 && outlook.cell.x < fog->width && outlook.cell.y >= 0 &&
           outlook.cell.y < fog->height && outlook.range_squared >= -1 &&
           outlook.range_squared <= THRONG_MAX_SIGHT_CELLS * THRONG_MAX_SIGHT_CELLS &&
           tg_within(outlook.eye_height, 0, 1e9F) && tg_fog_has_player(fog, outlook.player) &&
           (uint32_t)outlook.sight <= THRONG_SIGHT_FLYING;
}

static bool stays_on_map(const throng_fog *fog, tg_patch patch) {
    uint64_t stray = 0;
    for (int32_t word = 0; word < patch.words; word++) {
        const uint64_t columns = tg_bits_between(
            -patch.corner.x, tg_min(fog->width - patch.corner.x, patch.side) - 1, word);
        for (int32_t row = 0; row < patch.side; row++) {
            const bool is_on_map = (uint32_t)(patch.corner.y + row) < (uint32_t)fog->height;
            stray |= patch.bits[row * patch.words + word] & (is_on_map ? ~columns : UINT64_MAX);
        }
    }
    return stray == 0;
}

static void stream_viewer(tg_stream *stream, throng_fog *fog, tg_viewer *viewer) {
    TG_STREAM(stream, viewer->wanted);
    TG_STREAM(stream, viewer->counted);
    if (stream->mode == TG_HASHING) {
        return;
    }
    TG_STREAM_ARRAY(stream, &viewer->cells);
    if (!tg_stream_reads(stream) ||
        !tg_stream_check(stream, is_sound(fog, viewer->wanted) && is_sound(fog, viewer->counted))) {
        return;
    }
    const tg_patch patch = tg_patch_of(viewer->counted, viewer->cells.items);
    tg_stream_check(stream,
                    viewer->cells.count == patch.side * patch.words && stays_on_map(fog, patch));
    tg_stream_try(stream, tg_viewer_reserve(fog, viewer, viewer->counted));
    tg_stream_try(stream, tg_viewer_reserve(fog, viewer, viewer->wanted));
}

static void stream_viewers(tg_stream *stream, throng_fog *fog) {
    tg_stream_slots(stream, &fog->viewer_slots);
    TG_STREAM_MAKE_ITEMS(stream, &fog->viewers, fog->viewer_slots.generations.count);
    for (int32_t index = 0; index < fog->viewers.count; index++) {
        stream_viewer(stream, fog, &fog->viewers.items[index]);
    }
    TG_STREAM(stream, fog->viewers_redone);
    TG_STREAM_ARRAY(stream, &fog->due);
    for (int32_t index = 0; tg_stream_reads(stream) && index < fog->due.count; index++) {
        const uint32_t viewer = fog->due.items[index];
        if (tg_stream_check(stream, viewer < (uint32_t)fog->viewers.count &&
                                        !fog->viewers.items[viewer].is_due)) {
            fog->viewers.items[viewer].is_due = true;
        }
    }
}

static void stream_entities(tg_stream *stream, throng_fog *fog) {
    tg_stream_slots(stream, &fog->entity_slots);
    TG_STREAM_ARRAY(stream, &fog->entities);
    TG_STREAM_ARRAY(stream, &fog->events);
    tg_stream_flag(stream, &fog->entities_moved);
    tg_stream_check(stream, fog->entities.count == fog->entity_slots.generations.count);
    for (int32_t index = 0; tg_stream_reads(stream) && index < fog->entities.count; index++) {
        const tg_entity *entity = &fog->entities.items[index];
        tg_stream_check(stream, tg_holds_point(&fog->grid->frame, entity->position) &&
                                    tg_within(entity->half_size.x, 0, THRONG_MAX_SIDE) &&
                                    tg_within(entity->half_size.y, 0, THRONG_MAX_SIDE));
    }
}

typedef struct recount {
    throng_fog *fog;
    const throng_fog *similar; /* or NULL */
} recount;

static tg_patch patch_for(const throng_fog *fog, int32_t index, int32_t player) {
    if (fog == NULL || index >= fog->viewers.count ||
        fog->viewers.items[index].counted.player != player) {
        return (tg_patch){0};
    }
    return tg_patch_of(fog->viewers.items[index].counted, fog->viewers.items[index].cells.items);
}

/* It starts from the similar fog's counts, and so touches only the cells where viewers differ. */
static void recount_player(void *context, int32_t number, int32_t worker) {
    (void)worker;
    const recount *job = context;
    throng_fog *fog = job->fog;
    tg_fog_player *player = &fog->players[number];
    if (player->counts == NULL) {
        return;
    }
    const throng_fog *similar =
        job->similar != NULL && job->similar->players[number].counts != NULL ? job->similar : NULL;
    if (similar != NULL) {
        memcpy(player->counts, similar->players[number].counts,
               (size_t)fog->plane_words * TG_WORD * sizeof *player->counts);
        memcpy(player->own, similar->players[number].own,
               (size_t)fog->plane_words * sizeof *player->own);
    }
    for (int32_t index = 0;
         index < tg_max(fog->viewers.count, similar != NULL ? similar->viewers.count : 0);
         index++) {
        const tg_patch before = patch_for(similar, index, number);
        const tg_patch after = patch_for(fog, index, number);
        if (before.side > 0 || after.side > 0) {
            tg_fog_recount(fog, number, before, after);
        }
    }
    memset(player->touched, 0, (size_t)tg_words_for(fog->plane_words) * sizeof *player->touched);
}

static void finish_reading(tg_stream *stream, throng_fog *fog, const throng_fog *similar) {
    tg_stream_try(stream, TG_RESERVE(stream->allocator, &fog->due, fog->viewers.count));
    if (tg_stream_try(stream, TG_RESERVE(stream->allocator, &fog->events, fog->entities.count))) {
        tg_fog_measure_blocks(fog, (tg_span){{0, 0}, {fog->width - 1, fog->height - 1}});
        const bool matches =
            similar != NULL && similar->width == fog->width && similar->height == fog->height;
        recount job = {fog, matches ? similar : NULL};
        tg_parallel_for(&fog->grid->runtime, recount_player, &job, fog->def.player_count);
    }
}

void tg_stream_fog(tg_stream *stream, throng_fog **fog, const throng_grid *grid,
                   const throng_fog *similar) {
    throng_fog_def def = tg_stream_reads(stream) ? (throng_fog_def){0} : (*fog)->def;
    def.player_count = tg_stream_index(stream, def.player_count, THRONG_MAX_PLAYERS + 1);
    def.scale = tg_stream_index(stream, def.scale, THRONG_MAX_FOG_SCALE + 1);
    tg_stream_flag(stream, &def.painted_walls_block);
    if (tg_stream_reads(stream) &&
        (!tg_stream_check(stream, def.player_count > 0 && def.scale > 0) ||
         !tg_stream_try(stream, tg_fog_make(grid, &def, fog)))) {
        return;
    }
    stream_planes(stream, *fog);
    stream_viewers(stream, *fog);
    stream_entities(stream, *fog);
    if (tg_stream_reads(stream)) {
        finish_reading(stream, *fog, similar);
    }
}

uint64_t throng_fog_hash(throng_fog *fog) {
    tg_stream stream = {.mode = TG_HASHING};
    tg_stream_fog(&stream, &fog, fog->grid, NULL);
    return tg_hash(stream.hash, 0);
}
