/* The predicates that need more than 64 bits. A double gives each result roughly. Where that leaves
 * doubt the result is small, so arithmetic that wraps at 64 bits gives it exactly. */
#include "navmesh/lattice.h"

#include <stdlib.h>

static uint64_t wrapped_product(int64_t first, int64_t second) {
    return (uint64_t)first * (uint64_t)second;
}

static bool is_negative(uint64_t wrapped) {
    return wrapped >> 63 != 0;
}

static tg_point later_of(tg_point first, tg_point second) {
    return tg_point_precedes(first, second) ? second : first;
}

bool tg_in_circle(tg_point first, tg_point second, tg_point third, tg_point point) {
    const int64_t lifts[3] = {tg_squared_distance(point, first), tg_squared_distance(point, second),
                              tg_squared_distance(point, third)};
    const int64_t areas[3] = {tg_leftness(point, second, third), tg_leftness(point, third, first),
                              tg_leftness(point, first, second)};
    double rough = 0; /* within 2^57 of the truth */
    uint64_t wrapped = 0;
    for (int32_t corner = 0; corner < 3; corner++) {
        rough += (double)lifts[corner] * (double)areas[corner];
        wrapped += wrapped_product(lifts[corner], areas[corner]);
    }
    if (fabs(rough) > 0x1p61) {
        return rough > 0;
    }
    if (wrapped != 0) {
        return !is_negative(wrapped);
    }
    const tg_point last = later_of(later_of(first, second), later_of(third, point));
    return (tg_points_equal(last, first) && areas[0] > 0) ||
           (tg_points_equal(last, second) && areas[1] > 0) ||
           (tg_points_equal(last, third) && areas[2] > 0);
}

/* length × part / whole, with halves rounded up. The whole is positive. */
static int32_t rounded_share(int32_t length, int64_t part, int64_t whole) {
    int32_t share = tg_floor((double)length * (double)part / (double)whole + 0.5) + 1;
    const uint64_t doubled = wrapped_product(2 * (int64_t)length, part) + (uint64_t)whole;
    while (is_negative(doubled - wrapped_product(2 * (int64_t)share, whole))) {
        share--;
    }
    return share;
}

bool tg_segments_cross(tg_point from, tg_point to, tg_point other_from, tg_point other_to,
                       tg_point *crossing) {
    if (!tg_line_parts(from, to, other_from, other_to) ||
        !tg_line_parts(other_from, other_to, from, to)) {
        return false;
    }
    const int64_t before = llabs(tg_leftness(other_from, other_to, from));
    const int64_t whole = before + llabs(tg_leftness(other_from, other_to, to));
    *crossing = (tg_point){from.x + rounded_share(to.x - from.x, before, whole),
                           from.y + rounded_share(to.y - from.y, before, whole)};
    return true;
}

/* What rounds to a point is a square, which owns only its top-left corner. */
bool tg_segment_visits(tg_point from, tg_point to, tg_point point) {
    const tg_bounds bounds = tg_bounds_of(from, to);
    if (!tg_bounds_hold(bounds, point)) {
        return false;
    }
    const int64_t across = to.x - from.x;
    const int64_t down = to.y - from.y;
    const int64_t doubled = 2 * tg_leftness(from, to, point);
    const bool meets_corner =
        doubled == down - across && point.x > bounds.low.x && point.y > bounds.low.y;
    return llabs(doubled) < llabs(across) + llabs(down) || meets_corner;
}
