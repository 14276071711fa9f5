#include "tests/lockstep/oversize.h"

#include "base/pool.h"
#include "base/stream.h"

#include <stdlib.h>

/* So that a 64-bit build refuses too. */
static void *allocate_a_little(void *user, size_t bytes) {
    (void)user;
    return bytes < 1 << 20 ? malloc(bytes) : NULL;
}

static void release(void *user, void *block) {
    (void)user;
    free(block);
}

static const throng_allocator allocator = {allocate_a_little, release, NULL};

enum {
    WRAPPING_COUNT = (1 << 28) + 1, /* of sixteen bytes */
};

typedef struct item {
    uint8_t bytes[16];
} item;

static bool refuses_blocks(void) {
    tg_pool pool;
    tg_pool_init(&pool, &allocator);
    TG_ARRAY(item) array = {0};
    return tg_allocate(&allocator, WRAPPING_COUNT, sizeof(item)) == NULL &&
           tg_allocate(&allocator, SIZE_MAX, 1) == NULL &&
           tg_allocate(&pool.allocator, SIZE_MAX - TG_ALIGNMENT, 1) == NULL &&
           tg_reallocate(NULL, SIZE_MAX / sizeof(item) + 2, sizeof(item)) == NULL &&
           TG_RESERVE(&allocator, &array, WRAPPING_COUNT / 3 * 2) == THRONG_OUT_OF_MEMORY &&
           TG_RESERVE_MORE(&allocator, &array, (INT64_C(1) << 32) + 1) == THRONG_OUT_OF_MEMORY;
}

static bool refuses_saved_count(void) {
    const int32_t saved[1 + sizeof(item)] = {WRAPPING_COUNT};
    tg_stream stream = {.mode = TG_READING,
                        .in = (const uint8_t *)saved,
                        .size = sizeof saved,
                        .allocator = &allocator};
    TG_ARRAY(item) array = {0};
    TG_STREAM_ARRAY(&stream, &array);
    return stream.status == THRONG_BAD_FORMAT && array.count == 0;
}

bool refuses_oversize(void) {
    return refuses_blocks() && refuses_saved_count();
}
