/* Finds each unit's nearest neighbours. A unit's range shrinks or grows from tick to tick so that
 * it holds about as many as are wanted, which leaves little to sort. */
#include "crowd/block.h"

#include "base/lanes_maths.h"

enum {
    MOST_FOUND = 64,
    STRIP = TG_LATTICE_PADDING /* ranks tested at once; enough for most rows, to spare a branch */
};

/* Gaps, in cells. The least must cover what two units can close in one step. */
#define LEAST_RANGE 0.3F
#define MOST_RANGE 4.0F

typedef struct found {
    int32_t ranks[MOST_FOUND + STRIP];
    int32_t count;
} found;

/* What one unit looks for. */
typedef struct probe {
    tg_vectors centre;
    tg_lanes reach;
    int32_t rank;
} probe;

/* The block's units, field by field, so that loops over them are vectorised. */
typedef struct seekers {
    float xs[TG_BLOCK], ys[TG_BLOCK], reaches[TG_BLOCK];
    int32_t ranks[TG_BLOCK];
} seekers;

/* A bit for each of the ranks from this one on that is within reach. */
TG_ALWAYS_INLINE uint32_t test_strip(const tg_discs *discs, const probe *own, int64_t rank) {
    uint32_t hits = 0;
#pragma GCC unroll 4
    for (int32_t first = 0; first < STRIP; first += TG_LANES) {
        const tg_vectors offset = vectors_subtract(
            vectors_load(discs->xs.items + rank + first, discs->ys.items + rank + first),
            own->centre);
        const tg_lanes limit = lanes_add(lanes_load(discs->radii.items + rank + first), own->reach);
        hits |= (uint32_t)mask_bits(
                    lanes_less(vectors_dot(offset, offset), lanes_multiply(limit, limit)))
                << first;
    }
    return hits;
}

/* Lists hits by table, since a loop over them would be mispredicted. Returns the new count. */
TG_ALWAYS_INLINE int32_t list_hits(const tg_bit_places *table, uint32_t hits, int32_t rank,
                                   int32_t *restrict ranks, int32_t count) {
#pragma GCC unroll 2
    for (int32_t first = 0; first < STRIP; first += 8) {
        const uint32_t byte = hits >> first & UINT8_MAX;
        int32_t *restrict next = ranks + count;
        for (int32_t index = 0; index < 8; index++) {
            next[index] = rank + first + table->places[byte][index];
        }
        count += table->counts[byte];
    }
    return tg_min(count, MOST_FOUND);
}

TG_ALWAYS_INLINE int32_t scan_run(const tg_lattice *lattice, const probe *own, int32_t rank,
                                  int32_t end, int32_t *restrict ranks, int32_t count) {
    do {
        uint32_t hits = test_strip(&lattice->by_rank, own, rank);
        hits &= ~(UINT32_MAX << tg_min(end - rank, STRIP));
        const uint32_t own_place = (uint32_t)(own->rank - rank);
        hits &= ~(1U << (own_place < STRIP ? own_place : STRIP));
        count = list_hits(&lattice->bit_places, hits, rank, ranks, count);
        rank += STRIP;
    } while (rank < end);
    return count;
}

static void scan_tier(const tg_lattice *restrict lattice, const tg_tier tier, const seekers *own,
                      int32_t count, found *restrict near) {
    int32_t lefts[TG_BLOCK];
    int32_t rights[TG_BLOCK];
    int32_t wrapped[TG_BLOCK];
    int32_t tops[TG_BLOCK];
    int32_t ends[TG_BLOCK];
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const tg_bucket_span span =
            tg_buckets_around(&tier, (throng_vec2){own->xs[lane], own->ys[lane]},
                              own->reaches[lane] + tier.largest_radius);
        lefts[lane] = span.left;
        rights[lane] = span.right;
        wrapped[lane] = span.wrapped;
        tops[lane] = span.top;
        ends[lane] = span.top + span.rows;
    }
    for (int32_t lane = 0; lane < count; lane++) {
        const probe one = {{lanes_all(own->xs[lane]), lanes_all(own->ys[lane])},
                           lanes_all(own->reaches[lane]),
                           own->ranks[lane]};
        int32_t listed = near[lane].count;
        for (int32_t row = tops[lane]; row < ends[lane]; row++) {
            const uint32_t *starts = tg_bucket_row(lattice, &tier, row);
            listed = scan_run(lattice, &one, (int32_t)starts[lefts[lane]],
                              (int32_t)starts[rights[lane]], near[lane].ranks, listed);
            if (wrapped[lane] > 0) {
                listed = scan_run(lattice, &one, (int32_t)starts[0], (int32_t)starts[wrapped[lane]],
                                  near[lane].ranks, listed);
            }
        }
        near[lane].count = listed;
    }
}

