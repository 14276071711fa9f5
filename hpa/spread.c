#include "hpa/spread.h"

#include "grid/outline.h"

void tg_spread_free(tg_spread *spread, const throng_allocator *allocator) {
    TG_RELEASE_ALL(allocator, spread->closed.items, spread->entered.items, spread->entries.items,
                   spread->waiting.items);
}

/* Closes the cells where the network's size no longer fits, beside a run of walls in one row. */
static throng_status close_beside(tg_spread *spread, tg_span walls) {
    const int32_t size = spread->network->layer->size;
    const int32_t reach = size / 2;
    for (int32_t down = -reach; down <= reach; down++) {
        int32_t left = reach;
        while (left >= 0 && tg_size_beside_wall(left, -down, size) == size) {
            left--;
        }
        /* A disc of even size stands on its cell's top-left corner. */
        const int32_t right = left + (size % 2 == 0);
        const tg_span run = {{walls.low.x - left, walls.low.y + down},
                             {walls.high.x + right, walls.low.y + down}};
        if (left >= 0) {
            TG_TRY(TG_PUSH(spread->network->allocator, &spread->closed, run));
            spread->closed_bounds =
                tg_span_including(tg_span_including(spread->closed_bounds, run.low), run.high);
        }
    }
    return THRONG_OK;
}

static throng_status close_outline(tg_spread *spread, const tg_outline *outline, tg_span bounds) {
    uint8_t marks[THRONG_MAX_SIDE + 1];
    spread->closed_bounds = bounds;
    spread->closed_level = outline->level;
    for (int32_t y = bounds.low.y; y <= bounds.high.y; y++) {
        tg_outline_mark_row(outline, bounds, y, marks);
        marks[bounds.high.x + 1] = 0;
        for (int32_t x = bounds.low.x, first = x; x <= bounds.high.x; x++) {
            if (marks[x] == 0) {
                first = x + 1;
            } else if (marks[x + 1] == 0) {
                TG_TRY(close_beside(spread, (tg_span){{first, y}, {x, y}}));
            }
        }
    }
    return THRONG_OK;
}

throng_status tg_spread_set_ground(tg_spread *spread, const tg_network *network,
                                   const tg_outline *outline) {
    const tg_frame *frame = &network->layer->frame;
    spread->network = network;
    spread->closed.count = 0;
    TG_TRY(TG_RESERVE(network->allocator, &spread->waiting, frame->sector_count));
    TG_TRY(TG_RESERVE(network->allocator, &spread->entries, frame->sector_count));
    while (spread->entries.count < frame->sector_count) {
        TG_APPEND(&spread->entries, 0);
    }
    tg_span bounds;
    return outline != NULL && tg_outline_bounds(outline, frame, &bounds)
               ? close_outline(spread, outline, bounds)
               : THRONG_OK;
}

/* NULL if it has not been entered. */
static tg_spread_sector *look_up(const tg_spread *spread, int32_t sector) {
    const int32_t entry = (int32_t)spread->entries.items[sector];
    return entry < spread->entered.count && spread->entered.items[entry].sector == sector
               ? &spread->entered.items[entry]
               : NULL;
}

/* The cells of a sector that show the same floor as the outline's level does. */
static void find_closable(const tg_spread *spread, int32_t sector, uint64_t cells[TG_WINDOW]) {
    const tg_frame *frame = &spread->network->layer->frame;
    const bool is_same = tg_sector_level(frame, sector) == spread->closed_level;
    memset(cells, is_same ? 0xff : 0, TG_WINDOW * sizeof *cells);
    if (!is_same && tg_chart_of(frame, sector) != NULL) {
        const tg_chart *other =
            tg_chart_of(frame, tg_sector_in_stack(frame->levels, sector, spread->closed_level));
        (void)(other != NULL && tg_find_twins(tg_chart_of(frame, sector), other, cells));
    }
}

static void find_open(const tg_spread *spread, tg_spread_sector *cells) {
    const tg_layer *layer = spread->network->layer;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        cells->open[y] = layer->sectors[cells->sector].ground.open[y] & TG_INNER_BITS;
    }
    const throng_cell corner = tg_window_corner(&layer->frame, cells->sector);
    const tg_span bounds = spread->closed_bounds;
    if (bounds.low.x > corner.x + TG_SECTOR || bounds.high.x <= corner.x ||
        bounds.low.y > corner.y + TG_SECTOR || bounds.high.y <= corner.y) {
        return;
    }
    uint64_t closable[TG_WINDOW];
    find_closable(spread, cells->sector, closable);
    for (int32_t index = 0; index < spread->closed.count; index++) {
        const tg_span run = spread->closed.items[index];
        const int32_t y = tg_clamp(run.low.y - corner.y, 0, TG_WINDOW - 1);
        cells->open[y] &=
            ~(closable[y] & tg_bit_range(tg_clamp(run.low.x - corner.x, 0, TG_WINDOW),
                                         tg_clamp(run.high.x + 1 - corner.x, 0, TG_WINDOW)));
    }
}

