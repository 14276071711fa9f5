/* Positions as steering sees them: each from within its cell, and several at a time. */
#ifndef TG_LOOKUP_H
#define TG_LOOKUP_H

#include "flowfield/field.h"

enum {
    TG_LOOKUPS = 64,
    TG_LOOKUP_IN_SIGHT = 1 << TG_SIDE_COUNT
};

typedef struct tg_lookups {
    float offset_x[TG_LOOKUPS], offset_y[TG_LOOKUPS]; /* from the cell's top-left corner */
    float x[TG_LOOKUPS], y[TG_LOOKUPS];               /* in the layer */
    /* The cell's own, then those of the nearer neighbour along x, along y, and between them. */
    uint32_t codes[4][TG_LOOKUPS];
    /* The open sides, as the ground is now, which may be newer than the code; and the
     * sight flag. */
    uint32_t views[TG_LOOKUPS];
    /* Where to read those: the cell, and the steps to its nearer neighbours. */
    tg_key keys[TG_LOOKUPS];
    int32_t steps_x[TG_LOOKUPS], steps_y[TG_LOOKUPS];
} tg_lookups;

static inline uint16_t tg_code_near(const tg_tile *tile, int32_t x, int32_t y) {
    const int32_t side = TG_SIDE_SELF + (x > TG_SECTOR) - (x < 1) + 3 * ((y > TG_SECTOR) - (y < 1));
    const tg_tile *owner = tile->around[side];
    return owner != NULL && owner->shown
               ? owner->codes[tg_window_index(x, y) + tg_side_offset(side)]
               : 0;
}

/* False if the code gives no direction, or a new wall stands on the cell or one that it opens. */
static inline bool tg_code_leads_on(uint16_t code, tg_sides open) {
    /* By the code's bits from TG_CODE_WEST up. In octal, each digit is a row of sides. */
    static const uint16_t needed[16] = {01777, 01777, 01777, 01777, 0060, 0030, 0060, 0030,
                                        0220,  0220,  0022,  0022,  0660, 0330, 0066, 0033};
    return (needed[code / TG_CODE_WEST % 16] & ~open) == 0;
}

/* For a point within the layer, on the ground. It has no branch, so that a loop of these is
 * vectorised. */
static inline void tg_lookup_place(const tg_frame *frame, throng_vec2 point, tg_lookups *lookups,
                                   int32_t index) {
    const throng_cell cell = {(int32_t)point.x, (int32_t)point.y};
    const throng_vec2 offset = {point.x - (float)cell.x, point.y - (float)cell.y};
    lookups->x[index] = point.x;
    lookups->y[index] = point.y;
    lookups->offset_x[index] = offset.x;
    lookups->offset_y[index] = offset.y;
    lookups->keys[index] = tg_ground_key(frame, cell);
    lookups->steps_x[index] = 2 * (int32_t)(2 * offset.x) - 1;
    lookups->steps_y[index] = 2 * (int32_t)(2 * offset.y) - 1;
}

/* Fills in the rest of a placed lookup. False if no direction leads on from it. */
static inline bool tg_lookup_read(const tg_tiling *tiling, const tg_layer *layer,
                                  tg_lookups *lookups, int32_t index) {
    const tg_key key = lookups->keys[index];
    const uint16_t number = tiling->numbers[tg_key_sector(key)];
    const tg_tile *tile = number != 0 ? tiling->tiles.items[number - 1] : NULL;
    if (tile == NULL || !tile->shown) {
        return false;
    }
    const int32_t x = tg_key_x(key);
    const int32_t y = tg_key_y(key);
    const throng_cell step = {lookups->steps_x[index], lookups->steps_y[index]};
    const uint16_t *code = &tile->codes[tg_key_index(key)];
    const tg_sides open = tg_layer_open_around(layer, key);
    lookups->views[index] = open | (uint32_t)(tile->shown_sight[y] >> x & 1) * TG_LOOKUP_IN_SIGHT;
    lookups->codes[0][index] = *code;
    if (((tg_bit(x + step.x) | tg_bit(y + step.y)) & ~TG_INNER_BITS) == 0) {
        lookups->codes[1][index] = code[step.x];
        lookups->codes[2][index] = code[tg_window_index(0, step.y)];
        lookups->codes[3][index] = code[tg_window_index(step.x, step.y)];
    } else {
        lookups->codes[1][index] = tg_code_near(tile, x + step.x, y);
        lookups->codes[2][index] = tg_code_near(tile, x, y + step.y);
        lookups->codes[3][index] = tg_code_near(tile, x + step.x, y + step.y);
    }
    return tg_code_leads_on(*code, open);
}

/* Points to steer: anywhere in the world, or else in the layer's cells and on the map. */
typedef struct tg_sampling {
    const tg_field *field;
    float margin;
    bool is_in_world;
    const int32_t *levels; /* by position, or NULL for the ground */
} tg_sampling;

typedef void tg_sample_function(tg_sampling sampling, const throng_vec2 *positions, int32_t count,
                                throng_steer *steers);
TG_DECLARE_KERNEL(tg_sample_function, tg_sample);

#endif
