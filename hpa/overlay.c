#include "hpa/overlay.h"

throng_status tg_overlay_make(const throng_allocator *allocator, tg_network *base,
                              tg_network **overlay) {
    const size_t count = (size_t)base->layer->frame.sector_count;
    tg_network *made = tg_allocate(allocator, 1, sizeof *made);
    tg_ground **grounds = tg_allocate(allocator, count, sizeof(tg_ground *));
    tg_hub **hubs = tg_allocate(allocator, count, sizeof(tg_hub *));
    uint32_t *revisions = tg_allocate(allocator, count, sizeof *revisions);
    if (made == NULL || grounds == NULL || hubs == NULL || revisions == NULL) {
        TG_RELEASE_ALL(allocator, made, grounds, hubs, revisions);
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (tg_network){.class = base->class,
                         .layer = &made->own_layer,
                         .walls = base->walls,
                         .allocator = base->allocator,
                         .link_slots = base->link_slots,
                         .jumps = base->jumps,
                         .usable_jumps = base->usable_jumps,
                         .hubs = memcpy(hubs, base->hubs, count * sizeof(tg_hub *)),
                         .revision = base->revision,
                         .base = base,
                         .own_layer = *base->layer};
    made->own_layer.grounds = memcpy(grounds, base->layer->grounds, count * sizeof(tg_ground *));
    made->own_layer.revisions =
        memcpy(revisions, base->layer->revisions, count * sizeof *revisions);
    if (tg_has_levels(base->layer) &&
        tg_layer_make_views(&made->own_layer, allocator) != THRONG_OK) {
        tg_overlay_free(allocator, made);
        return THRONG_OUT_OF_MEMORY;
    }
    *overlay = made;
    return THRONG_OK;
}

static void free_patch(const throng_allocator *allocator, tg_patch *patch) {
    if (patch != NULL) {
        TG_RELEASE_ALL(allocator, patch->hub.ends, patch);
    }
}

void tg_overlay_free(const throng_allocator *allocator, tg_network *overlay) {
    for (int32_t index = 0; index < overlay->patched.count; index++) {
        free_patch(allocator, tg_overlay_patch(overlay, (int32_t)overlay->patched.items[index]));
    }
    TG_RELEASE_ALL(allocator, overlay->own_layer.grounds, overlay->own_layer.revisions,
                   overlay->own_layer.views, overlay->hubs, overlay->patched.items, overlay);
}

throng_status tg_overlay_create(throng_graph *graph, const tg_network *base, tg_network **overlay) {
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    TG_TRY(TG_RESERVE_MORE(allocator, &graph->networks, 1));
    TG_TRY(tg_overlay_make(allocator, base->base, overlay));
    tg_graph_enter(graph, *overlay);
    return THRONG_OK;
}

void tg_overlay_destroy(throng_graph *graph, tg_network *overlay) {
    if (overlay != NULL) {
        tg_graph_withdraw(graph, overlay);
        tg_overlay_free(&graph->grid->runtime.allocator, overlay);
    }
}

const tg_weight *tg_overlay_surcharges(const tg_network *overlay, int32_t sector) {
    const tg_patch *patch = sector != TG_NO_SECTOR ? tg_overlay_patch(overlay, sector) : NULL;
    return patch != NULL && patch->has_surcharges ? patch->surcharges : NULL;
}

/* Along one axis, the cells of the sector at an offset of −1, 0 or 1 that a window shows. */
typedef struct overlap {
    int32_t first, count, in_window;
} overlap;

static overlap overlap_at(int32_t offset) {
    return offset == 0
               ? (overlap){0, TG_SECTOR, 1}
               : (offset < 0 ? (overlap){TG_SECTOR - 1, 1, 0} : (overlap){0, 1, TG_WINDOW - 1});
}

/* Compares what a window shows of the sector on one of its sides. NULL stands for zeros. */
static bool differ_within(const tg_weight *first, const tg_weight *second, int32_t side) {
    static const tg_weight none[TG_SECTOR] = {0};
    const overlap columns = overlap_at(tg_side_x(side));
    const overlap rows = overlap_at(tg_side_y(side));
    for (int32_t y = rows.first; first != second && y < rows.first + rows.count; y++) {
        const int32_t cell = y * TG_SECTOR + columns.first;
        const tg_weight *one = first != NULL ? first + cell : none;
        const tg_weight *other = second != NULL ? second + cell : none;
        if (*one != *other ||
            (columns.count > 1 && memcmp(one, other, TG_SECTOR * sizeof *one) != 0)) {
            return true;
        }
    }
    return false;
}

static const tg_weight *surcharges_beside(const tg_network *overlay, int32_t sector, int32_t side) {
    return tg_overlay_surcharges(overlay, tg_sector_beside(&overlay->layer->frame, sector, side));
}

static bool needs_patch(const tg_network *overlay, int32_t sector) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (differ_within(surcharges_beside(overlay, sector, side), NULL, side)) {
            return true;
        }
    }
    return false;
}

