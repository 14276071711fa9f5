/* Squads that camp all over a map, each marching to a place at least 70 cells off. */
#ifndef BENCH_ARMY_H
#define BENCH_ARMY_H

#include "bench/bench.h"

enum {
    ARMY_WARMING_TICKS = 100,
    ARMY_SQUAD = 250
};

typedef struct army {
    world *stage;
    throng_crowd *crowd;
    throng_unit *units;
    journey *journeys; /* by unit */
    int32_t count;
} army;

/* They are already five seconds on their way. The count is a multiple of ARMY_SQUAD. */
army raise_army(scene *place, int32_t count);
/* The same, but each squad's units are scattered through the crowd's memory. */
army raise_mixed_army(scene *place, int32_t count);
void disband_army(army *host);
void army_tick(void *state, int32_t trial);

/* The map grows with the army, so that squads meet equally often. */
int32_t army_map_side(int32_t count);

/* A viewer for each unit, with squads dealt to players in turn. They have yet to be moved. */
void add_viewers(throng_fog *fog, throng_viewer *viewers, int32_t count, int32_t players);

#endif
