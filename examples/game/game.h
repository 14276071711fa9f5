/* The game that the sandbox and the web page both play. It knows nothing of windows, and runs at a
 * fixed rate. Its maps have their corner at the origin. */
#ifndef GAME_H
#define GAME_H

#include "examples/skirmish/skirmish.h"

#define TICK_SECONDS 0.05F

enum {
    MOST_SQUADS = 64,
    MOST_BUILDINGS = 256
};

/* What the game knows of a unit. */
typedef struct member {
    throng_vec2 position, last_position;
    int32_t level;
    throng_unit_state state;
    throng_colour colour;
    float radius, speed;
    bool is_selected;
    bool is_led; /* the user has given it an order, so it no longer marches with its squad */
} member;

/* A place from the map's middle, in radians and in shares of its sides. */
typedef struct orbit {
    float bearing, reach;
} orbit;

/* A run of units that marches by itself: to and fro, or round the map. */
typedef struct squad {
    int32_t first, count;
    throng_vec2 ends[2]; /* where it starts, and where it goes first */
    bool roams;
    orbit start; /* if it roams */
} squad;

typedef struct building {
    throng_obstacle obstacle;
    throng_vec2 low, high;
} building;

/* What the game must save beside the library's snapshot and its members. Handles stay valid across
 * a restore. */
typedef struct records {
    int32_t tick;
    int32_t marches[MOST_SQUADS]; /* that each squad has begun */
    throng_goal goal;             /* the user's last, or until there is one, the first squad's */
    bool is_users_goal;
    building buildings[MOST_BUILDINGS];
    int32_t building_count;
} records;

typedef struct game {
    /* If there is a battle, the world is its own, and the user only watches. */
    skirmish *battle;
    throng_world world;
    throng_grid_info map;
    records now;
    int32_t ground_version; /* rises whenever the map may look different */
    int32_t open_cells;     /* in the skirmish, where they tell of a new building */

    squad squads[MOST_SQUADS];
    int32_t squad_count;
    int32_t unit_count;
    throng_unit *units;
    member *members;
    /* Player 0 sees through one unit in every few. */
    int32_t scout_count;
    throng_unit *scouts;
    throng_viewer *viewers;
    /* Scratch space for batch calls, with room for every unit. */
    throng_unit *listed;
    throng_place *places;
    throng_unit_state *states;
} game;

static inline bool game_is_alive(const game *match, int32_t index) {
    return match->units[index].generation != 0;
}

static inline bool game_shows(const game *match, const member *unit, bool heeds_fog) {
    return !heeds_fog || throng_fog_at(match->world.fog, 0, unit->position) == THRONG_FOG_VISIBLE;
}

/* setup.c. These two end the program if a call fails that only a lack of memory could make fail. */
void require(throng_status status);
void *require_memory(void *block);
/* Takes over the grid, and has room for so many units. */
game *game_create(throng_grid *grid, int32_t capacity);
game *game_create_skirmish(int32_t unit_count);
void game_destroy(game *match);
/* Adds a squad of `plan.count` units like `def`, at the first of the game's scratch places. */
void game_enlist(game *match, squad plan, throng_unit_def def, throng_colour colour);
/* The same around the squad's first end. False, and no squad, if there is no room there. */
bool game_encamp(game *match, squad plan, throng_unit_def def, throng_colour colour);

/* scenes.c */
typedef struct game_scene {
    const char *name;
    game *(*create)(int32_t unit_count); /* with about that many */
    int32_t usual_count;
} game_scene;

/* Both give NULL if there is none. */
const game_scene *game_scene_at(int32_t index);
const game_scene *game_scene_named(const char *name);

/* armies.c. Two armies on any map, which it takes over; fewer units if the map is cramped. */
game *game_create_armies(throng_grid *grid, int32_t unit_count);

/* maps.c */
throng_grid *game_generate_highlands(int32_t unit_count);
/* The message holds the reader's notes; or the reason, if the result is NULL. A heightmap is
 * thinned to fit `longest_side`. */
throng_grid *game_read_map(const char *path, throng_encoding encoding, int32_t longest_side,
                           throng_message *message);

/* bridge.c */
game *game_create_bridge(int32_t unit_count);

/* game.c */
void game_tick(game *match);
uint64_t game_hash(const game *match);
/* The floor that is seen from above. */
throng_place game_top_place(const game *match, throng_vec2 position);
bool game_is_under_deck(const game *match, const member *unit);

/* marches.c */
void game_march(game *match);
/* Open ground near a place, if there is any. */
throng_vec2 game_random_place(const game *match, uint32_t seed, orbit near);

/* spectator.c. Reads the skirmish's units again, after any change to it. */
void game_follow_skirmish(game *match);

/* orders.c. Positions may be off the map. */
void game_select(game *match, throng_vec2 corner, throng_vec2 opposite, bool heeds_fog);
/* Lists them in the game's scratch space, and returns how many. */
int32_t game_list_selected(const game *match);
void game_move(game *match, throng_vec2 goal, throng_formation formation);
void game_hold(game *match);

/* way.c. A field to the game's goal, for the overlays. It starts as all zeros. */
typedef struct way {
    throng_flow *flow;
    throng_field field;
    throng_goal goal;
} way;

/* Brings it up to date, and returns whether it has changed. */
bool way_update(way *shown, const game *match);
/* Call it before the game's grid is destroyed or replaced. */
void way_clear(way *shown);

/* building.c. Likewise. */
/* Puts up a building, or pulls down the one that is there. */
void game_build(game *match, throng_vec2 place);
/* Draws or erases a stroke of wall on the top floor, and returns the cells that it looked at. */
throng_area game_paint_wall(game *match, throng_vec2 from, throng_vec2 to, float radius,
                            bool is_wall);

#endif
