/* Friends pass through each other where there is no room for two, and nowhere else. */
#include "crowd/crowd.h"

#include "crowd/walls.h"

/* How far it is from wall to wall through a point, along an axis. It is huge if over `limit`. */
static float span_along(const tg_layer *walls, throng_vec2 point, throng_vec2 axis, float limit) {
    const float span = tg_free_distance(walls, point, axis, limit) +
                       tg_free_distance(walls, point, tg_scale(axis, -1), limit);
    return span < limit ? span : THRONG_MAX_SIDE;
}

/* The two spans give the width of a passage at any angle. Other rays would take the steps of one
 * slanting wall for two walls. */
static bool is_narrower(const tg_layer *walls, throng_vec2 point, float width) {
    const throng_vec2 spans = {span_along(walls, point, (throng_vec2){1, 0}, 3 * width),
                               span_along(walls, point, (throng_vec2){0, 1}, 3 * width)};
    return spans.x * spans.y < width * tg_length(spans);
}

/* A friend that neither goes the same way nor has made way in good time. */
static bool is_at_odds(const tg_agent *agent, const tg_disc *own, const tg_disc *blocker) {
    if (blocker == NULL || tg_disc_team(blocker) != tg_disc_team(own) ||
        tg_disc_stance(blocker) == TG_ANCHORED) {
        return false;
    }
    if (tg_disc_stance(blocker) != TG_MOVING) {
        return blocker->order != own->order || tg_whole_stall(agent) > TG_SQUEEZE_WAIT;
    }
    const float agreement = tg_dot(blocker->heading, own->heading);
    return agreement < TG_SAME_WAY &&
           tg_whole_stall(agent) > (agreement < -TG_ONCOMING ? TG_SQUEEZE_WAIT : TG_JAM_TIME);
}

static bool has_no_room(const tg_layer *walls, const tg_agent *agent, throng_vec2 point,
                        float other_radius) {
    return is_narrower(walls, point, 2.1F * (agent->radius + other_radius));
}

/* A larger friend at rest in the mouth of a way that it does not fit cannot be pushed on ahead. */
static bool is_plug(const tg_layer *walls, const tg_agent *agent, const tg_disc *own,
                    const tg_disc *blocker) {
    if (tg_disc_stance(blocker) == TG_MOVING || blocker->radius <= own->radius ||
        tg_whole_stall(agent) <= TG_SQUEEZE_WAIT) {
        return false;
    }
    const float reach =
        tg_free_distance(walls, own->position, own->heading, 2 * (own->radius + blocker->radius));
    for (int32_t halves = 1; (float)halves < 2 * reach; halves++) {
        const throng_vec2 ahead = tg_add(own->position, tg_scale(own->heading, (float)halves / 2));
        if (is_narrower(walls, ahead, (float)-tg_floor(-2 * blocker->radius) - 0.1F)) {
            return true;
        }
    }
    return false;
}

void tg_mind_narrows(const throng_crowd *crowd, tg_agent *agent, const tg_disc *own,
                     const tg_encounters *met, const tg_disc *blocker) {
    const tg_layer *walls = tg_agent_walls(crowd, agent);
    float *least_passed = &tg_unit_of(crowd, agent)->least_passed;
    if (is_at_odds(agent, own, blocker) &&
        (has_no_room(walls, agent, agent->position, blocker->radius) ||
         has_no_room(walls, agent, blocker->position, blocker->radius) ||
         is_plug(walls, agent, own, blocker))) {
        *least_passed = agent->squeeze == TG_SOLID ? blocker->radius
                                                   : tg_min_float(*least_passed, blocker->radius);
        agent->squeeze = TG_SQUEEZING;
    } else if (agent->squeeze != TG_SOLID) {
        agent->squeeze = has_no_room(walls, agent, agent->position, *least_passed) ? TG_SQUEEZING
                         : tg_has_found(met, TG_IS_INSIDE_FRIEND)                  ? TG_EMERGING
                                                                                   : TG_SOLID;
    }
}
