/* The shortest way through a whole sleeve. Where the way keeps heading down or up, the wall that
 * juts furthest across a straight line is one of its corners, and splits the line in two. That
 * reads each gap a few times, but has none of a funnel's unpredictable branches. */
#include "hpa/sleeve.h"

typedef enum flank {
    WEST = -1,
    EAST = 1
} flank;

static tg_knot knot_at(const tg_sleeve *sleeve, int32_t line, flank side) {
    const tg_gap *gap = &sleeve->gaps.items[line / 2];
    const int32_t x = (side == WEST ? gap->west : gap->east) * TG_SLEEVE_PARTS;
    const int32_t y = (line % 2 == 0 ? gap->y : gap->last_y) * TG_SLEEVE_PARTS;
    const int32_t depth = (line % 2 == 0 ? -1 : 1) * gap->heading * sleeve->margin;
    return (tg_knot){{x - side * sleeve->margin, y + depth}, line};
}

/* Finds the first of the corners on one side that jut furthest across a line, if any does. */
TG_ALWAYS_INLINE bool find_jut(const tg_sleeve *sleeve, tg_knot from, tg_knot to, flank side,
                               tg_knot *jut) {
    const int64_t across = to.point.x - from.point.x;
    /* A line that heads towards a side is nearest to it where it leaves a gap. */
    const int32_t leaves = across * side > 0;
    const int32_t first = (from.line + 2 - leaves) / 2;
    const int32_t end = (to.line + 1 - leaves) / 2;
    if (first >= end) {
        return false;
    }
    const tg_gap *gaps = sleeve->gaps.items;
    const int64_t drop = to.point.y - from.point.y;
    /* How far a corner juts is a cross product, and gaps differ in it by whole cells. */
    const int64_t sense = side * gaps[first].heading;
    int64_t furthest = INT64_MIN;
    int32_t found = first;
    for (int32_t index = first; index < end; index++) {
        const int64_t reach = sense * across * (leaves ? gaps[index].last_y : gaps[index].y) -
                              sense * drop * (side == WEST ? gaps[index].west : gaps[index].east);
        found = reach > furthest ? index : found;
        furthest = reach > furthest ? reach : furthest;
    }
    *jut = knot_at(sleeve, 2 * found + leaves, side);
    return sense * (across * (jut->point.y - from.point.y) - drop * (jut->point.x - from.point.x)) >
           0;
}

/* Lists, last first, the end and the two corners of each wall that the way turns back round. */
static void tie_turns(tg_sleeve *sleeve) {
    const tg_gap *gaps = sleeve->gaps.items;
    sleeve->knots.count = 0;
    TG_APPEND(&sleeve->knots,
              ((tg_knot){sleeve->end, 2 * sleeve->gaps.count - sleeve->ends_in_gap}));
    for (int32_t index = sleeve->gaps.count - 1; index > 0; index--) {
        if (gaps[index].heading != gaps[index - 1].heading) {
            const bool goes_east = gaps[index].west > gaps[index - 1].west;
            TG_APPEND(&sleeve->knots, knot_at(sleeve, 2 * index, goes_east ? WEST : EAST));
            TG_APPEND(&sleeve->knots, knot_at(sleeve, 2 * index - 1, goes_east ? EAST : WEST));
        }
    }
}

throng_status tg_sleeve_pull(tg_sleeve *sleeve, const throng_allocator *allocator,
                             tg_waypoints *corners) {
    const int64_t lines = 2 * (int64_t)sleeve->gaps.count;
    TG_TRY(TG_RESERVE(allocator, &sleeve->knots, lines + 1));
    TG_TRY(TG_RESERVE_MORE(allocator, corners, lines));
    tie_turns(sleeve);
    for (tg_knot here = {sleeve->start, sleeve->starts_in_gap - 1};;) {
        const tg_knot next = sleeve->knots.items[sleeve->knots.count - 1];
        tg_knot jut;
        if (find_jut(sleeve, here, next, WEST, &jut) || find_jut(sleeve, here, next, EAST, &jut)) {
            TG_APPEND(&sleeve->knots, jut);
        } else if (--sleeve->knots.count > 0) {
            TG_APPEND(corners, ((throng_waypoint){.position = tg_sleeve_position(next.point)}));
            here = next;
        } else {
            return THRONG_OK;
        }
    }
}
