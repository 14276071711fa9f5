/* Eight units that take their step together, one to each vector lane. A block is eight wide for
 * every instruction set, so that all pad their neighbour lists alike. */
#ifndef TG_BLOCK_H
#define TG_BLOCK_H

#include "crowd/crowd.h"

enum {

    TG_NEIGHBOURS = 8
};

typedef struct tg_block {
    int32_t count;
    int32_t indices[TG_BLOCK];
    tg_unit *units[TG_BLOCK];
    tg_unit
        spare; /* for the lanes past the count: a copy of the last unit, whose index they repeat */
    const tg_layer *layers[TG_BLOCK];
    float shifts[TG_BLOCK];
    /* Figures, as floats. A lane with too few has ones that are far away. */
    const float *selves[TG_BLOCK];
    const float *others[TG_NEIGHBOURS][TG_BLOCK];
    int32_t other_count;

    float speed[TG_BLOCK];
    float most_change[TG_BLOCK];  /* of velocity, in this step */
    float calm[TG_BLOCK];         /* the share of its old velocity that it keeps, against shaking */
    float quarry[TG_BLOCK];       /* the number of the unit that it pursues, or −1 */
    float wall_gaps[4][TG_BLOCK]; /* west, east, north and south */

    /* Read and written. */
    float side[TG_BLOCK];

    /* Written. */
    float velocity_x[TG_BLOCK], velocity_y[TG_BLOCK];
    float meets_mate[TG_BLOCK];    /* 1 if a unit at rest on the same site is right in front */
    float meets_stander[TG_BLOCK]; /* 1 if any neighbour is at rest */
    float meets_traffic[TG_BLOCK]; /* 1 if any neighbour is on its way somewhere else */
    float is_barred[TG_BLOCK];     /* 1 if any other that will not move is ahead */
    float alarm[TG_BLOCK];
    float overlap[TG_BLOCK]; /* the worst, as a share of two radii */
} tg_block;

/* The indices of some of a task's units. The last is repeated for a block past the count. */
typedef struct tg_roll {
    int32_t indices[TG_UNITS_PER_TASK + TG_BLOCK];
    int32_t count;
} tg_roll;

/* By a unit's place in its task. Each list is filled up with nobody's rank. */
typedef struct tg_neighbours {
    int32_t ranks[TG_UNITS_PER_TASK][TG_NEIGHBOURS];
    uint8_t counts[TG_UNITS_PER_TASK];
} tg_neighbours;

static inline uint32_t tg_place_in_task(int32_t index) {
    return (uint32_t)index % TG_UNITS_PER_TASK;
}

/* Also sets each unit's range for its next search. */
typedef void tg_gather_function(const throng_crowd *crowd, const tg_roll *roll,
                                tg_neighbours *neighbours);
TG_DECLARE_KERNEL(tg_gather_function, tg_gather_neighbours);

typedef void tg_avoid_function(const throng_crowd_def *def, float seconds, tg_block *block);
TG_DECLARE_KERNEL(tg_avoid_function, tg_avoid);

/* Takes the step for one task's units. */
typedef void tg_move_function(const throng_crowd *crowd, float seconds, int32_t task);
TG_DECLARE_KERNEL(tg_move_function, tg_move);

#endif
