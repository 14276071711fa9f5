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

#endif
