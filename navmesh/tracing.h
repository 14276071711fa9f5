/* The walls of one sector's open cells, as chains of corners with the open side on their left. */
#ifndef TG_NAVMESH_TRACING_H
#define TG_NAVMESH_TRACING_H

#include "base/memory.h"
#include "base/window.h"
#include "navmesh/spot.h"

enum {
    TG_CORNER_ROWS = TG_SECTOR + 1,
    TG_HEADINGS = 4,
    /* A side of a cell is in one chain at most, and a chain has one more corner than sides. */
    TG_MOST_CHAIN_CORNERS = 4 * TG_SECTOR * TG_CORNER_ROWS
};

/* Corners are numbered from the sector's top left. Rows of them are masks. */
typedef struct tg_tracing {
    uint64_t walls[TG_HEADINGS][TG_CORNER_ROWS]; /* that leave a corner, and are yet to be traced */
    /* Chains end here, and simplifying spares them: where cells meet only at a corner, and on the
     * sector's border. */
    uint64_t pins[TG_CORNER_ROWS];
    uint64_t corners[TG_CORNER_ROWS]; /* where any wall turns, or touches the border */

    tg_point points[TG_MOST_CHAIN_CORNERS];
    bool is_kept[TG_MOST_CHAIN_CORNERS];
    int32_t chain_ends[TG_MOST_CHAIN_CORNERS / 2];
    int32_t point_count, chain_count;
    int32_t places[TG_CORNER_ROWS][TG_CORNER_ROWS]; /* of corners within chains, among the points */
} tg_tracing;

/* `open` is the sector's window. */
void tg_trace_window(tg_tracing *tracing, const uint64_t open[TG_WINDOW]);

/* Chooses the points to keep. The tolerance is in cells. */
void tg_simplify_chains(tg_tracing *tracing, double tolerance);

static inline int32_t tg_chain_start(const tg_tracing *tracing, int32_t chain) {
    return chain > 0 ? tracing->chain_ends[chain - 1] : 0;
}

#endif
