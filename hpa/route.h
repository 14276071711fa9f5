/* Hierarchical A*: one search over the portal graph, from the goal back to any number of starts. */
#ifndef TG_ROUTE_H
#define TG_ROUTE_H

#include "hpa/drafts.h"
#include "hpa/frontier.h"
#include "hpa/plan.h"

#define TG_NONE (-1)

/* Settling this many nodes takes about as long as solving a tile. */
enum {
    TG_NODES_PER_WORK = 128
};

typedef struct tg_node {
    _Alignas(32) float cost; /* to the goal */
    float detour;            /* the least extra cost of a route through here; for the corridor */
    int32_t sector;          /* the one that the way to the goal crosses next, */
    int32_t entry;           /* from this end */
    int32_t exit;            /* to this one, or TG_NONE if the goal lies in it */
    int32_t first_leg;
    bool settled;
    bool is_shut_in; /* with the starts, by dear cells */
    /* These two are the entry's, so that expanding the node need not wait for its hub. */
    tg_berth far_berth;
    int32_t far_side;
} tg_node;

/* The starts that share a region. They are routed as one. */
typedef struct tg_party {
    int32_t sector;
    float spread; /* how far apart they are */
    float cost;   /* of the best route found */
    int32_t exit; /* the end by which that route leaves, or TG_NONE if it stays in the sector */
} tg_party;

/* A party's way to one end of its sector. */
typedef struct tg_leg {
    int32_t party;
    int32_t end;
    int32_t node;
    float cost;
    int32_t next; /* the next leg to the same node */
} tg_leg;

/* All zeros is ready for use. */
typedef struct tg_router {
    TG_ARRAY(tg_node) nodes;
    TG_ARRAY(tg_party) parties;
    TG_ARRAY(tg_leg) legs;
    tg_frontier frontier;
    tg_heap heap;    /* for the searches that follow */
    tg_keys touched; /* the nodes to clear before the next search, some more than once */
    float limit;     /* no dearer route was looked at */
    int32_t settled; /* nodes, in the last search */
    int32_t work;    /* of the last search, in tile solves or the like */
    /* What it paid for hubs, on top. A second search would not, so a cache must not either. */
    int32_t hub_work;
    const tg_network *network; /* of the last search */
    bool is_guest; /* it may not change the graph, so it uses drafts and pays for nothing */
    tg_drafts drafts;
} tg_router;

/* For a sector that the last search came to. */
static inline const tg_hub *tg_router_hub(const tg_router *router, int32_t sector) {
    return tg_drafts_hub(&router->drafts, router->network, sector);
}

void tg_router_free(tg_router *router, const throng_allocator *allocator);

/* Finds each party's best route, and settles every node on routes up to `slack` dearer. The starts
 * and targets are non-empty sets from tg_plan_admit. */
throng_status tg_router_search(tg_router *router, const tg_plan *plan, const tg_keys *starts,
                               const tg_keys *targets, float slack, throng_simd simd,
                               tg_workspace *workspace);

typedef TG_ARRAY(tg_cost_map) tg_cost_maps;

/* The same for one start and no slack, but it solves nothing. It takes the ways to and from portals
 * from the caller's maps: the start's, and then one for each sector that has targets. */
throng_status tg_router_search_between(tg_router *router, const tg_plan *plan,
                                       const tg_cost_maps *maps, const tg_keys *targets,
                                       throng_simd simd, tg_workspace *workspace);

/* After a search with the same slack: the set of sectors that those routes cross. Portals sample a
 * border coarsely, so the truly best line may follow any of them. */
throng_status tg_router_corridor(tg_router *router, const tg_plan *plan, float slack,
                                 tg_keys *sectors);

#endif
