/* Debug views, drawn through two functions that a game can supply, or into an image. */
#ifndef THRONG_DRAW_H
#define THRONG_DRAW_H

#include "throng/crowd.h"
#include "throng/crowd_query.h"
#include "throng/fog.h"
#include "throng/io.h"
#include "throng/polygon.h"
#include "throng/tide.h"

THRONG_BEGIN_DECLARATIONS

typedef struct throng_colour {
    uint8_t red, green, blue, alpha;
} throng_colour;

typedef struct throng_draw {
    void (*cell)(void *user, throng_cell cell, throng_colour colour);
    void (*line)(void *user, throng_vec2 from, throng_vec2 to, throng_colour colour);
    void *user;
    throng_area area;      /* the cells on screen; all zeros for the whole map */
    int32_t arrow_spacing; /* in cells; 0 for an arrow in each */
} throng_draw;

typedef enum throng_grid_view {
    THRONG_GRID_VIEW_TERRAIN, /* pale, with blocked cells dark: a backdrop for the others */
    THRONG_GRID_VIEW_HEIGHT,
    THRONG_GRID_VIEW_COST,
    THRONG_GRID_VIEW_ISLANDS,
    THRONG_GRID_VIEW_CLEARANCE,
    THRONG_GRID_VIEW_SECTORS /* lines only */
} throng_grid_view;

/* Decks are drawn over the ground, translucent, and outlined in a colour for each level. */
throng_status throng_draw_grid(const throng_draw *draw, const throng_grid *grid,
                               int32_t movement_class, throng_grid_view view);

/* Portals are red diamonds, and green squares where they lead to another level. */
throng_status throng_draw_graph(const throng_draw *draw, const throng_graph *graph,
                                throng_mover mover);

typedef enum throng_field_view {
    THRONG_FIELD_VIEW_INTEGRATION, /* cost, in bands that repeat every 100; not in a repair */
    THRONG_FIELD_VIEW_ARROWS,
    THRONG_FIELD_VIEW_SIGHT
} throng_field_view;

/* Where floors lie over one another, it shows the highest. */
throng_status throng_draw_field(const throng_draw *draw, const throng_grid *grid,
                                const throng_flow *flow, throng_field field,
                                throng_field_view view);

/* Draws a path or a track. Jumps are fainter. */
throng_status throng_draw_waypoints(const throng_draw *draw, const throng_waypoint *waypoints,
                                    int32_t count, throng_colour colour);

/* Draws each unit as a circle, with a spoke the way it faces. Stuck ones are black, and those on a
 * deck have a second ring. */
throng_status throng_draw_units(const throng_draw *draw, const throng_crowd *crowd,
                                const throng_unit *units, int32_t count, throng_colour colour);

/* Draws the way that each unit is taking, from throng_crowd_find_route, whose rules it shares. Each
 * costs about as much as a path. If one fails, those before it have been drawn. */
throng_status throng_draw_routes(const throng_draw *draw, const throng_crowd *crowd,
                                 throng_search *search, const throng_unit *units, int32_t count,
                                 throng_colour colour);

/* Darkens what a player does not see now, and more so what they never have. */
throng_status throng_draw_fog(const throng_draw *draw, const throng_grid *grid,
                              const throng_fog *fog, int32_t player);

/* Draws the edges of the free triangles, with the walls in red. */
throng_status throng_draw_triangulation(const throng_draw *draw,
                                        const throng_triangulation *triangulation);

/* Writes the free triangles as a Wavefront OBJ file, facing up. Its y is the height, and its z is
 * the map's y. */
throng_status throng_obj_write(const char *path, const throng_triangulation *triangulation,
                               throng_message *message);

/* Goes over THRONG_GRID_VIEW_TERRAIN. Ground that is open to the definition's class is bluer the
 * longer it is wet, given the margin. The route, which may be NULL, runs from yellow at its start
 * through red to purple at its arrival, with a ring wherever it waits or circles. */
throng_status throng_draw_tide(const throng_draw *draw, const throng_grid *grid,
                               const throng_tide *tide, const throng_tide_route_def *def,
                               const throng_tide_route *route);

/* A picture of a whole grid. It is allocated with malloc. */
typedef struct throng_image throng_image;

#define THRONG_MAX_IMAGE_SIDE 16384

/* `scale` is in pixels per cell. THRONG_LIMIT_REACHED if a side would pass the maximum. */
throng_status throng_image_create(const throng_grid *grid, int32_t scale, throng_image **image);
void throng_image_destroy(throng_image *image);
throng_draw throng_image_draw(throng_image *image);
typedef struct throng_image_info {
    int32_t width, height;
    const uint8_t *pixels; /* red, green and blue, row by row; they belong to the image */
} throng_image_info;

throng_image_info throng_image_describe(const throng_image *image);

/* Writes a PNG. */
throng_status throng_image_write(const char *path, const throng_image *image,
                                 throng_message *message);

THRONG_END_DECLARATIONS

#endif
