/* How many obstacles lie on each cell, leaving out drawn ones. A sector has a window of counts only
 * once an obstacle has come near it. */
#ifndef TG_COVER_H
#define TG_COVER_H

#include "grid/grid.h"

/* Makes room for an outline's counts. It changes no hash. */
throng_status tg_cover_provide(throng_grid *grid, const tg_outline *outline);

/* Adds `change` to the counts of one row, wherever the grid's row_marks are set within the bounds.
 * Returns false if one wrapped upwards; the opposite change puts it back. */
bool tg_cover_count_row(throng_grid *grid, tg_span bounds, int32_t y, int32_t change);

/* Counts all the obstacles of a grid that has just been read. */
throng_status tg_cover_recount(throng_grid *grid);

/* For one of the ground's sectors, and a cell of its window. */
static inline bool tg_is_covered(const throng_grid *grid, int32_t sector, int32_t index) {
    return grid->cover[sector] != NULL && grid->cover[sector][index] != 0;
}

#endif
