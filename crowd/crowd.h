/* A crowd's state. docs/architecture.md shows the stages of a tick, and step.c runs them. */
#ifndef TG_CROWD_H
#define TG_CROWD_H

#include "throng/crowd_query.h"

#include "crowd/events.h"
#include "crowd/flood.h"
#include "crowd/order.h"
#include "crowd/packing.h"
#include "crowd/spatial_hash.h"
#include "crowd/step.h"
#include "crowd/tuning.h"

#include "hpa/overlay.h"
#include "hpa/plan.h"

/* The ground of one network, with the prices that a team knows of. Paths are planned on it. */
typedef struct tg_team_view {
    int32_t team, network;
    tg_collision collision;
    uint16_t unused;
    int32_t overlay;  /* TG_NONE until there is something to price */
    float cursor;     /* the next sector to price; it goes round once in a review's time */
    float unused_for; /* seconds */
} tg_team_view;

enum {
    TG_NO_UNITS = -2,
    TG_ANY_UNITS = -1
};

/* What is in a sector. The first two are the teams, a bit each, that know of such units. */
typedef struct tg_census {
    uint32_t blockers;  /* units that they cannot push */
    uint32_t throngs;   /* crowded units that stand or make little headway */
    int32_t sole_order; /* of all units there, if none lags; or TG_NO_UNITS or TG_ANY_UNITS */
} tg_census;

/* A network's open cells as the crowd last saw them, which tells a new wall from an old one. */
typedef struct tg_known_ground {
    uint32_t revision;       /* the layer's */
    TG_ARRAY(uint64_t) open; /* TG_WINDOW rows for each sector; none if no unit has used it */
} tg_known_ground;

/* A unit or a slot, as it is sorted or matched. */
typedef struct tg_placed {
    throng_vec2 point;
    float rank;
    int32_t item;
} tg_placed;

typedef TG_ARRAY(tg_placed) tg_places;

/* A unit that is being given an order. Those that agree in the first three form a squad. */
typedef struct tg_recruit {
    uint64_t collision; /* its key */
    int32_t cluster, network;
    int32_t unit;
} tg_recruit;

struct throng_crowd {
    throng_flow *flow;
    throng_graph *graph;
    throng_grid *grid;
    const throng_allocator *allocator;
    throng_crowd_def def;
    uint8_t teams[THRONG_MAX_PLAYERS];
    uint32_t gate_teams; /* those whose units have the class of their team */
    uint32_t updates, steps;
    uint32_t deck_revision; /* of the grid's levels, when its units were last settled on them */

    tg_slots unit_slots;
    TG_ARRAY(tg_unit) units;
    TG_ARRAY(tg_path) paths;
    TG_ARRAY(tg_keys) queues; /* likewise by handle: briefs, the next first */
    TG_ARRAY(tg_agent) agents;
    TG_ARRAY(uint8_t) wants; /* by agent, apart so that they are quick to scan */
    int32_t next_to_plan;    /* the agent whose turn it is, when not all can have a path */

    TG_ARRAY(tg_order) orders;
    TG_ARRAY(tg_squad) squads;
    int32_t vacant_order, vacant_squad; /* the first of each, or TG_NONE */
    int32_t next_to_review;             /* likewise, a squad */

    tg_slots brief_slots;
    TG_ARRAY(tg_brief) briefs;
    TG_ARRAY(throng_event) events;
    bool is_mid_update; /* one has failed, and its events wait for the next to finish */

    TG_ARRAY(tg_team_view) views;
    TG_ARRAY(tg_census) census;        /* by sector */
    float census_in;                   /* seconds */
    TG_ARRAY(tg_known_ground) grounds; /* by network */

    /* Derived. */
    tg_spatial_hash hash;
    TG_ARRAY(int32_t) order_buckets;

    /* Scratch space. */
    tg_step_space step;
    throng_search *search;
    tg_plan plan;
    tg_flood flood, access;
    tg_packing packing;
    tg_places members, slots, chosen;
    TG_ARRAY(tg_recruit) recruits;
    TG_ARRAY(throng_unit) batch;
    TG_ARRAY(tg_brief) legs;
    TG_ARRAY(throng_vec2) points;
    TG_ARRAY(throng_place) places;
    tg_keys keys, more_keys;
    tg_keys presence;
    tg_cells spare_cells;
    TG_ARRAY(tg_agent) spare_agents;
    TG_ARRAY(uint64_t) sort_keys;
};

static inline tg_network *tg_crowd_network(const throng_crowd *crowd, int32_t network) {
    return crowd->graph->networks.items[network];
}

