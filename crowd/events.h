/* The only ways in which a unit's mode changes.
 *
 *                 ordered                  reached
 *   any mode  ───────────────►  TRAVELLING ────────► ARRIVED or NEAREST
 *                                 ▲  │  ▲                   │
 *                     fell behind │  │  └───────────────────┘
 *                                 │  ▼ caught up    displaced, or a way opened
 *                               FOLLOWING ─────────► ARRIVED
 *                                          reached
 *                dismissed               halted
 *   any mode  ───────────────► STOPPING ────────► IDLE          held: any mode ───► HOLDING
 *                                                               driven: any mode ─► DRIVEN
 *
 * Each changes its agent alone, so a step may call them in parallel. */
#ifndef TG_EVENTS_H
#define TG_EVENTS_H

#include "crowd/agent.h"

static inline void tg_end_stall(tg_agent *agent) {
    agent->mark = agent->position;
    agent->stalled = agent->earlier_stall = 0;
}

/* For one at rest that was displaced or swapped its slot, or whose target has left. */
static inline void tg_event_set_off(tg_agent *agent) {
    agent->mode = TG_TRAVELLING;
    agent->route = TG_NO_ROUTE;
    agent->coasting = 0;
    agent->recheck_in = 0;
    agent->is_barred = false;
    agent->headway = 1;
    agent->waited = 0;
    tg_end_stall(agent);
}

static inline void tg_event_way_opened(tg_agent *agent) {
    tg_event_set_off(agent);
    agent->slot_kind = TG_NO_SLOT;
    agent->falls_short = false;
}

/* One that was travelling is held up just as it was. */
static inline void tg_event_ordered(tg_agent *agent) {
    const tg_agent before = *agent;
    tg_event_way_opened(agent);
    if (before.mode == TG_TRAVELLING) {
        agent->headway = before.headway;
        agent->mark = before.mark;
        agent->earlier_stall = tg_min_float(tg_whole_stall(&before), TG_LONGEST_STALL);
    }
    agent->station = 0;
    agent->reported = THRONG_UNIT_MOVING;
}

static inline void tg_come_to_rest(tg_agent *agent, tg_mode mode) {
    agent->mode = (uint8_t)mode;
    agent->route = TG_NO_ROUTE;
    agent->squeeze = TG_SOLID;
    agent->coasting = 0;
    agent->waited = 0;
    tg_end_stall(agent);
}

static inline void tg_event_reached(tg_agent *agent) {
    tg_come_to_rest(agent, agent->falls_short ? TG_NEAREST : TG_ARRIVED);
}

/* It is out of range, and its mates leave no way in for now. */
static inline void tg_event_crowded_out(tg_agent *agent) {
    tg_come_to_rest(agent, TG_NEAREST);
}

static inline void tg_event_caught_up(tg_agent *agent) {
    agent->mode = TG_FOLLOWING;
    agent->stalled = agent->earlier_stall = 0;
}

/* It is in range, and goes on. It may be held up as it was. */
static inline void tg_event_pressed_on(tg_agent *agent) {
    agent->mode = TG_FOLLOWING;
    if (agent->route != TG_STRAIGHT) {
        agent->route = TG_STRAIGHT;
        agent->waypoint = (throng_vec2){0, 0};
    }
}

static inline void tg_event_fell_behind(tg_agent *agent) {
    agent->mode = TG_TRAVELLING;
}

static inline void tg_event_dismissed(tg_agent *agent) {
    tg_come_to_rest(agent, tg_has_momentum(agent) ? TG_STOPPING : TG_IDLE);
    agent->slot_kind = TG_NO_SLOT;
}

static inline void tg_event_halted(tg_agent *agent) {
    agent->mode = TG_IDLE;
}

static inline void tg_event_held(tg_agent *agent) {
    tg_come_to_rest(agent, TG_HOLDING);
    agent->velocity = (throng_vec2){0, 0};
}

static inline void tg_event_driven(tg_agent *agent) {
    tg_event_set_off(agent);
    agent->mode = TG_DRIVEN;
}

/* It is somewhere else now, by a link, a new wall or the game's hand, so its route is void. */
static inline void tg_event_carried(tg_agent *agent, throng_vec2 position) {
    agent->position = agent->mark = position;
    agent->is_in_the_open = false;
    agent->coasting = 0;
    agent->route = TG_NO_ROUTE;
    agent->recheck_in = 0;
}

#endif
