/* Eight units that take their step together, one to each vector lane. */
#ifndef TG_BLOCK_H
#define TG_BLOCK_H

#include "crowd/crowd.h"

enum {
    TG_NEIGHBOURS = 8
};

typedef struct tg_block {
    int32_t count;
    int32_t indices[TG_BLOCK]; /* spare lanes repeat the last */
    tg_unit *units[TG_BLOCK];
    tg_unit spare; /* a copy of the last, for spare lanes to write to */
    const tg_layer *layers[TG_BLOCK];
    float shifts[TG_BLOCK];

    /* Figures, as floats. A lane with too few has ones that are far away. */
    const float *selves[TG_BLOCK];
    const float *others[TG_NEIGHBOURS][TG_BLOCK];
    int32_t other_count;
    float quarry[TG_BLOCK]; /* the number of the unit that it pursues, or −1 */

    /* Prepared for avoiding, which also updates the side. */
    float speed[TG_BLOCK];
    float most_change[TG_BLOCK];  /* of velocity, in this step */
    float calm[TG_BLOCK];         /* the share of its old velocity that it keeps, against shaking */
    float wall_gaps[4][TG_BLOCK]; /* west, east, north and south */
    float side[TG_BLOCK];

    /* Found by avoiding. */
    float velocity_x[TG_BLOCK], velocity_y[TG_BLOCK];
    float meets_mate[TG_BLOCK];    /* 1 if a unit at rest on the same site is right in front */
    float meets_stander[TG_BLOCK]; /* 1 if any neighbour is at rest */
    float meets_traffic[TG_BLOCK]; /* 1 if any neighbour is on its way somewhere else */
    float is_barred[TG_BLOCK];     /* 1 if any other that will not move is ahead */
    float alarm[TG_BLOCK];
    float overlap[TG_BLOCK]; /* the worst, as a share of two radii */
} tg_block;

/* A unit that coasts needs only the first of these. Any other takes the next three in turn. */
typedef void tg_block_function(float seconds, tg_block *block);
TG_DECLARE_KERNEL(tg_block_function, tg_coast);
TG_DECLARE_KERNEL(tg_block_function, tg_prepare_step);

typedef void tg_step_function(const throng_crowd *crowd, float seconds, tg_block *block);
TG_DECLARE_KERNEL(tg_step_function, tg_avoid);
TG_DECLARE_KERNEL(tg_step_function, tg_finish_step);

#endif
