/* A fog's state. The counts, its largest part, are made again from the viewers' viewsheds. */
#include "snapshot/snapshot.h"

#include "base/hash.h"
#include "fog/fog.h"
#include "snapshot/version_1.h"

_Static_assert(sizeof(tg_viewpoint) == 32 && sizeof(tg_entity) == 24 &&
                   sizeof(throng_fog_event) == 16,
               "these are saved whole");

static void stream_walls(tg_stream *stream, throng_fog *fog) {
    if (fog->def.scale == 1) {
        return;
    }
    if (tg_stream_predates(stream, 2)) {
        tg_fog_copy_walls(fog);
        return;
    }
    const int32_t words = fog->wall_row_words * fog->grid->frame.height;
    tg_stream_bytes(stream, fog->walls, (size_t)words * sizeof(uint64_t));
}

static void stream_planes(tg_stream *stream, throng_fog *fog) {
    const size_t plane = (size_t)fog->plane_words * sizeof(uint64_t);
    if (stream->mode != TG_HASHING) { /* the grid's hash speaks for these */
        tg_stream_bytes(stream, fog->heights, (size_t)fog->plane_words * TG_WORD * sizeof(float));
        tg_stream_bytes(stream, fog->blockers, plane);
        stream_walls(stream, fog);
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

static bool is_on_map(const throng_fog *fog, throng_cell cell) {
    return cell.x >= 0 && cell.x < fog->width && cell.y >= 0 && cell.y < fog->height;
}

static bool point_is_sound(const throng_fog *fog, tg_viewpoint viewpoint) {
    const throng_cell cell = tg_cell_at(viewpoint.point);
    const int32_t scale = fog->def.scale;
    const throng_cell within = {cell.x - viewpoint.cell.x * scale,
                                cell.y - viewpoint.cell.y * scale};
    return viewpoint.point.x == TG_UNKNOWN_POINT.x ||
           (viewpoint.point.x >= 0 && viewpoint.point.y >= 0 &&
            tg_holds_cell(&fog->grid->frame, cell) && tg_min(within.x, within.y) >= 0 &&
            tg_max(within.x, within.y) < scale);
}

static bool is_sound(const throng_fog *fog, tg_viewpoint viewpoint) {
    return is_on_map(fog, viewpoint.cell) && point_is_sound(fog, viewpoint) &&
           viewpoint.range_squared >= -1 &&
           viewpoint.range_squared <= THRONG_MAX_SIGHT_CELLS * THRONG_MAX_SIGHT_CELLS &&
           tg_within(viewpoint.eye_height, 0, 1e9F) && tg_fog_has_player(fog, viewpoint.player) &&
           (uint32_t)viewpoint.sight <= THRONG_SIGHT_FLYING && tg_is_level(viewpoint.level);
}

/* Any point will do for a fog cell that is all wall or all open. In one of both a guess could be on
 * the wrong side, so the viewer looks as it did in version 1 until it is next placed. */
static tg_fine_point guess_point(const throng_fog *fog, throng_cell cell) {
    const int32_t scale = fog->def.scale;
    const throng_cell low = {cell.x * scale, cell.y * scale};
    const int32_t width = tg_min(scale, fog->grid->frame.width - low.x);
    const int32_t height = tg_min(scale, fog->grid->frame.height - low.y);
    int32_t walls = 0;
    for (int32_t y = low.y; y < low.y + height; y++) {
        walls += tg_count_bits(tg_walls_from(fog, low.x, y) & tg_bit_range(0, width));
    }
    const tg_fine_point middle = {(2 * low.x + width) * TG_FINE / 2,
                                  (2 * low.y + height) * TG_FINE / 2};
    return walls == 0 || walls == width * height ? middle : TG_UNKNOWN_POINT;
}

static void stream_viewpoint(tg_stream *stream, const throng_fog *fog, tg_viewpoint *viewpoint) {
    if (!tg_stream_predates(stream, 2)) {
        TG_STREAM(stream, *viewpoint);
        return;
    }
    tg_v1_viewpoint old;
    TG_STREAM(stream, old);
    const throng_cell cell = {old.x, old.y};
    if (tg_stream_check(stream, is_on_map(fog, cell))) {
        *viewpoint = (tg_viewpoint){
            cell, old.range_squared,     old.eye_height, old.player, (int16_t)old.sight,
            0,    guess_point(fog, cell)};
    }
}

static void stream_viewshed(tg_stream *stream, tg_viewshed viewshed) {
    int32_t words = tg_viewshed_words(viewshed);
    TG_STREAM(stream, words);
    if (tg_stream_check(stream, words == tg_viewshed_words(viewshed))) {
        tg_stream_bytes(stream, viewshed.bits, (size_t)words * sizeof *viewshed.bits);
    }
}

static void read_viewshed(tg_stream *stream, throng_fog *fog, tg_viewer *viewer) {
    if (!tg_stream_check(stream, is_sound(fog, viewer->wanted) && is_sound(fog, viewer->counted)) ||
        !tg_stream_try(stream, tg_viewer_reserve(fog, viewer, viewer->counted))) {
        return;
    }
    stream_viewshed(stream, tg_counted_by(fog, viewer));
    if (!tg_viewpoints_match(viewer->wanted, viewer->counted)) {
        tg_stream_try(stream, tg_viewer_reserve(fog, viewer, viewer->wanted));
    }
}

static void stream_viewer(tg_stream *stream, throng_fog *fog, tg_viewer *viewer) {
    stream_viewpoint(stream, fog, &viewer->wanted);
    stream_viewpoint(stream, fog, &viewer->counted);
    if (tg_stream_reads(stream)) {
        read_viewshed(stream, fog, viewer);
    } else if (stream->mode == TG_WRITING) {
        stream_viewshed(stream, tg_counted_by(fog, viewer));
    }
}

static void stream_viewers(tg_stream *stream, throng_fog *fog) {
    tg_stream_slots(stream, &fog->viewer_slots);
    TG_STREAM_MAKE_ITEMS(stream, &fog->viewers, fog->viewer_slots.generations.count);
    if (tg_stream_reads(stream)) {
        /* What is left is mostly viewsheds. An array takes half as much again as is asked. */
        const size_t words = (stream->size - stream->at) / sizeof(uint64_t);
        tg_stream_try(stream,
                      TG_RESERVE(fog->allocator, &fog->viewsheds, (int64_t)(words / 3 * 2)));
    }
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
    for (int32_t index = 0; tg_stream_reads(stream) && index < fog->viewers.count; index++) {
        const tg_viewer *viewer = &fog->viewers.items[index];
        tg_stream_check(stream,
                        (viewer->is_due || tg_viewpoints_match(viewer->wanted, viewer->counted)) &&
                            tg_slots_in_use(&fog->viewer_slots, index) ==
                                (viewer->wanted.range_squared >= 0));
    }
}

static void read_old_entities(tg_stream *stream, throng_fog *fog) {
    const int32_t count = tg_stream_count(stream, 0, sizeof(tg_v1_entity));
    TG_STREAM_MAKE_ITEMS(stream, &fog->entities, count);
    for (int32_t index = 0; index < fog->entities.count; index++) {
        tg_v1_entity old;
        TG_STREAM(stream, old);
        fog->entities.items[index] = (tg_entity){
            {old.x, old.y}, {old.half_width, old.half_height}, old.revealed_to, old.is_static};
    }
}

static void read_old_events(tg_stream *stream, throng_fog *fog) {
    const int32_t count = tg_stream_count(stream, 0, sizeof(tg_v1_fog_event));
    TG_STREAM_MAKE_ITEMS(stream, &fog->events, count);
    for (int32_t index = 0; index < fog->events.count; index++) {
        tg_v1_fog_event old;
        TG_STREAM(stream, old);
        fog->events.items[index] =
            (throng_fog_event){{old.index, old.generation}, old.appeared, old.disappeared};
    }
}

static void stream_entities(tg_stream *stream, throng_fog *fog) {
    tg_stream_slots(stream, &fog->entity_slots);
    if (tg_stream_predates(stream, 2)) {
        read_old_entities(stream, fog);
        read_old_events(stream, fog);
    } else {
        TG_STREAM_ARRAY(stream, &fog->entities);
        TG_STREAM_ARRAY(stream, &fog->events);
    }
    tg_stream_flag(stream, &fog->entities_moved);
    tg_stream_check(stream, fog->entities.count == fog->entity_slots.generations.count);
    for (int32_t index = 0; tg_stream_reads(stream) && index < fog->entities.count; index++) {
        const tg_entity *entity = &fog->entities.items[index];
        tg_stream_check(stream, tg_holds_point(&fog->grid->frame, entity->position) &&
                                    tg_within(entity->half_size.x, 0, THRONG_MAX_SIDE) &&
                                    tg_within(entity->half_size.y, 0, THRONG_MAX_SIDE));
    }
}

/* Version 1 counted these by fog cells. They keep what they see until the next update. */
static void redo_viewers_by_walls(throng_fog *fog) {
    for (int32_t index = 0; index < fog->viewers.count; index++) {
        if (tg_slots_in_use(&fog->viewer_slots, index) &&
            tg_is_close_to_wall(fog, fog->viewers.items[index].wanted)) {
            tg_viewer_make_due(fog, index);
        }
    }
}

static void count_viewers(tg_stream *stream, throng_fog *fog) {
    const throng_simd simd = fog->grid->runtime.simd;
    for (int32_t index = 0; index < fog->viewers.count; index++) {
        const tg_viewer *viewer = &fog->viewers.items[index];
        const tg_viewshed viewshed = tg_counted_by(fog, viewer);
        if (tg_stream_check(stream, tg_viewshed_is_on_map(fog, viewshed))) {
            TG_PICK_KERNEL(simd, tg_count)(fog, &fog->players[viewer->counted.player], viewshed);
        }
    }
    for (int32_t player = 0; player < fog->def.player_count; player++) {
        TG_PICK_KERNEL(simd, tg_find_own)(fog, &fog->players[player]);
    }
}

static void finish_reading(tg_stream *stream, throng_fog *fog) {
    tg_stream_try(stream, TG_RESERVE(stream->allocator, &fog->due, fog->viewers.count));
    if (tg_stream_try(stream, TG_RESERVE(stream->allocator, &fog->events, fog->entities.count))) {
        tg_fog_summarise(fog, (tg_span){{0, 0}, {fog->width - 1, fog->height - 1}});
        count_viewers(stream, fog);
        if (tg_stream_check(stream, tg_fog_is_published(fog)) && tg_stream_predates(stream, 2)) {
            redo_viewers_by_walls(fog);
        }
    }
}

void tg_stream_fog(tg_stream *stream, throng_fog **fog, const throng_grid *grid) {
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
        finish_reading(stream, *fog);
    }
}

uint64_t throng_fog_hash(throng_fog *fog) {
    tg_stream stream = {.mode = TG_HASHING};
    tg_stream_fog(&stream, &fog, fog->grid);
    return tg_hash(stream.hash, 0);
}
