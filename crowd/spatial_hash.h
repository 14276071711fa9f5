/* Finds agents by place. They are sorted into buckets, in a table that wraps round, so that
 * its size follows the number of agents and not the map. Larger agents have coarser tiers.
 *
 * It only remembers: no result depends on when it was last sorted. */
#ifndef TG_SPATIAL_HASH_H
#define TG_SPATIAL_HASH_H

#include "throng/crowd.h"

#include "base/keys.h"
#include "base/maths.h"

enum {
    TG_TIERS = 4,
    TG_ENTRY_PADDING = 16 /* this many may be loaded from any entry on */
};

typedef struct tg_tier {
    int32_t count;
    float largest_radius;
    throng_vec2 per_cell;                       /* columns and rows of buckets to a cell */
    int32_t column_bits, last_column, last_row; /* of its table, whose sides are powers of two */
    int32_t first_bucket;
} tg_tier;

/* An agent as the next sort will find it. */
typedef struct tg_placement {
    throng_vec2 position;
    float radius;
    int32_t bucket;
} tg_placement;

typedef struct tg_spatial_hash {
    tg_tier tiers[TG_TIERS];
    uint64_t used_tiers; /* a bit each */
    int32_t bucket_count;
    TG_ARRAY(int32_t) starts;      /* by bucket, and one more: its first entry */
    TG_ARRAY(float) xs, ys, radii; /* by entry */
    TG_ARRAY(int32_t) agents;
    TG_ARRAY(tg_placement) placements; /* by agent */
    TG_ARRAY(int32_t) ranks;           /* likewise: its place within its bucket */

    /* Agents that have come, gone or been put elsewhere since the sort. */
    tg_keys strays;
    TG_ARRAY(bool) is_stray; /* by agent */
} tg_spatial_hash;

static inline int32_t tg_tier_of(float radius) {
    return radius <= 1 ? 0 : radius <= 4 ? 1 : radius <= 16 ? 2 : 3;
}

/* Notes where an agent is for the next sort. Its radius is as at the last rebuild. */
static inline void tg_hash_place(const tg_spatial_hash *hash, int32_t agent, throng_vec2 position,
                                 float radius) {
    const tg_tier *tier = &hash->tiers[tg_tier_of(radius)];
    const int32_t column = (int32_t)(position.x * tier->per_cell.x) & tier->last_column;
    const int32_t row = (int32_t)(position.y * tier->per_cell.y) & tier->last_row;
    hash->placements.items[agent] =
        (tg_placement){position, radius, tier->first_bucket + (row << tier->column_bits) + column};
}

/* The buckets of a tier that a box touches, each once. The ends and the rows have yet to wrap. */
typedef struct tg_buckets {
    int32_t column, column_end, row, row_end;
} tg_buckets;

static inline int32_t tg_bucket_along(float cells, float per_cell) {
    return (int32_t)(tg_clamp_float(cells, 0, THRONG_MAX_SIDE) * per_cell);
}

static inline tg_buckets tg_buckets_near(const tg_tier *tier, tg_box box) {
    const float pad = tier->largest_radius;
    const int32_t left = tg_bucket_along(box.low.x - pad, tier->per_cell.x);
    const int32_t right = tg_bucket_along(box.high.x + pad, tier->per_cell.x);
    const int32_t top = tg_bucket_along(box.low.y - pad, tier->per_cell.y);
    const int32_t bottom = tg_bucket_along(box.high.y + pad, tier->per_cell.y);
    const int32_t column = left & tier->last_column;
    return (tg_buckets){column, column + tg_min(right - left, tier->last_column) + 1, top,
                        tg_min(bottom, top + tier->last_row) + 1};
}

/* Moves on to the columns that lie beyond the table's edge, and returns whether there are any. */
static inline bool tg_wrap_buckets(const tg_tier *tier, tg_buckets *buckets) {
    buckets->column = 0;
    buckets->column_end -= tier->last_column + 1;
    return buckets->column_end > 0;
}

/* Entries first ≤ index < end. */
typedef struct tg_entries {
    int32_t first, end;
} tg_entries;

/* Those in one row of some buckets, up to the table's edge. */
static inline tg_entries tg_row_entries(const tg_spatial_hash *hash, const tg_tier *tier,
                                        tg_buckets buckets, int32_t row) {
    const int32_t *starts =
        hash->starts.items + tier->first_bucket + ((row & tier->last_row) << tier->column_bits);
    return (tg_entries){starts[buckets.column],
                        starts[tg_min(buckets.column_end, tier->last_column + 1)]};
}

/* Makes room for this many agents, so that nothing below can fail. */
throng_status tg_hash_reserve(throng_crowd *crowd, int32_t count);
void tg_hash_free(tg_spatial_hash *hash, const throng_allocator *allocator);

/* The two halves of a counting sort, for when every agent has been placed and there are no strays.
 * The second may run on several ranges of agents at once. */
void tg_hash_count(const throng_crowd *crowd);
void tg_hash_fill(const tg_spatial_hash *hash, int32_t first, int32_t end);
/* Sorts from the agents themselves. */
void tg_hash_rebuild(throng_crowd *crowd);
/* For each place in the array of agents that is changed outside a step. */
void tg_hash_note_stray(throng_crowd *crowd, int32_t agent);

/* Calls `visit` once for each agent that overlaps a box, and some that nearly do, until it returns
 * false. Returns whether it never did. The order depends on the last sort. */
typedef bool tg_agent_visitor(void *context, int32_t agent);
bool tg_visit_agents(const throng_crowd *crowd, tg_box box, tg_agent_visitor *visit, void *context);
/* The same, but for the strays. */
bool tg_visit_sorted_agents(const throng_crowd *crowd, tg_box box, tg_agent_visitor *visit,
                            void *context);
/* After a call that moved this many: sorts them in, if that takes little longer than the call. */
void tg_hash_note_batch(throng_crowd *crowd, int32_t count);

#endif
