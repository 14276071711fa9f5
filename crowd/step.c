/* A tick: the serial stages, and then the parallel ones in one or more steps. */
#include "crowd/crowd.h"

#include "crowd/ground.h"
#include "crowd/levels.h"
#include "crowd/routes.h"

enum {
    UPDATES_BETWEEN_SORTS = 64 /* of the agents' storage */
};

typedef enum stage {
    SHOW,
    SPRINT,
    PREFER,
    AVOID,
    RESOLVE,
    ADVANCE,
    FILL_HASH
} stage;

typedef struct step {
    throng_crowd *crowd;
    float seconds;
    stage stage;
    int32_t pass;
} step;

static void run_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const step *job = context;
    const int32_t first = task * TG_AGENTS_PER_TASK;
    const int32_t end = tg_min(first + TG_AGENTS_PER_TASK, job->crowd->agents.count);
    const throng_simd simd = job->crowd->grid->runtime.simd;
    switch (job->stage) {
    case SHOW:
        tg_show_to_sprinters(job->crowd, first, end);
        break;
    case SPRINT:
        tg_sprint(job->crowd, job->seconds, first, end);
        break;
    case PREFER:
        tg_prefer(job->crowd, job->seconds, first, end);
        break;
    case AVOID:
        TG_PICK_KERNEL(simd, tg_avoid)(job->crowd, first);
        break;
    case RESOLVE:
        TG_PICK_KERNEL(simd, tg_resolve_contacts)(job->crowd, job->pass, first);
        break;
    case ADVANCE:
        TG_PICK_KERNEL(simd, tg_resolve_contacts)(job->crowd, TG_CONTACT_PASSES, first);
        tg_advance_watchers(job->crowd, job->seconds, first);
        for (int32_t index = first; job->crowd->grid->decks != NULL && index < end; index++) {
            tg_follow_floor(job->crowd, &job->crowd->agents.items[index]);
        }
        break;
    case FILL_HASH:
        tg_hash_fill(&job->crowd->hash, first, end);
        break;
    }
}

static void run_stage(step job) {
    const throng_crowd *crowd = job.crowd;
    tg_parallel_runs(&crowd->grid->runtime, run_task, &job,
                     (int32_t)tg_divide_up(crowd->agents.count, TG_AGENTS_PER_TASK));
}

static void alert_the_warned(const throng_crowd *crowd) {
    const tg_step_space *space = &crowd->step;
    for (int32_t first = 0; first < crowd->agents.count; first += TG_AGENTS_PER_TASK) {
        const int32_t *warned = &space->warned.items[(ptrdiff_t)first * TG_MOST_NEIGHBOURS];
        for (int32_t index = 0; index < space->warned_counts.items[first / TG_AGENTS_PER_TASK];
             index++) {
            crowd->agents.items[warned[index]].coasting = 0;
        }
    }
}

static void take_step(throng_crowd *crowd, float seconds) {
    if (tg_stride_count(crowd->step.top_speed, seconds) > 1) {
        run_stage((step){crowd, seconds, SHOW, 0});
        run_stage((step){crowd, seconds, SPRINT, 0});
        tg_hash_rebuild(crowd);
    }
    run_stage((step){crowd, seconds, PREFER, 0});
    run_stage((step){crowd, seconds, AVOID, 0});
    for (int32_t pass = 0; pass < TG_CONTACT_PASSES; pass++) {
        run_stage((step){crowd, seconds, RESOLVE, pass});
    }
    run_stage((step){crowd, seconds, ADVANCE, 0});
    alert_the_warned(crowd);
    tg_hash_count(crowd);
    run_stage((step){crowd, seconds, FILL_HASH, 0});
    crowd->steps++;
}

static throng_status reserve_steps(throng_crowd *crowd) {
    tg_step_space *space = &crowd->step;
    const int32_t tasks = crowd->agents.count / TG_AGENTS_PER_TASK + 1;
    const int32_t batches = crowd->agents.count / TG_BATCH + 1;
    const int32_t count = batches * TG_BATCH;
    TG_TRY(TG_RESERVE(crowd->allocator, &space->discs, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->moves[0], count + 1));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->moves[1], count + 1));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->watcher_counts, tasks));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->watchers, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->warned_counts, tasks));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->warned, count * TG_MOST_NEIGHBOURS));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->intents, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->encounters, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->batches, batches));
    TG_TRY(TG_RESERVE(crowd->allocator, &space->contacts,
                      batches * TG_MOST_NEIGHBOURS + TG_ROWS_AHEAD));
    space->nobody = crowd->agents.count;
    space->discs.items[space->nobody] = (tg_disc){.position = {-1e5F, -1e5F},
                                                  .radius = 1,
                                                  .weight = 1,
                                                  .order = TG_NONE,
                                                  .traits = TG_ANCHORED << TG_STANCE_BIT};
    for (int32_t index = space->nobody; index <= space->nobody + 1; index++) {
        space->moves[0].items[index] = space->moves[1].items[index] = (throng_vec2){0, 0};
    }
    return THRONG_OK;
}

static void validate(const throng_crowd *crowd) {
    TG_ASSERT(tg_crowd_is_sound(crowd));
}

throng_status throng_crowd_update(throng_crowd *crowd, float seconds) {
    if (crowd == NULL || !tg_within(seconds, 1e-4F, 1)) {
        return THRONG_INVALID_ARGUMENT;
    }
    crowd->events.count = crowd->is_mid_update ? crowd->events.count : 0;
    crowd->is_mid_update = true;
    TG_TRY(tg_graph_catch_up(crowd->graph));
    TG_TRY(reserve_steps(crowd));
    TG_TRY(crowd->updates % UPDATES_BETWEEN_SORTS == 0 ? tg_crowd_sort_agents(crowd) : THRONG_OK);
    TG_TRY(tg_crowd_follow_decks(crowd));
    TG_TRY(tg_crowd_follow_ground(crowd));
    TG_TRY(tg_crowd_follow_gates(crowd));
    TG_TRY(tg_crowd_route(crowd, seconds));
    TG_TRY(tg_reserve_events(crowd, crowd->agents.count));
    if (crowd->hash.strays.count > 0) {
        tg_hash_rebuild(crowd);
    }
    const int32_t steps = tg_max(-tg_floor(0.01F - seconds * TG_LEAST_STEP_RATE), 1);
    for (int32_t done = 0; done < steps; done++) {
        take_step(crowd, seconds / (float)steps);
    }
    tg_announce_states(crowd);
    crowd->is_mid_update = false;
    crowd->updates++;
    TG_VALIDATE(validate(crowd));
    return THRONG_OK;
}
