#include "grid/islands.h"

enum {
    REGION_BITS = 11
};

static tg_island name_of(int32_t sector, int32_t region) {
    return (tg_island)(sector << REGION_BITS | region) + 1;
}

uint64_t tg_border_crossings(const tg_ground *ground, tg_axis axis, int32_t inner) {
    if (axis == TG_SOUTH) {
        return ground->open[inner] & ground->open[inner + 1] & TG_INNER_BITS;
    }
    uint64_t crossings = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        crossings |= (uint64_t)((ground->open[y] >> inner & 3) == 3) << y;
    }
    return crossings;
}

static int32_t sector_across(const tg_layer *layer, int32_t sector, tg_axis axis) {
    return tg_sector_across(&layer->frame, sector, axis, 1);
}

static uint8_t border_region(const tg_layer *layer, int32_t sector, tg_axis axis, int32_t line,
                             int32_t place) {
    return (uint8_t)tg_layer_region(layer, axis == TG_EAST ? tg_make_key(sector, line, place)
                                                           : tg_make_key(sector, place, line));
}

static bool rejoin_border(tg_layer *layer, int32_t sector, tg_axis axis) {
    if (sector == TG_NO_SECTOR) {
        return false;
    }
    tg_joins joins = {0};
    uint64_t crossings = tg_border_crossings(&layer->sectors[sector].ground, axis, TG_SECTOR);
    while (crossings != 0) {
        const int32_t place = tg_lowest_bit(tg_take_run(&crossings));
        const uint8_t pair[2] = {
            border_region(layer, sector, axis, TG_SECTOR, place),
            border_region(layer, sector_across(layer, sector, axis), axis, 1, place)};
        if (joins.count == 0 || memcmp(pair, joins.pairs[joins.count - 1], sizeof pair) != 0) {
            memcpy(joins.pairs[joins.count++], pair, sizeof pair);
        }
    }
    tg_joins *stored = &layer->sectors[sector].joins[axis];
    const bool changed = memcmp(stored, &joins, sizeof joins) != 0;
    *stored = joins;
    return changed;
}

bool tg_islands_rejoin(tg_layer *layer, int32_t sector) {
    const tg_frame *frame = &layer->frame;
    bool changed = layer->sectors[sector].regions_changed;
    changed |= rejoin_border(layer, sector, TG_EAST);
    changed |= rejoin_border(layer, sector, TG_SOUTH);
    changed |= rejoin_border(layer, tg_sector_beside(frame, sector, TG_SIDE_SELF - 1), TG_EAST);
    changed |= rejoin_border(layer, tg_sector_beside(frame, sector, TG_SIDE_SELF - 3), TG_SOUTH);
    return changed;
}

/* How many of a sector's regions, from the first, may have a way out of it. */
static int32_t outward_count(const tg_layer *layer, int32_t sector) {
    const tg_sector *owner = &layer->sectors[sector];
    return owner->is_stacked ? owner->regions.count : owner->regions.border_count;
}

static tg_island *island_of(const tg_layer *layer, int32_t sector, int32_t region) {
    tg_sector *owner = &layer->sectors[sector];
    return region < owner->regions.border_count
               ? &owner->islands[region]
               : &layer->stacking
                      .inner_islands[layer->frame.levels->charts[sector]->number][region];
}

/* While labelling, a region's island is its parent in a union-find forest. */
static tg_island *parent_of(tg_layer *layer, tg_island name) {
    return island_of(layer, (int32_t)((name - 1) >> REGION_BITS),
                     (int32_t)((name - 1) % (1U << REGION_BITS)));
}

static tg_island root_of(tg_layer *layer, tg_island name) {
    for (tg_island *parent = parent_of(layer, name); *parent != name;
         parent = parent_of(layer, name)) {
        *parent = *parent_of(layer, *parent);
        name = *parent;
    }
    return name;
}

static void unite(tg_layer *layer, tg_island first, tg_island second) {
    const tg_island near = root_of(layer, first);
    const tg_island far = root_of(layer, second);
    *parent_of(layer, near > far ? near : far) = near > far ? far : near;
}

static void unite_ties(tg_layer *layer, int32_t sector) {
    const tg_ties *ties = tg_ties_of(layer, sector);
    for (const tg_tie *tie = ties->items; tie < ties->items + ties->count; tie++) {
        const tg_key key = tg_make_key(sector, tie->x, tie->y);
        unite(layer, name_of(sector, tg_layer_region(layer, key)),
              name_of(tie->sector, tg_layer_region(layer, tg_key_in(tie->sector, key))));
    }
}

static void unite_border(tg_layer *layer, int32_t sector, tg_axis axis) {
    const tg_joins *joins = &layer->sectors[sector].joins[axis];
    for (int32_t join = 0; join < joins->count; join++) {
        unite(layer, name_of(sector, joins->pairs[join][0]),
              name_of(sector_across(layer, sector, axis), joins->pairs[join][1]));
    }
}

void tg_islands_label(tg_layer *layer) {
    const int32_t count = layer->frame.sector_count;
    for (int32_t sector = 0; sector < count; sector++) {

        for (int32_t region = 0; region < outward_count(layer, sector); region++) {
            *island_of(layer, sector, region) = name_of(sector, region);
        }
    }
    for (int32_t sector = 0; sector < count; sector++) {
        unite_border(layer, sector, TG_EAST);
        unite_border(layer, sector, TG_SOUTH);
        if (tg_has_levels(layer) && tg_sector_level(&layer->frame, sector) > 0) {
            unite_ties(layer, sector);
        }
    }
    for (int32_t sector = 0; sector < count; sector++) {
        for (int32_t region = 0; region < outward_count(layer, sector); region++) {
            *island_of(layer, sector, region) = root_of(layer, name_of(sector, region));
        }
    }
}

tg_island tg_region_island(const tg_layer *layer, int32_t sector, int32_t region) {
    const tg_sector *owner = &layer->sectors[sector];
    if (region < owner->regions.border_count) {
        return owner->islands[region];
    }
    return owner->is_stacked ? *island_of(layer, sector, region) : name_of(sector, region);
}

tg_island tg_island_at(const tg_layer *layer, tg_key key) {
    return tg_layer_is_open(layer, key)
               ? tg_region_island(layer, tg_key_sector(key), tg_layer_region(layer, key))
               : TG_NO_ISLAND;
}

int32_t tg_islands_count(const tg_layer *layer) {
    int32_t count = 0;
    for (int32_t sector = 0; sector < layer->frame.sector_count; sector++) {
        for (int32_t region = 0; region < layer->sectors[sector].regions.count; region++) {
            count += tg_region_island(layer, sector, region) == name_of(sector, region);
        }
    }
    return count;
}
