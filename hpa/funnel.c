/* The shortest way through a sleeve, by Lee and Preparata's funnel: from an apex that the way is
 * known to pass, a taut chain of corners leads to each end of the latest gap. */
#include "hpa/sleeve.h"

/* The chains grow from the apex in opposite directions in one array. A side is −1 or 1. */
typedef struct funnel {
    tg_sleeve_point *apex;
    tg_sleeve_point *tips[2];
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

/* Going down, the west is on side −1. */
TG_ALWAYS_INLINE void extend_to_wall(funnel *way, const tg_gap *gap, int32_t margin, bool is_east) {
    const tg_sleeve_point point = {
        is_east ? gap->east * TG_SLEEVE_PARTS - margin : gap->west * TG_SLEEVE_PARTS + margin,
        (gap->line >> 1) * TG_SLEEVE_PARTS + ((gap->line & 1) != 0 ? margin : -margin)};
    if (is_east == (gap->heading > 0)) {
        extend(way, point, 1);
    } else {
        extend(way, point, -1);
    }
}

throng_status tg_sleeve_pull(tg_sleeve *sleeve, const throng_allocator *allocator,
                             tg_waypoints *corners) {
    const tg_gap *gaps = sleeve->gaps.items;
    const int32_t count = sleeve->gaps.count;
    TG_TRY(TG_RESERVE(allocator, &sleeve->funnel, 2 * (int64_t)count + 3));
    TG_TRY(TG_RESERVE_MORE(allocator, corners, 2 * (int64_t)count));
    tg_sleeve_point *start = &sleeve->funnel.items[count + 1];
    *start = sleeve->start;
    funnel way = {start, {start, start}, corners};
    for (int32_t index = 0; index < count; index++) {
        /* Between gaps that go the same way, only a wall that juts out can be a corner. */
        const tg_gap *gap = &gaps[index];
        const bool turns = index == 0 || index == count - 1 || gap[-1].heading != gap[1].heading ||
                           gap[-1].heading != gap->heading;
        if (turns || gap->west > tg_min(gap[-1].west, gap[1].west)) {
            extend_to_wall(&way, gap, sleeve->margin, false);
        }
        if (turns || gap->east < tg_max(gap[-1].east, gap[1].east)) {
            extend_to_wall(&way, gap, sleeve->margin, true);
        }
    }
    extend(&way, sleeve->end, 1);
    for (const tg_sleeve_point *point = way.apex + 1; point < way.tips[1]; point++) {
        add_corner(corners, *point);
    }
    return THRONG_OK;
}
