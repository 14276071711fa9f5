#include "base/table.h"

#include "base/hash.h"

/* The link that leads to a key's entry, or else the one that ends its bucket. */
static int32_t *link_to(const tg_table *table, uint32_t key) {
    const uint64_t bucket = (tg_hash(0, key) >> 32) * (uint64_t)table->capacity >> 32;
    int32_t *link = &table->items[bucket].first;
    while (*link >= 0 && table->items[*link].key != key) {
        link = &table->items[*link].next;
    }
    return link;
}

static void chain_entries(tg_table *table) {
    for (int32_t index = 0; index < table->capacity; index++) {
        table->items[index].first = -1;
        table->items[index].next = -1;
    }
    for (int32_t index = 0; index < table->count; index++) {
        *link_to(table, table->items[index].key) = index;
    }
}

throng_status tg_table_reserve_more(const throng_allocator *allocator, tg_table *table,
                                    int32_t extra) {
    if (extra > table->capacity - table->count) {
        TG_TRY(TG_RESERVE_MORE(allocator, table, extra));
        chain_entries(table);
    }
    return THRONG_OK;
}

void tg_table_shrink(const throng_allocator *allocator, tg_table *table) {
    TG_SHRINK(allocator, table, table->count);
    chain_entries(table);
}

void tg_table_free(const throng_allocator *allocator, tg_table *table) {
    tg_release(allocator, table->items);
    *table = (tg_table){0};
}

int32_t tg_table_get(const tg_table *table, uint32_t key) {
    const int32_t index = table->count > 0 ? *link_to(table, key) : -1;
    return index >= 0 ? table->items[index].value : 0;
}

static void remove_key(tg_table *table, uint32_t key) {
    int32_t *link = link_to(table, key);
    const int32_t hole = *link;
    if (hole < 0) {
        return;
    }
    *link = table->items[hole].next;
    if (hole < --table->count) {
        const tg_entry *last = &table->items[table->count];
        *link_to(table, last->key) = hole;
        table->items[hole] =
            (tg_entry){last->key, last->value, last->next, table->items[hole].first};
    }
}

static tg_entry *entry_for(tg_table *table, uint32_t key) {
    int32_t *link = link_to(table, key);
    if (*link < 0) {
        TG_ASSERT(table->count < table->capacity);
        *link = table->count++;
        tg_entry *entry = &table->items[*link];
        *entry = (tg_entry){key, 0, -1, entry->first};
    }
    return &table->items[*link];
}

void tg_table_set(tg_table *table, uint32_t key, int32_t value) {
    TG_ASSERT(value >= 0);
    if (value > 0) {
        entry_for(table, key)->value = value;
    } else if (table->count > 0) {
        remove_key(table, key);
    }
}

int32_t tg_table_add(tg_table *table, uint32_t key, int32_t change) {
    if (change > 0) {
        return entry_for(table, key)->value += change;
    }
    const int32_t value = tg_table_get(table, key) + change;
    tg_table_set(table, key, value);
    return value;
}
