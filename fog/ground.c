/* The fog's own, coarser copy of the heights and of what blocks sight. */
#include "fog/fog.h"

/* Returns whether the bit differs from before. */
static bool copy_bit(uint64_t *row, int32_t x, bool value) {
    const bool flips = value != tg_has_bit(row[x / TG_WORD], x % TG_WORD);
    row[x / TG_WORD] ^= (uint64_t)flips << x % TG_WORD;
    return flips;
}

static bool blocks_sight(const throng_fog *fog, int32_t cell) {
    return tg_is_screened(fog->grid, cell) || tg_is_painted_wall(fog, cell);
}

void tg_fog_copy_walls(throng_fog *fog) {
    const tg_frame *frame = &fog->grid->frame;
    for (int32_t y = 0; y < frame->height; y++) {
        for (int32_t x = 0; x < frame->width; x++) {
            copy_bit(&fog->walls[y * fog->wall_row_words], x,
                     blocks_sight(fog, y * frame->width + x));
        }
    }
}

/* Returns whether the cell differs from before. */
static bool copy_cell(throng_fog *fog, throng_cell cell) {
    const tg_frame *frame = &fog->grid->frame;
    const int32_t scale = fog->def.scale;
    double total = 0;
    int32_t count = 0;
    int32_t blocking = 0;
    bool differs = false;
    for (int32_t y = cell.y * scale; y < tg_min((cell.y + 1) * scale, frame->height); y++) {
        for (int32_t x = cell.x * scale; x < tg_min((cell.x + 1) * scale, frame->width); x++) {
            const bool blocks = blocks_sight(fog, y * frame->width + x);
            differs |= scale > 1 && copy_bit(&fog->walls[y * fog->wall_row_words], x, blocks);
            total += *tg_heights_from(fog->grid, (throng_cell){x, y});
            blocking += blocks;
            count++;
        }
    }
    float *height = &fog->heights[cell.y * fog->row_words * TG_WORD + cell.x];
    const float mean = (float)(total / count);
    differs |= copy_bit(&fog->blockers[cell.y * fog->row_words], cell.x, 2 * blocking >= count);
    differs |= mean != *height;
    *height = mean;
    return differs;
}

/* Rows are padded, so each block has all its columns to read, and they go side by side. */
static float highest_in_block(const throng_fog *fog, throng_cell corner) {
    float columns[TG_FOG_BLOCK];
    memcpy(columns, tg_fog_height(fog, corner), sizeof columns);
    for (int32_t y = corner.y + 1; y < tg_min(corner.y + TG_FOG_BLOCK, fog->height); y++) {
        const float *row = tg_fog_height(fog, (throng_cell){corner.x, y});
        TG_UNROLL(1)
        for (int32_t x = 0; x < TG_FOG_BLOCK; x++) {
            columns[x] = tg_max_float(columns[x], row[x]);
        }
    }
    float highest = -INFINITY;
    for (int32_t x = 0; x < tg_min(TG_FOG_BLOCK, fog->width - corner.x); x++) {
        highest = tg_max_float(highest, columns[x]);
    }
    return highest;
}

static void measure_blocks(throng_fog *fog, tg_span cells) {
    for (int32_t row = cells.low.y / TG_FOG_BLOCK; row <= cells.high.y / TG_FOG_BLOCK; row++) {
        for (int32_t column = cells.low.x / TG_FOG_BLOCK; column <= cells.high.x / TG_FOG_BLOCK;
             column++) {
            fog->highest[row * tg_fog_block_columns(fog) + column] =
                highest_in_block(fog, (throng_cell){column * TG_FOG_BLOCK, row * TG_FOG_BLOCK});
        }
    }
}

bool tg_fog_has_wall_near(const throng_fog *fog, throng_cell corner, int32_t side) {
    const int32_t end = tg_min(corner.y + side + TG_CLOSE_CELLS, fog->grid->frame.height);
    uint64_t walls = 0;
    for (int32_t y = tg_max(corner.y - TG_CLOSE_CELLS, 0); y < end; y++) {
        walls |= tg_walls_from(fog, corner.x - TG_CLOSE_CELLS, y);
    }
    return (walls & tg_bit_range(0, side + 2 * TG_CLOSE_CELLS)) != 0;
}

