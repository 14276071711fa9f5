/* Each agent's nearest neighbours. An agent's range shrinks and grows until about as many as it can
 * heed are inside, so that they seldom have to be ranked. At the edge of a group that would leave
 * it blind, so there it sees others than its mates from further off. */
#include "crowd/levels.h"

#include "base/lanes_maths.h"

enum {
    FEW = 6,
    MANY = 8
};

#define RANGE_GROWTH 1.25F

/* For one agent, which has one lane of `found`. */
typedef struct search {
    const throng_crowd *crowd;
    tg_neighbours *found;
    int32_t self, lane;
    int32_t count;
    int32_t in_range_count; /* including any that were dropped */
    int32_t candidates[TG_CANDIDATES];
} search;

/* Those that it is moving towards count as nearer. */
static float remoteness(const tg_disc *own, const tg_disc *other) {
    const throng_vec2 offset = tg_subtract(other->position, own->position);
    const float distance = tg_length(offset);
    return distance - other->radius -
           own->stride * tg_dot(offset, own->heading) / (2 * distance + 1e-6F);
}

/* They stay in the order that they were found. */
static void keep_nearest(search *job) {
    const tg_disc *discs = job->crowd->step.discs.items;
    int32_t(*rows)[TG_BATCH] = job->found->agents;
    const int32_t count = job->count;
    float gaps[TG_MOST_NEIGHBOURS + TG_CANDIDATES];
    for (int32_t row = 0; row < count; row++) {
        gaps[row] = remoteness(&discs[job->self], &discs[rows[row][job->lane]]);
    }
    job->count = 0;
    for (int32_t row = 0; row < count; row++) {
        int32_t nearer = 0;
        for (int32_t other = 0; other < count; other++) {
            nearer += (gaps[other] < gaps[row]) | ((gaps[other] == gaps[row]) & (other < row));
        }
        rows[job->count][job->lane] = rows[row][job->lane];
        job->count += nearer < TG_MOST_NEIGHBOURS;
    }
}

/* Candidates, a bit each. */
typedef struct sighting {
    uint64_t in_range, in_sight;
} sighting;

/* A coaster has moved on since it was shown, but keeps its level until the step ends. */
static throng_place shown_place(const throng_crowd *crowd, int32_t agent) {
    return (throng_place){crowd->step.discs.items[agent].position,
                          crowd->agents.items[agent].level};
}

static uint64_t passers_among(const search *job, uint64_t left) {
    const tg_agent *agents = job->crowd->agents.items;
    uint64_t passers = 0;
    while (left != 0) {
        const int32_t place = tg_take_bit(&left);
        const int32_t other = job->candidates[place];
        const bool meets = tg_meets(job->crowd, &agents[job->self], &agents[other]) &&
                           tg_are_level(job->crowd, shown_place(job->crowd, job->self),
                                        shown_place(job->crowd, other));
        passers |= (uint64_t)!meets << place;
    }
    return passers;
}

static inline uint64_t strangers_among(const search *job, uint64_t left) {
    const tg_disc *discs = job->crowd->step.discs.items;
    uint64_t strangers = 0;
    while (left != 0) {
        const int32_t place = tg_take_bit(&left);
        strangers |= (uint64_t)(discs[job->candidates[place]].order != discs[job->self].order)
                     << place;
    }
    return strangers;
}

TG_ALWAYS_INLINE void admit(search *job, sighting seen) {
    uint64_t chosen = seen.in_range | strangers_among(job, seen.in_sight & ~seen.in_range);
    chosen &= job->crowd->step.has_passers ? ~passers_among(job, chosen) : chosen;
    job->in_range_count += tg_count_bits(chosen & seen.in_range);
    int32_t(*row)[TG_BATCH] = job->found->agents + job->count;
    for (const int32_t lane = job->lane; chosen != 0; row++) {
        (*row)[lane] = job->candidates[tg_take_bit(&chosen)];
    }
    job->count = (int32_t)(row - job->found->agents);
    if (job->count > TG_MOST_NEIGHBOURS) {
        keep_nearest(job);
    }
}

/* Two circles to search, and the candidates that have yet to be admitted. */
typedef struct sweep {
    tg_vectors centre;
    tg_lanes reach, sight; /* to another's edge */
    tg_lanes self;
    const float *xs, *ys, *radii;
    const int32_t *agents;
    bool sees_further; /* than it reaches */
    int32_t count;
    sighting seen;
} sweep;

TG_ALWAYS_INLINE uint64_t bits_within(tg_lanes square, tg_lanes distance, tg_mask is_self) {
    return mask_bits(mask_unless(lanes_less(square, lanes_multiply(distance, distance)), is_self));
}

