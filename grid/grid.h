/* The grid's state, for the modules that derive from it. */
#ifndef TG_GRID_H
#define TG_GRID_H

#include "throng/edit.h"

#include "base/slots.h"
#include "grid/clearance.h"
#include "grid/decks.h"
#include "grid/occupancy.h"

/* How far a cell's slope looks along its row and column. */
#define TG_SLOPE_REACH 7

/* Heights are limited so that the squares of slopes stay finite. */
#define TG_MOST_HEIGHT 1e9F

typedef struct tg_class {
    int32_t number; /* as in a mover */
    /* A derived class has none of these two. */
    throng_class rules; /* without its paint_costs, which are copied below */
    float paint_costs[256];
    tg_layer layer; /* for size 1 */
    tg_clearance clearance;
} tg_class;

#define TG_FINE 256

/* A point in cells over TG_FINE. */
typedef struct tg_fine_point {
    int32_t x, y;
} tg_fine_point;

/* A rectangle's two corners, a circle's centre, or a polygon's points. */
typedef struct tg_outline {
    throng_shape_kind kind;
    int32_t radius;
    bool is_opaque;
    uint8_t level;
    uint32_t teams, classes; /* that pass it; with any, it is a gate */
    TG_ARRAY(tg_fine_point) points;
} tg_outline;

/* One direction of a link. Link n has jumps 2n and 2n + 1. */
typedef struct tg_jump {
    throng_vec2 take_off, landing; /* in the map's cells */
    tg_key from, to;               /* the same as cells of a layer, in a network's copy */
    float cost;
    uint32_t classes; /* 0 if there is no such jump */
    uint32_t generation;
    float seconds;
    uint16_t take_off_level, landing_level;
} tg_jump;

typedef TG_ARRAY(tg_jump) tg_jumps;

typedef struct tg_height_range {
    float low, high;
} tg_height_range;

struct throng_grid {
    throng_runtime runtime;
    tg_frame frame;
    /* For as long as the whole map is level, all its rows are one, and the stride is 0. */
    float *heights;
    int32_t height_stride;
    uint8_t *paint;
    uint16_t **cover;  /* cover.h */
    uint16_t *screens; /* how many obstacles block sight; NULL until one does */
    tg_occupancy occupancy;
    tg_decks *decks;                /* NULL if there is no room for any */
    tg_height_range *height_ranges; /* by window, as of the last update */
    float height_step;
    float water_level;
    int32_t class_count;
    tg_class *classes;
    TG_ARRAY(tg_class *) derived; /* classes.h */

    uint32_t revision;       /* rises with each update that has edits */
    uint32_t *revisions;     /* by sector: the last that touched it */
    uint64_t *digests;       /* by sector: the hash of its cells, or 0 if it is not known */
    tg_sector_set edited;    /* their weights may have changed */
    tg_sector_set near_edit; /* their clearance may have */

    tg_slots obstacle_slots;
    TG_ARRAY(tg_outline) obstacles;
    tg_keys drawn;       /* a set of obstacles; see gates.h */
    uint32_t gate_teams; /* those that have ever had a gate of their own */
    tg_outline spare_outline;
    uint8_t *row_marks; /* scratch: a byte per column, and one more */

    tg_slots link_slots;
    tg_jumps edited_jumps;
    tg_jumps jumps; /* as of the last update; has room for all of edited_jumps */
    bool links_edited;
    uint32_t link_revision;
};

/* A grid whose layers are yet to be built, from a valid definition. */
throng_status tg_grid_make(const throng_grid_def *def, throng_grid **grid);

/* After an update. Cells are checked only in the sectors that it redid. */
void tg_grid_validate(const throng_grid *grid, const tg_keys *edited);

void tg_grid_clear_marks(throng_grid *grid);

/* Notes that the weights of these cells, which are on the map, may have changed on any level. */
void tg_grid_mark(throng_grid *grid, tg_span cells);

/* The same for every sector, those that no level has taken too. */
void tg_grid_mark_all(throng_grid *grid);

static inline float *tg_heights_from(const throng_grid *grid, throng_cell cell) {
    return grid->heights + (ptrdiff_t)cell.y * grid->height_stride + cell.x;
}

/* Gives each row heights of its own, so that they may be written. It changes no hash. */
throng_status tg_grid_provide_heights(throng_grid *grid);

/* Allocates one of the counts per cell that begin as NULL. */
throng_status tg_grid_provide_counts(const throng_grid *grid, uint16_t **counts);

/* Has a class's clearance tell sizes apart up to this one. If it replaces the clearance for that,
 * it hands over the old one, for the caller to put back or free. */
throng_status tg_grid_serve_size(throng_grid *grid, tg_class *class, int32_t size,
                                 tg_clearance *old);
/* After keeping a finer clearance, as pending edits were marked for a shorter reach. */
void tg_grid_widen_marks(throng_grid *grid);

/* A tg_weigh_function for a class of any kind; the context is one of these. */
typedef struct tg_weighing {
    const throng_grid *grid;
    const tg_class *class;
} tg_weighing;
void tg_weigh_class(const void *context, int32_t sector, tg_weight *weights);

/* Writes a window's weights for a class, from heights, water, paint and obstacles but gates. */
typedef void tg_grid_weigh_function(const throng_grid *grid, const tg_class *class, int32_t sector,
                                    tg_weight *weights);
TG_DECLARE_KERNEL(tg_grid_weigh_function, tg_grid_weigh);

/* For a stacked sector, after that: weighs the floor that has a rise, and walls off all but its
 * own.
 */
TG_DECLARE_KERNEL(tg_grid_weigh_function, tg_chart_weigh);

/* Whether it is one of the definition's. */
static inline bool tg_grid_has_class(const throng_grid *grid, int32_t movement_class) {
    return grid != NULL && movement_class >= 0 && movement_class < grid->class_count;
}

throng_status tg_check_area(const throng_grid *grid, throng_area area);

bool tg_heights_are_valid(const float *heights, int32_t count);

#endif
