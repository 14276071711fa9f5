/* The inside of a stage. The shaders read these records, so renderer.js knows their layouts. */
#ifndef WEB_LAYERS_H
#define WEB_LAYERS_H

#include "examples/web/stage.h"

typedef struct sprite {
    throng_vec2 from, to; /* over the last tick */
    float radius;
    throng_colour colour; /* faint under a deck */
    uint8_t selected, held_up, padding[2];
} sprite;

typedef struct stroke {
    throng_vec2 from, to;
    throng_colour colour;
} stroke;

typedef struct relief {
    float altitude; /* 0 at the shore, and up to 1 */
    throng_vec2 slope;
    float shadow;
} relief;

/* Each is 0 or 255. */
typedef struct cover {
    uint8_t wall, cliff, deck, padding;
} cover;

typedef struct layer {
    void *bytes;
    size_t size, capacity;
    bool is_fresh;
} layer;

struct stage {
    game *match;
    layer layers[LAYER_COUNT];
    float *lags; /* by unit, smoothed: 0 at full speed or at rest, and 1 if it cannot get on */
    throng_fog_texture *fog;
    int32_t fog_tick;
    way shown;
    int32_t cover_version; /* the game's ground_version when the cover was surveyed */
    char figures[256];
};

/* stage.c. Gives a layer this many bytes, keeping those that it has, and marks it fresh. */
void *resize_layer(stage *show, layer_kind kind, size_t size);
/* The same with an item for each cell. */
void *resize_cell_layer(stage *show, layer_kind kind, size_t item_size);

/* ground.c */
void survey_relief(stage *show);
void survey_cover(stage *show, throng_area area);

/* sprites.c */
void measure_lags(stage *show);
void compose_sprites(stage *show, bool heeds_fog);
/* The library's colours are for a pale ground, and the page's is dark. */
throng_colour brighten(throng_colour colour);

/* overlays.c */
void compose_overlays(stage *show, int32_t overlays, throng_area area, int32_t arrow_spacing);

#endif
