/* Taking a link. A unit lands only on vacant ground, and waits until there is some. */
#include "crowd/routes.h"

#include "crowd/room.h"
#include "grid/ray.h"

/* In cells, beyond the unit's own width: how far from a link's end it may land, */
#define LANDING_REACH 4.0F
/* and how far if waiting would not help. */
#define FAR_LANDING_REACH 32.0F

enum {
    UPDATES_BETWEEN_FAR_SEARCHES = 16 /* for one unit, since each may flood a whole island */
};

/* It is enough that its edge is on the link's cell. Large units that all press for one cell keep
 * each other's middles off it. */
static bool find_field_exit(const throng_crowd *crowd, const tg_agent *agent,
                            throng_waypoint *exit) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const tg_field *field = tg_field_followed(crowd, agent);
    const throng_vec2 point = tg_shift(layer, agent->position);
    const throng_place place = {point, agent->level};
    if (field == NULL || tg_field_landing(field, place, exit)) {
        return field != NULL;
    }
    const throng_steer steer = tg_field_steer(field, tg_squad_of(crowd, agent)->margin, place);
    const throng_vec2 edge = tg_add(point, tg_scale(steer.direction, agent->radius));
    return tg_holds_point(&layer->frame, edge) &&
           tg_field_landing(field, (throng_place){edge, tg_level_after(layer, point, edge)}, exit);
}

bool tg_touches_link(const throng_crowd *crowd, const tg_agent *agent) {
    throng_waypoint exit;
    return crowd->grid->edited_jumps.count > 0 && find_field_exit(crowd, agent, &exit);
}

/* False if the link has gone since the route was found. */
static bool find_crossing(const throng_crowd *crowd, const tg_agent *agent, tg_crossing *crossing,
                          int32_t *level) {
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    throng_waypoint exit = {0};
    if (agent->route == TG_BY_PATH) {
        const tg_quick_route *route = &crowd->paths.items[agent->unit].route;
        exit = (throng_waypoint){route->corners[route->count - 1], route->link,
                                 route->levels[route->count - 1]};
    } else if (!find_field_exit(crowd, agent, &exit)) {
        return false;
    }
    if (!tg_slots_valid(&crowd->grid->link_slots, exit.link.index, exit.link.generation)) {
        return false;
    }
    *level = exit.level;
    *crossing = (tg_crossing){exit.link, tg_unshift(layer, exit.position),
                              crowd->grid->edited_jumps.items[2 * (size_t)exit.link.index].seconds};
    return true;
}

static throng_status find_landing(throng_crowd *crowd, const tg_agent *agent, throng_place near,
                                  float reach, tg_landing *landing) {
    *landing = (tg_landing){.agent = agent, .near = near, .reach = reach + 2 * agent->radius};
    return tg_find_landing(crowd, landing);
}

typedef struct traveller {
    const throng_crowd *crowd;
    const tg_agent *agent;
} traveller;

static bool is_not_worth_waiting_for(void *context, int32_t index) {
    const traveller *own = context;
    const tg_agent *other = &own->crowd->agents.items[index];
    return !tg_meets(own->crowd, own->agent, other) ||
           (!tg_is_moving(other) &&
            tg_team_of(own->crowd, other) == tg_team_of(own->crowd, own->agent));
}

/* Traffic clears by itself, and enemies may bar a link. Friends at rest would do so for ever, so it
 * lands beyond them. */
static throng_status find_far_end(throng_crowd *crowd, const tg_agent *agent, throng_place exit,
                                  tg_landing *landing) {
    TG_TRY(find_landing(crowd, agent, exit, LANDING_REACH, landing));
    const bool looks_further =
        landing->has_ground && !landing->has_room &&
        (crowd->updates + (uint32_t)agent->unit) % UPDATES_BETWEEN_FAR_SEARCHES == 0 &&
        tg_visit_agents(crowd, tg_box_around(exit.position, LANDING_REACH / 2),
                        is_not_worth_waiting_for, &(traveller){crowd, agent});
    return looks_further ? find_landing(crowd, agent, exit, FAR_LANDING_REACH, landing) : THRONG_OK;
}

static void enter(throng_crowd *crowd, tg_agent *agent, tg_crossing crossing, int32_t level) {
    tg_unit_of(crowd, agent)->exit_level = (uint8_t)level;
    tg_unit_of(crowd, agent)->crossing = crossing;
    tg_unit_of(crowd, agent)->knock = (throng_vec2){0, 0};
    agent->is_crossing = true;
    agent->velocity = (throng_vec2){0, 0};
    tg_announce(crowd, agent, THRONG_EVENT_ENTERED_LINK);
}

static void leave(throng_crowd *crowd, tg_agent *agent, const tg_landing *landing) {
    tg_agent_leave_link(crowd, agent);
    agent->is_stranded = agent->is_stranded && !landing->has_ground;
    tg_agent_carry(crowd, agent, landing->has_ground ? landing->place : tg_place_of(agent));
    tg_announce(crowd, agent, THRONG_EVENT_LEFT_LINK);
}

throng_status tg_take_link(throng_crowd *crowd, tg_agent *agent) {
    tg_crossing crossing = {0};
    int32_t level = 0;
    tg_landing landing = {0};
    TG_TRY(tg_reserve_events(crowd, 2));
    TG_TRY(find_crossing(crowd, agent, &crossing, &level)
               ? find_far_end(crowd, agent, (throng_place){crossing.exit, level}, &landing)
               : THRONG_OK);
    if (!landing.has_ground) {
        *tg_wants_of(crowd, agent) |= TG_WANTS_PATH;
    } else if (crossing.seconds_left > 0) {
        enter(crowd, agent, crossing, level);
        tg_step_allow_for(crowd, agent);
    } else if (landing.has_room) {
        enter(crowd, agent, crossing, level);
        leave(crowd, agent, &landing);
    } else {
        agent->coasting = 0; /* so that it asks again at every update */
    }
    return THRONG_OK;
}

throng_status tg_cross_link(throng_crowd *crowd, tg_agent *agent, float seconds) {
    tg_crossing *crossing = &tg_unit_of(crowd, agent)->crossing;
    const bool link_stands =
        tg_slots_valid(&crowd->grid->link_slots, crossing->link.index, crossing->link.generation);
    /* The nearest update will do, whichever way the sum has been rounded. */
    crossing->seconds_left =
        crossing->seconds_left > 1.5F * seconds ? crossing->seconds_left - seconds : 0;
    if (link_stands && crossing->seconds_left > 0) {
        return THRONG_OK;
    }
    tg_landing landing = {0};
    TG_TRY(tg_reserve_events(crowd, 1));
    const throng_place exit = {crossing->exit, tg_unit_of(crowd, agent)->exit_level};
    TG_TRY(link_stands ? find_far_end(crowd, agent, exit, &landing) : THRONG_OK);
    const bool turns_back = !landing.has_ground;
    TG_TRY(turns_back ? find_landing(crowd, agent, tg_place_of(agent), FAR_LANDING_REACH, &landing)
                      : THRONG_OK);
    if (turns_back || landing.has_room) {
        leave(crowd, agent, &landing);
    }
    return THRONG_OK;
}

throng_status throng_crowd_end_crossing(throng_crowd *crowd, const throng_unit *units,
                                        int32_t count) {
    TG_TRY(tg_check_units(crowd, units, count));
    for (int32_t index = 0; index < count; index++) {
        crowd->units.items[units[index].index].crossing.seconds_left = 0;
    }
    return THRONG_OK;
}
