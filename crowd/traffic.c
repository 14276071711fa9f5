#include "crowd/traffic.h"

#include "crowd/levels.h"
#include "crowd/prices.h"

/* The members of a squad that march. Areas are sums of squared radii. */
typedef struct column {
    const tg_agent *foremost;
    float length, speed, area;
} column;

/* What a column would run into if it kept its speed and heading. Times are from now, and places are
 * seen from its front: x to the right of its centreline, and y ahead. */
typedef struct forecast {
    const throng_crowd *crowd;
    const tg_squad *squad;
    const tg_station *front;
    column own;

    float cross_area;
    float first_track; /* the nearest of the cross traffic's */
    float first_time;  /* at which some of that enters the column's strip */

    float oncoming_area;
    float left, right; /* the edges of the ground that the oncoming traffic needs, */
    float moment;      /* and the sum of its areas times their x */
} forecast;

/* NULL if it cannot halt or step aside as one. */
static const tg_station *front_of(const tg_squad *squad) {
    return squad->courtesy.front < squad->centreline.count
               ? &squad->centreline.items[squad->courtesy.front]
               : NULL;
}

static bool can_step_aside(const tg_squad *squad) {
    const tg_station *front = front_of(squad);
    return front != NULL && !front->is_two_way && squad->courtesy.has_room;
}

static throng_vec2 seen_from(const tg_station *station, throng_vec2 vector) {
    return tg_seen_along(station->heading, vector);
}

/* Without its jostling. */
static throng_vec2 marching_velocity(const throng_crowd *crowd, const tg_agent *agent) {
    const throng_vec2 course = tg_course_of(crowd, agent);
    return tg_scale(course, tg_dot(agent->velocity, course));
}

/* A slow one is quicker to go round. One that has taken a bend before the squad is not crossing. */
static bool cuts_across(const throng_crowd *crowd, const tg_squad *squad, const tg_agent *agent) {
    const tg_station *front = front_of(squad);
    const throng_vec2 offset = tg_subtract(agent->position, front->point);
    const int32_t stations_on = (int32_t)(tg_length(offset) / squad->station_spacing);
    const tg_station *there =
        &front[tg_min(stations_on, squad->centreline.count - 1 - squad->courtesy.front)];
    const throng_vec2 velocity = marching_velocity(crowd, agent);
    const float least = TG_LEAST_CROSS_SINE * tg_length(velocity);
    return seen_from(front, offset).y > 0 &&
           tg_length(velocity) > TG_LEAST_CROSS_SPEED * squad->courtesy.speed &&
           fabsf(seen_from(front, velocity).x) > least &&
           fabsf(seen_from(there, velocity).x) > least;
}

tg_traffic tg_traffic_of(const throng_crowd *crowd, const tg_squad *squad, const tg_agent *agent) {
    const tg_station *front = front_of(squad);
    if (front == NULL || agent->order == squad->order || agent->squad == TG_NONE ||
        !tg_is_marching(agent) || agent->station >= tg_squad_of(crowd, agent)->centreline.count) {
        return TG_NO_TRAFFIC;
    }
    if (tg_dot(tg_course_of(crowd, agent), front->heading) < -TG_HEAD_ON) {
        return can_step_aside(squad) && can_step_aside(tg_squad_of(crowd, agent))
                   ? TG_ONCOMING_TRAFFIC
                   : TG_NO_TRAFFIC;
    }
    return cuts_across(crowd, squad, agent) ? TG_CROSS_TRAFFIC : TG_NO_TRAFFIC;
}

static throng_vec2 place_of(const forecast *job, throng_vec2 position) {
    return (throng_vec2){
        seen_from(job->front, tg_subtract(position, job->front->point)).x,
        seen_from(job->front, tg_subtract(position, job->own.foremost->position)).y};
}

