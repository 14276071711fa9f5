/* Positions as steering sees them: each from within its cell, and several at a time. */
#ifndef TG_LOOKUP_H
#define TG_LOOKUP_H

#include "flowfield/field.h"

enum {
    TG_LOOKUPS = 64,
    TG_LOOKUP_IN_SIGHT = 1 << TG_SIDE_COUNT,
    TG_ACROSS_TILES = 0 /* on the rim, so no block within a tile has it */
};

/* A lookup is placed, read and unpacked. Only reading goes one at a time, so it does little else.
 * The other two have no branch, so that loops of them are vectorised. */
typedef struct tg_lookups {
    /* Placed. */
    float x[TG_LOOKUPS], y[TG_LOOKUPS];               /* in the layer */
    float offset_x[TG_LOOKUPS], offset_y[TG_LOOKUPS]; /* from the cell's top-left corner */
    uint32_t sectors[TG_LOOKUPS];
    uint32_t lefts[TG_LOOKUPS], tops[TG_LOOKUPS]; /* in the window, of the nine cells around */
    /* The window index of the top-left of the four nearest cells, or TG_ACROSS_TILES. */
    uint32_t blocks[TG_LOOKUPS];

    /* Read. */
    uint32_t code_pairs[2][TG_LOOKUPS]; /* the upper two of those cells, and the lower two */
    /* Bits of rows, from the column before the cell's. The ground is as it is now, which may be
     * newer than the codes. */
    uint32_t open_rows[3][TG_LOOKUPS];
    uint32_t sight_rows[TG_LOOKUPS];

    /* Unpacked. */
    /* The cell's own, then those of the nearer neighbour along x, along y, and between them. */
    uint32_t codes[4][TG_LOOKUPS];
    uint32_t views[TG_LOOKUPS]; /* the open sides, and the sight flag */
} tg_lookups;

/* Vectors cannot divide integers, and a compiler's stand-in is slower, as it serves any 32 bits. */
static inline int32_t tg_sectors_before(int32_t cell) {
    _Static_assert(TG_SECTOR == 50 && THRONG_MAX_SIDE < 43690, "the product is exact to there");
    return cell * 5243 >> 18;
}

/* For a point within the layer, on the ground. */
static inline void tg_lookup_place(int32_t columns, throng_vec2 point, tg_lookups *lookups,
                                   int32_t index) {
    const throng_cell cell = {(int32_t)point.x, (int32_t)point.y};
    const throng_vec2 offset = {point.x - (float)cell.x, point.y - (float)cell.y};
    const throng_cell sector = {tg_sectors_before(cell.x), tg_sectors_before(cell.y)};
    const throng_cell corner = {cell.x - sector.x * TG_SECTOR, cell.y - sector.y * TG_SECTOR};
    const throng_cell first = {corner.x + (offset.x >= 0.5F), corner.y + (offset.y >= 0.5F)};
    const bool is_within_tile =
        (first.x > 0) & (first.y > 0) & (first.x < TG_SECTOR) & (first.y < TG_SECTOR);
    lookups->x[index] = point.x;
    lookups->y[index] = point.y;
    lookups->offset_x[index] = offset.x;
    lookups->offset_y[index] = offset.y;
    lookups->sectors[index] = (uint32_t)(sector.y * columns + sector.x);
    lookups->lefts[index] = (uint32_t)corner.x;
    lookups->tops[index] = (uint32_t)corner.y;
    lookups->blocks[index] =
        is_within_tile ? (uint32_t)tg_window_index(first.x, first.y) : TG_ACROSS_TILES;
}

static inline uint32_t tg_code_near(const tg_tile *tile, int32_t x, int32_t y) {
    const int32_t side = TG_SIDE_SELF + (x > TG_SECTOR) - (x < 1) + 3 * ((y > TG_SECTOR) - (y < 1));
    const tg_tile *owner = tile->around[side];
    return owner != NULL && owner->shown
               ? owner->codes[tg_window_index(x, y) + tg_side_offset(side)]
               : 0;
}

static inline void tg_lookup_read_across(const tg_tile *tile, tg_lookups *lookups, int32_t index) {
    const int32_t x = (int32_t)lookups->lefts[index] + (lookups->offset_x[index] >= 0.5F);
    const int32_t y = (int32_t)lookups->tops[index] + (lookups->offset_y[index] >= 0.5F);
    for (int32_t row = 0; row < 2; row++) {
        lookups->code_pairs[row][index] =
            tg_code_near(tile, x, y + row) | tg_code_near(tile, x + 1, y + row) << 16;
    }
}