static void mark_cells_by_walls(throng_fog *fog, tg_span cells) {
    _Static_assert(TG_CLOSE_CELLS <= 2, "a wall reaches no farther than the next fog cell");
    const int32_t scale = fog->def.scale;
    for (int32_t y = tg_max(cells.low.y - 1, 0); y < tg_min(cells.high.y + 2, fog->height); y++) {
        for (int32_t x = tg_max(cells.low.x - 1, 0); x < tg_min(cells.high.x + 2, fog->width);
             x++) {
            copy_bit(&fog->by_walls[y * fog->row_words], x,
                     tg_fog_has_wall_near(fog, (throng_cell){x * scale, y * scale}, scale));
        }
    }
}

void tg_fog_summarise(throng_fog *fog, tg_span cells) {
    measure_blocks(fog, cells);
    if (fog->def.scale > 1) {
        mark_cells_by_walls(fog, cells);
    }
}

/* Notes the bounds of the cells that differ, if any do. */
static void copy_sector(throng_fog *fog, int32_t sector) {
    const tg_span window = tg_window_span(&fog->grid->frame, sector);
    const int32_t scale = fog->def.scale;
    const tg_span cells = {{window.low.x / scale, window.low.y / scale},
                           {window.high.x / scale, window.high.y / scale}};
    TG_APPEND(&fog->edited, cells);
    tg_span bounds = {{INT32_MAX, INT32_MAX}, {-1, -1}};
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            if (copy_cell(fog, (throng_cell){x, y})) {
                bounds = tg_span_including(bounds, (throng_cell){x, y});
            }
        }
    }
    if (bounds.high.x >= 0) {
        tg_fog_summarise(fog, bounds);
        TG_APPEND(&fog->altered, bounds);
    }
}

/* There a deck may come or go where none of the fog's cells changes. */
static bool is_in_stack(const throng_fog *fog, tg_viewpoint viewpoint) {
    const tg_frame *frame = &fog->grid->frame;
    return frame->levels != NULL && viewpoint.point.x != TG_UNKNOWN_POINT.x &&
           tg_chart_of(frame, tg_key_sector(tg_ground_key(frame, tg_cell_at(viewpoint.point)))) !=
               NULL;
}

/* What a viewer in a wall's cell sees depends on the obstacles' shapes, which may change where no
 * cell does. Whether a viewer is close to a wall depends on the fog cells around it. */
static bool overlooks_a_change(const throng_fog *fog, tg_viewpoint viewpoint) {
    if (viewpoint.sight == THRONG_SIGHT_FLYING || viewpoint.range_squared < 0) {
        return false;
    }
    const tg_fog_spans *spans = tg_is_in_wall(fog, viewpoint.point) || is_in_stack(fog, viewpoint)
                                    ? &fog->edited
                                    : &fog->altered;
    for (int32_t index = 0; index < spans->count; index++) {
        const tg_span span = spans->items[index];
        const int32_t gap_x =
            tg_clamp(viewpoint.cell.x, span.low.x, span.high.x) - viewpoint.cell.x;
        const int32_t gap_y =
            tg_clamp(viewpoint.cell.y, span.low.y, span.high.y) - viewpoint.cell.y;
        if (gap_x * gap_x + gap_y * gap_y <= tg_max(viewpoint.range_squared, 2)) {
            return true;
        }
    }
    return false;
}

void tg_fog_follow_grid(throng_fog *fog) {
    const throng_grid *grid = fog->grid;
    fog->edited.count = 0;
    fog->altered.count = 0;
    for (int32_t sector = 0;
         fog->seen_revision != grid->revision && sector < tg_ground_sector_count(&grid->frame);
         sector++) {
        if (grid->revisions[sector] > fog->seen_revision) {
            copy_sector(fog, sector);
        }
    }
    fog->seen_revision = grid->revision;
    for (int32_t index = 0; fog->edited.count > 0 && index < fog->viewers.count; index++) {
        if (overlooks_a_change(fog, fog->viewers.items[index].wanted)) {
            tg_viewer_make_due(fog, index);
        }
    }
}
