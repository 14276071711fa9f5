/* A binary min-heap. Equal priorities leave in order of item, so searches are repeatable. */
#ifndef TG_HEAP_H
#define TG_HEAP_H

#include "base/memory.h"

#include <string.h>

/* An entry is a priority's bits above an item: floats that are not negative order as integers. */
typedef TG_ARRAY(uint64_t) tg_heap;

/* The heap must have room. */
static inline void tg_heap_push(tg_heap *heap, float priority, uint32_t item) {
    uint32_t bits = 0;
    memcpy(&bits, &priority, sizeof bits);
    const uint64_t entry = (uint64_t)bits << 32 | item;
    int32_t hole = heap->count++;
    for (; hole > 0 && heap->items[(hole - 1) / 2] > entry; hole = (hole - 1) / 2) {
        heap->items[hole] = heap->items[(hole - 1) / 2];
    }
    heap->items[hole] = entry;
}

static inline float tg_heap_least_priority(const tg_heap *heap) {
    const uint32_t bits = (uint32_t)(heap->items[0] >> 32);
    float priority = 0;
    memcpy(&priority, &bits, sizeof priority);
    return priority;
}

static inline uint32_t tg_heap_pop(tg_heap *heap) {
    uint64_t *entries = heap->items;
    const uint32_t least = (uint32_t)entries[0];
    const int32_t count = --heap->count;
    const uint64_t last = entries[count];
    int32_t hole = 0;
    for (int32_t child = 1; child < count; child = 2 * hole + 1) {
        child += entries[child + 1] < entries[child];
        if (entries[child] >= last) {
            break;
        }
        entries[hole] = entries[child];
        hole = child;
    }
    entries[hole] = last;
    return least;
}

#endif
