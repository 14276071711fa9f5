/* Takes a call's briefs to its units: each begins at once, queues them, or has them already. */
#include "crowd/queue.h"

#include "crowd/squads.h"
#include "crowd/state.h"

/* One call's briefs, on their way to its units. */
typedef struct issue {
    throng_crowd *crowd;
    tg_brief *briefs;
    int32_t brief_count;
    bool is_queued;
} issue;

static bool is_same_brief(const issue *job, int32_t index, uint32_t held) {
    const tg_brief *other = &job->crowd->briefs.items[held];
    return other->is_patrol == job->briefs[index].is_patrol &&
           tg_brief_matches(&job->briefs[index], &other->command, &other->cells);
}

/* Whether a queue, from some place to its end, holds the briefs in turn. It may begin at any. */
static bool ends_in_briefs(const issue *job, const tg_keys *queue, int32_t first) {
    bool is_same = false;
    for (int32_t turn = 0; turn < job->brief_count && !is_same; turn++) {
        is_same = true;
        for (int32_t leg = 0; leg < job->brief_count && is_same; leg++) {
            is_same =
                is_same_brief(job, (leg + turn) % job->brief_count, queue->items[first + leg]);
        }
    }
    return is_same;
}

static bool is_carrying_out(const throng_crowd *crowd, const tg_agent *agent,
                            const tg_brief *brief) {
    return tg_is_order_for(crowd, agent->order, brief);
}

static bool is_repeat(const issue *job, const tg_agent *agent) {
    const throng_crowd *crowd = job->crowd;
    const tg_keys *queue = tg_queue_of(crowd, agent);
    const int32_t first = queue->count - job->brief_count;
    if (first < 0) {
        return job->brief_count == 1 && is_carrying_out(crowd, agent, job->briefs);
    }
    /* The leg of a patrol that is under way is the last in the queue. */
    const bool has_no_other =
        first == 0 &&
        is_carrying_out(crowd, agent, &crowd->briefs.items[queue->items[queue->count - 1]]);
    return (job->is_queued || has_no_other) && ends_in_briefs(job, queue, first);
}

static bool begins_at_once(const issue *job, const tg_agent *agent) {
    return !job->is_queued || (!agent->has_queue && tg_has_finished(job->crowd, agent));
}

/* Leaves in the crowd's `recruits` those who begin at once, and lists them again in its `batch`,
 * which ends with those who wait. */
static throng_status divide_recruits(const issue *job) {
    throng_crowd *crowd = job->crowd;
    const int32_t count = crowd->recruits.count;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->batch, count));
    crowd->recruits.count = crowd->batch.count = 0;
    for (int32_t index = 0; index < count; index++) {
        const tg_recruit recruit = crowd->recruits.items[index];
        const tg_agent *agent = tg_agent_of(crowd, recruit.unit);
        if (is_repeat(job, agent)) {
            continue;
        }
        TG_TRY(TG_RESERVE_MORE(crowd->allocator, tg_queue_of(crowd, agent), job->brief_count));
        TG_APPEND(&crowd->batch, tg_handle_of(crowd, agent));
        if (begins_at_once(job, agent)) {
            TG_SWAP(throng_unit, crowd->batch.items[crowd->recruits.count],
                    crowd->batch.items[crowd->batch.count - 1]);
            TG_APPEND(&crowd->recruits, recruit);
        }
    }
    return THRONG_OK;
}

/* On failure too, each brief is left with cells of its own or none. */
static throng_status own_cells(const issue *job) {
    throng_status status = THRONG_OK;
    for (tg_brief *brief = job->briefs; brief < job->briefs + job->brief_count; brief++) {
        const tg_cells given = brief->cells;
        brief->cells = (tg_cells){0};
        status = status == THRONG_OK ? TG_RESERVE(job->crowd->allocator, &brief->cells, given.count)
                                     : status;
        for (int32_t index = 0; status == THRONG_OK && index < given.count; index++) {
            TG_APPEND(&brief->cells, given.items[index]);
        }
    }
    return status;
}

static throng_status reserve_briefs(const issue *job) {
    throng_crowd *crowd = job->crowd;
    TG_TRY(own_cells(job));
    TG_TRY(TG_RESERVE_MORE(crowd->allocator, &crowd->briefs, job->brief_count));
    return tg_slots_reserve_many(crowd->allocator, &crowd->brief_slots, job->brief_count);
}

/* The first of the crowd's `batch` have begun on the first brief. */
static void enqueue(const issue *job, int32_t begun_count) {
    throng_crowd *crowd = job->crowd;
    for (int32_t index = 0; index < begun_count; index++) {
        tg_queue_clear(crowd, tg_batched(crowd, index));
    }
    for (int32_t leg = 0; leg < job->brief_count; leg++) {
        uint32_t brief = 0;
        (void)tg_slots_prepare(crowd->allocator, &crowd->brief_slots, &brief);
        (void)tg_slots_take(&crowd->brief_slots);
        crowd->briefs.count = crowd->brief_slots.generations.count;
        crowd->briefs.items[brief] = job->briefs[leg];
        for (int32_t index = 0; index < crowd->batch.count; index++) {
            tg_queue_append(crowd, tg_batched(crowd, index), brief);
        }
    }
    for (int32_t index = 0; index < begun_count; index++) {
        tg_queue_move_on(crowd, tg_batched(crowd, index));
    }
}

static throng_status issue_through_queues(const issue *job) {
    throng_crowd *crowd = job->crowd;
    TG_TRY(divide_recruits(job));
    if (crowd->batch.count == 0) {
        return THRONG_OK;
    }
    const int32_t begun_count = crowd->recruits.count;
    throng_status status = reserve_briefs(job);
    status = status == THRONG_OK ? tg_give_order(crowd, job->briefs) : status;
    if (status == THRONG_OK) {
        enqueue(job, begun_count);
    }
    for (int32_t index = 0; status != THRONG_OK && index < job->brief_count; index++) {
        tg_release(crowd->allocator, job->briefs[index].cells.items);
    }
    return status;
}

/* It has no shape or pace to keep, so it can share an order, and a field, with others. */
static void fit_to_lone_unit(tg_move *move) {
    move->formation = THRONG_FORMATION_PATCH;
    move->spacing = 0;
    move->keeps_pace = false;
}

throng_status tg_issue(throng_crowd *crowd, const throng_unit *units, int32_t count,
                       tg_brief *briefs, int32_t brief_count, bool is_queued) {
    if (count == 0) {
        return THRONG_OK;
    }
    TG_TRY(tg_list_recruits(crowd, units, count));
    for (tg_brief *brief = briefs; brief < briefs + brief_count; brief++) {
        brief->order = TG_NONE;
        brief->is_patrol = brief_count > 1;
        brief->command.team = tg_team_of(crowd, tg_agent_of(crowd, crowd->recruits.items[0].unit));
        if (crowd->recruits.count == 1) {
            fit_to_lone_unit(&brief->command.move);
        }
    }
    if (is_queued || brief_count > 1) {
        return issue_through_queues(&(issue){crowd, briefs, brief_count, is_queued});
    }
    TG_TRY(tg_give_order(crowd, briefs));
    for (int32_t index = 0; index < count; index++) {
        tg_queue_clear(crowd, tg_agent_of(crowd, (int32_t)units[index].index));
    }
    return THRONG_OK;
}
