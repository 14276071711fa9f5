/* How a map is addressed: world positions, cells, sectors and keys. */
#ifndef TG_FRAME_H
#define TG_FRAME_H

#include "base/maths.h"
#include "base/window.h"

typedef struct tg_frame {
    int32_t width, height; /* in cells */
    int32_t columns, rows; /* in sectors */
    int32_t sector_count;
    throng_vec2 origin;
    float cell_size;
} tg_frame;

#define TG_NO_SECTOR (-1)

/* Cells low ≤ (x, y) ≤ high, or sectors likewise. */
typedef struct tg_span {
    throng_cell low, high;
} tg_span;

static inline tg_span tg_span_including(tg_span span, throng_cell cell) {
    return (tg_span){{tg_min(span.low.x, cell.x), tg_min(span.low.y, cell.y)},
                     {tg_max(span.high.x, cell.x), tg_max(span.high.y, cell.y)}};
}

static inline throng_vec2 tg_to_cells(const tg_frame *frame, throng_vec2 position) {
    return (throng_vec2){(position.x - frame->origin.x) / frame->cell_size,
                         (position.y - frame->origin.y) / frame->cell_size};
}

static inline throng_vec2 tg_to_world(const tg_frame *frame, throng_vec2 point) {
    return tg_add(frame->origin, tg_scale(point, frame->cell_size));
}

/* False for NaN. */
static inline bool tg_holds_point(const tg_frame *frame, throng_vec2 point) {
    return point.x >= 0 && point.y >= 0 && point.x < (float)frame->width &&
           point.y < (float)frame->height;
}

static inline bool tg_holds_cell(const tg_frame *frame, throng_cell cell) {
    return cell.x >= 0 && cell.y >= 0 && cell.x < frame->width && cell.y < frame->height;
}

static inline throng_status tg_check_position(const tg_frame *frame, throng_vec2 position) {
    if (!tg_is_finite(position)) {
        return THRONG_INVALID_ARGUMENT;
    }
    return tg_holds_point(frame, tg_to_cells(frame, position)) ? THRONG_OK : THRONG_OUT_OF_BOUNDS;
}

static inline int32_t tg_cell_index(const tg_frame *frame, throng_cell cell) {
    return cell.y * frame->width + cell.x;
}

/* The map cell at a window's column 0 and row 0. */
static inline throng_cell tg_window_corner(const tg_frame *frame, int32_t sector) {
    return (throng_cell){sector % frame->columns * TG_SECTOR - 1,
                         sector / frame->columns * TG_SECTOR - 1};
}

static inline tg_box tg_sector_box(const tg_frame *frame, int32_t sector) {
    const throng_cell corner = tg_window_corner(frame, sector);
    const throng_vec2 low = {(float)(corner.x + 1), (float)(corner.y + 1)};
    return (tg_box){low, {low.x + TG_SECTOR, low.y + TG_SECTOR}};
}

static inline int32_t tg_sector_at(const tg_frame *frame, int32_t column, int32_t row) {
    const bool inside = column >= 0 && row >= 0 && column < frame->columns && row < frame->rows;
    return inside ? row * frame->columns + column : TG_NO_SECTOR;
}

static inline int32_t tg_sector_beside(const tg_frame *frame, int32_t sector, int32_t side) {
    return tg_sector_at(frame, sector % frame->columns + tg_side_x(side),
                        sector / frame->columns + tg_side_y(side));
}

/* The sectors that hold any cell within `margin` of a span. The span must touch the map. */
static inline tg_span tg_sectors_near(const tg_frame *frame, tg_span cells, int32_t margin) {
    return (tg_span){
        {tg_max(cells.low.x - margin, 0) / TG_SECTOR, tg_max(cells.low.y - margin, 0) / TG_SECTOR},
        {tg_min(cells.high.x + margin, frame->width - 1) / TG_SECTOR,
         tg_min(cells.high.y + margin, frame->height - 1) / TG_SECTOR}};
}

/* A cell as its sector, window row and window column, so that sorted keys group by sector. */
typedef uint32_t tg_key;
#define TG_NO_KEY UINT32_MAX

static inline tg_key tg_make_key(int32_t sector, int32_t x, int32_t y) {
    return (tg_key)(sector << 12 | y << 6 | x);
}

static inline int32_t tg_key_sector(tg_key key) {
    return (int32_t)(key >> 12);
}

static inline int32_t tg_key_x(tg_key key) {
    return (int32_t)(key & 63);
}

static inline int32_t tg_key_y(tg_key key) {
    return (int32_t)(key >> 6 & 63);
}

static inline int32_t tg_key_index(tg_key key) {
    return tg_window_index(tg_key_x(key), tg_key_y(key));
}

/* The cell must be on the map. */
static inline tg_key tg_key_of(const tg_frame *frame, throng_cell cell) {
    const uint32_t x = (uint32_t)cell.x;
    const uint32_t y = (uint32_t)cell.y;
    return tg_make_key((int32_t)(y / TG_SECTOR) * frame->columns + (int32_t)(x / TG_SECTOR),
                       (int32_t)(x % TG_SECTOR) + 1, (int32_t)(y % TG_SECTOR) + 1);
}

static inline throng_cell tg_key_cell(const tg_frame *frame, tg_key key) {
    const throng_cell corner = tg_window_corner(frame, tg_key_sector(key));
    return (throng_cell){corner.x + tg_key_x(key), corner.y + tg_key_y(key)};
}

static inline throng_vec2 tg_key_centre(const tg_frame *frame, tg_key key) {
    return tg_centre_of(tg_key_cell(frame, key));
}

#endif
