/* Naive, slow and independent answers to compare the library with. All work in doubles. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "tests/support.h"

/* Each cell's cost, or INFINITY, row by row. */
double *reference_weights(const world *scene);

/* Costs to a cell over the whole map. With `any_angle`, a step may end at 33 places along each
 * side of the ring of neighbours. Links, if given, are one-way. */
typedef struct reference_link {
    throng_vec2 from, to;
    double cost;
} reference_link;

double *reference_costs(const world *scene, throng_vec2 goal, bool any_angle,
                        const reference_link *links, int link_count);

/* Whether a segment passes through the inside of a cell. */
bool segment_enters_cell(throng_vec2 from, throng_vec2 to, int x, int y);
/* Whether it enters a blocked cell, or slips between two that meet at a corner. */
bool segment_is_blocked(const world *scene, throng_vec2 from, throng_vec2 to);
/* Up to `limit`. The map's edge is a wall. */
double distance_to_wall(const world *scene, throng_vec2 point, double limit);

typedef struct journey {
    throng_steer_state end;
    throng_vec2 position;
    double length;
    double cost;      /* length times the ground's cost */
    double clearance; /* the least on the way, up to 4, if asked for */
    int jumps;
} journey;

/* Walks in steps until the field says to stop, and fails the test on entering a wall or looping. */
journey walk(const world *scene, throng_field field, throng_vec2 start, float step,
             bool measure_clearance);

/* Fails the test if a leg enters a wall. Returns the least clearance, up to 4. */
double check_waypoints(const world *scene, const throng_waypoint *waypoints, int count,
                       bool measure_clearance);

#endif
