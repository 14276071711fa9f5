#include "crowd/crowd.h"

enum {
    LEAST_TABLE_BITS = 8,
    BUCKETS_PER_AGENT = 2, /* at least; the table's size is a power of two */
    FEW_STRAYS = 64
};

/* In cells, for the smallest agents. A search pays more for each row than for each entry. */
#define BUCKET_WIDTH 1.5F
#define BUCKET_HEIGHT 3.0F

static int32_t table_bits(int32_t count) {
    return tg_max(tg_highest_bit((uint64_t)count * BUCKETS_PER_AGENT | 1) + 1, LEAST_TABLE_BITS);
}

throng_status tg_hash_reserve(throng_crowd *crowd, int32_t count) {
    tg_spatial_hash *hash = &crowd->hash;
    const throng_allocator *allocator = crowd->allocator;
    const int32_t most_buckets = 2 * BUCKETS_PER_AGENT * count + (TG_TIERS << LEAST_TABLE_BITS);
    TG_TRY(TG_RESERVE(allocator, &hash->starts, most_buckets + 1));
    TG_TRY(TG_RESERVE(allocator, &hash->xs, count + TG_ENTRY_PADDING));
    TG_TRY(TG_RESERVE(allocator, &hash->ys, count + TG_ENTRY_PADDING));
    TG_TRY(TG_RESERVE(allocator, &hash->radii, count + TG_ENTRY_PADDING));
    TG_TRY(TG_RESERVE(allocator, &hash->agents, count + TG_ENTRY_PADDING));
    TG_TRY(TG_RESERVE(allocator, &hash->placements, count));
    TG_TRY(TG_RESERVE(allocator, &hash->ranks, count));
    TG_TRY(TG_RESERVE(allocator, &hash->strays, count));
    TG_TRY(TG_RESERVE(allocator, &hash->is_stray, count));
    while (hash->is_stray.count < count) {
        TG_APPEND(&hash->is_stray, false);
    }
    return THRONG_OK;
}

void tg_hash_free(tg_spatial_hash *hash, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, hash->starts.items, hash->xs.items, hash->ys.items, hash->radii.items,
                   hash->agents.items, hash->placements.items, hash->ranks.items,
                   hash->strays.items, hash->is_stray.items);
}

static void lay_out_tiers(throng_crowd *crowd) {
    tg_spatial_hash *hash = &crowd->hash;
    memset(hash->tiers, 0, sizeof hash->tiers);
    for (int32_t agent = 0; agent < crowd->agents.count; agent++) {
        const float radius = crowd->agents.items[agent].radius;
        tg_tier *tier = &hash->tiers[tg_tier_of(radius)];
        tier->count++;
        tier->largest_radius = tg_max_float(tier->largest_radius, radius);
    }
    hash->bucket_count = 0;
    hash->used_tiers = 0;
    for (int32_t index = 0; index < TG_TIERS; index++) {
        tg_tier *tier = &hash->tiers[index];
        const int32_t bits = table_bits(tier->count);
        tier->per_cell = tg_scale((throng_vec2){1 / BUCKET_WIDTH, 1 / BUCKET_HEIGHT},
                                  1 / (float)(1 << 2 * index));
        tier->column_bits = bits - bits / 2;
        tier->last_column = (1 << tier->column_bits) - 1;
        tier->last_row = (1 << bits / 2) - 1;
        tier->first_bucket = hash->bucket_count;
        hash->bucket_count += tier->count > 0 ? 1 << bits : 0;
        hash->used_tiers |= tier->count > 0 ? tg_bit(index) : 0;
    }
}

static void forget_strays(tg_spatial_hash *hash) {
    while (hash->strays.count > 0) {
        hash->is_stray.items[hash->strays.items[--hash->strays.count]] = false;
    }
}

void tg_hash_count(const throng_crowd *crowd) {
    const tg_spatial_hash *hash = &crowd->hash;
    const int32_t count = crowd->agents.count;
    const int32_t buckets = hash->bucket_count;
    TG_ASSERT(hash->strays.count == 0);
    if (count == 0) {
        return;
    }
    TG_ASSERT(buckets < hash->starts.capacity);
    int32_t *starts = memset(hash->starts.items, 0, ((size_t)buckets + 1) * sizeof *starts);
    for (int32_t agent = 0; agent < count; agent++) {
        hash->ranks.items[agent] = starts[hash->placements.items[agent].bucket + 1]++;
    }
    for (int32_t bucket = 1, sum = 0; bucket <= buckets; bucket++) {
        starts[bucket] = sum += starts[bucket];
    }
    for (int32_t entry = count; entry < count + TG_ENTRY_PADDING; entry++) {
        hash->xs.items[entry] = hash->ys.items[entry] = hash->radii.items[entry] = 0;
        hash->agents.items[entry] = 0;
    }
}

