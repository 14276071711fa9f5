/* Finds each unit's nearest neighbours. A unit's range shrinks or grows from tick to tick so that
 * it holds about as many as are wanted, which leaves little to sort.
 *
 * How many rows a unit searches, and how many it finds in each, cannot be foreseen. So the loops
 * here run over whole blocks and list by table, rather than branch on either. */
#include "crowd/roll.h"

#include "base/lanes_maths.h"

enum {
    MOST_FOUND = 64,
    MOST_RUNS = 8 * TG_BLOCK,
    STRIP = TG_LATTICE_PADDING /* ranks that are tested at once; enough for most runs */
};

/* Gaps, in cells. The least must cover what two units can close in one step. */
#define LEAST_RANGE 0.3F
#define MOST_RANGE 4.0F

/* One block's search. Each unit finds itself too, unless its list overflows. */
typedef struct search {
    float xs[TG_BLOCK], ys[TG_BLOCK], reaches[TG_BLOCK];
    int32_t counts[TG_BLOCK];
    int32_t ranks[TG_BLOCK][MOST_FOUND + STRIP];
} search;

/* Each is the ranks in one row of buckets, that one lane has yet to test. */
typedef struct runs {
    int32_t firsts[MOST_RUNS], ends[MOST_RUNS], lanes[MOST_RUNS];
    ptrdiff_t count;
} runs;

/* A tg_bucket_span for each lane. */
typedef struct spans {
    int32_t lefts[TG_BLOCK], rights[TG_BLOCK], wrapped[TG_BLOCK], tops[TG_BLOCK], rows[TG_BLOCK];
} spans;

/* An empty one is not kept. */
TG_ALWAYS_INLINE void add_run(runs *waiting, int32_t first, int32_t end, int32_t lane) {
    waiting->firsts[waiting->count] = first;
    waiting->ends[waiting->count] = end;
    waiting->lanes[waiting->count] = lane;
    waiting->count += first < end;
}

/* A bit for each rank of a strip that is within a lane's reach. */
TG_ALWAYS_INLINE uint32_t test_strip(const tg_discs *discs, const search *near, int32_t lane,
                                     ptrdiff_t rank) {
    const tg_vectors centre = {lanes_all(near->xs[lane]), lanes_all(near->ys[lane])};
    uint32_t hits = 0;
#pragma GCC unroll 4
    for (int32_t first = 0; first < STRIP; first += TG_LANES) {
        const tg_vectors offset = vectors_subtract(
            centre, vectors_load(discs->xs.items + rank + first, discs->ys.items + rank + first));
        const tg_lanes limit = lanes_add(lanes_load(discs->radii.items + rank + first),
                                         lanes_all(near->reaches[lane]));
        hits |= (uint32_t)mask_bits(
                    lanes_less(vectors_dot(offset, offset), lanes_multiply(limit, limit)))
                << first;
    }
    return hits;
}

/* Returns how many it listed, but may write a whole strip. */
TG_ALWAYS_INLINE int32_t list_hits(const tg_bit_places *table, uint32_t hits, int32_t rank,
                                   int32_t *restrict ranks) {
    const size_t low = hits & UINT8_MAX;
    const size_t high = hits >> 8;
    for (int32_t place = 0; place < 8; place++) {
        ranks[place] = rank + table->places[low][place];
    }
    ranks += table->counts[low];
    for (int32_t place = 0; place < 8; place++) {
        ranks[place] = rank + table->places[high][place] + 8;
    }
    return table->counts[low] + table->counts[high];
}

/* Takes a strip off each run. Testing goes first and alone, so that its loads need not wait. */
static void scan_strips(const tg_lattice *restrict lattice, runs *restrict waiting,
                        search *restrict near) {
    const tg_discs discs = lattice->by_rank;
    const ptrdiff_t count = waiting->count;
    uint32_t hits[MOST_RUNS];
    for (ptrdiff_t run = 0; run < count; run++) {
        const uint32_t within =
            (1U << tg_min(waiting->ends[run] - waiting->firsts[run], STRIP)) - 1;
        hits[run] = test_strip(&discs, near, waiting->lanes[run], waiting->firsts[run]) & within;
    }
    waiting->count = 0;
    for (ptrdiff_t run = 0; run < count; run++) {
        const int32_t lane = waiting->lanes[run];
        const int32_t rank = waiting->firsts[run];
        const int32_t listed = list_hits(&lattice->bit_places, hits[run], rank,
                                         near->ranks[lane] + near->counts[lane]);
        near->counts[lane] = tg_min(near->counts[lane] + listed, MOST_FOUND);
        if (rank + STRIP < waiting->ends[run]) {
            add_run(waiting, rank + STRIP, waiting->ends[run], lane);
        }
    }
}

/* Returns the most rows of any. */
TG_ALWAYS_INLINE int32_t find_spans(const tg_tier *tier, const search *near,
                                    spans *restrict around) {
    int32_t most_rows = 0;
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const tg_bucket_span span =
            tg_buckets_around(tier, (throng_vec2){near->xs[lane], near->ys[lane]},
                              near->reaches[lane] + tier->largest_radius);
        around->lefts[lane] = span.left;
        around->rights[lane] = span.right;
        around->wrapped[lane] = span.wrapped;
        around->tops[lane] = span.top;
        around->rows[lane] = span.rows;
        most_rows = tg_max(most_rows, span.rows);
    }
    return most_rows;
}

