/* Hard walls. In its layer a unit is a disc whose radius, its margin, is at most half a cell. */
#ifndef TG_WALLS_H
#define TG_WALLS_H

#include "hpa/graph.h"

/* These four work in the layer's cells. Here a layer is the view from the level of the point. */

/* Pushes a point in an open cell away from the walls beside it, and round a corner that it
 * touches. */
throng_vec2 tg_push_clear(const tg_layer *layer, throng_vec2 point, float margin);
/* Where a step from an open cell ends. */
throng_vec2 tg_slide(const tg_layer *layer, throng_vec2 from, throng_vec2 to, float margin);
/* Whether a unit can stand at any finite point. */
bool tg_can_stand(const tg_layer *layer, throng_vec2 point, float margin);
/* Moves a game's place to the nearest where a unit fits, through any walls. False if there is none.
 */
bool tg_set_down(const tg_network *network, float margin, throng_place *place);

/* These three work in the map's cells. */

static inline float tg_ground_cost_at(const tg_layer *layer, throng_vec2 point) {
    return tg_weight_cost(tg_layer_weight(layer, tg_layer_key(layer, tg_shift(layer, point))));
}

/* How far a point can go in a straight line, up to `limit`. */
float tg_free_distance(const tg_layer *layer, throng_vec2 from, throng_vec2 direction, float limit);
bool tg_sees(const tg_layer *layer, throng_vec2 from, throng_vec2 to);

#endif