void tg_hash_fill(const tg_spatial_hash *hash, int32_t first, int32_t end) {
    for (int32_t agent = first; agent < end; agent++) {
        const tg_placement placed = hash->placements.items[agent];
        const int32_t entry = hash->starts.items[placed.bucket] + hash->ranks.items[agent];
        hash->xs.items[entry] = placed.position.x;
        hash->ys.items[entry] = placed.position.y;
        hash->radii.items[entry] = placed.radius;
        hash->agents.items[entry] = agent;
    }
}

void tg_hash_rebuild(throng_crowd *crowd) {
    forget_strays(&crowd->hash);
    lay_out_tiers(crowd);
    for (int32_t index = 0; index < crowd->agents.count; index++) {
        const tg_agent *agent = &crowd->agents.items[index];
        tg_hash_place(&crowd->hash, index, agent->position, agent->radius);
    }
    tg_hash_count(crowd);
    tg_hash_fill(&crowd->hash, 0, crowd->agents.count);
}

/* Every query reads all the strays, and a sort reads all the agents. This many balances the two. */
static bool has_too_many_strays(const throng_crowd *crowd) {
    const int64_t strays = crowd->hash.strays.count;
    return strays > FEW_STRAYS && strays * strays > 256 * (int64_t)crowd->agents.count;
}

void tg_hash_note_stray(throng_crowd *crowd, int32_t agent) {
    tg_spatial_hash *hash = &crowd->hash;
    if (!hash->is_stray.items[agent]) {
        hash->is_stray.items[agent] = true;
        TG_APPEND(&hash->strays, (uint32_t)agent);
    }
    if (has_too_many_strays(crowd)) {
        tg_hash_rebuild(crowd);
    }
}

void tg_hash_note_batch(throng_crowd *crowd, int32_t count) {
    if (crowd->hash.strays.count > 0 && count > crowd->agents.count / FEW_STRAYS) {
        tg_hash_rebuild(crowd);
    }
}

static bool is_near_box(tg_box box, throng_vec2 point, float radius) {
    return point.x + radius >= box.low.x && point.x - radius <= box.high.x &&
           point.y + radius >= box.low.y && point.y - radius <= box.high.y;
}

static bool visit_run(const tg_spatial_hash *hash, tg_entries run, tg_box box,
                      tg_agent_visitor *visit, void *context) {
    for (int32_t entry = run.first; entry < run.end; entry++) {
        const int32_t agent = hash->agents.items[entry];
        if (is_near_box(box, (throng_vec2){hash->xs.items[entry], hash->ys.items[entry]},
                        hash->radii.items[entry]) &&
            !hash->is_stray.items[agent] && !visit(context, agent)) {
            return false;
        }
    }
    return true;
}

static bool visit_tier(const tg_spatial_hash *hash, const tg_tier *tier, tg_box box,
                       tg_agent_visitor *visit, void *context) {
    tg_buckets buckets = tg_buckets_near(tier, box);
    do {
        for (int32_t row = buckets.row; row < buckets.row_end; row++) {
            if (!visit_run(hash, tg_row_entries(hash, tier, buckets, row), box, visit, context)) {
                return false;
            }
        }
    } while (tg_wrap_buckets(tier, &buckets));
    return true;
}

bool tg_visit_sorted_agents(const throng_crowd *crowd, tg_box box, tg_agent_visitor *visit,
                            void *context) {
    const tg_spatial_hash *hash = &crowd->hash;
    for (const tg_tier *tier = hash->tiers; tier < hash->tiers + TG_TIERS; tier++) {
        if (tier->count > 0 && !visit_tier(hash, tier, box, visit, context)) {
            return false;
        }
    }
    return true;
}

bool tg_visit_agents(const throng_crowd *crowd, tg_box box, tg_agent_visitor *visit,
                     void *context) {
    const tg_spatial_hash *hash = &crowd->hash;
    if (!tg_visit_sorted_agents(crowd, box, visit, context)) {
        return false;
    }
    for (int32_t stray = 0; stray < hash->strays.count; stray++) {
        const int32_t index = (int32_t)hash->strays.items[stray];
        if (index < crowd->agents.count &&
            is_near_box(box, crowd->agents.items[index].position,
                        crowd->agents.items[index].radius) &&
            !visit(context, index)) {
            return false;
        }
    }
    return true;
}
