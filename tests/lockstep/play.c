/* Plays the busy scene and prints its hashes. Every build, with any of these words, must print the
 * same: scalar, sse2, avx2, neon, simd128, threads=N, jobs, flush, ask, rewind. */
#include "base/compiler.h"
#include "tests/busy.h"
#include "tests/lockstep/levels_scene.h"
#include "tests/lockstep/navmesh_scene.h"
#include "tests/lockstep/oversize.h"
#include "tests/lockstep/threads.h"
#include "tests/lockstep/tide_scene.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef TG_X86_64
#include <xmmintrin.h>
#endif

enum {
    TICKS = 2000
};

static void flush_denormals(void) {
#ifdef TG_X86_64
    _mm_setcsr(_mm_getcsr() | 0x8040); /* flush results to zero, and treat inputs so too */
#elif defined(TG_AARCH64)
    uint64_t control = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1U << 24));
#else
    abort(); /* there is no such mode */
#endif
}

static void ask(void *context, int32_t index, int32_t worker) {
    (void)worker;
    const busy *scene = context;
    busy_ask(scene, scene->tick + index);
}

static void swap_for_restored(busy *scene, throng_runtime runtime) {
    size_t size = 0;
    void *bytes = busy_save(scene, &size);
    throng_restore_def def = throng_restore_default_def();
    def.runtime = runtime;
    throng_world restored;
    if (throng_world_restore(bytes, size, &def, &restored, NULL) != THRONG_OK) {
        abort();
    }
    free(bytes);
    throng_world_destroy(&scene->world);
    scene->world = restored;
}

/* The hashes of every tick go into the running ones. The saved bytes must agree too. */
static void report(const busy *scene, const uint64_t running[4]) {
    size_t size = 0;
    uint8_t *bytes = busy_save(scene, &size);
    uint64_t saved = 0;
    for (size_t index = 0; index < size; index++) {
        saved = (saved ^ bytes[index]) * UINT64_C(0x100000001b3);
    }
    free(bytes);
    printf("tick %4d grid %016" PRIx64 " flow %016" PRIx64 " crowd %016" PRIx64 " fog %016" PRIx64
           " saved %016" PRIx64 "\n",
           (int)scene->tick, running[0], running[1], running[2], running[3], saved);
}

typedef struct settings {
    throng_runtime runtime;
    bool asks, rewinds;
} settings;

static bool read_word(const char *word, settings *chosen) {
    for (throng_simd simd = THRONG_SIMD_SCALAR; simd <= THRONG_SIMD_SIMD128; simd++) {
        if (strcmp(word, throng_simd_name(simd)) == 0) {
            chosen->runtime.simd = simd;
            return true;
        }
    }
    if (strncmp(word, "threads=", 8) == 0) {
        chosen->runtime.jobs.worker_count = (int32_t)strtol(word + 8, NULL, 10);
    } else if (strcmp(word, "jobs") == 0) {
        chosen->runtime.jobs = (throng_jobs){run_on_threads, NULL, THREAD_COUNT};
    } else if (strcmp(word, "flush") == 0) {
        flush_denormals();
    } else {
        chosen->asks |= strcmp(word, "ask") == 0;
        chosen->rewinds |= strcmp(word, "rewind") == 0;
        return strcmp(word, "ask") == 0 || strcmp(word, "rewind") == 0;
    }
    return true;
}

int main(int count, char **words) {
    settings chosen = {.runtime.jobs.worker_count = 1};
    for (int index = 1; index < count; index++) {
        if (!read_word(words[index], &chosen)) {
            (void)fprintf(stderr, "unknown word '%s'\n", words[index]);
            return EXIT_FAILURE;
        }
    }
    if (!refuses_oversize()) {
        (void)fputs("a size overflowed\n", stderr);
        return EXIT_FAILURE;
    }
    static busy scene;
    busy_begin(&scene, chosen.runtime, throng_flow_default_def().cache_bytes);
    uint64_t running[4] = {0};
    while (scene.tick < TICKS) {
        busy_tick(&scene);
        if (chosen.asks && scene.tick % 10 == 0) {
            run_on_threads(NULL, ask, &scene, THREAD_COUNT);
        }
        if (chosen.rewinds && scene.tick % 150 == 0) {
            swap_for_restored(&scene, chosen.runtime);
        }
        uint64_t hashes[4];
        busy_hash(&scene, hashes);
        for (int module = 0; module < 4; module++) {
            running[module] = running[module] * 31 + hashes[module];
        }
        if (scene.tick % 500 == 0) {
            report(&scene, running);
        }
    }
    throng_world_destroy(&scene.world);
    printf("navmesh %016" PRIx64 "\n", play_navmesh_scene(chosen.runtime));
    printf("tide %016" PRIx64 "\n", play_tide_scene(chosen.runtime));
    printf("levels %016" PRIx64 "\n", play_levels_scene(chosen.runtime, chosen.rewinds));
    return EXIT_SUCCESS;
}
