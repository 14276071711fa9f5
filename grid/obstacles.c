/* Obstacles. Each cell counts those on it, so they overlap freely and leave the ground as
 * it was. */
#include "grid/cover.h"
#include "grid/gates.h"
#include "grid/outline.h"

/* Adds `change` to the count of every cell under an outline. Returns false if a count wrapped
 * upwards; the opposite change puts it back. */
static bool count_cover(throng_grid *grid, const tg_outline *outline, int32_t change) {
    tg_span bounds;
    if (!tg_outline_bounds(outline, &grid->frame, &bounds)) {
        return true;
    }
    bool fits = true;
    for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
        tg_outline_mark_row(outline, bounds, y, grid->row_marks);
        fits &= tg_is_drawn(outline) || tg_cover_count_row(grid, bounds, y, change);
        for (int32_t x = bounds.low.x;
             outline->is_opaque && outline->level == 0 && x <= bounds.high.x; x++) {
            uint16_t *screens = &grid->screens[tg_cell_index(&grid->frame, (throng_cell){x, y})];
            fits &= *screens + change * grid->row_marks[x] <= UINT16_MAX;
            *screens = (uint16_t)(*screens + change * grid->row_marks[x]);
        }
    }
    return fits;
}

static void mark(throng_grid *grid, const tg_outline *outline) {
    tg_span bounds;
    if (tg_outline_bounds(outline, &grid->frame, &bounds)) {
        tg_grid_mark(grid, bounds);
    }
}

/* Puts an outline on the map, in place of an old one if that is not NULL. */
static throng_status replace(throng_grid *grid, const tg_outline *old, const tg_outline *fresh) {
    TG_TRY(tg_cover_provide(grid, fresh));
    if (old != NULL) {
        count_cover(grid, old, -1);
    }
    if (!count_cover(grid, fresh, 1)) {
        count_cover(grid, fresh, -1);
        if (old != NULL) {
            count_cover(grid, old, 1);
        }
        return THRONG_LIMIT_REACHED;
    }
    if (old != NULL) {
        mark(grid, old);
    }
    mark(grid, fresh);
    return THRONG_OK;
}

/* The same for a shape, whose outline it leaves as the grid's spare one. */
static throng_status place(throng_grid *grid, throng_shape shape, const tg_outline *old) {
    TG_TRY(shape.level > 0 ? TG_RESERVE_MORE(&grid->runtime.allocator, &grid->drawn, 1)
                           : THRONG_OK);
    tg_outline *fresh = &grid->spare_outline;
    TG_TRY(tg_outline_set(fresh, &grid->runtime.allocator, &grid->frame, shape));
    fresh->is_opaque = old != NULL && old->is_opaque;
    fresh->teams = old != NULL ? old->teams : 0;
    fresh->classes = old != NULL ? old->classes : 0;
    return replace(grid, old, fresh);
}

/* There must be room, if it is newly drawn. */
static void list_if_drawn(throng_grid *grid, uint32_t index) {
    tg_keys_remove(&grid->drawn, index);
    if (tg_is_drawn(&grid->obstacles.items[index])) {
        (void)tg_keys_insert(&grid->runtime.allocator, &grid->drawn, index);
    }
}

throng_status throng_grid_add_obstacle(throng_grid *grid, throng_shape shape,
                                       throng_obstacle *obstacle) {
    if (grid == NULL || obstacle == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    TG_TRY(tg_slots_reserve(allocator, &grid->obstacle_slots));
    TG_TRY(TG_RESERVE_MORE(allocator, &grid->obstacles, grid->obstacle_slots.vacant.count == 0));
    TG_TRY(place(grid, shape, NULL));
    uint32_t index = 0;
    (void)tg_slots_prepare(allocator, &grid->obstacle_slots, &index);
    if (index == (uint32_t)grid->obstacles.count) {
        TG_APPEND(&grid->obstacles, (tg_outline){0});
    }
    TG_SWAP(tg_outline, grid->obstacles.items[index], grid->spare_outline);
    list_if_drawn(grid, index);
    *obstacle = (throng_obstacle){index, tg_slots_take(&grid->obstacle_slots)};
    return THRONG_OK;
}

static throng_status check_obstacle(const throng_grid *grid, throng_obstacle obstacle) {
    if (grid == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    return tg_slots_valid(&grid->obstacle_slots, obstacle.index, obstacle.generation)
               ? THRONG_OK
               : THRONG_STALE_HANDLE;
}

throng_status throng_grid_move_obstacle(throng_grid *grid, throng_obstacle obstacle,
                                        throng_shape shape) {
    TG_TRY(check_obstacle(grid, obstacle));
    TG_TRY(place(grid, shape, &grid->obstacles.items[obstacle.index]));
    TG_SWAP(tg_outline, grid->obstacles.items[obstacle.index], grid->spare_outline);
    list_if_drawn(grid, obstacle.index);
    return THRONG_OK;
}

throng_status throng_grid_remove_obstacle(throng_grid *grid, throng_obstacle obstacle) {
    TG_TRY(check_obstacle(grid, obstacle));
    count_cover(grid, &grid->obstacles.items[obstacle.index], -1);
    mark(grid, &grid->obstacles.items[obstacle.index]);
    tg_keys_remove(&grid->drawn, obstacle.index);
    tg_slots_give_back(&grid->obstacle_slots, obstacle.index);
    return THRONG_OK;
}

throng_status throng_grid_set_obstacle_opaque(throng_grid *grid, throng_obstacle obstacle,
                                              bool opaque) {
    TG_TRY(check_obstacle(grid, obstacle));
    TG_TRY(tg_grid_provide_counts(grid, &grid->screens));
    tg_outline *outline = &grid->obstacles.items[obstacle.index];
    tg_outline changed = *outline;
    changed.is_opaque = opaque;
    TG_TRY(replace(grid, outline, &changed));
    *outline = changed;
    return THRONG_OK;
}

throng_status throng_grid_set_gate(throng_grid *grid, throng_obstacle obstacle, uint32_t teams,
                                   uint32_t classes) {
    TG_TRY(check_obstacle(grid, obstacle));
    const uint32_t all_classes = (1U << grid->class_count) - 1;
    tg_outline *outline = &grid->obstacles.items[obstacle.index];
    tg_outline changed = *outline;
    changed.classes = teams == UINT32_MAX ? all_classes : classes & all_classes;
    /* A gate that all pass gives no team a class of its own. */
    changed.teams = changed.classes != all_classes ? teams : 0;
    if (changed.teams == outline->teams && changed.classes == outline->classes) {
        return THRONG_OK;
    }
    TG_TRY(TG_RESERVE_MORE(&grid->runtime.allocator, &grid->drawn, 1));
    TG_TRY(replace(grid, outline, &changed));
    *outline = changed;
    grid->gate_teams |= changed.teams;
    list_if_drawn(grid, obstacle.index);
    return THRONG_OK;
}
