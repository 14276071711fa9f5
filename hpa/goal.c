#include "hpa/goal.h"

#include "grid/nearest.h"
#include "grid/ray.h"

throng_goal throng_goal_point(throng_vec2 point) {
    return (throng_goal){.kind = THRONG_GOAL_POINT, .low = point, .high = point};
}

throng_goal throng_goal_moving(throng_vec2 point) {
    return (throng_goal){.kind = THRONG_GOAL_MOVING, .low = point, .high = point};
}

throng_goal throng_goal_circle(throng_vec2 centre, float radius) {
    return (throng_goal){
        .kind = THRONG_GOAL_CIRCLE, .low = centre, .high = centre, .radius = radius};
}

throng_goal throng_goal_rectangle(throng_vec2 low, throng_vec2 high) {
    return (throng_goal){.kind = THRONG_GOAL_RECTANGLE, .low = low, .high = high};
}

throng_goal throng_goal_cells(const throng_cell *cells, int32_t count) {
    return (throng_goal){.kind = THRONG_GOAL_CELLS, .cells = cells, .cell_count = count};
}

static throng_status check_rectangle(const tg_frame *frame, throng_goal goal) {
    if (!tg_is_finite(goal.low) || !tg_is_finite(goal.high) || goal.low.x > goal.high.x ||
        goal.low.y > goal.high.y) {
        return THRONG_INVALID_ARGUMENT;
    }
    const tg_box box = {tg_to_cells(frame, goal.low), tg_to_cells(frame, goal.high)};
    return tg_holds_point(frame, tg_box_nearest(box, (throng_vec2){0, 0})) ? THRONG_OK
                                                                           : THRONG_OUT_OF_BOUNDS;
}

static throng_status check_cells(const tg_frame *frame, throng_goal goal) {
    if (goal.cells == NULL || goal.cell_count < 1) {
        return THRONG_INVALID_ARGUMENT;
    }
    for (int32_t index = 0; index < goal.cell_count; index++) {
        if (!tg_holds_cell(frame, goal.cells[index])) {
            return THRONG_OUT_OF_BOUNDS;
        }
    }
    return THRONG_OK;
}

throng_status tg_goal_check(const tg_frame *frame, throng_goal goal) {
    TG_TRY(tg_is_level(goal.level) ? THRONG_OK : THRONG_INVALID_ARGUMENT);
    switch (goal.kind) {
    case THRONG_GOAL_POINT:
    case THRONG_GOAL_MOVING:
    case THRONG_GOAL_CIRCLE:
        return goal.radius >= 0 && goal.radius < INFINITY ? tg_check_position(frame, goal.low)
                                                          : THRONG_INVALID_ARGUMENT;
    case THRONG_GOAL_RECTANGLE:
        return check_rectangle(frame, goal);
    case THRONG_GOAL_CELLS:
        return check_cells(frame, goal);
    }
    return THRONG_INVALID_ARGUMENT;
}

/* A span of map cells, in the layer's coordinates. */
static tg_box box_of_cells(const tg_layer *layer, tg_span cells) {
    const float shift = layer->shift;
    return (tg_box){{(float)cells.low.x + shift, (float)cells.low.y + shift},
                    {(float)cells.high.x + 1 + shift, (float)cells.high.y + 1 + shift}};
}

/* Rounds as an obstacle does, so that the same rectangle means the same cells. */
static tg_span cells_under(const tg_layer *layer, throng_goal rectangle) {
    const throng_vec2 hair = {0x1p-9F, 0x1p-9F};
    const throng_cell low =
        tg_layer_cell(layer, tg_add(tg_to_cells(&layer->frame, rectangle.low), hair));
    const throng_cell high =
        tg_layer_cell(layer, tg_subtract(tg_to_cells(&layer->frame, rectangle.high), hair));
    return (tg_span){low, {tg_max(low.x, high.x), tg_max(low.y, high.y)}};
}

static throng_status set_cells(tg_goal *goal, const throng_allocator *allocator,
                               const tg_layer *layer, throng_goal source) {
    TG_TRY(TG_RESERVE(allocator, &goal->cells, source.cell_count));
    tg_span bounds = {source.cells[0], source.cells[0]};
    for (int32_t index = 0; index < source.cell_count; index++) {
        const throng_cell cell = source.cells[index];
        TG_APPEND(&goal->cells, tg_ground_key(&layer->frame, cell));
        bounds = tg_span_including(bounds, cell);
    }
    goal->box = box_of_cells(layer, bounds);
    return tg_keys_make_set(allocator, &goal->cells);
}

throng_status tg_goal_set(tg_goal *goal, const throng_allocator *allocator, const tg_layer *layer,
                          throng_goal source) {
    goal->kind = source.kind;
    goal->level = source.level;
    goal->cells.count = 0;
    goal->range = (float)layer->size / 2;
    if (source.kind == THRONG_GOAL_CELLS) {
        return set_cells(goal, allocator, layer, source);
    }
    if (source.kind == THRONG_GOAL_RECTANGLE) {
        goal->box = box_of_cells(layer, cells_under(layer, source));
        return THRONG_OK;
    }
    goal->box = tg_box_around(tg_to_layer(layer, source.low), 0);
    goal->range = tg_max_float(source.radius / layer->frame.cell_size - TG_ROOT_TWO / 2, 0);
    return THRONG_OK;
}

throng_status tg_goal_copy(tg_goal *goal, const throng_allocator *allocator,
                           const tg_goal *source) {
    *goal = (tg_goal){source->kind, source->box, source->range, goal->cells, source->level};
    goal->cells.count = 0;
    return tg_keys_append(allocator, &goal->cells, &source->cells);
}

