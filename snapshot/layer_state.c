/* A layer is saved as one weight per cell, as of its last update. That cannot be derived from the
 * grid's cells, which may hold edits that are still pending. */
#include "snapshot/snapshot.h"

bool tg_key_is_valid(const tg_frame *frame, tg_key key) {
    return key >> 12 < (uint32_t)frame->sector_count &&
           tg_is_taken_sector(frame, tg_key_sector(key)) &&
           tg_has_bit(TG_INNER_BITS, tg_key_x(key)) && tg_has_bit(TG_INNER_BITS, tg_key_y(key)) &&
           tg_holds_cell(frame, tg_key_cell(frame, key));
}

bool tg_window_is_sound(const tg_frame *frame, int32_t sector, const tg_ground *ground) {
    const throng_cell corner = tg_window_corner(frame, sector);
    bool is_sound = true;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        for (int32_t x = 0; x < TG_STRIDE; x++) {
            const tg_weight weight = ground->weights[tg_window_index(x, y)];
            is_sound &=
                weight == TG_WALL_WEIGHT ||
                (weight >= TG_PLAIN_WEIGHT && weight <= tg_weight_of(0x1p19F) && x < TG_WINDOW &&
                 tg_holds_cell(frame, (throng_cell){corner.x + x, corner.y + y}));
        }
    }
    return is_sound;
}

static void write_weights(tg_stream *stream, tg_layer *layer) {
    const tg_frame *frame = &layer->frame;
    for (int32_t y = 0; y < frame->height; y++) {
        for (int32_t x = 0; x < frame->width; x += TG_SECTOR) {
            const tg_key key = tg_key_of(frame, (throng_cell){x, y});
            tg_stream_bytes(stream,
                            &layer->sectors[tg_key_sector(key)].ground.weights[tg_key_index(key)],
                            (size_t)tg_min(frame->width - x, TG_SECTOR) * sizeof(tg_weight));
        }
    }
}

static int32_t count_decks(const tg_layer *layer) {
    return tg_has_levels(layer) ? layer->frame.levels->end - tg_first_deck(layer->frame.levels) : 0;
}

static void write_deck_weights(tg_stream *stream, tg_layer *layer) {
    for (int32_t deck = 0; deck < count_decks(layer); deck++) {
        tg_weight *weights =
            layer->sectors[tg_first_deck(layer->frame.levels) + deck].ground.weights;
        for (int32_t y = 1; y <= TG_SECTOR; y++) {
            tg_stream_bytes(stream, &weights[tg_window_index(1, y)], TG_SECTOR * sizeof *weights);
        }
    }
}

static bool weights_are_valid(const uint8_t *bytes, int32_t count) {
    const tg_weight heaviest = tg_weight_of(THRONG_MAX_COST);
    int32_t invalid = 0;
    for (ptrdiff_t index = 0; index < count; index++) {
        tg_weight weight = 0;
        memcpy(&weight, bytes + index * 2, sizeof weight);
        invalid |= (weight < TG_PLAIN_WEIGHT) | ((weight > heaviest) & (weight != TG_WALL_WEIGHT));
    }
    return invalid == 0;
}

typedef struct saved_weights {
    const tg_frame *frame;
    const uint8_t *bytes;
    int32_t deck_count; /* whose sectors follow the ground's cells */
} saved_weights;

static void copy_deck_window(const saved_weights *saved, int32_t sector, tg_weight *weights) {
    const tg_frame *frame = saved->frame;
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span span = tg_window_span(frame, sector);
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        for (int32_t x = span.low.x; x <= span.high.x; x++) {
            const tg_key key = tg_key_on(frame->levels, tg_ground_key(frame, (throng_cell){x, y}),
                                         tg_sector_level(frame, sector));
            const ptrdiff_t deck = tg_key_sector(key) - tg_first_deck(frame->levels);
            const ptrdiff_t index = (ptrdiff_t)frame->width * frame->height +
                                    (deck * TG_SECTOR + tg_key_y(key) - 1) * TG_SECTOR +
                                    tg_key_x(key) - 1;
            if (deck >= 0) {
                memcpy(&weights[tg_window_index(x - corner.x, y - corner.y)],
                       saved->bytes + index * 2, sizeof *weights);
            }
        }
    }
}

static void copy_window(const void *context, int32_t sector, tg_weight *weights) {
    const saved_weights *saved = context;
    const throng_cell corner = tg_window_corner(saved->frame, sector);
    const tg_span span = tg_window_span(saved->frame, sector);
    tg_weights_clear(weights);
    if (sector >= tg_ground_sector_count(saved->frame)) {
        if (saved->deck_count > 0 && tg_sector_level(saved->frame, sector) > 0) {
            copy_deck_window(saved, sector, weights);
        }
        return;
    }
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        memcpy(&weights[tg_window_index(span.low.x - corner.x, y - corner.y)],
               saved->bytes + (size_t)tg_cell_index(saved->frame, (throng_cell){span.low.x, y}) *
                                  sizeof *weights,
               (size_t)(span.high.x - span.low.x + 1) * sizeof *weights);
    }
}

static void read_weights(tg_stream *stream, tg_layer *layer, const throng_runtime *runtime,
                         const tg_layer *similar, tg_keys *changed) {
    const tg_frame *frame = &layer->frame;
    const int32_t cells = frame->width * frame->height + count_decks(layer) * TG_SECTOR * TG_SECTOR;
    const saved_weights saved = {frame, tg_stream_take(stream, (size_t)cells * sizeof(tg_weight)),
                                 count_decks(layer)};
    changed->count = 0;
    if (saved.bytes == NULL || !tg_stream_check(stream, weights_are_valid(saved.bytes, cells))) {
        return;
    }
    if (similar != NULL) {
        memcpy(layer->sectors, similar->sectors,
               (size_t)frame->sector_count * sizeof *layer->sectors);
    }
    for (int32_t sector = 0; sector < frame->sector_count; sector++) {
        TG_APPEND(changed, (uint32_t)sector);
    }
    tg_layer_rebuild(layer, runtime, changed, copy_window, &saved);
    changed->count = 0;
    for (int32_t sector = 0; sector < frame->sector_count; sector++) {
        if (layer->revisions[sector] != 0) {
            TG_APPEND(changed, (uint32_t)sector);
        }
    }
}

void tg_stream_layer(tg_stream *stream, tg_layer *layer, const throng_runtime *runtime,
                     const tg_layer *similar, tg_keys *changed) {
    if (stream->mode == TG_WRITING) {
        write_weights(stream, layer);
        write_deck_weights(stream, layer);
    } else if (tg_stream_reads(stream)) {
        read_weights(stream, layer, runtime, similar, changed);
    }
    TG_STREAM(stream, layer->revision);
    tg_stream_bytes(stream, layer->revisions, (size_t)layer->frame.sector_count * sizeof(uint32_t));
}
