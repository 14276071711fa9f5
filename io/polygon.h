/* Cuts a face of a mesh into triangles. Modelling tools write concave ones. */
#ifndef TG_IO_POLYGON_H
#define TG_IO_POLYGON_H

#include "base/compiler.h"

/* Writes count − 2 triangles, and uses up the corners. It takes its tests from `allowance`, and
 * returns false if they run out. */
bool tg_cut_polygon(const float *vertices, int32_t *corners, int32_t count, int32_t *triangles,
                    int64_t *allowance);

#endif