/* A layer that suits an agent, as it is seen from the agent's level. */
static inline const tg_layer *tg_seen_by(const tg_layer *layer, const tg_agent *agent) {
    return agent->level == 0 ? layer : &layer->views[agent->level];
}

static inline const tg_layer *tg_agent_layer(const throng_crowd *crowd, const tg_agent *agent) {
    return tg_seen_by(tg_crowd_network(crowd, agent->network)->layer, agent);
}

static inline const tg_layer *tg_agent_walls(const throng_crowd *crowd, const tg_agent *agent) {
    return tg_seen_by(tg_crowd_network(crowd, agent->network)->walls, agent);
}

/* Where it is in its layer's cells. */
static inline throng_place tg_place_in_layer(const throng_crowd *crowd, const tg_agent *agent) {
    return (throng_place){tg_shift(tg_crowd_network(crowd, agent->network)->layer, agent->position),
                          agent->level};
}

static inline tg_agent *tg_agent_of(const throng_crowd *crowd, int32_t unit) {
    return &crowd->agents.items[crowd->units.items[unit].agent];
}

static inline tg_unit *tg_unit_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->units.items[agent->unit];
}

static inline throng_place tg_slot_of(const throng_crowd *crowd, const tg_agent *agent) {
    return (throng_place){agent->slot, tg_unit_of(crowd, agent)->slot_level};
}

static inline void tg_set_slot(const throng_crowd *crowd, tg_agent *agent, throng_place slot) {
    agent->slot = slot.position;
    tg_unit_of(crowd, agent)->slot_level = (uint8_t)slot.level;
}

static inline tg_agent *tg_blocker_of(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->blocker != TG_NONE && tg_slots_in_use(&crowd->unit_slots, agent->blocker)
               ? tg_agent_of(crowd, agent->blocker)
               : NULL;
}

static inline throng_unit tg_handle_of(const throng_crowd *crowd, const tg_agent *agent) {
    return (throng_unit){(uint32_t)agent->unit, crowd->unit_slots.generations.items[agent->unit]};
}

static inline uint8_t *tg_wants_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->wants.items[agent - crowd->agents.items];
}

/* For one with a new order or in a new place. */
static inline void tg_reset_wants(const throng_crowd *crowd, const tg_agent *agent) {
    *tg_wants_of(crowd, agent) = agent->is_crossing       ? TG_WANTS_LINK
                                 : tg_is_under_way(agent) ? TG_WANTS_PATH
                                                          : 0;
}

static inline int32_t tg_team_of(const throng_crowd *crowd, const tg_agent *agent) {
    return crowd->teams[agent->player];
}

/* Whether another agent can be in the way of one of this team and collision. */
static inline bool tg_obstructs(const throng_crowd *crowd, const tg_agent *other, int32_t team,
                                tg_collision collision) {
    return !other->is_crossing &&
           tg_collide(collision, other->collision, tg_team_of(crowd, other) == team);
}

static inline bool tg_meets(const throng_crowd *crowd, const tg_agent *agent,
                            const tg_agent *other) {
    return other != agent && tg_obstructs(crowd, other, tg_team_of(crowd, agent), agent->collision);
}

/* These two are for an agent that has an order. */
static inline tg_squad *tg_squad_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->squads.items[agent->squad];
}

static inline tg_order *tg_order_of(const throng_crowd *crowd, const tg_agent *agent) {
    return &crowd->orders.items[agent->order];
}

/* These four walk a squad's or an order's members, and give NULL at the end. */
static inline tg_agent *tg_first_in_squad(const throng_crowd *crowd, const tg_squad *squad) {
    return tg_agent_of(crowd, squad->first_member);
}

static inline tg_agent *tg_next_in_squad(const throng_crowd *crowd, const tg_agent *agent) {
    const int32_t next = crowd->units.items[agent->unit].next_member;
    return next != TG_NONE ? tg_agent_of(crowd, next) : NULL;
}

static inline tg_agent *tg_first_in_order(const throng_crowd *crowd, const tg_order *order) {
    return tg_first_in_squad(crowd, &crowd->squads.items[order->first_squad]);
}

static inline tg_agent *tg_next_in_order(const throng_crowd *crowd, const tg_agent *agent) {
    tg_agent *next = tg_next_in_squad(crowd, agent);
    const int32_t squad = tg_squad_of(crowd, agent)->next_squad;
    return next != NULL || squad == TG_NONE ? next
                                            : tg_first_in_squad(crowd, &crowd->squads.items[squad]);
}

#define TG_EACH_IN_SQUAD(crowd, squad, agent)                                                      \
    for (tg_agent * (agent) = tg_first_in_squad(crowd, squad); (agent) != NULL;                    \
         (agent) = tg_next_in_squad(crowd, agent))

