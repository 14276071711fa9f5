/* Visits cells outwards from some others, in the order of ranks that the caller gives them. It
 * takes time and memory only where it goes. It passes from level to level, but comes to each cell
 * of the map once, so what it covers lies flat. */
#ifndef TG_FLOOD_H
#define TG_FLOOD_H

#include "base/heap.h"
#include "base/keys.h"
#include "grid/layer.h"

/* All zeros is ready for use. */
typedef struct tg_flood {
    const throng_allocator *allocator;
    const tg_layer *layer;
    tg_heap heap;
    tg_keys offered;
    TG_ARRAY(int32_t) pages; /* by sector: where its ranks start, if it has any */
    TG_ARRAY(float) ranks;
    int32_t ranks_used;
} tg_flood;

typedef struct tg_flooded {
    throng_cell cell;
    float rank;
    bool is_marked; /* as it was offered; the caller gives this its meaning */
    int32_t level;  /* that shows it, when it is offered; and that owns it, when it is taken */
} tg_flooded;

throng_status tg_flood_begin(tg_flood *flood, const throng_allocator *allocator,
                             const tg_layer *layer);
void tg_flood_free(tg_flood *flood, const throng_allocator *allocator);

/* INFINITY for a cell that has not been offered. The cell is on the map. */
float tg_flood_rank(const tg_flood *flood, throng_cell cell);
/* The level on which a cell was offered, or 0. */
int32_t tg_flood_level(const tg_flood *flood, throng_cell cell);

/* A cell's rank, if it was offered on the floor that a view shows there. */
float tg_flood_rank_on(const tg_flood *flood, const tg_layer *view, throng_cell cell);

/* For a cell that has not been offered. Its rank is not negative. */
throng_status tg_flood_offer(tg_flood *flood, tg_flooded offer);
/* Takes the cell of least rank, unless there is none up to the limit. */
bool tg_flood_next(tg_flood *flood, float limit, tg_flooded *next);

/* A rank for the next cell that makes a flood round, where steps alone would make a diamond. Behind
 * a wall the straight line means little, so each step still counts for something. */
static inline float tg_round_rank(float straight_distance, float rank_before) {
    return tg_max_float(straight_distance, rank_before + 0.6F);
}

#endif
