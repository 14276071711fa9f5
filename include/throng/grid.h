/* The map: a height and a painted cost per cell, and who can walk where.
 *
 * Cell (x, y) covers [x, x+1) × [y, y+1) times the cell size, from the origin; its height is that
 * of its centre. Arrays of cells run row by row from the top left. Positions, heights and radii
 * are in world units. Costs are in cells: one straight step over plain ground costs 1.
 *
 * A call or a field that names no level means the ground. throng_grid_set_deck adds other levels.
 */
#ifndef THRONG_GRID_H
#define THRONG_GRID_H

#include "throng/base.h"

THRONG_BEGIN_DECLARATIONS

#define THRONG_MAX_SIDE 8192
#define THRONG_SECTOR_SIDE 50
#define THRONG_MAX_CLASSES 16
#define THRONG_MAX_COST 255
#define THRONG_MAX_RADIUS_CELLS 127
#define THRONG_PAINT_BLOCKED 255
#define THRONG_MAX_DECK_SECTORS 32768

/* A way of moving. A cell's cost is the product of its paint, slope and water costs, kept to three
 * digits or so and capped at THRONG_MAX_COST. */
typedef struct throng_class {
    float max_slope;  /* rise over run; steeper cells are blocked */
    float slope_cost; /* the cost at max_slope, 1 or more; it grows from 1 as the slope squared */
    /* Depth is the water level minus the height, so it is negative on dry land. Cells outside the
     * range are blocked. Either end may be infinite. */
    float min_depth, max_depth;
    float water_cost; /* where the depth is above 0; 1 or more */
    bool swims;       /* slopes under water do not count */
    /* 256 costs, by paint value: 1 or more, INFINITY to block. With NULL the paint value is the
     * cost, except that 0 is plain and THRONG_PAINT_BLOCKED blocks. */
    const float *paint_costs;
} throng_class;

throng_class throng_class_land(void);             /* slopes up to 35°, which cost 2; no water */
throng_class throng_class_amphibious(void);       /* the same, and it swims at a cost of 2 */
throng_class throng_class_naval(float min_depth); /* only water that is this deep, at a cost of 1 */

/* Two more kinds of class may stand in a mover. Each is built when a graph, a flow or a crowd first
 * serves such a mover, and then takes the memory of any other class. Until then, queries about it
 * return THRONG_NOT_READY. Navmeshes and tides do not take them. */

/* To a flyer every cell is plain ground, whatever stands on it. It takes no links. */
#define THRONG_FLYING_CLASS 0x7000
/* One of the grid's classes, as a team finds it: that team's gates are open. */
#define THRONG_TEAM_CLASS(movement_class, team)                                                    \
    (0x7100 + THRONG_MAX_CLASSES * (team) + (movement_class))

/* Who moves. A unit needs a gap of its diameter rounded up to whole cells. All zeros is a point of
 * the first class. */
typedef struct throng_mover {
    int32_t movement_class; /* an index into the grid's classes, or one of the above */
    float radius;           /* from 0 to THRONG_MAX_RADIUS_CELLS cells */
} throng_mover;

typedef struct throng_grid_def {
    int32_t width, height; /* in cells, from 1 to THRONG_MAX_SIDE */
    const float *heights;  /* finite; NULL for a flat map at height 0 */
    const uint8_t *paint;  /* NULL for all 0 */
    /* The height of one level, if the heights come from an image. Slopes forgive that much
     * rounding, so that a gentle 8-bit ramp does not turn into rings of cliff. */
    float height_step;
    float water_level;  /* -INFINITY, the default, for none */
    throng_vec2 origin; /* the top-left corner of cell (0, 0) */
    float cell_size;
    int32_t class_count; /* one land class by default */
    throng_class classes[THRONG_MAX_CLASSES];
    throng_runtime runtime; /* also serves every object made from the grid */

    /* Room for decks, up to THRONG_MAX_DECK_SECTORS; none by default. A level takes one for each
     * sector within three cells of a floor that it has ever had. */
    int32_t deck_sectors;
    float climb;    /* floors of two levels join where they differ by no more; 0.5 by default */
    float headroom; /* a floor with another less far above it is lost; above the climb, and 2 */
} throng_grid_def;

