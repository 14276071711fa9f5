/* Lockstep: hashes that show where two machines part, and snapshots to rewind or join from. */
#ifndef THRONG_SNAPSHOT_H
#define THRONG_SNAPSHOT_H

#include "throng/crowd.h"
#include "throng/fog.h"

THRONG_BEGIN_DECLARATIONS

/* A hash of a module's own state, the same on every platform for one release. They change no
 * result, but remember the hashes of parts that have not changed, so each needs its object to
 * itself. */
uint64_t throng_grid_hash(throng_grid *grid);
uint64_t throng_flow_hash(throng_flow *flow);
uint64_t throng_crowd_hash(throng_crowd *crowd);
uint64_t throng_fog_hash(throng_fog *fog);

/* Objects made from one another. All but the grid may be NULL, though a crowd needs its flow. */
typedef struct throng_world {
    throng_grid *grid;
    throng_flow *flow;
    throng_crowd *crowd;
    throng_fog *fog;
} throng_world;

/* Destroys each object in turn, and sets it to NULL. */
void throng_world_destroy(throng_world *world);

/* Writes everything, pending edits and requests included, and sets `size` to the bytes needed. If
 * that is above `capacity` it returns THRONG_LIMIT_REACHED, and the bytes are of no use. */
throng_status throng_world_save(const throng_world *world, void *bytes, size_t capacity,
                                size_t *size);

typedef struct throng_restore_def {
    throng_runtime runtime;
    throng_flow_def flow;
    /* Optional: a world on the same map, such as the one being rewound. What has not changed is
     * then copied from it rather than worked out again. It affects only speed. */
    const throng_world *similar;
} throng_restore_def;

throng_restore_def throng_restore_default_def(void);

/* Makes new objects that go on exactly as the saved ones would, and take the same handles. No other
 * world is touched. `def` may be NULL for the defaults.
 *
 * Damaged data gives THRONG_BAD_FORMAT, and a newer format THRONG_UNSUPPORTED. On any failure
 * `problem`, which may be NULL, is set to static text with the reason. */
throng_status throng_world_restore(const void *bytes, size_t size, const throng_restore_def *def,
                                   throng_world *world, const char **problem);

THRONG_END_DECLARATIONS

#endif
