/* A goal in a layer's terms, and the open cells that satisfy it. */
#ifndef TG_GOAL_H
#define TG_GOAL_H

#include "throng/goal.h"

#include "grid/layer.h"

typedef struct tg_goal {
    throng_goal_kind kind;
    tg_box box;    /* the point, the centre, the rectangle, or the bounds of the cells */
    float range;   /* a cell whose centre is this near the box satisfies the goal */
    tg_keys cells; /* a set, for THRONG_GOAL_CELLS; the keys are the ground's */
    int32_t level; /* as the game gave it */
} tg_goal;

throng_status tg_goal_check(const tg_frame *frame, throng_goal goal);
/* The goal must have passed the check. */
throng_status tg_goal_set(tg_goal *goal, const throng_allocator *allocator, const tg_layer *layer,
                          throng_goal source);
throng_status tg_goal_copy(tg_goal *goal, const throng_allocator *allocator, const tg_goal *source);

bool tg_goal_equal(const tg_goal *first, const tg_goal *second);

/* The view from the level that a goal now means. */
static inline const tg_layer *tg_goal_view(const tg_goal *goal, const tg_layer *layer) {
    return !tg_has_levels(layer)
               ? layer
               : tg_layer_at(layer, goal->level, tg_between(goal->box.low, goal->box.high, 0.5F));
}

static inline bool tg_goal_is_point(const tg_goal *goal) {
    return goal->kind == THRONG_GOAL_POINT || goal->kind == THRONG_GOAL_MOVING;
}

throng_status tg_goal_find_cells(const tg_goal *goal, const throng_allocator *allocator,
                                 const tg_layer *layer, tg_keys *cells);

/* One of those cells, on the side that faces a point, found without listing them. It is the point's
 * own if that is one. TG_NO_KEY if the cell there is blocked, or the goal is a set of cells. */
tg_key tg_goal_facing_cell(const tg_goal *goal, const tg_layer *layer, throng_vec2 point);

/* The open cell nearest to the goal on a set of islands, or on any for NULL. Else TG_NO_KEY. */
tg_key tg_goal_nearest_cell(const tg_goal *goal, const tg_layer *layer, const tg_keys *islands);

/* Where a unit comes to rest in a cell that satisfies the goal or stands in for it. */
throng_vec2 tg_goal_resting_point(const tg_goal *goal, const tg_layer *layer, tg_key key,
                                  float margin);

#endif
