#include "cli/mesh.h"

#include "io/file.h"

bool mesh_create(const world *scene, const options *given, throng_navmesh **navmesh) {
    throng_navmesh_def def = throng_navmesh_default_def();
    def.grid = scene->grid;
    def.tolerance = (float)option_number(given, OPTION_TOLERANCE, 0);
    return succeeded(throng_navmesh_create(&def, navmesh), "make the navmesh");
}

static bool write_picture(const world *scene, const options *given,
                          const throng_triangulation *triangles) {
    const int32_t scale = (int32_t)option_number(given, OPTION_SCALE, 1);
    picture canvas;
    const bool drawn =
        picture_begin(&canvas, scene->grid, scale, THRONG_GRID_VIEW_TERRAIN) &&
        succeeded(throng_draw_triangulation(&canvas.draw, triangles), "draw the navmesh");
    return picture_end(&canvas, given->values[OPTION_OUT].text, drawn);
}

bool mesh_write(const world *scene, const options *given) {
    const char *path = given->values[OPTION_OUT].text;
    throng_navmesh *navmesh = NULL;
    throng_triangulation triangles = {0};
    throng_message message;
    const bool written =
        mesh_create(scene, given, &navmesh) &&
        succeeded(throng_navmesh_triangulation(navmesh, &triangles), "list the triangles") &&
        (tg_path_ends_with(path, ".obj")
             ? file_succeeded(throng_obj_write(path, &triangles, &message), &message)
             : write_picture(scene, given, &triangles));
    throng_triangulation_free(&triangles);
    throng_navmesh_destroy(navmesh);
    return written;
}
