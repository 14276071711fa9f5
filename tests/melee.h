/* A random match through the public API, on all four modules. Each call draws its own arguments, so
 * two games that start it from one seed make the same call. */
#ifndef TESTS_MELEE_H
#define TESTS_MELEE_H

#include "tests/ledger.h"

enum {
    MELEE_WIDTH = 112,
    MELEE_HEIGHT = 64,
    MELEE_CLASSES = 3,
    MELEE_PLAYERS = 4,
    MELEE_LAYERS = 3,
    MELEE_SQUADS = 10,
    MELEE_SQUAD = 30, /* so that there are enough for threads to share the step */
    MELEE_THINGS = 8  /* of each other kind */
};

/* Generation 0 marks a free place. */
typedef struct melee_handles {
    throng_unit units[MELEE_SQUADS][MELEE_SQUAD];
    int32_t unit_counts[MELEE_SQUADS];
    throng_obstacle obstacles[MELEE_THINGS];
    throng_link links[MELEE_THINGS];
    throng_field fields[MELEE_THINGS];
    throng_goal_kind goal_kinds[MELEE_THINGS];
    throng_viewer viewers[MELEE_THINGS];
    throng_entity entities[MELEE_THINGS];
} melee_handles;

typedef struct melee {
    throng_world world;
    throng_grid_info map;
    melee_handles handles;
    int32_t teams[MELEE_PLAYERS];
    int favourite; /* the seed of the requests that it repeats */
    ledger books;
    int32_t workers; /* for backward_jobs */

    int fault_in; /* the number, from 1, of the next argument to spoil; or 0 */
    bool is_spoilt;
} melee;

/* Each makes a call that changes the world, or none if there is nothing to make it on. */
typedef struct melee_call {
    const char *name;
    throng_status (*make)(melee *game);
    int weight;
    throng_status excuse; /* a refusal that sound arguments may meet */
} melee_call;

#define MELEE_CALL(name, weight, excuse)                                                           \
    { #name, name, weight, THRONG_##excuse }

const melee_call *draw_call(void);
extern const melee_call melee_crowd_calls[]; /* the last is all zeros */
extern const melee_call melee_recruit;       /* adds a unit */

/* The game as a whole, in melee.c. The map follows from the random numbers. */
void melee_begin(melee *game, throng_runtime runtime, size_t cache_bytes);
void melee_update(const melee *game, int32_t budget, float seconds);
/* A hash of what a player's interface is told, when it asks about random places. */
uint64_t melee_look(melee *game);
/* Removes all that the handles name. */
void melee_clear(melee *game);

/* Arguments, in melee_arguments.c. Any of them may be the one that is spoilt, and then no call may
 * accept it. Draw one to a statement, since C leaves the order within one open. */
bool spoils(melee *game);
float draw_number(melee *game, float low, float high);
float draw_length(melee *game, float least_cells, float most_cells);
int32_t draw_below(melee *game, int32_t limit);
uint32_t draw_mask(int bits); /* often none, or all 32; never spoilt */
throng_vec2 draw_point(melee *game);
void draw_points(melee *game, throng_vec2 *points, int32_t count);
throng_area draw_area(melee *game, int32_t longest_side);
throng_mover draw_mover(melee *game);
/* These two may point into the array. */
throng_shape draw_shape(melee *game, throng_vec2 corners[4]);
throng_goal draw_goal(melee *game, throng_cell cells[3], bool may_move);

/* A spoilt handle is of an earlier or later generation, or far out of range. */
void spoil_handle(melee *game, uint32_t *index, uint32_t *generation);
#define SPOIL_HANDLE(game, handle) spoil_handle(game, &(handle).index, &(handle).generation)

#endif
