/* Prices: what units add to the cost of the ground, as far as one team knows of them. They follow
 * Treuille, Cooper and Popović, "Continuum Crowds" (2006).
 *
 * A unit that cannot be pushed closes the cells around it. Any other costs by its lag: 0 if it goes
 * the way of the route at full speed, 1 if it stands, and 2 if it comes the other way. */
#ifndef TG_PRICES_H
#define TG_PRICES_H

#include "crowd/crowd.h"

/* census.c: now and then, notes which teams know of each unit, and where there is any to price. */
throng_status tg_crowd_take_census(throng_crowd *crowd, float seconds);

/* A team knows of its own units, of others near them, and of those that have stood still since. */
static inline bool tg_is_known_to(const throng_crowd *crowd, const tg_agent *agent, int32_t team) {
    return tg_team_of(crowd, agent) == team || tg_has_bit(agent->seen_by, team);
}

static inline bool tg_blocks_team(const throng_crowd *crowd, const tg_agent *agent, int32_t team) {
    return tg_is_anchored(agent) || (!tg_is_moving(agent) && tg_team_of(crowd, agent) != team);
}

/* For a point on the map. */
static inline tg_census *tg_census_at(const throng_crowd *crowd, throng_vec2 point) {
    return &crowd->census.items[tg_key_sector(tg_key_of(&crowd->grid->frame, tg_cell_of(point)))];
}

/* Enters an agent in the census at once. */
void tg_census_enter(throng_crowd *crowd, const tg_agent *agent);

/* prices.c */

/* For whom a sector is priced. */
typedef struct tg_pricing {
    int32_t team, network;
    tg_collision collision;
    const tg_squad *squad; /* whose route gives the way to go; NULL for any way */
    int32_t *overlay;      /* it is made when there is first a price to enter */
} tg_pricing;

throng_status tg_price_sector(throng_crowd *crowd, const tg_pricing *pricing, int32_t sector);
/* For a place in the map's cells. */
float tg_price_at(const tg_network *overlay, throng_place place);

/* views.c */

/* Prices the sectors that matter to a squad, and adds how many to `work`. */
throng_status tg_price_squad(throng_crowd *crowd, tg_squad *squad, int32_t *work);
/* Sets a squad's `view`, and brings that up to date if it was out of use. */
throng_status tg_squad_provide_view(throng_crowd *crowd, tg_squad *squad);
/* Carries on pricing the views that are in use. */
throng_status tg_crowd_price_views(throng_crowd *crowd, float seconds);

/* The network on which a squad's paths are planned. */
static inline tg_network *tg_squad_view(const throng_crowd *crowd, const tg_squad *squad) {
    const int32_t overlay =
        squad->view != TG_NONE ? crowd->views.items[squad->view].overlay : TG_NONE;
    return tg_crowd_network(crowd, overlay != TG_NONE ? overlay : squad->network);
}

#endif
