/* The machine: which instruction set to use, and the one parallel-for. */
#ifndef TG_RUNTIME_H
#define TG_RUNTIME_H

#include "base/compiler.h"
#include "throng/base.h"

/* Checks a runtime and replaces its defaults with what this machine has. */
throng_status tg_runtime_resolve(throng_runtime *runtime);

void tg_parallel_for(const throng_runtime *runtime, throng_task task, void *context, int32_t count);

/* The same, but a worker mostly takes tasks that follow one another, so each can prefetch for the
 * next. */
void tg_parallel_runs(const throng_runtime *runtime, throng_task task, void *context,
                      int32_t count);

/* Asks for memory that will soon be read. */
static inline void tg_prefetch(const void *bytes, size_t size) {
    for (size_t offset = 0; offset < size; offset += 64) {
        tg_prefetch_line((const char *)bytes + offset);
    }
}

/* Memory to ask for a little at a time, between pieces of other work. A processor awaits only a few
 * lines at once, so asking for much more together stalls it as reading would. */
typedef struct tg_trickle {
    const char *next;
    size_t left;
} tg_trickle;

static inline void tg_trickle_on(tg_trickle *trickle) {
    enum {
        DOSE = 192
    };
    if (trickle->left >= DOSE) {
        tg_prefetch(trickle->next, DOSE);
        *trickle = (tg_trickle){trickle->next + DOSE, trickle->left - DOSE};
    }
}

/* A file named *_kernel.c is compiled once per instruction set, each time with a suffix on its
 * entry points. These declare all the variants of one, and pick among them. */
#define TG_DECLARE_KERNEL(type, name)                                                              \
    type name##_scalar, name##_sse2, name##_avx2, name##_neon, name##_simd128

#if defined(TG_X86_64)
#define TG_PICK_KERNEL(simd, name)                                                                 \
    ((simd) == THRONG_SIMD_AVX2   ? name##_avx2                                                    \
     : (simd) == THRONG_SIMD_SSE2 ? name##_sse2                                                    \
                                  : name##_scalar)
#elif defined(TG_AARCH64)
#define TG_PICK_KERNEL(simd, name) ((simd) == THRONG_SIMD_NEON ? name##_neon : name##_scalar)
#elif defined(TG_WASM_SIMD128)
#define TG_PICK_KERNEL(simd, name) ((simd) == THRONG_SIMD_SIMD128 ? name##_simd128 : name##_scalar)
#else
#define TG_PICK_KERNEL(simd, name) ((void)(simd), name##_scalar)
#endif

#endif