/* Reaches those of some cells, in one row of a sector, that are open. */
static throng_status reach(tg_spread *spread, int32_t sector, int32_t y, uint64_t columns) {
    if (sector == TG_NO_SECTOR || columns == 0) {
        return THRONG_OK;
    }
    tg_spread_sector *cells = look_up(spread, sector);
    if (cells == NULL) {
        TG_TRY(TG_PUSH(spread->network->allocator, &spread->entered,
                       ((tg_spread_sector){.sector = sector})));
        spread->entries.items[sector] = (uint32_t)spread->entered.count - 1;
        cells = &spread->entered.items[spread->entered.count - 1];
        find_open(spread, cells);
    }
    columns &= cells->open[y] & ~cells->reached[y];
    cells->reached[y] |= columns;
    if (columns != 0 && !cells->is_waiting) {
        const tg_box box = tg_sector_box(&spread->network->layer->frame, sector);
        tg_heap_push(&spread->waiting, tg_box_distance(box, spread->aim), (uint32_t)sector);
        cells->is_waiting = true;
    }
    return THRONG_OK;
}

static throng_status reach_cell(tg_spread *spread, tg_key key) {
    return reach(spread, tg_key_sector(key), tg_key_y(key), tg_bit(tg_key_x(key)));
}

static bool has_reached(const tg_spread *spread, tg_key key) {
    const tg_spread_sector *cells = look_up(spread, tg_key_sector(key));
    return cells != NULL && tg_has_bit(cells->reached[tg_key_y(key)], tg_key_x(key));
}

/* Takes in each run of a row that touches what has been reached. Returns whether any was new. */
static bool fill_row(tg_spread_sector *cells, int32_t y) {
    const uint64_t before = cells->reached[y];
    const uint64_t touched = cells->reached[y - 1] | before | cells->reached[y + 1];
    for (uint64_t left = cells->open[y]; (left & touched) != 0;) {
        const uint64_t run = tg_take_run(&left);
        cells->reached[y] |= (run & touched) != 0 ? run : 0;
    }
    return cells->reached[y] != before;
}

static throng_status reach_twins(tg_spread *spread, int32_t sector, const uint64_t *reached) {
    const tg_levels *levels = spread->network->layer->frame.levels;
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth = tg_list_stack(levels, sector, stack);
    for (int32_t place = 0; place < depth; place++) {
        uint64_t twins[TG_WINDOW];
        const bool has_twins =
            stack[place] != sector &&
            tg_find_twins(levels->charts[sector], levels->charts[stack[place]], twins);
        for (int32_t y = 1; has_twins && y <= TG_SECTOR; y++) {
            TG_TRY(reach(spread, stack[place], y, reached[y] & twins[y]));
        }
    }
    return THRONG_OK;
}

static throng_status flood_sector(tg_spread *spread, int32_t sector) {
    tg_spread_sector *cells = look_up(spread, sector);
    cells->is_waiting = false;
    for (int32_t y = 1; y <= TG_SECTOR;) {
        y = fill_row(cells, y) ? tg_max(y - 1, 1) : y + 1;
    }
    /* Entering another sector may move this one. */
    uint64_t reached[TG_WINDOW];
    memcpy(reached, cells->reached, sizeof reached);
    const tg_frame *frame = &spread->network->layer->frame;
    TG_TRY(spread->network->layer->sectors[sector].is_stacked ? reach_twins(spread, sector, reached)
                                                              : THRONG_OK);
    const int32_t west = tg_sector_beside(frame, sector, TG_SIDE_SELF - 1);
    const int32_t east = tg_sector_beside(frame, sector, TG_SIDE_SELF + 1);
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        TG_TRY(reach(spread, west, y, (reached[y] >> 1 & 1) << TG_SECTOR));
        TG_TRY(reach(spread, east, y, reached[y] >> TG_SECTOR << 1));
    }
    TG_TRY(reach(spread, tg_sector_beside(frame, sector, TG_SIDE_SELF - 3), TG_SECTOR, reached[1]));
    return reach(spread, tg_sector_beside(frame, sector, TG_SIDE_SELF + 3), 1, reached[TG_SECTOR]);
}

static throng_status take_jumps(tg_spread *spread) {
    const tg_jumps *jumps = &spread->network->jumps;
    for (int32_t index = 0; index < jumps->count; index++) {
        if (jumps->items[index].classes != 0 && has_reached(spread, jumps->items[index].from)) {
            TG_TRY(reach_cell(spread, jumps->items[index].to));
        }
    }
    return THRONG_OK;
}

throng_status tg_spread_begin(tg_spread *spread, const tg_keys *starts) {
    spread->entered.count = 0;
    spread->waiting.count = 0;
    for (int32_t index = 0; index < starts->count; index++) {
        TG_TRY(reach_cell(spread, starts->items[index]));
    }
    return THRONG_OK;
}

static bool has_reached_any(const tg_spread *spread, const tg_keys *ends, int32_t first,
                            int32_t end) {
    while (first < end && !has_reached(spread, ends->items[first])) {
        first++;
    }
    return first < end;
}

throng_status tg_spread_to(tg_spread *spread, const tg_keys *ends, bool *is_reached) {
    *is_reached = has_reached_any(spread, ends, 0, ends->count);
    if (ends->count == 0) {
        return THRONG_OK;
    }
    spread->aim = tg_key_centre(&spread->network->layer->frame, ends->items[0]);
    while (!*is_reached) {
        TG_TRY(spread->waiting.count == 0 ? take_jumps(spread) : THRONG_OK);
        if (spread->waiting.count == 0) {
            break;
        }
        const int32_t sector = (int32_t)tg_heap_pop(&spread->waiting);
        TG_TRY(flood_sector(spread, sector));
        *is_reached =
            has_reached_any(spread, ends, tg_keys_lower_bound(ends, tg_make_key(sector, 0, 0)),
                            tg_keys_lower_bound(ends, tg_make_key(sector + 1, 0, 0)));
    }
    return THRONG_OK;
}
