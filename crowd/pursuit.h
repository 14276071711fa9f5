/* Chasing a unit. From afar pursuers follow a route to where the target will be. Close up, and with
 * a clear line, each works out its own interception. */
#ifndef TG_PURSUIT_H
#define TG_PURSUIT_H

#include "crowd/crowd.h"

/* For a new order, once it has its members. */
void tg_pursuit_begin(throng_crowd *crowd, tg_order *order);
/* At every update: notes how the target moves, or ends the order if it has gone. */
throng_status tg_pursuit_tend(throng_crowd *crowd, tg_order *order, float seconds);

/* The place to make for, kept on the target's side of any wall. */
throng_vec2 tg_pursuer_aim(const throng_crowd *crowd, const tg_agent *agent);
/* Whether a route to an old aim no longer serves. From far off it need be only rough. */
static inline bool tg_aim_has_strayed(throng_vec2 old_aim, throng_vec2 aim, throng_vec2 from) {
    return tg_distance(old_aim, aim) > 1 + 0.1F * tg_distance(aim, from);
}

/* Sets the agent's waypoint, if it can go straight. */
bool tg_pursuer_takes_aim(const throng_crowd *crowd, tg_agent *agent);
/* For one that goes straight. It may catch up, fall behind or come to rest. */
throng_vec2 tg_pursuer_velocity(const throng_crowd *crowd, tg_agent *agent, float seconds);
/* Where one that goes straight would stop, if its target did. */
throng_vec2 tg_pursuer_end(const throng_crowd *crowd, const tg_agent *agent);
/* For one with a ranged order. Returns whether it has come to rest. */
bool tg_stop_in_range(const throng_crowd *crowd, tg_agent *agent);
/* It can get no nearer for now. */
void tg_pursuer_rest(const throng_crowd *crowd, tg_agent *agent, bool falls_short);
/* Outside a step, for one with a ranged order: a mate in its way goes further into range. */
void tg_ask_for_room(const throng_crowd *crowd, const tg_agent *agent);
/* These three are called after a step. */
void tg_pursuer_mind_guards(const throng_crowd *crowd, tg_agent *agent, float seconds);
void tg_pursuer_mind_blocker(const throng_crowd *crowd, tg_agent *agent, const tg_disc *blocker);
void tg_pursuer_mind_rest(const throng_crowd *crowd, tg_agent *agent);

#endif