static void foresee_cross_traffic(forecast *job, const tg_agent *agent) {
    const throng_vec2 place = place_of(job, agent->position);
    const throng_vec2 velocity = seen_from(job->front, marching_velocity(job->crowd, agent));
    const float to_left = (job->front->left - agent->radius - place.x) / velocity.x;
    const float to_right = (job->front->right + agent->radius - place.x) / velocity.x;
    const float entry_time = tg_max_float(tg_min_float(to_left, to_right), 0);
    const float exit_time = tg_max_float(to_left, to_right);
    const float entry = place.y + velocity.y * entry_time;
    const float exit = place.y + velocity.y * exit_time;
    const bool would_meet = exit_time > 0 &&
                            entry - job->own.speed * entry_time > -job->own.length &&
                            exit - job->own.speed * exit_time < TG_KERB;
    const bool halts_first =
        entry_time * agent->speed >= tg_squad_of(job->crowd, agent)->courtesy.free_run;
    if (would_meet && !halts_first) {
        job->cross_area += agent->radius * agent->radius;
        job->first_track =
            tg_min_float(job->first_track, tg_min_float(entry, exit) - agent->radius);
        job->first_time = tg_min_float(job->first_time, entry_time);
    }
}

/* It goes by the lanes as they were laid, so each group finds the same whatever the other has done.
 */
static void foresee_oncoming_traffic(forecast *job, const tg_agent *agent) {
    const tg_station *station = &tg_squad_of(job->crowd, agent)->centreline.items[agent->station];
    const float lane = tg_mix(station->left, station->right, agent->lane);
    const throng_vec2 in_lane =
        tg_add(station->point, tg_scale(tg_right_of(station->heading), lane));
    const throng_vec2 place = {place_of(job, in_lane).x, place_of(job, agent->position).y};
    const throng_vec2 velocity = seen_from(job->front, tg_scale(station->heading, agent->speed));
    const float closing = job->own.speed - velocity.y;
    if (place.y <= -job->own.length || place.y >= closing * TG_TRAFFIC_HORIZON || closing <= 0) {
        return;
    }
    const float at_front = place.x + velocity.x * tg_max_float(place.y, 0) / closing;
    const float at_back = place.x + velocity.x * (place.y + job->own.length) / closing;
    const float left = tg_min_float(at_front, at_back) - agent->radius - TG_KERB;
    const float right = tg_max_float(at_front, at_back) + agent->radius + TG_KERB;
    if (right > job->front->left && left < job->front->right) {
        job->oncoming_area += agent->radius * agent->radius;
        job->moment += agent->radius * agent->radius * (left + right) / 2;
        job->left = tg_min_float(job->left, left);
        job->right = tg_max_float(job->right, right);
    }
}

static bool foresee(void *context, int32_t index) {
    forecast *job = context;
    const throng_crowd *crowd = job->crowd;
    const tg_agent *own = job->own.foremost;
    const tg_agent *agent = &crowd->agents.items[index];
    const tg_traffic traffic = tg_traffic_of(crowd, job->squad, agent);
    if (traffic != TG_NO_TRAFFIC && tg_meets(crowd, own, agent) &&
        tg_is_known_to(crowd, agent, tg_team_of(crowd, own)) &&
        tg_are_level(crowd, tg_place_of(own), tg_place_of(agent))) {
        if (traffic == TG_CROSS_TRAFFIC) {
            foresee_cross_traffic(job, agent);
        } else {
            foresee_oncoming_traffic(job, agent);
        }
    }
    return true;
}

/* Oncoming traffic closes at about twice the column's speed, and matters until it has passed. */
static void look_out(forecast *job) {
    const float reach = job->own.speed * TG_TRAFFIC_HORIZON;
    const throng_vec2 front = job->front->point;
    const throng_vec2 far = tg_add(front, tg_scale(job->front->heading, 2 * reach));
    const throng_vec2 back = tg_subtract(front, tg_scale(job->front->heading, job->own.length));
    const float side = 2 * job->squad->half_width + TG_KERB;
    const tg_box along = tg_box_union(tg_box_around(far, side), tg_box_around(back, side));
    (void)tg_visit_agents(job->crowd,
                          tg_box_union(along, tg_box_around(front, reach + job->squad->half_width)),
                          foresee, job);
}

/* For two members of a squad. */
static bool is_ahead(const tg_squad *squad, const tg_agent *agent, const tg_agent *other) {
    return agent->station != other->station
               ? agent->station > other->station
               : agent->station < squad->centreline.count &&
                     tg_dot(tg_subtract(agent->position, other->position),
                            squad->centreline.items[agent->station].heading) > 0;
}

