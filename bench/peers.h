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

/* Recast builds the mesh, and Detour searches it. */
typedef struct mesh_peer {
    void *(*build)(const scene *place);
    /* Builds one tile again, with the building as the only obstacle. */
    void (*rebuild_tile)(void *mesh, throng_cell within, throng_area building);
    float (*distance_to)(void *mesh, throng_vec2 point); /* INFINITY beyond two cells or so */
    bool (*find_corridor)(void *mesh, throng_vec2 from, throng_vec2 to);
    /* The corridor, and then its corners. Returns the length, or INFINITY if it falls short. */
    float (*find_path)(void *mesh, throng_vec2 from, throng_vec2 to);
    void (*close)(void *mesh);
} mesh_peer;

const mesh_peer *find_mesh_peer(void);

/* The settings of Recast's demo, in metres; its slope is 45 degrees. */
#define DEMO_CELL 0.3F
#define DEMO_HEIGHT 2.0F
#define DEMO_RADIUS 0.6F
#define DEMO_CLIMB 0.9F

/* Recast and Detour again, on triangles. Points are x, y and z. */
typedef struct model_peer {
    void *(*build)(const throng_mesh *mesh);
    void (*pick_point)(void *mesh, int32_t trial, float point[3]);
    /* As seen from above, or INFINITY if it falls short. */
    float (*measure_path)(void *mesh, const float from[3], const float to[3]);
    void (*close)(void *mesh);
} model_peer;

const model_peer *find_model_peer(void);

/* Units of the default definition, on the mesh peer's mesh. */
typedef struct crowd_peer {
    void *(*open)(void *mesh, int32_t count);
    void (*add)(void *state, throng_vec2 position, throng_vec2 goal);
    void (*send)(void *state, int32_t unit, throng_vec2 goal);
    void (*step)(void *state, float seconds);
    throng_vec2 (*velocity)(void *state, int32_t unit);
    void (*close)(void *state);
} crowd_peer;

const crowd_peer *find_crowd_peer(void);

#endif
