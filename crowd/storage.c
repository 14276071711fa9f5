/* Keeps agents that are near each other on the map near each other in memory, and within that those
 * of one squad together, whatever order they were added in. */
#include "crowd/crowd.h"

enum {
    BLOCK_BITS = 5, /* a block is 32 cells a side */
    DIGIT_BITS = 8,
    DIGIT_VALUES = 1 << DIGIT_BITS,
    KEY_DIGITS = 3
};

/* The block's row, its column, and the squad's low bits; then the agent. */
static uint64_t key_of(const tg_agent *agent, int32_t index) {
    const throng_cell cell = tg_cell_of(agent->position);
    const uint32_t key = (uint32_t)(cell.y >> BLOCK_BITS) << 2 * DIGIT_BITS |
                         (uint32_t)(cell.x >> BLOCK_BITS) << DIGIT_BITS |
                         (uint32_t)agent->squad % DIGIT_VALUES;
    return (uint64_t)key << 32 | (uint32_t)index;
}

static void sort_by_digit(const uint64_t *from, uint64_t *to, int32_t count, int32_t shift) {
    int32_t next[DIGIT_VALUES + 1] = {0};
    for (int32_t index = 0; index < count; index++) {
        next[(from[index] >> shift) % DIGIT_VALUES + 1]++;
    }
    for (int32_t digit = 1; digit < DIGIT_VALUES; digit++) {
        next[digit] += next[digit - 1];
    }
    for (int32_t index = 0; index < count; index++) {
        to[next[(from[index] >> shift) % DIGIT_VALUES]++] = from[index];
    }
}

throng_status tg_crowd_sort_agents(throng_crowd *crowd) {
    const int32_t count = crowd->agents.count;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->sort_keys, 2 * (int64_t)count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->spare_agents, count));
    uint64_t *keys = crowd->sort_keys.items;
    uint64_t *spare = keys + count;
    crowd->step.top_speed = 0;
    crowd->step.has_passers = false;
    for (int32_t index = 0; index < count; index++) {
        keys[index] = key_of(&crowd->agents.items[index], index);
        tg_step_allow_for(crowd, &crowd->agents.items[index]);
    }
    for (int32_t digit = 0; digit < KEY_DIGITS; digit++) {
        sort_by_digit(keys, spare, count, 32 + digit * DIGIT_BITS);
        TG_SWAP(uint64_t *, keys, spare);
    }
    for (int32_t index = 0; index < count; index++) {
        const uint32_t from = (uint32_t)keys[index];
        crowd->spare_agents.items[index] = crowd->agents.items[from];
        spare[index] = crowd->wants.items[from];
    }
    for (int32_t index = 0; index < count; index++) {
        crowd->agents.items[index] = crowd->spare_agents.items[index];
        crowd->wants.items[index] = (uint8_t)spare[index];
        crowd->units.items[crowd->agents.items[index].unit].agent = index;
    }
    tg_hash_rebuild(crowd);
    return THRONG_OK;
}
