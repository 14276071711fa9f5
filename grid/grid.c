/* Creating and destroying a grid. */
#include "grid/classes.h"

_Static_assert(TG_SECTOR == THRONG_SECTOR_SIDE, "the public and private sector sizes must agree");

static tg_frame frame_of(const throng_grid_def *def) {
    const int32_t columns = (def->width + TG_SECTOR - 1) / TG_SECTOR;
    const int32_t rows = (def->height + TG_SECTOR - 1) / TG_SECTOR;
    return (tg_frame){def->width,
                      def->height,
                      columns,
                      rows,
                      columns * rows,
                      def->origin,
                      .cell_size = def->cell_size};
}

static void *copy_cells(const throng_grid *grid, const void *from, size_t item_size) {
    const size_t count = (size_t)grid->frame.width * (size_t)grid->frame.height;
    if (from == NULL) {
        return tg_allocate_zeroed(&grid->runtime.allocator, count, item_size);
    }
    void *cells = tg_allocate(&grid->runtime.allocator, count, item_size);
    return cells != NULL ? memcpy(cells, from, count * item_size) : NULL;
}

static bool are_level(const float *heights, size_t count) {
    return memcmp(heights, heights + 1, (count - 1) * sizeof *heights) == 0;
}

static void init_heights(throng_grid *grid, const float *heights) {
    const size_t width = (size_t)grid->frame.width;
    if (heights != NULL && !are_level(heights, width * (size_t)grid->frame.height)) {
        grid->heights = copy_cells(grid, heights, sizeof *heights);
        grid->height_stride = grid->frame.width;
        return;
    }
    grid->heights = tg_allocate_zeroed(&grid->runtime.allocator, width, sizeof *heights);
    if (grid->heights != NULL && heights != NULL) {
        memcpy(grid->heights, heights, width * sizeof *heights);
    }
}

throng_status tg_grid_provide_heights(throng_grid *grid) {
    if (grid->height_stride > 0) {
        return THRONG_OK;
    }
    const size_t row_bytes = (size_t)grid->frame.width * sizeof *grid->heights;
    float *heights = tg_allocate(&grid->runtime.allocator, (size_t)grid->frame.height, row_bytes);
    if (heights == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t y = 0; y < grid->frame.height; y++) {
        memcpy(heights + (ptrdiff_t)y * grid->frame.width, grid->heights, row_bytes);
    }
    tg_release(&grid->runtime.allocator, grid->heights);
    grid->heights = heights;
    grid->height_stride = grid->frame.width;
    return THRONG_OK;
}

static throng_status init_sector_set(const throng_grid *grid, tg_sector_set *set) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    TG_TRY(TG_RESERVE(allocator, &set->list, grid->frame.sector_count));
    set->listed = tg_allocate_zeroed(allocator, (size_t)grid->frame.sector_count, sizeof(bool));
    return set->listed != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}

static void copy_rules(tg_class *class, const throng_class *rules) {
    class->rules = *rules;
    class->rules.paint_costs = NULL;
    for (int32_t paint = 0; paint < 256; paint++) {
        const float usual = paint == THRONG_PAINT_BLOCKED ? INFINITY : (float)tg_max(paint, 1);
        class->paint_costs[paint] = rules->paint_costs != NULL ? rules->paint_costs[paint] : usual;
    }
}

