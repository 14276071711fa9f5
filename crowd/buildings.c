/* The places against a building's walls, or on a goal's few cells. They keep coming free, as
 * workers leave or attackers fall, so one is a unit's own only once it rests there. At each survey
 * the others go to whoever is nearest. */
#include "crowd/slots.h"

/* In cells: a unit keeps to the place that it is bound for, unless another is this much nearer. */
#define LOYALTY 0.5F

bool tg_is_building(const tg_site *site) {
    return site->crowd->plan.goal.kind == THRONG_GOAL_RECTANGLE &&
           site->end.stand_in == TG_NO_KEY &&
           !tg_layer_cell_is_open(tg_layer_on(site->layer, site->level), tg_cell_of(site->centre));
}

bool tg_has_few_places(const tg_site *site) {
    return tg_is_building(site) ||
           (site->crowd->plan.goal.kind == THRONG_GOAL_CELLS && site->end.stand_in == TG_NO_KEY);
}

static bool has_place(const tg_site *site, const tg_agent *agent) {
    const throng_place slot = tg_slot_of(site->crowd, agent);
    return tg_keys_contain(
        &site->crowd->plan.goal_cells,
        tg_layer_key(tg_layer_on(site->layer, slot.level), tg_shift(site->layer, slot.position)));
}

bool tg_is_bound_for_wall(const tg_site *site, const tg_agent *agent) {
    return tg_is_moving(agent) && agent->slot_kind != TG_NO_SLOT && tg_has_few_places(site) &&
           has_place(site, agent) && tg_is_at_site(site, agent);
}

/* Of the survey's slots against the wall that are not taken, or NULL. */
static tg_placed *nearest_place(const tg_site *site, const tg_agent *agent, float *distance) {
    const tg_places *slots = &site->crowd->slots;
    const throng_vec2 here = tg_shift(site->layer, agent->position);
    const throng_vec2 own = tg_shift(site->layer, agent->slot);
    tg_placed *nearest = NULL;
    *distance = INFINITY;
    for (tg_placed *slot = slots->items; slot < slots->items + slots->count && slot->rank == 0;
         slot++) {
        const bool is_own = agent->slot_kind != TG_NO_SLOT && tg_same_point(own, slot->point);
        const float length = tg_distance(here, slot->point) + (is_own ? 0 : LOYALTY);
        if (slot->item == 0 && length < *distance) {
            *distance = length;
            nearest = slot;
        }
    }
    return nearest;
}

/* To the crowd's `members`, which hold those with no slot. */
static throng_status add_rivals(const tg_site *site) {
    throng_crowd *crowd = site->crowd;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->members, site->order->member_count));
    TG_EACH_IN_ORDER(crowd, site->order, agent) {
        if (agent->slot_kind != TG_NO_SLOT && tg_is_at_site(site, agent) &&
            (tg_is_bound_for_wall(site, agent) || !has_place(site, agent))) {
            const tg_placed rival = {tg_shift(site->layer, agent->position), 0, agent->unit};
            TG_APPEND(&crowd->members, rival);
        }
    }
    return THRONG_OK;
}

/* Returns whether the agent has a slot after it. */
static bool offer_place(tg_site *site, tg_agent *agent) {
    uint32_t *calls_left = &site->order->arrival.calls_left;
    float distance = 0;
    tg_placed *slot =
        tg_is_moving(agent) || *calls_left > 0 ? nearest_place(site, agent, &distance) : NULL;
    if (slot == NULL) {
        site->needs_watching |= site->has_squatters && *calls_left > 0;
        if (tg_is_bound_for_wall(site, agent)) {
            tg_give_slot(site->crowd, agent, tg_place_of(agent), TG_NO_SLOT);
        }
        return agent->slot_kind != TG_NO_SLOT;
    }
    slot->item = 1;
    *calls_left -= !tg_is_moving(agent);
    const throng_place place = tg_surveyed_place(site, slot->point);
    if (agent->slot_kind == TG_NO_SLOT || !tg_same_point(place.position, agent->slot)) {
        tg_give_slot(site->crowd, agent, place, TG_PATCH_SLOT);
    }
    return true;
}

throng_status tg_share_out_walls(tg_site *site) {
    throng_crowd *crowd = site->crowd;
    tg_places *members = &crowd->members;
    TG_TRY(add_rivals(site));
    for (tg_placed *member = members->items; member < members->items + members->count; member++) {
        (void)nearest_place(site, tg_agent_of(crowd, member->item), &member->rank);
    }
    tg_sort_by_ranks(members->items, members->count);
    const int32_t count = members->count;
    members->count = 0;
    for (int32_t index = 0; index < count; index++) {
        tg_placed member = members->items[index];
        tg_agent *agent = tg_agent_of(crowd, member.item);
        if (!offer_place(site, agent)) {
            member.rank = tg_rank_at(site, tg_place_of(agent));
            TG_APPEND(members, member);
        }
    }
    return THRONG_OK;
}
