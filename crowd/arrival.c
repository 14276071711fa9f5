/* Hands out the slots of an order: who gets one, who loses one, and who stays where it is. */
#include "crowd/slots.h"

#include "crowd/prices.h"
#include "crowd/room.h"
#include "crowd/squads.h"
#include "crowd/walls.h"
#include "grid/islands.h"

enum {
    MOST_SITES = 16 /* surveyed for one squad at one time */
};

void tg_arrival_begin(throng_crowd *crowd, tg_order *order) {
    const tg_frame *frame = &crowd->grid->frame;
    const throng_goal goal = tg_order_goal(order);
    tg_arrival *arrival = &order->arrival;
    arrival->reach = tg_has_formation(order) ? tg_formation_begin(crowd, order) : 0;
    arrival->centre = goal.kind == THRONG_GOAL_CELLS
                          ? tg_centre_of(goal.cells[0])
                          : tg_to_cells(frame, tg_between(goal.low, goal.high, 0.5F));
    arrival->centre = tg_box_nearest((tg_box){{0, 0}, {(float)frame->width, (float)frame->height}},
                                     arrival->centre);
}

void tg_arrival_review(const throng_crowd *crowd, const tg_squad *squad) {
    tg_order *order = &crowd->orders.items[squad->order];
    const float radius = tg_first_in_squad(crowd, squad)->radius;
    order->arrival.reach = tg_max_float(
        order->arrival.reach, TG_PATCH_RADIUS * radius * sqrtf((float)order->member_count - 1));
}

static void take_slot_away(const throng_crowd *crowd, tg_agent *agent) {
    tg_give_slot(crowd, agent, tg_place_of(agent), TG_NO_SLOT);
}

bool tg_is_at_site(const tg_site *site, const tg_agent *agent) {
    return agent->network == site->squad->network && !agent->is_stranded &&
           tg_island_under(site->layer, tg_place_of(agent)) == site->island;
}

static void drop_spoilt_slots(const tg_site *site) {
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        const throng_place slot = tg_slot_of(site->crowd, agent);
        if (tg_is_moving(agent) && agent->slot_kind != TG_NO_SLOT &&
            (!tg_can_stand(tg_layer_on(site->layer, slot.level), tg_shift(site->layer, agent->slot),
                           agent->margin) ||
             tg_is_taken(site->crowd, agent, slot, agent->radius))) {
            take_slot_away(site->crowd, agent);
        }
    }
}

float tg_rank_at(const tg_site *site, throng_place place) {
    return tg_flood_rank_on(&site->crowd->flood, tg_layer_on(site->layer, place.level),
                            tg_layer_cell(site->layer, tg_shift(site->layer, place.position)));
}

throng_place tg_surveyed_place(const tg_site *site, throng_vec2 point) {
    return (throng_place){tg_unshift(site->layer, point),
                          tg_flood_level(&site->crowd->flood, tg_cell_of(point))};
}

static bool is_shoved_along_passage(const tg_site *site) {
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        if (tg_is_resting(agent) && tg_length(agent->velocity) > TG_LEAST_SHOVE &&
            tg_distance(tg_shift(site->layer, agent->position), site->centre) <
                2 * site->limit + site->lead) {
            return tg_is_in_passage(tg_layer_on(site->layer, site->level), site->centre);
        }
    }
    return false;
}

/* So a patch closes up when fewer come than were expected, or others leave its ground. In a passage
 * it waits while friends push through, or it would plug their way. */
static void drop_outlying_slots(tg_site *site) {
    if (is_shoved_along_passage(site)) {
        site->needs_watching = true;
        return;
    }
    const float worst = site->limit * 1.1F + TG_SLOT_SLACK + 2 * site->radius;
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        if (agent->slot_kind == TG_PATCH_SLOT && tg_is_at_site(site, agent) &&
            tg_rank_at(site, tg_slot_of(site->crowd, agent)) > worst) {
            take_slot_away(site->crowd, agent);
        }
    }
}

static bool is_behind_mate(const tg_site *site, const tg_agent *agent) {
    const tg_agent *other = tg_blocker_of(site->crowd, agent);
    return other != NULL && tg_rests_at_site(site, other);
}

/* Friends at rest that it cannot swap with have kept it from its slot for long enough. */
static bool is_hemmed_in(const tg_site *site, const tg_agent *agent, float rank) {
    const throng_crowd *crowd = site->crowd;
    const tg_agent *other = tg_blocker_of(crowd, agent);
    if (other == NULL || tg_is_moving(other) ||
        tg_blocks_team(crowd, other, tg_team_of(crowd, agent)) || tg_can_swap(agent, other)) {
        return false;
    }
    return is_behind_mate(site, agent)
               ? tg_max_float(agent->waited, agent->stalled) > TG_CIRCLING_TIME
               : agent->stalled > TG_JAM_TIME && rank <= site->limit + site->lead;
}

/* A survey that reaches further than usual may take in a queue at some door, which is no place to
 * stop. The goal itself always is one. */