TG_ALWAYS_INLINE sighting look_at(const sweep *near, ptrdiff_t first) {
    sighting seen = {0, 0};
    for (int32_t lane = 0; lane < TG_ENTRY_PADDING; lane += TG_LANES) {
        const ptrdiff_t entry = first + lane;
        const tg_vectors offset =
            vectors_subtract(near->centre, vectors_load(near->xs + entry, near->ys + entry));
        const tg_lanes square = vectors_dot(offset, offset);
        const tg_lanes radii = lanes_load(near->radii + entry);
        const tg_mask is_self = lanes_equal(
            lanes_load_bits((const uint32_t *)near->agents + entry, INT32_MAX), near->self);
        seen.in_range |= bits_within(square, lanes_add(radii, near->reach), is_self) << lane;
        if (near->sees_further) {
            seen.in_sight |= bits_within(square, lanes_add(radii, near->sight), is_self) << lane;
        }
    }
    return seen;
}

/* Most runs fit in two batches. Those are read whatever the length, which is hard to predict. */
TG_ALWAYS_INLINE void search_run(search *job, sweep *near, tg_entries run) {
    do {
        if (near->count > TG_CANDIDATES - TG_ENTRY_PADDING) {
            admit(job, near->seen);
            near->count = 0;
            near->seen = (sighting){0, 0};
        }
        const int32_t length = tg_min(run.end - run.first, TG_ENTRY_PADDING);
        const sighting seen = look_at(near, run.first);
        memcpy(job->candidates + near->count, near->agents + run.first,
               TG_ENTRY_PADDING * sizeof(int32_t));
        near->seen.in_range |= (seen.in_range & (tg_bit(length) - 1)) << near->count;
        near->seen.in_sight |= (seen.in_sight & (tg_bit(length) - 1)) << near->count;
        near->count += length;
        run.first += TG_ENTRY_PADDING;
    } while (run.first < run.end);
}

TG_ALWAYS_INLINE void search_around(search *job, throng_vec2 centre, float reach, float sight,
                                    bool sees_further) {
    const tg_spatial_hash *hash = &job->crowd->hash;
    sweep near = {.centre = {lanes_all(centre.x), lanes_all(centre.y)},
                  .reach = lanes_all(reach),
                  .sight = lanes_all(sight),
                  .self = lanes_all((float)job->self),
                  .xs = hash->xs.items,
                  .ys = hash->ys.items,
                  .radii = hash->radii.items,
                  .agents = hash->agents.items,
                  .sees_further = sees_further};
    for (uint64_t tiers = hash->used_tiers; tiers != 0;) {
        const tg_tier tier = hash->tiers[tg_take_bit(&tiers)];
        tg_buckets buckets = tg_buckets_near(&tier, tg_box_around(centre, sight));
        do {
            for (int32_t row = buckets.row; row < buckets.row_end; row++) {
                search_run(job, &near, tg_row_entries(hash, &tier, buckets, row));
            }
        } while (tg_wrap_buckets(&tier, &buckets));
    }
    admit(job, near.seen);
}

static inline void find_for(search *job, tg_intent *intent) {
    const tg_disc *disc = &job->crowd->step.discs.items[job->self];
    const float range = intent->range;
    const float reach = disc->radius + range;
    job->count = job->in_range_count = 0;
    if (tg_has_bit(disc->traits, TG_EXPOSED_BIT) && range < TG_QUIET_GAP) {
        search_around(job, disc->position, reach, disc->radius + TG_QUIET_GAP, true);
    } else {
        search_around(job, disc->position, reach, reach, false);
    }
    const int32_t others = job->in_range_count;
    intent->range = others < FEW    ? range * RANGE_GROWTH
                    : others > MANY ? range * (float)(MANY - 1) / (float)others
                                    : range;
}

void TG_KERNEL(tg_find_neighbours)(const throng_crowd *crowd, int32_t first, tg_neighbours *found) {
    const int32_t nobody = crowd->step.nobody;
    for (int32_t row = 0; row < TG_MOST_NEIGHBOURS; row++) {
        for (int32_t lane = 0; lane < TG_BATCH; lane++) {
            found->agents[row][lane] = nobody;
        }
    }
    found->most = 0;
    search job;
    job.crowd = crowd;
    job.found = found;
    const int32_t *watchers = &crowd->step.watchers.items[first];
    for (job.lane = 0; job.lane < TG_BATCH && watchers[job.lane] != nobody; job.lane++) {
        job.self = watchers[job.lane];
        find_for(&job, &crowd->step.intents.items[first + job.lane]);
        found->most = tg_max(found->most, job.count);
    }
}
