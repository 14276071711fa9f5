/* Sensible places on a map that nobody has looked at, for the demo and the benchmark. */
#ifndef CLI_PLACES_H
#define CLI_PLACES_H

#include "throng/grid.h"

typedef struct places {
    const throng_grid *grid;
    int32_t width, height;
    uint32_t island; /* the largest, as far as sampling can tell */
    uint64_t random;
} places;

/* False if no cell is open. */
bool places_begin(places *picker, const throng_grid *grid, uint64_t seed);

/* From 0 up to, but not including, 1. */
float places_random(places *picker);

/* The centre of the island's cell that is nearest to a point given as shares of the map's sides. */
throng_vec2 places_nearest(const places *picker, float across, float down);

/* A random point on the island, within `reach` cells of one that is on it. */
throng_vec2 places_near(places *picker, throng_vec2 centre, float reach);

#endif
