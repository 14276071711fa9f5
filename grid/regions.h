/* The connected parts of one sector. Cells connect through their sides: no step cuts a corner. */
#ifndef TG_REGIONS_H
#define TG_REGIONS_H

#include "base/window.h"

enum {
    TG_MAX_RUNS = TG_SECTOR * TG_SECTOR / 2,
    TG_MAX_BORDER_RUNS = TG_SECTOR / 2,
    TG_MAX_BORDER_REGIONS = 4 * TG_MAX_BORDER_RUNS,
    TG_REGION_BITS = 11
};

_Static_assert(TG_MAX_RUNS <= 1 << TG_REGION_BITS, "each run may be a region");

/* Kept per run of open cells in a row, which is a third of the size of a label per cell. */
typedef struct tg_regions {
    uint16_t first_run[TG_WINDOW];                                       /* by window row */
    uint8_t of_run[TG_MAX_RUNS * TG_REGION_BITS / 8 + sizeof(uint32_t)]; /* packed */
    int32_t count;
    int32_t border_count; /* regions with a way out of the sector; they are numbered first */
} tg_regions;

void tg_regions_label(tg_regions *regions, const tg_ground *ground);

static inline int32_t tg_region_of_run(const tg_regions *regions, int32_t number) {
    const int32_t first = number * TG_REGION_BITS;
    uint32_t bits = 0;
    memcpy(&bits, &regions->of_run[first / 8], sizeof bits);
    return (int32_t)(bits >> first % 8 & tg_bit_range(0, TG_REGION_BITS));
}

static inline int32_t tg_run_at(const tg_regions *regions, const tg_ground *ground, int32_t x,
                                int32_t y) {
    const uint64_t open = ground->open[y] & TG_INNER_BITS;
    return regions->first_run[y] + tg_count_bits(open & ~(open << 1) & tg_bit_range(0, x + 1)) - 1;
}

/* For an open cell inside the rim. */
static inline int32_t tg_region_at(const tg_regions *regions, const tg_ground *ground, int32_t x,
                                   int32_t y) {
    return tg_region_of_run(regions, tg_run_at(regions, ground, x, y));
}

#endif
