/* Straight lines over a layer. Points are in the layer's cells, and a line starts on the map. */
#ifndef TG_RAY_H
#define TG_RAY_H

#include "grid/layer.h"

/* Even a moving point keeps this far from walls, so that rounding cannot put it inside one. */
#define TG_LEAST_MARGIN 0x1p-5F

/* What a route's lines keep from walls: a hair less, since a gap that fits exactly must pass. */
static inline float tg_line_margin(float margin) {
    return margin - 0x1p-9F;
}

/* Exact tests work in fixed point, where this is one cell. */
#define TG_FIXED_ONE 65536

static inline int64_t tg_to_fixed(float cells) {
    return (int64_t)((double)cells * TG_FIXED_ONE);
}

/* Finds the first blocked cell and the share of the way to it. False if the way is free. */
bool tg_ray_is_blocked(const tg_layer *layer, throng_vec2 from, throng_vec2 to, throng_cell *cell,
                       float *share);

/* The cost of moving a square straight along a segment, `margin` being half its side: the length
 * of the segment in each cell times that cell's weight. TG_UNREACHED if the square meets a wall. */
float tg_line_cost(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin);

/* excess.c: how much more a free line costs than it would if each cell weighed `base`. */
float tg_line_excess(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float base);

/* Those keep to the view's chart. The rest, and a ray, pass from level to level as a walker would.
 */

/* These three are for a layer that has levels. The first is false if no deck is near. */
bool tg_may_meet_join(const tg_layer *layer, throng_vec2 from, throng_vec2 to);
float tg_cost_across_levels(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin);
int32_t tg_follow_levels(const tg_layer *layer, throng_vec2 from, throng_vec2 to);

static inline float tg_walk_cost(const tg_layer *layer, throng_vec2 from, throng_vec2 to,
                                 float margin) {
    return !tg_has_levels(layer) ? tg_line_cost(layer, from, to, margin)
                                 : tg_cost_across_levels(layer, from, to, margin);
}

/* The level on which a line ends, or leaves the map. Walls do not stop it. */
static inline int32_t tg_level_after(const tg_layer *layer, throng_vec2 from, throng_vec2 to) {
    return !tg_has_levels(layer) ? 0 : tg_follow_levels(layer, from, to);
}

/* Whether it ends on the floor that a level shows there. */
static inline bool tg_leads_to(const tg_layer *layer, throng_vec2 from, throng_vec2 to,
                               int32_t level) {
    return !tg_has_levels(layer) ||
           tg_follow_levels(layer, from, to) == tg_level_at(tg_layer_on(layer, level), to);
}

/* Moves a point within its open cell until it is `margin`, at most 0.5, from the walls
 * beside it. */
throng_vec2 tg_keep_off_walls(const tg_layer *layer, throng_vec2 point, float margin);

#endif
