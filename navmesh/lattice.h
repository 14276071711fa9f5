/* Points on the integer lattice, and exact predicates on them. Left and right are as seen with y
 * down. Differences of coordinates stay below 2^26, so products of two fit 53 bits. */
#ifndef TG_NAVMESH_LATTICE_H
#define TG_NAVMESH_LATTICE_H

#include "base/maths.h"

/* No bound of a mesh lies farther from zero, so a float holds any of its points exactly. */
#define TG_LATTICE_REACH (1 << 23)

typedef struct tg_point {
    int32_t x, y;
} tg_point;

typedef struct tg_bounds {
    tg_point low, high;
} tg_bounds;

#define TG_NO_BOUNDS ((tg_bounds){{INT32_MAX, INT32_MAX}, {INT32_MIN, INT32_MIN}})

static inline tg_bounds tg_bounds_including(tg_bounds bounds, tg_point point) {
    return (tg_bounds){{tg_min(bounds.low.x, point.x), tg_min(bounds.low.y, point.y)},
                       {tg_max(bounds.high.x, point.x), tg_max(bounds.high.y, point.y)}};
}

static inline tg_bounds tg_bounds_of(tg_point first, tg_point second) {
    return tg_bounds_including((tg_bounds){first, first}, second);
}

static inline bool tg_bounds_hold(tg_bounds bounds, tg_point point) {
    return point.x >= bounds.low.x && point.x <= bounds.high.x && point.y >= bounds.low.y &&
           point.y <= bounds.high.y;
}

static inline bool tg_points_equal(tg_point first, tg_point second) {
    return first.x == second.x && first.y == second.y;
}

/* The order that settles every tie, since it owes nothing to a mesh's history. */
static inline bool tg_point_precedes(tg_point first, tg_point second) {
    return first.y != second.y ? first.y < second.y : first.x < second.x;
}

static inline int32_t tg_sign(int64_t value) {
    return (value > 0) - (value < 0);
}

/* Twice the triangle's area: positive if the point is left of the line, negative if right. */
static inline int64_t tg_leftness(tg_point from, tg_point to, tg_point point) {
    return (int64_t)(to.y - from.y) * (point.x - from.x) -
           (int64_t)(to.x - from.x) * (point.y - from.y);
}

/* How far the point lies along the line, times the line's length. */
static inline int64_t tg_progress(tg_point from, tg_point to, tg_point point) {
    return (int64_t)(to.x - from.x) * (point.x - from.x) +
           (int64_t)(to.y - from.y) * (point.y - from.y);
}

static inline int64_t tg_squared_distance(tg_point first, tg_point second) {
    return tg_progress(first, second, second);
}

/* Whether two points are strictly on opposite sides of a line. */
static inline bool tg_line_parts(tg_point from, tg_point to, tg_point first, tg_point second) {
    return tg_sign(tg_leftness(from, to, first)) * tg_sign(tg_leftness(from, to, second)) < 0;
}

/* Whether a point is inside the circle through an anticlockwise triangle. Of four points on one
 * circle the last in order counts as outside, which makes the triangulation unique. */
bool tg_in_circle(tg_point first, tg_point second, tg_point third, tg_point point);

/* Whether two segments cross at a point inside both; if so, gives the lattice point nearest it. */
bool tg_segments_cross(tg_point from, tg_point to, tg_point other_from, tg_point other_to,
                       tg_point *crossing);

/* Whether any point of a segment rounds to this one. */
bool tg_segment_visits(tg_point from, tg_point to, tg_point point);

#endif
