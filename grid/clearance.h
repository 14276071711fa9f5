/* One class's clearance: for each cell, the size up to which every disc fits there. */
#ifndef TG_CLEARANCE_H
#define TG_CLEARANCE_H

#include "grid/layer.h"

typedef struct tg_clearance {
    uint8_t *windows; /* TG_WINDOW_CELLS per sector */
    /* No size above this is told apart, which bounds how far an edit reaches. */
    int32_t size_limit;
    uint8_t *stamp; /* what a lone wall leaves the cells around it */
    uint32_t revision;
    uint32_t *revisions; /* by sector: the revision that last measured it */
} tg_clearance;

/* It tells apart at least the sizes that most games use, and those up to `size`. */
throng_status tg_clearance_init(tg_clearance *clearance, const throng_allocator *allocator,
                                const tg_frame *frame, int32_t size);
void tg_clearance_free(tg_clearance *clearance, const throng_allocator *allocator);

/* Afterwards every sector needs measuring again. */
throng_status tg_clearance_set_limit(tg_clearance *clearance, const throng_allocator *allocator,
                                     int32_t size_limit);

/* How many cells away a wall still counts. */
static inline int32_t tg_clearance_reach(const tg_clearance *clearance) {
    return clearance->size_limit / 2;
}

/* The size, up to a limit, to which every disc fits at a cell that has one wall at this offset. */
uint8_t tg_size_beside_wall(int32_t offset_x, int32_t offset_y, int32_t size_limit);

/* The same for a row or column of cells that has the wall at an offset to its side, up to the
 * reach. It points to the cell abreast of the wall, and runs for the reach each way. */
const uint8_t *tg_clearance_stamp(const tg_clearance *clearance, int32_t offset);

/* NULL stands for every sector. */
void tg_clearance_measure(tg_clearance *clearance, const throng_runtime *runtime,
                          const tg_layer *walls, const tg_keys *sectors);

/* The same, after one rebuild has changed the walls. It redoes only the cells within reach. */
void tg_clearance_follow(tg_clearance *clearance, const throng_runtime *runtime,
                         const tg_layer *walls, const tg_keys *sectors);

/* unfold.c: corrects a measured window near its aprons. `walls` is the view from its level. */
void tg_clearance_unfold(const tg_clearance *clearance, const tg_layer *walls, int32_t sector);

static inline uint8_t *tg_clearance_window(const tg_clearance *clearance, int32_t sector) {
    return clearance->windows + (ptrdiff_t)sector * TG_WINDOW_CELLS;
}

#endif
