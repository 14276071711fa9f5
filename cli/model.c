#include "cli/model.h"

#include "cli/report.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

bool is_model_path(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension != NULL && tg_word_is(extension, ".obj");
}

bool model_read(model *shape, const char *path, double cell_size) {
    throng_message message;
    *shape = (model){.low_x = INFINITY, .low_z = INFINITY, .cell_size = cell_size};
    if (!file_succeeded(throng_mesh_read(path, &shape->mesh, &message), &message)) {
        return false;
    }
    /* The reader's own array, which is const only to the builder. */
    float(*vertices)[3] = (float(*)[3])shape->mesh.vertices;
    for (int64_t corner = 0; corner < 3 * (int64_t)shape->mesh.triangle_count; corner++) {
        shape->low_x = fmin(shape->low_x, vertices[shape->mesh.triangles[corner]][0]);
        shape->low_z = fmin(shape->low_z, vertices[shape->mesh.triangles[corner]][2]);
    }
    for (int32_t index = 0; index < shape->mesh.vertex_count; index++) {
        const throng_vec2 scaled = model_to_cells(shape, vertices[index][0], vertices[index][2]);
        vertices[index][0] = scaled.x;
        vertices[index][2] = scaled.y;
    }
    return true;
}

throng_vec2 model_to_cells(const model *shape, double x, double z) {
    return (throng_vec2){(float)((x - shape->low_x) / shape->cell_size),
                         (float)((z - shape->low_z) / shape->cell_size)};
}

void model_from_cells(const model *shape, const throng_grid *grid, throng_place place,
                      double point[3]) {
    float height = 0;
    (void)throng_grid_settle(grid, &place, 1, &height);
    point[0] = shape->low_x + place.position.x * shape->cell_size;
    point[1] = height;
    point[2] = shape->low_z + place.position.y * shape->cell_size;
}
