/* The fog's own, coarser copy of the heights and of what blocks sight. */
#include "fog/fog.h"

static bool blocks_sight(const throng_fog *fog, int32_t cell) {
    const throng_grid *grid = fog->grid;
    return (grid->screens != NULL && grid->screens[cell] != 0) ||
           (fog->def.painted_walls_block && grid->paint[cell] == THRONG_PAINT_BLOCKED);
}

/* Returns whether the cell differs from before. */
static bool copy_cell(throng_fog *fog, throng_cell cell) {
    const tg_frame *frame = &fog->grid->frame;
    const int32_t scale = fog->def.scale;
    double total = 0;
    int32_t count = 0;
    int32_t blocking = 0;
    for (int32_t y = cell.y * scale; y < tg_min((cell.y + 1) * scale, frame->height); y++) {
        for (int32_t x = cell.x * scale; x < tg_min((cell.x + 1) * scale, frame->width); x++) {
            total += fog->grid->heights[y * frame->width + x];
            blocking += blocks_sight(fog, y * frame->width + x);
            count++;
        }
    }
    float *height = &fog->heights[cell.y * fog->row_words * TG_WORD + cell.x];
    const float mean = (float)(total / count);
    const bool flips = (2 * blocking >= count) != tg_plane_has(fog, fog->blockers, cell);
    const bool differs = flips || mean != *height;
    *height = mean;
    fog->blockers[cell.y * fog->row_words + cell.x / TG_WORD] ^= (uint64_t)flips
                                                                 << cell.x % TG_WORD;
    return differs;
}

void tg_fog_measure_blocks(throng_fog *fog, tg_span cells) {
    for (int32_t row = cells.low.y / TG_FOG_BLOCK; row <= cells.high.y / TG_FOG_BLOCK; row++) {
        for (int32_t column = cells.low.x / TG_FOG_BLOCK; column <= cells.high.x / TG_FOG_BLOCK;
             column++) {
            float highest = -INFINITY;
            for (int32_t y = row * TG_FOG_BLOCK; y < tg_min((row + 1) * TG_FOG_BLOCK, fog->height);
                 y++) {
                for (int32_t x = column * TG_FOG_BLOCK;
                     x < tg_min((column + 1) * TG_FOG_BLOCK, fog->width); x++) {
                    highest = tg_max_float(highest, fog->heights[y * fog->row_words * TG_WORD + x]);
                }
            }
            fog->highest[row * tg_fog_block_columns(fog) + column] = highest;
        }
    }
}

/* Notes the bounds of the cells that differ, if any do. */
static void copy_sector(throng_fog *fog, int32_t sector) {
    const tg_span window = tg_window_span(&fog->grid->frame, sector);
    const int32_t scale = fog->def.scale;
    tg_span bounds = {{INT32_MAX, INT32_MAX}, {-1, -1}};
    for (int32_t y = window.low.y / scale; y <= window.high.y / scale; y++) {
        for (int32_t x = window.low.x / scale; x <= window.high.x / scale; x++) {
            if (copy_cell(fog, (throng_cell){x, y})) {
                bounds = tg_span_including(bounds, (throng_cell){x, y});
            }
        }
    }
    if (bounds.high.x >= 0) {
        tg_fog_measure_blocks(fog, bounds);
        TG_APPEND(&fog->altered, bounds);
    }
}

static bool overlooks_a_change(const throng_fog *fog, tg_outlook outlook) {
    for (int32_t index = 0; outlook.sight != THRONG_SIGHT_FLYING && index < fog->altered.count;
         index++) {
        const tg_span span = fog->altered.items[index];
        const int32_t gap_x = tg_clamp(outlook.cell.x, span.low.x, span.high.x) - outlook.cell.x;
        const int32_t gap_y = tg_clamp(outlook.cell.y, span.low.y, span.high.y) - outlook.cell.y;
        if (gap_x * gap_x + gap_y * gap_y <= outlook.range_squared) {
            return true;
        }
    }
    return false;
}

void tg_fog_follow_grid(throng_fog *fog) {
    const throng_grid *grid = fog->grid;
    fog->altered.count = 0;
    for (int32_t sector = 0;
         fog->seen_revision != grid->revision && sector < grid->frame.sector_count; sector++) {
        if (grid->revisions[sector] > fog->seen_revision) {
            copy_sector(fog, sector);
        }
    }
    fog->seen_revision = grid->revision;
    for (int32_t index = 0; fog->altered.count > 0 && index < fog->viewers.count; index++) {
        if (overlooks_a_change(fog, fog->viewers.items[index].counted)) {
            tg_viewer_make_due(fog, index);
        }
    }
}
