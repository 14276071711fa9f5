/* A large crowd does not fit in the cache, and each stage is a pass over it. These ask for memory
 * some time before it is needed, and change no result. Each covers a block of units from `first`
 * on.
 *
 * A processor takes only so many requests at once, so callers spread them among other work. They
 * must be inlined, or gcc drops them as calls with no effect. */
#ifndef TG_PREFETCH_H
#define TG_PREFETCH_H

#include "crowd/outlook.h"

TG_ALWAYS_INLINE void tg_prefetch(const void *address) {
    __builtin_prefetch(address, 0, 2);
}

static inline bool tg_has_block_at(const throng_crowd *crowd, int32_t first) {
    return first + TG_BLOCK <= crowd->units.count;
}

TG_ALWAYS_INLINE void tg_prefetch_units(const throng_crowd *crowd, int32_t first) {
    for (int32_t lane = 0; tg_has_block_at(crowd, first) && lane < TG_BLOCK; lane++) {
        tg_prefetch(&crowd->units.items[first + lane].position);
        tg_prefetch(&crowd->units.items[first + lane].open);
    }
}

TG_ALWAYS_INLINE void tg_prefetch_figures(const throng_crowd *crowd, int32_t first) {
    for (int32_t lane = 0; tg_has_block_at(crowd, first) && lane < TG_BLOCK; lane++) {
        tg_prefetch(&crowd->figures.items[first + lane]);
    }
}

/* What the lattice keeps by unit. */
TG_ALWAYS_INLINE void tg_prefetch_entries(const throng_crowd *crowd, int32_t first) {
    const tg_lattice *lattice = &crowd->lattice;
    if (tg_has_block_at(crowd, first)) {
        tg_prefetch(&lattice->by_unit.xs.items[first]);
        tg_prefetch(&lattice->by_unit.ys.items[first]);
        tg_prefetch(&lattice->by_unit.radii.items[first]);
        tg_prefetch(&lattice->ranks.items[first]);
        tg_prefetch(&lattice->buckets.items[first]);
    }
}

/* What it keeps by place. Units that are near in number tend to be near in place, so a few stand
 * for all. */
TG_ALWAYS_INLINE void tg_prefetch_places(const throng_crowd *crowd, int32_t first) {
    const tg_lattice *lattice = &crowd->lattice;
    for (int32_t lane = 0; tg_has_block_at(crowd, first) && lane < TG_BLOCK; lane += 3) {
        const uint32_t rank = lattice->ranks.items[first + lane];
        tg_prefetch(&lattice->bucket_starts.items[lattice->buckets.items[first + lane]]);
        tg_prefetch(&lattice->by_rank.xs.items[rank]);
        tg_prefetch(&lattice->by_rank.ys.items[rank]);
        tg_prefetch(&lattice->by_rank.radii.items[rank]);
        tg_prefetch(&lattice->units.items[rank]);
    }
}

/* Likewise, the ground and the fields under a block that has been located. */
TG_ALWAYS_INLINE void tg_prefetch_cells(const throng_crowd *crowd, const tg_outlook *outlook) {
    for (int32_t lane = 0; lane < TG_BLOCK; lane += 2) {
        const tg_unit *unit = outlook->units[lane];
        const tg_key key = outlook->keys[lane];
        tg_prefetch(&outlook->layers[lane]->sectors[tg_key_sector(key)].ground.open[tg_key_y(key)]);
        const tg_tile *tile =
            unit->mode == TG_MARCHING
                ? tg_field_tile(tg_unit_squad(crowd, unit)->field, tg_key_sector(key))
                : NULL;
        if (tile != NULL) {
            tg_prefetch(&tile->shown);
            tg_prefetch(&tile->codes[tg_key_index(key)]);
            tg_prefetch(&tile->costs[tg_key_index(key)]);
        }
    }
}

#endif
