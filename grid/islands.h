/* Islands: a layer's regions, united across sector borders. */
#ifndef TG_ISLANDS_H
#define TG_ISLANDS_H

#include "grid/layer.h"

/* The two borders that a sector owns. It shares the other two with the sectors that own them. */
typedef enum tg_axis {
    TG_EAST,
    TG_SOUTH
} tg_axis;

/* The sector across a border that has a crossing: `step` is 1 to the east or south, or else −1. */
static inline int32_t tg_sector_across(const tg_frame *frame, int32_t sector, tg_axis axis,
                                       int32_t step) {
    if (frame->levels == NULL) {
        return sector + step * (axis == TG_EAST ? 1 : frame->columns);
    }
    const int32_t across =
        tg_sector_beside(frame, sector, TG_SIDE_SELF + step * (axis == TG_EAST ? 1 : 3));
    return across != TG_NO_SECTOR ? across : frame->levels->solid;
}

/* The places along a border, as bits 1 to 50, that are open on both sides. `inner` is the window
 * column (or row) before the border: TG_SECTOR for the east or south, 0 for the west or north. */
uint64_t tg_border_crossings(const tg_ground *ground, tg_axis axis, int32_t inner);

/* Redoes the joins around a changed sector. False means that all islands still stand, which is
 * the usual case and keeps an edit's cost apart from the size of the map. */
bool tg_islands_rejoin(tg_layer *layer, int32_t sector);
void tg_islands_label(tg_layer *layer);

tg_island tg_region_island(const tg_layer *layer, int32_t sector, int32_t region);
/* TG_NO_ISLAND for a blocked cell. */
tg_island tg_island_at(const tg_layer *layer, tg_key key);
int32_t tg_islands_count(const tg_layer *layer);

#endif