/* Any surcharge is lost in the rounding of a wall's weight. */
static void add_surcharges(tg_weight *restrict weights, const tg_weight *surcharges,
                           int32_t count) {
    for (int32_t x = 0; x < count; x++) {
        weights[x] = tg_weight_of(tg_weight_cost(weights[x]) + tg_weight_cost(surcharges[x]));
    }
}

/* In the overlay of holding units, a surcharge only marks a cell as occupied. */
static void add_occupancy(tg_weight *restrict weights, const tg_weight *marks, int32_t count) {
    for (int32_t x = 0; x < count; x++) {
        const tg_weight dearer = tg_occupied_weight(weights[x]);
        weights[x] = ((marks[x] != 0) & (dearer > weights[x])) ? dearer : weights[x];
    }
}

static void weigh_patch(const tg_network *overlay, int32_t sector, tg_ground *ground) {
    *ground = *overlay->base->layer->grounds[sector];
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const tg_weight *surcharges = surcharges_beside(overlay, sector, side);
        const overlap columns = overlap_at(tg_side_x(side));
        const overlap rows = overlap_at(tg_side_y(side));
        for (int32_t y = 0; surcharges != NULL && y < rows.count; y++) {
            (overlay == overlay->base->occupied ? add_occupancy : add_surcharges)(
                &ground->weights[tg_window_index(columns.in_window, rows.in_window + y)],
                &surcharges[(rows.first + y) * TG_SECTOR + columns.first], columns.count);
        }
    }
    tg_ground_measure_weights(ground);
}

static void refresh_sector(tg_network *overlay, int32_t sector) {
    overlay->own_layer.revisions[sector] = overlay->own_layer.revision;
    tg_patch *patch = tg_overlay_patch(overlay, sector);
    if (patch != NULL) {
        weigh_patch(overlay, sector, &patch->ground);
        tg_hub_outdate(overlay, &patch->hub);
    }
}

void tg_overlay_follow_base(tg_network *overlay) {
    const tg_network *base = overlay->base;
    overlay->jumps = base->jumps;
    overlay->usable_jumps = base->usable_jumps;
    overlay->revision++;
    overlay->own_layer.revision += base->work_list.count > 0;
    for (int32_t index = 0; index < base->work_list.count; index++) {
        refresh_sector(overlay, (int32_t)base->work_list.items[index]);
    }
}

/* The sectors whose windows a change reaches, by side, and the patches that they lack. */
typedef struct change {
    int32_t sectors[TG_SIDE_COUNT];
    tg_patch *fresh[TG_SIDE_COUNT];
} change;

static throng_status prepare_change(const throng_allocator *allocator, tg_network *overlay,
                                    int32_t sector, const tg_weight *surcharges, change *edit) {
    const tg_weight *old = tg_overlay_surcharges(overlay, sector);
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t other = tg_sector_beside(&overlay->layer->frame, sector, side);
        const bool is_reached =
            other != TG_NO_SECTOR && differ_within(old, surcharges, TG_SIDE_COUNT - 1 - side);
        edit->sectors[side] = is_reached ? other : TG_NO_SECTOR;
        if (is_reached && tg_overlay_patch(overlay, other) == NULL) {
            TG_TRY(TG_RESERVE_MORE(allocator, &overlay->patched, TG_SIDE_COUNT));
            edit->fresh[side] = tg_allocate_zeroed(allocator, 1, sizeof(tg_patch));
            TG_TRY(edit->fresh[side] != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY);
        }
    }
    return THRONG_OK;
}

static void attach_patch(const throng_allocator *allocator, tg_network *overlay, int32_t sector,
                         tg_patch *patch) {
    overlay->own_layer.grounds[sector] = &patch->ground;
    overlay->hubs[sector] = &patch->hub;
    (void)tg_keys_insert(allocator, &overlay->patched, (uint32_t)sector); /* it has room */
}

