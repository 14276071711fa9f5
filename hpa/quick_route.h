/* Quick routes for single units: the next few corners of the way to a goal. A unit asks again when
 * it nears the last corner, or loses sight of the next. All points are in the layer's cells. */
#ifndef TG_QUICK_ROUTE_H
#define TG_QUICK_ROUTE_H

#include "hpa/goal.h"
#include "hpa/graph.h"

enum {
    TG_MOST_CORNERS = 8,
    /* The work of a quick route is counted in this many parts to one of the flow's budget. */
    TG_QUICK_WORK_PARTS = 16
};

/* Saved whole: it has no pointers and no padding, and what is unused is zero. */
typedef struct tg_quick_route {
    /* Each is in a straight line from the one before, and the first from the start. Lines keep the
     * margin from walls, except where they leave a start or reach an end that does not. */
    throng_vec2 corners[TG_MOST_CORNERS];
    uint8_t levels[TG_MOST_CORNERS];
    /* If its generation is not 0, the last stretch is this link. There are then two corners or
     * more: the take-off, and the landing. */
    throng_link link;
    float cost;     /* of the whole way, in cells of plain ground; an estimate unless it ends */
    int32_t work;   /* that finding it took; the same on every machine, and after a restore */
    uint16_t count; /* of corners: 1 or more */
    uint8_t ends;   /* 1 if the last corner is where the route ends */
    uint8_t reaches_goal; /* 1, or 0 if the route leads only to the nearest reachable place */
} tg_quick_route;

_Static_assert(sizeof(tg_quick_route) == 92, "a quick route is saved whole");

/* The network, a base or an overlay of the search's graph, must have caught up with the grid. It
 * need not be prepared: stale hubs on the way are built and paid for, so this changes the graph,
 * and must be called from one thread in a fixed order. `margin` is as in tg_body.
 *
 * A start in a wall is led out first. THRONG_NOT_FOUND if it has no way out. */
throng_status tg_quick_route_find(throng_search *search, const tg_network *network, float margin,
                                  throng_place from, const tg_goal *goal, tg_quick_route *route);

/* For one that has been read from a save. */
bool tg_quick_route_is_sound(const tg_quick_route *route, const tg_frame *frame);

#endif
