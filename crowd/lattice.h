/* The spatial hash. Units are sorted into buckets that wrap round a table, so that a row of
 * buckets is one run of the sorted arrays and can be tested a vector at a time. Units of very
 * different sizes have separate tiers, so that one giant does not widen everybody's search. */
#ifndef TG_LATTICE_H
#define TG_LATTICE_H

#include "base/keys.h"
#include "base/maths.h"

enum {
    TG_TIERS = 4,
    TG_LATTICE_PADDING = 16 /* the sorted arrays may be read this far past their ends */
};

typedef struct tg_tier {
    int32_t count;
    int32_t first_bucket;
    int32_t column_bits, row_bits; /* the table has 2^bits of each */
    float columns_per_cell, rows_per_cell;
    float largest_radius;
} tg_tier;

typedef TG_ARRAY(float) tg_floats;

typedef struct tg_discs {
    tg_floats xs, ys, radii;
} tg_discs;

/* For each byte, the places of the bits that are set in it, and how many those are. */
typedef struct tg_bit_places {
    int32_t places[256][8];
    uint8_t counts[256];
} tg_bit_places;

typedef struct tg_lattice {
    tg_tier tiers[TG_TIERS];
    int32_t bucket_count;
    float step_rate; /* how many steps a second the fastest unit needs */
    tg_keys bucket_starts;

    /* A unit's place in these two is its rank. The rank after the last is nobody's. */
    tg_keys units;
    tg_discs by_rank;
    int32_t rank_count;

    /* By unit. The discs spare the sort a pass over the units themselves. A vacant slot has a
     * radius of 0, and a bucket past the last. */
    tg_keys buckets, ranks;
    tg_discs by_unit;
    tg_keys next_buckets; /* written during a step, while other tasks prefetch by `buckets` */

    tg_keys sorting; /* scratch space */
    tg_bit_places bit_places;
} tg_lattice;

static inline int32_t tg_tier_of(float radius) {
    return (radius > 0) + (radius > 0.75F) + (radius > 3) + (radius > 12) - 1;
}

/* The buckets that a square touches, each once. In each row they are those from `left` up to
 * `right`, and if the square wraps round, those from 0 up to `wrapped` as well. */
typedef struct tg_bucket_span {
    int32_t left, right, wrapped;
    int32_t top, rows;
} tg_bucket_span;

static inline tg_bucket_span tg_buckets_around(const tg_tier *tier, throng_vec2 centre,
                                               float reach) {
    const int32_t columns = 1 << tier->column_bits;
    const int32_t left = (int32_t)(tg_max_float(centre.x - reach, 0) * tier->columns_per_cell);
    const int32_t top = (int32_t)(tg_max_float(centre.y - reach, 0) * tier->rows_per_cell);
    const int32_t right = (int32_t)((centre.x + reach) * tier->columns_per_cell);
    const int32_t bottom = (int32_t)((centre.y + reach) * tier->rows_per_cell);
    const int32_t end = (left & (columns - 1)) + tg_min(right - left + 1, columns);
    return (tg_bucket_span){left & (columns - 1), tg_min(end, columns), tg_max(end - columns, 0),
                            top, tg_min(bottom - top + 1, 1 << tier->row_bits)};
}

/* The first bucket in a row of a tier's table. Rows wrap round. */
static inline int32_t tg_first_of_row(const tg_tier *tier, int32_t row) {
    return tier->first_bucket + ((row & ((1 << tier->row_bits) - 1)) << tier->column_bits);
}

#endif
