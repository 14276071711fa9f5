#include "crowd/crowd.h"

/* In cells. No unit goes further in a step than this or its radius, which is what fields and
 * neighbour lists allow for. */
#define LONGEST_STEP 0.4F

/* The fewest bits for a table with at least as many buckets as units. */
static int32_t side_bits_for(int32_t count) {
    int32_t bits = 2;
    while ((1 << 2 * bits) < count) {
        bits++;
    }
    return bits;
}

static throng_status reserve(throng_crowd *crowd) {
    tg_lattice *lattice = &crowd->lattice;
    const int32_t count = crowd->units.count + TG_LATTICE_PADDING;
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->bucket_starts, 4 * count + 16 * TG_TIERS + 3));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->buckets, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->ranks, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->discs, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->units, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->xs, count));
    TG_TRY(TG_RESERVE(crowd->allocator, &lattice->ys, count));
    return TG_RESERVE(crowd->allocator, &lattice->radii, count);
}

void tg_lattice_free(tg_lattice *lattice, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, lattice->bucket_starts.items, lattice->buckets.items,
                   lattice->ranks.items, lattice->discs.items, lattice->units.items,
                   lattice->xs.items, lattice->ys.items, lattice->radii.items);
}

/* Returns the number of buckets. */
static int32_t size_tiers(throng_crowd *crowd) {
    tg_tier *tiers = crowd->lattice.tiers;
    memset(tiers, 0, sizeof crowd->lattice.tiers);
    crowd->lattice.tiers_in_use = 0;
    crowd->lattice.step_rate = 0;
    for (int32_t index = 0; index < crowd->units.count; index++) {
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            const float radius = crowd->units.items[index].radius;
            tg_tier *tier = &tiers[tg_tier_of(radius)];
            crowd->lattice.tiers_in_use |= 1U << tg_tier_of(radius);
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
        tier->side_bits = side_bits_for(tier->count);
        tier->buckets_per_cell = 1 / tg_max_float(5 * tier->largest_radius, 0.25F);
        buckets += 1 << 2 * tier->side_bits;
    }
    return buckets;
}

void tg_lattice_note(throng_crowd *crowd, int32_t task) {
    tg_lattice *lattice = &crowd->lattice;
    for (int32_t index = task * TG_UNITS_PER_TASK; index < tg_task_end(crowd, task); index++) {
        const tg_unit *unit = &crowd->units.items[index];
        lattice->discs.items[index] = (tg_disc){unit->position, unit->radius};
        lattice->buckets.items[index] = tg_slots_in_use(&crowd->unit_slots, index)
                                            ? tg_bucket_of(lattice, unit->position, unit->radius)
                                            : (uint32_t)lattice->bucket_count;
    }
}

static void set_rank(tg_lattice *lattice, uint32_t rank, tg_disc disc) {
    lattice->xs.items[rank] = disc.centre.x;
    lattice->ys.items[rank] = disc.centre.y;
    lattice->radii.items[rank] = disc.radius;
}

static void fill_ranks(void *context, int32_t task, int32_t worker) {
    (void)worker;
    throng_crowd *crowd = context;
    for (int32_t index = task * TG_UNITS_PER_TASK; index < tg_task_end(crowd, task); index++) {
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            const uint32_t rank = crowd->lattice.ranks.items[index];
            crowd->lattice.units.items[rank] = (uint32_t)index;
            set_rank(&crowd->lattice, rank, crowd->lattice.discs.items[index]);
        }
    }
}

