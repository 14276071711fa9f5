/* Stage 2, routes: gives each moving unit the cheapest route that serves. That is a straight line
 * where one is clear, a field where many go the same way, and otherwise a path. */
#ifndef TG_ROUTES_H
#define TG_ROUTES_H

#include "crowd/crowd.h"

/* routes.c */

/* The serial part of an update. */
throng_status tg_crowd_route(throng_crowd *crowd, float seconds);

/* Where the way to an order's goal ends, from some place. */
typedef struct tg_destination {
    tg_key stand_in; /* the nearest cell that can be reached, or TG_NO_KEY for the goal's own */
    float shortfall; /* how far that is from the goal */
} tg_destination;

/* For a pursuit it is at this point of the map, or where a unit of this radius is in range of it.
 */
throng_goal tg_squad_goal(const throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim,
                          float radius);
/* The level of an aim near a pursuit's target. */
int32_t tg_aim_level(const throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim);

/* Sets the goal of the crowd's `plan` to that, as it serves every member. */
throng_status tg_squad_set_goal(throng_crowd *crowd, const tg_squad *squad, throng_vec2 aim);
/* After that and tg_plan_resolve. */
throng_status tg_find_destination(throng_crowd *crowd, const tg_agent *agent, tg_destination *end);

/* Whether a moving agent can go by its squad's field from where it is. */
bool tg_field_leads_on(const throng_crowd *crowd, const tg_agent *agent);
/* Whether a moving agent should go straight for its slot or its target. */
bool tg_may_go_straight(const throng_crowd *crowd, tg_agent *agent);

/* The field that an agent is going by, or NULL. */
static inline const tg_field *tg_field_followed(const throng_crowd *crowd, const tg_agent *agent) {
    return agent->route == TG_BY_FIELD ? tg_squad_of(crowd, agent)->field : NULL;
}

/* squad_field.c */

/* Sets `field`, which lasts for the update. */
void tg_squad_find_field(const throng_crowd *crowd, tg_squad *squad);
/* At every update: takes up a priced field that has become ready, and follows a target. */
throng_status tg_squad_tend_field(throng_crowd *crowd, tg_squad *squad);
/* Requests a field or lets it go, and prices it. Adds the sectors priced to `work`. */
throng_status tg_squad_review_field(throng_crowd *crowd, tg_squad *squad, int32_t unplaced_count,
                                    int32_t *work);
/* Has the field cover an agent that is off its corridor. */
throng_status tg_squad_extend_field(throng_crowd *crowd, const tg_agent *agent);
void tg_squad_drop_field(throng_crowd *crowd, tg_squad *squad);

/* For a question between updates: the field that leads an agent to its goal, or NULL. */
static inline const tg_field *tg_field_ahead(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_field *field = agent->route == TG_BY_FIELD && agent->slot_kind == TG_NO_SLOT
                                ? tg_flow_field(crowd->flow, tg_squad_of(crowd, agent)->handle)
                                : NULL;
    return field != NULL && tg_field_has_been_ready(field) ? field : NULL;
}

/* centreline.c */

throng_status tg_squad_review_centreline(throng_crowd *crowd, tg_squad *squad);
/* How far to one side of a station, 1 for right or −1 for left, the ground is free and not much
 * dearer than the station's. */
float tg_room_beside(const tg_layer *layer, const tg_station *station, float side, float limit);
/* Bends a field's direction towards an agent's lane. */
throng_vec2 tg_follow_lane(const tg_squad *squad, tg_agent *agent, throng_vec2 along_field);

/* Where it is heading, hold-ups aside: along its centreline, if it has one. */
static inline throng_vec2 tg_course_of(const throng_crowd *crowd, const tg_agent *agent) {
    const tg_stations *line = &tg_squad_of(crowd, agent)->centreline;
    return agent->station < line->count ? line->items[agent->station].heading
                                        : tg_normalise(agent->preferred);
}

/* Whether it moves with its group still, having no slot yet. */
static inline bool tg_is_marching(const tg_agent *agent) {
    return tg_is_moving(agent) && agent->slot_kind == TG_NO_SLOT;
}

/* passages.c */

/* Marks the stations in and by passages. Their offsets must still span all the free ground. */
void tg_find_passages(tg_squad *squad);
/* Marks those of them that are two-way now. */
void tg_note_oncoming(const throng_crowd *crowd, const tg_squad *squad);
throng_vec2 tg_keep_right(const tg_station *station, const tg_agent *agent,
                          throng_vec2 along_field);

/* paths.c */

/* Whether an agent should go straight for a place: the line is clear, about as cheap as any way
 * could be, and not closed by units that its team knows of. The last `spared` cells do not count.
 */
bool tg_line_serves(const throng_crowd *crowd, const tg_agent *agent, throng_vec2 place,
                    float spared);
/* Whether the way that it is going is closed just ahead. A route leads there only if all are. */
bool tg_is_barred(const throng_crowd *crowd, const tg_agent *agent);
/* Where its own path is to lead. */
throng_goal tg_agent_goal(const throng_crowd *crowd, const tg_agent *agent);
/* Adds what it took to `work`. */
throng_status tg_plan_path(throng_crowd *crowd, tg_agent *agent, int32_t *work);
/* Moves on to the next corner if it can, and asks for a new path if need be. */
void tg_recheck_path(const throng_crowd *crowd, tg_agent *agent);
/* Asks for what some agents' rechecks will read. With an order each, little of it is cached. */
void tg_prefetch_paths(const throng_crowd *crowd, const int32_t *agents, int32_t count,
                       float seconds);
/* The velocity along an agent's path. */
throng_vec2 tg_follow_path(const throng_crowd *crowd, tg_agent *agent, float seconds);

/* Whether the next corner is where the route ends. */
static inline bool tg_path_is_ending(const tg_path *path) {
    return path->route.ends && path->corner == path->route.count - 1;
}

/* links.c */

/* Whether one that goes by a field is right by a link that it is to take. Others may keep it off
 * the link's own cell. */
bool tg_touches_link(const throng_crowd *crowd, const tg_agent *agent);
/* Takes an agent on to the link that it stands at; or through it, if it takes no time and there is
 * room beyond. */
throng_status tg_take_link(throng_crowd *crowd, tg_agent *agent);
/* At every update, for one that is crossing. */
throng_status tg_cross_link(throng_crowd *crowd, tg_agent *agent, float seconds);

#endif
