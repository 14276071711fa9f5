/* From triangles to levels, in three stages: columns of solid spans, the floors on top of those,
 * and a level for each floor. Each stage's results need freeing even after a failure. */
#ifndef TG_SPANS_H
#define TG_SPANS_H

#include "throng/mesh.h"

#include "base/memory.h"
#include "base/runtime.h"
#include "grid/frame.h"

enum {
    TG_BAND_ROWS = 16, /* that one task works on */
    TG_COMPASS = 4     /* north, east, south and west */
};

/* Here and below, the definition has the mesh's size and origin, and a resolved runtime. */
static inline int32_t tg_band_count(const throng_grid_def *def) {
    return (int32_t)tg_divide_up(def->height, TG_BAND_ROWS);
}

static inline int32_t tg_band_end(const throng_grid_def *def, int32_t band) {
    return tg_min((band + 1) * TG_BAND_ROWS, def->height);
}

/* There is a column for each cell, inside a border of empty ones. The border to the east of one row
 * is that to the west of the next. */
static inline int32_t tg_column_of(const throng_grid_def *def, int32_t x, int32_t y) {
    return (y + 1) * (def->width + 1) + x + 1;
}

static inline int32_t tg_column_count(const throng_grid_def *def) {
    return tg_column_of(def, def->width, def->height);
}

static inline int32_t tg_column_beside(const throng_grid_def *def, int32_t column, int32_t side) {
    const int32_t steps[TG_COMPASS] = {-def->width - 1, 1, def->width + 1, -1};
    return column + steps[side];
}

static inline const float *tg_mesh_corner(const throng_mesh *mesh, int32_t triangle,
                                          int32_t corner) {
    return mesh->vertices + (ptrdiff_t)mesh->triangles[(ptrdiff_t)triangle * 3 + corner] * 3;
}

/* The pieces of triangles in one column that have less than the headroom between them. */
typedef struct tg_solid {
    float low, high; /* both INFINITY in an empty column */
    float tread;     /* the highest top of a gentle piece, or -INFINITY */
    uint8_t paint;   /* of that piece */
    struct tg_solid *above;
} tg_solid;

typedef struct tg_solids {
    tg_solid *lowest;           /* by column */
    TG_ARRAY(tg_solid *) pools; /* they hold the rest */
    int32_t *band_counts;       /* no fewer than each band's spans */
} tg_solids;

/* raster.c */
throng_status tg_rasterise(const throng_grid_def *def, const throng_mesh *mesh, tg_solids *solids);
void tg_solids_free(const throng_allocator *allocator, tg_solids *solids);

typedef struct tg_floor_span {
    float height;
    uint8_t paint, level;
} tg_floor_span;

typedef struct tg_column {
    int32_t first, end; /* of its floors, which go upwards */
} tg_column;

typedef struct tg_floors {
    tg_column *columns;
    tg_floor_span *items; /* some are unused, and the first always is */
    int32_t count;
    float *bases; /* by cell: the top of the lowest span, or INFINITY */
} tg_floors;

/* floors.c */
throng_status tg_find_floors(const throng_grid_def *def, const tg_solids *solids,
                             tg_floors *floors);

/* storeys.c */
throng_status tg_sort_into_levels(const throng_grid_def *def, tg_floors *floors);

#endif