typedef struct throng_grid throng_grid;

throng_grid_def throng_grid_default_def(void);
/* What is wrong with a definition, as static text, or NULL if nothing is. */
const char *throng_grid_def_problem(const throng_grid_def *def);
throng_status throng_grid_create(const throng_grid_def *def, throng_grid **grid);
void throng_grid_destroy(throng_grid *grid);

typedef struct throng_grid_info {
    int32_t width, height;
    int32_t sector_count; /* of the ground */
    int32_t class_count;
    throng_vec2 origin;
    float cell_size;
    float water_level;
    float height_min, height_max;
    throng_simd simd; /* the one in use */
    int32_t worker_count;
    int32_t level_count;  /* up to the highest that has ever had a floor; 1 for the ground alone */
    int32_t deck_sectors; /* those that levels have taken */
} throng_grid_info;

throng_grid_info throng_grid_describe(const throng_grid *grid);

typedef struct throng_class_info {
    int32_t passable_count;
    int32_t island_count;
} throng_class_info;

throng_status throng_grid_describe_class(const throng_grid *grid, int32_t movement_class,
                                         throng_class_info *info);

typedef struct throng_cell_info {
    float height;
    float cost; /* INFINITY if blocked */
    /* The radius of the largest unit that fits here. It is measured up to 7.5 cells, or to the
     * largest radius ever used with the class. */
    float clearance;
    /* Equal for cells joined by ground, 0 if blocked. Numbers are sparse, and edits change them. */
    uint32_t island;
    uint8_t paint;
} throng_cell_info;

throng_status throng_grid_describe_cell(const throng_grid *grid, int32_t movement_class,
                                        throng_cell cell, throng_cell_info *info);

/* The same for the cell of a place. */
throng_status throng_grid_describe_place(const throng_grid *grid, int32_t movement_class,
                                         throng_place place, throng_cell_info *info);

throng_status throng_grid_cell_at(const throng_grid *grid, throng_vec2 position, throng_cell *cell);
throng_vec2 throng_grid_cell_centre(const throng_grid *grid, throng_cell cell);

/* Bilinear between cell centres. Beyond the outer ones the edge continues level; NaN gives NaN. */
float throng_grid_height_at(const throng_grid *grid, throng_vec2 position);
void throng_grid_height_at_many(const throng_grid *grid, const throng_vec2 *positions,
                                int32_t count, float *heights);

/* Sets each place's level to that of the floor that it means, and writes its height unless
 * `heights` is NULL. A game that moves its own units calls this after each step of up to a cell. */
throng_status throng_grid_settle(const throng_grid *grid, throng_place *places, int32_t count,
                                 float *heights);

/* The place open to a class, on any level, that is nearest to a point in space. The point may be
 * off the map. THRONG_NOT_FOUND if no cell is open. */
throng_status throng_grid_nearest_place(const throng_grid *grid, int32_t movement_class,
                                        throng_vec2 position, float height, throng_place *place);

typedef struct throng_ray_hit {
    bool blocked;
    throng_cell cell;  /* the first blocked cell, or else the last one */
    throng_vec2 point; /* where the ray enters the blocked cell, or else its end */
} throng_ray_hit;

/* Follows a segment between two positions on the map, in exact arithmetic in steps of 1/65536
 * cell. It may graze a corner, but not pass between two blocked cells that meet at one. */
throng_status throng_grid_cast_ray(const throng_grid *grid, int32_t movement_class,
                                   throng_vec2 from, throng_vec2 to, throng_ray_hit *hit);

THRONG_END_DECLARATIONS

#endif
