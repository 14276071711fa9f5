/* What the page's worker calls: a game, and the arrays from which the page draws it. Every function
 * here is exported. Positions and lengths are in cells. */
#ifndef WEB_STAGE_H
#define WEB_STAGE_H

#include "examples/game/game.h"

typedef struct stage stage;

/* Each gives NULL if it fails. */
stage *stage_open_scene(const char *name, int32_t unit_count);
stage *stage_open_map(const char *path, throng_encoding encoding, int32_t unit_count);
/* Why the last map did not open, or else the reader's notes on it. */
const char *stage_message(void);
/* Whether a file is a colour image that another encoding would read. */
bool stage_needs_encoding(const char *path);
void stage_close(stage *show);

void stage_tick(stage *show);
void stage_select(stage *show, float x, float y, float to_x, float to_y, bool heeds_fog);
void stage_move(stage *show, float x, float y);
void stage_paint(stage *show, float x, float y, float to_x, float to_y, float radius, bool is_wall);

/* worker.js has the same lists. */
enum {
    OVERLAY_FIELD = 1,
    OVERLAY_PORTALS = 2,
    OVERLAY_FOG = 4
};

typedef enum layer_kind {
    LAYER_UNITS, /* a sprite for each */
    LAYER_LINES, /* a stroke for each */
    /* The rest have an item for each cell. */
    LAYER_RELIEF,  /* a relief */
    LAYER_COVER,   /* a cover */
    LAYER_SCENERY, /* a colour: the skirmish's buildings */
    LAYER_COSTS,   /* a float: from the field's goal */
    LAYER_LIGHT,   /* a byte: what the fog lets through */
    LAYER_COUNT
} layer_kind;

/* Brings the layers up to date for a view of these cells, with arrows so far apart. Returns the
 * figures of protocol.d.ts as JSON. */
const char *stage_compose(stage *show, int32_t overlays, int32_t x, int32_t y, int32_t width,
                          int32_t height, int32_t arrow_spacing);
/* NULL if the layer is as it was when last taken. */
const void *stage_take_layer(stage *show, layer_kind kind);
size_t stage_layer_size(const stage *show, layer_kind kind);

#endif