static throng_status init_grid(throng_grid *grid, const throng_grid_def *def) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    TG_TRY(tg_decks_create(grid, def));
    init_heights(grid, def->heights);
    grid->paint = copy_cells(grid, def->paint, sizeof *grid->paint);
    grid->cover = tg_allocate_zeroed(allocator, (size_t)tg_ground_sector_count(&grid->frame),
                                     sizeof *grid->cover);
    grid->height_ranges =
        tg_allocate(allocator, (size_t)grid->frame.sector_count, sizeof *grid->height_ranges);
    grid->revisions =
        tg_allocate(allocator, (size_t)grid->frame.sector_count, sizeof *grid->revisions);
    grid->digests =
        tg_allocate_zeroed(allocator, (size_t)grid->frame.sector_count, sizeof *grid->digests);
    grid->row_marks = tg_allocate(allocator, (size_t)def->width + 1, 1);
    grid->classes = tg_allocate_zeroed(allocator, (size_t)def->class_count, sizeof *grid->classes);
    if (grid->heights == NULL || grid->paint == NULL || grid->cover == NULL ||
        grid->height_ranges == NULL || grid->revisions == NULL || grid->digests == NULL ||
        grid->row_marks == NULL || grid->classes == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    grid->class_count = def->class_count;
    for (int32_t index = 0; index < def->class_count; index++) {
        copy_rules(&grid->classes[index], &def->classes[index]);
        TG_TRY(tg_class_init(grid, &grid->classes[index], index));
    }
    TG_TRY(init_sector_set(grid, &grid->edited));
    TG_TRY(init_sector_set(grid, &grid->occupancy.edited));
    return init_sector_set(grid, &grid->near_edit);
}

throng_status tg_grid_make(const throng_grid_def *def, throng_grid **grid) {
    throng_runtime runtime = def->runtime;
    TG_TRY(tg_runtime_resolve(&runtime));
    throng_grid *made = tg_allocate(&runtime.allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_grid){.runtime = runtime,
                          .frame = frame_of(def),
                          .height_step = def->height_step,
                          .water_level = def->water_level};
    const throng_status status = init_grid(made, def);
    if (status != THRONG_OK) {
        throng_grid_destroy(made);
        return status;
    }
    *grid = made;
    return THRONG_OK;
}

throng_status throng_grid_create(const throng_grid_def *def, throng_grid **grid) {
    if (grid == NULL || def == NULL || throng_grid_def_problem(def) != NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_grid_make(def, grid));
    tg_grid_mark_all(*grid);
    throng_grid_update(*grid);
    return THRONG_OK;
}

void throng_grid_destroy(throng_grid *grid) {
    if (grid == NULL) {
        return;
    }
    const throng_allocator allocator = grid->runtime.allocator;
    for (int32_t index = 0; index < grid->class_count; index++) {
        tg_class_free(grid, &grid->classes[index]);
    }
    while (grid->derived.count > 0) {
        tg_drop_last_derived_class(grid);
    }
    for (int32_t index = 0; index < grid->obstacles.count; index++) {
        tg_release(&allocator, grid->obstacles.items[index].points.items);
    }
    for (int32_t sector = 0; grid->cover != NULL && sector < tg_ground_sector_count(&grid->frame);
         sector++) {
        tg_release(&allocator, grid->cover[sector]);
    }
    tg_decks_destroy(grid);
    tg_slots_free(&allocator, &grid->obstacle_slots);
    tg_slots_free(&allocator, &grid->link_slots);
    TG_RELEASE_ALL(&allocator, grid->occupancy.counts, grid->occupancy.sectors,
                   grid->occupancy.edited.list.items, grid->occupancy.edited.listed);
    TG_RELEASE_ALL(&allocator, grid->heights, grid->paint, grid->cover, grid->screens,
                   grid->revisions, grid->digests, grid->height_ranges, grid->classes,
                   grid->edited.list.items, grid->edited.listed, grid->near_edit.list.items,
                   grid->near_edit.listed, grid->obstacles.items, grid->spare_outline.points.items,
                   grid->row_marks, grid->edited_jumps.items, grid->jumps.items,
                   grid->derived.items, grid->drawn.items, grid);
}

throng_status tg_grid_provide_counts(const throng_grid *grid, uint16_t **counts) {
    *counts = *counts != NULL ? *counts : copy_cells(grid, NULL, sizeof **counts);
    return *counts != NULL ? THRONG_OK : THRONG_OUT_OF_MEMORY;
}
