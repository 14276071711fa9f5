/* The field that the overlays show. The crowd keeps its own to itself, so this is one more, over
 * the whole map. It has a flow of its own, so that looking at it changes nothing in the game. */
#include "examples/game/game.h"

static bool is_same_point(throng_goal first, throng_goal second) {
    return first.low.x == second.low.x && first.low.y == second.low.y &&
           first.level == second.level;
}

bool way_update(way *shown, const game *match) {
    const bool is_first = shown->flow == NULL;
    if (is_first) {
        require(throng_flow_create(match->world.grid, NULL, &shown->flow));
    }
    if (is_first || !is_same_point(shown->goal, match->now.goal)) {
        require(is_first ? THRONG_OK : throng_flow_release(shown->flow, shown->field));
        throng_field_def def = throng_field_default_def();
        def.goal = shown->goal = match->now.goal;
        def.coverage = THRONG_COVER_MAP;
        require(throng_flow_request(shown->flow, &def, &shown->field));
    }
    require(throng_flow_update(shown->flow, THRONG_NO_BUDGET));
    return throng_flow_describe(shown->flow).work > 0;
}

void way_clear(way *shown) {
    throng_flow_destroy(shown->flow);
    *shown = (way){0};
}
