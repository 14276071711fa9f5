/* A constrained Delaunay triangulation whose triangles know what covers them.
 *
 * Each polygon has a random 64-bit key. A triangle's cover is the exclusive-or of the keys of the
 * polygons that block it, so it is free if that is 0. An edge's constraint is what the cover
 * changes by across it, and an edge with a constraint never flips. Overlaps, holes and crossings
 * need nothing more.
 *
 * Every vertex ends a constraint, and the shape follows from the constraints alone. The numbering
 * is not, so no result may depend on an index, or on which corner of a triangle is stored first. */
#ifndef TG_NAVMESH_MESH_H
#define TG_NAVMESH_MESH_H

#include "base/memory.h"
#include "navmesh/spot.h"

#define TG_NONE (-1)

/* The key of the ground's own outline, outside which all is blocked. */
#define TG_GROUND_KEY UINT64_C(0x9e3779b97f4a7c15)

/* The first three vertices frame all others, far outside any bounds. Triangle 0 is the back of that
 * frame, so that every edge has a twin. */
enum {
    TG_FRAME_VERTICES = 3,
    TG_BACK_TRIANGLE = 0
};

/* Four times a triangle, plus a side. Side n runs from corner n to the next, with the triangle on
 * its left. */
typedef int32_t tg_edge;

typedef TG_ARRAY(int32_t) tg_indices;

typedef struct tg_triangle {
    int32_t corners[3]; /* the first is TG_NONE in a vacant slot */
    tg_edge twins[3];
    int32_t next_vacant;
    uint8_t walls; /* a bit for each side whose neighbour is blocked */
    bool blocked;
    bool is_suspect, is_stale; /* it is in the mesh's list of that name */
} tg_triangle;

/* Kept apart from the triangles, since queries never read it. */
typedef struct tg_paint {
    uint64_t constraints[3];
    uint64_t cover;
} tg_paint;

typedef struct tg_vertex {
    tg_point point;
    tg_edge edge; /* any that leaves it; TG_NONE while it is not in the mesh */
} tg_vertex;

typedef struct tg_pair {
    int32_t from, to;
} tg_pair;

typedef struct tg_mesh {
    TG_ARRAY(tg_vertex) vertices;
    TG_ARRAY(tg_triangle) triangles;
    TG_ARRAY(tg_paint) paints; /* by triangle */
    int32_t first_vacant;
    int32_t vertex_count; /* of those in the mesh, without the frame */

    /* Scratch, each with room for every triangle, so that no change can fail half-way. */
    tg_indices suspects; /* they may not be Delaunay */
    tg_indices stale;    /* their cover may be wrong */
    TG_ARRAY(tg_pair) crossed;
    tg_bounds repainted; /* holds every constraint that has changed */
} tg_mesh;

static inline int32_t tg_triangle_of(tg_edge edge) {
    return edge >> 2;
}

static inline tg_edge tg_edge_of(int32_t triangle, int32_t side) {
    return triangle * 4 + side;
}

static inline tg_edge tg_next_edge(tg_edge edge) {
    return (edge & 3) == 2 ? edge - 2 : edge + 1;
}

static inline tg_edge tg_previous_edge(tg_edge edge) {
    return (edge & 3) == 0 ? edge + 2 : edge - 1;
}

static inline const tg_triangle *tg_face(const tg_mesh *mesh, tg_edge edge) {
    return &mesh->triangles.items[tg_triangle_of(edge)];
}

static inline tg_edge tg_twin(const tg_mesh *mesh, tg_edge edge) {
    return tg_face(mesh, edge)->twins[edge & 3];
}

static inline int32_t tg_origin(const tg_mesh *mesh, tg_edge edge) {
    return tg_face(mesh, edge)->corners[edge & 3];
}

static inline tg_point tg_tail(const tg_mesh *mesh, tg_edge edge) {
    return mesh->vertices.items[tg_origin(mesh, edge)].point;
}

