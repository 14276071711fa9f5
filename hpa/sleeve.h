/* The free ground along a path, as the gaps between walls where it passes from row to row. Every
 * way through the same gaps goes round the same sides of the same walls. */
#ifndef TG_SLEEVE_H
#define TG_SLEEVE_H

#include "throng/path.h"

#include "base/memory.h"
#include "grid/layer.h"

/* A sleeve counts in this many parts to a cell. On any map, a float holds such a place exactly. */
#define TG_SLEEVE_PARTS 1024

typedef struct tg_sleeve_point {
    int32_t x, y;
} tg_sleeve_point;

static inline tg_sleeve_point tg_sleeve_point_at(throng_vec2 position) {
    return (tg_sleeve_point){(int32_t)(position.x * TG_SLEEVE_PARTS),
                             (int32_t)(position.y * TG_SLEEVE_PARTS)};
}

/* It takes back the hair that lines give away, so that the lines of a way pass their test. */
static inline int32_t tg_sleeve_margin(float line_margin) {
    return (int32_t)(line_margin * TG_SLEEVE_PARTS) + 2;
}

static inline throng_vec2 tg_sleeve_position(tg_sleeve_point point) {
    return (throng_vec2){(float)point.x / TG_SLEEVE_PARTS, (float)point.y / TG_SLEEVE_PARTS};
}

/* In cells. */
static inline float tg_sleeve_distance(tg_sleeve_point from, tg_sleeve_point to) {
    return tg_length((throng_vec2){(float)(to.x - from.x), (float)(to.y - from.y)}) /
           TG_SLEEVE_PARTS;
}

/* The columns that are open on both sides of the border above a row, around the path. One gap may
 * stand for several borders in turn that leave the same columns. */
typedef struct tg_gap {
    int32_t y, last_y;
    int32_t west, east;
    int32_t heading; /* 1 if the path goes down through it, and −1 if up */
} tg_gap;

/* A point that the shortest way passes. It enters gap n on line 2n, and leaves it on the next. */
typedef struct tg_knot {
    tg_sleeve_point point;
    int32_t line;
} tg_knot;

/* All zeros is ready for use. */
typedef struct tg_sleeve {
    TG_ARRAY(tg_gap) gaps;
    TG_ARRAY(tg_knot) knots; /* those still ahead, while it is pulled taut */
    tg_sleeve_point start, end;
    int32_t margin;                  /* walls are grown by it, so a gap is twice as deep */
    bool starts_in_gap, ends_in_gap; /* the first, and the last */
} tg_sleeve;

/* Leaves it with no gaps. Every `margin` here is a tg_line_margin. */
void tg_sleeve_begin(tg_sleeve *sleeve, float margin, throng_vec2 start, throng_vec2 end);

/* The waypoints have no links, and their lines keep the margin from walls. THRONG_NOT_FOUND unless
 * all the ground in the sleeve weighs the same. */
throng_status tg_sleeve_trace(tg_sleeve *sleeve, const throng_allocator *allocator,
                              const tg_layer *layer, float margin, const throng_waypoint *points,
                              int32_t count);

/* grope.c: along some way between two open cells within a window's rim, which need not be the best.
 * `corner` is the layer's cell at the window's own. The margin is half a cell, as for ways between
 * centres. THRONG_NOT_FOUND if there is no way, or it winds too much. */
throng_status tg_sleeve_grope(tg_sleeve *sleeve, const throng_allocator *allocator,
                              const tg_ground *ground, throng_cell corner, tg_key from, tg_key to);

typedef TG_ARRAY(throng_waypoint) tg_waypoints;

static inline void tg_waypoints_reverse(tg_waypoints *waypoints, int32_t first) {
    for (int32_t last = waypoints->count - 1; first < last; first++, last--) {
        TG_SWAP(throng_waypoint, waypoints->items[first], waypoints->items[last]);
    }
}

/* taut.c: appends the corners of the shortest way through a sleeve, without its two ends. */
throng_status tg_sleeve_pull(tg_sleeve *sleeve, const throng_allocator *allocator,
                             tg_waypoints *corners);

#endif
