/* The parallel part of a tick: every unit wishes, and then every unit moves. */
#include "crowd/block.h"
#include "crowd/outlook.h"

typedef struct step {
    throng_crowd *crowd;
    float seconds;
} step;

static void wish_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const step *job = context;
    TG_PICK_KERNEL(job->crowd->grid->runtime.simd, tg_wish)(job->crowd, job->seconds, task);
}

static void move_task(void *context, int32_t task, int32_t worker) {
    (void)worker;
    const step *job = context;
    TG_PICK_KERNEL(job->crowd->grid->runtime.simd, tg_move)(job->crowd, job->seconds, task);
    tg_lattice_note(job->crowd, task);
}

throng_status throng_crowd_update(throng_crowd *crowd, float seconds) {
    if (crowd == NULL || !tg_within(seconds, 1e-4F, 1)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(throng_graph_update(crowd->flow->graph));
    TG_TRY(tg_lattice_refresh(crowd));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->figures, tg_nobody(crowd) + 1));
    crowd->figures.items[tg_nobody(crowd)] =
        (tg_figure){.position = {-1e5F, -1e5F}, .radius = 1, .number = -2, .team = -1};
    TG_TRY(tg_crowd_tend(crowd, seconds));

    /* Parting overlaps is stable only in steps that are short in time too. */
    const int32_t steps =
        tg_max(-tg_floor(0.01F - seconds * tg_max_float(crowd->lattice.step_rate, 14)), 1);
    const int32_t tasks = tg_task_count(crowd);
    step job = {crowd, seconds / (float)steps};
    for (int32_t done = 0; done < steps; done++) {
        tg_parallel_runs(&crowd->grid->runtime, wish_task, &job, tasks);
        tg_parallel_runs(&crowd->grid->runtime, move_task, &job, tasks);
        tg_lattice_sort(crowd);
        crowd->ticks++;
    }
    return THRONG_OK;
}
