/* A grid from a level's triangles, with as many levels as its bridges and storeys need. */
#ifndef THRONG_MESH_H
#define THRONG_MESH_H

#include "throng/grid.h"

THRONG_BEGIN_DECLARATIONS

/* Its y is up, and its x and z are the map's x and y. Triangles may face either way. */
typedef struct throng_mesh {
    const float *vertices;    /* x, y and z of each, from −1e9 to 1e9 */
    const int32_t *triangles; /* three indices of vertices each, from 0 */
    const uint8_t *paint;     /* one for each triangle, or NULL for all 0 */
    int32_t vertex_count, triangle_count;
} throng_mesh;

/* What is wrong with the two, as static text, or NULL if nothing is. */
const char *throng_mesh_problem(const throng_grid_def *def, const throng_mesh *mesh);

/* The mesh gives the map's size, origin, heights and paint. The definition gives the rest:
 *
 * - `headroom` is a unit's height, and floor with less above it is left out.
 * - Stairs and kerbs up to `climb` are walked. The top cell of a higher ledge is a wall, and so is
 *   the outermost of the mesh.
 * - The first class's max_slope tells which triangles are too steep, for every class. Slopes then
 *   neither block nor cost anything, in later edits too.
 * - `deck_sectors` is room for decks beyond those of the mesh.
 *
 * Level 0 is the lowest floor, and is painted THRONG_PAINT_BLOCKED where it has none. Find the
 * level of any other place with throng_grid_nearest_place. THRONG_LIMIT_REACHED if the floors need
 * more levels or deck sectors than a grid can have, or a cell has over 256 surfaces with headroom
 * between them. */
throng_status throng_grid_create_from_mesh(const throng_grid_def *def, const throng_mesh *mesh,
                                           throng_grid **grid);

THRONG_END_DECLARATIONS

#endif
