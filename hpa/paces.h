/* Ways over ground that all weighs the same, counted in whole paces. Such a window needs only its
 * bits of open cells, and a vector holds twice as many cells as it does of costs. */
#ifndef TG_PACES_H
#define TG_PACES_H

#include "base/memory.h"
#include "base/runtime.h"
#include "grid/frame.h"

enum {
    /* A diagonal step is 0.2% too long. With finer paces, a way could overflow. */
    TG_STRAIGHT_PACES = 12,
    TG_DIAGONAL_PACES = 17,
    TG_UNPACED = TG_STRAIGHT_PACES * TG_SECTOR * TG_SECTOR, /* an open cell with no way */
    TG_PACED_WALL = -TG_UNPACED,
    TG_PACES_SIDE = 64, /* a window, padded to whole vectors */
    /* Sweeps need a round for each turn in a route, so past this much wall a queue is quicker. */
    TG_MOST_PACED_WALL_EDGES = 1400
};

typedef struct tg_paces {
    _Alignas(TG_ALIGNMENT) int16_t rows[TG_PACES_SIDE][TG_PACES_SIDE];
} tg_paces;

static inline bool tg_suits_pacing(const tg_ground *ground) {
    return tg_is_even(ground) && ground->wall_edges <= TG_MOST_PACED_WALL_EDGES;
}

static inline bool tg_is_paced(int32_t paces) {
    return (uint32_t)paces < TG_UNPACED;
}

/* In cells, by paces in the open. */
static inline float tg_paced_length(throng_vec2 gap) {
    const float longer = tg_max_float(fabsf(gap.x), fabsf(gap.y));
    const float shorter = tg_min_float(fabsf(gap.x), fabsf(gap.y));
    return (longer * TG_STRAIGHT_PACES + shorter * (TG_DIAGONAL_PACES - TG_STRAIGHT_PACES)) /
           TG_STRAIGHT_PACES;
}

/* Counts the paces from each cell within a window's rim to the nearest of some open ones. */
typedef void tg_pace_function(tg_paces *paces, const uint64_t open[TG_WINDOW], const tg_key *seeds,
                              int32_t count);
TG_DECLARE_KERNEL(tg_pace_function, tg_pace);

/* The next cell at which the shortest way to a seed turns. It is the same cell at a seed. */
tg_key tg_paces_next_turn(const tg_paces *paces, tg_key key);

#endif
