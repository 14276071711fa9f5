#include "crowd/walls.h"

#include "grid/nearest.h"
#include "grid/ray.h"

throng_vec2 tg_push_clear(const tg_layer *layer, throng_vec2 point, float margin) {
    const throng_cell cell = tg_cell_of(point);
    const tg_sides open = tg_layer_open_around(layer, tg_key_of(&layer->frame, cell));
    const throng_vec2 centre = tg_centre_of(cell);
    const int32_t step_x = point.x < centre.x ? -1 : 1;
    const int32_t step_y = point.y < centre.y ? -1 : 1;
    const bool wall_x = !tg_has_bit(open, TG_SIDE_SELF + step_x);
    const bool wall_y = !tg_has_bit(open, TG_SIDE_SELF + 3 * step_y);
    if (wall_x || wall_y) {
        const throng_vec2 inner = tg_box_nearest(tg_box_around(centre, 0.5F - margin), point);
        return (throng_vec2){wall_x ? inner.x : point.x, wall_y ? inner.y : point.y};
    }
    const throng_vec2 inwards = {(float)-step_x, (float)-step_y};
    const throng_vec2 corner = tg_subtract(centre, tg_scale(inwards, 0.5F));
    if (tg_has_bit(open, TG_SIDE_SELF + step_x + 3 * step_y) ||
        tg_distance(point, corner) >= margin) {
        return point;
    }
    /* The nudge gives a point on the corner itself a way to go. */
    const throng_vec2 away = tg_add(tg_subtract(point, corner), tg_scale(inwards, 0x1p-12F));
    return tg_add(corner, tg_scale(tg_normalise(away), margin));
}

/* Each axis moves alone, and at most one cell, so no wall can be jumped or squeezed through. */
throng_vec2 tg_slide(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin) {
    const tg_box own = tg_box_around(tg_centre_of(tg_cell_of(from)), 0.5F - margin);
    to = tg_box_nearest(tg_box_around(from, 0.9F), to);
    if (!tg_layer_cell_is_open(layer, tg_cell_of((throng_vec2){to.x, from.y}))) {
        to.x = tg_clamp_float(to.x, own.low.x, own.high.x);
    }
    if (!tg_layer_cell_is_open(layer, tg_cell_of(to))) {
        to.y = tg_clamp_float(to.y, own.low.y, own.high.y);
    }
    return tg_push_clear(layer, to, margin);
}

bool tg_can_stand(const tg_layer *layer, throng_vec2 point, float margin) {
    return tg_holds_point(&layer->frame, point) &&
           tg_layer_cell_is_open(layer, tg_cell_of(point)) &&
           tg_distance(tg_push_clear(layer, point, margin), point) < 0x1p-9F;
}

bool tg_set_down(const tg_network *network, float margin, throng_place *place) {
    throng_vec2 *point = &place->position;
    const tg_layer *layer = tg_layer_at(network->layer, place->level, *point);
    const tg_key key = tg_layer_key(layer, *point);
    if (!tg_layer_cell_is_open(layer, tg_cell_of(*point))) {
        tg_key free_key = tg_way_out(layer, network->walls, *point, NULL, NULL);
        free_key = free_key != TG_NO_KEY ? free_key : tg_way_out_of_wall(layer, key, NULL, NULL);
        if (free_key == TG_NO_KEY) {
            return false;
        }
        *point = tg_nearest_in_cell(tg_key_cell(&layer->frame, free_key), *point);
        layer = tg_layer_of(layer, tg_key_sector(free_key));
    }
    place->level = tg_level_at(layer, *point);
    *point = tg_push_clear(tg_layer_on(layer, place->level), *point, margin);
    return true;
}

float tg_free_distance(const tg_layer *layer, throng_vec2 from, throng_vec2 direction,
                       float limit) {
    /* The ray stops at the first cell off the map, so its end may lie beyond. */
    const throng_vec2 start = tg_shift(layer, from);
    throng_cell cell;
    float share = 0;
    const bool blocked =
        tg_ray_is_blocked(layer, start, tg_add(start, tg_scale(direction, limit)), &cell, &share);
    return blocked ? limit * share : limit;
}

bool tg_sees(const tg_layer *layer, throng_vec2 from, throng_vec2 to) {
    throng_cell cell;
    float share = 0;
    return !tg_ray_is_blocked(layer, tg_shift(layer, from), tg_shift(layer, to), &cell, &share);
}
