/* What is left of released fields, kept until the byte limit pushes it out. The cache only
 * remembers: a hit gives what solving would, is charged the same, and ends on the same update. */
#include "flowfield/service.h"

/* Look-ups read every entry's hash, so there may not be thousands. */
enum {
    MOST_ENTRIES = 256
};

static bool remembers(const tg_cache_entry *entry, const tg_field *field) {
    return entry->goal_hash == field->listing.goal_hash && entry->network == field->plan.network &&
           entry->coverage == field->coverage && tg_goal_equal(&entry->goal, &field->plan.goal);
}

const tg_record *tg_cache_find_route(throng_flow *flow, const tg_field *field,
                                     const tg_keys *starts) {
    for (int32_t index = 0; index < flow->cache.entries.count; index++) {
        const tg_cache_entry *entry = flow->cache.entries.items[index];
        if (remembers(entry, field) && entry->record.revision == entry->network->revision &&
            tg_keys_equal(&entry->record.starts, starts)) {
            flow->counters.route_hits++;
            return &entry->record;
        }
    }
    flow->counters.route_misses++;
    return NULL;
}

static bool has_tiles_for(const tg_cache_entry *entry, const tg_field *field) {
    if (!remembers(entry, field) || entry->record.extent != TG_RECORDS_TILES ||
        entry->solver != field->solver || entry->record.signature != field->basis.signature ||
        !tg_keys_equal(&entry->record.corridor, &field->record.corridor)) {
        return false;
    }
    for (int32_t index = 0; index < entry->tiling.tiles.count; index++) {
        const tg_tile *tile = entry->tiling.tiles.items[index];
        if (tile->revision != tg_field_layer(field)->revisions[tile->sector]) {
            return false;
        }
    }
    return true;
}

static void evict(throng_flow *flow, int32_t index) {
    tg_cache *cache = &flow->cache;
    tg_cache_entry **entries = cache->entries.items;
    tg_cache_entry *entry = entries[index];
    cache->entries.count--;
    memmove(entries + index, entries + index + 1,
            (size_t)(cache->entries.count - index) * TG_ITEM_SIZE(&cache->entries));
    cache->bytes -= entry->bytes;
    tg_tiling_free(flow, &entry->tiling);
    TG_RELEASE_ALL(flow->allocator, entry->goal.cells.items, entry->record.starts.items,
                   entry->record.corridor.items, entry);
}

bool tg_cache_take_tiles(throng_flow *flow, tg_field *field, int32_t budget, int32_t *work) {
    tg_tiling_trim(flow, field, NULL); /* any left by a plan that failed */
    for (int32_t index = 0; index < flow->cache.entries.count; index++) {
        tg_cache_entry *entry = flow->cache.entries.items[index];
        /* Work that does not fit the budget must really be done, to be half done in the
         * same way. */
        if (has_tiles_for(entry, field) && entry->record.tile_work < budget) {
            TG_SWAP(tg_tiling, field->tiling, entry->tiling);
            field->record.tile_work = entry->record.tile_work;
            *work += entry->record.tile_work;
            flow->counters.tile_hits += (uint64_t)field->tiling.tiles.count;
            evict(flow, index);
            return true;
        }
    }
    flow->counters.tile_misses += (uint64_t)field->record.corridor.count;
    return false;
}

throng_status tg_cache_make_room(throng_flow *flow, tg_field *field) {
    if (field->spare_entry == NULL) {
        field->spare_entry = tg_allocate(flow->allocator, 1, sizeof *field->spare_entry);
    }
    return field->spare_entry != NULL
               ? TG_RESERVE(flow->allocator, &flow->cache.entries, MOST_ENTRIES)
               : THRONG_OUT_OF_MEMORY;
}

/* How much of a field may be kept, and the bytes that would take. */
static tg_extent extent_to_keep(const throng_flow *flow, const tg_field *field, size_t *bytes) {
    const tg_record *record = &field->record;
    if (record->extent == TG_RECORDS_NOTHING || field->plan.goal.kind == THRONG_GOAL_MOVING ||
        tg_is_crowd_overlay(field->plan.network)) {
        return TG_RECORDS_NOTHING;
    }
    const int32_t keys =
        record->starts.count + record->corridor.count + field->plan.goal.cells.count;
    const size_t tile_bytes = tg_tiling_bytes(&field->tiling, &flow->grid->frame);
    *bytes = sizeof(tg_cache_entry) + (size_t)keys * sizeof(tg_key);
    if (record->extent == TG_RECORDS_TILES && *bytes + tile_bytes <= flow->cache.limit) {
        *bytes += tile_bytes;
        return TG_RECORDS_TILES;
    }
    /* A route alone is of no use once the map has changed. */
    return record->revision == field->plan.network->revision && *bytes <= flow->cache.limit
               ? TG_RECORDS_ROUTE
               : TG_RECORDS_NOTHING;
}

void tg_cache_keep(throng_flow *flow, tg_field *field) {
    tg_cache *cache = &flow->cache;
    size_t bytes = 0;
    const tg_extent extent = extent_to_keep(flow, field, &bytes);
    if (extent == TG_RECORDS_NOTHING) {
        return;
    }
    while (cache->entries.count == MOST_ENTRIES || bytes > cache->limit - cache->bytes) {
        evict(flow, 0);
    }
    tg_cache_entry *entry = field->spare_entry;
    field->spare_entry = NULL;
    *entry = (tg_cache_entry){.goal_hash = field->listing.goal_hash,
                              .network = field->plan.network,
                              .solver = field->solver,
                              .coverage = field->coverage,
                              .bytes = bytes};
    TG_SWAP(tg_goal, entry->goal, field->plan.goal);
    TG_SWAP(tg_record, entry->record, field->record);
    entry->record.extent = extent;
    if (extent == TG_RECORDS_TILES) {
        TG_SWAP(tg_tiling, entry->tiling, field->tiling);
    }
    TG_APPEND(&cache->entries, entry);
    cache->bytes += bytes;
}

void tg_cache_free(throng_flow *flow) {
    while (flow->cache.entries.count > 0) {
        evict(flow, flow->cache.entries.count - 1);
    }
    tg_release(flow->allocator, flow->cache.entries.items);
}
