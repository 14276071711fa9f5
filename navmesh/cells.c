/* Ground made of cells: laying its walls, and following a grid's edits a sector at a time. */
#include "navmesh/navmesh.h"

#include "grid/grid.h"
#include "navmesh/tracing.h"

static throng_vec2 corner_position(const tg_frame *frame, int32_t x, int32_t y) {
    return tg_to_world(frame, (throng_vec2){(float)x, (float)y});
}

tg_box tg_cells_box(const tg_frame *frame) {
    return (tg_box){frame->origin, corner_position(frame, frame->width, frame->height)};
}

bool tg_cells_complete_frame(tg_frame *frame) {
    if (frame->width < 1 || frame->width > THRONG_MAX_SIDE || frame->height < 1 ||
        frame->height > THRONG_MAX_SIDE ||
        !tg_within(frame->cell_size, 1 / THRONG_MAX_COORDINATE, THRONG_MAX_COORDINATE)) {
        return false;
    }
    frame->columns = (int32_t)tg_divide_up(frame->width, TG_SECTOR);
    frame->rows = (int32_t)tg_divide_up(frame->height, TG_SECTOR);
    frame->sector_count = frame->columns * frame->rows;
    return tg_navmesh_box_is_valid(tg_cells_box(frame));
}

throng_status tg_cells_init(throng_navmesh *navmesh, const tg_frame *frame, float tolerance) {
    tg_cells *cells = &navmesh->cells;
    const size_t count = (size_t)frame->sector_count;
    cells->frame = *frame;
    cells->tolerance = tolerance;
    cells->rows = tg_allocate_zeroed(&navmesh->allocator, count * TG_SECTOR, sizeof(uint64_t));
    cells->sectors = tg_allocate(&navmesh->allocator, count, sizeof *cells->sectors);
    cells->tracing = tg_allocate(&navmesh->allocator, 1, sizeof *cells->tracing);
    if (cells->rows == NULL || cells->sectors == NULL || cells->tracing == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    return TG_RESERVE(&navmesh->allocator, &cells->retraced, frame->sector_count);
}

static const tg_layer *layer_of(const throng_navmesh *navmesh) {
    return &navmesh->grid->classes[navmesh->movement_class].layer;
}

void tg_cells_copy_sector(throng_navmesh *navmesh, int32_t sector) {
    const uint64_t *open = layer_of(navmesh)->sectors[sector].ground.open;
    for (int32_t y = 0; y < TG_SECTOR; y++) {
        navmesh->cells.rows[sector * TG_SECTOR + y] = (open[y + 1] & TG_INNER_BITS) >> 1;
    }
}

/* `y` counts the map's rows. All is blocked off the map. */
static uint64_t row_at(const tg_cells *cells, int32_t column, int32_t y) {
    const bool is_on_map =
        y >= 0 && y < cells->frame.height && column >= 0 && column < cells->frame.columns;
    if (!is_on_map) {
        return 0;
    }
    const int32_t sector = tg_sector_at(&cells->frame, column, y / TG_SECTOR);
    return cells->rows[sector * TG_SECTOR + y % TG_SECTOR] &
           tg_bit_range(0, tg_min(cells->frame.width - column * TG_SECTOR, TG_SECTOR));
}

static void read_window(const tg_cells *cells, int32_t sector, uint64_t open[TG_WINDOW]) {
    const int32_t column = sector % cells->frame.columns;
    const int32_t top = tg_window_corner(&cells->frame, sector).y;
    for (int32_t y = 0; y < TG_WINDOW; y++) {
        open[y] = row_at(cells, column - 1, top + y) >> (TG_SECTOR - 1) |
                  row_at(cells, column, top + y) << 1 |
                  (row_at(cells, column + 1, top + y) & 1) << (TG_SECTOR + 1);
    }
}

static tg_point lattice_point(const throng_navmesh *navmesh, int32_t sector, tg_point corner) {
    const tg_frame *frame = &navmesh->cells.frame;
    const throng_cell rim = tg_window_corner(frame, sector);
    const throng_vec2 position = corner_position(frame, rim.x + 1 + corner.x, rim.y + 1 + corner.y);
    return tg_spot_round(tg_navmesh_spot(navmesh, position));
}

static throng_status lay_sector(throng_navmesh *navmesh, int32_t sector,
                                const uint64_t open[TG_WINDOW], int32_t *list) {
    tg_tracing *tracing = navmesh->cells.tracing;
    tg_trace_window(tracing, open);
    tg_simplify_chains(tracing, (double)navmesh->cells.tolerance / navmesh->cells.frame.cell_size);
    *list = TG_NONE;
    for (int32_t chain = 0; chain < tracing->chain_count; chain++) {
        int32_t place = tg_chain_start(tracing, chain);
        tg_point from = lattice_point(navmesh, sector, tracing->points[place]);
        while (++place < tracing->chain_ends[chain]) {
            if (tracing->is_kept[place]) {
                const tg_point to = lattice_point(navmesh, sector, tracing->points[place]);
                TG_TRY(tg_layout_add(&navmesh->layout, list, from, to, TG_GROUND_KEY));
                from = to;
            }
        }
    }
    return THRONG_OK;
}

throng_status tg_cells_lay(throng_navmesh *navmesh) {
    tg_cells *cells = &navmesh->cells;
    for (int32_t sector = 0; sector < cells->frame.sector_count; sector++) {
        uint64_t open[TG_WINDOW];
        read_window(cells, sector, open);
        TG_TRY(lay_sector(navmesh, sector, open, &cells->sectors[sector].segments));
    }
    return THRONG_OK;
}

static throng_status retrace_changes(throng_navmesh *navmesh) {
    tg_cells *cells = &navmesh->cells;
    const tg_layer *layer = layer_of(navmesh);
    cells->retraced.count = 0;
    for (int32_t sector = 0; sector < cells->frame.sector_count; sector++) {
        if (layer->revisions[sector] <= navmesh->seen_revision) {
            continue;
        }
        const uint64_t *open = layer->sectors[sector].ground.open;
        uint64_t was_open[TG_WINDOW];
        read_window(cells, sector, was_open);
        if (memcmp(open, was_open, sizeof was_open) != 0) {
            TG_APPEND(&cells->retraced, sector);
            TG_TRY(tg_layout_drop(&navmesh->layout, cells->sectors[sector].segments));
            TG_TRY(lay_sector(navmesh, sector, open, &cells->sectors[sector].new_segments));
        }
    }
    return THRONG_OK;
}

throng_status throng_navmesh_update(throng_navmesh *navmesh) {
    if (navmesh == NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    if (navmesh->grid == NULL || navmesh->seen_revision == layer_of(navmesh)->revision) {
        return THRONG_OK;
    }
    TG_TRY(tg_layout_end_edit(&navmesh->layout, retrace_changes(navmesh)));
    tg_cells *cells = &navmesh->cells;
    for (int32_t index = 0; index < cells->retraced.count; index++) {
        const int32_t sector = cells->retraced.items[index];
        cells->sectors[sector].segments = cells->sectors[sector].new_segments;
        tg_cells_copy_sector(navmesh, sector);
    }
    navmesh->seen_revision = layer_of(navmesh)->revision;
    return THRONG_OK;
}
