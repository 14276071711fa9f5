/* How a map is addressed: world positions, cells, sectors and keys. */
#ifndef TG_FRAME_H
#define TG_FRAME_H

#include "base/maths.h"
#include "base/status.h"
#include "grid/levels.h"

typedef struct tg_frame {
    int32_t width, height; /* in cells */
    int32_t columns, rows; /* in sectors */
    int32_t sector_count;  /* of all levels, and those yet to be taken */
    throng_vec2 origin;
    float cell_size;
    int32_t level;           /* on which cells are looked up, */
    const uint16_t *sectors; /* and its sectors by home; NULL for the ground */
    const tg_levels *levels; /* NULL if the map has no room for decks */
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

static inline bool tg_is_level(int32_t level) {
    return level >= 0 && level < THRONG_MAX_LEVELS;
}

static inline throng_status tg_check_place(const tg_frame *frame, throng_place place) {
    return tg_is_level(place.level) ? tg_check_position(frame, place.position)
                                    : THRONG_INVALID_ARGUMENT;
}

static inline throng_status tg_check_places(const tg_frame *frame, const throng_place *list,
                                            int32_t count) {
    TG_TRY(count == 0 || (count > 0 && list != NULL) ? THRONG_OK : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        TG_TRY(tg_check_place(frame, list[index]));
    }
    return THRONG_OK;
}

static inline int32_t tg_ground_sector_count(const tg_frame *frame) {
    return frame->columns * frame->rows;
}

static inline int32_t tg_deck_capacity(const tg_frame *frame) {
    return frame->levels != NULL ? frame->sector_count - tg_first_deck(frame->levels) : 0;
}

/* For a module that knows only the ground. */
static inline tg_frame tg_ground_frame(const tg_frame *frame) {
    tg_frame ground = *frame;
    ground.sector_count = tg_ground_sector_count(frame);
    ground.levels = NULL;
    return ground;
}

static inline int32_t tg_home_of(const tg_frame *frame, int32_t sector) {
    return frame->levels == NULL ? sector : frame->levels->addresses[sector].home;
}

static inline int32_t tg_sector_level(const tg_frame *frame, int32_t sector) {
    return frame->levels == NULL ? 0 : frame->levels->addresses[sector].level;
}

/* Whether a sector is the ground's, or some level has taken it. */
static inline bool tg_is_taken_sector(const tg_frame *frame, int32_t sector) {
    return frame->levels == NULL || (sector != frame->levels->solid && sector < frame->levels->end);
}

/* NULL unless the sector is in a stack. */
static inline const tg_chart *tg_chart_of(const tg_frame *frame, int32_t sector) {
    return frame->levels == NULL ? NULL : frame->levels->charts[sector];
}

/* On the frame's level. It is the solid one if the level has none there. */
static inline int32_t tg_sector_of_home(const tg_frame *frame, int32_t home) {
    return frame->sectors == NULL ? home : frame->sectors[home];
}

static inline int32_t tg_cell_index(const tg_frame *frame, throng_cell cell) {
    return cell.y * frame->width + cell.x;
}

/* The map cell at a window's column 0 and row 0. */
static inline throng_cell tg_window_corner(const tg_frame *frame, int32_t sector) {
    const int32_t home = tg_home_of(frame, sector);
    return (throng_cell){home % frame->columns * TG_SECTOR - 1,
                         home / frame->columns * TG_SECTOR - 1};
}

/* The part of a window that is on the map, in map cells. */
static inline tg_span tg_window_span(const tg_frame *frame, int32_t sector) {
    const throng_cell corner = tg_window_corner(frame, sector);
    return (tg_span){{tg_max(corner.x, 0), tg_max(corner.y, 0)},
                     {tg_min(corner.x + TG_WINDOW, frame->width) - 1,
                      tg_min(corner.y + TG_WINDOW, frame->height) - 1}};
}

static inline tg_box tg_sector_box(const tg_frame *frame, int32_t sector) {
    const throng_cell corner = tg_window_corner(frame, sector);
    const throng_vec2 low = {(float)(corner.x + 1), (float)(corner.y + 1)};
    return (tg_box){low, {low.x + TG_SECTOR, low.y + TG_SECTOR}};
}

/* One of the ground's. */
static inline int32_t tg_sector_at(const tg_frame *frame, int32_t column, int32_t row) {
    const bool inside = column >= 0 && row >= 0 && column < frame->columns && row < frame->rows;
    return inside ? row * frame->columns + column : TG_NO_SECTOR;
}

/* On the sector's own level. */
static inline int32_t tg_sector_beside(const tg_frame *frame, int32_t sector, int32_t side) {
    const int32_t home = tg_home_of(frame, sector);
    const int32_t beside = tg_sector_at(frame, home % frame->columns + tg_side_x(side),
                                        home / frame->columns + tg_side_y(side));
    if (home == sector || beside == TG_NO_SECTOR) {
        return beside;
    }
    const int32_t level = tg_sector_level(frame, sector);
    const int32_t deck = tg_sector_in_stack(frame->levels, beside, level);
    return level > 0 && deck != frame->levels->solid ? deck : TG_NO_SECTOR;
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

/* Here and below, the cell must be on the map. */
static inline tg_key tg_ground_key(const tg_frame *frame, throng_cell cell) {
    const uint32_t x = (uint32_t)cell.x;
    const uint32_t y = (uint32_t)cell.y;
    return tg_make_key((int32_t)(y / TG_SECTOR) * frame->columns + (int32_t)(x / TG_SECTOR),
                       (int32_t)(x % TG_SECTOR) + 1, (int32_t)(y % TG_SECTOR) + 1);
}

/* The same cell in another sector. */
static inline tg_key tg_key_in(int32_t sector, tg_key key) {
    return (tg_key)sector << 12 | (key & 4095);
}

static inline tg_key tg_key_on(const tg_levels *levels, tg_key key, int32_t level) {
    return tg_key_in(tg_sector_in_stack(levels, tg_key_sector(key), level), key);
}

static inline int32_t tg_key_level(const tg_frame *frame, tg_key key) {
    return tg_sector_level(frame, tg_key_sector(key));
}

/* In the chart of the frame's level, whoever owns the floor there. */
static inline tg_key tg_key_of(const tg_frame *frame, throng_cell cell) {
    const tg_key key = tg_ground_key(frame, cell);
    return frame->sectors == NULL ? key : tg_key_in(frame->sectors[tg_key_sector(key)], key);
}

/* For a map with levels: the own key of the floor that a level's chart shows at a cell. Where it
 * shows none, the key is that of a wall, or the ground's if the level has no sector there. */
tg_key tg_floor_key(const tg_frame *frame, int32_t level, throng_cell cell);

/* See tg_layer_round_corner. */
int32_t tg_level_round_corner(const tg_frame *frame, int32_t level, throng_cell from,
                              throng_cell to);

/* The level that a game's place means; see throng_place. */
int32_t tg_settle(const tg_frame *frame, int32_t level, throng_cell cell);

/* How far a floor is above the ground, in cells. */
float tg_elevation(const tg_frame *frame, tg_key key);

/* The nearest point that is safely inside a cell. */
static inline throng_vec2 tg_nearest_in_cell(throng_cell cell, throng_vec2 point) {
    return tg_box_nearest(tg_box_around(tg_centre_of(cell), 0.49F), point);
}

/* The four cells beside one, for sides 1, 3, 5 and 7. */
static inline throng_cell tg_cell_beside(throng_cell cell, int32_t side) {
    return (throng_cell){cell.x + tg_side_x(side), cell.y + tg_side_y(side)};
}

static inline throng_cell tg_key_cell(const tg_frame *frame, tg_key key) {
    const throng_cell corner = tg_window_corner(frame, tg_key_sector(key));
    return (throng_cell){corner.x + tg_key_x(key), corner.y + tg_key_y(key)};
}

static inline throng_vec2 tg_key_centre(const tg_frame *frame, tg_key key) {
    return tg_centre_of(tg_key_cell(frame, key));
}

#endif
