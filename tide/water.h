/* The water's schedule, and when it leaves ground of a given height dry.
 *
 * A cycle runs from one highest water to the next, and a phase is a time since a cycle began.
 * Whatever floods at all is under water then, so no dry spell spans two cycles. */
#ifndef TG_WATER_H
#define TG_WATER_H

#include "throng/tide.h"

#include "base/maths.h"
#include "base/memory.h"

typedef struct tg_water {
    throng_tide_mark *marks; /* by phase, from 0 to the period; two or more */
    int32_t mark_count;
    int32_t most_spells; /* that any height has in a cycle */
    double period;
    double epoch; /* a time at which a cycle begins */
    double lowest, highest;
    double blur; /* heights that differ by less may be the same one, rounded differently */
} tg_water;

/* The times from ≤ t ≤ until. */
typedef struct tg_interval {
    double from, until;
} tg_interval;

/* The definition must be valid. */
throng_status tg_water_init(tg_water *water, const throng_allocator *allocator,
                            const throng_tide_def *def);

double tg_water_level(const tg_water *water, double phase);

/* In the calls below `brim` is the highest level that leaves the ground dry. Dry times are cut
 * short by `guard` seconds, and by the time that the water takes to move by its blur. */

/* Finds the next dry spell that begins after mark `*cursor`, which starts at 0. The ground must be
 * of the kind that floods. */
bool tg_water_next_spell(const tg_water *water, double brim, double guard, int32_t *cursor,
                         tg_interval *spell);

/* How long ground that is dry at a phase stays so. */
double tg_water_time_left(const tg_water *water, double brim, double guard, double phase);

double tg_water_wet_share(const tg_water *water, double brim);

/* When the cycle that holds a time began. Both count from the beginning of any cycle. */
static inline double tg_water_cycle_start(const tg_water *water, double time) {
    if (time >= 0 && time < water->period) {
        return 0;
    }
    const double cycles = time / water->period;
    const double whole = fabs(cycles) < 0x1p52 ? (double)(int64_t)cycles : cycles;
    return (whole - (cycles < whole)) * water->period;
}

static inline double tg_water_wrap(const tg_water *water, double time) {
    return tg_min_double(tg_max_double(time - tg_water_cycle_start(water, time), 0), water->period);
}

/* Of a time on the schedule's clock. */
static inline double tg_water_phase(const tg_water *water, double time) {
    return tg_water_wrap(water, time - water->epoch);
}

#endif
