/* Keeps the spatial hash in step with the units. */
#include "crowd/crowd.h"

#include "base/sort.h"

/* In cells. No unit goes further in a step than this or its radius, which is what fields and
 * neighbour lists allow for. */
#define LONGEST_STEP 0.4F

/* In the tier's largest radius. A search pays for each row, but not for each column. */
#define BUCKET_WIDTH 2.0F
#define BUCKET_HEIGHT (4 * BUCKET_WIDTH)

enum {
    MOST_PARTS = 8, /* of the sort; each has to look at every unit's bucket */
    SAMPLES = 64    /* that decide where to cut */
};

/* The fewest bits for a table with at least as many buckets as units. */
static int32_t side_bits_for(int32_t count) {
    int32_t bits = 2;
    while ((1 << 2 * bits) < count) {
        bits++;
    }
    return bits;
}

static throng_status reserve_discs(const throng_allocator *allocator, tg_discs *discs,
                                   int32_t count) {
    TG_TRY(TG_RESERVE(allocator, &discs->xs, count));
    TG_TRY(TG_RESERVE(allocator, &discs->ys, count));
    return TG_RESERVE(allocator, &discs->radii, count);
}

static throng_status reserve(throng_crowd *crowd) {
    tg_lattice *lattice = &crowd->lattice;
    const int32_t count = crowd->units.count + TG_LATTICE_PADDING;
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->bucket_starts, 4 * count + 16 * TG_TIERS + 1));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->buckets, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->next_buckets, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->ranks, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->units, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->sorting, count + MOST_PARTS));
    TG_TRY(reserve_discs(crowd->allocator, &lattice->by_rank, count));
    return reserve_discs(crowd->allocator, &lattice->by_unit, count);
}

void tg_lattice_init(tg_lattice *lattice) {
    tg_bit_places *table = &lattice->bit_places;
    for (uint64_t byte = 0; byte <= UINT8_MAX; byte++) {
        for (uint64_t bits = byte; bits != 0;) {
            table->places[byte][table->counts[byte]++] = tg_take_bit(&bits);
        }
    }
}

void tg_lattice_free(tg_lattice *lattice, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, lattice->bucket_starts.items, lattice->buckets.items,
                   lattice->next_buckets.items, lattice->ranks.items, lattice->units.items,
                   lattice->sorting.items, lattice->by_rank.xs.items, lattice->by_rank.ys.items,
                   lattice->by_rank.radii.items, lattice->by_unit.xs.items,
                   lattice->by_unit.ys.items, lattice->by_unit.radii.items);
}

/* Returns the number of buckets. */
static int32_t size_tiers(throng_crowd *crowd) {
    tg_tier *tiers = crowd->lattice.tiers;
    memset(tiers, 0, sizeof crowd->lattice.tiers);
    crowd->lattice.step_rate = 0;
    for (int32_t index = 0; index < crowd->units.count; index++) {
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            const float radius = crowd->units.items[index].radius;
            tg_tier *tier = &tiers[tg_tier_of(radius)];
            const float stride = tg_clamp_float(radius, 0.1F, LONGEST_STEP);
            crowd->lattice.step_rate =
                tg_max_float(crowd->lattice.step_rate, crowd->units.items[index].speed / stride);
            tier->count++;
            tier->largest_radius = tg_max_float(tier->largest_radius, radius);
        }
    }
    int32_t buckets = 0;
    for (tg_tier *tier = tiers; tier < tiers + TG_TIERS; tier++) {
        tier->first_bucket = buckets;
        /* Buckets are four times as tall as wide, so this table covers a square. */
        tier->column_bits = side_bits_for(tier->count) + 1;
        tier->row_bits = tier->column_bits - 2;
        const float radius = tg_max_float(tier->largest_radius, 0.05F);
        tier->columns_per_cell = 1 / (BUCKET_WIDTH * radius);
        tier->rows_per_cell = 1 / (BUCKET_HEIGHT * radius);
        buckets += 1 << (tier->column_bits + tier->row_bits);
    }
    return buckets;
}

static void note_buckets(tg_lattice *lattice, int32_t number, int32_t first, int32_t end) {
    const tg_tier tier = lattice->tiers[number];
    const int32_t wrap = (1 << tier.column_bits) - 1;
    const tg_discs discs = lattice->by_unit;
    uint32_t *restrict buckets = lattice->next_buckets.items;
    /* With no branch, so that it is vectorised. */
    for (int32_t index = first; index < end; index++) {
        const int32_t column = (int32_t)(discs.xs.items[index] * tier.columns_per_cell) & wrap;
        const int32_t row = (int32_t)(discs.ys.items[index] * tier.rows_per_cell);
        const uint32_t bucket = (uint32_t)(tg_first_of_row(&tier, row) + column);
        const uint32_t belongs = 0U - (tg_tier_of(discs.radii.items[index]) == number);
        buckets[index] = (bucket & belongs) | (buckets[index] & ~belongs);
    }
}

void tg_lattice_note(throng_crowd *crowd, int32_t task) {
    tg_lattice *lattice = &crowd->lattice;
    const int32_t first = task * TG_UNITS_PER_TASK;
    const int32_t end = tg_task_end(crowd, task);
    for (int32_t index = first; index < end; index++) {
        lattice->by_unit.xs.items[index] = crowd->units.items[index].position.x;
        lattice->by_unit.ys.items[index] = crowd->units.items[index].position.y;
        lattice->next_buckets.items[index] = (uint32_t)lattice->bucket_count;
    }
    for (int32_t tier = 0; tier < TG_TIERS; tier++) {
        if (lattice->tiers[tier].count > 0) {
            note_buckets(lattice, tier, first, end);
        }
    }
}

