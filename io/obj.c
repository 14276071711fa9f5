/* Writing triangles as a Wavefront OBJ file. */
#include "throng/draw.h"

#include "io/text.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_LINE = 64
};

static char *write_vertex(char *end, throng_vec2 point, float height) {
    const float coordinates[] = {point.x, height, point.y};
    *end++ = 'v';
    for (int32_t axis = 0; axis < 3; axis++) {
        *end++ = ' ';
        end = tg_write_number(end, coordinates[axis]);
    }
    *end++ = '\n';
    return end;
}

static char *write_faces(char *end, const throng_triangulation *triangulation) {
    for (int32_t index = 0; index < triangulation->triangle_count; index++) {
        const int32_t *corners = triangulation->triangles[index].corners;
        if (!triangulation->triangles[index].blocked) {
            end += snprintf(end, LONGEST_LINE, "f %ld %ld %ld\n", corners[0] + 1L, corners[1] + 1L,
                            corners[2] + 1L);
        }
    }
    return end;
}

throng_status throng_obj_write(const char *path, const throng_triangulation *triangulation,
                               throng_message *message) {
    const tg_source target = tg_source_of(path, message);
    TG_TRY(tg_check_arguments(&target, path != NULL && triangulation != NULL));
    const size_t lines = (size_t)triangulation->point_count + (size_t)triangulation->triangle_count;
    char *text = calloc(lines + 1, LONGEST_LINE);
    if (text == NULL) {
        return TG_NO_MEMORY(&target);
    }
    char *end = text;
    for (int32_t index = 0; index < triangulation->point_count; index++) {
        end = write_vertex(end, triangulation->points[index], triangulation->heights[index]);
    }
    end = write_faces(end, triangulation);
    const throng_status status =
        tg_file_write(&target, &(tg_bytes){(uint8_t *)text, (size_t)(end - text)}, 1);
    free(text);
    return status;
}
