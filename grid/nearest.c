#include "grid/nearest.h"

#include "grid/islands.h"
#include "grid/ray.h"

static bool is_on_islands(const tg_layer *layer, const tg_nearest *nearest, int32_t sector,
                          int32_t region) {
    return nearest->islands == NULL ||
           tg_keys_contain(nearest->islands, tg_region_island(layer, sector, region));
}

static bool may_hold_answer(const tg_layer *layer, const tg_nearest *nearest, int32_t sector) {
    if (tg_box_gap(tg_sector_box(&layer->frame, sector), nearest->place) >= nearest->distance) {
        return false;
    }
    for (int32_t region = 0; region < layer->sectors[sector].regions.count; region++) {
        if (is_on_islands(layer, nearest, sector, region)) {
            return true;
        }
    }
    return false;
}

/* Tries a run's cells from `x` in one direction, for as long as they are nearer than the best. */
static void search_run(tg_nearest *nearest, int32_t sector, throng_cell corner, uint64_t run,
                       throng_cell from, int32_t direction) {
    for (int32_t x = from.x; tg_has_bit(run, x); x += direction) {
        float distance = tg_box_distance(
            nearest->place, tg_centre_of((throng_cell){corner.x + x, corner.y + from.y}));
        if (distance >= nearest->distance) {
            return;
        }
        const tg_key key = tg_make_key(sector, x, from.y);
        if (nearest->rise != NULL) {
            distance =
                tg_length((throng_vec2){distance, nearest->rise(nearest->rise_context, key)});
        }
        if (distance < nearest->distance &&
            (nearest->accepts == NULL || nearest->accepts(nearest->context, key))) {
            nearest->distance = distance;
            nearest->key = key;
        }
    }
}

static void search_sector(const tg_layer *layer, tg_nearest *nearest, int32_t number) {
    if (!may_hold_answer(layer, nearest, number)) {
        return;
    }
    const tg_sector *sector = &layer->sectors[number];
    const throng_cell corner = tg_window_corner(&layer->frame, number);
    const throng_vec2 middle = tg_between(nearest->place.low, nearest->place.high, 0.5F);
    const int32_t column = tg_layer_cell(layer, middle).x - corner.x;
    int32_t run_number = 0;
    for (int32_t y = 1; y <= TG_SECTOR; y++) {
        for (uint64_t open = sector->ground.open[y] & TG_INNER_BITS; open != 0;) {
            const uint64_t run = tg_take_run(&open);
            if (is_on_islands(layer, nearest, number,
                              tg_region_of_run(&sector->regions, run_number++))) {
                const int32_t x = tg_clamp(column, tg_lowest_bit(run), tg_highest_bit(run));
                search_run(nearest, number, corner, run, (throng_cell){x, y}, 1);
                search_run(nearest, number, corner, run, (throng_cell){x - 1, y}, -1);
            }
        }
    }
}

/* The level of the view goes first, and so wins a tie. */
static void search_stack(const tg_layer *layer, tg_nearest *nearest, int32_t home) {
    if (home == TG_NO_SECTOR) {
        return;
    }
    const int32_t first = tg_sector_of_home(&layer->frame, home);
    search_sector(layer, nearest, first);
    int32_t stack[THRONG_MAX_LEVELS];
    const int32_t depth =
        tg_has_levels(layer) ? tg_list_stack(layer->frame.levels, home, stack) : 0;
    for (int32_t place = 0; place < depth; place++) {
        if (stack[place] != first) {
            search_sector(layer, nearest, stack[place]);
        }
    }
}

static void search_rings(const tg_layer *layer, tg_nearest *nearest) {
    const tg_frame *frame = &layer->frame;
    const tg_span cells = {tg_layer_cell(layer, nearest->place.low),
                           tg_layer_cell(layer, nearest->place.high)};
    const tg_span core = tg_sectors_near(frame, cells, 0);
    const int32_t rings = tg_max(frame->columns, frame->rows);
    for (int32_t ring = 0; ring < rings && (float)((ring - 1) * TG_SECTOR) < nearest->distance;
         ring++) {
        const int32_t left = core.low.x - ring;
        const int32_t right = core.high.x + ring;
        for (int32_t row = core.low.y - ring; row <= core.high.y + ring; row++) {
            const bool whole = ring == 0 || row == core.low.y - ring || row == core.high.y + ring;
            for (int32_t column = left; column <= right; column += whole ? 1 : right - left) {
                search_stack(layer, nearest, tg_sector_at(frame, column, row));
            }
        }
    }
}

