#include "hpa/funnel.h"

/* Whether a way from `from` past `by` must bend round it, on that side, to come to `to`. */
static inline bool bends_round(tg_sleeve_point from, tg_sleeve_point by, tg_sleeve_point to,
                               int32_t side) {
    const int64_t turn =
        (int64_t)(by.y - from.y) * (to.x - from.x) - (int64_t)(by.x - from.x) * (to.y - from.y);
    return turn * side > 0;
}

TG_ALWAYS_INLINE void extend(tg_funnel *way, tg_sleeve_point point, int32_t side) {
    tg_sleeve_point *tip = way->tips[side > 0];
    while (tip != way->apex && !bends_round(tip[-side], *tip, point, side)) {
        tip -= side;
    }
    while (tip == way->apex && tip != way->tips[side < 0] &&
           bends_round(*tip, tip[-side], point, -side)) {
        tip -= side;
        way->apex = tip;
        *way->corner++ = (throng_waypoint){.position = tg_sleeve_position(*tip)};
    }
    tip[side] = point;
    way->tips[side > 0] = tip + side;
}

/* Each side gets its own copy of the code, in which it is a constant. */
TG_ALWAYS_INLINE void extend_on(tg_funnel *way, tg_sleeve_point point, int32_t side) {
    if (side > 0) {
        extend(way, point, 1);
    } else {
        extend(way, point, -1);
    }
}

/* Takes in a gap's corners on the line where it is entered, for a `depth` of −1, or left, for 1.
 * If there is a gap `beside` that line which goes the same way, only a wall that juts out from that
 * can be a corner. */
TG_ALWAYS_INLINE void pass_line(tg_funnel *way, const tg_gap *gap, const tg_gap *beside,
                                int32_t depth) {
    const int32_t y = gap->y * TG_SLEEVE_PARTS + gap->heading * depth * way->margin;
    const bool turns = beside == NULL || beside->heading != gap->heading;
    if (turns || gap->west > beside->west) {
        extend_on(way, (tg_sleeve_point){gap->west * TG_SLEEVE_PARTS + way->margin, y},
                  -gap->heading);
    }
    if (turns || gap->east < beside->east) {
        extend_on(way, (tg_sleeve_point){gap->east * TG_SLEEVE_PARTS - way->margin, y},
                  gap->heading);
    }
}

void tg_funnel_pass_gaps(tg_funnel *way, const tg_gap *gaps, int32_t count) {
    tg_funnel copy = *way; /* so that it can stay in registers */
    for (int32_t index = 0; index < count; index++) {
        const tg_gap *gap = &gaps[index];
        pass_line(&copy, gap, index > 0 ? gap - 1 : NULL, -1);
        pass_line(&copy, gap, index < count - 1 ? gap + 1 : NULL, 1);
    }
    *way = copy;
}

float tg_funnel_length_to(const tg_funnel *way, tg_sleeve_point point) {
    const tg_sleeve_point *corner = way->apex;
    float length = 0;
    for (int32_t side = -1; side <= 1 && corner == way->apex; side += 2) {
        for (; corner != way->tips[side > 0] && bends_round(*corner, corner[side], point, side);
             corner += side) {
            length += tg_distance(tg_sleeve_position(*corner), tg_sleeve_position(corner[side]));
        }
    }
    return length + tg_distance(tg_sleeve_position(*corner), tg_sleeve_position(point));
}
