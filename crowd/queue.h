/* Orders that wait their turn. Each unit has a queue of briefs, and the units that were given one
 * together share it, so that they can begin on it together. */
#ifndef TG_QUEUE_H
#define TG_QUEUE_H

#include "crowd/crowd.h"

static inline tg_keys *tg_queue_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->queues.items[agent->unit];
}

/* One of the crowd's `batch`. */
static inline tg_agent *tg_batched(const throng_crowd *crowd, int32_t index) {
    return tg_agent_of(crowd, (int32_t)crowd->batch.items[index].index);
}

/* There must be room for it. */
void tg_queue_append(throng_crowd *crowd, tg_agent *agent, uint32_t brief);
/* For an agent that has begun on the first brief in its queue. */
void tg_queue_move_on(throng_crowd *crowd, tg_agent *agent);
void tg_queue_clear(throng_crowd *crowd, tg_agent *agent);
/* Empties an agent's queue, and dismisses it. */
void tg_agent_release(throng_crowd *crowd, tg_agent *agent);

/* issue.c: gives units, which have been checked, one brief or the legs of a patrol. It copies the
 * cells, and sets the briefs' team. */
throng_status tg_issue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                       tg_brief *briefs, int32_t brief_count, bool is_queued);

/* waypoint.c: starts an agent on its next brief, along with the mates near it who have the same.
 * One that is too far ahead of its formation, or cut off on a patrol, may wait and ask again. */
throng_status tg_begin_next_order(throng_crowd *crowd, tg_agent *agent, float seconds);

#endif
