/* What every module shares: statuses, points, and the hooks for memory and threads.
 *
 * Rules for the whole API:
 * - A call that returns an error has changed nothing, unless its comment says otherwise.
 * - Start each definition from its default function, since definitions may gain fields.
 *   Definitions and the arrays they point to are copied, and may be freed after the call.
 * - Calls that take an object as const may run on many threads at once. Any other call needs that
 *   object, and the objects made from it, to itself.
 * - Destroy an object before the one it was made from. Destroying NULL does nothing.
 * - Arguments come in one order: the object, what the call reads, and then what it writes. A count
 *   follows the arrays that are read, and a capacity the array that is written.
 * - Where a status cannot say enough, a reason comes too: from a `_problem` function for a large
 *   definition, through `problem` for saved state, and in a throng_message for a file.
 * - Calls that return a status check their pointers. The others need valid ones. */
#ifndef THRONG_BASE_H
#define THRONG_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define THRONG_BEGIN_DECLARATIONS extern "C" {
#define THRONG_END_DECLARATIONS }
#else
#define THRONG_BEGIN_DECLARATIONS
#define THRONG_END_DECLARATIONS
#endif

THRONG_BEGIN_DECLARATIONS

#define THRONG_VERSION "0.1.0"
#define THRONG_MAX_PLAYERS 32
#define THRONG_MAX_LEVELS 64

typedef enum throng_status {
    THRONG_OK = 0,
    THRONG_INVALID_ARGUMENT, /* a NULL pointer, a NaN, or a value outside its stated range */
    THRONG_OUT_OF_BOUNDS,    /* a position or area is off the map */
    THRONG_OUT_OF_MEMORY,
    THRONG_STALE_HANDLE, /* the handle was released, or never issued */
    THRONG_NOT_READY,    /* the object needs an update, or the mover has not been prepared */
    THRONG_NOT_FOUND,
    THRONG_UNSUPPORTED, /* an instruction set that this processor lacks, or a newer format */
    THRONG_LIMIT_REACHED,
    THRONG_FILE_ERROR, /* a file could not be opened, read or written */
    THRONG_BAD_FORMAT
} throng_status;

/* A short phrase in English. The text is static. */
const char *throng_status_text(throng_status status);

/* A position or direction on the ground, in world units: x right, y down the rows of the map. */
typedef struct throng_vec2 {
    float x, y;
} throng_vec2;

/* A position on one of a map's levels, of which 0 is the ground. Where that level has no floor, the
 * place means the floor that it joins or lies under there, or else the next lower-numbered one that
 * is no tunnel. So a place follows a walker from level to level, and falls with a bridge. */
typedef struct throng_place {
    throng_vec2 position;
    int32_t level; /* below THRONG_MAX_LEVELS */
} throng_place;

/* A column and row, counted from the top left. */
typedef struct throng_cell {
    int32_t x, y;
} throng_cell;

/* Set both functions, or neither for malloc and free. They are called only from the thread that
 * called the library. Blocks need no particular alignment. */
typedef struct throng_allocator {
    void *(*allocate)(void *user, size_t bytes); /* NULL when out of memory */
    void (*release)(void *user, void *block);
    void *user;
} throng_allocator;

typedef void (*throng_task)(void *context, int32_t index, int32_t worker);

#define THRONG_MAX_WORKERS 256

typedef struct throng_jobs {
    /* Calls task(context, index, worker) once for each index below count, in any order, and returns
     * when all have finished. Calls that overlap need different workers, each below worker_count.
     * NULL uses OpenMP, or a plain loop in a build without it. */
    void (*run)(void *user, throng_task task, void *context, int32_t count);
    void *user;
    /* Up to THRONG_MAX_WORKERS. Without `run`, 0 takes OpenMP's default. */
    int32_t worker_count;
} throng_jobs;

/* Every choice gives the same bits. */
typedef enum throng_simd {
    THRONG_SIMD_BEST = 0,
    THRONG_SIMD_SCALAR,
    THRONG_SIMD_SSE2,
    THRONG_SIMD_AVX2,
    THRONG_SIMD_NEON,
    THRONG_SIMD_SIMD128 /* WebAssembly's */
} throng_simd;

/* "best", "scalar", "sse2", "avx2", "neon" or "simd128". */
const char *throng_simd_name(throng_simd simd);

/* How the library uses the machine; never what it computes. All zeros is the default. */
typedef struct throng_runtime {
    throng_allocator allocator;
    throng_jobs jobs;
    throng_simd simd;
} throng_runtime;

THRONG_END_DECLARATIONS

#endif
