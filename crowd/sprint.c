/* A unit that would cross more than a cell in a step takes its other strides alone, so that nobody
 * else has to take shorter ones. It sprints only while its way is clear, and not while
 * it is knocked. */
#include "crowd/routes.h"

#include "crowd/handling.h"
#include "crowd/levels.h"
#include "crowd/walls.h"

/* All that the traits hold here is the level. */
void tg_show_to_sprinters(throng_crowd *crowd, int32_t first, int32_t end) {
    for (int32_t index = first; index < end; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        crowd->step.discs.items[index] = (tg_disc){.position = agent->position,
                                                   .velocity = agent->velocity,
                                                   .radius = agent->radius,
                                                   .traits = agent->level};
    }
}

typedef struct sprint {
    const throng_crowd *crowd;
    int32_t index;
    throng_vec2 position, heading;
    float radius;
    float elapsed;
} sprint;

/* Others that go the same way are taken to keep going, and the rest to stand. */
static bool is_out_of_the_way(void *context, int32_t index) {
    const sprint *runner = context;
    const tg_disc *other = &runner->crowd->step.discs.items[index];
    const float gone = tg_max_float(tg_dot(other->velocity, runner->heading), 0) * runner->elapsed;
    const throng_vec2 offset =
        tg_subtract(tg_add(other->position, tg_scale(runner->heading, gone)), runner->position);
    const tg_agent *agents = runner->crowd->agents.items;
    return !tg_meets(runner->crowd, &agents[runner->index], &agents[index]) ||
           tg_dot(offset, runner->heading) < 0 ||
           tg_length(offset) > runner->radius + other->radius ||
           !tg_are_level(runner->crowd, tg_place_of(&agents[runner->index]),
                         (throng_place){other->position, (int32_t)other->traits});
}

static bool take_stride(throng_crowd *crowd, int32_t index, float seconds, float elapsed) {
    tg_agent *agent = &crowd->agents.items[index];
    const tg_layer *layer = tg_agent_layer(crowd, agent);
    const throng_vec2 from = tg_shift(layer, agent->position);
    const tg_field *field = tg_field_followed(crowd, agent);
    const throng_steer steer = field != NULL
                                   ? tg_field_steer(field, tg_squad_of(crowd, agent)->margin,
                                                    (throng_place){from, agent->level})
                                   : (throng_steer){.state = THRONG_STEER_PENDING};
    const throng_vec2 velocity =
        tg_take_up(crowd, agent, agent->velocity,
                   tg_preferred_velocity(crowd, agent, steer, seconds), seconds);
    const throng_vec2 to =
        tg_slide(layer, from, tg_add(from, tg_scale(velocity, seconds)), agent->margin);
    sprint runner = {crowd,         index,  tg_unshift(layer, to), tg_normalise(velocity),
                     agent->radius, elapsed};
    if (!tg_visit_agents(crowd, tg_box_around(runner.position, agent->radius), is_out_of_the_way,
                         &runner)) {
        return false;
    }
    agent->position = runner.position;
    tg_follow_floor(crowd, agent);
    agent->is_in_the_open = false;
    agent->velocity = tg_at_most(tg_scale(tg_subtract(to, from), 1 / seconds), agent->speed);
    return true;
}

void tg_sprint(throng_crowd *crowd, float seconds, int32_t first, int32_t end) {
    for (int32_t index = first; index < end; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        const int32_t count = tg_stride_count(agent->speed, seconds);
        const float part = seconds / (float)count;
        for (int32_t done = 1; done < count && tg_is_moving(agent) && !agent->is_knocked &&
                               take_stride(crowd, index, part, (float)done * part);
             done++) {
        }
    }
}
