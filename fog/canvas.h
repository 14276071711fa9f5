/* The space in which one viewer's sight is worked out. */
#ifndef TG_FOG_CANVAS_H
#define TG_FOG_CANVAS_H

#include "fog/fog.h"

/* Patches of one shape, with the eye in the middle. */
typedef struct tg_canvas {
    tg_viewshed shape;
    uint64_t *lit;
    uint64_t *low;   /* in range, on the map, and not above the eye */
    uint64_t *clear; /* those of them that do not block sight */
    uint64_t *wide;  /* scratch, with two rows more */
} tg_canvas;

static inline int32_t tg_canvas_words(tg_viewshed shape) {
    return (4 * shape.side + 2) * shape.words;
}

static inline tg_canvas tg_canvas_in(uint64_t *words, tg_viewshed shape) {
    const ptrdiff_t size = (ptrdiff_t)shape.side * shape.words;
    return (tg_canvas){shape, words, words + size, words + 2 * size, words + 3 * size};
}

static inline size_t tg_viewshed_bytes(tg_viewshed viewshed) {
    return (size_t)viewshed.side * (size_t)viewshed.words * sizeof(uint64_t);
}

/* The fog cells of a viewshed that are on the map. */
static inline tg_span tg_cells_of_viewshed(const throng_fog *fog, tg_viewshed viewshed) {
    return (tg_span){{tg_max(viewshed.corner.x, 0), tg_max(viewshed.corner.y, 0)},
                     {tg_min(viewshed.corner.x + viewshed.side, fog->width) - 1,
                      tg_min(viewshed.corner.y + viewshed.side, fog->height) - 1}};
}

/* sight.c: fills in `lit` from `low` and `clear`. */
void tg_light_canvas(const tg_canvas *view, int32_t sight, tg_wedge *wedges);

/* lines.c: fills in `lit` with the cells that lines from the middle reach over `clear` ones. */
void tg_cast_lines(const tg_canvas *view, tg_wedge *wedges);

/* close.c: the size of the canvas, in grid cells, that covers a viewshed of fog cells. */
tg_viewshed tg_close_shape(const throng_fog *fog, tg_viewshed disc);
/* Removes from the cells in range those that walls hide from a viewer close to one. */
void tg_look_closely(const throng_fog *fog, tg_viewpoint viewpoint, tg_viewshed disc,
                     const tg_fog_scratch *scratch);

#endif
