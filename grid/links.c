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
    TG_TRY(tg_check_position(&grid->frame, def->from));
    TG_TRY(tg_check_position(&grid->frame, def->to));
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
    jumps[0] = (tg_jump){from, to, 0, 0, def->cost, def->classes, link->generation, def->seconds};
    jumps[1] = (tg_jump){
        to, from, 0, 0, def->cost, def->two_way ? def->classes : 0, link->generation, def->seconds};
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
