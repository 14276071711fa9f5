/* A map loaded with the terrain options. The grid's cells are one unit wide, so that positions are
 * in cells; --cell-size goes into the slope limit instead. */
#ifndef CLI_WORLD_H
#define CLI_WORLD_H

#include "cli/model.h"
#include "cli/report.h"

typedef struct world {
    throng_map map; /* for a mesh it has no arrays, and no size until the world is built */
    model shape;
    double max_slope; /* in degrees */
    throng_class rules;
    throng_mover mover;
    throng_solver solver;
    throng_grid *grid;
    throng_flow *flow;
} world;

throng_runtime runtime_of(const options *given);

/* All of these complain before returning false. A world needs closing either way. */
bool world_read_map(world *scene, const options *given, const char *path);
throng_grid_def world_grid_def(world *scene, const options *given);
bool world_build(world *scene, const options *given);
bool world_open(world *scene, const options *given, const char *path);
void world_close(world *scene);

bool world_holds(const world *scene, const char *what, throng_vec2 point);
/* The place that --from, --to or --goal names. On a mesh it is the nearest open one. */
bool world_place(const world *scene, const options *given, option_name name, throng_place *place);
bool world_prepare_portals(const world *scene);

/* Requests a field with the world's mover and solver, and solves it. */
bool world_solve(const world *scene, throng_field_def def, throng_field *field);

/* A whole-map field to --goal, which must be open. */
bool world_solve_map(const world *scene, const options *given, throng_coverage coverage,
                     throng_field *field);

static inline throng_goal goal_at_place(throng_place place) {
    throng_goal goal = throng_goal_point(place.position);
    goal.level = place.level;
    return goal;
}

/* A picture, begun with one view of the grid. */
typedef struct picture {
    throng_image *image;
    throng_draw draw;
} picture;

bool picture_begin(picture *canvas, const throng_grid *grid, int32_t scale, throng_grid_view view);
/* Writes the picture if `drawn`, and frees it. */
bool picture_end(picture *canvas, const char *path, bool drawn);
/* Pixels per cell for a picture about a thousand wide. */
int32_t picture_usual_scale(const world *scene);

#endif
