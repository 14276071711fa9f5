/* The public calls: they check their arguments, and set the terms of a walk. */
#include "grid/islands.h"
#include "tide/step.h"

#include <float.h>

#define SHORTEST_PERIOD 1e-6
#define FIRST_SEARCH_CELLS 4096

static bool is_time(double time) {
    return fabs(time) <= THRONG_MAX_TIDE_TIME;
}

throng_tide_def throng_tide_default_def(void) {
    return (throng_tide_def){0};
}

const char *throng_tide_def_problem(const throng_tide_def *def) {
    if (def == NULL || def->marks == NULL || def->mark_count < 1 ||
        def->mark_count > THRONG_MAX_TIDE_MARKS) {
        return "there must be from 1 to 4096 marks";
    }
    const throng_tide_mark *marks = def->marks;
    const int32_t last = def->mark_count - 1;
    for (int32_t index = 0; index <= last; index++) {
        if (!is_time(marks[index].time) || !isfinite(marks[index].level)) {
            return "levels must be finite, and times within 1e12 seconds of 0";
        }
        if (index > 0 && marks[index].time < marks[index - 1].time) {
            return "the marks must be in order of time";
        }
    }
    if (marks[last].level != marks[0].level) {
        return "the last level must equal the first, to close the period";
    }
    if (last > 0 && marks[last].time - marks[0].time < SHORTEST_PERIOD) {
        return "the period must be a microsecond or more";
    }
    return NULL;
}

