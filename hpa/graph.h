/* The portal graph: one network for each class and size of unit in use. */
#ifndef TG_GRAPH_H
#define TG_GRAPH_H

#include "throng/path.h"

#include "grid/classes.h"
#include "grid/islands.h"
#include "hpa/cost_map.h"
#include "hpa/hub.h"

/* A base network is the bare ground for one class and size. Others are overlays (overlay.h). */
typedef struct tg_network {
    int32_t index; /* in the graph's list, for as long as it lives */
    const tg_class *class;
    const throng_allocator *allocator; /* the grid's, which a search's need not be */
    const tg_layer *layer;             /* the grid's own for a base of size 1, or else own_layer */
    const tg_layer *walls;             /* the grid's own */
    const tg_slots *link_slots;        /* likewise */
    tg_jumps jumps; /* numbered as the grid's, but only those that this class and size can take */
    int32_t usable_jumps;
    tg_hub **hubs;           /* by sector; an overlay points to its base's where it has no patch */
    bool has_stale_hubs;     /* or any in debt, among its own; it may err towards true */
    uint32_t stamps;         /* how many it has given to hubs */
    uint32_t revision;       /* rises whenever the layer or the jumps change */
    struct tg_network *base; /* itself, if it is one */
    tg_layer own_layer;
    tg_keys patched; /* a set: the sectors where an overlay has patches */

    /* Only a base has these. */
    struct tg_network *occupied; /* its overlay of holding units, for a game's paths and fields */
    tg_hub *own_hubs;
    bool is_prepared; /* updates keep its hubs built; whole-map fields need none */
    tg_keys work_list;
    struct {
        uint32_t clearance, layer, links, occupancy;
    } seen; /* the revisions that it has caught up with */
} tg_network;

struct throng_graph {
    throng_grid *grid;
    TG_ARRAY(tg_network *) networks; /* NULL where an overlay has gone, but never at the end */
    tg_workspace *workspaces;        /* by worker */
};

/* A mover, as its layer and the distance that it keeps from that layer's walls. */
typedef struct tg_body {
    int32_t movement_class;
    int32_t size;
    float margin;
} tg_body;

throng_status tg_body_of(const throng_grid *grid, throng_mover mover, tg_body *body);

/* Finds or makes a body's base network, and brings it up to date; holders wait for an update.
 * `with_hubs` prepares it, as throng_graph_prepare does. A failure changes nothing. A call that may
 * yet be refused afterwards uses trial.h. */
throng_status tg_graph_provide(throng_graph *graph, tg_body body, bool with_hubs,
                               tg_network **base);

/* Finds the network for a game's own queries, if it is prepared and up to date. */
throng_status tg_graph_find(const throng_graph *graph, throng_mover mover, tg_body *body,
                            const tg_network **network);

/* A body's base network, or NULL. */
tg_network *tg_graph_network(const throng_graph *graph, tg_body body);

/* The network, base or overlay, with an index. NULL if there is none, whatever the number. */
static inline tg_network *tg_graph_network_at(const throng_graph *graph, int32_t index) {
    return index >= 0 && index < graph->networks.count ? graph->networks.items[index] : NULL;
}

/* One that tg_overlay_create made, and that may be destroyed before the graph. */
static inline bool tg_is_crowd_overlay(const tg_network *network) {
    return network != network->base && network != network->base->occupied;
}

/* A base that is not yet in the graph's list, and has no overlay. A sized layer starts out empty,
 * and all hubs stale. The class's clearance must tell its size apart. */
throng_status tg_base_make(const throng_grid *grid, tg_body body, tg_network **base);
void tg_base_free(const throng_grid *grid, tg_network *base);

/* Gives a network the lowest vacant index. The list must have room for one more. */
void tg_graph_enter(throng_graph *graph, tg_network *network);
void tg_graph_withdraw(throng_graph *graph, const tg_network *network);

/* validate.c: after an update. */
void tg_graph_validate(const throng_graph *graph);

/* upkeep.c */

/* All networks catch up with the grid, and no hub is rebuilt. It is quick when none lags. */
throng_status tg_graph_catch_up(throng_graph *graph);
/* The flow's update of its graph: that, and a bounded number of hubs. */
throng_status tg_graph_advance(throng_graph *graph);
bool tg_network_lags(const throng_grid *grid, const tg_network *network);
bool tg_sized_layer_lags(const tg_network *base);
/* After this, tg_network_follow_grid cannot fail. */
throng_status tg_network_reserve_jumps(throng_graph *graph, tg_network *base);
void tg_network_follow_clearance(const throng_grid *grid, tg_network *base);
/* All or nothing. The base's overlays follow too, but for holders, and no hub is built. */
throng_status tg_network_follow_grid(throng_graph *graph, tg_network *base);
void tg_hub_outdate(tg_network *network, tg_hub *hub);

/* hubs.c */

/* The hubs that belong to a network, and not to its base. */
static inline int32_t tg_own_hub_count(const tg_network *network) {
    return network == network->base ? network->layer->frame.sector_count : network->patched.count;
}

static inline int32_t tg_own_hub_sector(const tg_network *network, int32_t index) {
    return network == network->base ? index : (int32_t)network->patched.items[index];
}

throng_status tg_hub_build(const throng_allocator *allocator, tg_hub *hub,
                           const tg_network *network, int32_t sector, throng_simd simd,
                           tg_workspace *workspace);
throng_status tg_hub_copy(const throng_allocator *allocator, tg_hub *hub, const tg_hub *original);

/* Rebuilds, in parallel, a network's own stale hubs: those that are paid for, or all. On failure
 * they stay stale. */
throng_status tg_hubs_rebuild(throng_graph *graph, tg_network *network, bool all);

/* edges.c: fills in the costs between a hub's ends, and the work that this takes. */
void tg_hub_measure(tg_hub *hub, const tg_layer *layer, int32_t sector, throng_simd simd,
                    tg_workspace *workspace);

/* Tie n of a deck sector is this node + n. */
static inline int32_t tg_first_tie_node(const tg_frame *frame, int32_t deck) {
    return frame->sector_count * 2 * TG_MAX_BORDER_RUNS + deck * TG_MOST_TIES;
}

/* Jump n is node tg_first_jump_node + n. */
static inline int32_t tg_first_jump_node(const tg_network *network) {
    return tg_first_tie_node(&network->layer->frame, tg_deck_capacity(&network->layer->frame));
}

static inline throng_link tg_jump_link(const tg_network *network, int32_t jump) {
    return (throng_link){(uint32_t)jump / 2, network->jumps.items[jump].generation};
}

#endif