#define TG_EACH_IN_ORDER(crowd, order, agent)                                                      \
    for (tg_agent * (agent) = tg_first_in_order(crowd, order); (agent) != NULL;                    \
         (agent) = tg_next_in_order(crowd, agent))

/* Holds at one update in each period. */
static inline bool tg_comes_round(const throng_crowd *crowd, float period, float seconds) {
    return crowd->updates % (uint32_t)tg_max((int32_t)(period / seconds), 1) == 0;
}

static inline void tg_prefetch_agent(const throng_crowd *crowd, int32_t index) {
    tg_prefetch(&crowd->agents.items[index], sizeof(tg_agent));
    tg_prefetch(&crowd->step.discs.items[index], sizeof(tg_disc));
}

/* crowd.c */
bool tg_crowd_def_is_valid(const throng_crowd_def *def);

/* soundness.c: whether every index, link and number is one that the crowd could have made. */
bool tg_crowd_is_sound(const throng_crowd *crowd);

/* units.c */
throng_status tg_check_units(const throng_crowd *crowd, const throng_unit *units, int32_t count);
throng_status tg_unit_body(const throng_crowd *crowd, throng_mover mover, tg_body *body);
/* Makes room for this many units, and as many handles. */
throng_status tg_crowd_reserve(throng_crowd *crowd, int32_t count);
/* Appends an idle agent for a handle, with no settings yet. There must be room. */
tg_agent *tg_agent_make(throng_crowd *crowd, int32_t unit, throng_vec2 position);
/* Enters a holding agent in the grid with 1, or takes it out with −1. Others are not entered. */
void tg_agent_occupy(throng_crowd *crowd, const tg_agent *agent, int32_t change);
/* Where it stands, if it is on one. */
void tg_agent_leave_link(throng_crowd *crowd, tg_agent *agent);
/* Puts an agent elsewhere, outside a step. */
void tg_agent_carry(throng_crowd *crowd, tg_agent *agent, throng_place place);

/* teams.c */
/* The class that a player's units of some class are to have, so that they pass their gates. */
int32_t tg_class_for_player(const throng_crowd *crowd, int32_t movement_class, int32_t player);
/* Gives them that class, once their team has a gate or they have changed team. */
throng_status tg_crowd_follow_gates(throng_crowd *crowd);

/* pace.c */
/* Sets its `speed`. It changes that agent alone. */
void tg_adapt_speed(const throng_crowd *crowd, tg_agent *agent);
/* The same, after a move. Returns whether it has changed too much for the agent to coast. */
bool tg_feel_ground(const throng_crowd *crowd, tg_agent *agent);
/* Slows an order that keeps pace to its slowest member, and to `most`, until the next review. */
void tg_limit_pace(const throng_crowd *crowd, tg_order *order, float most);
void tg_crowd_review_paces(const throng_crowd *crowd, float seconds);

/* news.c */
static inline throng_status tg_reserve_events(throng_crowd *crowd, int32_t count) {
    return TG_RESERVE_MORE(crowd->allocator, &crowd->events, count);
}
/* There must be room for it. */
void tg_announce(throng_crowd *crowd, const tg_agent *agent, throng_event_kind kind);
/* After the steps. There must be room for an event from each agent. */
void tg_announce_states(throng_crowd *crowd);

/* Lets the step know what an agent's settings ask of it. */
static inline void tg_step_allow_for(throng_crowd *crowd, const tg_agent *agent) {
    crowd->step.top_speed =
        tg_max_float(crowd->step.top_speed, tg_unit_of(crowd, agent)->settings.top_speed);
    crowd->step.has_passers |= agent->collision.passes_friends || agent->collision.passes_enemies ||
                               agent->collision.flies || agent->is_crossing ||
                               crowd->grid->decks != NULL;
}

/* The first agent from this one on that wants any of these things, or `end`. */
static inline int32_t tg_next_that_wants(const throng_crowd *crowd, int32_t index, int32_t end,
                                         uint8_t things) {
    const uint8_t *wants = crowd->wants.items;
    for (uint64_t eight = 0; index + 8 <= end; index += 8) {
        memcpy(&eight, wants + index, sizeof eight);
        if ((eight & things * UINT64_C(0x0101010101010101)) != 0) {
            break;
        }
    }
    while (index < end && (wants[index] & things) == 0) {
        index++;
    }
    return index;
}

/* storage.c: puts the agents back in spatial order. */
throng_status tg_crowd_sort_agents(throng_crowd *crowd);

#endif