/* The sort is shared out by buckets. Where they are cut makes no difference to its result. */
typedef struct sort {
    tg_lattice *lattice;
    int32_t unit_count;
    uint32_t cuts[MOST_PARTS + 1];
} sort;

/* Lists the units in a part's buckets, and counts those in the buckets before. */
static tg_keys list_part(const sort *job, int32_t part, uint32_t *before) {
    const uint32_t *restrict buckets = job->lattice->buckets.items;
    const int32_t count = job->unit_count;
    const uint32_t low = job->cuts[part];
    const uint32_t width = job->cuts[part + 1] - low;
    uint32_t lower = 0;
    for (int32_t index = 0; index < count; index++) {
        lower += buckets[index] < low;
    }
    /* Each list has one spare place, for a unit that is written but not kept. */
    tg_keys list = {.items = job->lattice->sorting.items + lower + part};
    for (int32_t index = 0; index < count; index++) {
        list.items[list.count] = (uint32_t)index;
        list.count += buckets[index] - low < width;
    }
    *before = lower;
    return list;
}

/* A counting sort. Each bucket is filled from its end, which leaves its start. */
static void sort_part(void *context, int32_t part, int32_t worker) {
    (void)worker;
    const sort *job = context;
    const tg_lattice *lattice = job->lattice;
    const uint32_t *restrict buckets = lattice->buckets.items;
    uint32_t *restrict starts = lattice->bucket_starts.items;
    const uint32_t low = job->cuts[part];
    const uint32_t high = job->cuts[part + 1];
    uint32_t total = 0;
    const tg_keys list = list_part(job, part, &total);
    memset(starts + low, 0, (high - low) * sizeof *starts);
    for (int32_t index = 0; index < list.count; index++) {
        starts[buckets[list.items[index]]]++;
    }
    for (uint32_t bucket = low; bucket < high; bucket++) {
        total += starts[bucket];
        starts[bucket] = total;
    }
    for (int32_t index = list.count - 1; index >= 0; index--) {
        const uint32_t unit = list.items[index];
        const uint32_t rank = --starts[buckets[unit]];
        lattice->ranks.items[unit] = rank;
        lattice->units.items[rank] = unit;
        lattice->by_rank.xs.items[rank] = lattice->by_unit.xs.items[unit];
        lattice->by_rank.ys.items[rank] = lattice->by_unit.ys.items[unit];
        lattice->by_rank.radii.items[rank] = lattice->by_unit.radii.items[unit];
    }
}

static int compare_buckets(const void *first, const void *second) {
    const uint32_t one = *(const uint32_t *)first;
    const uint32_t other = *(const uint32_t *)second;
    return (one > other) - (one < other);
}

void tg_lattice_sort(throng_crowd *crowd) {
    TG_SWAP(tg_keys, crowd->lattice.buckets, crowd->lattice.next_buckets);
    const throng_runtime *runtime = &crowd->grid->runtime;
    const int32_t count = crowd->units.count;
    const int32_t parts =
        tg_clamp(count / TG_UNITS_PER_TASK, 1, tg_min(runtime->jobs.worker_count, MOST_PARTS));
    sort job = {.lattice = &crowd->lattice, .unit_count = count};
    job.cuts[parts] = (uint32_t)crowd->lattice.bucket_count;
    if (parts > 1) {
        uint32_t samples[SAMPLES];
        for (int32_t sample = 0; sample < SAMPLES; sample++) {
            samples[sample] = crowd->lattice.buckets.items[count / SAMPLES * sample];
        }
        tg_sort(samples, SAMPLES, sizeof samples[0], compare_buckets);
        for (int32_t part = 1; part < parts; part++) {
            job.cuts[part] = samples[SAMPLES * part / parts];
        }
    }
    tg_parallel_for(runtime, sort_part, &job, parts);
}

static void note_afresh(void *context, int32_t task, int32_t worker) {
    (void)worker;
    throng_crowd *crowd = context;
    for (int32_t index = task * TG_UNITS_PER_TASK; index < tg_task_end(crowd, task); index++) {
        crowd->lattice.ranks.items[index] = 0; /* a vacant slot's is read too, to prefetch */
        crowd->lattice.by_unit.radii.items[index] =
            tg_slots_in_use(&crowd->unit_slots, index) ? crowd->units.items[index].radius : 0;
    }
    tg_lattice_note(crowd, task);
}

static void pad(throng_crowd *crowd) {
    tg_lattice *lattice = &crowd->lattice;
    lattice->rank_count = 0;
    for (int32_t tier = 0; tier < TG_TIERS; tier++) {
        lattice->rank_count += lattice->tiers[tier].count;
    }
    lattice->bucket_starts.items[lattice->bucket_count] = (uint32_t)lattice->rank_count;
    lattice->units.items[lattice->rank_count] = (uint32_t)tg_nobody(crowd);
    for (int32_t rank = lattice->rank_count; rank < lattice->rank_count + TG_LATTICE_PADDING;
         rank++) {
        lattice->by_rank.xs.items[rank] = 0;
        lattice->by_rank.ys.items[rank] = 0;
        lattice->by_rank.radii.items[rank] = 0;
    }
}

throng_status tg_lattice_refresh(throng_crowd *crowd) {
    if (crowd->lattice_is_current) {
        return THRONG_OK;
    }
    TG_TRY(reserve(crowd));
    crowd->lattice.bucket_count = size_tiers(crowd);
    pad(crowd);
    tg_parallel_runs(&crowd->grid->runtime, note_afresh, crowd, tg_task_count(crowd));
    tg_lattice_sort(crowd);
    crowd->lattice_is_current = true;
    return THRONG_OK;
}
