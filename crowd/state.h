/* The state that a game sees of a unit. */
#ifndef TG_STATE_H
#define TG_STATE_H

#include "crowd/crowd.h"

/* Whether nothing stands before a queued order. A pursuit lasts as long as its target. */
static inline bool tg_has_finished(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->squad == TG_NONE ||
           (tg_is_resting(agent) && !tg_is_pursuit(tg_order_of(crowd, agent)));
}

static inline bool tg_awaits_next_order(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->has_queue && tg_has_finished(crowd, agent);
}

/* One that turns slowly waits for others like it to turn, so it is allowed an about-turn more. */
static inline bool tg_is_stuck(const throng_crowd *crowd, const tg_agent *agent) {
    const float overdue = agent->stalled - (crowd->def.stuck_after + TG_STALL_ALLOWANCE);
    return overdue > 0 && agent->mode == TG_TRAVELLING &&
           (!agent->turns_slowly ||
            overdue * tg_unit_of(crowd, agent)->settings.turn_rate > TG_HALF_TURN);
}

static inline throng_unit_state tg_state_of(const throng_crowd *crowd, const tg_agent *agent) {
    static const throng_unit_state states[] = {
        [TG_IDLE] = THRONG_UNIT_IDLE,         [TG_STOPPING] = THRONG_UNIT_IDLE,
        [TG_HOLDING] = THRONG_UNIT_HOLDING,   [TG_DRIVEN] = THRONG_UNIT_MOVING,
        [TG_TRAVELLING] = THRONG_UNIT_MOVING, [TG_FOLLOWING] = THRONG_UNIT_ARRIVED,
        [TG_ARRIVED] = THRONG_UNIT_ARRIVED,   [TG_NEAREST] = THRONG_UNIT_NEAREST};
    if (tg_is_aside(agent)) {
        return agent->is_crossing ? THRONG_UNIT_CROSSING : THRONG_UNIT_STUCK;
    }
    if (tg_is_stuck(crowd, agent)) {
        return THRONG_UNIT_STUCK;
    }
    return tg_awaits_next_order(crowd, agent) ? THRONG_UNIT_MOVING : states[agent->mode];
}

#endif