static void drop_patch(const throng_allocator *allocator, tg_network *overlay, int32_t sector) {
    free_patch(allocator, tg_overlay_patch(overlay, sector));
    overlay->own_layer.grounds[sector] = overlay->base->layer->grounds[sector];
    overlay->hubs[sector] = overlay->base->hubs[sector];
    tg_keys *patched = &overlay->patched;
    const int32_t place = tg_keys_lower_bound(patched, (uint32_t)sector);
    memmove(patched->items + place, patched->items + place + 1,
            (size_t)(--patched->count - place) * sizeof *patched->items);
}

static void apply_change(const throng_allocator *allocator, tg_network *overlay,
                         const tg_weight *surcharges, const change *edit) {
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        if (edit->fresh[side] != NULL) {
            attach_patch(allocator, overlay, edit->sectors[side], edit->fresh[side]);
        }
    }
    tg_patch *patch = tg_overlay_patch(overlay, edit->sectors[TG_SIDE_SELF]);
    patch->has_surcharges = differ_within(surcharges, NULL, TG_SIDE_SELF);
    patch->digest = 0;
    if (surcharges != NULL) {
        memcpy(patch->surcharges, surcharges, sizeof patch->surcharges);
    }
    overlay->revision++;
    overlay->own_layer.revision++;
    for (int32_t side = 0; side < TG_SIDE_COUNT; side++) {
        const int32_t sector = edit->sectors[side];
        if (sector == TG_NO_SECTOR) {
            continue;
        }
        if (!needs_patch(overlay, sector)) {
            drop_patch(allocator, overlay, sector);
        }
        refresh_sector(overlay, sector);
    }
}

throng_status tg_overlay_set(throng_graph *graph, tg_network *overlay, int32_t sector,
                             const tg_weight *surcharges) {
    TG_ASSERT(overlay != overlay->base &&
              (surcharges == NULL || tg_surcharges_are_valid(surcharges)));
    const throng_allocator *allocator = &graph->grid->runtime.allocator;
    if (!differ_within(tg_overlay_surcharges(overlay, sector), surcharges, TG_SIDE_SELF)) {
        return THRONG_OK;
    }
    change edit = {0};
    const throng_status status = prepare_change(allocator, overlay, sector, surcharges, &edit);
    if (status == THRONG_OK) {
        apply_change(allocator, overlay, surcharges, &edit);
    }
    for (int32_t side = 0; status != THRONG_OK && side < TG_SIDE_COUNT; side++) {
        free_patch(allocator, edit.fresh[side]);
    }
    return status;
}

bool tg_surcharges_are_valid(const tg_weight *surcharges) {
    const tg_weight least = tg_weight_of(TG_LEAST_SURCHARGE);
    const tg_weight most = tg_weight_of(TG_MOST_SURCHARGE);
    int32_t invalid = 0;
    for (int32_t cell = 0; cell < TG_SECTOR_CELLS; cell++) {
        invalid |=
            (surcharges[cell] != 0) & ((surcharges[cell] < least) | (surcharges[cell] > most));
    }
    return invalid == 0;
}

static throng_status mark_occupied(throng_graph *graph, tg_network *overlay, int32_t sector) {
    tg_weight marks[TG_SECTOR_CELLS] = {0};
    for (int32_t y = 0; y < TG_SECTOR; y++) {
        for (uint64_t row = graph->grid->occupancy.sectors[sector].rows[y]; row != 0;) {
            marks[y * TG_SECTOR + tg_take_bit(&row)] = TG_PLAIN_WEIGHT;
        }
    }
    return tg_overlay_set(graph, overlay, sector, marks);
}

throng_status tg_overlay_follow_occupancy(throng_graph *graph, tg_network *overlay) {
    const tg_occupancy *occupancy = &graph->grid->occupancy;
    uint32_t *seen = &overlay->base->seen.occupancy;
    if (*seen == occupancy->revision) {
        return THRONG_OK;
    }
    const bool has_holders =
        occupancy->sectors != NULL && overlay->class->number != THRONG_FLYING_CLASS;
    for (int32_t sector = 0; has_holders && sector < graph->grid->frame.sector_count; sector++) {
        if (occupancy->sectors[sector].revision > *seen) {
            TG_TRY(mark_occupied(graph, overlay, sector));
        }
    }
    *seen = occupancy->revision;
    return THRONG_OK;
}
