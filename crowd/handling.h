/* How a unit's own move comes about, where that is more than taking up a velocity: it turns slowly,
 * the game drives it, or it has been knocked. Each call changes its agent alone. */
#ifndef TG_HANDLING_H
#define TG_HANDLING_H

#include "crowd/crowd.h"

static inline bool tg_needs_handling(const tg_agent *agent) {
    return (agent->turns_slowly | agent->is_knocked) != 0 || agent->mode == TG_DRIVEN;
}

/* How far an agent's knock will carry it in a step. */
throng_vec2 tg_knock_in(const throng_crowd *crowd, const tg_agent *agent, float seconds);

/* The velocity that an agent reaches in a step, from the one that it has. It may turn. */
throng_vec2 tg_take_up(const throng_crowd *crowd, tg_agent *agent, throng_vec2 present,
                       throng_vec2 wanted, float seconds);

/* For a watcher that needs it, once avoidance has said how it would like to move: makes that into
 * the first move that it can make. */
void tg_handle(const throng_crowd *crowd, int32_t watcher);

/* Turns one at rest towards its target, or as its order asks. Returns whether it has further to
 * turn. */
bool tg_turn_at_rest(const throng_crowd *crowd, tg_agent *agent, float seconds);

/* Outside a step, for one whose knock is spent. */
void tg_recover(throng_crowd *crowd, tg_agent *agent);

#endif