/* Growing from nothing would be a third of a small map's first search. */
static throng_status reserve_scratch(throng_tide *tide) {
    const int32_t cells = tide->grid->frame.width * tide->grid->frame.height;
    tide->first_spells = tg_allocate_zeroed(tide->allocator, (size_t)cells, sizeof(int32_t));
    if (tide->first_spells == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    const int32_t expected = tg_min(cells, FIRST_SEARCH_CELLS);
    TG_TRY(TG_RESERVE(tide->allocator, &tide->known_cells, expected));
    TG_TRY(TG_RESERVE(tide->allocator, &tide->spells, expected));
    return TG_RESERVE(tide->allocator, &tide->visits, 2 * expected);
}

throng_status throng_tide_create(const throng_grid *grid, const throng_tide_def *def,
                                 throng_tide **tide) {
    if (grid == NULL || tide == NULL || throng_tide_def_problem(def) != NULL) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_allocator *allocator = &grid->runtime.allocator;
    throng_tide *made = tg_allocate(allocator, 1, sizeof *made);
    if (made == NULL) {
        return THRONG_OUT_OF_MEMORY;
    }
    *made = (throng_tide){.grid = grid, .allocator = allocator};
    if (reserve_scratch(made) != THRONG_OK ||
        tg_water_init(&made->water, allocator, def) != THRONG_OK) {
        throng_tide_destroy(made);
        return THRONG_OUT_OF_MEMORY;
    }
    *tide = made;
    return THRONG_OK;
}

void throng_tide_destroy(throng_tide *tide) {
    if (tide == NULL) {
        return;
    }
    const throng_allocator *allocator = tide->allocator;
    TG_RELEASE_ALL(allocator, tide->water.marks, tide->first_spells, tide->known_cells.items,
                   tide->spells.items, tide->visits.items, tide->heap.items, tide->stops.items,
                   tide->points.items, tide);
}

float throng_tide_level_at(const throng_tide *tide, double time) {
    const tg_water *water = &tide->water;
    return is_time(time) ? (float)tg_water_level(water, tg_water_phase(water, time)) : NAN;
}

float throng_tide_wet_share(const throng_tide *tide, float height) {
    return (float)tg_water_wet_share(&tide->water, height);
}

throng_tide_route_def throng_tide_route_default_def(void) {
    return (throng_tide_route_def){.speed = 1, .height_scale = 1, .flood_cost = 1};
}

static bool is_valid(const throng_grid *grid, const throng_tide_route_def *def) {
    return tg_grid_has_class(grid, def->movement_class) && is_time(def->start_time) &&
           tg_within(def->speed, FLT_MIN, FLT_MAX) && tg_within(def->height_scale, 0, FLT_MAX) &&
           tg_within(def->margin, 0, FLT_MAX) && tg_within(def->flood_cost, 1, 1000) &&
           def->work_limit >= 0;
}

static double within_cell(double coordinate, int32_t cell) {
    return tg_min_double(tg_max_double(coordinate, cell), cell + (1 - 0x1p-32));
}

/* The grid picks the cell in floats, and its word is final. */
static tg_tide_position position_at(const tg_frame *frame, throng_vec2 position) {
    const throng_cell cell = tg_cell_of(tg_to_cells(frame, position));
    return (tg_tide_position){
        within_cell(((double)position.x - frame->origin.x) / frame->cell_size, cell.x),
        within_cell(((double)position.y - frame->origin.y) / frame->cell_size, cell.y), cell};
}

/* How far a position on the map may move when it is rounded to a float, with room to spare. */
static double position_blur(const tg_frame *frame) {
    const double offset = tg_max_float(fabsf(frame->origin.x), fabsf(frame->origin.y));
    return (offset / frame->cell_size + tg_max(frame->width, frame->height)) * 0x1p-22;
}

static tg_walk walk_for(const throng_tide *tide, const throng_tide_route_def *def) {
    const tg_frame *frame = &tide->grid->frame;
    const tg_water *water = &tide->water;
    tg_walk walk = {.def = def,
                    .grid = tide->grid,
                    .water = water,
                    .layer = &tide->grid->classes[def->movement_class].layer,
                    .start = position_at(frame, def->start),
                    .goal = position_at(frame, def->goal),
                    .start_phase = tg_water_phase(water, def->start_time),
                    .cell_time = (double)frame->cell_size / def->speed,
                    .climb_time = (double)def->height_scale / def->speed};
    /* A few of the clock's least steps, at the start and hundreds of periods later. */
    const double clock_blur =
        (fabs(def->start_time) + fabs(water->epoch) + 256 * water->period) * 0x1p-48;
    walk.instant = walk.cell_time * 0x1p-20 + clock_blur;
    walk.guard = 2 * walk.instant + walk.cell_time * position_blur(frame);
    return walk;
}

/* False if walls, or a goal that never dries, rule a route out. */
static bool is_worth_trying(const tg_walk *walk) {
    const tg_frame *frame = &walk->layer->frame;
    const tg_island island = tg_island_at(walk->layer, tg_key_of(frame, walk->start.cell));
    return island != TG_NO_ISLAND &&
           island == tg_island_at(walk->layer, tg_key_of(frame, walk->goal.cell)) &&
           tg_walk_brim(walk, walk->goal.cell) >= walk->water->lowest;
}

static double cost_of_stops(const throng_tide *tide, const tg_walk *walk, double surcharge) {
    double cost = 0;
    for (int32_t index = 0; index + 1 < tide->stops.count; index++) {
        const tg_stop *pair = &tide->stops.items[index];
        const tg_step step = tg_step_between(walk, pair[0].position, pair[1].position);
        cost += pair[0].wait +
                tg_step_toll(&step, tg_walk_floods(walk, pair[0].position.cell) ? surcharge : 0,
                             tg_walk_floods(walk, pair[1].position.cell) ? surcharge : 0);
    }
    return cost;
}

/* The earliest route comes first, since that is the quick way to learn whether there is one. A
 * search with a surcharge must then better it: alone it could end up dearer, because the cheapest
 * way to high ground may miss a tide that a quicker one catches. */
static throng_status find_stops(throng_tide *tide, const tg_walk *walk, throng_tide_route *route) {
    const double surcharge = walk->def->flood_cost - 1.0;
    TG_TRY(tg_tide_search(tide, walk, 0, INFINITY, route));
    if (route->outcome == THRONG_TIDE_REACHED && surcharge > 0) {
        TG_TRY(tg_tide_search(tide, walk, surcharge, cost_of_stops(tide, walk, surcharge), route));
        route->outcome = THRONG_TIDE_REACHED;
    }
    return THRONG_OK;
}

throng_status throng_tide_find(throng_tide *tide, const throng_tide_route_def *def,
                               throng_tide_route *route) {
    if (tide == NULL || def == NULL || route == NULL || !is_valid(tide->grid, def)) {
        return THRONG_INVALID_ARGUMENT;
    }
    TG_TRY(tg_check_position(&tide->grid->frame, def->start));
    TG_TRY(tg_check_position(&tide->grid->frame, def->goal));
    const tg_walk walk = walk_for(tide, def);
    throng_tide_route found = {.outcome = THRONG_TIDE_NO_ROUTE};
    if (tg_water_level(walk.water, walk.start_phase) > tg_walk_brim(&walk, walk.start.cell)) {
        found.outcome = THRONG_TIDE_WET_START;
    } else if (is_worth_trying(&walk)) {
        TG_TRY(find_stops(tide, &walk, &found));
    }
    if (found.outcome == THRONG_TIDE_REACHED) {
        TG_TRY(tg_tide_lay_out(tide, &walk, &found));
    }
    *route = found;
    return THRONG_OK;
}
