/* Waypoint paths for single units, and the portal graph that guides all long searches. */
#ifndef THRONG_PATH_H
#define THRONG_PATH_H

#include "throng/edit.h"
#include "throng/goal.h"

THRONG_BEGIN_DECLARATIONS

/* The portals between a grid's sectors, for each class and size of unit that has been prepared. */
typedef struct throng_graph throng_graph;

throng_status throng_graph_create(throng_grid *grid, throng_graph **graph);
void throng_graph_destroy(throng_graph *graph);

/* Builds the portals for a mover, unless one of its class and size has them. */
throng_status throng_graph_prepare(throng_graph *graph, throng_mover mover);

/* Catches up with the grid's last update. If memory runs out, the rest waits for the next call.
 * A flow does this for its own graph, but may leave some portals for later; the calls below then
 * work those out for themselves, which takes time and memory. */
throng_status throng_graph_update(throng_graph *graph);

/* The calls below return THRONG_NOT_READY unless the mover has been prepared and the graph has
 * caught up with the grid. */

typedef struct throng_graph_info {
    int32_t portal_count;
    int32_t edge_count;
} throng_graph_info;

throng_status throng_graph_describe(const throng_graph *graph, throng_mover mover,
                                    throng_graph_info *info);

typedef enum throng_graph_part {
    THRONG_GRAPH_PORTAL, /* a step across a sector border, or a cell's diagonal where levels join */
    THRONG_GRAPH_EDGE,   /* the way between two portals of a sector */
    THRONG_GRAPH_LINK    /* one direction of a link */
} throng_graph_part;

typedef void (*throng_graph_visitor)(void *user, throng_graph_part part, throng_vec2 from,
                                     throng_vec2 to, float cost);

/* Reports every part once, for debug views. */
throng_status throng_graph_visit(const throng_graph *graph, throng_mover mover,
                                 throng_graph_visitor visit, void *user);

/* The position itself if the mover fits there, or else the nearest place where it does.
 * THRONG_NOT_FOUND if it fits nowhere. */
throng_status throng_graph_nearest_free(const throng_graph *graph, throng_mover mover,
                                        throng_vec2 position, throng_vec2 *nearest);

/* Scratch space for finding paths. Give each thread its own; they may share a graph, and then call
 * the allocator from those threads. */
typedef struct throng_search throng_search;

throng_status throng_search_create(const throng_graph *graph, throng_search **search);
void throng_search_destroy(throng_search *search);

typedef enum throng_path_method {
    THRONG_PATH_HIERARCHICAL, /* over portals, then pulled taut at any angle */
    THRONG_PATH_GRID          /* plain A*: the cheapest way by steps between cell centres */
} throng_path_method;

typedef struct throng_path_def {
    throng_mover mover;
    throng_vec2 start; /* on the map; a start inside an obstacle is led out first */
    throng_goal goal;
    throng_path_method method;
    int32_t start_level;
} throng_path_def;

typedef struct throng_waypoint {
    throng_vec2 position;
    throng_link link; /* the link that leads here; its generation is 0 if the unit walks */
    int32_t level;    /* here; the line that leads here may pass over others */
} throng_waypoint;

typedef struct throng_path {
    /* The start comes first. They belong to the search, and last until its next use. */
    const throng_waypoint *waypoints;
    int32_t count;
    float length;      /* walked, in world units */
    bool reaches_goal; /* or else it ends at the nearest reachable place */
} throng_path;

throng_path_def throng_path_default_def(void);
/* THRONG_NOT_FOUND only if the mover fits nowhere that it can get to in a straight line. */
throng_status throng_search_find(throng_search *search, const throng_path_def *def,
                                 throng_path *path);

/* What the path would cost, from the portals alone, in a fraction of the time: for arrival times,
 * or to pick the nearest of many places. It ignores `method`. A plain cell costs 1, as in a field,
 * and it is typically 3% high, from the bends towards portals. INFINITY if the goal itself cannot
 * be reached. */
throng_status throng_search_estimate(throng_search *search, const throng_path_def *def,
                                     float *cost);

#define THRONG_MAX_PLACEMENT_GOALS 64

/* A building that a player might put up. */
typedef struct throng_placement_def {
    throng_shape shape;
    throng_mover mover;
    /* Those that the mover must still be able to go between, such as a base and its mines. */
    const throng_goal *goals;
    int32_t goal_count; /* up to THRONG_MAX_PLACEMENT_GOALS */
} throng_placement_def;

typedef struct throng_placement {
    /* The shape lies on the map, on ground that is open to the mover's class, and on no obstacle or
     * gate, not even one added since the grid's last update. */
    bool is_free;
    /* The mover can go from one of the goals to another, and then could not. */
    bool cuts_off;
} throng_placement;

throng_placement_def throng_placement_default_def(void);
/* What an obstacle of this shape would do. throng_crowd_find_under tells who is in its way. */
throng_status throng_search_check_placement(throng_search *search, const throng_placement_def *def,
                                            throng_placement *placement);

THRONG_END_DECLARATIONS

#endif
