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
        *way->corner++ = *tip;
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

/* A gap's corners, in the order that they are passed. */
enum {
    WEST_IN = 1,
    EAST_IN = 2,
    WEST_OUT = 4,
    EAST_OUT = 8,
    CORNERS_OF_GAP = 4
};

/* These keep to 16 bits, so that compilers work on many gaps at once. */

static inline int16_t least_of(int16_t first, int16_t second) {
    return (int16_t)(first < second ? first : second);
}

static inline int16_t most_of(int16_t first, int16_t second) {
    return (int16_t)(first > second ? first : second);
}

static inline int16_t only_if(bool condition, int16_t corners) {
    return (int16_t)(-condition & corners);
}

/* The corners of a gap at which a taut way could bend. A wall must jut out from its neighbour, and
 * also from the line between the gaps some way before and after. Only the far wall could push the
 * way behind that line, and it cannot if one column is open through all those gaps. */
static inline int16_t corners_of(const int16_t *west, const int16_t *east, int16_t neighbours) {
    int16_t corners =
        (int16_t)(only_if(*west > west[-1], WEST_IN) | only_if(*east < east[-1], EAST_IN) |
                  only_if(*west > west[1], WEST_OUT) | only_if(*east < east[1], EAST_OUT));
    int16_t first = *west;
    int16_t end = *east;
    for (int16_t reach = 1; reach <= (int16_t)TG_FLIGHT_REACH; reach++) {
        first = most_of(first, most_of(west[-reach], west[reach]));
        end = least_of(end, least_of(east[-reach], east[reach]));
        const int16_t west_bulge = (int16_t)(2 * *west - west[-reach] - west[reach]);
        const int16_t east_bulge = (int16_t)(east[-reach] + east[reach] - 2 * *east);
        const int16_t behind = (int16_t)(only_if(west_bulge <= 0, WEST_IN | WEST_OUT) |
                                         only_if(east_bulge <= 0, EAST_IN | EAST_OUT));
        corners = (int16_t)(corners & ~only_if((first < end) & (reach <= neighbours), behind));
    }
    return corners;
}

/* Those of each gap in turn, from the lowest bits up. */
static uint64_t find_corners(const tg_flight *gaps) {
    uint8_t corners[TG_FLIGHT_GAPS];
    const int16_t last = (int16_t)(gaps->count - 1);
    TG_UNROLL(1)
    for (int16_t place = 0; place < (int16_t)TG_FLIGHT_GAPS; place++) {
        corners[place] = (uint8_t)corners_of(gaps->west + TG_FLIGHT_REACH + place,
                                             gaps->east + TG_FLIGHT_REACH + place,
                                             least_of(place, (int16_t)(last - place)));
    }
    uint64_t all = 0;
    for (int32_t first = 0; first < TG_FLIGHT_GAPS; first += 8) {
        uint64_t bits = 0;
        memcpy(&bits, corners + first, sizeof bits);
        bits = (bits | bits >> 4) & UINT64_C(0x00ff00ff00ff00ff);
        bits = (bits | bits >> 8) & UINT64_C(0x0000ffff0000ffff);
        all |= (uint64_t)(uint32_t)(bits | bits >> 16) << CORNERS_OF_GAP * first;
    }
    return all & UINT64_MAX >> CORNERS_OF_GAP * (TG_FLIGHT_GAPS - gaps->count);
}

/* Both ends of the first gap mark a turn, so that no side is ever asked about a point behind it. */
void tg_funnel_pass(tg_funnel *way, const tg_flight *gaps) {
    tg_funnel copy = *way; /* so that it can stay in registers */
    const int32_t heading = gaps->heading;
    for (uint64_t corners = find_corners(gaps) | (gaps->turns_back ? WEST_IN | EAST_IN : 0);
         corners != 0;) {
        const int32_t corner = tg_take_bit(&corners);
        const int32_t place = corner / CORNERS_OF_GAP;
        const bool is_east = corner % 2 == 1;
        const int32_t depth = ((corner & 2) - 1) * copy.margin;
        const int32_t west = gaps->west[TG_FLIGHT_REACH + place] * TG_SLEEVE_PARTS + copy.margin;
        const int32_t east = gaps->east[TG_FLIGHT_REACH + place] * TG_SLEEVE_PARTS - copy.margin;
        const int32_t y = (gaps->y + heading * place) * TG_SLEEVE_PARTS + heading * depth;
        extend_on(&copy, (tg_sleeve_point){is_east ? east : west, y}, is_east ? heading : -heading);
    }
    *way = copy;
}

/* Goes from the apex to the last corner before a point, and adds up the length. */
static inline tg_sleeve_point last_corner(const tg_funnel *way, tg_sleeve_point point,
                                          float *length) {
    const tg_sleeve_point *corner = way->apex;
    for (int32_t side = -1; side <= 1 && corner == way->apex; side += 2) {
        for (; corner != way->tips[side > 0] && bends_round(*corner, corner[side], point, side);
             corner += side) {
            *length += tg_sleeve_distance(*corner, corner[side]);
        }
    }
    return *corner;
}

float tg_funnel_length_to(const tg_funnel *way, tg_sleeve_point point) {
    float length = 0;
    const tg_sleeve_point corner = last_corner(way, point, &length);
    return length + tg_sleeve_distance(corner, point);
}

float tg_funnel_length_between(const tg_funnel *way, const tg_sleeve_point posts[2],
                               tg_sleeve_point point) {
    float length = 0;
    const tg_sleeve_point corner = last_corner(way, point, &length);
    const bool by_second = bends_round(corner, posts[1], point, 1);
    if (by_second || bends_round(corner, posts[0], point, -1)) {
        return tg_funnel_length_to(way, posts[by_second]) +
               tg_sleeve_distance(posts[by_second], point);
    }
    return length + tg_sleeve_distance(corner, point);
}

void tg_funnel_close(tg_funnel *way, tg_sleeve_point point) {
    for (int32_t side = -1; side <= 1; side += 2) {
        while (way->apex != way->tips[side > 0] &&
               bends_round(*way->apex, way->apex[side], point, side)) {
            way->apex += side;
            way->tips[side < 0] = way->apex;
            *way->corner++ = *way->apex;
        }
    }
}
