/* Finds the order that a unit can share, in constant time. */
#include "crowd/squads.h"

#include "base/stream.h"

enum {
    FEWEST_BUCKETS = 16
};

bool tg_brief_matches(const tg_brief *brief, const tg_command *command, const tg_cells *cells) {
    /* NOLINTNEXTLINE: equal bits are what is meant, and a command has no padding */
    return memcmp(&brief->command, command, sizeof *command) == 0 &&
           brief->cells.count == cells->count &&
           (cells->count == 0 || memcmp(brief->cells.items, cells->items,
                                        (size_t)cells->count * sizeof(throng_cell)) == 0);
}

bool tg_is_order_for(const throng_crowd *crowd, int32_t order, const tg_brief *brief) {
    return order != TG_NONE && tg_brief_matches(brief, &crowd->orders.items[order].command,
                                                &crowd->orders.items[order].cells);
}

static int32_t *bucket_for(const throng_crowd *crowd, const tg_command *command,
                           const tg_cells *cells) {
    const uint64_t hash = tg_hash_bytes(tg_hash_bytes(0, command, sizeof *command), cells->items,
                                        (size_t)cells->count * sizeof(throng_cell));
    return &crowd->order_buckets.items[hash % (uint32_t)crowd->order_buckets.count];
}

static int32_t *bucket_of(const throng_crowd *crowd, const tg_order *order) {
    return bucket_for(crowd, &order->command, &order->cells);
}

int32_t tg_order_find(const throng_crowd *crowd, const tg_brief *brief) {
    const tg_order *orders = crowd->orders.items;
    int32_t index = crowd->order_buckets.count > 0
                        ? *bucket_for(crowd, &brief->command, &brief->cells)
                        : TG_NONE;
    while (index != TG_NONE && !tg_is_order_for(crowd, index, brief)) {
        index = orders[index].next_in_bucket;
    }
    return index;
}

void tg_order_table_add(throng_crowd *crowd, int32_t order) {
    tg_order *added = &crowd->orders.items[order];
    if (!tg_is_private(&added->command)) {
        int32_t *bucket = bucket_of(crowd, added);
        added->next_in_bucket = *bucket;
        *bucket = order;
    }
}

void tg_order_table_remove(throng_crowd *crowd, int32_t order) {
    const tg_order *removed = &crowd->orders.items[order];
    if (tg_is_private(&removed->command)) {
        return;
    }
    int32_t *link = bucket_of(crowd, removed);
    while (*link != order) {
        link = &crowd->orders.items[*link].next_in_bucket;
    }
    *link = removed->next_in_bucket;
}

throng_status tg_order_table_reserve(throng_crowd *crowd) {
    if (crowd->orders.count < crowd->order_buckets.count) {
        return THRONG_OK;
    }
    const int32_t count = 2 * crowd->orders.count + FEWEST_BUCKETS;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->order_buckets, count));
    crowd->order_buckets.count = 0;
    do {
        TG_APPEND(&crowd->order_buckets, TG_NONE);
    } while (crowd->order_buckets.count < count);
    for (int32_t index = 0; index < crowd->orders.count; index++) {
        if (crowd->orders.items[index].command.kind != TG_NO_ORDER) {
            tg_order_table_add(crowd, index);
        }
    }
    return THRONG_OK;
}
