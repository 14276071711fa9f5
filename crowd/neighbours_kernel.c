/* Each agent's nearest neighbours. An agent's range shrinks and grows until about as many as it can
 * heed are inside, so that they seldom have to be ranked. */
#include "crowd/crowd.h"

#include "base/lanes_maths.h"

enum {
    FEW = 6,
    MANY = 8,
    MOST_HITS = 4 * TG_MOST_NEIGHBOURS
};

#define RANGE_GROWTH 1.25F

typedef struct search {
    const throng_crowd *crowd;
    const tg_spatial_hash *hash;
    int32_t self;
    const tg_disc *disc;
    float reach; /* from its centre to another's edge */
    int32_t count, dropped;
    int32_t hits[MOST_HITS + TG_BATCH]; /* entries */
} search;

/* Those that it is moving towards count as nearer. */
static float remoteness(const search *job, int32_t entry) {
    const tg_spatial_hash *hash = job->hash;
    const throng_vec2 offset = tg_subtract(
        (throng_vec2){hash->xs.items[entry], hash->ys.items[entry]}, job->disc->position);
    const float distance = tg_length(offset);
    return distance - hash->radii.items[entry] -
           job->disc->stride * tg_dot(offset, job->disc->heading) / (2 * distance + 1e-6F);
}

/* Keeps the nearest, and the agent itself, in the order that they were found. */
static void keep_nearest(search *job) {
    float gaps[MOST_HITS + TG_BATCH];
    for (int32_t hit = 0; hit < job->count; hit++) {
        gaps[hit] = job->hash->agents.items[job->hits[hit]] == job->self
                        ? -INFINITY
                        : remoteness(job, job->hits[hit]);
    }
    const int32_t count = job->count;
    job->count = 0;
    for (int32_t hit = 0; hit < count; hit++) {
        int32_t nearer = 0;
        for (int32_t other = 0; other < count; other++) {
            nearer += (gaps[other] < gaps[hit]) | ((gaps[other] == gaps[hit]) & (other < hit));
        }
        job->hits[job->count] = job->hits[hit];
        job->count += nearer <= TG_MOST_NEIGHBOURS;
    }
    job->dropped += count - job->count;
}

/* Appends the entries of four, from `first` on, whose bits are set. It always writes four, since a
 * branch here would be hard to predict. */
