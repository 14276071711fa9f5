/* Questions about a crowd. None changes anything, so one player's interface may ask them in a
 * lockstep game. Results are in world units, and ranges take no account of levels. */
#ifndef THRONG_CROWD_QUERY_H
#define THRONG_CROWD_QUERY_H

#include "throng/crowd.h"

THRONG_BEGIN_DECLARATIONS

typedef struct throng_unit_info {
    throng_vec2 facing;             /* of length 1 */
    throng_vec2 preferred_velocity; /* that it would have had at the last update, if alone */
    /* As it was given, and any cells last until the crowd next changes. It is a moving goal where
     * the target is, for a pursuit; and the point where the unit is, for no order. */
    throng_goal goal;
    /* A quick estimate of the way to the end of its present order, in which costly ground and
     * hold-ups may count for more. It is the straight line until it has a route, and 0 at rest. */
    float distance_left;
    throng_unit target;   /* its generation is 0 if there is none, */
    throng_link link;     /* and likewise, the link that it is crossing */
    float crossing_left;  /* in seconds */
    int32_t queued_count; /* of orders that wait their turn. All the legs of a patrol do */
    uint64_t user;
} throng_unit_info;

throng_status throng_crowd_describe(const throng_crowd *crowd, const throng_unit *units,
                                    int32_t count, throng_unit_info *infos);

/* The way that a unit is taking to the end of its present order: along its lane, round the hold-ups
 * that its team knows of, and to its slot if it has one yet. The path's length is the exact
 * distance left. A group has no lanes until its field is ready, and is drawn without them. The
 * search is one of the flow's graph. THRONG_NOT_READY if the grid has been updated since the flow.
 */
throng_status throng_crowd_find_route(const throng_crowd *crowd, throng_search *search,
                                      throng_unit unit, throng_path *path);

typedef struct throng_neighbour {
    throng_unit unit;
    throng_vec2 position;
    float gap; /* to its edge; negative inside it */
    uint64_t user;
} throng_neighbour;

/* Which units to look for. */
typedef struct throng_unit_filter {
    float range;     /* the widest gap to a unit's edge; INFINITY by default */
    uint32_t teams;  /* a bit each; all by default */
    uint32_t layers; /* of collision, likewise */
    /* The game's own test, such as whether the fog shows a unit; or NULL. `asker` is the index in
     * the batch of the unit that is looking, or 0. It is called in no stated order, perhaps from
     * several threads, and must change nothing. */
    bool (*accepts)(void *context, int32_t asker, const throng_neighbour *candidate);
    void *context;
} throng_unit_filter;

throng_unit_filter throng_unit_default_filter(void);

/* The units nearest to a point, nearest first. `count` is how many it wrote. */
throng_status throng_crowd_find_nearest(const throng_crowd *crowd, throng_vec2 point,
                                        const throng_unit_filter *filter, throng_neighbour *nearest,
                                        int32_t capacity, int32_t *count);

/* For each unit, the nearest that is not of its team; gaps are from edge to edge. Where there is
 * none, the generation is 0 and the gap INFINITY. It calls the allocator, and runs in parallel,
 * so a game's own job system must allow for the threads that call it. */
throng_status throng_crowd_find_enemies(const throng_crowd *crowd, const throng_unit *units,
                                        int32_t count, const throng_unit_filter *filter,
                                        throng_neighbour *enemies);

/* The units that an obstacle of this shape would move aside; flyers are never among them. The
 * results are as for throng_crowd_find_near. It calls the allocator. */
throng_status throng_crowd_find_under(const throng_crowd *crowd, throng_shape shape,
                                      throng_unit *units, int32_t capacity, int32_t *count);

typedef enum throng_event_kind {
    /* These three come each time that a unit takes on the state of the same name. */
    THRONG_EVENT_ARRIVED,
    THRONG_EVENT_NEAREST,
    THRONG_EVENT_STUCK,
    THRONG_EVENT_WAYPOINT,    /* it has finished a move, and goes on to its next order */
    THRONG_EVENT_TARGET_GONE, /* the unit that it pursued or engaged has been removed */
    THRONG_EVENT_ENTERED_LINK,
    THRONG_EVENT_LEFT_LINK, /* at the far end; or where it entered, if the way has gone */
    THRONG_EVENT_FELL       /* its deck was taken away */
} throng_event_kind;

typedef struct throng_event {
    throng_event_kind kind;
    throng_unit unit;
    throng_link link; /* for the two kinds that have one */
    uint64_t user;
} throng_event;

/* What happened in the last update. The events belong to the crowd, and last until the next, so a
 * game may give orders and remove units as it reads them. Those of an update that fails come with
 * the next. */
throng_status throng_crowd_events(const throng_crowd *crowd, const throng_event **events,
                                  int32_t *count);

THRONG_END_DECLARATIONS

#endif
