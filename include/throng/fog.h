/* Fog of war. It needs only a grid.
 *
 * Changes to viewers, entities and the grid show after the next throng_fog_update. Cells here are
 * fog cells, each `scale` grid cells across; positions and ranges are in world units. */
#ifndef THRONG_FOG_H
#define THRONG_FOG_H

#include "throng/edit.h"

THRONG_BEGIN_DECLARATIONS

#define THRONG_MAX_FOG_SCALE 16
#define THRONG_MAX_SIGHT_CELLS 1023

typedef struct throng_fog throng_fog;

typedef struct throng_fog_def {
    int32_t player_count; /* up to THRONG_MAX_PLAYERS; 8 by default */
    /* From 1, the default. A fog cell has the mean height of its grid cells, and blocks sight if at
     * least half of them do. A viewer in such a cell, or within two grid cells of anything that
     * blocks sight, goes by the grid's cells instead, so that the thinnest wall stops it. */
    int32_t scale;
    bool painted_walls_block; /* cells painted THRONG_PAINT_BLOCKED block sight; true by default */
} throng_fog_def;

throng_fog_def throng_fog_default_def(void);
/* `def` may be NULL for the defaults. */
throng_status throng_fog_create(const throng_grid *grid, const throng_fog_def *def,
                                throng_fog **fog);
void throng_fog_destroy(throng_fog *fog);

/* Redoes, once each, the viewers that have changed or whose ground has. It never allocates. */
void throng_fog_update(throng_fog *fog);

/* Lets a player see what others see: bit n is player n. A player always has their own sight. */
throng_status throng_fog_share(throng_fog *fog, int32_t player, uint32_t allies);

typedef struct throng_viewer {
    uint32_t index, generation;
} throng_viewer;

/* Sight is stopped by ground above the eye, which stays unseen, and by whatever blocks sight, whose
 * near face is seen. A viewer inside an opaque obstacle sees through that obstacle, and no other.
 * One within 1/64 of a grid cell of its edge only touches it, and sees its own side. */
typedef enum throng_sight {
    THRONG_SIGHT_FLOOD, /* spreads from cell to cell within the range, so it bends round corners */
    THRONG_SIGHT_LINES, /* straight lines between cell centres; slower */
    THRONG_SIGHT_FLYING /* the whole disc */
} throng_sight;

typedef struct throng_viewer_def {
    throng_vec2 position;
    float range;      /* between cell centres; up to THRONG_MAX_SIGHT_CELLS fog cells */
    float eye_height; /* above the ground of its fog cell; 2 by default */
    int32_t player;
    throng_sight sight;
    /* As in a throng_place. On a deck the eye is above the deck, and only higher
     * ground stops its sight. Decks themselves hide nothing. */
    int32_t level;
} throng_viewer_def;

throng_viewer_def throng_viewer_default_def(void);
throng_status throng_fog_add_viewer(throng_fog *fog, const throng_viewer_def *def,
                                    throng_viewer *viewer);
throng_status throng_fog_set_viewer(throng_fog *fog, throng_viewer viewer,
                                    const throng_viewer_def *def);
/* Those that stay in their fog cell cost nothing at the update, unless they are close to a wall. */
throng_status throng_fog_move_viewers(throng_fog *fog, const throng_viewer *viewers,
                                      const throng_vec2 *positions, int32_t count);
/* The same for places, such as those of throng_crowd_read_places. */
throng_status throng_fog_move_viewers_at(throng_fog *fog, const throng_viewer *viewers,
                                         const throng_place *places, int32_t count);
throng_status throng_fog_remove_viewer(throng_fog *fog, throng_viewer viewer);

typedef enum throng_visibility {
    THRONG_FOG_HIDDEN,   /* never seen */
    THRONG_FOG_EXPLORED, /* seen before, but not now */
    THRONG_FOG_VISIBLE
} throng_visibility;

/* These three give THRONG_FOG_HIDDEN, or 0, off the map and for a player that does not exist. */
throng_visibility throng_fog_at(const throng_fog *fog, int32_t player, throng_vec2 position);
void throng_fog_at_many(const throng_fog *fog, int32_t player, const throng_vec2 *positions,
                        int32_t count, throng_visibility *results);
/* Bit n is set if player n sees the position now. */
uint32_t throng_fog_seen_by(const throng_fog *fog, throng_vec2 position);

/* The cells that a player began or ceased to see in the last update, in no stated order. `count` is
 * how many there are, even if more than `capacity`. */
throng_status throng_fog_changes(const throng_fog *fog, int32_t player, throng_cell *cells,
                                 int32_t capacity, int32_t *count);

typedef struct throng_fog_info {
    int32_t width, height; /* in fog cells */
    int32_t scale;
    int32_t player_count;
    int32_t viewers_redone; /* in the last update */
} throng_fog_info;

throng_fog_info throng_fog_describe(const throng_fog *fog);

/* Something whose coming into view matters. A player sees it if they see any of its footprint. */
typedef struct throng_entity {
    uint32_t index, generation;
} throng_entity;

typedef struct throng_entity_def {
    throng_vec2 position;
    throng_vec2 half_size; /* of the footprint around the position; zero by default */
    bool is_static;        /* it stays revealed once seen */
} throng_entity_def;

throng_entity_def throng_entity_default_def(void);
throng_status throng_fog_add_entity(throng_fog *fog, const throng_entity_def *def,
                                    throng_entity *entity);
throng_status throng_fog_move_entities(throng_fog *fog, const throng_entity *entities,
                                       const throng_vec2 *positions, int32_t count);
/* It gives no event. */
throng_status throng_fog_remove_entity(throng_fog *fog, throng_entity entity);
/* Bit n of `players` is set if it is revealed to player n. */
throng_status throng_fog_revealed_to(const throng_fog *fog, throng_entity entity,
                                     uint32_t *players);

typedef struct throng_fog_event {
    throng_entity entity;
    uint32_t appeared, disappeared; /* sets of players */
} throng_fog_event;

/* The last update's events. They last until the fog next changes. */
const throng_fog_event *throng_fog_events(const throng_fog *fog, int32_t *count);

/* One player's fog as bytes for a renderer. It is no part of the simulation, and only reads the
 * fog. */
typedef struct throng_fog_texture throng_fog_texture;

typedef struct throng_fog_texture_def {
    int32_t player;
    int32_t upscale;    /* pixels per fog cell, from 1 to 8; above 1 they are smoothly blended */
    float fade_seconds; /* for a change of 255; the default, 0, is at once */
    uint8_t levels[3];  /* by throng_visibility; 0, 110 and 255 by default */
} throng_fog_texture_def;

typedef struct throng_fog_pixels {
    const uint8_t *pixels; /* row by row; they belong to the texture */
    int32_t width, height;
    throng_area dirty; /* holds every pixel that changed; all of them at first, and 0×0 for none */
} throng_fog_pixels;

throng_fog_texture_def throng_fog_texture_default_def(void);
throng_status throng_fog_texture_create(const throng_fog *fog, const throng_fog_texture_def *def,
                                        throng_fog_texture **texture);
void throng_fog_texture_destroy(throng_fog_texture *texture);
/* Call it once a frame, with the time since the last. `fog` may be any of the same size and
 * players, such as a restored one. */
throng_status throng_fog_texture_update(throng_fog_texture *texture, const throng_fog *fog,
                                        float seconds, throng_fog_pixels *pixels);

THRONG_END_DECLARATIONS

#endif
