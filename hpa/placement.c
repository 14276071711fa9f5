/* Whether a building can go up somewhere. */
#include "hpa/search.h"

#include "grid/cover.h"
#include "grid/outline.h"

throng_placement_def throng_placement_default_def(void) {
    return (throng_placement_def){0};
}

static bool lies_on_map(const tg_outline *outline, const tg_frame *frame) {
    bool is_on_map = true;
    for (int32_t index = 0; index < outline->points.count; index++) {
        const tg_fine_point point = outline->points.items[index];
        is_on_map &= tg_min(point.x, point.y) >= outline->radius &&
                     point.x + outline->radius <= frame->width * TG_FINE &&
                     point.y + outline->radius <= frame->height * TG_FINE;
    }
    return is_on_map;
}

static bool meets_drawn(const throng_grid *grid, int32_t sector, const uint64_t *rows) {
    uint64_t shared = 0;
    for (int32_t index = 0; index < grid->drawn.count; index++) {
        const tg_outline *outline = &grid->obstacles.items[grid->drawn.items[index]];
        uint64_t gate[TG_WINDOW];
        const bool is_near = outline->level == tg_sector_level(&grid->frame, sector) &&
                             tg_outline_rows(outline, &grid->frame, sector, gate);
        for (int32_t y = 0; is_near && y < TG_WINDOW; y++) {
            shared |= gate[y] & rows[y];
        }
    }
    return shared != 0;
}

static bool is_free_in(const throng_grid *grid, const tg_layer *walls, const tg_outline *outline,
                       int32_t sector) {
    uint64_t rows[TG_WINDOW];
    if (!tg_outline_rows(outline, &grid->frame, sector, rows)) {
        return true;
    }
    const tg_chart *chart = tg_chart_of(&grid->frame, sector);
    bool is_free = !meets_drawn(grid, sector, rows);
    for (int32_t y = 0; is_free && y < TG_WINDOW; y++) {
        const uint64_t apron = chart != NULL ? chart->apron[y] : 0;
        is_free = (rows[y] & (~walls->sectors[sector].ground.open[y] | apron)) == 0;
        while (outline->level == 0 && rows[y] != 0) {
            is_free &= !tg_is_covered(grid, sector, tg_window_index(tg_take_bit(&rows[y]), y));
        }
    }
    return is_free;
}

static bool is_free(const throng_grid *grid, const tg_layer *walls, const tg_outline *outline) {
    tg_span bounds;
    walls = tg_layer_on(walls, outline->level);
    bool holds = walls->frame.level == outline->level && lies_on_map(outline, &grid->frame);
    if (holds && tg_outline_bounds(outline, &grid->frame, &bounds)) {
        const tg_span sectors = tg_sectors_near(&grid->frame, bounds, 0);
        for (int32_t row = sectors.low.y; row <= sectors.high.y; row++) {
            for (int32_t column = sectors.low.x; holds && column <= sectors.high.x; column++) {
                const int32_t sector =
                    tg_sector_of_home(&walls->frame, tg_sector_at(&grid->frame, column, row));
                holds = tg_is_taken_sector(&grid->frame, sector) &&
                        is_free_in(grid, walls, outline, sector);
            }
        }
    }
    return holds;
}

/* A place that is blocked stands for the open cell nearest to it, as it would for a unit. */
static throng_status find_cells(throng_search *search, throng_goal place, tg_keys *cells) {
    const tg_layer *layer = search->plan.network->layer;
    TG_TRY(tg_goal_set(&search->plan.goal, search->allocator, layer, place));
    TG_TRY(tg_goal_find_cells(&search->plan.goal, search->allocator, layer, cells));
    const tg_key nearest =
        cells->count == 0 ? tg_goal_nearest_cell(&search->plan.goal, layer, NULL) : TG_NO_KEY;
    return nearest != TG_NO_KEY ? TG_PUSH(search->allocator, cells, nearest) : THRONG_OK;
}

/* Narrows a set of places, a bit each, to those that cannot be reached from one. */
static throng_status keep_unreached(throng_search *search, const throng_placement_def *def,
                                    const tg_outline *outline, int32_t from, uint64_t *places) {
    TG_TRY(tg_spread_set_ground(&search->spread, search->plan.network, outline));
    TG_TRY(find_cells(search, def->goals[from], &search->starts));
    TG_TRY(tg_spread_begin(&search->spread, &search->starts));
    for (uint64_t left = *places; left != 0;) {
        const int32_t to = tg_take_bit(&left);
        bool is_reached = false;
        TG_TRY(find_cells(search, def->goals[to], &search->targets));
        TG_TRY(tg_spread_to(&search->spread, &search->targets, &is_reached));
        *places &= is_reached ? ~tg_bit(to) : UINT64_MAX;
    }
    return THRONG_OK;
}

/* Links may go one way, so each place is tried as the start. */
static throng_status find_cut(throng_search *search, const throng_placement_def *def,
                              bool *cuts_off) {
    for (int32_t from = 0; from < def->goal_count && !*cuts_off; from++) {
        uint64_t unreached =
            UINT64_MAX >> (THRONG_MAX_PLACEMENT_GOALS - def->goal_count) & ~tg_bit(from);
        TG_TRY(keep_unreached(search, def, &search->outline, from, &unreached));
        uint64_t never_reached = unreached;
        TG_TRY(unreached != 0 ? keep_unreached(search, def, NULL, from, &never_reached)
                              : THRONG_OK);
        *cuts_off = unreached != never_reached;
    }
    return THRONG_OK;
}

throng_status throng_search_check_placement(throng_search *search, const throng_placement_def *def,
                                            throng_placement *placement) {
    if (search == NULL || def == NULL || placement == NULL ||
        (uint32_t)def->goal_count > THRONG_MAX_PLACEMENT_GOALS ||
        (def->goal_count > 0 && def->goals == NULL)) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_grid *grid = search->graph->grid;
    tg_body body;
    TG_TRY(tg_graph_find(search->graph, def->mover, &body, &search->plan.network));
    for (int32_t index = 0; index < def->goal_count; index++) {
        TG_TRY(tg_goal_check(&grid->frame, def->goals[index]));
    }
    TG_TRY(tg_outline_set(&search->outline, search->allocator, &grid->frame, def->shape));
    bool cuts_off = false;
    TG_TRY(body.movement_class != THRONG_FLYING_CLASS ? find_cut(search, def, &cuts_off)
                                                      : THRONG_OK);
    *placement =
        (throng_placement){is_free(grid, search->plan.network->walls, &search->outline), cuts_off};
    return THRONG_OK;
}
