/* Ears are clipped, as seen along the polygon's own normal. */
#include "io/polygon.h"

#include <stddef.h>
#include <string.h>

typedef struct polygon {
    const float *vertices;
    int32_t *corners;
    int32_t count;
    double normal[3];
} polygon;

/* Adds twice a triangle's area, as a vector along its normal. */
static void add_area(const polygon *shape, int32_t first, int32_t second, int32_t third,
                     double area[3]) {
    const float *from = shape->vertices + (ptrdiff_t)first * 3;
    const float *by = shape->vertices + (ptrdiff_t)second * 3;
    const float *to = shape->vertices + (ptrdiff_t)third * 3;
    for (int32_t axis = 0; axis < 3; axis++) {
        const int32_t one = (axis + 1) % 3;
        const int32_t other = (axis + 2) % 3;
        area[axis] += ((double)by[one] - from[one]) * ((double)to[other] - from[other]) -
                      ((double)by[other] - from[other]) * ((double)to[one] - from[one]);
    }
}

/* Positive if three vertices go round the way that the polygon does. */
static double turn_of(const polygon *shape, int32_t first, int32_t second, int32_t third) {
    double area[3] = {0, 0, 0};
    add_area(shape, first, second, third, area);
    return area[0] * shape->normal[0] + area[1] * shape->normal[1] + area[2] * shape->normal[2];
}

static void triangle_at(const polygon *shape, int32_t corner, int32_t triangle[3]) {
    for (int32_t turn = 0; turn < 3; turn++) {
        triangle[turn] = shape->corners[(corner + shape->count - 1 + turn) % shape->count];
    }
}

/* A vertex on the cut spoils an ear too, but not one at its corner, as on the way to a hole. */
static bool is_ear(const polygon *shape, const int32_t ear[3]) {
    if (turn_of(shape, ear[0], ear[1], ear[2]) < 0) {
        return false;
    }
    for (const int32_t *other = shape->corners; other < shape->corners + shape->count; other++) {
        if (turn_of(shape, ear[0], ear[1], *other) > 0 &&
            turn_of(shape, ear[1], ear[2], *other) > 0 &&
            turn_of(shape, ear[2], ear[0], *other) >= 0) {
            return false;
        }
    }
    return true;
}

bool tg_cut_polygon(const float *vertices, int32_t *corners, int32_t count, int32_t *triangles,
                    int64_t *allowance) {
    polygon shape = {vertices, corners, count, {0, 0, 0}};
    for (int32_t corner = 2; corner < count; corner++) {
        add_area(&shape, corners[0], corners[corner - 1], corners[corner], shape.normal);
    }
    for (int32_t corner = 1, misses = 0; shape.count >= 3 && *allowance >= 0;
         corner %= shape.count) {
        triangle_at(&shape, corner, triangles);
        *allowance -= shape.count;
        /* One that crosses itself may have no ear. */
        if (shape.count == 3 || misses == shape.count || is_ear(&shape, triangles)) {
            shape.count--;
            memmove(corners + corner, corners + corner + 1,
                    (size_t)(shape.count - corner) * sizeof *corners);
            triangles += 3;
            misses = 0;
        } else {
            corner++;
            misses++;
        }
    }
    return shape.count < 3;
}
