/* Rows for hashing, saving and restoring a 512×512 map with 10,000 units on the march. */
#include "bench/army.h"

#include <stdlib.h>

enum {
    SIDE = 512,
    UNITS = 10000,
    PLAYERS = 8
};

typedef struct snapshot_trial {
    army host;
    throng_world live, restored;
    throng_viewer viewers[UNITS];
    throng_vec2 positions[UNITS];
    void *bytes;
    size_t capacity, size;
    uint64_t hash;
} snapshot_trial;

static void hash_world(void *state, int32_t trial) {
    (void)trial;
    snapshot_trial *trials = state;
    const throng_world *live = &trials->live;
    trials->hash = throng_grid_hash(live->grid) + throng_flow_hash(live->flow) +
                   throng_crowd_hash(live->crowd) +
                   (live->fog != NULL ? throng_fog_hash(live->fog) : 0);
}

static void save_world(void *state, int32_t trial) {
    (void)trial;
    snapshot_trial *trials = state;
    MUST(throng_world_save(&trials->live, trials->bytes, trials->capacity, &trials->size));
}

static void play_tick(void *state, int32_t trial) {
    snapshot_trial *trials = state;
    army_tick(&trials->host, trial);
    if (trials->live.fog != NULL) {
        MUST(throng_crowd_read(trials->live.crowd, trials->host.units, UNITS, trials->positions,
                               NULL, NULL));
        MUST(throng_fog_move_viewers(trials->live.fog, trials->viewers, trials->positions, UNITS));
        throng_fog_update(trials->live.fog);
    }
}

/* A rewind of three ticks. */
static void save_and_play(void *state, int32_t trial) {
    snapshot_trial *trials = state;
    save_world(trials, trial);
    trials->hash = throng_crowd_hash(trials->live.crowd);
    for (int32_t tick = 0; tick < 3; tick++) {
        play_tick(trials, trial);
    }
}

static void restore_world(void *state, int32_t trial) {
    (void)trial;
    snapshot_trial *trials = state;
    const throng_restore_def def = {.runtime.jobs.worker_count = 1, .similar = &trials->live};
    MUST(throng_world_restore(trials->bytes, trials->size, &def, &trials->restored, NULL));
}

static void check_restored(void *state, int32_t trial) {
    (void)trial;
    snapshot_trial *trials = state;
    insist(throng_crowd_hash(trials->restored.crowd) == trials->hash,
           "the restored crowd is the saved one");
    throng_world_destroy(&trials->restored);
}

static void add_fog(snapshot_trial *trials) {
    MUST(throng_fog_create(trials->live.grid, NULL, &trials->live.fog));
    add_viewers(trials->live.fog, trials->viewers, UNITS, PLAYERS);
    play_tick(trials, 0);
}

result row_snapshot(scene *place, int32_t setting) {
    open_generated_scene(place, THRONG_TERRAIN_CLIFFS, SIDE, 1);
    snapshot_trial *trials = bench_allocate(1, sizeof *trials);
    trials->host = raise_army(place, UNITS);
    trials->live = (throng_world){place->stage.grid, place->stage.flow, trials->host.crowd, NULL};
    if ((setting & SNAPSHOT_WITH_FOG) != 0) {
        add_fog(trials);
    }
    (void)throng_world_save(&trials->live, NULL, 0, &trials->size);
    trials->capacity = 2 * trials->size;
    trials->bytes = bench_allocate(trials->capacity, 1);
    const contestant contestants[] = {
        [SNAPSHOT_HASH] = {trials, play_tick, hash_world, NULL},
        [SNAPSHOT_SAVE] = {trials, play_tick, save_world, NULL},
        [SNAPSHOT_RESTORE] = {trials, save_and_play, restore_world, check_restored}};
    result outcome = time_alone(contestants[setting & ~SNAPSHOT_WITH_FOG], 21, 1);
    outcome.extra_name = "saved_bytes";
    outcome.extra = (double)trials->size;
    throng_fog_destroy(trials->live.fog);
    disband_army(&trials->host);
    free(trials->bytes);
    free(trials);
    return outcome;
}
