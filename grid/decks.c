#include "grid/decks.h"

#include "grid/grid.h"

throng_status tg_decks_create(throng_grid *grid, const throng_grid_def *def) {
    if (def->deck_sectors == 0) {
        return THRONG_OK;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    tg_decks *decks = grid->decks = tg_allocate(allocator, 1, sizeof *decks);
    if (decks == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    const int32_t solid = grid->frame.sector_count;
    const int32_t count = solid + 1 + def->deck_sectors;
    *decks = (tg_decks){.levels = {.solid = solid, .end = solid + 1, .count = 1},
                        .climb = def->climb,
                        .headroom = def->headroom};
    tg_levels *levels = &decks->levels;
    levels->sectors = tg_allocate(allocator, (size_t)solid * THRONG_MAX_LEVELS, sizeof(uint16_t));
    levels->addresses = tg_allocate_zeroed(allocator, (size_t)count, sizeof(tg_address));
    levels->charts = tg_allocate_zeroed(allocator, (size_t)count, sizeof(tg_chart *));
    if (levels->sectors == NULL || levels->addresses == NULL || levels->charts == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t index = 0; index < solid * THRONG_MAX_LEVELS; index++) {
        levels->sectors[index] = (uint16_t)tg_min(index, solid);
    }
    for (int32_t sector = 0; sector < solid; sector++) {
        levels->addresses[sector].home = (uint16_t)sector;
    }
    grid->frame.levels = levels;
    grid->frame.sector_count = count;
    return TG_RESERVE(allocator, &decks->list, def->deck_sectors);
}

static uint32_t code_of(tg_address address) {
    return (uint32_t)address.level << 16 | address.home;
}

static void drop_last_deck(throng_grid *grid) {
    tg_decks *decks = grid->decks;
    tg_deck *deck = decks->list.items[--decks->list.count];
    tg_table_set(&decks->numbers, code_of(deck->address), 0);
    if (deck->ground_chart != NULL) {
        tg_table_set(&decks->numbers, deck->address.home, 0);
    }
    TG_RELEASE_ALL(&grid->runtime.allocator, deck->ground_chart, deck);
}

void tg_decks_destroy(throng_grid *grid) {
    tg_decks *decks = grid->decks;
    if (decks == NULL) {
        return;
    }
    while (decks->list.count > 0) {
        drop_last_deck(grid);
    }
    TG_RELEASE_ALL(&grid->runtime.allocator, decks->levels.sectors, decks->levels.addresses,
                   decks->levels.charts, decks->list.items, decks->numbers.items, decks->sheaves,
                   decks);
}

tg_deck *tg_find_deck(const tg_decks *decks, tg_address address) {
    const int32_t number = tg_table_get(&decks->numbers, code_of(address));
    return number != 0 ? decks->list.items[number - 1] : NULL;
}

throng_status tg_add_deck(throng_grid *grid, tg_address address) {
    const throng_allocator *allocator = &grid->runtime.allocator;
    tg_decks *decks = grid->decks;
    if (decks->list.count == tg_deck_capacity(&grid->frame)) {
        return THRONG_LIMIT_REACHED;
    }
    TG_TRY(tg_reserve_sheaves(grid, address.level + 1));
    TG_TRY(tg_table_reserve_more(allocator, &decks->numbers, 2));
    const bool is_first = tg_table_get(&decks->numbers, address.home) == 0;
    tg_deck *deck = tg_allocate_zeroed(allocator, 1, sizeof *deck);
    tg_chart *ground_chart = is_first ? tg_allocate_zeroed(allocator, 1, sizeof(tg_chart)) : NULL;
    if (deck == NULL || (is_first && ground_chart == NULL)) {
        TG_RELEASE_ALL(allocator, deck, ground_chart);
        return THRONG_OUT_OF_MEMORY;
    }
    for (int32_t y = 0; y < TG_SECTOR; y++) {
        for (int32_t x = 0; x < TG_SECTOR; x++) {
            deck->heights[y][x] = TG_NO_FLOOR;
        }
    }
    deck->address = address;
    deck->ground_chart = ground_chart;
    TG_APPEND(&decks->list, deck);
    tg_table_set(&decks->numbers, code_of(address), decks->list.count);
    if (is_first) {
        tg_table_set(&decks->numbers, address.home, decks->list.count);
    }
    return THRONG_OK;
}

void tg_publish_deck(tg_decks *decks) {
    tg_levels *levels = &decks->levels;
    const int32_t sector = levels->end++;
    const int32_t index = sector - tg_first_deck(levels);
    tg_deck *deck = decks->list.items[index];
    levels->count = tg_max(levels->count, deck->address.level + 1);
    levels->addresses[sector] = deck->address;
    tg_sectors_of_level(levels, deck->address.level)[deck->address.home] = (uint16_t)sector;
    levels->charts[sector] = &deck->chart;
    deck->chart.number = 2 * index;
    if (deck->ground_chart != NULL) {
        levels->charts[deck->address.home] = deck->ground_chart;
        deck->ground_chart->number = 2 * index + 1;
    }
}

/* One call's edit. */
typedef struct laying {
    throng_grid *grid;
    int32_t level;
    throng_area area;
    const float *heights;
    const uint8_t *paint;
} laying;

static tg_span cells_of(throng_area area) {
    return (tg_span){{area.x, area.y}, {area.x + area.width - 1, area.y + area.height - 1}};
}

/* The cells of the area that are within a reach of a sector. */
static tg_span cells_near(const laying *job, int32_t home, int32_t reach) {
    const throng_cell corner = tg_window_corner(&job->grid->frame, home);
    const tg_span cells = cells_of(job->area);
    return (tg_span){
        {tg_max(cells.low.x, corner.x + 1 - reach), tg_max(cells.low.y, corner.y + 1 - reach)},
        {tg_min(cells.high.x, corner.x + TG_SECTOR + reach),
         tg_min(cells.high.y, corner.y + TG_SECTOR + reach)}};
}

static int32_t index_in(throng_area area, int32_t x, int32_t y) {
    return (y - area.y) * area.width + x - area.x;
}

static bool lays_floor(const laying *job, int32_t x, int32_t y) {
    return job->heights != NULL && !isnan(job->heights[index_in(job->area, x, y)]);
}

static throng_status take_sector(const laying *job, int32_t home) {
    const tg_address address = {(uint16_t)home, (uint16_t)job->level};
    tg_decks *decks = job->grid->decks;
    if (decks != NULL && tg_find_deck(decks, address) != NULL) {
        return THRONG_OK;
    }
    const tg_span cells = cells_near(job, home, TG_DECK_REACH);
    for (int32_t y = cells.low.y; y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            if (lays_floor(job, x, y)) {
                return decks != NULL ? tg_add_deck(job->grid, address) : THRONG_LIMIT_REACHED;
            }
        }
    }
    return THRONG_OK;
}

static throng_status write_sector(const laying *job, int32_t home) {
    tg_deck *deck =
        tg_find_deck(job->grid->decks, (tg_address){(uint16_t)home, (uint16_t)job->level});
    const throng_cell first = tg_key_cell(&job->grid->frame, tg_make_key(home, 1, 1));
    const tg_span cells = cells_near(job, home, 0);
    for (int32_t y = cells.low.y; deck != NULL && y <= cells.high.y; y++) {
        for (int32_t x = cells.low.x; x <= cells.high.x; x++) {
            const int32_t index = index_in(job->area, x, y);
            const bool is_floor = lays_floor(job, x, y);
            deck->heights[y - first.y][x - first.x] = is_floor ? job->heights[index] : TG_NO_FLOOR;
            deck->paint[y - first.y][x - first.x] =
                is_floor && job->paint != NULL ? job->paint[index] : 0;
        }
    }
    return THRONG_OK;
}

static throng_status visit_sectors(const laying *job,
                                   throng_status (*visit)(const laying *job, int32_t home)) {
    const tg_frame *frame = &job->grid->frame;
    const tg_span sectors = tg_sectors_near(frame, cells_of(job->area), TG_DECK_REACH);
    for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
        for (int32_t column = sectors.low.x; column <= sectors.high.x; column++) {
            TG_TRY(visit(job, row * frame->columns + column));
        }
    }
    return THRONG_OK;
}

static bool are_floors_valid(const float *heights, int32_t count) {
    int32_t invalid = 0;
    for (int32_t index = 0; heights != NULL && index < count; index++) {
        invalid |= fabsf(heights[index]) > TG_MOST_HEIGHT;
    }
    return invalid == 0;
}

throng_status throng_grid_set_deck(throng_grid *grid, int32_t level, throng_area area,
                                   const float *heights, const uint8_t *paint) {
    TG_TRY(level > 0 && tg_is_level(level) ? tg_check_area(grid, area) : THRONG_INVALID_ARGUMENT);
    if (!are_floors_valid(heights, area.width * area.height)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const laying job = {grid, level, area, heights, paint};
    const int32_t count = grid->decks != NULL ? grid->decks->list.count : 0;
    const throng_status status = visit_sectors(&job, take_sector);
    while (status != THRONG_OK && grid->decks != NULL && grid->decks->list.count > count) {
        drop_last_deck(grid);
    }
    if (status != THRONG_OK || grid->decks == NULL) {
        return status;
    }
    tg_grid_mark(grid, cells_of(area));
    return visit_sectors(&job, write_sector);
}
