/* Positions and directions between the lattice's points, in its steps. Sums of two products of
 * whole coordinates are exact here too. */
#ifndef TG_NAVMESH_SPOT_H
#define TG_NAVMESH_SPOT_H

#include "navmesh/lattice.h"

typedef struct tg_spot {
    double x, y;
} tg_spot;

static inline tg_spot tg_spot_of(tg_point point) {
    return (tg_spot){point.x, point.y};
}

static inline tg_point tg_spot_round(tg_spot spot) {
    return (tg_point){tg_floor(spot.x + 0.5), tg_floor(spot.y + 0.5)};
}

/* The four lattice points around a spot, numbered from the nearest. */
static inline tg_point tg_spot_neighbour(tg_spot spot, int32_t number) {
    const tg_point near = tg_spot_round(spot);
    return (tg_point){near.x + (number & 1) * (spot.x < near.x ? -1 : 1),
                      near.y + (number >> 1) * (spot.y < near.y ? -1 : 1)};
}

static inline tg_spot tg_spot_within(tg_spot spot, tg_bounds bounds) {
    return (tg_spot){tg_clamp_double(spot.x, bounds.low.x, bounds.high.x),
                     tg_clamp_double(spot.y, bounds.low.y, bounds.high.y)};
}

static inline tg_spot tg_way(tg_spot from, tg_spot to) {
    return (tg_spot){to.x - from.x, to.y - from.y};
}

static inline tg_spot tg_way_scaled(tg_spot way, double factor) {
    return (tg_spot){way.x * factor, way.y * factor};
}

static inline tg_spot tg_way_left(tg_spot way) {
    return (tg_spot){way.y, -way.x};
}

static inline tg_spot tg_spot_moved(tg_spot spot, tg_spot way, double times) {
    return (tg_spot){spot.x + way.x * times, spot.y + way.y * times};
}

static inline tg_spot tg_spot_between(tg_spot from, tg_spot to, double share) {
    return tg_spot_moved(from, tg_way(from, to), share);
}

static inline double tg_way_dot(tg_spot first, tg_spot second) {
    return first.x * second.x + first.y * second.y;
}

/* Positive if the second turns left from the first. */
static inline double tg_way_cross(tg_spot first, tg_spot second) {
    return first.y * second.x - first.x * second.y;
}

static inline double tg_way_length(tg_spot way) {
    return sqrt(tg_way_dot(way, way));
}

/* Zero stays zero. */
static inline tg_spot tg_way_unit(tg_spot way) {
    const double length = tg_way_length(way);
    return length > 0 ? (tg_spot){way.x / length, way.y / length} : way;
}

static inline double tg_spot_squared_distance(tg_spot first, tg_spot second) {
    return tg_way_dot(tg_way(first, second), tg_way(first, second));
}

static inline double tg_spot_distance(tg_spot first, tg_spot second) {
    return tg_way_length(tg_way(first, second));
}

typedef struct tg_line {
    tg_spot from, to;
} tg_line;

static inline tg_line tg_line_of(tg_point from, tg_point to) {
    return (tg_line){tg_spot_of(from), tg_spot_of(to)};
}

static inline tg_spot tg_line_way(tg_line line) {
    return tg_way(line.from, line.to);
}

static inline double tg_line_leftness(tg_line line, tg_spot spot) {
    return tg_way_cross(tg_line_way(line), tg_way(line.from, spot));
}

/* The share of the way along a line at which another, extended, meets it. */
static inline double tg_line_meeting(tg_line line, tg_line other) {
    const double before = tg_line_leftness(other, line.from);
    const double change = before - tg_line_leftness(other, line.to);
    return change != 0 ? before / change : 0;
}

static inline bool tg_lines_cross(tg_line first, tg_line second) {
    return tg_line_leftness(first, second.from) * tg_line_leftness(first, second.to) < 0 &&
           tg_line_leftness(second, first.from) * tg_line_leftness(second, first.to) < 0;
}

static inline tg_spot tg_line_nearest(tg_line line, tg_spot spot) {
    const tg_spot way = tg_line_way(line);
    const double progress = tg_way_dot(way, tg_way(line.from, spot));
    const double whole = tg_way_dot(way, way);
    return progress <= 0       ? line.from
           : progress >= whole ? line.to
                               : tg_spot_moved(line.from, way, progress / whole);
}

static inline double tg_line_squared_distance(tg_line line, tg_spot spot) {
    return tg_spot_squared_distance(spot, tg_line_nearest(line, spot));
}

static inline bool tg_lines_within(tg_line first, tg_line second, double reach) {
    const double limit = reach * reach;
    return tg_line_squared_distance(first, second.from) < limit ||
           tg_line_squared_distance(first, second.to) < limit ||
           tg_line_squared_distance(second, first.from) < limit ||
           tg_line_squared_distance(second, first.to) < limit || tg_lines_cross(first, second);
}

#endif
