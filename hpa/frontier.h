/* The nodes that a route search has yet to expand. Those due soon go in a ring of buckets, two
 * units of cost wide, which is far quicker than a heap; the rest wait in a heap until their turn
 * nears. A bucket is in no order, so the search must be ready to expand a node again. */
#ifndef TG_FRONTIER_H
#define TG_FRONTIER_H

#include "base/bits.h"
#include "base/heap.h"
#include "base/maths.h"

enum {
    TG_FRONTIER_BUCKETS = 64
};

#define TG_BUCKET_WIDTH 2.0F
#define TG_FRONTIER_SPAN (TG_FRONTIER_BUCKETS * TG_BUCKET_WIDTH)

typedef struct tg_frontier_entry {
    int32_t node, next;
} tg_frontier_entry;

typedef struct tg_frontier {
    TG_ARRAY(tg_frontier_entry) entries;
    tg_heap later;
    float floor;     /* no priority in the current bucket is lower, but for rounding */
    uint32_t turn;   /* the current bucket */
    uint64_t filled; /* the buckets in use, counted from the current one */
    int32_t heads[TG_FRONTIER_BUCKETS];
} tg_frontier;

static inline void tg_frontier_clear(tg_frontier *frontier) {
    *frontier = (tg_frontier){.entries = {frontier->entries.items, 0, frontier->entries.capacity},
                              .later = {frontier->later.items, 0, frontier->later.capacity},
                              .floor = -TG_FRONTIER_SPAN};
}

static inline throng_status tg_frontier_reserve(const throng_allocator *allocator,
                                                tg_frontier *frontier, int32_t count) {
    TG_TRY(TG_RESERVE_MORE(allocator, &frontier->entries, frontier->later.count + count));
    return TG_RESERVE_MORE(allocator, &frontier->later, count);
}

/* There must be room. */
static inline void tg_frontier_push(tg_frontier *frontier, float priority, int32_t node) {
    const float lead = priority - frontier->floor;
    if (lead >= TG_FRONTIER_SPAN) {
        tg_heap_push(&frontier->later, priority, (uint32_t)node);
        return;
    }
    const int32_t ahead = (int32_t)(tg_max_float(lead, 0) / TG_BUCKET_WIDTH);
    int32_t *head = &frontier->heads[(frontier->turn + (uint32_t)ahead) % TG_FRONTIER_BUCKETS];
    /* Entries count from 1, so that 0 ends a list. */
    TG_APPEND(&frontier->entries, ((tg_frontier_entry){node, *head}));
    *head = frontier->entries.count;
    frontier->filled |= tg_bit(ahead);
}

static inline void tg_frontier_advance(tg_frontier *frontier) {
    if (frontier->filled != 0) {
        const int32_t ahead = tg_lowest_bit(frontier->filled);
        frontier->filled >>= ahead;
        frontier->turn += (uint32_t)ahead;
        frontier->floor += (float)ahead * TG_BUCKET_WIDTH;
    } else {
        frontier->floor = tg_heap_least_priority(&frontier->later);
    }
    while (frontier->later.count > 0 &&
           tg_heap_least_priority(&frontier->later) - frontier->floor < TG_FRONTIER_SPAN) {
        const float priority = tg_heap_least_priority(&frontier->later);
        tg_frontier_push(frontier, priority, (int32_t)tg_heap_pop(&frontier->later));
    }
}

/* False once nothing is left whose priority could be within the limit. */
static inline bool tg_frontier_pop(tg_frontier *frontier, float limit, int32_t *node) {
    if ((frontier->filled & 1) == 0) {
        if (frontier->filled == 0 && frontier->later.count == 0) {
            return false;
        }
        tg_frontier_advance(frontier);
        if (frontier->floor > limit) {
            return false;
        }
    }
    int32_t *head = &frontier->heads[frontier->turn % TG_FRONTIER_BUCKETS];
    const tg_frontier_entry entry = frontier->entries.items[*head - 1];
    *node = entry.node;
    *head = entry.next;
    frontier->filled ^= entry.next == 0;
    return true;
}

#endif
