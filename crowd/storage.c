/* Keeps agents that are near each other on the map near each other in memory, and within that those
 * of one squad together, whatever order they were added in. */
#include "crowd/crowd.h"

#include "base/sort.h"

enum {
    BLOCK_BITS = 5 /* a block is 32 cells a side */
};

/* The block's row, its column, and the squad's low bits; then the agent. */
static uint64_t key_of(const tg_agent *agent, int32_t index) {
    const throng_cell cell = tg_cell_of(agent->position);
    const uint32_t key = (uint32_t)(cell.y >> BLOCK_BITS) << 16 |
                         (uint32_t)(cell.x >> BLOCK_BITS) << 8 | (uint8_t)agent->squad;
    return (uint64_t)key << 32 | (uint32_t)index;
}

throng_status tg_crowd_sort_agents(throng_crowd *crowd) {
    const int32_t count = crowd->agents.count;
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->sort_keys, 2 * (int64_t)count));
    TG_TRY(TG_RESERVE(crowd->allocator, &crowd->spare_agents, count));
    uint64_t *keys = crowd->sort_keys.items;
    crowd->step.top_speed = 0;
    crowd->step.has_passers = false;
    for (int32_t index = 0; index < count; index++) {
        keys[index] = key_of(&crowd->agents.items[index], index);
        tg_step_allow_for(crowd, &crowd->agents.items[index]);
    }
    const uint64_t *sorted = tg_sort_by_rank(keys, count);
    for (int32_t index = 0; index < count; index++) {
        const uint32_t from = (uint32_t)sorted[index];
        crowd->spare_agents.items[index] = crowd->agents.items[from];
        keys[index] = crowd->wants.items[from];
    }
    for (int32_t index = 0; index < count; index++) {
        crowd->agents.items[index] = crowd->spare_agents.items[index];
        crowd->wants.items[index] = (uint8_t)keys[index];
        crowd->units.items[crowd->agents.items[index].unit].agent = index;
    }
    tg_hash_rebuild(crowd);
    return THRONG_OK;
}