static bool may_settle(const tg_site *site, const tg_agent *agent) {
    return site->access == TG_ACCESS_FREE || is_behind_mate(site, agent) ||
           tg_rank_at(site, tg_place_of(agent)) == 0;
}

static bool has_access(const tg_site *site, const tg_agent *agent) {
    const throng_cell cell = tg_layer_cell(site->layer, tg_shift(site->layer, agent->position));
    return site->access == TG_ACCESS_FREE ||
           tg_flood_rank_on(&site->crowd->access, tg_seen_by(site->layer, agent), cell) < INFINITY;
}

static void stay(const tg_site *site, tg_agent *agent, tg_slot_kind kind) {
    tg_set_slot(site->crowd, agent, tg_place_of(agent));
    agent->slot_kind = (uint8_t)kind;
    tg_event_reached(agent);
}

static void note_site(const tg_site *site, tg_agent *agent) {
    agent->falls_short = site->falls_short;
    site->crowd->units.items[agent->unit].shortfall = site->end.shortfall;
}

static bool is_kept_waiting(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_agent *other = tg_blocker_of(crowd, agent);
    return tg_is_moving(agent) && agent->stalled > TG_STALL_ALLOWANCE && other != NULL &&
           other->order != agent->order && tg_is_marching(other) &&
           other->stalled < TG_STALL_ALLOWANCE;
}

/* Waiting for others to pass is no stall. A squad would otherwise settle where it waited, and leave
 * the ground beyond them empty. */
static void allow_for_traffic(const tg_site *site) {
    bool has_traffic = false;
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        has_traffic |= agent->slot_kind != TG_NO_SLOT && is_kept_waiting(site->crowd, agent);
    }
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        if (has_traffic && agent->slot_kind != TG_NO_SLOT) {
            agent->stalled = tg_min_float(agent->stalled, TG_STALL_ALLOWANCE);
        }
    }
}

/* Leaves in the crowd's `members` those who are to be given a slot. One that cannot get to its slot
 * stays where it is, if that is as good. */
static throng_status list_claimants(const tg_site *site) {
    throng_crowd *crowd = site->crowd;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->members, site->squad->member_count));
    crowd->members.count = 0;
    TG_EACH_IN_SQUAD(crowd, site->squad, agent) {
        if (!tg_is_moving(agent) || !tg_is_at_site(site, agent)) {
            continue;
        }
        const float rank = tg_rank_at(site, tg_place_of(agent));
        const float allowance = TG_SLOT_SLACK * (agent->stalled / TG_SETTLE_TIME - 1);
        if (agent->slot_kind == TG_PATCH_SLOT && allowance > 0 && may_settle(site, agent) &&
            rank <= site->limit + tg_min_float(allowance, TG_SLOT_SLACK + 2 * site->radius)) {
            stay(site, agent, TG_PATCH_SLOT);
        } else if (agent->slot_kind == TG_PATCH_SLOT && is_hemmed_in(site, agent, rank)) {
            stay(site, agent, TG_LAST_RESORT);
        } else if (agent->slot_kind == TG_NO_SLOT && has_access(site, agent) &&
                   (rank <= site->limit + site->lead || is_behind_mate(site, agent))) {
            note_site(site, agent);
            TG_APPEND(&crowd->members,
                      ((tg_placed){tg_shift(site->layer, agent->position), rank, agent->unit}));
        }
    }
    return THRONG_OK;
}

/* Where the ground is full, the rest stop as they meet those who have it. */
static void stop_the_rest(const tg_site *site) {
    for (int32_t index = 0; index < site->crowd->members.count; index++) {
        tg_agent *agent = tg_agent_of(site->crowd, site->crowd->members.items[index].item);
        if (agent->slot_kind == TG_NO_SLOT && agent->stalled > TG_SETTLE_TIME &&
            may_settle(site, agent)) {
            stay(site, agent, TG_LAST_RESORT);
        }
    }
}

/* A blocked goal counts as reached from the open ground nearest to it. */
static bool falls_short(const tg_plan *plan, tg_destination end) {
    if (end.stand_in == TG_NO_KEY || plan->goal_cells.count > 0) {
        return end.stand_in != TG_NO_KEY;
    }
    const tg_layer *layer = plan->network->layer;
    const tg_key nearest = tg_goal_nearest_cell(&plan->goal, layer, NULL);
    const float drop =
        fabsf(tg_elevation(&layer->frame, end.stand_in) - tg_elevation(&layer->frame, nearest));
    return tg_box_distance(plan->goal.box, tg_key_centre(&layer->frame, end.stand_in)) + drop >
           tg_box_distance(plan->goal.box, tg_key_centre(&layer->frame, nearest)) +
               (float)layer->size;
}

