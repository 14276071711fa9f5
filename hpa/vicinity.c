/* Between places close together, the bend towards a portal would be much of the way, and could pick
 * the wrong door. So a window is cut out around both, across sector borders, and solved whole. */
#include "hpa/search.h"

#include "grid/ray.h"

/* Of the window, the least that must be left on either side of the two places. */
#define LEAST_ROOM 4.0F
/* The way is taken as the best if none that leaves the window could cost under this share of it. */
#define GOOD_SHARE 0.98F

/* The part of the window that lies in one sector. */
typedef struct part {
    const tg_ground *ground;
    throng_cell shift; /* from the sector's window to this one */
    tg_span cells;
} part;

/* Returns how many there are. */
static int32_t list_parts(const tg_layer *layer, throng_cell corner, part parts[4]) {
    int32_t count = 0;
    for (int32_t row = (corner.y + 1) / TG_SECTOR; row <= (corner.y + TG_SECTOR) / TG_SECTOR;
         row++) {
        for (int32_t column = (corner.x + 1) / TG_SECTOR;
             column <= (corner.x + TG_SECTOR) / TG_SECTOR; column++) {
            const throng_cell shift = {column * TG_SECTOR - 1 - corner.x,
                                       row * TG_SECTOR - 1 - corner.y};
            const tg_span cells = {
                {1 + tg_max(shift.x, 0), 1 + tg_max(shift.y, 0)},
                {TG_SECTOR + tg_min(shift.x, 0), TG_SECTOR + tg_min(shift.y, 0)}};
            parts[count++] = (part){layer->grounds[tg_sector_of_home(
                                        &layer->frame, row * layer->frame.columns + column)],
                                    shift, cells};
        }
    }
    return count;
}

static void copy_walls(tg_ground *restrict cut, part piece) {
    const int32_t first = piece.cells.low.x;
    const uint64_t columns = tg_bit_range(first, piece.cells.high.x + 1);
    for (int32_t y = piece.cells.low.y; y <= piece.cells.high.y; y++) {
        cut->open[y] |=
            piece.ground->open[y - piece.shift.y] >> (first - piece.shift.x) << first & columns;
    }
    cut->lightest = (tg_weight)tg_min(cut->lightest, piece.ground->lightest);
    cut->heaviest = (tg_weight)tg_max(cut->heaviest, piece.ground->heaviest);
    cut->wall_edges = tg_max(cut->wall_edges, piece.ground->wall_edges);
}

static void copy_weights(tg_ground *cut, part piece) {
    const int32_t first = piece.cells.low.x;
    for (int32_t y = piece.cells.low.y; y <= piece.cells.high.y; y++) {
        memcpy(&cut->weights[tg_window_index(first, y)],
               &piece.ground->weights[tg_window_index(first - piece.shift.x, y - piece.shift.y)],
               (size_t)(piece.cells.high.x + 1 - first) * sizeof(tg_weight));
    }
}

/* It has only what solving and groping read. Its rim is wall from the start, and stays so. */
static void cut_window(tg_ground *cut, throng_cell corner, const tg_layer *layer) {
    part parts[4];
    const int32_t count = list_parts(layer, corner, parts);
    memset(cut->open, 0, sizeof cut->open);
    cut->lightest = TG_WALL_WEIGHT;
    cut->heaviest = 0;
    cut->wall_edges = 0;
    for (int32_t index = 0; index < count; index++) {
        copy_walls(cut, parts[index]);
    }
    cut->changing_rows = tg_find_changing_rows(cut->open);
    for (int32_t index = 0; !tg_suits_pacing(cut) && index < count; index++) {
        copy_weights(cut, parts[index]);
    }
}

/* The window lies wholly within the map's sectors. */
static throng_cell corner_around(const tg_frame *frame, throng_vec2 middle) {
    return (throng_cell){
        tg_clamp((int32_t)middle.x - TG_SECTOR / 2, 0, (frame->columns - 1) * TG_SECTOR) - 1,
        tg_clamp((int32_t)middle.y - TG_SECTOR / 2, 0, (frame->rows - 1) * TG_SECTOR) - 1};
}

