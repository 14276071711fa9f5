/* What the navmesh tests share: making meshes, and checking them and their paths. */
#ifndef TESTS_MESHES_H
#define TESTS_MESHES_H

#include "tests/scenery.h"

enum {
    MOST_FIGURE_POINTS = 16
};

/* A small polygon that holds its own points. */
typedef struct figure {
    throng_vec2 points[MOST_FIGURE_POINTS];
    int32_t ring_sizes[2];
    int32_t count;
} figure;

throng_polygon polygon_of(const figure *shape);
figure box_figure(double x, double y, double width, double height);
figure turned_box(throng_vec2 centre, double width, double height, double angle);
/* A box, a spike, a star, a star with a hole, or a scribble that crosses itself. */
figure random_figure(throng_vec2 centre, float size);

/* A mesh with its search, and the same walls as scenery. */
typedef struct meshed {
    throng_navmesh *navmesh;
    throng_navmesh_search *search;
    scenery land;
    double step;
} meshed;

meshed mesh_from(throng_navmesh_def def);
meshed mesh_of_polygon(throng_polygon boundary);
meshed mesh_of_world(const world *scene, float tolerance);
/* Random obstacles, some of them partly outside, on ground about 100 across. */
meshed random_mesh(int obstacle_count);
/* Polygons, exact cells or simplified cells, by the seed's remainder over three. The cells are
 * those of `scene`, which needs freeing in any case. */
meshed varied_mesh(int seed, int detail, world *scene);
throng_navmesh_obstacle add_figure(meshed *place, figure shape);
void free_mesh(meshed *place);

throng_vec2 random_position(const meshed *place);
/* Where a disc fits with a little to spare. False if none turns up. */
bool random_room(const meshed *place, float radius, throng_vec2 *position);
throng_navmesh_path path_across(const meshed *place, throng_vec2 start, throng_vec2 goal,
                                float radius);

/* Every link, orientation, cover and circumcircle. */
void check_mesh(const throng_navmesh *navmesh);
void check_blocking(const meshed *place);
void check_same_mesh(const throng_navmesh *first, const throng_navmesh *second);
void check_clearance(const meshed *place, throng_vec2 from, throng_vec2 to, float radius);
void check_path(const meshed *place, throng_navmesh_path path, float radius);

suite_part add_navmesh_edit_tests, add_navmesh_cell_tests, add_navmesh_path_tests,
    add_navmesh_motion_tests, add_navmesh_polygon_tests, add_navmesh_state_tests,
    add_navmesh_memory_tests, add_navmesh_command_tests, add_navmesh_data_tests;

#endif
