/* Links: jumps between cells that are not neighbours. */
#include "grid/grid.h"

throng_link_def throng_link_default_def(void) {
    return (throng_link_def){.cost = 1, .classes = UINT32_MAX};
}

throng_status throng_grid_add_link(throng_grid *grid, const throng_link_def *def,
                                   throng_link *link) {
    if (grid == NULL || def == NULL || link == NULL || !tg_within(def->cost, 1, 1e6F) ||
        !(def->seconds >= 0)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_place(&grid->frame, (throng_place){def->from, def->from_level}));
    TG_TRY(tg_check_place(&grid->frame, (throng_place){def->to, def->to_level}));
    const throng_allocator *allocator = &grid->runtime.allocator;
    const int32_t count = 2 * (grid->link_slots.generations.count + 1);
    TG_TRY(TG_RESERVE(allocator, &grid->edited_jumps, count));
    TG_TRY(TG_RESERVE(allocator, &grid->jumps, count));
    uint32_t index = 0;
    TG_TRY(tg_slots_prepare(allocator, &grid->link_slots, &index));

    *link = (throng_link){index, tg_slots_take(&grid->link_slots)};
    const throng_vec2 from = tg_to_cells(&grid->frame, def->from);
    const throng_vec2 to = tg_to_cells(&grid->frame, def->to);
    tg_jump *jumps = &grid->edited_jumps.items[(size_t)index * 2];
    jumps[0] = jumps[1] = (tg_jump){.take_off = from,
                                    .landing = to,
                                    .cost = def->cost,
                                    .classes = def->classes,
                                    .generation = link->generation,
                                    .seconds = def->seconds,
                                    .take_off_level = (uint16_t)def->from_level,
                                    .landing_level = (uint16_t)def->to_level};
    TG_SWAP(throng_vec2, jumps[1].take_off, jumps[1].landing);
    TG_SWAP(uint16_t, jumps[1].take_off_level, jumps[1].landing_level);
    jumps[1].classes = def->two_way ? def->classes : 0;
    grid->edited_jumps.count = tg_max(grid->edited_jumps.count, 2 * (int32_t)index + 2);
    grid->links_edited = true;
    return THRONG_OK;
}

throng_status throng_grid_remove_link(throng_grid *grid, throng_link link) {
    if (grid == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (!tg_slots_valid(&grid->link_slots, link.index, link.generation)) {
        return THRONG_STALE_HANDLE;
    }
    memset(&grid->edited_jumps.items[(size_t)link.index * 2], 0, 2 * sizeof(tg_jump));
    tg_slots_give_back(&grid->link_slots, link.index);
    grid->links_edited = true;
    return THRONG_OK;
}
