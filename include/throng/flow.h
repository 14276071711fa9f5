/* Flow fields: one computation that steers any number of units to a goal.
 *
 * Request a field, call throng_flow_update once a tick, and sample the field at each unit's
 * position. A unit that moves up to half a cell along each sampled direction arrives, and never
 * enters a wall. Fields repair themselves after the grid changes. */
#ifndef THRONG_FLOW_H
#define THRONG_FLOW_H

#include "throng/path.h"

THRONG_BEGIN_DECLARATIONS

/* Serves all the fields of one grid. */
typedef struct throng_flow throng_flow;

typedef struct throng_flow_def {
    /* For the routes and tiles of released fields; 16 MiB by default. It never affects a result,
     * nor the tick on which a field is ready. */
    size_t cache_bytes;
} throng_flow_def;

throng_flow_def throng_flow_default_def(void);
/* `def` may be NULL for the defaults. */
throng_status throng_flow_create(throng_grid *grid, const throng_flow_def *def, throng_flow **flow);
void throng_flow_destroy(throng_flow *flow);

/* Gives memory that is kept for reuse back to the allocator, until at most `spare_bytes` is left.
 * The cache stays. It changes no result and no hash, so each player may call it at any time. */
void throng_flow_trim(throng_flow *flow, size_t spare_bytes);

/* The flow's own graph, which it keeps up to date. Use it for waypoint paths, and to prepare movers
 * while loading: otherwise the first request for a class and size builds its portals. */
throng_graph *throng_flow_graph(throng_flow *flow);

typedef struct throng_field {
    uint32_t index, generation;
} throng_field;

typedef enum throng_solver {
    THRONG_SOLVER_EIKONAL, /* true distances, at any angle */
    THRONG_SOLVER_DIJKSTRA /* steps to eight neighbours; about twice as fast */
} throng_solver;

typedef enum throng_coverage {
    THRONG_COVER_CORRIDOR, /* only the sectors between the starts and the goal */
    THRONG_COVER_MAP,      /* every sector */
    THRONG_COVER_MAP_COSTS /* every sector, but costs alone: it cannot be sampled */
} throng_coverage;

typedef struct throng_field_def {
    throng_goal goal;
    const throng_vec2 *starts; /* where the units are, on the map */
    int32_t start_count;
    throng_mover mover;
    throng_solver solver;
    throng_coverage coverage;
    int32_t priority; /* higher is served first; equals take turns */
} throng_field_def;

throng_field_def throng_field_default_def(void);

/* Queues a field. Requests that differ only in starts, priority, or radius within one size share
 * their tiles, but each has its own handle. Tiles that only ended requests needed are dropped,
 * after which a unit that had strayed into them samples THRONG_STEER_OUTSIDE. */
throng_status throng_flow_request(throng_flow *flow, const throng_field_def *def,
                                  throng_field *field);

/* Queues a corridor for more starts, such as units that sampled THRONG_STEER_OUTSIDE. */
throng_status throng_flow_extend(throng_flow *flow, throng_field field, const throng_vec2 *starts,
                                 int32_t count);

/* Moves a THRONG_GOAL_MOVING. A short move redoes only the tiles around the goal; the costs in
 * others are then up to 20 out of date. Any starts given replace the earlier ones, so that a long
 * chase leaves no trail of tiles. */
throng_status throng_flow_aim(throng_flow *flow, throng_field field, throng_vec2 point,
                              const throng_vec2 *starts, int32_t count);

/* Gives up the field and any work queued for it. Its state is then cancelled, and other
 * calls return THRONG_NOT_FOUND, until it is released. */
throng_status throng_flow_cancel(throng_flow *flow, throng_field field);
/* Cancels the field, if need be, and ends the handle. */
throng_status throng_flow_release(throng_flow *flow, throng_field field);

#define THRONG_NO_BUDGET INT32_MAX

/* Catches up with the grid's last update, then works on queued fields until `budget` is spent. One
 * unit of work is about one tile solved. The last step, a search or up to 32 tiles, may overrun.
 * If memory runs out, the work not done stays queued.
 *
 * Requests and repairs of equal priority split the budget. Otherwise the higher goes first, but a
 * kind of work that has had nothing for seven updates gets the eighth. */
throng_status throng_flow_update(throng_flow *flow, int32_t budget);

typedef enum throng_field_state {
    THRONG_FIELD_PENDING,  /* not yet solved */
    THRONG_FIELD_UPDATING, /* usable, while a repair, extension or new aim is queued */
    THRONG_FIELD_READY,
    THRONG_FIELD_CANCELLED
} throng_field_state;

