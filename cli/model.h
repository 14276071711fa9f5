/* A MAP that is an OBJ file. Its x and z are scaled to cells, like every map's positions, and its
 * heights are left as they are. */
#ifndef CLI_MODEL_H
#define CLI_MODEL_H

#include "cli/options.h"

typedef struct model {
    throng_mesh mesh;
    double low_x, low_z; /* the map's top left corner, in the file's coordinates */
    double cell_size;    /* 0 if the map is not a mesh */
} model;

static inline bool is_model(const model *shape) {
    return shape->cell_size > 0;
}

bool is_model_path(const char *path);
/* Complains before returning false. */
bool model_read(model *shape, const char *path, double cell_size);

throng_vec2 model_to_cells(const model *shape, double x, double z);
void model_from_cells(const model *shape, const throng_grid *grid, throng_place place,
                      double point[3]);

#endif
