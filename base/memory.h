/* Aligned blocks and growing arrays, from the game's allocator. */
#ifndef TG_MEMORY_H
#define TG_MEMORY_H

#include "base/assertions.h"
#include "base/status.h"

/* A cache line: enough for any vector load, and it keeps workers' blocks apart. */
#define TG_ALIGNMENT 64

/* Both return NULL when out of memory. */
void *tg_allocate(const throng_allocator *allocator, size_t count, size_t item_size);
void *tg_allocate_zeroed(const throng_allocator *allocator, size_t count, size_t item_size);
void tg_release(const throng_allocator *allocator, void *block);

/* As realloc, for code that has no allocator. A size that overflows is refused. */
void *tg_reallocate(void *block, uint64_t count, size_t item_size);

#define TG_RELEASE_ALL(allocator, ...)                                                             \
    do {                                                                                           \
        void *const blocks[] = {__VA_ARGS__};                                                      \
        for (size_t block = 0; block < sizeof blocks / sizeof blocks[0]; block++) {                \
            tg_release(allocator, blocks[block]);                                                  \
        }                                                                                          \
    } while (0)

/* An array shrinks only when told to, so a steady workload stops allocating. All zeros is an empty
 * array. */
#define TG_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */          \
        int32_t count, capacity;                                                                   \
    }

/* `items` is the address of the array's pointer. */
throng_status tg_array_grow(const throng_allocator *allocator, void *items, int32_t *capacity,
                            int64_t wanted, size_t item_size);

/* NOLINTNEXTLINE(bugprone-sizeof-expression): items may well be pointers */
#define TG_ITEM_SIZE(array) sizeof((array)->items[0])

#define TG_RESERVE(allocator, array, wanted)                                                       \
    ((wanted) <= (array)->capacity ? THRONG_OK                                                     \
                                   : tg_array_grow(allocator, &(array)->items, &(array)->capacity, \
                                                   wanted, TG_ITEM_SIZE(array)))

#define TG_RESERVE_MORE(allocator, array, extra)                                                   \
    TG_RESERVE(allocator, array, (int64_t)(array)->count + (extra))

void tg_array_shrink(const throng_allocator *allocator, void *items, int32_t *capacity,
                     int32_t wanted, size_t item_size);

/* Gives up room far beyond the first `wanted` items, if a smaller block can be had. */
#define TG_SHRINK(allocator, array, wanted)                                                        \
    tg_array_shrink(allocator, &(array)->items, &(array)->capacity, wanted, TG_ITEM_SIZE(array))

/* Appends to an array that is known to have room. */
#define TG_APPEND(array, item)                                                                     \
    (TG_ASSERT((array)->count < (array)->capacity), (array)->items[(array)->count++] = (item))

#define TG_PUSH(allocator, array, item)                                                            \
    (TG_RESERVE_MORE(allocator, array, 1) == THRONG_OK ? (TG_APPEND(array, item), THRONG_OK)       \
                                                       : THRONG_OUT_OF_MEMORY)

#define TG_SWAP(type, first, second)                                                               \
    do {                                                                                           \
        type swapped_item = (first);                                                               \
        (first) = (second);                                                                        \
        (second) = swapped_item;                                                                   \
    } while (0)

#endif
