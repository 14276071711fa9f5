/* The portal graph: one network for each class and size of unit in use. */
#ifndef TG_GRAPH_H
#define TG_GRAPH_H

#include "throng/path.h"

#include "eikonal/solver.h"
#include "grid/grid.h"
#include "grid/islands.h"

/* A node is a portal or a jump. It has an end in each of the two sectors that it joins. */
typedef struct tg_end {
    int32_t node;
    tg_key key;        /* the cell on this side */
    int32_t region;    /* of that cell */
    int32_t far_side;  /* the sector at the other end */
    float toll;        /* the cost between the cell and the node */
    throng_vec2 point; /* where the node is: mid-border for a portal, the take-off for a jump */
    bool enters;       /* units can come into the sector here */
    bool leaves;
} tg_end;

typedef enum tg_border {
    TG_BORDER_EAST,
    TG_BORDER_SOUTH,
    TG_BORDER_WEST,
    TG_BORDER_NORTH,
    TG_BORDER_COUNT
} tg_border;

/* A sector's ends: those of each border in turn, then those of jumps. */
typedef struct tg_hub {
    tg_end *ends;
    /* count × count, within the sector; TG_UNREACHED between regions. It shares the ends' block. */
    float *costs;
    int32_t count, capacity;
    uint8_t first[TG_BORDER_COUNT + 1];
    bool stale;
} tg_hub;

typedef struct tg_network {
    int32_t movement_class;
    const tg_layer *layer;      /* the grid's own for size 1, or else sized_layer */
    const tg_layer *walls;      /* the grid's own */
    const tg_slots *link_slots; /* likewise */
    tg_layer sized_layer;
    tg_jumps jumps; /* numbered as the grid's, but only those that this class and size can take */
    int32_t usable_jumps;
    tg_hub *hubs; /* by sector; NULL until a route is wanted, as whole-map fields need none */
    bool has_stale_hubs;
    tg_keys work_list;
    uint32_t revision; /* rises whenever the layer or the jumps change */
    uint32_t seen_clearance, seen_layer, seen_links;
} tg_network;

/* One worker's scratch space. */
typedef struct tg_workspace {
    tg_solver solver;
    _Alignas(TG_ALIGNMENT) float costs[TG_WINDOW_CELLS];
    tg_box seed_bounds; /* in the window */
} tg_workspace;

struct throng_graph {
    throng_grid *grid;
    TG_ARRAY(tg_network *) networks;
    tg_workspace *workspaces; /* by worker */
};

/* A mover, as its layer and the distance that it keeps from that layer's walls. */
typedef struct tg_body {
    int32_t movement_class;
    int32_t size;
    float margin;
} tg_body;

throng_status tg_body_of(const throng_grid *grid, throng_mover mover, tg_body *body);

/* Finds or makes a body's network, and brings it up to date. */
throng_status tg_graph_provide(throng_graph *graph, tg_body body, bool with_hubs,
                               tg_network **network);

/* Finds a network that has hubs and is up to date. */
throng_status tg_graph_find(const throng_graph *graph, throng_mover mover, tg_body *body,
                            const tg_network **network);

/* The steps of providing a network. A sized layer starts out empty, and all hubs stale. */
tg_network *tg_graph_network(const throng_graph *graph, tg_body body); /* or NULL */
throng_status tg_graph_add_network(throng_graph *graph, tg_body body, tg_network **network);
throng_status tg_network_add_hubs(const throng_grid *grid, tg_network *network);
bool tg_network_lags(const throng_grid *grid, const tg_network *network);

int32_t tg_graph_network_index(const throng_graph *graph, const tg_network *network);

throng_status tg_hub_copy(const throng_allocator *allocator, tg_hub *hub, const tg_hub *original);

/* Fills in the costs between a hub's ends. */
void tg_hub_measure(tg_hub *hub, const tg_layer *layer, int32_t sector, throng_simd simd,
                    tg_workspace *workspace);

/* Rebuilds the hubs marked stale. On failure they stay marked. */
throng_status tg_hubs_rebuild(throng_graph *graph, tg_network *network);

/* The index of an end's partner, among the ends of its far side. */
int32_t tg_far_end(const tg_network *network, int32_t sector, int32_t end);

/* Jump n is node tg_first_jump_node + n. */
static inline int32_t tg_first_jump_node(const tg_network *network) {
    return network->layer->frame.sector_count * 2 * TG_MAX_BORDER_RUNS;
}

static inline throng_link tg_jump_link(const tg_network *network, int32_t jump) {
    return (throng_link){(uint32_t)jump / 2, network->jumps.items[jump].generation};
}

/* Leaves in the workspace each cell's cost, within one sector, to the nearest of some
 * cells. */
void tg_workspace_begin(tg_workspace *workspace, throng_simd simd, const tg_layer *layer,
                        int32_t sector, bool eikonal);
void tg_workspace_solve(tg_workspace *workspace, const tg_key *keys, int32_t count);
/* After a solve by steps: about what it costs from a cell at any angle, or TG_UNREACHED. */
float tg_workspace_cost(const tg_workspace *workspace, tg_key key);

#endif
