/* A direction at a real position. The wish is smooth: straight at the goal if that is in sight, or
 * else a blend of the four nearest cells. It is then confined so that a step of half a cell stays
 * within the cell and the neighbours that its code opens. Those are open and cheaper, so whatever
 * the wish, a unit neither enters a wall nor goes round in circles. */
#include "flowfield/field.h"

#include "grid/nearest.h"

/* The distance kept from a side that is shut but is no wall; it need only outweigh rounding. */
#define HAIR 0x1p-8F

/* However tight a door, a unit keeps this share of its speed towards it. */
#define LEAST_HEADWAY 0x1p-4F

/* A position, seen from its cell. */
typedef struct spot {
    const tg_tile *tile;
    int32_t x, y;       /* in the window */
    throng_vec2 offset; /* from the cell's top-left corner */
    uint16_t code;
    tg_sides open; /* as the ground is now, which may be newer than the code */
} spot;

static inline uint16_t code_near(const tg_tile *tile, int32_t x, int32_t y) {
    const int32_t side = TG_SIDE_SELF + (x > TG_SECTOR) - (x < 1) + 3 * ((y > TG_SECTOR) - (y < 1));
    const tg_tile *owner = tile->around[side];
    return owner != NULL && owner->shown
               ? owner->codes[tg_window_index(x, y) + tg_side_offset(side)]
               : 0;
}

/* Neighbours that point against the cell's own direction, as behind a pillar, are left out. */
static inline throng_vec2 blend(const spot *here) {
    const throng_vec2 own = tg_code_direction(here->code);
    const throng_vec2 lean = {fabsf(here->offset.x - 0.5F), fabsf(here->offset.y - 0.5F)};
    const int32_t far_x = here->x + (here->offset.x < 0.5F ? -1 : 1);
    const int32_t far_y = here->y + (here->offset.y < 0.5F ? -1 : 1);
    const throng_vec2 others[3] = {tg_code_direction(code_near(here->tile, far_x, here->y)),
                                   tg_code_direction(code_near(here->tile, here->x, far_y)),
                                   tg_code_direction(code_near(here->tile, far_x, far_y))};
    const float shares[3] = {lean.x * (1 - lean.y), (1 - lean.x) * lean.y, lean.x * lean.y};
    throng_vec2 sum = tg_scale(own, (1 - lean.x) * (1 - lean.y));
    for (int32_t index = 0; index < 3; index++) {
        const float share = tg_dot(own, others[index]) > 0 ? shares[index] : 0;
        sum = tg_add(sum, tg_scale(others[index], share));
    }
    return sum;
}

/* One side of the cell that must not be crossed, in a frame where x runs along it, the way that the
 * unit is going, and y points away from it. */
typedef struct fence {
    float to_corner; /* the distance along x to the side's far end */
    float room;      /* the distance from the side */
    bool is_wall;
    bool ends_at_wall; /* the cell beyond that end is a wall, so the end is a door jamb */
} fence;

static inline throng_vec2 keep_from(fence side, throng_vec2 wish, float margin) {
    const float keep = side.is_wall || side.ends_at_wall ? margin : HAIR;
    wish.y = tg_max_float(wish.y, keep - side.room);
    if (side.room >= keep || !side.ends_at_wall || side.is_wall) {
        return wish;
    }
    /* Pass the jamb on the tangent to a circle around it. */
    const float squared = side.to_corner * side.to_corner + side.room * side.room;
    const float length = sqrtf(tg_max_float(squared - keep * keep, 0));
    const throng_vec2 tangent = tg_normalise((throng_vec2){
        side.to_corner * length + side.room * keep, side.to_corner * keep - side.room * length});
    if (wish.y * tangent.x >= tangent.y * wish.x) {
        return wish;
    }
    return (throng_vec2){tg_max_float(tangent.x, LEAST_HEADWAY), tg_max_float(tangent.y, 0)};
}

/* A cell turned so that it opens towards +x, and perhaps +y as well. */
typedef struct view {
    const spot *here;
    int32_t forward, sideways; /* +x and +y, as steps between the bits of tg_sides */
    throng_vec2 offset;
} view;

static inline bool is_wall(const view *turned, int32_t forward, int32_t sideways) {
    return !tg_has_bit(turned->here->open,
                       TG_SIDE_SELF + forward * turned->forward + sideways * turned->sideways);
}

static inline throng_vec2 swap_axes(throng_vec2 vector) {
    return (throng_vec2){vector.y, vector.x};
}

static inline view swap_view(view turned) {
    return (view){turned.here, turned.sideways, turned.forward, swap_axes(turned.offset)};
}

/* Keeps from the side at y = 0 (−1) or y = 1 (1). */
static inline throng_vec2 keep_from_side(const view *turned, int32_t sideways, throng_vec2 wish,
                                         float margin) {
    const throng_vec2 flip = {1, (float)-sideways};
    const fence side = {1 - turned->offset.x,
                        sideways < 0 ? turned->offset.y : 1 - turned->offset.y,
                        is_wall(turned, 0, sideways), is_wall(turned, 1, sideways)};
    return tg_times(keep_from(side, tg_times(wish, flip), margin), flip);
}