/* Drops the furthest until few enough are left, and returns the gap to the last one dropped. */
static float keep_nearest(const tg_discs *discs, int32_t self, found *near) {
    const throng_vec2 centre = {discs->xs.items[self], discs->ys.items[self]};
    float gaps[MOST_FOUND];
    for (int32_t index = 0; index < near->count; index++) {
        const int32_t rank = near->ranks[index];
        gaps[index] =
            tg_distance(centre, (throng_vec2){discs->xs.items[rank], discs->ys.items[rank]}) -
            discs->radii.items[rank];
    }
    float dropped = 0;
    while (near->count > TG_NEIGHBOURS) {
        int32_t furthest = 0;
        for (int32_t index = 1; index < near->count; index++) {
            furthest = gaps[index] > gaps[furthest] ? index : furthest;
        }
        dropped = gaps[furthest];
        near->count--;
        near->ranks[furthest] = near->ranks[near->count];
        gaps[furthest] = gaps[near->count];
    }
    return dropped - discs->radii.items[self];
}

/* Settles on a unit's neighbours, and on its range for the next step. */
TG_ALWAYS_INLINE void choose(const throng_crowd *crowd, int32_t index, int32_t rank,
                             found *restrict near, tg_neighbours *restrict neighbours) {
    static const float growths[TG_NEIGHBOURS + 1] = {1.24F, 1.2F, 1.16F, 1.12F, 1.08F,
                                                     1.04F, 1,    1,     1};
    tg_unit *unit = &crowd->units.items[index];
    const float range = near->count > TG_NEIGHBOURS
                            ? 0.85F * keep_nearest(&crowd->lattice.by_rank, rank, near)
                            : unit->range * growths[near->count];
    unit->range = tg_clamp_float(range, LEAST_RANGE, MOST_RANGE);
    int32_t *ranks = neighbours->ranks[tg_place_in_task(index)];
    const int32_t nobody = crowd->lattice.rank_count;
    for (int32_t place = 0; place < TG_NEIGHBOURS; place++) {
        const int32_t listed = near->ranks[place];
        ranks[place] = place < near->count ? listed : nobody;
    }
    neighbours->counts[tg_place_in_task(index)] = (uint8_t)near->count;
}

static void gather_block(const throng_crowd *crowd, const int32_t *indices, int32_t count,
                         tg_neighbours *neighbours) {
    const tg_lattice *lattice = &crowd->lattice;
    seekers own;
    found near[TG_BLOCK];
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const int32_t index = indices[lane];
        own.xs[lane] = lattice->by_unit.xs.items[index];
        own.ys[lane] = lattice->by_unit.ys.items[index];
        own.reaches[lane] = crowd->units.items[index].radius + crowd->units.items[index].range;
        own.ranks[lane] = (int32_t)lattice->ranks.items[index];
        near[lane].count = 0;
    }
    /* The large first, so that they are kept if the list overflows. */
    for (int32_t tier = TG_TIERS - 1; tier >= 0; tier--) {
        if (lattice->tiers[tier].count > 0) {
            scan_tier(lattice, lattice->tiers[tier], &own, count, near);
        }
    }
    for (int32_t lane = 0; lane < count; lane++) {
        choose(crowd, indices[lane], own.ranks[lane], &near[lane], neighbours);
    }
}

void TG_KERNEL(tg_gather_neighbours)(const throng_crowd *crowd, const tg_roll *roll,
                                     tg_neighbours *neighbours) {
    for (int32_t done = 0; done < roll->count; done += TG_BLOCK) {
        gather_block(crowd, roll->indices + done, tg_min(roll->count - done, TG_BLOCK), neighbours);
    }
}
