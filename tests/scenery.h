/* Walls as a plain list, with naive answers that owe nothing to a navmesh. */
#ifndef TESTS_SCENERY_H
#define TESTS_SCENERY_H

#include "tests/support.h"

typedef struct site {
    double x, y;
} site;

typedef struct fence {
    site from, to;
    int owner; /* 0 is the ground's outline; each polygon's fences are together */
} fence;

/* All zeros is empty. Free the fences when done. */
typedef struct scenery {
    fence *fences;
    int count, owners;
} scenery;

static inline site site_of(throng_vec2 point) {
    return (site){point.x, point.y};
}

/* The first is the ground, and the rest are obstacles. */
void add_to_scenery(scenery *land, throng_polygon polygon);
scenery scenery_of_cells(const world *scene);

bool is_free_in(const scenery *land, site point);
/* From a segment to the nearest fence. */
double clearance_in(const scenery *land, site from, site to);
/* For two places where a disc fits: whether no chain of fences and narrow gaps parts them. */
bool are_joined_in(const scenery *land, double radius, site start, site goal);
/* By a visibility graph; INFINITY if there is no way. */
double shortest_in(const scenery *land, site start, site goal);

#endif
