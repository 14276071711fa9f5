/* A navmesh's state: the ground, the obstacles, and the layout that follows from them. */
#ifndef TG_NAVMESH_H
#define TG_NAVMESH_H

#include "throng/navmesh.h"

#include "base/slots.h"
#include "grid/frame.h"
#include "navmesh/layout.h"

/* A polygon on the lattice, cut down to the layout's bounds. */
typedef struct tg_rings {
    TG_ARRAY(tg_point) points;
    tg_indices ends;  /* of each ring, among the points */
    int32_t segments; /* their list in the layout */
} tg_rings;

typedef struct tg_cell_sector {
    int32_t segments;     /* its list in the layout */
    int32_t new_segments; /* during an edit */
} tg_cell_sector;

/* Ground made of cells. A sector owns the walls of its open cells. */
typedef struct tg_cells {
    tg_frame frame;
    float tolerance;
    uint64_t *rows; /* TG_SECTOR for each sector; bit x is set if the cell in column x is open */
    tg_cell_sector *sectors;
    tg_indices retraced;        /* has room for every sector */
    struct tg_tracing *tracing; /* scratch */
} tg_cells;

struct throng_navmesh {
    throng_allocator allocator;
    tg_box box;  /* the bounds, in world units */
    double step; /* a power of two; the lattice passes through the world's origin */
    tg_layout layout;

    /* The ground is one or the other. */
    tg_rings boundary;
    tg_cells cells;

    const throng_grid *grid; /* or NULL */
    int32_t movement_class;
    int64_t seen_revision; /* of the class's layer; −1 has every sector compared */

    tg_slots obstacle_slots;
    TG_ARRAY(tg_rings) obstacles;
    tg_rings spare_rings;
};

static inline tg_spot tg_navmesh_spot(const throng_navmesh *navmesh, throng_vec2 position) {
    return (tg_spot){position.x / navmesh->step, position.y / navmesh->step};
}

static inline throng_vec2 tg_navmesh_position(const throng_navmesh *navmesh, tg_point point) {
    return (throng_vec2){(float)(point.x * navmesh->step), (float)(point.y * navmesh->step)};
}

static inline bool tg_navmesh_has_cells(const throng_navmesh *navmesh) {
    return navmesh->cells.rows != NULL;
}

/* Checks a position, and rounds it to the lattice. */
throng_status tg_navmesh_point(const throng_navmesh *navmesh, throng_vec2 position,
                               tg_point *point);

bool tg_navmesh_box_is_valid(tg_box box);
tg_box tg_polygon_box(throng_polygon polygon);
tg_box tg_cells_box(const tg_frame *frame);

/* A mesh with no ground, whose first edit is yet to end. Sets `navmesh` even on a failure, after
 * which the caller destroys it. */
throng_status tg_navmesh_make(const throng_allocator *allocator, tg_box box,
                              throng_navmesh **navmesh);

uint64_t tg_obstacle_key(uint32_t index);

/* Rounds a valid polygon. */
throng_status tg_rings_set(const throng_navmesh *navmesh, tg_rings *rings, throng_polygon polygon);
/* Adds their segments to the edit in progress. */
throng_status tg_rings_lay(tg_layout *layout, tg_rings *rings, uint64_t key);
void tg_rings_free(const throng_allocator *allocator, tg_rings *rings);

/* Sets a frame's sectors from its size. Returns whether it could be a mesh's. */
bool tg_cells_complete_frame(tg_frame *frame);
/* All cells begin blocked. */
throng_status tg_cells_init(throng_navmesh *navmesh, const tg_frame *frame, float tolerance);
throng_status tg_cells_sample(throng_navmesh *navmesh, const throng_sampler *sampler);
void tg_cells_copy_sector(throng_navmesh *navmesh, int32_t sector);
/* Adds every sector's walls to the edit in progress. */
throng_status tg_cells_lay(throng_navmesh *navmesh);

/* Copies out the outlines of the free triangles, or else of those that any obstacle covers in a
 * mesh that has no ground. */
throng_status tg_export_outlines(const throng_navmesh *navmesh, bool of_obstacles,
                                 throng_outlines *outlines);
throng_status tg_export_triangles(const throng_navmesh *navmesh, bool with_blocked,
                                  throng_triangulation *triangulation);

#endif
