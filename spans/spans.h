/* A mesh as columns of solid spans, one column to a cell. The top of a span may be a floor. */
#ifndef TG_SPANS_H
#define TG_SPANS_H

#include "throng/mesh.h"

#include "base/memory.h"
#include "base/runtime.h"
#include "grid/frame.h"

enum {
    TG_BAND_ROWS = 16 /* that one task works on */
};

typedef struct tg_solid {
    float low, high;
    uint8_t paint;
    bool is_walkable; /* its top is gentle enough, with room above */
    bool is_floor;    /* and is no ledge */
    uint8_t level;
} tg_solid;

typedef struct tg_column_range {
    int32_t first, count;
} tg_column_range;

typedef struct tg_columns {
    const throng_grid_def *def; /* with the mesh's size and origin, and a resolved runtime */
    tg_column_range *ranges;    /* by cell; the spans of each go upwards */
    tg_solid *solids;
    int32_t solid_count; /* of places in that array, some of them unused */
} tg_columns;

/* One span, and where it is. */
typedef struct tg_span_at {
    throng_cell cell;
    int32_t index;
} tg_span_at;

/* Empty off the map. */
static inline tg_column_range tg_column_at(const tg_columns *columns, throng_cell cell) {
    const throng_grid_def *def = columns->def;
    return (uint32_t)cell.x < (uint32_t)def->width && (uint32_t)cell.y < (uint32_t)def->height
               ? columns->ranges[cell.y * def->width + cell.x]
               : (tg_column_range){0, 0};
}

enum {
    TG_CROSS = 5
};

/* A cell on the map, and then the four beside it. */
static const throng_cell tg_cross[TG_CROSS] = {{0, 0}, {0, -1}, {-1, 0}, {1, 0}, {0, 1}};

static inline void tg_columns_around(const tg_columns *columns, throng_cell cell,
                                     tg_column_range around[TG_CROSS]) {
    const int32_t width = columns->def->width;
    const tg_column_range *own = &columns->ranges[cell.y * width + cell.x];
    const tg_column_range none = {0, 0};
    around[0] = *own;
    around[1] = cell.y > 0 ? own[-width] : none;
    around[2] = cell.x > 0 ? own[-1] : none;
    around[3] = cell.x < width - 1 ? own[1] : none;
    around[4] = cell.y < columns->def->height - 1 ? own[width] : none;
}

static inline int32_t tg_band_count(const throng_grid_def *def) {
    return (int32_t)tg_divide_up(def->height, TG_BAND_ROWS);
}

static inline const float *tg_mesh_corner(const throng_mesh *mesh, int32_t triangle,
                                          int32_t corner) {
    return mesh->vertices + (ptrdiff_t)mesh->triangles[(ptrdiff_t)triangle * 3 + corner] * 3;
}

/* raster.c: fills the columns with a piece of each triangle that passes through them, unsorted.
 * They need freeing even after a failure. */
throng_status tg_rasterise(tg_columns *columns, const throng_mesh *mesh);

/* floors.c: merges the pieces into spans, and finds which are floors. */
void tg_find_floors(tg_columns *columns);

/* storeys.c: gives each floor a level. */
throng_status tg_sort_into_levels(tg_columns *columns);

#endif
