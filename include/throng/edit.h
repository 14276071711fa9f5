/* Changing a grid. Edits are recorded at once, and reach costs, islands and routes at the next
 * throng_grid_update. Objects made from the grid then catch up in their own updates. */
#ifndef THRONG_EDIT_H
#define THRONG_EDIT_H

#include "throng/grid.h"

THRONG_BEGIN_DECLARATIONS

/* Redoes the sectors that the edits since the last update touched. It never allocates. */
void throng_grid_update(throng_grid *grid);

typedef struct throng_area {
    int32_t x, y, width, height; /* in cells; wholly on the map */
} throng_area;

/* The arrays hold the area's cells, row by row. A map that was made level takes no memory for its
 * heights until they are first set. */
throng_status throng_grid_set_heights(throng_grid *grid, throng_area area, const float *heights);
throng_status throng_grid_set_paint(throng_grid *grid, throng_area area, const uint8_t *paint);
throng_status throng_grid_set_water_level(throng_grid *grid, float level);

/* Lays, changes or takes away floor on a level from 1 up: a bridge, a tunnel or a storey. A height
 * of NAN means no floor, and NULL clears the whole area. `paint` may be NULL for all 0.
 *
 * Number levels from the bottom up, tunnels first: what stands on a deck falls to a lower number.
 * Within a level, slopes count as on the ground. Its edge is a wall, except where it joins another
 * level's floor within the climb. Water covers decks too, but for those under the ground.
 * THRONG_LIMIT_REACHED if the definition's deck_sectors are too few. */
throng_status throng_grid_set_deck(throng_grid *grid, int32_t level, throng_area area,
                                   const float *heights, const uint8_t *paint);

typedef enum throng_shape_kind {
    THRONG_SHAPE_RECTANGLE,
    THRONG_SHAPE_CIRCLE,
    THRONG_SHAPE_POLYGON
} throng_shape_kind;

/* Make one with the functions below. */
typedef struct throng_shape {
    throng_shape_kind kind;
    throng_vec2 low, high; /* a rectangle's corners; both are a circle's centre */
    float radius;
    const throng_vec2 *points;
    int32_t point_count;
    int32_t level; /* it covers the floor of this level alone */
} throng_shape;

throng_shape throng_shape_rectangle(throng_vec2 low, throng_vec2 high);
throng_shape throng_shape_circle(throng_vec2 centre, float radius);
/* Three or more points, in either order, concave or crossing (filled by the even-odd rule). */
throng_shape throng_shape_polygon(const throng_vec2 *points, int32_t count);

typedef struct throng_obstacle {
    uint32_t index, generation;
} throng_obstacle;

/* An obstacle blocks, for every class, each cell that it overlaps by more than an edge, after
 * rounding to 1/256 cell. It may reach up to a million cells off the map. Up to 65,535 may cover
 * one cell; past that the call returns THRONG_LIMIT_REACHED. */
throng_status throng_grid_add_obstacle(throng_grid *grid, throng_shape shape,
                                       throng_obstacle *obstacle);
throng_status throng_grid_move_obstacle(throng_grid *grid, throng_obstacle obstacle,
                                        throng_shape shape);
throng_status throng_grid_remove_obstacle(throng_grid *grid, throng_obstacle obstacle);

/* Whether the obstacle also blocks sight in fog of war, for viewers outside it. At first it does
 * not. Only one on the ground can. */
throng_status throng_grid_set_obstacle_opaque(throng_grid *grid, throng_obstacle obstacle,
                                              bool opaque);

/* Makes an obstacle a gate, which is no obstacle to these teams, nor to these classes: bit n admits
 * number n. With neither it is shut. A change costs what any small edit does.
 *
 * A crowd's units pass the gates of their team. For a path or a field, see THRONG_TEAM_CLASS. A
 * team's first gate has the crowd build that class, unless its movers have been prepared. */
throng_status throng_grid_set_gate(throng_grid *grid, throng_obstacle obstacle, uint32_t teams,
                                   uint32_t classes);

typedef struct throng_link {
    uint32_t index, generation;
} throng_link;

/* A jump between two cells, such as a teleporter. It serves the units that fit at both ends. */
typedef struct throng_link_def {
    throng_vec2 from, to;
    float cost;       /* from 1, the default, to a million */
    bool two_way;     /* false by default */
    uint32_t classes; /* bit n admits class n; all by default */
    /* How long a crowd's unit takes to cross; 0 by default. With INFINITY it waits for
     * throng_crowd_end_crossing. Routes go by the cost alone. */
    float seconds;
    int32_t from_level, to_level;
} throng_link_def;

throng_link_def throng_link_default_def(void);
throng_status throng_grid_add_link(throng_grid *grid, const throng_link_def *def,
                                   throng_link *link);
throng_status throng_grid_remove_link(throng_grid *grid, throng_link link);

THRONG_END_DECLARATIONS

#endif
