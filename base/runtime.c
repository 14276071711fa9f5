#include "base/runtime.h"

#include "base/maths.h"

#ifdef _OPENMP
#include <omp.h>
#endif

const char *throng_simd_name(throng_simd simd) {
    static const char *const names[] = {"best", "scalar", "sse2", "avx2", "neon", "simd128"};
    return (size_t)simd < sizeof names / sizeof names[0] ? names[simd] : "unknown";
}

static throng_simd best_simd(void) {
#if defined(TG_X86_64)
    return tg_has_avx2() ? THRONG_SIMD_AVX2 : THRONG_SIMD_SSE2;
#elif defined(TG_AARCH64)
    return THRONG_SIMD_NEON;
#elif defined(TG_WASM_SIMD128)
    return THRONG_SIMD_SIMD128;
#else
    return THRONG_SIMD_SCALAR;
#endif
}

static bool supports(throng_simd simd) {
    const throng_simd best = best_simd();
    return simd == best || simd == THRONG_SIMD_SCALAR ||
           (simd == THRONG_SIMD_SSE2 && best == THRONG_SIMD_AVX2);
}

static int32_t built_in_workers(int32_t wanted) {
#ifdef _OPENMP
    return wanted > 0 ? wanted : tg_min(omp_get_max_threads(), THRONG_MAX_WORKERS);
#else
    (void)wanted;
    return 1;
#endif
}

throng_status tg_runtime_resolve(throng_runtime *runtime) {
    throng_jobs *jobs = &runtime->jobs;
    if ((runtime->allocator.allocate == NULL) != (runtime->allocator.release == NULL) ||
        jobs->worker_count < (jobs->run != NULL ? 1 : 0) ||
        jobs->worker_count > THRONG_MAX_WORKERS) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (jobs->run == NULL) {
        jobs->worker_count = built_in_workers(jobs->worker_count);
    }
    if (runtime->simd == THRONG_SIMD_BEST) {
        runtime->simd = best_simd();
    }
    return supports(runtime->simd) ? THRONG_OK : THRONG_UNSUPPORTED;
}

void tg_parallel_for(const throng_runtime *runtime, throng_task task, void *context,
                     int32_t count) {
    const throng_jobs *jobs = &runtime->jobs;
    if (count <= 1 || jobs->worker_count == 1) {
        for (int32_t index = 0; index < count; index++) {
            task(context, index, 0);
        }
    } else if (jobs->run != NULL) {
        jobs->run(jobs->user, task, context, count);
    } else {
#ifdef _OPENMP
        int32_t index = 0; /* Microsoft's OpenMP takes no declaration in the loop */
#pragma omp parallel for schedule(dynamic) num_threads(jobs->worker_count)
        for (index = 0; index < count; index++) {
            task(context, index, omp_get_thread_num());
        }
#endif
    }
}

enum {
    RUNS_PER_WORKER = 12
};

typedef struct runs {
    throng_task task;
    void *context;
    int64_t task_count, run_count;
} runs;

/* Runs get shorter towards the end, so that the workers finish together. */
static int32_t start_of_run(const runs *job, int64_t run) {
    const int64_t left = job->run_count - run;
    return (int32_t)(job->task_count -
                     job->task_count * left * left / (job->run_count * job->run_count));
}

static void take_run(void *context, int32_t run, int32_t worker) {
    const runs *job = context;
    const int32_t end = start_of_run(job, run + 1);
    for (int32_t index = start_of_run(job, run); index < end; index++) {
        job->task(job->context, index, worker);
    }
}

void tg_parallel_runs(const throng_runtime *runtime, throng_task task, void *context,
                      int32_t count) {
    runs job = {task, context, count, RUNS_PER_WORKER * runtime->jobs.worker_count};
    if (count <= job.run_count) {
        tg_parallel_for(runtime, task, context, count);
    } else {
        tg_parallel_for(runtime, take_run, &job, (int32_t)job.run_count);
    }
}