static inline void tg_lookup_read(const tg_tiling *tiling, const tg_sector *sectors,
                                  tg_lookups *lookups, int32_t index) {
    const size_t sector = lookups->sectors[index];
    const size_t top = lookups->tops[index];
    const uint32_t left = lookups->lefts[index];
    const uint64_t *open = sectors[sector].ground.open + top;
    for (int32_t row = 0; row < 3; row++) {
        lookups->open_rows[row][index] = (uint32_t)(open[row] >> left);
    }
    const size_t number = tiling->numbers[sector];
    const tg_tile *tile = number != 0 ? tiling->tiles.items[number - 1] : NULL;
    if (tile == NULL || !tile->shown) {
        lookups->code_pairs[0][index] = lookups->code_pairs[1][index] = 0;
        lookups->sight_rows[index] = 0;
        return;
    }
    lookups->sight_rows[index] = (uint32_t)(tile->shown_sight[top + 1] >> left);
    const uint16_t *block = &tile->codes[lookups->blocks[index]];
    memcpy(&lookups->code_pairs[0][index], block, sizeof(uint32_t));
    memcpy(&lookups->code_pairs[1][index], block + TG_STRIDE, sizeof(uint32_t));
    if (lookups->blocks[index] == TG_ACROSS_TILES) {
        tg_lookup_read_across(tile, lookups, index);
    }
}

static inline void tg_lookup_unpack(tg_lookups *lookups, int32_t index) {
    const uint32_t upper = lookups->code_pairs[0][index];
    const uint32_t lower = lookups->code_pairs[1][index];
    const uint32_t own_row = lookups->offset_y[index] < 0.5F ? lower : upper;
    const uint32_t other_row = own_row ^ upper ^ lower;
    const bool is_right = lookups->offset_x[index] < 0.5F;
    /* What lies above a code's 16 bits is never looked at. */
    lookups->codes[0][index] = is_right ? own_row >> 16 : own_row;
    lookups->codes[1][index] = is_right ? own_row : own_row >> 16;
    lookups->codes[2][index] = is_right ? other_row >> 16 : other_row;
    lookups->codes[3][index] = is_right ? other_row : other_row >> 16;
    lookups->views[index] = (lookups->open_rows[0][index] & 7) |
                            (lookups->open_rows[1][index] & 7) << 3 |
                            (lookups->open_rows[2][index] & 7) << 6 |
                            (lookups->sight_rows[index] & 2) * (TG_LOOKUP_IN_SIGHT / 2);
}

/* False if the code gives no direction, or a new wall stands on the cell or one that it opens. */
static inline bool tg_lookup_leads_on(const tg_lookups *lookups, int32_t index) {
    const uint32_t code = lookups->codes[0][index];
    const uint32_t self = 1 << TG_SIDE_SELF;
    const uint32_t along_x = (code & TG_CODE_WEST) != 0 ? self >> 1 : self << 1;
    const uint32_t row = self | ((code & TG_CODE_OPENS_X) != 0 ? along_x : 0);
    const uint32_t along_y = (code & TG_CODE_NORTH) != 0 ? row >> 3 : row << 3;
    const uint32_t needed = row | ((code & TG_CODE_OPENS_Y) != 0 ? along_y : 0);
    return ((code & TG_CODE_MOVES) != 0) & ((needed & ~lookups->views[index]) == 0);
}

/* Points to steer: anywhere in the world, or else in the layer's cells and on the map. */
typedef struct tg_sampling {
    const tg_field *field;
    float margin;
    bool is_in_world;
    const int32_t *levels; /* by position, or NULL for the ground */
} tg_sampling;

static inline throng_place tg_sampling_place(tg_sampling sampling, const throng_vec2 *positions,
                                             int32_t index) {
    return (throng_place){positions[index], sampling.levels != NULL ? sampling.levels[index] : 0};
}

static inline throng_steer tg_sample_one(tg_sampling sampling, const throng_vec2 *positions,
                                         int32_t index) {
    return (sampling.is_in_world ? tg_field_steer_in_world : tg_field_steer)(
        sampling.field, sampling.margin, tg_sampling_place(sampling, positions, index));
}

typedef void tg_sample_function(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                                throng_steer *steers);
TG_DECLARE_KERNEL(tg_sample_function, tg_sample);

#endif
