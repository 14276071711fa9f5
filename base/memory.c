#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The byte before an aligned block holds its distance from the allocator's own block. */
void *tg_allocate(const throng_allocator *allocator, size_t count, size_t item_size) {
    if (count > (SIZE_MAX - TG_ALIGNMENT) / item_size) {
        return NULL;
    }
    const size_t bytes = count * item_size + TG_ALIGNMENT;
    uint8_t *raw =
        allocator->allocate != NULL ? allocator->allocate(allocator->user, bytes) : malloc(bytes);
    if (raw == NULL) {
        return NULL;
    }
    const size_t offset = TG_ALIGNMENT - (uintptr_t)raw % TG_ALIGNMENT;
    raw[offset - 1] = (uint8_t)offset;
    return raw + offset;
}

void *tg_allocate_zeroed(const throng_allocator *allocator, size_t count, size_t item_size) {
    void *block = tg_allocate(allocator, count, item_size);
    return block != NULL ? memset(block, 0, count * item_size) : NULL;
}

void tg_release(const throng_allocator *allocator, void *block) {
    if (block == NULL) {
        return;
    }
    uint8_t *aligned = block;
    uint8_t *raw = aligned - aligned[-1];
    if (allocator->release != NULL) {
        allocator->release(allocator->user, raw);
    } else {
        free(raw);
    }
}

void *tg_reallocate(void *block, uint64_t count, size_t item_size) {
    return count <= SIZE_MAX / item_size ? realloc(block, (size_t)count * item_size) : NULL;
}

throng_status tg_array_grow(const throng_allocator *allocator, void *items, int32_t *capacity,
                            int64_t wanted, size_t item_size) {
    const int64_t roomy = wanted + wanted / 2 + 4;
    void *grown = roomy <= INT32_MAX ? tg_allocate(allocator, (size_t)roomy, item_size) : NULL;
    if (grown == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    if (old != NULL) {
        memcpy(grown, old, (size_t)*capacity * item_size);
        tg_release(allocator, old);
    }
    memcpy(items, &grown, sizeof grown);
    *capacity = (int32_t)roomy;
    return THRONG_OK;
}

void tg_array_shrink(const throng_allocator *allocator, void *items, int32_t *capacity,
                     int32_t wanted, size_t item_size) {
    int32_t copied = wanted;
    if (*capacity / 2 > wanted + 4 &&
        tg_array_grow(allocator, items, &copied, wanted, item_size) == THRONG_OK) {
        *capacity = copied;
    }
}
