/* A unit's own slot: being given it, asking for it, and swapping it. */
#include "crowd/slots.h"

#include "crowd/room.h"

void tg_give_slot(const throng_crowd *crowd, tg_agent *agent, throng_place slot,
                  tg_slot_kind kind) {
    if (tg_is_resting(agent)) {
        tg_event_set_off(agent);
    }
    tg_set_slot(crowd, agent, slot);
    agent->coasting = 0;
    agent->slot_kind = (uint8_t)kind;
    agent->route = agent->route == TG_BY_FIELD ? TG_BY_FIELD : TG_NO_ROUTE;
    *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
}

/* A unit with a goal of its own needs no survey, if nobody stands where its path ends. */
static bool take_end_of_path(const throng_crowd *crowd, tg_agent *agent) {
    const tg_path *path = &crowd->paths.items[agent->unit];
    if (tg_order_of(crowd, agent)->member_count > 1 || agent->slot_kind != TG_NO_SLOT ||
        agent->route != TG_BY_PATH || !tg_path_is_ending(path) || !path->route.reaches_goal) {
        return false;
    }
    const throng_place end = {agent->waypoint, path->route.levels[path->corner]};
    if (tg_is_taken(crowd, agent, end, agent->radius)) {
        return false;
    }
    agent->falls_short = false;
    tg_give_slot(crowd, agent, end, TG_PATCH_SLOT);
    *tg_wants_of(crowd, agent) &= (uint8_t)~TG_WANTS_SLOT;
    return true;
}

void tg_ask_for_slot(throng_crowd *crowd, tg_agent *agent) {
    if (!tg_is_pursuit(tg_order_of(crowd, agent)) && !take_end_of_path(crowd, agent)) {
        tg_squad_of(crowd, agent)->wants_slots = true;
        tg_order_of(crowd, agent)->arrival.is_wanted = true;
    }
}

static throng_vec2 where_bound(const tg_agent *agent) {
    return agent->route == TG_BY_PATH ? agent->waypoint : agent->slot;
}

/* Walls can make two swap to and fro, so one that has long got nowhere gives it up. */
bool tg_can_swap(const tg_agent *agent, const tg_agent *other) {
    return agent->stalled < TG_JAM_TIME && other->order == agent->order &&
           other->network == agent->network && !other->is_stranded &&
           agent->slot_kind >= TG_PATCH_SLOT && other->slot_kind != TG_NO_SLOT &&
           fabsf(other->radius - agent->radius) <= 0.3F * agent->radius;
}

/* Two that would have to pass each other both have less far to go if they swap. The stall goes with
 * the slot. */
void tg_swap_slots(throng_crowd *crowd, tg_agent *agent) {
    tg_agent *other = tg_blocker_of(crowd, agent);
    if (other == NULL || !tg_can_swap(agent, other)) {
        return;
    }
    const throng_vec2 apart = tg_subtract(other->position, agent->position);
    const bool would_cross =
        tg_is_resting(other) && agent->route == TG_BY_PATH
            ? tg_dot(apart, tg_subtract(agent->waypoint, agent->position)) > 0
            : tg_dot(apart, tg_subtract(where_bound(agent), where_bound(other))) >
                  0.2F * agent->radius * agent->radius;
    if (would_cross) {
        const tg_agent before = *agent;
        const throng_place slot = tg_slot_of(crowd, agent);
        tg_give_slot(crowd, agent, tg_slot_of(crowd, other),
                     other->slot_kind == TG_FORMATION_SLOT ? TG_FORMATION_SLOT : TG_PATCH_SLOT);
        tg_give_slot(crowd, other, slot, (tg_slot_kind)before.slot_kind);
        other->stalled = tg_max_float(other->stalled, before.stalled);
    }
}
