/* Groups whose ways cross. If each steered round the other's front, both would be dragged far off
 * their ways. So the one that comes later waits at the edge of the other's track. */
#include "crowd/crossings.h"

#include "crowd/levels.h"
#include "crowd/prices.h"

/* The members of a squad that march. */
typedef struct column {
    const tg_agent *foremost;
    float length, speed;
    float area; /* as a sum of squared radii */
} column;

/* What a column would run into if it kept its speed and heading. Distances are ahead of its front,
 * and times from now. */
typedef struct forecast {
    const throng_crowd *crowd;
    const tg_squad *squad;
    column own;
    float area;        /* of those that it would meet */
    float first_track; /* the nearest of theirs */
    float first_time;  /* at which one of them enters its strip */
} forecast;

/* Without its jostling. */
static throng_vec2 marching_velocity(const throng_crowd *crowd, const tg_agent *agent) {
    const throng_vec2 course = tg_course_of(crowd, agent);
    return tg_scale(course, tg_dot(agent->velocity, course));
}

bool tg_crosses_ahead(const throng_crowd *crowd, const tg_squad *squad, const tg_agent *agent) {
    if (squad->front >= squad->centreline.count || !tg_is_marching(agent) ||
        agent->squad == TG_NONE || agent->order == squad->order ||
        tg_squad_of(crowd, agent)->centreline.count == 0) {
        return false;
    }
    const tg_station *front = &squad->centreline.items[squad->front];
    return fabsf(tg_dot(marching_velocity(crowd, agent), tg_right_of(front->heading))) >
               TG_LEAST_CROSSING * agent->speed &&
           tg_dot(tg_course_of(crowd, agent), front->heading) > -TG_MOST_CROSSING &&
           tg_dot(tg_subtract(agent->position, front->point), front->heading) > 0;
}

static bool is_crossing_traffic(const forecast *job, const tg_agent *agent) {
    const throng_crowd *crowd = job->crowd;
    const tg_agent *own = job->own.foremost;
    return tg_crosses_ahead(crowd, job->squad, agent) && tg_meets(crowd, own, agent) &&
           tg_is_known_to(crowd, agent, tg_team_of(crowd, own)) &&
           tg_are_level(crowd, tg_place_of(own), tg_place_of(agent));
}

static bool foresee(void *context, int32_t index) {
    forecast *job = context;
    const tg_agent *agent = &job->crowd->agents.items[index];
    if (!is_crossing_traffic(job, agent)) {
        return true;
    }
    const tg_station *front = &job->squad->centreline.items[job->squad->front];
    const throng_vec2 right = tg_right_of(front->heading);
    const throng_vec2 velocity = marching_velocity(job->crowd, agent);
    const float aside = tg_dot(tg_subtract(agent->position, front->point), right);
    const float to_left = (front->left - agent->radius - aside) / tg_dot(velocity, right);
    const float to_right = (front->right + agent->radius - aside) / tg_dot(velocity, right);
    const float entry_time = tg_max_float(tg_min_float(to_left, to_right), 0);
    const float exit_time = tg_max_float(to_left, to_right);

    const float ahead =
        tg_dot(tg_subtract(agent->position, job->own.foremost->position), front->heading);
    const float entry = ahead + tg_dot(velocity, front->heading) * entry_time;
    const float exit = ahead + tg_dot(velocity, front->heading) * exit_time;
    const bool would_meet = exit_time > 0 &&
                            entry - job->own.speed * entry_time > -job->own.length &&
                            exit - job->own.speed * exit_time < TG_KERB;
    if (would_meet && entry_time * agent->speed < tg_squad_of(job->crowd, agent)->free_run) {
        job->area += agent->radius * agent->radius;
        job->first_track =
            tg_min_float(job->first_track, tg_min_float(entry, exit) - agent->radius);
        job->first_time = tg_min_float(job->first_time, entry_time);
    }
    return true;
}

/* For two members of a squad with a centreline. */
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
            own.length = ((float)(own.foremost->station - back) + 1) * squad->station_spacing;
            own.speed = tg_max_float(own.speed, agent->speed);
            own.area += agent->radius * agent->radius;
        }
    }
    return own;
}

/* A few strays do not halt an army, but once it has halted it waits for nearly all. */
static bool must_give_way(const forecast *job) {
    const float share =
        job->squad->free_run < INFINITY ? TG_HALTING_SHARE * TG_HALTING_SHARE : TG_HALTING_SHARE;
    return job->area > share * job->own.area &&
           (job->first_time - TG_COURTESY) * job->own.speed < job->first_track;
}

void tg_review_crossings(const throng_crowd *crowd, tg_squad *squad) {
    forecast job = {.crowd = crowd,
                    .squad = squad,
                    .own = squad->centreline.count > 0 ? column_of(crowd, squad) : (column){0},
                    .first_track = INFINITY,
                    .first_time = INFINITY};
    /* The tail of one that is strung out may be in a door, which is no place to halt. */
    const bool is_compact =
        job.own.foremost != NULL && job.own.length < TG_LONGEST_COLUMN * sqrtf(job.own.area);
    squad->front = is_compact ? job.own.foremost->station : INT32_MAX;
    if (squad->front < squad->centreline.count) {
        const tg_station *front = &squad->centreline.items[squad->front];
        const float reach = job.own.speed * TG_CROSSING_HORIZON;
        const throng_vec2 centre = tg_add(front->point, tg_scale(front->heading, reach / 2));
        (void)tg_visit_agents(crowd, tg_box_around(centre, reach + squad->half_width), foresee,
                              &job);
    }
    const bool gives_way = must_give_way(&job);
    squad->given_way_for = gives_way ? squad->given_way_for + TG_REVIEW_PERIOD : 0;
    squad->free_run = gives_way && squad->given_way_for < TG_LONGEST_COURTESY
                          ? tg_max_float(job.first_track - TG_KERB, 0)
                          : INFINITY;
    squad->marching_speed = job.own.speed;
}