/* TG_NO_KEY for a cell outside the window. */
static tg_key key_within(const tg_cost_map *map, const tg_frame *frame, tg_key key) {
    const throng_cell cell = tg_key_cell(frame, key);
    const int32_t x = cell.x - map->corner.x;
    const int32_t y = cell.y - map->corner.y;
    return tg_key_level(frame, key) == frame->level && tg_min(x, y) >= 1 &&
                   tg_max(x, y) <= TG_SECTOR
               ? tg_make_key(0, x, y)
               : TG_NO_KEY;
}

static tg_key cheapest_target(const throng_search *search, const tg_frame *frame,
                              const tg_cost_map *map, float *cost) {
    tg_key best = TG_NO_KEY;
    *cost = TG_UNREACHED;
    for (int32_t index = 0; index < search->targets.count; index++) {
        const tg_key key = key_within(map, frame, search->targets.items[index]);
        if (key != TG_NO_KEY && tg_cost_map_at(map, key) < *cost) {
            *cost = tg_cost_map_at(map, key);
            best = key;
        }
    }
    return best;
}

/* Whether a way over the window's edge could cost less than this, by steps. */
static bool may_be_beaten(const tg_cost_map *map, tg_box targets, float cost) {
    for (int32_t place = 1; place <= TG_SECTOR; place++) {
        const tg_key edge[] = {tg_make_key(0, place, 1), tg_make_key(0, place, TG_SECTOR),
                               tg_make_key(0, 1, place), tg_make_key(0, TG_SECTOR, place)};
        for (int32_t side = 0; side < 4; side++) {
            const float so_far = tg_cost_map_steps(map, edge[side]);
            if (so_far >= cost) {
                continue;
            }
            const throng_vec2 centre = tg_cost_map_centre(map, edge[side]);
            const float rest =
                tg_octile_length(tg_subtract(centre, tg_box_nearest(targets, centre)));
            if (so_far + rest < cost) {
                return true;
            }
        }
    }
    return false;
}

/* The window shows one level, and a way over another may be better. */
static bool may_hold_join(const tg_layer *layer, const tg_cost_map *map) {
    return tg_has_levels(layer) &&
           tg_may_meet_join(layer, tg_cost_map_centre(map, tg_make_key(0, 1, 1)),
                            tg_cost_map_centre(map, tg_make_key(0, TG_SECTOR, TG_SECTOR)));
}

bool tg_search_cut_vicinity(throng_search *search, tg_key nearest_target) {
    const tg_layer *layer = tg_search_start_view(search);
    tg_vicinity *near = &search->vicinity;
    near->cost = TG_UNREACHED;
    near->is_best = false;
    const throng_vec2 start = tg_key_centre(&layer->frame, search->open_starts.items[0]);
    const throng_vec2 end = tg_key_centre(&layer->frame, nearest_target);
    if (tg_max_float(fabsf(end.x - start.x), fabsf(end.y - start.y)) > TG_SECTOR - 2 * LEAST_ROOM ||
        tg_key_level(&layer->frame, nearest_target) != layer->frame.level) {
        return false;
    }
    tg_cost_map *map = &near->map;
    map->corner = corner_around(&layer->frame, tg_between(start, end, 0.5F));
    cut_window(&near->ground, map->corner, layer);
    near->start = key_within(map, &layer->frame, search->open_starts.items[0]);
    tg_cost_map_seed(map, &near->ground, &near->start, 1);
    near->target = key_within(map, &layer->frame, nearest_target);
    return true;
}

void tg_search_solve_vicinity(throng_search *search) {
    const tg_layer *layer = tg_search_start_view(search);
    tg_vicinity *near = &search->vicinity;
    tg_cost_map *map = &near->map;
    tg_search_solve(search, map);
    near->target = cheapest_target(search, &layer->frame, map, &near->cost);
    if (near->target != TG_NO_KEY) {
        const tg_box targets =
            tg_keys_bounds(&layer->frame, search->targets.items, search->targets.count);
        near->is_best =
            !may_hold_join(layer, map) &&
            !may_be_beaten(map, targets, tg_cost_map_steps(map, near->target) * GOOD_SHARE);
    }
}