static inline tg_point tg_head(const tg_mesh *mesh, tg_edge edge) {
    return tg_tail(mesh, tg_next_edge(edge));
}

/* The corner that faces an edge. */
static inline tg_point tg_apex(const tg_mesh *mesh, tg_edge edge) {
    return tg_tail(mesh, tg_previous_edge(edge));
}

static inline tg_line tg_edge_line(const tg_mesh *mesh, tg_edge edge) {
    return tg_line_of(tg_tail(mesh, edge), tg_head(mesh, edge));
}

static inline int64_t tg_edge_leftness(const tg_mesh *mesh, tg_edge edge, tg_point point) {
    return tg_leftness(tg_tail(mesh, edge), tg_head(mesh, edge), point);
}

/* These two give the neighbouring edges that leave the same vertex. */
static inline tg_edge tg_turn_left(const tg_mesh *mesh, tg_edge edge) {
    return tg_twin(mesh, tg_previous_edge(edge));
}

static inline tg_edge tg_turn_right(const tg_mesh *mesh, tg_edge edge) {
    return tg_next_edge(tg_twin(mesh, edge));
}

static inline bool tg_is_wall(const tg_mesh *mesh, tg_edge edge) {
    return (tg_face(mesh, edge)->walls >> (edge & 3) & 1) != 0;
}

static inline uint64_t tg_constraint(const tg_mesh *mesh, tg_edge edge) {
    return mesh->paints.items[tg_triangle_of(edge)].constraints[edge & 3];
}

/* Makes the frame. The mesh needs freeing even after a failure. */
throng_status tg_mesh_init(tg_mesh *mesh, const throng_allocator *allocator);
void tg_mesh_free(tg_mesh *mesh, const throng_allocator *allocator);

/* Makes room for this many vertices in all. The changes below never allocate. */
throng_status tg_mesh_reserve(tg_mesh *mesh, const throng_allocator *allocator,
                              int32_t vertex_count);

/* The vertex may not lie on a constraint. `near` is any edge to walk from. */
void tg_mesh_insert(tg_mesh *mesh, int32_t vertex, tg_edge near);
/* No constraint may end at the vertex. */
void tg_mesh_remove(tg_mesh *mesh, int32_t vertex);
/* Makes an edge, which may cross no constraint and pass through no vertex. */
tg_edge tg_mesh_connect(tg_mesh *mesh, tg_pair ends);
void tg_mesh_toggle_constraint(tg_mesh *mesh, tg_edge edge, uint64_t key);
/* Flips edges until the mesh is Delaunay again. */
void tg_mesh_settle(tg_mesh *mesh);
/* Ends a series of changes, after which the constraints must form closed curves. */
void tg_mesh_repaint(tg_mesh *mesh);

/* Turns an edge to join the other two corners of its triangles. */
void tg_mesh_flip(tg_mesh *mesh, tg_edge edge);
/* Merges the three triangles around an edge's tail, which leaves the mesh. */
void tg_mesh_merge(tg_mesh *mesh, tg_edge edge);

/* TG_NONE if there is no such edge. */
tg_edge tg_mesh_find_edge(const tg_mesh *mesh, tg_pair ends);

/* An edge of the triangle that holds a point: the one that leaves its first corner in order. A
 * point on an edge belongs to the triangle east of it, or failing that south. */
tg_edge tg_mesh_locate(const tg_mesh *mesh, tg_point point, tg_edge near);
/* The same, but a point on a wall belongs to the free side. */
tg_edge tg_mesh_locate_free(const tg_mesh *mesh, tg_point point, tg_edge near);

/* Edges and corners included. */
bool tg_triangle_holds(const tg_mesh *mesh, tg_edge edge, tg_point point);

/* The square of the width through a free triangle between the two edges at an edge's tail, or the
 * limit if that is less. */
double tg_squared_width(const tg_mesh *mesh, tg_edge edge, double limit);

#endif
