/* Gathers the sectors that edits touch, and brings what derives from them up to date. */
#include "grid/classes.h"

static void add_sectors(tg_sector_set *set, const tg_frame *frame, tg_span sectors) {
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            tg_sector_set_add(set, row * frame->columns + column);
        }
    }
}

/* Marks are made on the ground, and an update spreads them to the rest of each stack. */
static void add_stacks(tg_sector_set *set, const tg_levels *levels) {
    for (int32_t index = 0, count = set->list.count; index < count; index++) {
        int32_t stack[THRONG_MAX_LEVELS];
        const int32_t depth = tg_list_stack(levels, (int32_t)set->list.items[index], stack);
        for (int32_t place = 0; place < depth; place++) {
            tg_sector_set_add(set, stack[place]);
        }
    }
}

static void update_levels(throng_grid *grid) {
    tg_levels *levels = &grid->decks->levels;
    while (levels->end < tg_first_deck(levels) + grid->decks->list.count) {
        tg_publish_deck(grid->decks);
    }
    add_stacks(&grid->edited, levels);
    add_stacks(&grid->near_edit, levels);
    for (int32_t index = 0; index < grid->edited.list.count; index++) {
        const int32_t sector = (int32_t)grid->edited.list.items[index];
        if (sector < levels->solid && levels->charts[sector] != NULL) {
            tg_chart_stack(grid, sector);
            levels->revision = grid->revision;
        }
    }
}

void tg_grid_mark_all(throng_grid *grid) {
    for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
        tg_sector_set_add(&grid->edited, sector);
        tg_sector_set_add(&grid->near_edit, sector);
    }
}

void tg_grid_clear_marks(throng_grid *grid) {
    tg_sector_set_empty(&grid->edited);
    tg_sector_set_empty(&grid->near_edit);
}

void tg_grid_mark(throng_grid *grid, tg_span cells) {
    int32_t reach = 0;
    for (int32_t index = 0; index < tg_classes_in_all(grid); index++) {
        reach = tg_max(reach, tg_clearance_reach(&tg_class_at(grid, index)->clearance));
    }
    /* One cell more, because a window's rim repeats its neighbours' cells. */
    const int32_t margin = 1 + (grid->decks != NULL ? TG_CHART_REACH : 0);
    add_sectors(&grid->edited, &grid->frame, tg_sectors_near(&grid->frame, cells, margin));
    add_sectors(&grid->near_edit, &grid->frame,
                tg_sectors_near(&grid->frame, cells, reach + margin));
}

void tg_grid_widen_marks(throng_grid *grid) {
    const tg_frame *frame = &grid->frame;
    if (grid->edited.list.count > 0) {
        add_sectors(&grid->near_edit, frame,
                    (tg_span){{0, 0}, {frame->columns - 1, frame->rows - 1}});
    }
}

throng_status tg_grid_serve_size(throng_grid *grid, tg_class *class, int32_t size,
                                 tg_clearance *old) {
    const throng_allocator *allocator = &grid->runtime.allocator;

    if (size <= class->clearance.size_limit) {
        return THRONG_OK;
    }
    tg_clearance finer = {.revision = class->clearance.revision};
    const throng_status status = tg_clearance_init(&finer, allocator, &grid->frame, size);
    if (status != THRONG_OK) {
        tg_clearance_free(&finer, allocator);
        return status;
    }
    tg_clearance_measure(&finer, &grid->runtime, &class->layer, NULL);
    *old = class->clearance;
    class->clearance = finer;
    return THRONG_OK;
}

static tg_height_range measure_deck(const tg_chart *chart) {
    tg_height_range range = {INFINITY, -INFINITY};
    for (int32_t y = 0; chart != NULL && y < TG_WINDOW; y++) {
        for (uint64_t own = chart->own[y]; own != 0;) {
            const float height = chart->heights[tg_window_index(tg_take_bit(&own), y)];
            range = (tg_height_range){tg_min_float(range.low, height),
                                      tg_max_float(range.high, height)};
        }
    }
    return range;
}

static tg_height_range measure_ground(const throng_grid *grid, int32_t sector) {
    const tg_span span = tg_window_span(&grid->frame, sector);
    const int32_t width = span.high.x - span.low.x + 1;
    /* By column first, which the compiler can vectorise. */
    float lows[TG_WINDOW];
    float highs[TG_WINDOW];
    for (int32_t x = 0; x < TG_WINDOW; x++) {
        lows[x] = INFINITY;
        highs[x] = -INFINITY;
    }
    for (int32_t y = span.low.y; y <= (grid->height_stride > 0 ? span.high.y : span.low.y); y++) {
        const float *row = tg_heights_from(grid, (throng_cell){span.low.x, y});
        for (int32_t x = 0; x < width; x++) {
            lows[x] = tg_min_float(lows[x], row[x]);
            highs[x] = tg_max_float(highs[x], row[x]);
        }
    }
    tg_height_range range = {INFINITY, -INFINITY};
    for (int32_t x = 0; x < TG_WINDOW; x++) {
        range.low = tg_min_float(range.low, lows[x]);
        range.high = tg_max_float(range.high, highs[x]);
    }
    return range;
}

static void measure_heights(void *context, int32_t index, int32_t worker) {
    (void)worker;
    throng_grid *grid = context;
    const int32_t sector = (int32_t)grid->edited.list.items[index];
    grid->height_ranges[sector] = sector < tg_ground_sector_count(&grid->frame)
                                      ? measure_ground(grid, sector)
                                      : measure_deck(tg_chart_of(&grid->frame, sector));
    grid->revisions[sector] = grid->revision;
    grid->digests[sector] = 0;
}

static void update_class(throng_grid *grid, tg_class *class) {
    const uint32_t revision = class->layer.revision;
    const tg_weighing job = {grid, class};
    tg_layer_rebuild(&class->layer, &grid->runtime, &grid->edited.list, tg_weigh_class, &job);
    if (class->layer.revision != revision) {
        tg_clearance_follow(&class->clearance, &grid->runtime, &class->layer,
                            &grid->near_edit.list);
    }
}

static void publish_links(throng_grid *grid) {
    grid->jumps.count = 0;
    for (int32_t index = 0; index < grid->edited_jumps.count; index++) {
        TG_APPEND(&grid->jumps, grid->edited_jumps.items[index]);
    }
    grid->links_edited = false;
    grid->link_revision++;
}

void throng_grid_update(throng_grid *grid) {
    grid->revision += grid->edited.list.count > 0;
    if (grid->decks != NULL) {
        update_levels(grid);
    }
    tg_parallel_for(&grid->runtime, measure_heights, grid, grid->edited.list.count);
    for (int32_t index = 0; index < tg_classes_in_all(grid); index++) {
        update_class(grid, tg_class_at(grid, index));
    }
    const tg_keys edited = grid->edited.list;
    tg_grid_clear_marks(grid);
    tg_occupancy_publish(grid);
    if (grid->links_edited) {
        publish_links(grid);
    }
    TG_VALIDATE(tg_grid_validate(grid, &edited));
}
