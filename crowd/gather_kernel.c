/* Finds each unit's nearest neighbours. A unit's range shrinks or grows from tick to tick so that
 * it holds about as many as are wanted, which leaves little to sort. */
#include "crowd/block.h"

#include "base/lanes.h"

enum {
    MOST_FOUND = 64
};

/* Gaps, in cells. The least must cover what two units can close in one step. */
#define LEAST_RANGE 0.3F
#define MOST_RANGE 4.0F

static const tg_figure nobody = {.position = {-1e5F, -1e5F}, .radius = 1, .number = -2, .team = -1};

typedef struct found {
    int32_t ranks[MOST_FOUND + 8];
    int32_t count;
} found;

/* For each four bits, the places of those that are set, and last how many there are. */
static const int32_t places[16][5] = {
    {0, 0, 0, 0, 0}, {0, 0, 0, 0, 1}, {1, 0, 0, 0, 1}, {0, 1, 0, 0, 2},
    {2, 0, 0, 0, 1}, {0, 2, 0, 0, 2}, {1, 2, 0, 0, 2}, {0, 1, 2, 0, 3},
    {3, 0, 0, 0, 1}, {0, 3, 0, 0, 2}, {1, 3, 0, 0, 2}, {0, 1, 3, 0, 3},
    {2, 3, 0, 0, 2}, {0, 2, 3, 0, 3}, {1, 2, 3, 0, 3}, {0, 1, 2, 3, 4}};

/* Writes the ranks of the hits without a branch, which would be mispredicted. Returns how many. */
static inline int32_t list_hits(uint64_t hits, int32_t rank, int32_t *restrict ranks) {
    int32_t count = 0;
    for (int32_t first = 0; first < TG_LANES; first += 4) {
        const int32_t *row = places[hits >> first & 15];
        for (int32_t index = 0; index < 4; index++) {
            ranks[count + index] = rank + first + row[index];
        }
        count += row[4];
    }
    return count;
}

TG_ALWAYS_INLINE void scan_run(const tg_lattice *lattice, tg_run run, int32_t self,
                               throng_vec2 centre, float reach, found *restrict near) {
    const tg_lanes x = lanes_all(centre.x);
    const tg_lanes y = lanes_all(centre.y);
    int32_t count = near->count;
    for (int32_t rank = run.first; rank < run.end; rank += TG_LANES) {
        const tg_lanes gap_x = lanes_subtract(lanes_load(lattice->xs.items + rank), x);
        const tg_lanes gap_y = lanes_subtract(lanes_load(lattice->ys.items + rank), y);
        const tg_lanes limit = lanes_add(lanes_load(lattice->radii.items + rank), lanes_all(reach));
        const tg_lanes squared =
            lanes_add(lanes_multiply(gap_x, gap_x), lanes_multiply(gap_y, gap_y));
        uint64_t hits = mask_bits(lanes_less(squared, lanes_multiply(limit, limit)));
        hits &= tg_bit_range(0, tg_min(run.end - rank, TG_LANES));
        hits &= (uint32_t)(self - rank) < TG_LANES ? ~tg_bit(self - rank) : UINT64_MAX;
        count = tg_min(count + list_hits(hits, rank, near->ranks + count), MOST_FOUND);
    }
    near->count = count;
}

static void scan(const tg_lattice *lattice, int32_t self, float range, found *restrict near) {
    const throng_vec2 centre = {lattice->xs.items[self], lattice->ys.items[self]};
    const float reach = lattice->radii.items[self] + range;
    near->count = 0;
    /* The large first, so that they are kept if the list overflows. */
    for (uint64_t tiers = lattice->tiers_in_use; tiers != 0;
         tiers &= ~tg_bit(tg_highest_bit(tiers))) {
        const int32_t index = tg_highest_bit(tiers);
        const tg_tier *tier = &lattice->tiers[index];
        const tg_bucket_span span = tg_buckets_around(tier, centre, reach + tier->largest_radius);
        for (int32_t row = 0; row < span.rows; row++) {
            tg_run runs[2];
            tg_bucket_runs(lattice, tier, span, row, runs);
            scan_run(lattice, runs[0], self, centre, reach, near);
            if (runs[1].first < runs[1].end) {
                scan_run(lattice, runs[1], self, centre, reach, near);
            }
        }
    }
}

/* Drops the furthest until few enough are left, and returns the gap to the last one dropped. */
static float keep_nearest(const tg_lattice *lattice, int32_t self, found *near) {
    const throng_vec2 centre = {lattice->xs.items[self], lattice->ys.items[self]};
    float gaps[MOST_FOUND];
    for (int32_t index = 0; index < near->count; index++) {
        const int32_t rank = near->ranks[index];
        gaps[index] =
            tg_distance(centre, (throng_vec2){lattice->xs.items[rank], lattice->ys.items[rank]}) -
            lattice->radii.items[rank];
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
    return dropped - lattice->radii.items[self];
}

void TG_KERNEL(tg_gather_neighbours)(const throng_crowd *crowd, tg_block *block) {
    for (int32_t index = 0; index < TG_NEIGHBOURS; index++) {
        for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
            block->others[index][lane] = &nobody.position.x;
        }
    }
    block->other_count = 0;
    for (int32_t lane = 0; lane < block->count; lane++) {
        const int32_t rank = (int32_t)crowd->lattice.ranks.items[block->indices[lane]];
        found near;
        float range = block->range[lane];
        scan(&crowd->lattice, rank, range, &near);
        if (near.count > TG_NEIGHBOURS) {
            range = 0.85F * keep_nearest(&crowd->lattice, rank, &near);
        } else {
            range *= 1 + 0.04F * (float)tg_max(TG_NEIGHBOURS - 2 - near.count, 0);
        }
        block->range[lane] = tg_clamp_float(range, LEAST_RANGE, MOST_RANGE);
        for (int32_t index = 0; index < near.count; index++) {
            block->others[index][lane] =
                &crowd->figures.items[crowd->lattice.units.items[near.ranks[index]]].position.x;
            __builtin_prefetch(block->others[index][lane]);
        }
        block->other_count = tg_max(block->other_count, near.count);
    }
}
