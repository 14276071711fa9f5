/* throng sim: the state of a running script. */
#ifndef CLI_SIM_H
#define CLI_SIM_H

#include "cli/commands.h"

enum {
    LONGEST_NAME = 63,
    MOST_WORDS = 80,
    NO_PLAYER = -1
};

#define TICK_SECONDS 0.05F
#define DEGREES_IN_RADIAN 57.29578F

typedef struct name {
    char text[LONGEST_NAME + 1];
} name;

/* What is kept about a unit beside the crowd's own state. */
typedef struct member {
    int32_t number; /* counts every unit that the script has spawned */
    float radius;
    throng_vec2 heading;  /* when it last moved */
    throng_viewer viewer; /* generation 0 if it has no sight */
} member;

typedef struct group {
    name title;
    throng_unit *units;
    member *members;
    int32_t count;
} group;

typedef struct block {
    name title;
    throng_obstacle obstacle;
    int32_t owner; /* the player whose team passes it, or NO_PLAYER */
} block;

typedef struct stroke {
    throng_vec2 from, to;
    int32_t group;
} stroke;

typedef enum trace_column {
    TRACE_FACING,
    TRACE_LEVEL,
    TRACE_STATE,
    TRACE_COLUMN_COUNT
} trace_column;

typedef struct trace {
    FILE *file;                               /* or NULL */
    trace_column columns[TRACE_COLUMN_COUNT]; /* after the usual ones */
    int32_t column_count;
} trace;

typedef struct recording recording;

typedef struct sim {
    const options *given;
    const char *script_path;
    world *scene;
    throng_crowd *crowd;
    throng_fog *fog;
    group *groups;
    int32_t group_count;
    block *blocks;
    int32_t block_count;
    int32_t spawned;
    uint32_t allies[THRONG_MAX_PLAYERS];
    int64_t tick;
    int32_t failed_expectations;

    /* Read from the crowd, a group at a time. */
    throng_vec2 *positions, *velocities;
    throng_unit_state *states;
    int32_t room;

    trace log;
    recording *film; /* or NULL */
    bool draws;      /* some line needs the tracks */
    stroke *strokes;
    int64_t stroke_count, stroke_capacity;
    double ticks_run, seconds, moving_seconds, reversals;
} sim;

/* A line's words after its command. */
typedef struct line {
    char **words;
    int32_t count;
} line;

/* Each complains and returns false on bad input. */
typedef bool script_command(sim *run, line given);
script_command do_map, do_terrain, do_fog, do_ally, do_spawn, do_move, do_patrol, do_pursue,
    do_push, do_drive, do_hold, do_stop, do_remove, do_block, do_unblock, do_link, do_deck,
    do_undeck, do_step, do_expect, do_hash, do_save, do_load, do_image, do_record;

/* sim_words.c */
bool read_real(const char *word, const char *what, double low, double high, float *value);
bool read_whole(const char *word, const char *what, double low, double high, int32_t *value);
bool read_place(const sim *run, char *const *words, throng_vec2 *place);
bool read_flag(const char *word, const char *what, bool *value);
/* One that the map has. */
bool read_level(const sim *run, const char *word, int32_t *level);
/* From "X,Y". */
bool read_direction(const char *word, const char *what, throng_vec2 *direction);
bool read_name(const char *word, name *title);
/* The value, if a word is "key=value" for this key. */
const char *setting_of(const char *word, const char *key);
/* A path beside the script. It lasts until the call after next. */
const char *script_relative(const sim *run, const char *path);
group *find_group(const sim *run, const char *word);
bool need_group(const sim *run, const char *word, group **found);
/* Resizes a block of items. On failure it complains, and leaves the block as it was. */
bool resize(void *items, int64_t count, size_t size);

/* The players of one's team, a bit each. */
static inline uint32_t team_of(const sim *run, int32_t player) {
    return run->allies[player] | 1U << player;
}

/* sim_blocks.c: opens each gate to its owner's team, as that is now. */
bool open_gates(const sim *run);

/* sim_trace.c; each does nothing unless a trace was asked for. */
bool begin_trace(sim *run);
/* After read_group. */
bool trace_unit(const sim *run, const group *units, int32_t index);
bool end_trace(sim *run);

/* sim_fog.c */
bool provide_fog(sim *run);

bool is_sight_setting(const char *word);
bool read_sight_setting(const char *word, throng_viewer_def *def);

/* sim_draw.c; both do nothing unless an animation is being recorded. */
bool record_frame(sim *run);
bool end_recording(sim *run);

/* sim_step.c */
throng_place place_of_unit(const sim *run, throng_unit unit);
bool read_group(sim *run, const group *units);
void sim_forget(sim *run); /* everything that belongs to the map */

#endif
