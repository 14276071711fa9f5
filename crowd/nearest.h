/* A search for the units nearest to a disc. Ties go to the lower handle, so the answer owes nothing
 * to the order in which units are offered. */
#ifndef TG_NEAREST_H
#define TG_NEAREST_H

#include "crowd/crowd.h"

typedef struct tg_lookout {
    const throng_crowd *crowd;
    const throng_unit_filter *filter;
    int32_t asker;  /* for the filter's own test */
    uint32_t teams; /* the filter's, less any of the asker */
    throng_vec2 centre;
    float radius;
    float range;               /* it shrinks once `nearest` is full */
    throng_neighbour *nearest; /* in cells, until the end */
    int32_t capacity, count;
} tg_lookout;

static inline bool tg_filter_is_valid(const throng_unit_filter *filter) {
    return filter != NULL && filter->range >= 0;
}

static inline bool tg_is_sought(const throng_crowd *crowd, const tg_agent *agent, uint32_t teams,
                                uint32_t layers) {
    return tg_has_bit(teams, tg_team_of(crowd, agent)) &&
           tg_has_bit(layers, agent->collision.layer);
}

/* To a disc whose centre is this far off. Bounds are rounded just as gaps are, so they hold. */
static inline float tg_gap_to(const tg_lookout *lookout, float distance, float radius) {
    return distance - radius - lookout->radius;
}

/* For an agent that is sought, and in range. */
void tg_lookout_offer(tg_lookout *lookout, const tg_agent *agent, float gap);
/* Gives up, and returns false, once it has taken about as long as reading every agent would. */
bool tg_look_nearby(tg_lookout *lookout);
/* Puts what has been found in the world's units. */
void tg_lookout_finish(const tg_lookout *lookout);

#endif
