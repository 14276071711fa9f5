/* The stages of a waypoint path. Waypoints are in the layer's cells until the last stage. */
#ifndef TG_SEARCH_H
#define TG_SEARCH_H

#include "hpa/route.h"
#include "hpa/scout.h"
#include "hpa/sleeve.h"
#include "hpa/spread.h"

/* Grid A* keeps its notes by sector, so that they take memory only where it goes. */
typedef struct tg_page {
    int32_t sector;
    float costs[TG_WINDOW_CELLS];
    tg_key parents[TG_WINDOW_CELLS];
    uint64_t settled[TG_WINDOW];
} tg_page;

/* The best way within a window that is cut out around a start and a goal. Keys are the window's. */
typedef struct tg_vicinity {
    tg_cost_map map;
    tg_ground ground;
    tg_key start, target;
    float cost;   /* TG_UNREACHED if there is no such way */
    bool is_best; /* no walk outside the window is much cheaper */
} tg_vicinity;

struct throng_search {
    tg_workspace workspace;
    tg_vicinity vicinity;
    tg_cost_maps maps; /* the start's, and then one for each sector that has targets */
    const throng_graph *graph;
    const throng_allocator *allocator;
    tg_plan plan;
    tg_router router;
    tg_keys starts, open_starts, targets;
    float margin;     /* for straight lines */
    bool meets_joins; /* the path that is being smoothed may pass from level to level */
    int32_t solves;   /* a count, for quick routes */
    tg_waypoints waypoints, spare_waypoints;
    tg_sleeve sleeve;
    tg_scout scout;
    tg_waypoints known; /* the start of a route that is to be completed */
    tg_page **page_of_sector;
    TG_ARRAY(tg_page *) pages;
    int32_t pages_used;
    tg_keys take_offs;
    tg_outline outline; /* these two are for placement checks */
    tg_spread spread;
};

/* Makes a game's path of the `known` waypoints, and of a way on from the last to a goal, unless
 * that is NULL. The network is any that has caught up with the grid, and is left as it is. */
throng_status tg_search_complete(throng_search *search, const tg_network *network, float margin,
                                 const throng_goal *goal, throng_path *path);

/* Settles the open start and the targets, from the plan's network and goal. */
throng_status tg_search_plan(throng_search *search, throng_place start);
/* Begins the maps, as guesses. */
throng_status tg_search_set_maps(throng_search *search);
/* The sector must have targets. */
tg_cost_map *tg_search_target_map(throng_search *search, int32_t sector);
/* Searches the portals, with the maps as they are. */
throng_status tg_search_portals(throng_search *search);

/* grid_search.c: appends the cell centres that lead from the open start to one of the targets. */
throng_status tg_search_grid(throng_search *search);

/* vicinity.c */

/* Cuts out search->vicinity, as yet with no way. False if the start and the target are too far
 * apart. */
bool tg_search_cut_vicinity(throng_search *search, tg_key nearest_target);
void tg_search_solve_vicinity(throng_search *search);

/* refine.c */

/* How far from the start to follow a route, in cells. */
typedef struct tg_horizon {
    float by_solving, by_sight;
    bool stops_at_link;
} tg_horizon;

/* After tg_search_portals: appends cell centres along the route, from the open start. */
throng_status tg_search_refine(throng_search *search, tg_horizon horizon, bool *is_whole);
void tg_search_solve(throng_search *search, tg_cost_map *map);
/* Appends some way between two cells of a map whose ground is even, as tg_sleeve_grope finds it. */
throng_status tg_search_grope(throng_search *search, const tg_cost_map *map, tg_key from, tg_key to,
                              float *cost);
/* Solves a sector's map, and sets `was_wrong`, unless it is solved or its guess for a cell holds.
 */
throng_status tg_search_check_guess(throng_search *search, tg_cost_map *map, tg_key from,
                                    bool *was_wrong);
/* These append the turns of the way down a solved map from a cell, and up it to a cell. */
throng_status tg_search_descend(throng_search *search, const tg_cost_map *map, tg_key from);
throng_status tg_search_climb(throng_search *search, const tg_cost_map *map, tg_key to);

/* levels.c */

/* Sets the levels of the waypoints after `first`, but for the landings of links. */
void tg_label_waypoints(const tg_layer *layer, tg_waypoints *waypoints, int32_t first);

bool tg_waypoints_may_meet_join(const tg_layer *layer, const tg_waypoints *waypoints);

/* The cost of a line between two points, each of which is in a walkable line from a corner.
 * TG_UNREACHED too if the line ends on another level than the way by the corner does. */
float tg_shortcut_cost(const tg_layer *layer, throng_place corner, throng_vec2 from, throng_vec2 to,
                       float margin);

/* smooth.c */

typedef struct tg_effort {
    int32_t rounds;
    float finest_slide; /* in cells: a corner is not chased more finely than this */
} tg_effort;

/* Pulls the waypoints from `first` on taut, without raising their cost or moving a jump. They
 * have their levels before and after. */
throng_status tg_search_smooth(throng_search *search, int32_t first, tg_effort effort);

/* For waypoints from `first` on that are taut on plain ground, but for a step at each end to the
 * centre of its cell. Drops those steps, if what is left is taut too. */
bool tg_search_trim_ends(throng_search *search, int32_t first);

static inline throng_status tg_search_add(throng_search *search, throng_vec2 point,
                                          throng_link link) {
    return TG_PUSH(search->allocator, &search->waypoints, ((throng_waypoint){point, link, 0}));
}

static inline throng_status tg_search_add_place(throng_search *search, throng_place place,
                                                throng_link link) {
    return TG_PUSH(search->allocator, &search->waypoints,
                   ((throng_waypoint){place.position, link, place.level}));
}

static inline throng_status tg_search_add_cell(throng_search *search, tg_key key,
                                               throng_link link) {
    const tg_frame *frame = &search->graph->grid->frame;
    return tg_search_add_place(
        search, (throng_place){tg_key_centre(frame, key), tg_key_level(frame, key)}, link);
}

#define TG_WALK ((throng_link){0, 0})

static inline const tg_layer *tg_search_start_view(const throng_search *search) {
    return tg_layer_of(search->plan.network->layer, tg_key_sector(search->open_starts.items[0]));
}

/* Labels the waypoints from `first`, and returns the view from the last. */
static inline const tg_layer *tg_search_end_view(throng_search *search, int32_t first) {
    const tg_layer *layer = search->plan.network->layer;
    tg_label_waypoints(layer, &search->waypoints, first);
    return tg_layer_on(layer, search->waypoints.items[search->waypoints.count - 1].level);
}

#endif
