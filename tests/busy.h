/* One busy scene: hills and cliffs, units of three sizes and many manners, orders of every kind,
 * edits, gates, links and fog, under a tight budget. It uses the public API alone, and no test
 * framework, so that it also runs on other platforms. A tick depends only on its number and the
 * world. */
#ifndef TESTS_BUSY_H
#define TESTS_BUSY_H

#include "throng/snapshot.h"

enum {
    BUSY_SQUADS = 8,
    BUSY_SQUAD = 33, /* so that there are enough for threads to share both the step and the sort */
    BUSY_UNITS = BUSY_SQUADS * BUSY_SQUAD,
    BUSY_OBSTACLES = 5
};

/* All but the world are handles, so a copy of this serves a restored world. */
typedef struct busy {
    throng_world world;
    int32_t tick;
    throng_unit units[BUSY_UNITS];
    throng_viewer viewers[BUSY_UNITS];
    throng_entity entities[BUSY_UNITS];
    throng_obstacle obstacles[BUSY_OBSTACLES];
    throng_link link;
    throng_field field;
} busy;

/* Any failed call ends the program. */
void busy_begin(busy *scene, throng_runtime runtime, size_t cache_bytes);
/* It ends with edits and orders pending. */
void busy_tick(busy *scene);
void busy_hash(const busy *scene, uint64_t hashes[4]);

/* Asks everything that a player's interface might. Any number of threads may do so at once. */
void busy_ask(const busy *scene, int32_t seed);

/* The caller frees the bytes. */
void *busy_save(const busy *scene, size_t *size);

#endif
