/* A view of a navmesh's triangles. */
#include "io/palette.h"

throng_status throng_draw_triangulation(const throng_draw *draw,
                                        const throng_triangulation *triangulation) {
    if (!tg_can_draw(draw) || triangulation == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_colour wall = {220, 40, 30, 255};
    const throng_colour passage = {40, 96, 190, 110};
    for (int32_t index = 0; index < triangulation->triangle_count; index++) {
        const throng_triangle *triangle = &triangulation->triangles[index];
        for (int32_t side = 0; side < 3 && !triangle->blocked; side++) {
            const int32_t beyond = triangle->neighbours[side];
            const bool is_wall =
                beyond == THRONG_NO_TRIANGLE || triangulation->triangles[beyond].blocked;
            if (is_wall || beyond > index) {
                draw->line(draw->user, triangulation->points[triangle->corners[side]],
                           triangulation->points[triangle->corners[(side + 1) % 3]],
                           is_wall ? wall : passage);
            }
        }
    }
    return THRONG_OK;
}
