/* A* over runs of open cells, for short ways on plain ground. Each trail carries its own funnel, so
 * it knows its true length at any angle, and the sides of the walls are chosen by that. */
#ifndef TG_SCOUT_H
#define TG_SCOUT_H

#include "base/heap.h"
#include "hpa/runs.h"
#include "hpa/sleeve.h"

/* A way from the start, as far as a run where it may fork or is measured. */
typedef struct tg_trail {
    int32_t before;                       /* the trail that it goes on from, or −1 */
    tg_run run, last_run;                 /* where it has come to, and from */
    int32_t first_corner, end_corner;     /* those that it adds to the trail before */
    int32_t first_point, apex, end_point; /* its funnel */
    float length;                         /* to the apex */
    int32_t rival;                        /* the trail that came to its row before it, or 0 */
} tg_trail;

/* A run that a trail could go on into, or the trail's own if that holds the end. */
typedef struct tg_lead {
    int32_t trail;
    tg_run run;
} tg_lead;

/* All zeros is ready for use. */
typedef struct tg_scout {
    tg_runs runs;
    TG_ARRAY(tg_trail) trails;
    TG_ARRAY(uint16_t) latest; /* by row of the runs: the last trail to come there, or 0 */
    TG_ARRAY(tg_sleeve_point) points, corners;
    TG_ARRAY(tg_lead) leads;
    tg_heap heap; /* of leads, by the least length of a way that takes them */
} tg_scout;

typedef struct tg_errand {
    const tg_layer *layer;
    throng_vec2 start, end; /* the centres of open cells on the ground */
    float margin;           /* a tg_line_margin */
    float limit;            /* on the way's length; it is more than the straight line's */
} tg_errand;

void tg_scout_free(tg_scout *scout, const throng_allocator *allocator);

/* Appends the shortest way, with both its ends. THRONG_NOT_FOUND, with nothing added, if that is
 * over the limit, or long enough to reach ground that is not plain, or lies in rubble. */
throng_status tg_scout_search(tg_scout *scout, const throng_allocator *allocator, tg_errand errand,
                              tg_waypoints *way);

#endif
