#include "base/runtime.h"

#include "base/maths.h"

#ifdef _OPENMP
#include <omp.h>
#endif

const char *throng_simd_name(throng_simd simd) {
    static const char *const names[] = {"best", "scalar", "sse2", "avx2", "neon"};
    return (size_t)simd < sizeof names / sizeof names[0] ? names[simd] : "unknown";
}

static throng_simd best_simd(void) {
#if defined(__x86_64__)
    return __builtin_cpu_supports("avx2") ? THRONG_SIMD_AVX2 : THRONG_SIMD_SSE2;
#elif defined(__aarch64__)
    return THRONG_SIMD_NEON;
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
#pragma omp parallel for schedule(dynamic) num_threads(jobs->worker_count)
        for (int32_t index = 0; index < count; index++) {
            task(context, index, omp_get_thread_num());
        }
#endif
    }
}
