/* The spatial hash. Units are sorted into square buckets that wrap round a table, so that a row of
 * buckets is one run of the sorted arrays and can be tested a vector at a time. Units of very
 * different sizes have separate tiers, so that one giant does not widen everybody's search. */
#ifndef TG_LATTICE_H
#define TG_LATTICE_H

#include "base/keys.h"
#include "base/maths.h"

enum {
    TG_TIERS = 4,
    TG_LATTICE_PADDING = 8 /* the sorted arrays may be read this far past their ends */
};

typedef struct tg_tier {
    int32_t count;
    int32_t first_bucket;
    int32_t side_bits; /* the table is 2^side_bits buckets each way */
    float buckets_per_cell;
    float largest_radius;
} tg_tier;

typedef TG_ARRAY(float) tg_floats;

typedef struct tg_disc {
    throng_vec2 centre;
    float radius;
} tg_disc;

/* A unit's place in these arrays is its rank. */
typedef struct tg_lattice {
    tg_tier tiers[TG_TIERS];
    uint32_t tiers_in_use; /* a bit each */
    int32_t bucket_count;
    float step_rate; /* how many steps a second the fastest unit needs */
    tg_keys bucket_starts;
    tg_keys units;
    tg_floats xs, ys, radii;
    /* By unit. The discs spare the sort a pass over the units themselves. */
    tg_keys buckets, ranks;
    TG_ARRAY(tg_disc) discs;
} tg_lattice;

static inline int32_t tg_tier_of(float radius) {
    return (radius > 0.75F) + (radius > 3) + (radius > 12);
}

static inline uint32_t tg_bucket_of(const tg_lattice *lattice, throng_vec2 position, float radius) {
    const tg_tier *tier = &lattice->tiers[tg_tier_of(radius)];
    const int32_t wrap = (1 << tier->side_bits) - 1;
    const int32_t column = (int32_t)(position.x * tier->buckets_per_cell) & wrap;
    const int32_t row = (int32_t)(position.y * tier->buckets_per_cell) & wrap;
    return (uint32_t)(tier->first_bucket + (row << tier->side_bits) + column);
}

/* The buckets, before wrapping, that a square touches; each side at most the table's. */
typedef struct tg_bucket_span {
    int32_t left, top, columns, rows;
} tg_bucket_span;

static inline tg_bucket_span tg_buckets_around(const tg_tier *tier, throng_vec2 centre,
                                               float reach) {
    const int32_t side = 1 << tier->side_bits;
    const int32_t left = (int32_t)(tg_max_float(centre.x - reach, 0) * tier->buckets_per_cell);
    const int32_t top = (int32_t)(tg_max_float(centre.y - reach, 0) * tier->buckets_per_cell);
    const int32_t right = (int32_t)((centre.x + reach) * tier->buckets_per_cell);
    const int32_t bottom = (int32_t)((centre.y + reach) * tier->buckets_per_cell);
    return (tg_bucket_span){left, top, tg_min(right - left + 1, side),
                            tg_min(bottom - top + 1, side)};
}

/* The ranks in one row of a span. The second run is empty unless the row wraps. */
typedef struct tg_run {
    int32_t first, end;
} tg_run;

static inline void tg_bucket_runs(const tg_lattice *lattice, const tg_tier *tier,
                                  tg_bucket_span span, int32_t row, tg_run runs[2]) {
    const int32_t side = 1 << tier->side_bits;
    const uint32_t *starts = lattice->bucket_starts.items + tier->first_bucket +
                             (((span.top + row) & (side - 1)) << tier->side_bits);
    const int32_t left = span.left & (side - 1);
    const int32_t end = left + span.columns;
    runs[0] = (tg_run){(int32_t)starts[left], (int32_t)starts[tg_min(end, side)]};
    runs[1] = (tg_run){(int32_t)starts[0], (int32_t)starts[tg_max(end - side, 0)]};
}

#endif
