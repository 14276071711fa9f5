/* Free ground for units. Points are in the map's cells. */
#ifndef TG_ROOM_H
#define TG_ROOM_H

#include "crowd/crowd.h"

/* Whether a unit that stands, and is not of an agent's order, would be in its way on a disc. */
bool tg_is_taken(const throng_crowd *crowd, const tg_agent *agent, throng_place centre,
                 float radius);

/* A search for somewhere to put an agent down. */
typedef struct tg_landing {
    const tg_agent *agent;
    throng_place near;
    float reach;
    const uint64_t *once_open; /* cells that it may also cross, as in tg_known_ground, or NULL */

    bool has_ground; /* the results: it fits at `place`, */
    bool has_room;   /* and nobody else is there */
    throng_place place;
} tg_landing;

/* Finds the nearest vacant place that the agent could walk to, or failing that the nearest place.
 */
throng_status tg_find_landing(throng_crowd *crowd, tg_landing *landing);

#endif