static column column_of(const throng_crowd *crowd, const tg_squad *squad) {
    column own = {0};
    int32_t back = INT32_MAX;
    TG_EACH_IN_SQUAD(crowd, squad, agent) {
        if (tg_is_marching(agent)) {
            const bool leads = own.foremost == NULL || is_ahead(squad, agent, own.foremost);
            own.foremost = leads ? agent : own.foremost;
            back = tg_min(back, agent->station);
            own.speed = tg_max_float(own.speed, agent->speed);
            own.area += agent->radius * agent->radius;
        }
    }
    if (own.foremost != NULL) {
        own.length = ((float)(own.foremost->station - back) + 1) * squad->station_spacing;
    }
    return own;
}

/* A few strays do not halt an army, but once it has halted it waits for nearly all. */
static void give_way(const forecast *job, tg_courtesy *courtesy) {
    const float share = TG_LEAST_TRAFFIC * (courtesy->free_run < INFINITY ? TG_LEAST_TRAFFIC : 1);
    const bool must_wait = job->cross_area > share * job->own.area &&
                           (job->first_time - TG_LEAST_LEAD) * job->own.speed < job->first_track;
    courtesy->waited = must_wait ? courtesy->waited + TG_REVIEW_PERIOD : 0;
    courtesy->free_run = must_wait && courtesy->waited < TG_LONGEST_WAIT
                             ? tg_max_float(job->first_track - TG_KERB, 0)
                             : INFINITY;
}

/* Up to some distance: how far the strip can move to one side, on the ground where they will pass.
 */
static float room_to_step(const forecast *job, float side, float wanted) {
    const tg_stations *line = &job->squad->centreline;
    const tg_layer *layer = tg_agent_layer(job->crowd, job->own.foremost);
    const int32_t count =
        (int32_t)(job->own.speed * TG_TRAFFIC_HORIZON / job->squad->station_spacing);
    const int32_t end = tg_min(job->squad->courtesy.front + 1 + count, line->count);
    float room = tg_min_float(wanted, THRONG_MAX_SIDE);
    for (const tg_station *station = job->front; station < line->items + end; station++) {
        const float edge = tg_max_float(side > 0 ? station->right : -station->left, 0) + TG_KERB;
        room = tg_max_float(tg_room_beside(layer, station, side, edge + room) - edge, 0);
    }
    return room;
}

/* To the right, unless the others are well to that side. It stays aside until all have passed. */
static float sidestep_for(const forecast *job, float before) {
    if (job->oncoming_area <= (before == 0 ? TG_LEAST_TRAFFIC * job->own.area : 0)) {
        return 0;
    }
    const float middle = (job->front->left + job->front->right) / 2;
    const bool goes_right =
        before != 0 ? before > 0 : job->moment / job->oncoming_area < middle + TG_KERB;
    const float overlap =
        goes_right ? job->right - job->front->left : job->front->right - job->left;
    const float side = goes_right ? 1 : -1;
    return side * room_to_step(job, side, tg_max_float(overlap / 2, fabsf(before)));
}

void tg_review_traffic(const throng_crowd *crowd, tg_squad *squad) {
    forecast job = {.crowd = crowd,
                    .squad = squad,
                    .own = squad->centreline.count > 0 ? column_of(crowd, squad) : (column){0},
                    .first_track = INFINITY,
                    .first_time = INFINITY,
                    .left = INFINITY,
                    .right = -INFINITY};
    /* The tail of one that is strung out may be in a door, which is no place to halt. */
    const bool is_compact =
        job.own.foremost != NULL && job.own.length < TG_LONGEST_COLUMN * sqrtf(job.own.area);
    squad->courtesy.front = is_compact ? job.own.foremost->station : INT32_MAX;
    squad->courtesy.speed = job.own.speed;
    job.front = front_of(squad);
    if (job.front != NULL) {
        const float usual = squad->half_width + TG_KERB / 2;
        squad->courtesy.has_room =
            squad->courtesy.sidestep != 0 || room_to_step(&job, 1, usual) > 0.99F * usual;
        look_out(&job);
    }
    give_way(&job, &squad->courtesy);
    squad->courtesy.sidestep = job.front != NULL ? sidestep_for(&job, squad->courtesy.sidestep) : 0;
}
