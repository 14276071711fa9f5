/* Deals a task's units into blocks. */
#include "crowd/roll.h"

static void pad(tg_roll *roll) {
    for (int32_t lane = 0; lane < TG_BLOCK && roll->count > 0; lane++) {
        roll->indices[roll->count + lane] = roll->indices[roll->count - 1];
    }
}

/* Without a branch, which would be mispredicted. */
void tg_call_rolls(const throng_crowd *crowd, int32_t task, tg_roll *restrict coasting,
                   tg_roll *restrict looking) {
    int32_t coasters = 0;
    int32_t lookers = 0;
    for (int32_t index = task * TG_UNITS_PER_TASK, end = tg_task_end(crowd, task); index < end;
         index++) {
        const bool coasts = crowd->units.items[index].coasts;
        coasting->indices[coasters] = index;
        coasters += coasts;
        looking->indices[lookers] = index;
        lookers += !coasts & tg_slots_in_use(&crowd->unit_slots, index);
    }
    coasting->count = coasters;
    looking->count = lookers;
    pad(coasting);
    pad(looking);
}

void tg_sort_by_company(const tg_roll *roll, const tg_neighbours *neighbours,
                        tg_roll *restrict sorted) {
    int32_t next[TG_NEIGHBOURS + 2] = {0};
    for (int32_t place = 0; place < roll->count; place++) {
        next[neighbours->counts[tg_place_in_task(roll->indices[place])] + 1]++;
    }
    for (int32_t count = 1; count <= TG_NEIGHBOURS; count++) {
        next[count] += next[count - 1];
    }
    for (int32_t place = 0; place < roll->count; place++) {
        const int32_t index = roll->indices[place];
        sorted->indices[next[neighbours->counts[tg_place_in_task(index)]]++] = index;
    }
    sorted->count = roll->count;
    pad(sorted);
}

void tg_fill_block(const throng_crowd *crowd, const tg_roll *roll, int32_t first,
                   tg_block *restrict block) {
    block->count = tg_min(roll->count - first, TG_BLOCK);
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        block->indices[lane] = roll->indices[first + lane];
        block->units[lane] = &crowd->units.items[block->indices[lane]];
        block->layers[lane] = tg_unit_layer(crowd, block->units[lane]);
        block->shifts[lane] = block->layers[lane]->shift;
    }
    if (block->count < TG_BLOCK) {
        block->spare = *block->units[block->count - 1];
    }
    for (int32_t lane = block->count; lane < TG_BLOCK; lane++) {
        block->units[lane] = &block->spare;
    }
}

static float quarry_of(const throng_crowd *crowd, const tg_unit *unit) {
    const tg_order *order = unit->order != TG_NONE ? &crowd->orders.items[unit->order] : NULL;
    return order != NULL && tg_is_pursuit(order) ? (float)order->target.index : -1;
}

void tg_introduce(const throng_crowd *crowd, const tg_neighbours *neighbours,
                  tg_block *restrict block) {
    const int32_t *ranks[TG_BLOCK];
    for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
        ranks[lane] = neighbours->ranks[tg_place_in_task(block->indices[lane])];
        block->selves[lane] = &crowd->figures.items[block->indices[lane]].position.x;
        __builtin_prefetch(block->selves[lane]);
        block->quarry[lane] = quarry_of(crowd, block->units[lane]);
    }
    block->other_count = neighbours->counts[tg_place_in_task(block->indices[TG_BLOCK - 1])];
    for (int32_t other = 0; other < block->other_count; other++) {
        for (int32_t lane = 0; lane < TG_BLOCK; lane++) {
            block->others[other][lane] =
                &crowd->figures.items[crowd->lattice.units.items[ranks[lane][other]]].position.x;
            __builtin_prefetch(block->others[other][lane]);
        }
    }
}
