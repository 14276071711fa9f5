/* Finds which cells can be reached, as if an outline were an obstacle, without changing the graph.
 * It floods whole rows of a sector at once, and takes memory only for the sectors it enters. */
#ifndef TG_SPREAD_H
#define TG_SPREAD_H

#include "base/heap.h"
#include "hpa/graph.h"

typedef struct tg_spread_sector {
    int32_t sector;
    bool is_waiting;
    uint64_t open[TG_WINDOW], reached[TG_WINDOW]; /* inside the rim */
} tg_spread_sector;

/* All zeros is ready for use. */
typedef struct tg_spread {
    const tg_network *network;
    TG_ARRAY(tg_span) closed; /* by the outline: runs of the layer's cells, each in one row */
    tg_span closed_bounds;
    int32_t closed_level;
    TG_ARRAY(tg_spread_sector) entered;
    tg_keys entries; /* by sector: its index among those. It is never cleared, so it may be stale */
    tg_heap waiting;
    throng_vec2 aim; /* the sectors nearest this go first */
} tg_spread;

void tg_spread_free(tg_spread *spread, const throng_allocator *allocator);

/* Sets the network, and the outline, which may be NULL. */
throng_status tg_spread_set_ground(tg_spread *spread, const tg_network *network,
                                   const tg_outline *outline);
/* Starts afresh from those of some cells that are open. */
throng_status tg_spread_begin(tg_spread *spread, const tg_keys *starts);
/* Spreads until it has reached any of a set of cells, or can go no further. */
throng_status tg_spread_to(tg_spread *spread, const tg_keys *ends, bool *is_reached);

#endif
