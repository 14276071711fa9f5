/* A small RTS that plays itself, on Throng's public API alone. Distances are in metres.
 *
 * Two players face each other across a river. Each has a column of walled bases, whose workers dig
 * the ore that pays for workshops and for new units. Nobody wins: the dead are replaced. */
#ifndef SKIRMISH_H
#define SKIRMISH_H

#include <throng/throng.h>

#define SKIRMISH_CELL_SIZE 2.0F

enum {
    SKIRMISH_TICKS_PER_SECOND = 20,
    SKIRMISH_PLAYERS = 2,
    SKIRMISH_FEWEST_UNITS = 40,
    SKIRMISH_MOST_UNITS = 20000,
    SKIRMISH_MOST_BASES = 16,
    SKIRMISH_PLOTS = 20 /* in a base */
};

typedef enum skirmish_kind {
    SKIRMISH_WORKER,
    SKIRMISH_SWORDSMAN,
    SKIRMISH_ARCHER,
    SKIRMISH_TANK,
    SKIRMISH_FLYER,
    SKIRMISH_KINDS
} skirmish_kind;

typedef enum skirmish_task {
    SKIRMISH_DEAD,
    /* Workers go round these three. */
    SKIRMISH_FETCHING,
    SKIRMISH_DIGGING,
    SKIRMISH_CARRYING,
    /* Soldiers go through these three, and break off from any of them to fight. */
    SKIRMISH_RALLYING,
    SKIRMISH_WAITING,
    SKIRMISH_ATTACKING
} skirmish_task;

/* Its index among the state's units is its user value in the crowd. A recruit takes over the record
 * of a dead unit, with its kind and its base. */
typedef struct skirmish_unit {
    throng_unit handle;
    throng_viewer eyes;
    throng_vec2 position;
    skirmish_kind kind;
    skirmish_task task;
    int32_t base, health;
    int32_t dug_at, reloaded_at; /* ticks */
    int32_t objective;           /* the base that it attacks, */
    int32_t ford;                /* and where it crosses the river */
    /* Flags, as wide as the rest so that no padding is hashed. A soldier is across once it has
     * passed the first waypoint of its attack. */
    int32_t is_across, is_fighting;
    throng_vec2 aim; /* of its last shot */
} skirmish_unit;

typedef struct skirmish_box {
    throng_vec2 low, high;
} skirmish_box;

/* Base n belongs to player n % SKIRMISH_PLAYERS. */
typedef struct skirmish_base {
    skirmish_box mine, hall, factory, gate;
    throng_vec2 factory_door, rally_point;
    int32_t ore;
    int32_t plots_tried, companies_sent;
    int32_t workshop_count;
    skirmish_box workshops[SKIRMISH_PLOTS];
} skirmish_base;

typedef struct skirmish_score {
    int32_t ore_harvested;
    int32_t workshops_built, workshops_refused; /* for being in the way */
    int32_t recruits_trained, recruits_rallied;
    int32_t kills[SKIRMISH_KINDS], deaths[SKIRMISH_KINDS];
} skirmish_score;

/* All that the game must save beside the world. It holds handles and indices, and no pointers. */
typedef struct skirmish_state {
    int32_t tick;
    int32_t base_count, unit_count;
    skirmish_score score;
    skirmish_base bases[SKIRMISH_MOST_BASES];
    skirmish_unit units[]; /* an equal run for each base */
} skirmish_state;

/* Some of the units, as the arrays that the library's batch calls take. */
typedef struct skirmish_batch {
    int32_t count;
    skirmish_unit **units;
    throng_unit *handles;
    throng_viewer *eyes;
    throng_vec2 *positions;
    throng_neighbour *enemies;
} skirmish_batch;

typedef struct skirmish {
    throng_world world;
    skirmish_state *state;
    /* These two are scratch space, and are not saved. */
    throng_search *search;
    skirmish_batch batch;
} skirmish;

/* A failed call to the library, or a lack of memory, ends the program. */

/* The map grows with the count, which is rounded down to the same for each base. NULL if it is not
 * from SKIRMISH_FEWEST_UNITS to SKIRMISH_MOST_UNITS. */
skirmish *skirmish_create(int32_t unit_count, throng_runtime runtime);
void skirmish_destroy(skirmish *game);
void skirmish_tick(skirmish *game);

/* The caller frees the bytes. They are for this build of the game to restore, and are trusted. */
void *skirmish_save(const skirmish *game, size_t *size);
skirmish *skirmish_restore(const void *bytes, size_t size, throng_runtime runtime);
uint64_t skirmish_hash(const skirmish *game);

/* Draws the buildings, and the shots of the last few ticks. */
void skirmish_draw_scenery(const skirmish *game, const throng_draw *draw);
throng_colour skirmish_colour(const skirmish_unit *unit);

static inline int32_t skirmish_player(int32_t base) {
    return base % SKIRMISH_PLAYERS;
}

#endif