static inline throng_vec2 confine_straight(view turned, throng_vec2 wish, float margin) {
    wish.x = tg_max_float(wish.x, 0.5F);
    /* The nearer side has the last word. */
    const int32_t nearer = turned.offset.y < 0.5F ? -1 : 1;
    wish = keep_from_side(&turned, -nearer, wish, margin);
    return keep_from_side(&turned, nearer, wish, margin);
}

static inline throng_vec2 confine_across(view turned, throng_vec2 wish, float margin) {
    if (wish.x + wish.y < 0.5F) {
        const uint16_t code = turned.here->code;
        wish = tg_normalise(tg_times(tg_code_direction(code), tg_code_quadrant(code)));
    }
    wish = keep_from_side(&turned, -1, wish, margin);
    const view swapped = swap_view(turned);
    return swap_axes(keep_from_side(&swapped, -1, swap_axes(wish), margin));
}

static inline throng_vec2 confine(const spot *here, throng_vec2 wish, float margin) {
    const throng_vec2 quadrant = tg_code_quadrant(here->code);
    const throng_vec2 middle = {0.5F, 0.5F};
    const view turned = {here, (int32_t)quadrant.x, 3 * (int32_t)quadrant.y,
                         tg_add(middle, tg_times(tg_subtract(here->offset, middle), quadrant))};
    wish = tg_times(wish, quadrant);
    if ((here->code & TG_CODE_MOVES) == TG_CODE_MOVES) {
        wish = confine_across(turned, wish, margin);
    } else if ((here->code & TG_CODE_OPENS_X) != 0) {
        wish = confine_straight(turned, wish, margin);
    } else {
        wish = swap_axes(confine_straight(swap_view(turned), swap_axes(wish), margin));
    }
    return tg_normalise(tg_times(wish, quadrant));
}

static throng_steer head_for(throng_vec2 point, throng_vec2 target, throng_steer_state state) {
    return (throng_steer){tg_normalise(tg_subtract(target, point)), state, false};
}

static throng_steer lead_out(const tg_field *field, throng_vec2 point) {
    /* Until the first plan, it is not known which side of a wall is the better. */
    if (!field->has_been_ready) {
        return (throng_steer){.state = THRONG_STEER_PENDING};
    }
    const tg_network *network = field->plan.network;
    const tg_key way_out =
        tg_way_out(network->layer, network->walls, point, tg_plan_reaches_goal, &field->plan);
    return way_out != TG_NO_KEY ? head_for(point, tg_key_centre(&network->layer->frame, way_out),
                                           THRONG_STEER_ESCAPING)
                                : (throng_steer){.state = THRONG_STEER_NOWHERE};
}

static throng_steer steer_at_stop(const tg_field *field, float margin, throng_vec2 point,
                                  tg_key key, uint16_t code) {
    const tg_layer *layer = tg_field_layer(field);
    if (code == 0) {
        return (throng_steer){.state = field->has_been_ready ? THRONG_STEER_OUTSIDE
                                                             : THRONG_STEER_PENDING};
    }
    if (code == TG_CODE_LINK) {
        return tg_field_hop_from(field, key) != NULL
                   ? head_for(point, tg_key_centre(&layer->frame, key), THRONG_STEER_LINK)
                   : (throng_steer){.state = THRONG_STEER_PENDING};
    }
    throng_steer steer =
        head_for(point, tg_goal_resting_point(&field->plan.goal, layer, key, margin),
                 code == TG_CODE_GOAL ? THRONG_STEER_ARRIVED : THRONG_STEER_NEAREST);
    steer.in_sight = code == TG_CODE_GOAL && tg_goal_is_point(&field->plan.goal) &&
                     tg_layer_weight(layer, key) == TG_PLAIN_WEIGHT && !tg_field_has_work(field);
    return steer;
}

/* Whether a new wall stands on a cell that the code opens. */
static bool is_barred(const spot *here) {
    const throng_vec2 quadrant = tg_code_quadrant(here->code);
    const int32_t x = (here->code & TG_CODE_OPENS_X) != 0 ? (int32_t)quadrant.x : 0;
    const int32_t y = (here->code & TG_CODE_OPENS_Y) != 0 ? (int32_t)quadrant.y : 0;
    return !tg_step_is_open(here->open, x, y);
}

throng_steer tg_field_steer(const tg_field *field, float margin, throng_vec2 point) {
    const tg_layer *layer = tg_field_layer(field);
    const throng_cell cell = tg_cell_of(point);
    if (!tg_layer_cell_is_open(layer, cell)) {
        return lead_out(field, point);
    }
    const tg_key key = tg_key_of(&layer->frame, cell);
    const uint16_t code = tg_field_code(field, key);
    if ((code & TG_CODE_MOVES) == 0) {
        return steer_at_stop(field, margin, point, key, code);
    }
    const spot here = {tg_field_tile(field, tg_key_sector(key)),
                       tg_key_x(key),
                       tg_key_y(key),
                       {point.x - (float)cell.x, point.y - (float)cell.y},
                       code,
                       tg_layer_open_around(layer, key)};
    if (is_barred(&here)) {
        return (throng_steer){.state = THRONG_STEER_PENDING};
    }
    const bool in_sight = tg_has_bit(here.tile->shown_sight[here.y], here.x);
    const throng_vec2 wish = in_sight ? tg_subtract(field->plan.goal.box.low, point) : blend(&here);
    return (throng_steer){confine(&here, tg_normalise(wish), margin), THRONG_STEER_MOVING,
                          in_sight && !tg_field_has_work(field)};
}
