/* A game's questions about places: their levels and heights, and the nearest to a point in space.
 */
#include "grid/classes.h"
#include "grid/nearest.h"

/* Of a floor, by its own key. */
static float floor_height(const throng_grid *grid, tg_key key) {
    const tg_chart *chart = tg_chart_of(&grid->frame, tg_key_sector(key));
    return chart != NULL ? chart->heights[tg_key_index(key)]
                         : *tg_heights_from(grid, tg_key_cell(&grid->frame, key));
}

/* A floor stays level out to its edge. */
static float height_beside(const throng_grid *grid, tg_key key, int32_t across, int32_t down) {
    const tg_chart *chart = tg_chart_of(&grid->frame, tg_key_sector(key));
    const tg_key other =
        tg_make_key(tg_key_sector(key), tg_key_x(key) + across, tg_key_y(key) + down);
    const throng_cell cell = tg_key_cell(&grid->frame, other);
    const bool is_floor =
        chart != NULL ? chart->owners[tg_key_index(other)] < TG_UNSHOWN
                      : tg_holds_cell(&grid->frame, cell) &&
                            grid->paint[tg_cell_index(&grid->frame, cell)] != THRONG_PAINT_BLOCKED;
    return floor_height(grid, is_floor ? other : key);
}

float tg_height_on(const throng_grid *grid, int32_t level, throng_vec2 point) {
    const tg_layer *layer = tg_layer_at(&grid->classes[0].layer, level, point);
    const tg_key key = tg_layer_key(layer, point);
    const throng_vec2 offset = tg_subtract(point, tg_key_centre(&grid->frame, key));
    const int32_t across = offset.x < 0 ? -1 : 1;
    const int32_t down = offset.y < 0 ? -1 : 1;
    const float share = tg_min_float(fabsf(offset.x), 1);
    return tg_mix(
        tg_mix(floor_height(grid, key), height_beside(grid, key, across, 0), share),
        tg_mix(height_beside(grid, key, 0, down), height_beside(grid, key, across, down), share),
        tg_min_float(fabsf(offset.y), 1));
}

throng_status throng_grid_settle(const throng_grid *grid, throng_place *places, int32_t count,
                                 float *heights) {
    TG_TRY(grid != NULL ? tg_check_places(&grid->frame, places, count) : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        throng_place *place = &places[index];
        const throng_vec2 point = tg_to_cells(&grid->frame, place->position);
        place->level = tg_settle(&grid->frame, place->level, tg_cell_of(point));
        if (heights != NULL) {
            heights[index] = tg_height_on(grid, place->level, point);
        }
    }
    return THRONG_OK;
}

typedef struct altitude {
    const throng_grid *grid;
    float height;
} altitude;

static float rise_from_altitude(const void *context, tg_key key) {
    const altitude *from = context;
    return (floor_height(from->grid, key) - from->height) / from->grid->frame.cell_size;
}

throng_status throng_grid_nearest_place(const throng_grid *grid, int32_t movement_class,
                                        throng_vec2 position, float height, throng_place *place) {
    const tg_class *class = NULL;
    TG_TRY(place != NULL ? tg_check_class(grid, movement_class, &class) : THRONG_INVALID_ARGUMENT);
    const tg_frame *frame = &grid->frame;
    const throng_vec2 point = tg_to_cells(frame, position);
    if (!(tg_length(point) < INFINITY && fabsf(height) <= TG_MOST_HEIGHT)) {
        return THRONG_INVALID_ARGUMENT;
    }
    tg_nearest nearest = tg_nearest_to(tg_box_around(point, 0));
    nearest.rise = rise_from_altitude;
    nearest.rise_context = &(altitude){grid, height};
    tg_nearest_search(&class->layer, &nearest);
    if (nearest.key == TG_NO_KEY) {
        return THRONG_NOT_FOUND;
    }
    const throng_cell cell = tg_key_cell(frame, nearest.key);
    const throng_vec2 inside = tg_nearest_in_cell(cell, point);
    const bool is_over = tg_holds_point(frame, point) && tg_same_cell(cell, tg_cell_of(point));
    *place = (throng_place){is_over ? position : tg_to_world(frame, inside),
                            tg_key_level(frame, nearest.key)};
    return THRONG_OK;
}
