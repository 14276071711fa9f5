/* Shapes in the map's fixed point, and the cells that they overlap. */
#ifndef TG_OUTLINE_H
#define TG_OUTLINE_H

#include "grid/grid.h"

throng_status tg_outline_set(tg_outline *outline, const throng_allocator *allocator,
                             const tg_frame *frame, throng_shape shape);

/* Whether it is one that tg_outline_set could have made. */
bool tg_outline_is_valid(const tg_outline *outline);

/* The cells on the map that it could overlap. False if there are none. */
bool tg_outline_bounds(const tg_outline *outline, const tg_frame *frame, tg_span *bounds);

/* Sets marks[x] to whether cell (x, y) is overlapped, for the columns within the bounds. It also
 * writes the mark after those. */
void tg_outline_mark_row(const tg_outline *outline, tg_span bounds, int32_t y, uint8_t *marks);

/* The cells of a sector's window that it overlaps. False, with none written, if it is not near. */
bool tg_outline_rows(const tg_outline *outline, const tg_frame *frame, int32_t sector,
                     uint64_t rows[TG_WINDOW]);

/* Whether a disc, in the map's cells, reaches into any cell that it overlaps. */
bool tg_outline_meets_disc(const tg_outline *outline, const tg_frame *frame, throng_vec2 centre,
                           float radius);

#endif