typedef struct standpoint {
    const tg_frame *frame;
    float elevation;
} standpoint;

static float rise_from_standpoint(const void *context, tg_key key) {
    const standpoint *from = context;
    return tg_key_level(from->frame, key) == from->frame->level
               ? 0
               : tg_elevation(from->frame, key) - from->elevation;
}

void tg_nearest_search(const tg_layer *layer, tg_nearest *nearest) {
    if (!tg_has_levels(layer)) {
        search_rings(layer, nearest);
        return;
    }
    const tg_key middle =
        tg_layer_key(layer, tg_between(nearest->place.low, nearest->place.high, 0.5F));
    const standpoint from = {&layer->frame, tg_elevation(&layer->frame, middle)};
    tg_nearest search = *nearest;
    if (search.rise == NULL) {
        search.rise = rise_from_standpoint;
        search.rise_context = &from;
    }
    search_rings(layer, &search);
    nearest->distance = search.distance;
    if (search.key != nearest->key) {
        nearest->key = tg_layer_cell_key(tg_layer_of(layer, tg_key_sector(search.key)),
                                         tg_key_cell(&layer->frame, search.key));
    }
}

tg_key tg_way_out_of_wall(const tg_layer *layer, tg_key start, tg_preference *prefers,
                          const void *context) {
    layer = tg_layer_of(layer, tg_key_sector(start));
    tg_nearest nearest = tg_nearest_to(tg_box_around(tg_key_centre(&layer->frame, start), 0));
    tg_nearest_search(layer, &nearest);
    if (nearest.key != TG_NO_KEY && prefers != NULL && !prefers(context, nearest.key)) {
        nearest.distance += 1;
        nearest.accepts = prefers;
        nearest.context = context;
        tg_nearest_search(layer, &nearest);
    }
    return nearest.key;
}

bool tg_is_wedged(const tg_layer *layer, const tg_layer *walls, throng_vec2 point) {
    return !tg_layer_cell_is_open(layer, tg_cell_of(point)) &&
           tg_layer_cell_is_open(tg_layer_on(walls, layer->frame.level),
                                 tg_cell_of(tg_unshift(layer, point)));
}

typedef struct onlooker {
    const tg_layer *layer, *walls;
    throng_vec2 position; /* in the map's cells */
} onlooker;

/* The line keeps a little way from corners, so that a unit that follows it cannot clip one. */
static bool is_in_view(const void *context, tg_key key) {
    const onlooker *view = context;
    const throng_vec2 target = tg_unshift(view->layer, tg_key_centre(&view->layer->frame, key));
    const throng_vec2 aside =
        tg_scale(tg_right_of(tg_normalise(tg_subtract(target, view->position))), 0x1p-4F);
    throng_cell cell;
    float share = 0;
    return !tg_ray_is_blocked(view->walls, view->position, tg_add(target, aside), &cell, &share) &&
           !tg_ray_is_blocked(view->walls, view->position, tg_subtract(target, aside), &cell,
                              &share) &&
           !tg_ray_is_blocked(view->walls, view->position, target, &cell, &share) &&
           tg_leads_to(view->walls, view->position, target, tg_key_level(&view->layer->frame, key));
}

tg_key tg_way_out(const tg_layer *layer, const tg_layer *walls, throng_vec2 point,
                  tg_preference *prefers, const void *context) {
    if (!tg_is_wedged(layer, walls, point)) {
        return tg_way_out_of_wall(layer, tg_layer_key(layer, point), prefers, context);
    }
    const onlooker view = {layer, tg_layer_on(walls, layer->frame.level), tg_unshift(layer, point)};
    tg_nearest nearest = tg_nearest_to(tg_box_around(point, 0));
    nearest.distance = (float)(TG_SECTOR + layer->size);
    nearest.accepts = is_in_view;
    nearest.context = &view;
    tg_nearest_search(layer, &nearest);
    return nearest.key;
}
