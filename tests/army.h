/* A world with a crowd on it. */
#ifndef TESTS_ARMY_H
#define TESTS_ARMY_H

#include "tests/reference.h"

enum {
    ARMY_LIMIT = 1000
};

/* The arrays are read afresh after every tick. */
typedef struct army {
    world scene;
    throng_crowd *crowd;
    int count;
    throng_unit units[ARMY_LIMIT];
    float radii[ARMY_LIMIT];
    throng_vec2 positions[ARMY_LIMIT], velocities[ARMY_LIMIT];
    throng_unit_state states[ARMY_LIMIT];
} army;

/* Takes the world over, and builds it if need be. */
army *raise_army(world scene);
void disband(army *host);

/* Returns the index of the first. */
int recruit(army *host, int count, throng_vec2 centre, float radius, int player);
void put_unit(const army *host, int index, throng_vec2 position);
void order_to(army *host, int first, int count, throng_vec2 goal, throng_formation formation);

/* Fails the test if any unit ends a tick nearer to a wall than its radius. */
void run_ticks(army *host, int ticks);
/* Runs until none is moving, and returns the ticks taken. */
int run_to_rest(army *host, int most_ticks);

int count_state(const army *host, int first, int count, throng_unit_state state);
/* As a share of two radii. */
double worst_overlap(const army *host);

#endif