static throng_status describe_site(tg_site *site, const tg_agent *first) {
    throng_crowd *crowd = site->crowd;
    const tg_plan *plan = &crowd->plan;
    site->first = first;
    site->island = tg_island_under(site->layer, tg_place_of(first));
    TG_TRY(tg_find_destination(crowd, first, &site->end));
    site->falls_short = falls_short(plan, site->end);
    site->centre = tg_between(plan->goal.box.low, plan->goal.box.high, 0.5F);
    const tg_layer *view = tg_goal_view(&plan->goal, site->layer);
    site->level = view->frame.level;
    if (site->end.stand_in != TG_NO_KEY) {
        site->level = tg_key_level(&view->frame, site->end.stand_in);
        site->centre = tg_key_centre(&site->layer->frame, site->end.stand_in);
    } else if (tg_goal_is_point(&plan->goal)) {
        site->centre = tg_push_clear(view, site->centre, site->squad->margin);
    }
    site->radius = site->margin = site->lead = 0;
    site->access = TG_ACCESS_FREE;
    site->has_squatters = site->needs_watching = false;
    TG_EACH_IN_SQUAD(crowd, site->squad, agent) {
        site->radius = tg_max_float(site->radius, agent->radius);
        site->margin = tg_max_float(site->margin, agent->margin);
        site->lead = tg_max_float(site->lead, tg_slot_lead(agent));
    }
    return THRONG_OK;
}

static bool any_needs_patch(const tg_site *site) {
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        if (agent->slot_kind != TG_FORMATION_SLOT && tg_is_at_site(site, agent)) {
            return true;
        }
    }
    return false;
}

static throng_status hand_out_slots(tg_site *site) {
    const bool has_few_places = tg_has_few_places(site);
    TG_TRY(list_claimants(site));
    TG_TRY(has_few_places ? tg_share_out_walls(site) : THRONG_OK);
    TG_TRY(tg_site_match(site));
    stop_the_rest(site);
    if (has_few_places || !tg_has_cell_goal(site->order) || site->end.stand_in != TG_NO_KEY) {
        return THRONG_OK;
    }
    /* Those who were pushed out of an open rectangle go back in. */
    site->crowd->members.count = 0;
    return tg_share_out_walls(site);
}

static throng_status serve_site(tg_site *site, const tg_agent *first) {
    TG_TRY(describe_site(site, first));
    bool is_laid = true;
    if (tg_has_formation(site->order) && !site->falls_short) {
        TG_TRY(tg_formation_lay(site, &is_laid));
    }
    if (!is_laid || !any_needs_patch(site)) {
        return THRONG_OK;
    }
    TG_TRY(tg_site_survey(site));
    if (site->access == TG_ACCESS_UNKNOWN) {
        return THRONG_OK;
    }
    if (site->access == TG_ACCESS_FREE && site->crowd->plan.goal.kind != THRONG_GOAL_CELLS) {
        drop_outlying_slots(site);
    }
    allow_for_traffic(site);
    return hand_out_slots(site);
}

static void forget_wants_met(const tg_site *site) {
    TG_EACH_IN_SQUAD(site->crowd, site->squad, agent) {
        if (has_access(site, agent) &&
            tg_island_under(site->layer, tg_place_of(agent)) == site->island) {
            *tg_wants_of(site->crowd, agent) &= (uint8_t)~TG_WANTS_SLOT;
        }
    }
}

/* Members on different islands, or with larger mates between them, may end in different places.
 * Those beyond the first few such sites are served the next time. */
static throng_status serve_squad(throng_crowd *crowd, tg_order *order, const tg_squad *squad) {
    tg_site site = {.crowd = crowd,
                    .order = order,
                    .squad = squad,
                    .layer = tg_crowd_network(crowd, squad->network)->layer};
    TG_TRY(tg_squad_set_goal(crowd, squad, order->arrival.centre));
    TG_TRY(tg_plan_resolve(&crowd->plan));
    drop_spoilt_slots(&site);
    int32_t served = 0;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        if ((*tg_wants_of(crowd, agent) & TG_WANTS_SLOT) != 0 && served++ < MOST_SITES) {
            TG_TRY(serve_site(&site, agent));
            forget_wants_met(&site);
            *tg_wants_of(crowd, agent) |= site.needs_watching ? TG_WANTS_SLOT : 0;
        }
    }
    return THRONG_OK;
}

throng_status tg_arrival_tend(throng_crowd *crowd, tg_order *order, float seconds) {
    tg_arrival *arrival = &order->arrival;
    arrival->cooldown = tg_max_float(arrival->cooldown - seconds, 0);
    if (!arrival->is_wanted || arrival->cooldown > 0) {
        return THRONG_OK;
    }
    for (int32_t index = order->first_squad; index != TG_NONE;) {
        tg_squad *squad = &crowd->squads.items[index];
        TG_TRY(squad->wants_slots ? serve_squad(crowd, order, squad) : THRONG_OK);
        squad->wants_slots = false;
        index = squad->next_squad;
    }
    arrival->is_wanted = false;
    arrival->cooldown = TG_SLOT_PERIOD;
    return THRONG_OK;
}
