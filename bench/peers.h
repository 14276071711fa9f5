/* Other libraries, which only `make bench` links. Without them, each of these gives NULL. */
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "bench/bench.h"

typedef struct field_peer {
    const char *name;
    void *(*open)(const scene *place);
    void (*solve)(void *state, throng_cell goal);
    float (*cost_at)(void *state, throng_cell cell); /* INFINITY where there is no way */
    void (*close)(void *state);
} field_peer;

const field_peer *find_field_peer(void);

enum {
    PEER_VIEWERS = 10000
};

typedef struct sight_peer {
    const char *name;
    void *(*open)(const scene *place, int32_t range);
    void (*stand_at)(void *state, int32_t viewer, throng_cell eye); /* not timed */
    void (*look)(void *state, int32_t viewer);
    bool (*sees)(void *state, int32_t viewer, throng_cell offset);
    void (*close)(void *state);
} sight_peer;

const sight_peer *find_sight_peer(void);

#endif
