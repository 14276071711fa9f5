/* Arriving. As units come near their goal, each is given a slot on the best ground that is free,
 * and goes there. A unit that is blocked by a mate swaps slots with it.
 *
 * The free slots are worked out afresh each time, so nothing has to be kept right through edits,
 * deaths and the coming and going of other units. */
#ifndef TG_SLOTS_OF_CROWD_H
#define TG_SLOTS_OF_CROWD_H

#include "crowd/routes.h"

/* arrival.c */

/* For a new order, once it has its members. */
void tg_arrival_begin(throng_crowd *crowd, tg_order *order);
/* At every update: hands out slots, if any are wanted and it is time. */
throng_status tg_arrival_tend(throng_crowd *crowd, tg_order *order, float seconds);
/* Keeps the reach of a patch in step with its members, until it has been surveyed. */
void tg_arrival_review(const throng_crowd *crowd, const tg_squad *squad);

/* slots.c */

void tg_ask_for_slot(throng_crowd *crowd, tg_agent *agent);
bool tg_can_swap(const tg_agent *agent, const tg_agent *other);
void tg_swap_slots(throng_crowd *crowd, tg_agent *agent);
void tg_give_slot(const throng_crowd *crowd, tg_agent *agent, throng_place slot, tg_slot_kind kind);

/* How far short of the slots a unit is given one. */
static inline float tg_slot_lead(const tg_agent *agent) {
    return TG_SLOT_LEAD + 2 * agent->radius +
           tg_min_float(agent->speed * TG_SLOT_PERIOD + tg_braking_distance(agent),
                        4 * TG_SLOT_LEAD);
}

/* How far from its slot, in radii, a unit may rest. */
static inline float tg_leash_of(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->slot_kind == TG_FORMATION_SLOT || tg_has_cell_goal(tg_order_of(crowd, agent))
               ? TG_FORMATION_LEASH
               : TG_PATCH_LEASH;
}

/* Larger mates at rest close some ground to a squad. */
typedef enum tg_access {
    TG_ACCESS_FREE,    /* there are none */
    TG_ACCESS_LIMITED, /* the survey has left that ground out, and so reaches further */
    TG_ACCESS_UNKNOWN  /* the squad is too far off to tell */
} tg_access;

/* The ground at the end of the way, for the members of a squad who are on one island. */
typedef struct tg_site {
    throng_crowd *crowd;
    tg_order *order;
    const tg_squad *squad;
    const tg_layer *layer; /* seen from the ground */
    int32_t level;         /* of the centre */
    tg_island island;
    tg_destination end;
    bool falls_short;
    bool has_squatters;  /* units of other orders stand on some of the goal's cells */
    bool needs_watching; /* somebody waits for others, who will give no word when they are gone */
    tg_access access;
    const tg_agent *first;      /* to ask for a slot */
    throng_vec2 centre;         /* in the layer's cells */
    float radius, margin, lead; /* the largest among those members */
    float limit; /* the rank, in the crowd's flood, of the worst ground that is needed */
} tg_site;

/* arrival.c */

/* Whether a member of the site's order needs room there: those on the ground and in the air do not
 * share any. */
static inline bool tg_shares_site(const tg_site *site, const tg_agent *agent) {
    return agent->collision.flies == tg_first_in_squad(site->crowd, site->squad)->collision.flies;
}
/* Where the first is, in the layer's cells. */
static inline throng_vec2 tg_entrance_of(const tg_site *site) {
    return tg_shift(site->layer, site->first->position);
}
/* For a place in the map's cells. */
static inline tg_island tg_island_under(const tg_layer *layer, throng_place place) {
    return tg_island_at(
        layer, tg_layer_key(tg_layer_on(layer, place.level), tg_shift(layer, place.position)));
}
/* Whether it is of the site's size and class, and on its island. */
bool tg_is_at_site(const tg_site *site, const tg_agent *agent);
/* The survey's rank for a place; infinite beyond its reach. */
float tg_rank_at(const tg_site *site, throng_place place);

/* The place on the map that the survey has at a point of the layer. */
throng_place tg_surveyed_place(const tg_site *site, throng_vec2 point);

/* access.c */

/* In cells, for units with this sum of squared radii. They could plug any that is narrower. */
int32_t tg_widest_doorway(float area);
bool tg_is_in_doorway(const tg_layer *layer, throng_cell cell, int32_t widest);
/* Whether a point of the layer is in a doorway of any width that counts. */
bool tg_is_in_passage(const tg_layer *layer, throng_vec2 point);
/* A mate at rest, but not one that was cut off earlier on the way, as at a door too narrow for it.
 */
bool tg_rests_at_site(const tg_site *site, const tg_agent *agent);
/* One of those that the site's units can neither swap with nor easily push past. */
bool tg_is_larger_mate(const tg_site *site, const tg_agent *agent);
/* Floods the crowd's `access` from the entrance, and sets the site's. The crowd's `flood` holds
 * just the goal's cells. */
throng_status tg_find_access(tg_site *site, float reach, int32_t widest_doorway);

/* site.c: ranks the ground in the crowd's `flood`, and lists the free places in its `slots`, best
 * first and in the layer's cells. The crowd's `plan` is resolved for the squad. */
throng_status tg_site_survey(tg_site *site);

/* matching.c: gives those of the crowd's `members` one of its `slots` each, while they last. */
throng_status tg_site_match(const tg_site *site);
/* Ties go by item. */
void tg_sort_by_ranks(tg_placed *places, int32_t count);
/* Sorts places by how far along an axis they are, which becomes their rank; and then by item. */
void tg_sort_along(tg_placed *places, int32_t count, throng_vec2 axis);

/* buildings.c */

bool tg_is_building(const tg_site *site);
/* Whether it is a building or a set of cells, and not open ground with room for all. */
bool tg_has_few_places(const tg_site *site);
/* Whether it is on its way to a place against a building, which it may yet lose. */
bool tg_is_bound_for_wall(const tg_site *site, const tg_agent *agent);
/* Gives out the survey's slots against the walls. The crowd's `members` are those who need a slot,
 * both before and after. */
throng_status tg_share_out_walls(tg_site *site);

/* formation.c */

/* Notes the shape that is to be kept, and returns how far the formation reaches from its centre. */
float tg_formation_begin(throng_crowd *crowd, const tg_order *order);
/* Lays the formation out if it is time to. False while it has yet to be. */
throng_status tg_formation_lay(const tg_site *site, bool *is_laid);

#endif
