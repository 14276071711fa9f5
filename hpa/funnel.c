/* The shortest way through a sleeve, by Lee and Preparata's funnel: from an apex that the way is
 * known to pass, a taut chain of corners leads to each end of the latest gap. */
#include "hpa/sleeve.h"

/* The chains grow from the apex in opposite directions in one array. A side is −1 or 1. */
typedef struct funnel {
    tg_sleeve_point *apex;
    tg_sleeve_point *tips[2];
    int32_t margin;
    tg_waypoints *corners;
} funnel;

/* Whether a way from `from` past `by` must bend round it, on that side, to come to `to`. */
static inline bool bends_round(tg_sleeve_point from, tg_sleeve_point by, tg_sleeve_point to,
                               int32_t side) {
    const int64_t turn =
        (int64_t)(by.y - from.y) * (to.x - from.x) - (int64_t)(by.x - from.x) * (to.y - from.y);
    return turn * side > 0;
}

static void add_corner(tg_waypoints *corners, tg_sleeve_point point) {
    const throng_vec2 position = {(float)point.x / TG_SLEEVE_PARTS,
                                  (float)point.y / TG_SLEEVE_PARTS};
    TG_APPEND(corners, ((throng_waypoint){.position = position}));
}

TG_ALWAYS_INLINE void extend(funnel *way, tg_sleeve_point point, int32_t side) {
    tg_sleeve_point *tip = way->tips[side > 0];
    while (tip != way->apex && !bends_round(tip[-side], *tip, point, side)) {
        tip -= side;
    }
    while (tip == way->apex && tip != way->tips[side < 0] &&
           bends_round(*tip, tip[-side], point, -side)) {
        tip -= side;
        way->apex = tip;
        add_corner(way->corners, *tip);
    }
    tip[side] = point;
    way->tips[side > 0] = tip + side;
}

/* Takes in a gap's corners on the line where it is entered, for a `depth` of −1, or left, for 1.
 * If the gap `beside` that line goes the same way, only a wall that juts out can be a corner. */
TG_ALWAYS_INLINE void pass_line(funnel *way, const tg_gap *gap, const tg_gap *beside,
                                int32_t heading, int32_t depth) {
    const int32_t y = gap->y * TG_SLEEVE_PARTS + heading * depth * way->margin;
    const bool turns = beside == NULL || beside->heading != heading;
    if (turns || gap->west > beside->west) {
        extend(way, (tg_sleeve_point){gap->west * TG_SLEEVE_PARTS + way->margin, y}, -heading);
    }
    if (turns || gap->east < beside->east) {
        extend(way, (tg_sleeve_point){gap->east * TG_SLEEVE_PARTS - way->margin, y}, heading);
    }
}

TG_ALWAYS_INLINE void pass_gap(funnel *way, const tg_sleeve *sleeve, int32_t index,
                               int32_t heading) {
    const tg_gap *gap = &sleeve->gaps.items[index];
    const bool is_last = index == sleeve->gaps.count - 1;
    if (index > 0 || !sleeve->starts_in_gap) {
        pass_line(way, gap, index > 0 ? gap - 1 : NULL, heading, -1);
    }
    if (!is_last || !sleeve->ends_in_gap) {
        pass_line(way, gap, is_last ? NULL : gap + 1, heading, 1);
    }
}

throng_status tg_sleeve_pull(tg_sleeve *sleeve, const throng_allocator *allocator,
                             tg_waypoints *corners) {
    const int64_t most = 2 * (int64_t)sleeve->gaps.count + 1; /* corners on a side */
    TG_TRY(TG_RESERVE(allocator, &sleeve->funnel, 2 * most + 1));
    TG_TRY(TG_RESERVE_MORE(allocator, corners, 2 * most));
    tg_sleeve_point *start = &sleeve->funnel.items[most];
    *start = sleeve->start;
    funnel way = {start, {start, start}, sleeve->margin, corners};
    for (int32_t index = 0; index < sleeve->gaps.count; index++) {
        /* Each heading gets its own copy of the code, in which the sides are constants. */
        if (sleeve->gaps.items[index].heading > 0) {
            pass_gap(&way, sleeve, index, 1);
        } else {
            pass_gap(&way, sleeve, index, -1);
        }
    }
    extend(&way, sleeve->end, 1);
    for (const tg_sleeve_point *point = way.apex + 1; point < way.tips[1]; point++) {
        add_corner(corners, *point);
    }
    return THRONG_OK;
}
