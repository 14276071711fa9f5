#include "hpa/paces.h"

/* Whether a step to one side is on a shortest way. No wall's count is within a step of a cell's. */
static inline bool leads_down(const tg_paces *paces, int32_t x, int32_t y, int32_t side) {
    const int32_t next_x = x + tg_side_x(side);
    const int32_t next_y = y + tg_side_y(side);
    const int32_t step = side % 2 == 1 ? TG_STRAIGHT_PACES : TG_DIAGONAL_PACES;
    const bool cuts_corner = (paces->rows[y][next_x] | paces->rows[next_y][x]) < 0;
    return (paces->rows[next_y][next_x] + step == paces->rows[y][x]) & !cuts_corner;
}

/* Going straight on for as long as that is as good as any way leaves the fewest turns. */
tg_key tg_paces_next_turn(const tg_paces *paces, tg_key key) {
    int32_t x = tg_key_x(key);
    int32_t y = tg_key_y(key);
    uint64_t sides = 0;
    TG_UNROLL(9)
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        sides |= (uint64_t)leads_down(paces, x, y, side) << side;
    }
    if (sides == 0) {
        return key;
    }
    const int32_t side = tg_lowest_bit(sides);
    do {
        x += tg_side_x(side);
        y += tg_side_y(side);
    } while (leads_down(paces, x, y, side));
    return tg_make_key(tg_key_sector(key), x, y);
}
