/* A straight step between two positions in the same or neighbouring cells, and when it may begin.
 */
#ifndef TG_STEP_H
#define TG_STEP_H

#include "tide/tide.h"

/* Times count from setting off. */
typedef struct tg_step {
    double duration;
    double leaves; /* the first cell */
    double enters; /* the last; a diagonal step is among the two side cells in between */
} tg_step;

/* The share of a step at which it passes from one column, or row, to the next. */
static inline double tg_border_share(double from, double to, int32_t from_cell, int32_t to_cell) {
    return (tg_max(from_cell, to_cell) - from) / (to - from);
}

static inline tg_step tg_step_between(const tg_walk *walk, tg_tide_position from,
                                      tg_tide_position to) {
    const double duration =
        tg_walk_duration(walk, tg_squared_gap(from, to),
                         tg_walk_height(walk, to.cell) - tg_walk_height(walk, from.cell));
    tg_step step = {.duration = duration, .leaves = duration};
    if (from.cell.x != to.cell.x) {
        step.leaves = duration * tg_border_share(from.x, to.x, from.cell.x, to.cell.x);
        step.enters = step.leaves;
    }
    if (from.cell.y != to.cell.y) {
        const double crossing = duration * tg_border_share(from.y, to.y, from.cell.y, to.cell.y);
        step.leaves = tg_min_double(step.leaves, crossing);
        step.enters = tg_max_double(step.enters, crossing);
    }
    return step;
}

/* Its duration, with a surcharge for each second in the first cell and in the rest. */
static inline double tg_step_toll(const tg_step *step, double first, double rest) {
    return step->duration + first * step->leaves + rest * (step->duration - step->leaves);
}

/* Those of the departures that put the times from `enters` to `leaves` within a spell of the cycle
 * that starts at `cycle`. */
static inline tg_interval tg_departures_within(tg_interval departures, const tg_spell *spell,
                                               double cycle, double enters, double leaves) {
    return (tg_interval){tg_max_double(departures.from, cycle + spell->dry.from - enters),
                         tg_min_double(departures.until, cycle + spell->dry.until - leaves)};
}

static inline bool tg_is_empty(tg_interval interval) {
    return !(interval.from <= interval.until);
}

/* The first run of the departures that finds the corner dry. The rest of this cycle and all of the
 * next hold every chance that there will ever be. */
static inline tg_interval tg_departures_past_corner(const tg_water *water, const tg_step *step,
                                                    const tg_spell *corner,
                                                    tg_interval departures) {
    const double cycle = tg_water_cycle_start(water, departures.from + step->leaves);
    for (int32_t turn = 0; turn < 2; turn++) {
        for (int32_t index = 0; index < corner->count; index++) {
            const tg_interval dry =
                tg_departures_within(departures, &corner[index], cycle + turn * water->period,
                                     step->leaves, step->enters);
            if (!tg_is_empty(dry) || dry.from > departures.until) {
                return dry;
            }
        }
    }
    return (tg_interval){INFINITY, -INFINITY};
}

#endif