static inline int32_t append_four(int32_t *hits, int32_t count, int32_t first, uint64_t bits) {
    static const int32_t places[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    static const uint8_t counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    for (int32_t place = 0; place < 4; place++) {
        hits[count + place] = first + places[bits][place];
    }
    return count + counts[bits];
}

/* Which of a batch of entries are within reach. */
TG_ALWAYS_INLINE uint64_t within_reach(const tg_spatial_hash *hash, int32_t first,
                                       tg_vectors centre, tg_lanes reach) {
    uint64_t inside = 0;
    for (int32_t lane = 0; lane < TG_BATCH; lane += TG_LANES) {
        const int32_t entry = first + lane;
        const tg_vectors offset =
            vectors_subtract(vectors_load(hash->xs.items + entry, hash->ys.items + entry), centre);
        const tg_lanes limit = lanes_add(lanes_load(hash->radii.items + entry), reach);
        inside |= mask_bits(lanes_less(vectors_dot(offset, offset), lanes_multiply(limit, limit)))
                  << lane;
    }
    return inside;
}

/* Leaves out, of some entries from `first` on, those that the agent does not meet. */
static uint64_t without_passers(const search *job, int32_t first, uint64_t entries) {
    const tg_agent *agents = job->crowd->agents.items;
    for (uint64_t left = entries; left != 0;) {
        const int32_t lane = tg_take_bit(&left);
        const int32_t other = job->hash->agents.items[first + lane];
        const bool is_kept =
            other == job->self || tg_meets(job->crowd, &agents[job->self], &agents[other]);
        entries &= ~((uint64_t)!is_kept << lane);
    }
    return entries;
}

TG_ALWAYS_INLINE void search_run(search *job, tg_entries run) {
    const tg_vectors centre = {lanes_all(job->disc->position.x), lanes_all(job->disc->position.y)};
    const tg_lanes reach = lanes_all(job->reach);
    int32_t first = run.first;
    tg_prefetch(&job->hash->agents.items[first], sizeof(int32_t));
    do {
        uint64_t inside = within_reach(job->hash, first, centre, reach) &
                          (tg_bit(tg_min(run.end - first, TG_BATCH)) - 1);
        if (job->crowd->step.has_passers) {
            inside = without_passers(job, first, inside);
        }
        const int32_t count = append_four(job->hits, job->count, first, inside & 15);
        job->count = append_four(job->hits, count, first + 4, inside >> 4);
        if (job->count > MOST_HITS - TG_BATCH) {
            keep_nearest(job);
        }
        first += TG_BATCH;
    } while (first < run.end);
}

TG_ALWAYS_INLINE void search_tier(search *job, const tg_tier *tier) {
    const tg_buckets buckets =
        tg_buckets_near(tier, tg_box_around(job->disc->position, job->reach));
    for (int32_t row = buckets.row; row < buckets.row_end; row++) {
        tg_entries runs[2];
        const int32_t run_count = tg_row_entries(job->hash, tier, buckets, row, runs);
        search_run(job, runs[0]);
        if (run_count > 1) {
            search_run(job, runs[1]);
        }
    }
}

/* The least range takes in whoever could be touched in this step. */
static void find_for(const throng_crowd *crowd, int32_t index, search *job) {
    tg_agent *agent = &crowd->agents.items[index];
    job->self = index;
    job->disc = &crowd->step.discs.items[index];
    job->count = job->dropped = 0;

    const float least = job->disc->stride + tg_max_float(job->disc->stride, TG_LONGEST_STRIDE / 4);
    const float most = tg_is_moving(agent)
                           ? tg_clamp_float(agent->speed, TG_LOOK_AHEAD, 4 * TG_LOOK_AHEAD)
                           : tg_max_float(least, agent->radius);
    const float range = tg_clamp_float(agent->range, least, most);
    job->reach = agent->radius + range;
    for (uint64_t tiers = job->hash->used_tiers; tiers != 0;) {
        search_tier(job, &job->hash->tiers[tg_take_bit(&tiers)]);
    }
    const int32_t others = job->count + job->dropped - 1;
    agent->range = others < FEW    ? range * RANGE_GROWTH
                   : others > MANY ? range * (float)(MANY - 1) / (float)others
                                   : range;
    if (job->count > TG_MOST_NEIGHBOURS + 1) {
        keep_nearest(job);
    }
}

void TG_KERNEL(tg_find_neighbours)(const throng_crowd *crowd, int32_t first, tg_neighbours *found) {
    for (int32_t row = 0; row < TG_MOST_NEIGHBOURS; row++) {
        for (int32_t lane = 0; lane < TG_BATCH; lane++) {
            found->agents[row][lane] = crowd->step.nobody;
        }
    }
    found->most = 0;
    search job;
    job.crowd = crowd;
    job.hash = &crowd->hash;
    const int32_t *watchers = &crowd->step.watchers.items[first];
    for (int32_t lane = 0; lane < TG_BATCH && watchers[lane] != crowd->step.nobody; lane++) {
        tg_prefetch_agents(crowd, watchers[lane]);
        find_for(crowd, watchers[lane], &job);
        int32_t count = 0;
        for (int32_t hit = 0; hit < job.count; hit++) {
            const int32_t other = job.hash->agents.items[job.hits[hit]];
            found->agents[count][lane] = other;
            count += other != job.self;
        }
        found->agents[count][lane] = crowd->step.nobody;
        found->most = tg_max(found->most, count);
    }
}
