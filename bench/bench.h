/* The benchmark: scenes, rows, and a harness that times Throng and a peer by turns. */
#ifndef BENCH_H
#define BENCH_H

#include "cli/places.h"
#include "cli/world.h"

/* A map to measure on. Its grid has one thread. */
typedef struct scene {
    const char *name;
    throng_grid_def def; /* points into the world's map */
    world stage;
    places picker;
    bool *is_open;           /* by cell, for peers */
    throng_scenario queries; /* the rows published for a public map */
    throng_mesh mesh;
} scene;

/* One contestant. Only `run` is timed; `before` and `after` may be NULL. */
typedef struct contestant {
    void *state;
    void (*before)(void *state, int32_t trial);
    void (*run)(void *state, int32_t trial);
    void (*after)(void *state, int32_t trial);
} contestant;

/* Times in microseconds: the median, and the distance between the quartiles as a share of it. */
typedef struct timing {
    double median, spread;
    double high, worst; /* the 99th percentile, and the slowest */
    double mean;
} timing;

enum {
    SERIES_LENGTH = 6,
    MOST_FIGURES = 16
};

typedef struct figure {
    const char *name;
    double value;
} figure;

typedef struct result {
    timing ours, theirs;
    const char *peer;       /* or NULL */
    const char *extra_name; /* one more figure, or NULL */
    double extra;
    const char *second_name; /* and another */
    double second;
    /* Figures at even intervals, from a row that makes its own scene. */
    const char *series_name; /* or NULL */
    double series[SERIES_LENGTH];
    /* Figures of quality, from such a row. */
    figure figures[MOST_FIGURES];
    int32_t figure_count;
    bool shows_worst; /* whether our slowest trial is reported too */
} result;

/* Runs each trial for us and then for the peer, if it has a `run`, after one untimed trial. Times
 * are divided by `per_trial`. */
result race(contestant ours, contestant theirs, int32_t trials, double per_trial);

/* The same, with the peer named in the result. Without its `state`, ours runs alone. */
result race_peer(contestant ours, const char *peer, contestant theirs, int32_t trials);

static inline result time_alone(contestant ours, int32_t trials, double per_trial) {
    const contestant nobody = {NULL, NULL, NULL, NULL};
    return race(ours, nobody, trials, per_trial);
}

/* Returns the claim at which the work failed, or NULL. Work that fails leaks what it had made. */
const char *try_out(void (*work)(void *state), void *state);
/* A wrong answer, or a failed call, ends the work that is being tried out. The claim must outlast
 * it. */
void insist(bool condition, const char *claim);
#define MUST(call) insist((call) == THRONG_OK, #call)
void *bench_allocate(size_t count, size_t size); /* zeroed */

/* An allocator that keeps the number of bytes in use. */
throng_allocator counting_allocator(size_t *bytes);

typedef enum scene_set {
    SCENES_STRATEGY, /* the geometric mean over five StarCraft maps */
    SCENES_TIGHT,    /* the worse of a maze and a field of rubble */
    SCENES_WEIGHTED, /* generated hills */
    SCENES_MESHES,   /* the geometric mean over Recast's samples; such a scene has only its mesh */
    SCENES_NONE      /* the row makes its own */
} scene_set;

/* Returns false after the last scene of a set. */
bool open_scene(scene *place, const options *given, scene_set set, int32_t index);
/* Generated terrain, for rows that make their own scenes. */
void open_generated_scene(scene *place, throng_terrain_style style, int32_t side, int32_t threads);
void open_flat_scene(scene *place, int32_t width, int32_t height);
/* Makes the grid and the flow again, with their bytes counted. */
void count_scene_bytes(scene *place, size_t *bytes);
/* Generated cliffs, so counted. */
void open_counted_scene(scene *place, int32_t side, size_t *bytes);
void close_scene(scene *place);

/* The same place for the same trial: anywhere on the scene's largest island. */
throng_vec2 scene_position(const scene *place, int32_t trial);

typedef struct journey {
    throng_vec2 start, goal;
} journey;

/* A row of the map's scenario, if it has one, or else two positions. Trials spread over all
 * lengths. */
journey scene_journey(const scene *place, int32_t trial);

/* `setting` tells apart the rows that share a function. */
typedef result row_function(scene *place, int32_t setting);

row_function row_field, row_field_threads, row_tile, row_sample, row_order, row_route,
    row_waypoints, row_reaim, row_requests;
row_function row_crowd, row_crowd_sized, row_crowd_threads, row_crowd_mixed;
row_function row_own_goals, row_jam, row_battle, row_scenes, row_hrvo;
row_function row_navmesh_build, row_navmesh_edit, row_navmesh_path, row_navmesh_exact;
row_function row_fog, row_fog_hills;
/* The settings of row_snapshot. */
enum {
    SNAPSHOT_HASH,
    SNAPSHOT_SAVE,
    SNAPSHOT_RESTORE,
    SNAPSHOT_WITH_FOG = 4
};

row_function row_snapshot, row_tide;
row_function row_match, row_long_match, row_scale_map, row_scale_field, row_scale_crowd;
row_function row_quick_route, row_flood;
row_function row_build, row_edit, row_edit_sized, row_memory_grid, row_memory_tile, row_burst;
row_function row_edit_in_crowd, row_build_mesh;

/* For more than one row. The peer may be NULL. */
struct mesh_peer;
result time_builds(const scene *place, const struct mesh_peer *peer, int32_t count);
result time_whole_fields(const scene *place, int32_t count, double per_trial);

#endif
