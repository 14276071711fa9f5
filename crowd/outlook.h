/* Eight units in a row that form their wishes together. What has to be looked up or decided is done
 * for one at a time (wish.c), and the arithmetic for all at once (wish_kernel.c). */
#ifndef TG_OUTLOOK_H
#define TG_OUTLOOK_H

#include "crowd/block.h"

/* A marcher with less headway than this takes its turn in a queue. */
#define TG_QUEUING_HEADWAY 0.9F

typedef enum tg_guide {
    TG_GUIDE_NONE, /* its wish is given */
    TG_GUIDE_FIELD,
    TG_GUIDE_SPINE /* as well as the field */
} tg_guide;

typedef struct tg_outlook {
    int32_t first, count;
    tg_unit *units[TG_BLOCK]; /* spare lanes repeat the last */
    const tg_layer *layers[TG_BLOCK];
    float shifts[TG_BLOCK];
    tg_key keys[TG_BLOCK];

    /* The rest are written only for the units that need them, and are harmless for the others. */
    float teams[TG_BLOCK];
    float guides[TG_BLOCK];
    float wish_x[TG_BLOCK], wish_y[TG_BLOCK]; /* if it has a guide: the direction, beside a wall */
    uint32_t codes[TG_BLOCK];
    float costs[TG_BLOCK];         /* from its cell to the goal, for one in a queue */
    const float *squads[TG_BLOCK]; /* from `spacing` on */
    const float *stations[TG_BLOCK], *stations_ahead[TG_BLOCK];
} tg_outlook;

/* Fills in what follows the keys. A unit may change its mode here, or be moved. */
void tg_look_about(const throng_crowd *crowd, float seconds, tg_outlook *outlook);

/* Writes the figures of one task's units. */
typedef void tg_wish_function(const throng_crowd *crowd, float seconds, int32_t task);
TG_DECLARE_KERNEL(tg_wish_function, tg_wish);

#endif