typedef struct throng_field_info {
    throng_field_state state;
    bool reaches_goal; /* false if any of this request's starts ends short of it */
    int32_t tile_count;
} throng_field_info;

throng_status throng_flow_describe_field(const throng_flow *flow, throng_field field,
                                         throng_field_info *info);

typedef enum throng_steer_state {
    THRONG_STEER_MOVING,
    /* In the last cell. The direction leads to the position that throng_flow_target gives. */
    THRONG_STEER_ARRIVED,
    THRONG_STEER_NEAREST,  /* likewise, but the goal itself cannot be reached from here */
    THRONG_STEER_LINK,     /* take the link that throng_flow_target names */
    THRONG_STEER_ESCAPING, /* the unit does not fit here; the direction leads out */
    /* These have no direction. */
    THRONG_STEER_PENDING, /* wait: the field is not solved, or the way on was just blocked */
    THRONG_STEER_OUTSIDE, /* off the corridor: call throng_flow_extend, as often as this is seen */
    THRONG_STEER_NOWHERE  /* off the map, not a number, or wedged with no straight way out */
} throng_steer_state;

typedef struct throng_steer {
    throng_vec2 direction; /* of length 1, or zero */
    throng_steer_state state;
    /* From anywhere in this cell, the straight line to a point goal is free, crosses only plain
     * ground, and is the cheapest way. It can be false where that holds, at the edges of shadows
     * and of the corridor or while the field is updating, but never true where it does not. */
    bool in_sight;
} throng_steer;

throng_status throng_flow_sample(const throng_flow *flow, throng_field field, throng_vec2 position,
                                 throng_steer *steer);
throng_status throng_flow_sample_many(const throng_flow *flow, throng_field field,
                                      const throng_vec2 *positions, int32_t count,
                                      throng_steer *steers);

/* Where a unit that has arrived should stand, or where its link lands. THRONG_NOT_FOUND in any
 * other state. */
throng_status throng_flow_target(const throng_flow *flow, throng_field field, throng_vec2 position,
                                 throng_waypoint *target);

/* The cost from a position's cell to the goal: INFINITY where the field does not reach. These two
 * return THRONG_NOT_READY while the field is half solved. */
throng_status throng_flow_cost(const throng_flow *flow, throng_field field, throng_vec2 position,
                               float *cost);
/* The same for the centre of every cell: width × height values. */
throng_status throng_flow_copy_costs(const throng_flow *flow, throng_field field, float *costs);

typedef struct throng_track {
    int32_t count;
    throng_steer_state end; /* THRONG_STEER_MOVING if the array filled up: go on from its end */
} throng_track;

/* Follows the field as a unit would, and writes the start and each turn. `capacity` is 2
 * or more. */
throng_status throng_flow_trace(const throng_flow *flow, throng_field field, throng_vec2 start,
                                throng_waypoint *waypoints, int32_t capacity, throng_track *track);

/* The calls above, for places on any level. A definition's starts are on the ground, so for others
 * request the field with none, and extend it. */

throng_status throng_flow_extend_at(throng_flow *flow, throng_field field,
                                    const throng_place *starts, int32_t count);
throng_status throng_flow_aim_at(throng_flow *flow, throng_field field, throng_place place,
                                 const throng_place *starts, int32_t count);
throng_status throng_flow_sample_at(const throng_flow *flow, throng_field field,
                                    const throng_place *places, int32_t count,
                                    throng_steer *steers);
throng_status throng_flow_cost_at(const throng_flow *flow, throng_field field, throng_place place,
                                  float *cost);

/* It serves for throng_flow_target too: with a capacity of 2, from where a unit has arrived or is
 * to take a link, the last waypoint is the target. */
throng_status throng_flow_trace_at(const throng_flow *flow, throng_field field, throng_place start,
                                   throng_waypoint *waypoints, int32_t capacity,
                                   throng_track *track);

typedef struct throng_flow_info {
    int32_t field_count; /* shared ones count once */
    int32_t queued_count;
    int32_t tile_count;
    int32_t work; /* charged in the last update */
    /* The rest depend on the cache, so keep them out of the simulation. */
    size_t live_bytes, cached_bytes;
    size_t spare_bytes; /* kept for reuse; see throng_flow_trim */
    uint64_t route_hits, route_misses;
    uint64_t tile_hits, tile_misses;
} throng_flow_info;

throng_flow_info throng_flow_describe(const throng_flow *flow);

THRONG_END_DECLARATIONS

#endif
