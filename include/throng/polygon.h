/* Polygons with holes: triangulating them, and growing or shrinking them. */
#ifndef THRONG_POLYGON_H
#define THRONG_POLYGON_H

#include "throng/base.h"

THRONG_BEGIN_DECLARATIONS

#define THRONG_MAX_COORDINATE 1e9F

/* Closed rings of three or more points each, filled by the even-odd rule. So a ring inside another
 * is a hole, either order of points will do, and rings may touch or cross. */
typedef struct throng_polygon {
    const throng_vec2 *points; /* ring after ring, within THRONG_MAX_COORDINATE of zero */
    int32_t point_count;
    const int32_t *ring_sizes; /* they add up to point_count */
    int32_t ring_count;        /* 0, without sizes, stands for one ring of all the points */
} throng_polygon;

throng_polygon throng_polygon_ring(const throng_vec2 *points, int32_t count);
/* What is wrong with a polygon, as static text, or NULL if nothing is. */
const char *throng_polygon_problem(throng_polygon polygon);

/* A polygon that the library made. Its rings do not cross, and have the inside on their left. It
 * has no points if nothing is inside. */
typedef struct throng_outlines {
    throng_polygon polygon;
    throng_allocator allocator;
} throng_outlines;

/* Grows a polygon by a radius, or shrinks it by a negative one. Corners are rounded, and parts
 * merge or vanish as they must. Edges move by the radius, or up to 0.5% more. `allocator` may be
 * NULL for malloc. */
throng_status throng_polygon_offset(throng_polygon polygon, float radius,
                                    const throng_allocator *allocator, throng_outlines *outlines);
void throng_outlines_free(throng_outlines *outlines);

#define THRONG_NO_TRIANGLE (-1)

typedef struct throng_triangle {
    int32_t corners[3];    /* anticlockwise, with y down */
    int32_t neighbours[3]; /* across the edge from corner n to the next, or THRONG_NO_TRIANGLE */
    /* No wider disc can pass between the two edges that meet at corner n. 0 if either is a wall. */
    float widths[3];
    bool blocked;
} throng_triangle;

/* A constrained Delaunay triangulation, which is also its own adjacency graph. */
typedef struct throng_triangulation {
    throng_vec2 *points;
    float *heights; /* by point: a grid's, or else 0 */
    int32_t point_count;
    throng_triangle *triangles;
    int32_t triangle_count;
    throng_allocator allocator;
} throng_triangulation;

/* Gives the triangles inside a polygon. Points are added only where edges cross. `allocator` may be
 * NULL for malloc. */
throng_status throng_polygon_triangulate(throng_polygon polygon, const throng_allocator *allocator,
                                         throng_triangulation *triangulation);
void throng_triangulation_free(throng_triangulation *triangulation);

THRONG_END_DECLARATIONS

#endif
