/* The simulation. It knows nothing of windows, and runs at a fixed rate. */
#ifndef SANDBOX_GAME_H
#define SANDBOX_GAME_H

#include "examples/skirmish/skirmish.h"

#define TICK_SECONDS 0.05F

enum {
    SQUADS = 16, /* the even ones are the user's */
    MOST_UNITS = 4000,
    MOST_BUILDINGS = 256,
    MOMENTS = 30
};

typedef struct building {
    throng_obstacle obstacle;
    throng_vec2 low, high;
} building;

/* What the game must save beside the library's snapshot. Handles stay valid across a restore. */
typedef struct records {
    int32_t tick;
    throng_field field; /* to the last goal, for the overlays; its generation is 0 before any */
    building buildings[MOST_BUILDINGS];
    int32_t building_count;
} records;

typedef struct moment {
    records kept;
    void *bytes;
    size_t size;
} moment;

typedef struct game {
    skirmish
        *battle; /* or NULL. If there is one, the world is its own, and the user only watches */
    throng_world world;
    throng_grid_info map;
    records now;
    moment history[MOMENTS]; /* a second apart, the oldest first */
    int32_t moment_count;
    int32_t ground_version; /* rises whenever the map may look different */
    int32_t open_cells;     /* in the skirmish, where they tell of a new building */

    int32_t unit_count;
    int32_t squad_starts[SQUADS + 1];
    throng_unit units[MOST_UNITS];
    throng_viewer viewers[MOST_UNITS];
    throng_vec2 positions[MOST_UNITS], last_positions[MOST_UNITS];
    throng_colour colours[MOST_UNITS];
    float radii[MOST_UNITS];
    bool is_ours[MOST_UNITS], is_selected[MOST_UNITS];
} game;

static inline bool game_is_alive(const game *match, int32_t index) {
    return match->units[index].generation != 0;
}

/* Ends the program if a call fails that only a lack of memory could make fail. */
void require(throng_status status);
void *require_memory(void *block);

/* setup.c. Without a path the map is generated. NULL, with the reason, if it cannot be read. */
game *game_create(const char *path, throng_message *message);
game *game_create_skirmish(void);
void game_destroy(game *match);

/* game.c */
void game_tick(game *match);
void game_remember(game *match);
void game_rewind(game *match);
uint64_t game_hash(const game *match);
throng_vec2 game_random_place(const game *match, uint32_t seed, float left, float right);

/* spectator.c. Reads the skirmish's units again, after any change to it. */
void game_follow_skirmish(game *match);

/* orders.c. Positions may be off the map. */
void game_select(game *match, throng_vec2 corner, throng_vec2 opposite);
/* Writes up to MOST_UNITS, and returns how many. */
int32_t game_list_selected(const game *match, throng_unit *units);
/* That of the floor which is seen from above. */
int32_t game_top_level(const game *match, throng_vec2 position);
void game_move(game *match, throng_vec2 goal, throng_formation formation);
void game_hold(game *match);
/* Puts up a building, or pulls down the one that is there. */
void game_build(game *match, throng_vec2 place);

#endif
