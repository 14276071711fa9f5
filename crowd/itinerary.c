/* The route that a unit is taking, for a game to draw. What the unit knows of it comes first, and a
 * search on its team's prices finds the rest. */
#include "crowd/routes.h"

#include "crowd/prices.h"
#include "crowd/pursuit.h"
#include "crowd/walls.h"
#include "hpa/search.h"

#define TRACING_STEP 0.5F /* in cells */
/* A traced route gets a corner wherever it has turned by an angle of this cosine. */
#define STRAIGHT_ON 0.999F

typedef struct itinerary {
    const throng_crowd *crowd;
    const tg_agent *agent;
    const tg_layer *layer;
    throng_search *search;
    bool ends, reaches_goal; /* of the part that the unit knows */
} itinerary;

/* For a point in the layer's cells. Its level counts only at the start and after a link. */
static throng_status add(const itinerary *job, throng_vec2 point, throng_link link, int32_t level) {
    return TG_PUSH(job->search->allocator, &job->search->known,
                   ((throng_waypoint){point, link, level}));
}

static throng_status add_corners(itinerary *job) {
    const tg_path *path = &job->crowd->paths.items[job->agent->unit];
    for (int32_t corner = path->corner; corner < path->route.count; corner++) {
        TG_TRY(add(job, path->route.corners[corner],
                   corner == path->route.count - 1 ? path->route.link : TG_WALK,
                   path->route.levels[corner]));
    }
    job->ends = path->route.ends;
    job->reaches_goal = path->route.reaches_goal;
    return THRONG_OK;
}

/* Walks a copy of the agent along its lane, for as long as the field leads on. */
static throng_status trace_field(itinerary *job, const tg_field *field) {
    const tg_squad *squad = tg_squad_of(job->crowd, job->agent);
    tg_agent walker = *job->agent;
    tg_end_stall(&walker);
    throng_vec2 point = tg_shift(job->layer, walker.position);
    const tg_layer *view = job->layer;
    throng_vec2 heading = {0, 0};
    for (int32_t left = 2 * tg_field_tile_count(field) * TG_SECTOR_CELLS; left > 0; left--) {
        const throng_place place = {point, tg_level_at(view, point)};
        view = tg_layer_on(view, place.level);
        const throng_steer steer = tg_field_steer(field, squad->margin, place);
        throng_waypoint landing;
        if (steer.state == THRONG_STEER_LINK && tg_field_landing(field, place, &landing)) {
            TG_TRY(add(job, point, TG_WALK, view->frame.level));
            TG_TRY(add(job, landing.position, landing.link, landing.level));
            view = tg_layer_on(view, landing.level);
            point = landing.position;
            continue;
        }
        if (steer.state != THRONG_STEER_MOVING) {
            break;
        }
        walker.position = tg_unshift(job->layer, point);
        const throng_vec2 direction = tg_follow_lane(squad, &walker, steer.direction);
        if (tg_dot(direction, heading) < STRAIGHT_ON) {
            TG_TRY(add(job, point, TG_WALK, view->frame.level));
            heading = direction;
        }
        point =
            tg_slide(view, point, tg_add(point, tg_scale(direction, TRACING_STEP)), squad->margin);
    }
    return add(job, point, TG_WALK, view->frame.level);
}

static throng_status add_known(itinerary *job) {
    const tg_agent *agent = job->agent;
    TG_TRY(add(job, tg_shift(job->layer, agent->position), TG_WALK, agent->level));
    if (agent->is_crossing) {
        const tg_crossing *crossing = &tg_unit_of(job->crowd, agent)->crossing;
        job->ends = agent->squad == TG_NONE;
        return add(job, tg_shift(job->layer, crossing->exit), crossing->link,
                   tg_unit_of(job->crowd, agent)->exit_level);
    }
    job->ends = !tg_is_under_way(agent);
    job->reaches_goal = agent->mode != TG_NEAREST && !agent->is_stranded;
    if (job->ends) {
        return THRONG_OK;
    }
    const tg_field *field = tg_field_ahead(job->crowd, agent);
    if (field != NULL) {
        return trace_field(job, field);
    }
    if (agent->route == TG_STRAIGHT) {
        job->ends = true;
        return add(job,
                   tg_shift(job->layer, agent->slot_kind != TG_NO_SLOT
                                            ? agent->slot
                                            : tg_pursuer_end(job->crowd, agent)),
                   TG_WALK, 0);
    }
    return agent->route == TG_BY_PATH ? add_corners(job) : THRONG_OK;
}

throng_status throng_crowd_find_route(const throng_crowd *crowd, throng_search *search,
                                      throng_unit unit, throng_path *path) {
    TG_TRY(tg_check_units(crowd, &unit, 1));
    if (search == NULL || search->graph != crowd->graph || path == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_agent *agent = tg_agent_of(crowd, (int32_t)unit.index);
    const tg_network *network = agent->squad != TG_NONE
                                    ? tg_squad_view(crowd, tg_squad_of(crowd, agent))
                                    : tg_crowd_network(crowd, agent->network);
    if (tg_network_lags(crowd->grid, network)) {
        return THRONG_NOT_READY;
    }
    itinerary job = {crowd, agent, tg_seen_by(network->layer, agent), search, false, true};
    search->known.count = 0;
    TG_TRY(add_known(&job));
    const throng_goal goal = job.ends ? (throng_goal){0} : tg_agent_goal(crowd, agent);
    TG_TRY(tg_search_complete(search, network, agent->margin, job.ends ? NULL : &goal, path));
    path->reaches_goal = (job.ends ? job.reaches_goal : path->reaches_goal) &&
                         !(agent->falls_short && agent->slot_kind != TG_NO_SLOT);
    return THRONG_OK;
}
