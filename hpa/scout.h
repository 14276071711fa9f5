/* A* over runs of open cells, for short ways on plain ground. Each trail carries its own funnel, so
 * it knows its true length at any angle, and the sides of the walls are chosen by that. */
#ifndef TG_SCOUT_H
#define TG_SCOUT_H

#include "base/heap.h"
#include "hpa/runs.h"
#include "hpa/sleeve.h"

/* A way from the start, as far as a run where it forks or is measured. */
typedef struct tg_trail {
    int32_t before;                       /* the trail that it goes on from, or −1 */
    int32_t run, last_run;                /* where it has come to, and from */
    int32_t first_gap, end_gap;           /* those that it adds to the trail before */
    int32_t first_point, apex, end_point; /* its funnel */
    float length;                         /* to the apex */
    float to_end, to_west, to_east; /* at least, to the sleeve's end; and to its run's two ends */
    int32_t rival; /* the trail that came to its run before it, or 0; the run notes the latest */
} tg_trail;

/* All zeros is ready for use. */
typedef struct tg_scout {
    tg_runs runs;
    TG_ARRAY(tg_trail) trails;
    TG_ARRAY(tg_gap) gaps;
    TG_ARRAY(tg_sleeve_point) points;
    tg_waypoints corners;
    tg_heap heap;
} tg_scout;

void tg_scout_free(tg_scout *scout, const throng_allocator *allocator);

/* Gives the gaps of the shortest way to a sleeve that has begun between the centres of open cells.
 * THRONG_NOT_FOUND if that is longer than `limit`, or the ground near it is not plain or is rubble.
 */
throng_status tg_scout_search(tg_scout *scout, const throng_allocator *allocator,
                              const tg_layer *layer, float limit, tg_sleeve *sleeve);

#endif
