/* The grid's invariants, for builds with assertions. */
#include "grid/classes.h"
#include "grid/islands.h"

/* Where a window's cell shows a cell of the map, both agree; and neighbours share an island. */
static bool is_sound_rim(const tg_layer *layer, int32_t sector, throng_cell rim) {
    const throng_cell corner = tg_window_corner(&layer->frame, sector);
    const throng_cell cell = {corner.x + rim.x, corner.y + rim.y};
    const bool is_open = tg_has_bit(layer->grounds[sector]->open[rim.y], rim.x);
    const throng_cell inner = {tg_clamp(rim.x, 1, TG_SECTOR), tg_clamp(rim.y, 1, TG_SECTOR)};
    const tg_key key = tg_make_key(sector, inner.x, inner.y);
    const bool is_joined =
        is_open && (inner.x == rim.x || inner.y == rim.y) && tg_layer_is_open(layer, key);
    return is_open == tg_layer_cell_is_open(layer, cell) &&
           (!is_joined ||
            tg_island_at(layer, key) == tg_island_at(layer, tg_key_of(&layer->frame, cell)));
}

void tg_layer_validate_sector(const tg_layer *layer, int32_t sector) {
    const tg_ground *ground = layer->grounds[sector];
    if (tg_home_of(&layer->frame, sector) != sector && !layer->sectors[sector].is_stacked) {
        TG_ASSERT(ground->lightest == TG_WALL_WEIGHT);
        return;
    }
    layer = tg_layer_of(layer, sector);
    (void)layer; /* only the assertions use it */
    tg_ground fresh;
    memcpy(fresh.weights, ground->weights, sizeof fresh.weights);
    tg_ground_measure(&fresh);
    TG_ASSERT(fresh.lightest == ground->lightest && fresh.heaviest == ground->heaviest);
    TG_ASSERT(fresh.lightest >= TG_PLAIN_WEIGHT && fresh.wall_edges == ground->wall_edges);
    TG_ASSERT(fresh.changing_rows == ground->changing_rows);
    for (int32_t band = 0; band < TG_BANDS; band++) {
        TG_ASSERT(fresh.lightest_columns[band] == ground->lightest_columns[band]);
    }
    for (int32_t place = 0; place < TG_WINDOW; place++) {
        TG_ASSERT(fresh.open[place] == layer->sectors[sector].ground.open[place]);
        TG_ASSERT(fresh.open[place] == ground->open[place]);
        TG_ASSERT(fresh.lightest_cells[place] == ground->lightest_cells[place]);
        TG_ASSERT(is_sound_rim(layer, sector, (throng_cell){place, 0}));
        TG_ASSERT(is_sound_rim(layer, sector, (throng_cell){place, TG_WINDOW - 1}));
        TG_ASSERT(is_sound_rim(layer, sector, (throng_cell){0, place}));
        TG_ASSERT(is_sound_rim(layer, sector, (throng_cell){TG_WINDOW - 1, place}));
    }
}

static bool are_links_published(const throng_grid *grid) {
    bool holds = !grid->links_edited && grid->jumps.count == grid->edited_jumps.count;
    for (int32_t index = 0; holds && index < grid->jumps.count; index++) {
        const tg_jump *jump = &grid->jumps.items[index];
        holds = jump->generation == grid->edited_jumps.items[index].generation &&
                (jump->classes == 0 ||
                 tg_slots_valid(&grid->link_slots, (uint32_t)index / 2, jump->generation));
    }
    return holds;
}

static bool is_occupancy_published(const throng_grid *grid, int32_t sector) {
    uint64_t rows[TG_SECTOR];
    tg_occupancy_gather(grid, sector, rows);
    return memcmp(rows, grid->occupancy.sectors[sector].rows, sizeof rows) == 0;
}

void tg_grid_validate(const throng_grid *grid, const tg_keys *edited) {
    TG_ASSERT(grid->obstacles.count == grid->obstacle_slots.generations.count);
    TG_ASSERT(are_links_published(grid));
    for (int32_t sector = 0; sector < grid->frame.sector_count; sector++) {
        TG_ASSERT(!grid->edited.listed[sector] && !grid->near_edit.listed[sector]);
        TG_ASSERT(!grid->occupancy.edited.listed[sector]);
        if (grid->occupancy.sectors != NULL && grid->occupancy.revision != 0 &&
            grid->occupancy.sectors[sector].revision == grid->occupancy.revision) {
            TG_ASSERT(is_occupancy_published(grid, sector));
        }
    }
    for (int32_t index = 0; index < tg_classes_in_all(grid); index++) {
        for (int32_t place = 0; place < edited->count; place++) {
            tg_layer_validate_sector(&tg_class_at(grid, index)->layer,
                                     (int32_t)edited->items[place]);
        }
    }
}
