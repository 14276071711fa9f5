#include "grid/classes.h"

tg_class *tg_find_class(const throng_grid *grid, int32_t number) {
    if (tg_grid_has_class(grid, number)) {
        return &grid->classes[number];
    }
    for (int32_t index = 0; index < grid->derived.count; index++) {
        if (grid->derived.items[index]->number == number) {
            return grid->derived.items[index];
        }
    }
    return NULL;
}

throng_status tg_check_class(const throng_grid *grid, int32_t number, const tg_class **class) {
    if (grid == NULL || !tg_names_class(grid, number)) {
        return THRONG_INVALID_ARGUMENT;
    }
    *class = tg_find_class(grid, number);
    return *class != NULL ? THRONG_OK : THRONG_NOT_READY;
}

throng_status tg_class_init(const throng_grid *grid, tg_class *class, int32_t number) {
    class->number = number;
    TG_TRY(tg_layer_init(&class->layer, &grid->runtime.allocator, &grid->frame, 1,
                         number == THRONG_FLYING_CLASS));
    return tg_clearance_init(&class->clearance, &grid->runtime.allocator, &grid->frame, 1);
}

void tg_class_free(const throng_grid *grid, tg_class *class) {
    tg_layer_free(&class->layer, &grid->runtime.allocator);
    tg_clearance_free(&class->clearance, &grid->runtime.allocator);
}

void tg_drop_last_derived_class(throng_grid *grid) {
    tg_class *class = grid->derived.items[--grid->derived.count];
    tg_class_free(grid, class);
    tg_release(&grid->runtime.allocator, class);
}

throng_status tg_add_derived_class(throng_grid *grid, int32_t number, tg_class **class) {
    TG_ASSERT(tg_names_class(grid, number) && tg_find_class(grid, number) == NULL);
    TG_TRY(TG_RESERVE_MORE(&grid->runtime.allocator, &grid->derived, 1));
    tg_class *made = tg_allocate_zeroed(&grid->runtime.allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    TG_APPEND(&grid->derived, made);
    const throng_status status = tg_class_init(grid, made, number);
    if (status != THRONG_OK) {
        tg_drop_last_derived_class(grid);
        return status;
    }
    *class = made;
    return THRONG_OK;
}

static void copy_weights(const void *context, int32_t sector, tg_weight *weights) {
    const tg_layer *layer = context;
    memcpy(weights, layer->grounds[sector]->weights, TG_WINDOW_CELLS * sizeof *weights);
}

static void build(const throng_grid *grid, tg_class *class, const tg_keys *sectors) {
    /* The cells hold pending edits, which no class may show before the others. */
    if (tg_is_team_class(class->number) && grid->edited.list.count > 0) {
        tg_layer_rebuild(&class->layer, &grid->runtime, sectors, copy_weights,
                         &grid->classes[tg_class_without_team(class->number)].layer);
    } else {
        tg_layer_rebuild(&class->layer, &grid->runtime, sectors, tg_weigh_class,
                         &(tg_weighing){grid, class});
    }
    tg_clearance_measure(&class->clearance, &grid->runtime, &class->layer, NULL);
}

throng_status tg_derive_class(throng_grid *grid, int32_t number, tg_class **class) {
    tg_keys sectors = {0};
    TG_TRY(TG_RESERVE(&grid->runtime.allocator, &sectors, grid->frame.sector_count));
    for (; sectors.count < grid->frame.sector_count; sectors.count++) {
        sectors.items[sectors.count] = (uint32_t)sectors.count;
    }
    const throng_status status = tg_add_derived_class(grid, number, class);
    if (status == THRONG_OK) {
        build(grid, *class, &sectors);
    }
    tg_release(&grid->runtime.allocator, sectors.items);
    return status;
}
