/* Gathers the sectors that edits touch, and brings what derives from them up to date. */
#include "grid/classes.h"
#include "grid/gates.h"

static void add_sectors(tg_sector_set *set, const tg_frame *frame, tg_span sectors) {
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            tg_sector_set_add(set, row * frame->columns + column);
        }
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
    add_sectors(&grid->edited, &grid->frame, tg_sectors_near(&grid->frame, cells, 1));
    add_sectors(&grid->near_edit, &grid->frame, tg_sectors_near(&grid->frame, cells, reach + 1));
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

static void measure_heights(void *context, int32_t index, int32_t worker) {
    (void)worker;
    throng_grid *grid = context;
    const int32_t sector = (int32_t)grid->edited.list.items[index];
    const tg_span span = tg_window_span(&grid->frame, sector);
    const int32_t width = span.high.x - span.low.x + 1;
    /* By column first, which the compiler can vectorise. */
    float lows[TG_WINDOW];
    float highs[TG_WINDOW];
    for (int32_t x = 0; x < TG_WINDOW; x++) {
        lows[x] = INFINITY;
        highs[x] = -INFINITY;
    }
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        const float *row = &grid->heights[y * grid->frame.width + span.low.x];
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
    grid->height_ranges[sector] = range;
    grid->revisions[sector] = grid->revision;
    grid->digests[sector] = 0;
}

static void weigh_for_flyers(const tg_frame *frame, int32_t sector, tg_weight *weights) {
    const throng_cell corner = tg_window_corner(frame, sector);
    const tg_span span = tg_window_span(frame, sector);
    tg_weights_clear(weights);
    for (int32_t y = span.low.y; y <= span.high.y; y++) {
        for (int32_t x = span.low.x; x <= span.high.x; x++) {
            weights[tg_window_index(x - corner.x, y - corner.y)] = TG_PLAIN_WEIGHT;
        }
    }
}

void tg_weigh_class(const void *context, int32_t sector, tg_weight *weights) {
    const tg_weighing *job = context;
    const throng_grid *grid = job->grid;
    const int32_t number = job->class->number;
    if (number == THRONG_FLYING_CLASS) {
        weigh_for_flyers(&grid->frame, sector, weights);
    } else {
        const tg_class *defined = &grid->classes[tg_class_without_team(number)];
        TG_PICK_KERNEL(grid->runtime.simd, tg_grid_weigh)(grid, defined, sector, weights);
        tg_shut_gates(grid, number, sector, weights);
    }
}

static void update_class(throng_grid *grid, tg_class *class) {
    const uint32_t revision = class->layer.revision;
    const tg_weighing job = {grid, class};
    tg_layer_rebuild(&class->layer, &grid->runtime, &grid->edited.list, tg_weigh_class, &job);
    if (class->layer.revision != revision) {
        tg_clearance_measure(&class->clearance, &grid->runtime, &class->layer,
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
