/* One task's units, and how they are dealt into blocks. */
#ifndef TG_ROLL_H
#define TG_ROLL_H

#include "crowd/block.h"

/* Indices of units. The last is repeated for a block past the count. */
typedef struct tg_roll {
    int32_t indices[TG_UNITS_PER_TASK + TG_BLOCK];
    int32_t count;
} tg_roll;

/* By a unit's place in its task. Each list is filled up with nobody's rank. */
typedef struct tg_neighbours {
    int32_t ranks[TG_UNITS_PER_TASK][TG_NEIGHBOURS];
    uint8_t counts[TG_UNITS_PER_TASK];
} tg_neighbours;

static inline uint32_t tg_place_in_task(int32_t index) {
    return (uint32_t)index % TG_UNITS_PER_TASK;
}

/* Parts those that coast through this step from those that look round. */
void tg_call_rolls(const throng_crowd *crowd, int32_t task, tg_roll *coasting, tg_roll *looking);

/* Also sets each unit's range for its next search. */
typedef void tg_gather_function(const throng_crowd *crowd, const tg_roll *roll,
                                tg_neighbours *neighbours);
TG_DECLARE_KERNEL(tg_gather_function, tg_gather_neighbours);

/* A block costs as much as its longest list of neighbours, so this puts like with like. */
void tg_sort_by_company(const tg_roll *roll, const tg_neighbours *neighbours, tg_roll *sorted);

/* Fills in a block's units, from a place in a roll. */
void tg_fill_block(const throng_crowd *crowd, const tg_roll *roll, int32_t first, tg_block *block);
/* Then their figures, their neighbours' and their quarries. The roll must have been sorted. */
void tg_introduce(const throng_crowd *crowd, const tg_neighbours *neighbours, tg_block *block);

#endif