/* A counting sort. Bucket n's count is kept at n + 2, so that filling leaves its start at n. */
void tg_lattice_sort(throng_crowd *crowd) {
    tg_lattice *lattice = &crowd->lattice;
    uint32_t *restrict starts = lattice->bucket_starts.items;
    uint32_t *restrict ranks = lattice->ranks.items;
    const uint32_t *restrict buckets = lattice->buckets.items;
    const int32_t count = crowd->units.count;
    const int32_t bucket_count = lattice->bucket_count;
    memset(starts, 0, ((size_t)bucket_count + 3) * sizeof *starts);
    for (int32_t index = 0; index < count; index++) {
        starts[buckets[index] + 2]++;
    }
    uint32_t total = 0;
    for (int32_t bucket = 2; bucket < bucket_count + 2; bucket++) {
        total += starts[bucket];
        starts[bucket] = total;
    }
    for (int32_t index = 0; index < count; index++) {
        ranks[index] = starts[buckets[index] + 1]++;
    }
    tg_parallel_for(&crowd->grid->runtime, fill_ranks, crowd, tg_task_count(crowd));
    for (uint32_t extra = 0; extra < TG_LATTICE_PADDING; extra++) {
        set_rank(lattice, total + extra, (tg_disc){{0, 0}, 0});
    }
}

throng_status tg_lattice_refresh(throng_crowd *crowd) {
    if (crowd->lattice_is_current) {
        return THRONG_OK;
    }
    TG_TRY(reserve(crowd));
    tg_lattice *lattice = &crowd->lattice;
    lattice->bucket_count = size_tiers(crowd);
    for (int32_t task = 0; task < tg_task_count(crowd); task++) {
        tg_lattice_note(crowd, task);
    }
    tg_lattice_sort(crowd);
    crowd->lattice_is_current = true;
    return THRONG_OK;
}

typedef struct query {
    const throng_crowd *crowd;
    throng_vec2 centre;
    float radius;
    throng_unit *units;
    int32_t capacity, count;
} query;

static void consider(query *search, uint32_t index) {
    const tg_unit *unit = &search->crowd->units.items[index];
    if (tg_distance(unit->position, search->centre) < search->radius + unit->radius) {
        if (search->count < search->capacity) {
            search->units[search->count] =
                (throng_unit){index, search->crowd->unit_slots.generations.items[index]};
        }
        search->count++;
    }
}

static void search_tier(query *search, const tg_tier *tier) {
    const tg_lattice *lattice = &search->crowd->lattice;
    const tg_bucket_span span =
        tg_buckets_around(tier, search->centre, search->radius + tier->largest_radius);
    for (int32_t row = 0; row < span.rows; row++) {
        tg_run runs[2];
        tg_bucket_runs(lattice, tier, span, row, runs);
        for (int32_t part = 0; part < 2; part++) {
            for (int32_t rank = runs[part].first; rank < runs[part].end; rank++) {
                consider(search, lattice->units.items[rank]);
            }
        }
    }
}

int32_t tg_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                     throng_unit *units, int32_t capacity) {
    query search = {crowd, centre, radius, units, capacity, 0};
    if (crowd->lattice_is_current && radius < THRONG_MAX_SIDE &&
        tg_holds_point(&crowd->grid->frame, centre)) {
        for (const tg_tier *tier = crowd->lattice.tiers; tier < crowd->lattice.tiers + TG_TIERS;
             tier++) {
            if (tier->count > 0) {
                search_tier(&search, tier);
            }
        }
        return search.count;
    }
    for (int32_t index = 0; index < crowd->units.count; index++) {
        if (tg_slots_in_use(&crowd->unit_slots, index)) {
            consider(&search, (uint32_t)index);
        }
    }
    return search.count;
}

throng_status throng_crowd_find_near(const throng_crowd *crowd, throng_vec2 centre, float radius,
                                     throng_unit *units, int32_t capacity, int32_t *count) {
    if (crowd == NULL || !tg_is_finite(centre) || !(radius >= 0) || capacity < 0 ||
        (capacity > 0 && units == NULL) || count == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_frame *frame = &crowd->grid->frame;
    *count =
        tg_find_near(crowd, tg_to_cells(frame, centre), radius / frame->cell_size, units, capacity);
    return THRONG_OK;
}
