/* A unit in calm company keeps its velocity for a few steps, without avoidance or contacts. */
#include "crowd/slots.h"

/* Whether it has nothing to do soon but keep its velocity. */
static bool has_clear_run(const throng_crowd *crowd, const tg_agent *agent) {
    if (agent->squad == TG_NONE) {
        return agent->mode == TG_IDLE;
    }
    if (agent->is_pursuer) {
        return false;
    }
    const float to_go =
        tg_distance(agent->position, agent->route == TG_BY_PATH ? agent->waypoint : agent->slot);
    if (tg_is_resting(agent)) {
        return to_go <= agent->radius * tg_leash_of(crowd, agent);
    }
    return (agent->route == TG_BY_FIELD && agent->slot_kind == TG_NO_SLOT) ||
           (agent->route != TG_NO_ROUTE && (agent->slot_kind == TG_NO_SLOT || !agent->is_crowded) &&
            to_go > TG_QUIET_GAP + tg_braking_distance(agent));
}

/* A calm unit looks round only on every few steps, and oftener if it is fast. The turns go by
 * place, so that each step has its share of the work. */
static void plan_coasting(const throng_crowd *crowd, tg_agent *agent, float seconds) {
    const float stride = tg_length(agent->velocity) * seconds + TG_LEAST_PUSH;
    const uint32_t period =
        (uint32_t)tg_min_float(1 + TG_LONGEST_COAST / stride, TG_MOST_COASTING_PERIOD);
    const uint32_t turn =
        crowd->steps + ((uint32_t)agent->position.x >> 5) + 2 * ((uint32_t)agent->position.y >> 5);
    agent->coasting = (uint8_t)(period - 1 - turn % period);
}

/* Lists the coasting neighbours that a watcher in trouble may touch. */
static void warn_neighbours(const tg_step_space *space, int32_t watcher) {
    const tg_batch *batch = &space->batches.items[watcher / TG_BATCH];
    const int32_t task = watcher / TG_AGENTS_PER_TASK;
    int32_t *warned =
        &space->warned.items[(ptrdiff_t)task * TG_AGENTS_PER_TASK * TG_MOST_NEIGHBOURS];
    int32_t count = space->warned_counts.items[task];
    for (int32_t row = 0; row < batch->contacts_count; row++) {
        const tg_contacts *contacts = &space->contacts.items[batch->first_contacts + row];
        const int32_t other = contacts->others[watcher % TG_BATCH];
        /* Written in any case, since a branch here would be hard to predict. */
        warned[count] = other;
        count += (contacts->room[watcher % TG_BATCH] < TG_WARNING_GAP) &
                 tg_has_bit(space->discs.items[other].traits, TG_COASTS_BIT);
    }
    space->warned_counts.items[task] = count;
}

static bool is_steady(const tg_agent *agent, const tg_disc *own, const tg_intent *intent,
                      const tg_encounters *met) {
    const float tolerance = tg_min_float(TG_CALM_CHANGE * (tg_is_moving(agent) ? agent->speed : 0),
                                         agent->acceleration * intent->seconds / 2);
    return !tg_has_found(met, TG_IS_TROUBLED) &&
           (!tg_is_moving(agent) || agent->headway > TG_CALM_HEADWAY) &&
           tg_distance(agent->velocity, own->velocity) <= tolerance;
}

void tg_mind_coasting(const throng_crowd *crowd, int32_t watcher, bool is_free, float seconds) {
    const tg_step_space *space = &crowd->step;
    const int32_t index = space->watchers.items[watcher];
    tg_agent *agent = &crowd->agents.items[index];
    const tg_encounters *met = &space->encounters.items[watcher];
    /* One that finds itself on the edge of a group has yet to look further afield. */
    const bool was_exposed = agent->is_exposed;
    agent->is_exposed = tg_has_found(met, TG_IS_EXPOSED) && tg_is_moving(agent);
    const bool is_blind = agent->is_exposed && !was_exposed;
    if (!is_steady(agent, &space->discs.items[index], &space->intents.items[watcher], met) ||
        agent->is_knocked) {
        if (tg_has_found(met, TG_MEETS_COASTER)) {
            warn_neighbours(space, watcher);
        }
    } else if (is_free && !is_blind && agent->veer == 0 && has_clear_run(crowd, agent)) {
        plan_coasting(crowd, agent, seconds);
    }
}
