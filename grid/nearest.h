/* The nearest open cell to a place, found sector by sector without flooding the map. */
#ifndef TG_NEAREST_H
#define TG_NEAREST_H

#include "grid/layer.h"

typedef struct tg_nearest {
    tg_box place;
    float distance;         /* to a cell's centre: first the limit, then that of the best so far */
    tg_key key;             /* first TG_NO_KEY, then the best so far */
    const tg_keys *islands; /* the set that the cell must be on, or NULL for any */
    /* A further test, or NULL. */
    bool (*accepts)(const void *context, tg_key key);
    const void *context;
    /* How far above or below the place a cell is, in cells. With NULL that is the difference in
     * elevation from the level of the view, for cells of other levels. */
    float (*rise)(const void *context, tg_key key);
    const void *rise_context;
} tg_nearest;

static inline tg_nearest tg_nearest_to(tg_box place) {
    return (tg_nearest){.place = place, .distance = INFINITY, .key = TG_NO_KEY};
}

/* Replaces the best so far with any cell, of any level, that is strictly nearer. Keys are own. */
void tg_nearest_search(const tg_layer *layer, tg_nearest *nearest);

/* The nearest open cell to a blocked one, through any walls. A cell that `prefers` accepts wins if
 * it is less than a cell further, which settles the side of a thin wall. `prefers` may be NULL.
 * TG_NO_KEY if no cell is open. */
typedef bool tg_preference(const void *context, tg_key key);
tg_key tg_way_out_of_wall(const tg_layer *layer, tg_key start, tg_preference *prefers,
                          const void *context);

/* In these two, `layer` is the view from the point's level. */

/* Whether a point is on open ground in `walls`, the layer of size 1, but too tight for its unit. */
bool tg_is_wedged(const tg_layer *layer, const tg_layer *walls, throng_vec2 point);

/* Where a unit that does not fit at a point should head. A wedged one crosses no wall: it takes the
 * nearest open cell in a straight line, and may have none. */
tg_key tg_way_out(const tg_layer *layer, const tg_layer *walls, throng_vec2 point,
                  tg_preference *prefers, const void *context);

#endif