/* Lists one row's runs between these columns, for the lanes that have any. */
TG_ALWAYS_INLINE void list_runs(const tg_lattice *lattice, const tg_tier *tier, const spans *around,
                                int32_t row, const int32_t *lefts, const int32_t *rights,
                                runs *restrict waiting) {
    int32_t firsts[TG_BLOCK];
    int32_t ends[TG_BLOCK];
    TG_AS_VECTOR
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const int32_t bucket = tg_first_of_row(tier, around->tops[lane] + row);
        firsts[lane] = bucket + lefts[lane];
        ends[lane] = firsts[lane] + ((rights[lane] - lefts[lane]) & -(row < around->rows[lane]));
    }
    const uint32_t *starts = lattice->bucket_starts.items;
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        add_run(waiting, (int32_t)starts[firsts[lane]], (int32_t)starts[ends[lane]], lane);
    }
}

static void scan_tier(const tg_lattice *lattice, tg_tier tier, search *near) {
    static const int32_t zeros[TG_BLOCK] = {0};
    spans around;
    const int32_t rows = find_spans(&tier, near, &around);
    const bool any_wraps = memcmp(around.wrapped, zeros, sizeof zeros) != 0;
    runs waiting;
    waiting.count = 0;
    for (int32_t row = 0; row < rows; row++) {
        list_runs(lattice, &tier, &around, row, around.lefts, around.rights, &waiting);
        if (any_wraps) {
            list_runs(lattice, &tier, &around, row, zeros, around.wrapped, &waiting);
        }
        while (waiting.count > (row < rows - 1 ? MOST_RUNS - 2 * TG_BLOCK : 0)) {
            scan_strips(lattice, &waiting, near);
        }
    }
}

/* Keeps the unit itself, even if the list had no room for it, and its nearest neighbours. Returns
 * the distance to the edge of the last one that it drops. */
static float keep_nearest(const tg_discs *discs, int32_t self, search *near, int32_t lane) {
    const throng_vec2 centre = {near->xs[lane], near->ys[lane]};
    int32_t *ranks = near->ranks[lane];
    float distances[MOST_FOUND];
    int32_t count = 0;
    for (int32_t index = 0; index < near->counts[lane]; index++) {
        const int32_t rank = ranks[index];
        const throng_vec2 other = {discs->xs.items[rank], discs->ys.items[rank]};
        ranks[count] = rank;
        distances[count] = tg_distance(centre, other) - discs->radii.items[rank];
        count += rank != self;
    }
    float dropped = 0;
    while (count > TG_NEIGHBOURS) {
        int32_t furthest = 0;
        for (int32_t index = 1; index < count; index++) {
            furthest = distances[index] > distances[furthest] ? index : furthest;
        }
        dropped = distances[furthest];
        count--;
        ranks[furthest] = ranks[count];
        distances[furthest] = distances[count];
    }
    ranks[count] = self;
    near->counts[lane] = count + 1;
    return dropped;
}

/* Settles on a unit's neighbours, and on its range for the next step. */
TG_ALWAYS_INLINE void choose(const throng_crowd *crowd, int32_t index, search *restrict near,
                             int32_t lane, tg_neighbours *restrict neighbours) {
    /* By how many others it found. */
    static const float growths[TG_NEIGHBOURS + 1] = {1.24F, 1.2F, 1.16F, 1.12F, 1.08F,
                                                     1.04F, 1,    1,     1};
    tg_unit *unit = &crowd->units.items[index];
    const int32_t self = (int32_t)crowd->lattice.ranks.items[index];
    const float range =
        near->counts[lane] > TG_NEIGHBOURS + 1
            ? 0.85F * (keep_nearest(&crowd->lattice.by_rank, self, near, lane) - unit->radius)
            : unit->range * growths[near->counts[lane] - 1];
    unit->range = tg_clamp_float(range, LEAST_RANGE, MOST_RANGE);
    /* The last one found takes the place of the unit itself. */
    const int32_t count = near->counts[lane] - 1;
    const int32_t last = near->ranks[lane][count];
    const int32_t nobody = crowd->lattice.rank_count;
    int32_t *ranks = neighbours->ranks[tg_place_in_task(index)];
    TG_AS_VECTOR
    for (int32_t place = 0; place < TG_NEIGHBOURS; place++) {
        const int32_t found = near->ranks[lane][place];
        const int32_t other = found == self ? last : found;
        ranks[place] = place < count ? other : nobody;
    }
    neighbours->counts[tg_place_in_task(index)] = (uint8_t)count;
}

static void gather_block(const throng_crowd *crowd, const int32_t *indices, int32_t count,
                         tg_neighbours *neighbours) {
    const tg_lattice *lattice = &crowd->lattice;
    search near;
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        const int32_t index = indices[lane];
        near.xs[lane] = lattice->by_unit.xs.items[index];
        near.ys[lane] = lattice->by_unit.ys.items[index];
        near.reaches[lane] = crowd->units.items[index].radius + crowd->units.items[index].range;
        near.counts[lane] = 0;
    }
    /* The large first, so that they are kept if the list overflows. */
    for (int32_t tier = TG_TIERS - 1; tier >= 0; tier--) {
        if (lattice->tiers[tier].count > 0) {
            scan_tier(lattice, lattice->tiers[tier], &near);
        }
    }
    for (int32_t lane = 0; lane < count; lane++) {
        choose(crowd, indices[lane], &near, lane, neighbours);
    }
}

void TG_KERNEL(tg_gather_neighbours)(const throng_crowd *crowd, const tg_roll *roll,
                                     tg_neighbours *neighbours) {
    for (int32_t done = 0; done < roll->count; done += TG_BLOCK) {
        gather_block(crowd, roll->indices + done, tg_min(roll->count - done, TG_BLOCK), neighbours);
    }
}