bool tg_goal_equal(const tg_goal *first, const tg_goal *second) {
    return first->kind == second->kind && first->level == second->level &&
           tg_same_point(first->box.low, second->box.low) &&
           tg_same_point(first->box.high, second->box.high) && first->range == second->range &&
           tg_keys_equal(&first->cells, &second->cells);
}

static throng_status add_cells_near(const throng_allocator *allocator, const tg_layer *layer,
                                    tg_box box, float range, tg_keys *cells) {
    const throng_cell low = tg_layer_cell(layer, tg_box_around(box.low, range).low);
    const throng_cell high = tg_layer_cell(layer, tg_box_around(box.high, range).high);
    for (int32_t y = low.y; y <= high.y; y++) {
        TG_TRY(TG_RESERVE_MORE(allocator, cells, high.x - low.x + 1));
        for (int32_t x = low.x; x <= high.x; x++) {
            const tg_key key = tg_layer_cell_key(layer, (throng_cell){x, y});
            if (tg_layer_is_open(layer, key) &&
                tg_box_distance(box, tg_centre_of((throng_cell){x, y})) <= range) {
                TG_APPEND(cells, key);
            }
        }
    }
    return THRONG_OK;
}

static tg_box box_of_key(const tg_layer *layer, tg_key key) {
    const throng_cell cell = tg_key_cell(&layer->frame, key);
    return box_of_cells(layer, (tg_span){cell, cell});
}

static const tg_layer *view_of_key(const tg_goal *goal, const tg_layer *layer, tg_key key) {
    return tg_layer_at(layer, goal->level, tg_shift(layer, tg_key_centre(&layer->frame, key)));
}

throng_status tg_goal_find_cells(const tg_goal *goal, const throng_allocator *allocator,
                                 const tg_layer *layer, tg_keys *cells) {
    cells->count = 0;
    for (int32_t index = 0; index < goal->cells.count; index++) {
        const tg_key key = goal->cells.items[index];
        const tg_layer *view = view_of_key(goal, layer, key);
        const float range =
            tg_layer_cell_is_open(view, tg_key_cell(&layer->frame, key)) ? 0 : goal->range;
        TG_TRY(add_cells_near(allocator, view, box_of_key(layer, key), range, cells));
    }
    if (goal->kind != THRONG_GOAL_CELLS) {
        layer = tg_goal_view(goal, layer);
        TG_TRY(add_cells_near(allocator, layer, goal->box, goal->range, cells));
        const throng_cell own = tg_cell_of(goal->box.low);
        if (goal->kind != THRONG_GOAL_RECTANGLE && tg_layer_cell_is_open(layer, own)) {
            TG_TRY(TG_PUSH(allocator, cells, tg_layer_cell_key(layer, own)));
        }
    }
    return tg_keys_make_set(allocator, cells);
}

static bool is_satisfied_by(const tg_goal *goal, throng_cell cell) {
    return tg_box_distance(goal->box, tg_centre_of(cell)) <= goal->range ||
           (goal->kind != THRONG_GOAL_RECTANGLE && tg_same_cell(cell, tg_cell_of(goal->box.low)));
}

tg_key tg_goal_facing_cell(const tg_goal *goal, const tg_layer *layer, throng_vec2 point) {
    layer = tg_goal_view(goal, layer);
    throng_cell cell = tg_cell_of(point);
    if (!is_satisfied_by(goal, cell)) {
        const throng_vec2 core = tg_box_nearest(goal->box, point);
        const throng_vec2 outwards = tg_normalise(tg_subtract(point, core));
        const float reach = tg_min_float(goal->range, tg_distance(point, core));
        cell = tg_cell_of(tg_add(core, tg_scale(outwards, reach)));
        /* The cell on the edge may have its centre just outside. */
        if (!is_satisfied_by(goal, cell)) {
            cell = tg_cell_of(tg_add(core, tg_scale(outwards, tg_max_float(reach - 0.75F, 0))));
        }
    }
    return goal->kind != THRONG_GOAL_CELLS && is_satisfied_by(goal, cell) &&
                   tg_layer_cell_is_open(layer, cell)
               ? tg_layer_cell_key(layer, cell)
               : TG_NO_KEY;
}

tg_key tg_goal_nearest_cell(const tg_goal *goal, const tg_layer *layer, const tg_keys *islands) {
    tg_nearest nearest = tg_nearest_to(goal->box);
    nearest.islands = islands;
    if (goal->kind != THRONG_GOAL_CELLS) {
        tg_nearest_search(tg_goal_view(goal, layer), &nearest);
    }
    for (int32_t index = 0; index < goal->cells.count; index++) {
        nearest.place = box_of_key(layer, goal->cells.items[index]);
        tg_nearest_search(view_of_key(goal, layer, goal->cells.items[index]), &nearest);
    }
    return nearest.key;
}

throng_vec2 tg_goal_resting_point(const tg_goal *goal, const tg_layer *layer, tg_key key,
                                  float margin) {
    if (!tg_goal_is_point(goal) || key != tg_layer_key(tg_goal_view(goal, layer), goal->box.low)) {
        return tg_key_centre(&layer->frame, key);
    }
    /* A point may stand right against a wall, though it keeps its distance on the way. */
    return margin > TG_LEAST_MARGIN || layer->size > 1
               ? tg_keep_off_walls(tg_layer_of(layer, tg_key_sector(key)), goal->box.low, margin)
               : goal->box.low;
}
