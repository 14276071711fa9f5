#include "grid/layer.h"

#include "grid/islands.h"

throng_status tg_layer_make_views(tg_layer *layer, const throng_allocator *allocator) {
    layer->views = tg_allocate(allocator, THRONG_MAX_LEVELS, sizeof *layer->views);
    if (layer->views == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t level = 0; level < THRONG_MAX_LEVELS; level++) {
        tg_layer *view = &layer->views[level];
        *view = *layer;
        view->frame.level = level;
        view->frame.sectors = level > 0 ? tg_sectors_of_level(layer->frame.levels, level) : NULL;
    }
    return THRONG_OK;
}

static throng_status init_levels(tg_layer *layer, const throng_allocator *allocator) {
    const size_t count = (size_t)tg_deck_capacity(&layer->frame);
    tg_stacking *stacking = &layer->stacking;
    stacking->ties = tg_allocate_zeroed(allocator, count, sizeof *stacking->ties);
    stacking->inner_islands = tg_allocate(allocator, 2 * count, sizeof *stacking->inner_islands);
    return stacking->ties != NULL && stacking->inner_islands != NULL
               ? tg_layer_make_views(layer, allocator)
               : THRONG_OUT_OF_MEMORY;
}

throng_status tg_layer_init(tg_layer *layer, const throng_allocator *allocator,
                            const tg_frame *frame, int32_t size, bool flies) {
    const size_t count = (size_t)frame->sector_count;
    *layer = (tg_layer){.frame = *frame, .size = size, .shift = size % 2 == 0 ? 0.5F : 0};
    layer->sectors = tg_allocate_zeroed(allocator, count, sizeof *layer->sectors);
    layer->revisions = tg_allocate_zeroed(allocator, count, sizeof *layer->revisions);
    layer->grounds = tg_allocate(allocator, count, sizeof(tg_ground *));
    if (layer->sectors == NULL || layer->revisions == NULL || layer->grounds == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (size_t sector = 0; sector < count; sector++) {
        layer->grounds[sector] = &layer->sectors[sector].ground;
    }
    return frame->levels != NULL && !flies ? init_levels(layer, allocator) : THRONG_OK;
}

void tg_layer_free(tg_layer *layer, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, layer->sectors, layer->revisions, layer->grounds, layer->views,
                   layer->stacking.ties, layer->stacking.inner_islands);
}

static void measure_ground(tg_sector *sector) {
    uint64_t was_open[TG_WINDOW];
    memcpy(was_open, sector->ground.open, sizeof was_open);
    tg_ground_measure(&sector->ground);
    sector->turned_rows = sector->turned_columns = 0;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        const uint64_t turned = sector->ground.open[y] ^ was_open[y];
        sector->turned_rows |= (uint64_t)(turned != 0) << y;
        sector->turned_columns |= turned;
    }
}

static void derive_sector(tg_sector *sector) {
    measure_ground(sector);
    sector->open_count = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        sector->open_count += tg_count_bits(sector->ground.open[y] & TG_INNER_BITS);
    }
    const int32_t border_count = sector->regions.border_count;
    tg_regions_label(&sector->regions, &sector->ground);
    sector->regions_changed = sector->regions.border_count != border_count;
}

typedef struct rebuild {
    tg_layer *layer;
    const tg_keys *sectors;
    tg_weigh_function *weigh;
    const void *context;
} rebuild;

static void rebuild_sector(void *context, int32_t index, int32_t worker) {
    (void)worker;
    const rebuild *job = context;
    const int32_t number = (int32_t)job->sectors->items[index];
    tg_sector *sector = &job->layer->sectors[number];
    tg_weight weights[TG_WINDOW_CELLS];
    job->weigh(job->context, number, weights);
    sector->is_stacked =
        tg_has_levels(job->layer) && tg_chart_of(&job->layer->frame, number) != NULL;
    /* A stack may have new joins while its weights stay. */
    if (sector->is_stacked || memcmp(weights, sector->ground.weights, sizeof weights) != 0) {
        memcpy(sector->ground.weights, weights, sizeof weights);
        derive_sector(sector);
        job->layer->revisions[number] = job->layer->revision + 1;
    }
}

void tg_layer_rebuild(tg_layer *layer, const throng_runtime *runtime, const tg_keys *sectors,
                      tg_weigh_function *weigh, const void *context) {
    rebuild job = {layer, sectors, weigh, context};
    tg_parallel_for(runtime, rebuild_sector, &job, sectors->count);
    bool changed = false;
    bool rejoined = false;
    for (int32_t index = 0; index < sectors->count; index++) {
        const int32_t sector = (int32_t)sectors->items[index];
        if (layer->revisions[sector] > layer->revision) {
            changed = true;
            rejoined |= tg_islands_rejoin(layer, sector) || layer->sectors[sector].is_stacked;
        }
        if (layer->sectors[sector].is_stacked && tg_sector_level(&layer->frame, sector) > 0) {
            tg_tie_sector(layer, sector);
        }
    }
    layer->revision += changed;
    if (rejoined) {
        tg_islands_label(layer);
    }
}
