/* Units on several levels. An agent's level is that of the floor under its cell in its layer, so it
 * follows from walking. Places here are in the map's cells. */
#ifndef TG_CROWD_LEVELS_H
#define TG_CROWD_LEVELS_H

#include "crowd/crowd.h"
#include "grid/ray.h"

/* For two places of different levels, close together: whether a join lies between them. */
bool tg_levels_meet(const throng_crowd *crowd, throng_place first, throng_place second);

/* Whether two places that are close on the map are close on foot, and not one over the other. */
static inline bool tg_are_level(const throng_crowd *crowd, throng_place first,
                                throng_place second) {
    return first.level == second.level || tg_levels_meet(crowd, first, second);
}

/* Whether an agent that went straight for a place would come to its level. */
static inline bool tg_line_leads_to(const throng_crowd *crowd, const tg_agent *agent,
                                    throng_place place) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    return tg_leads_to(layer, tg_shift(layer, agent->position), tg_shift(layer, place.position),
                       place.level);
}

static inline bool tg_is_level_with_slot(const throng_crowd *crowd, const tg_agent *agent) {
    return crowd->grid->decks == NULL || tg_line_leads_to(crowd, agent, tg_slot_of(crowd, agent));
}

/* After a move of up to a cell. It changes that agent alone. */
static inline void tg_follow_floor(const throng_crowd *crowd, tg_agent *agent) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    agent->level = (uint8_t)tg_level_at(layer, tg_shift(layer, agent->position));
}

/* Drops those whose deck has gone, and lifts those whom a new one covers. */
throng_status tg_crowd_follow_decks(throng_crowd *crowd);

#endif
