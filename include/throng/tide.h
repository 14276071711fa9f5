/* Timed routes for a walker on ground that floods on a known schedule.
 *
 * A position has the height of its cell, and is dry while that height is at least the margin above
 * the water. Times are in seconds on the schedule's clock. They are doubles, so that a route is as
 * good after a year of play as at the start. */
#ifndef THRONG_TIDE_H
#define THRONG_TIDE_H

#include "throng/grid.h"

THRONG_BEGIN_DECLARATIONS

#define THRONG_MAX_TIDE_MARKS 4096
#define THRONG_MAX_TIDE_POINTS 4194304
#define THRONG_MAX_TIDE_TIME 1e12 /* either side of 0 */

typedef struct throng_tide_mark {
    double time;
    float level;
} throng_tide_mark;

typedef struct throng_tide_def {
    /* One period in order of time, which repeats both ways for ever; so the last level must equal
     * the first. The water moves steadily from mark to mark, and jumps between two of the same
     * time. A single mark is still water. */
    const throng_tide_mark *marks;
    int32_t mark_count;
} throng_tide_def;

/* A schedule, and scratch space for finding routes under it. Give each thread its own; they may
 * share a grid, and then call the allocator from those threads. It follows the grid's updates. */
typedef struct throng_tide throng_tide;

throng_tide_def throng_tide_default_def(void);
/* What is wrong with a definition, as static text, or NULL if nothing is. */
const char *throng_tide_def_problem(const throng_tide_def *def);
throng_status throng_tide_create(const throng_grid *grid, const throng_tide_def *def,
                                 throng_tide **tide);
void throng_tide_destroy(throng_tide *tide);

/* NaN if the time is NaN or beyond THRONG_MAX_TIDE_TIME. */
float throng_tide_level_at(const throng_tide *tide, double time);

/* The share of each period that the water spends above a height, from 0 to 1. */
float throng_tide_wet_share(const throng_tide *tide, float height);

typedef struct throng_tide_route_def {
    throng_vec2 start, goal; /* on the map */
    double start_time;
    /* The class says which cells are blocked. The walker is a point that keeps its speed, so it
     * ignores other costs, and it takes no links. */
    int32_t movement_class;
    float speed; /* world units a second, along the ground; above 0 */
    /* A step is as long as the line between its ends, with their difference in height multiplied
     * by this. 1 by default; 0 ignores slopes. */
    float height_scale;
    float margin;     /* 0 or more */
    bool never_stops; /* it circles within a dry cell rather than wait, and arrives as early */
    /* What a second's walk on ground that ever floods counts for, from 1 to 1000. At 1, the
     * default, the route is the earliest. More trades time for safety, and loses no route. */
    float flood_cost;
    int64_t work_limit; /* how many arrivals at cells the search may follow up; 0 for no limit */
} throng_tide_route_def;

typedef enum throng_tide_outcome {
    THRONG_TIDE_REACHED,
    THRONG_TIDE_NO_ROUTE, /* however long the walker takes; also for a blocked start or goal */
    THRONG_TIDE_WET_START,
    THRONG_TIDE_OUT_OF_WORK /* there may or may not be a route */
} throng_tide_outcome;

/* In world units. Floats could not hold the walker's speed round a small circle. */
typedef struct throng_tide_point {
    double x, y, time;
} throng_tide_point;

typedef struct throng_tide_route {
    throng_tide_outcome outcome;
    /* From start to goal, or none unless it is reached. The walker moves evenly from each to the
     * next. They belong to the tide, and last until it next gives a result. */
    const throng_tide_point *points;
    int32_t count;
    double goal_dry_until; /* when the water next reaches the goal, once there; or INFINITY */
    int64_t work;
} throng_tide_route;

throng_tide_route_def throng_tide_route_default_def(void);
/* Every outcome is THRONG_OK. THRONG_LIMIT_REACHED if the route would need more than
 * THRONG_MAX_TIDE_POINTS, as after very long circling. */
throng_status throng_tide_find(throng_tide *tide, const throng_tide_route_def *def,
                               throng_tide_route *route);

/* Where the walker is at a time: at the start before the route, and at the goal after it. It reads
 * only the points, so it works on a copy. NaN for a NaN time or a route with no points. */
throng_vec2 throng_tide_position_at(const throng_tide_route *route, double time);

THRONG_END_DECLARATIONS

#endif
