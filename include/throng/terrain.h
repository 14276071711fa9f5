/* Seeded terrain, for tests, benchmarks and first experiments. The same definition gives the same
 * heights everywhere. They suit the default land class with a cell size of 1. */
#ifndef THRONG_TERRAIN_H
#define THRONG_TERRAIN_H

#include "throng/grid.h"

THRONG_BEGIN_DECLARATIONS

typedef enum throng_terrain_style {
    THRONG_TERRAIN_HILLS,  /* Perlin noise */
    THRONG_TERRAIN_CLIFFS, /* plateaus on four levels, joined by ramps */
    THRONG_TERRAIN_MAZE    /* wide ways that join every room, and narrow short cuts */
} throng_terrain_style;

typedef struct throng_terrain_def {
    int32_t width, height; /* in cells, from 1 to THRONG_MAX_SIDE */
    uint64_t seed;
    throng_terrain_style style;
    float relief;       /* heights run from 0 to this */
    float feature_size; /* cells from one hill to the next, 4 or more; a maze's rooms are a fifth */
    int32_t octaves;    /* layers of noise, each twice as fine; from 1 to 12 */
    float persistence;  /* each octave's strength against the one before; from 0 to 1 */
    /* An optional image with values from 0 to 1, stretched over the map. Hills and cliffs take
     * base_share of their shape from it, and the rest from the noise. */
    const float *base;
    int32_t base_width, base_height;
    float base_share;
} throng_terrain_def;

throng_terrain_def throng_terrain_default_def(void);
/* Writes width × height heights. It does not allocate. */
throng_status throng_terrain_generate(const throng_terrain_def *def, float *heights);

THRONG_END_DECLARATIONS

#endif
