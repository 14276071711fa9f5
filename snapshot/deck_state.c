/* A grid's decks. The charts are as of its last update, and cannot be drawn again from floors that
 * may hold edits still pending, so both are saved. */
#include "snapshot/snapshot.h"

#define CHART_BYTES offsetof(tg_chart, own)

static void stream_floor(tg_stream *stream, tg_deck *deck) {
    TG_STREAM(stream, deck->heights);
    TG_STREAM(stream, deck->paint);
    for (int32_t cell = 0; tg_stream_reads(stream) && cell < TG_SECTOR * TG_SECTOR; cell++) {
        const float height = deck->heights[cell / TG_SECTOR][cell % TG_SECTOR];
        tg_stream_check(stream, height == TG_NO_FLOOR || fabsf(height) <= TG_MOST_HEIGHT);
    }
}

/* Reading takes the sector. */
static tg_deck *stream_address(tg_stream *stream, throng_grid *grid, int32_t index) {
    tg_decks *decks = grid->decks;
    tg_address address =
        tg_stream_reads(stream) ? (tg_address){0} : decks->list.items[index]->address;
    TG_STREAM(stream, address);
    if (tg_stream_reads(stream) &&
        tg_stream_check(stream, address.home < decks->levels.solid && address.level > 0 &&
                                    tg_is_level(address.level) &&
                                    tg_find_deck(decks, address) == NULL)) {
        tg_stream_try(stream, tg_add_deck(grid, address));
    }
    return stream->status == THRONG_OK ? decks->list.items[index] : NULL;
}

/* What it shows is on the map, and is its lender's own. */
static bool is_sound_cell(const tg_frame *frame, tg_key key) {
    const tg_chart *chart = tg_chart_of(frame, tg_key_sector(key));
    const int32_t index = tg_key_index(key);
    const int32_t owner = chart->owners[index];
    const tg_chart *lender =
        tg_chart_of(frame, tg_key_sector(tg_key_on(frame->levels, key, owner & TG_LEVEL_BITS)));
    return lender != NULL && fabsf(chart->heights[index]) <= TG_MOST_HEIGHT &&
           tg_within(chart->rises[index], TG_GROUND_RISE, 4 * TG_MOST_HEIGHT) &&
           (owner >= TG_UNSHOWN
                ? chart->rises[index] == TG_GROUND_RISE
                : lender->owners[index] == owner && tg_holds_cell(frame, tg_key_cell(frame, key)));
}

/* The rim shows what the sectors around do. */
static bool is_sound_rim(const tg_frame *frame, tg_key key) {
    const int32_t owner = tg_chart_of(frame, tg_key_sector(key))->owners[tg_key_index(key)];
    const throng_cell cell = tg_key_cell(frame, key);
    return owner >= TG_UNSHOWN ||
           (tg_key_level(frame, tg_floor_key(frame, tg_key_level(frame, key), cell)) == owner &&
            tg_key_level(frame, tg_floor_key(frame, owner, cell)) == owner);
}

static bool is_sound_chart(const tg_frame *frame, int32_t sector) {
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (int32_t x = 0; x < TG_WINDOW; x++) {
            const tg_key key = tg_make_key(sector, x, y);
            const bool is_inner = tg_has_bit(TG_INNER_BITS, x) && tg_has_bit(TG_INNER_BITS, y);
            if (!is_sound_cell(frame, key) || (!is_inner && !is_sound_rim(frame, key))) {
                return false;
            }
        }
    }
    return true;
}

static void stream_charts(tg_stream *stream, const tg_frame *frame) {
    const tg_levels *levels = frame->levels;
    for (int32_t sector = 0; sector < levels->end; sector++) {
        if (levels->charts[sector] != NULL) {
            tg_stream_bytes(stream, levels->charts[sector], CHART_BYTES);
        }
        if (levels->charts[sector] != NULL && tg_stream_reads(stream)) {
            tg_chart_measure(levels->charts[sector], tg_sector_level(frame, sector));
        }
    }
    for (int32_t sector = 0; tg_stream_reads(stream) && sector < levels->end; sector++) {
        tg_stream_check(stream, levels->charts[sector] == NULL || is_sound_chart(frame, sector));
    }
}

void tg_stream_decks(tg_stream *stream, throng_grid *grid) {
    tg_decks *decks = grid->decks;
    if (decks == NULL) {
        return;
    }
    tg_levels *levels = &decks->levels;
    const int32_t count =
        tg_stream_count(stream, decks->list.count, sizeof decks->list.items[0]->heights);
    const int32_t published =
        tg_stream_index(stream, levels->end - tg_first_deck(levels), count + 1);
    TG_STREAM(stream, levels->revision);
    for (int32_t index = 0; index < count; index++) {
        tg_deck *deck = stream_address(stream, grid, index);
        if (deck == NULL) {
            return;
        }
        if (stream->mode != TG_HASHING) {
            stream_floor(stream, deck);
        }
        if (tg_stream_reads(stream) && index < published) {
            tg_publish_deck(decks);
        }
    }
    if (stream->mode != TG_HASHING) {
        stream_charts(stream, &grid->frame);
    }
}

uint64_t tg_hash_deck(const throng_grid *grid, int32_t sector) {
    const int32_t index = sector - tg_first_deck(grid->frame.levels);
    if (index < 0 || index >= grid->decks->list.count) {
        return 1;
    }
    const tg_deck *deck = grid->decks->list.items[index];
    return tg_hash_bytes(tg_hash_bytes(0, deck->heights, sizeof deck->heights), deck->paint,
                         sizeof deck->paint);
}

bool tg_is_deck_edited(const throng_grid *grid, int32_t sector) {
    const int32_t index = grid->decks != NULL ? sector - tg_first_deck(grid->frame.levels) : -1;
    return index >= 0 && index < grid->decks->list.count &&
           grid->edited.listed[grid->decks->list.items[index]->address.home];
}
