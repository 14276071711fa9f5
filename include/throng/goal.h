/* Where units are sent. Paths and flow fields take the same goals.
 *
 * A unit that cannot reach its goal is sent to the place it can reach that lies nearest to the goal
 * in a straight line, and is told so. */
#ifndef THRONG_GOAL_H
#define THRONG_GOAL_H

#include "throng/base.h"

THRONG_BEGIN_DECLARATIONS

typedef enum throng_goal_kind {
    THRONG_GOAL_POINT,
    THRONG_GOAL_MOVING,
    THRONG_GOAL_CIRCLE,
    THRONG_GOAL_RECTANGLE,
    THRONG_GOAL_CELLS
} throng_goal_kind;

/* Make one with the functions below. */
typedef struct throng_goal {
    throng_goal_kind kind;
    throng_vec2 low, high; /* a rectangle's corners; both are a point, or a circle's centre */
    float radius;
    const throng_cell *cells;
    int32_t cell_count;
    /* As in a throng_place. An area lies on the level that this means at its middle. */
    int32_t level;
} throng_goal;

/* Points, centres and cells must be on the map, and a rectangle must overlap it. */
throng_goal throng_goal_point(throng_vec2 point);
/* A point that throng_flow_aim can move. Its field is never shared. */
throng_goal throng_goal_moving(throng_vec2 point);
/* Get within range: any cell that lies wholly inside, or the centre's own cell. */
throng_goal throng_goal_circle(throng_vec2 centre, float radius);
/* Reach a building: stand on, or right against, the cells that the rectangle overlaps. */
throng_goal throng_goal_rectangle(throng_vec2 low, throng_vec2 high);
/* The cheapest of many to reach. Where the unit does not fit on a cell, it stands against it. */
throng_goal throng_goal_cells(const throng_cell *cells, int32_t count);

THRONG_END_DECLARATIONS

#endif
