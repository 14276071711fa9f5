/* Orders that wait their turn. Each unit has a queue of briefs, and the units that were given one
 * together share it, so that they can begin on it together. */
#ifndef TG_QUEUE_H
#define TG_QUEUE_H

#include "crowd/crowd.h"

/* Gives units, which have been checked, one brief or the legs of a patrol. It copies the cells, and
 * sets the briefs' team. */
throng_status tg_issue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                       tg_brief *briefs, int32_t brief_count, bool is_queued);

/* Starts an agent on its next brief, along with the mates near it who have the same. */
throng_status tg_begin_next_order(throng_crowd *crowd, tg_agent *agent);

/* Empties an agent's queue, and dismisses it. */
void tg_agent_release(throng_crowd *crowd, tg_agent *agent);
void tg_queue_clear(throng_crowd *crowd, tg_agent *agent);

#endif
