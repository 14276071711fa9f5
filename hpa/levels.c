/* The levels of a path. Each line is walkable, so they follow from the level of its start. */
#include "hpa/search.h"

#include "grid/ray.h"

void tg_label_waypoints(const tg_layer *layer, tg_waypoints *waypoints, int32_t first) {
    for (int32_t index = first + 1; tg_has_levels(layer) && index < waypoints->count; index++) {
        throng_waypoint *next = &waypoints->items[index];
        if (next->link.generation == 0) {
            next->level = tg_follow_levels(tg_layer_on(layer, next[-1].level), next[-1].position,
                                           next->position);
        }
    }
}

bool tg_waypoints_may_meet_join(const tg_layer *layer, const tg_waypoints *waypoints) {
    for (int32_t index = 1; tg_has_levels(layer) && index < waypoints->count; index++) {
        const throng_waypoint *from = &waypoints->items[index - 1];
        if (tg_may_meet_join(tg_layer_on(layer, from->level), from[0].position, from[1].position)) {
            return true;
        }
    }
    return false;
}

float tg_shortcut_cost(const tg_layer *layer, throng_place corner, throng_vec2 from, throng_vec2 to,
                       float margin) {
    const tg_layer *view = tg_layer_on(layer, corner.level);
    const tg_layer *start = tg_layer_on(layer, tg_follow_levels(view, corner.position, from));
    const float cost = tg_cost_across_levels(start, from, to, margin);
    return cost < TG_UNREACHED &&
                   tg_follow_levels(start, from, to) == tg_follow_levels(view, corner.position, to)
               ? cost
               : TG_UNREACHED;
}
