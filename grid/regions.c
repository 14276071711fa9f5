#include "grid/regions.h"

#include "base/maths.h"

#define UNNUMBERED UINT16_MAX

static uint16_t root_of(uint16_t *parents, int32_t run) {
    while (parents[run] != run) {
        parents[run] = parents[parents[run]];
        run = parents[run];
    }
    return (uint16_t)run;
}

/* Numbers the runs and unites those that touch. Returns how many there are. */
static int32_t unite_runs(tg_regions *regions, const tg_ground *ground, uint16_t *parents) {
    int32_t count = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        regions->first_run[y] = (uint16_t)count;
        for (uint64_t open = ground->open[y] & TG_INNER_BITS; open != 0; count++) {
            const uint64_t run = tg_take_run(&open);
            parents[count] = (uint16_t)count;
            for (uint64_t shared = y > 1 ? run & ground->open[y - 1] : 0; shared != 0;) {
                const int32_t x = tg_lowest_bit(tg_take_run(&shared));
                const uint16_t above = root_of(parents, tg_run_at(regions, ground, x, y - 1));
                const uint16_t here = root_of(parents, count);
                parents[tg_max(above, here)] = (uint16_t)tg_min(above, here);
            }
        }
    }
    return count;
}

/* The cells of a row that have an open neighbour in another sector. */
static uint64_t ways_out(const tg_ground *ground, int32_t y) {
    const uint64_t open = ground->open[y];
    uint64_t beside_rim = (open << 1 & tg_bit(1)) | (open >> 1 & tg_bit(TG_SECTOR));
    beside_rim |= y == 1 ? ground->open[0] : 0;
    beside_rim |= y == TG_SECTOR ? ground->open[TG_WINDOW - 1] : 0;
    return open & beside_rim & TG_INNER_BITS;
}

static uint16_t number_region(tg_regions *regions, uint16_t *number) {
    if (*number == UNNUMBERED) {
        *number = (uint16_t)regions->count++;
    }
    return *number;
}

/* The runs are set in order, so there is nothing to keep after this one. */
static void set_region(tg_regions *regions, int32_t run, uint32_t region) {
    uint8_t *first = &regions->of_run[run * TG_REGION_BITS / 8];
    const int32_t shift = run * TG_REGION_BITS % 8;
    const uint32_t bits = (*first & ((1U << shift) - 1)) | region << shift;
    memcpy(first, &bits, sizeof bits);
}

void tg_regions_label(tg_regions *regions, const tg_ground *ground) {
    uint16_t parents[TG_MAX_RUNS] = {0};
    const int32_t run_count = unite_runs(regions, ground, parents);
    uint16_t numbers[TG_MAX_RUNS]; /* by root */
    memset(numbers, 0xff, sizeof numbers);
    regions->count = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        for (uint64_t ways = ways_out(ground, y); ways != 0;) {
            const int32_t x = tg_lowest_bit(tg_take_run(&ways));
            number_region(regions, &numbers[root_of(parents, tg_run_at(regions, ground, x, y))]);
        }
    }
    regions->border_count = regions->count;
    for (int32_t run = 0; run < run_count; run++) {
        set_region(regions, run, number_region(regions, &numbers[root_of(parents, run)]));
    }
}
