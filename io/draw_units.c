/* Views of a crowd. */
#include "io/palette.h"

#include "base/status.h"

enum {
    CIRCLE_SIDES = 16
};

static void draw_circle(const throng_draw *draw, throng_vec2 centre, float radius,
                        throng_colour colour) {
    const float cosine = 0.92387953F; /* of a sixteenth of a turn */
    const float sine = 0.38268343F;
    throng_vec2 arm = {radius, 0};
    for (int32_t side = 0; side < CIRCLE_SIDES; side++) {
        const throng_vec2 next = tg_add(tg_scale(arm, cosine), tg_scale(tg_right_of(arm), sine));
        draw->line(draw->user, tg_add(centre, arm), tg_add(centre, next), colour);
        arm = next;
    }
}

throng_status throng_draw_units(const throng_draw *draw, const throng_crowd *crowd,
                                const throng_unit *units, int32_t count, throng_colour colour) {
    TG_TRY(tg_can_draw(draw) ? throng_crowd_read(crowd, units, count, NULL, NULL, NULL)
                             : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        throng_unit_def unit;
        throng_unit_state state = THRONG_UNIT_IDLE;
        TG_TRY(throng_crowd_get_unit(crowd, units[index], &unit));
        TG_TRY(throng_crowd_read(crowd, &units[index], 1, NULL, NULL, &state));
        const throng_colour outline =
            state == THRONG_UNIT_STUCK ? (throng_colour){0, 0, 0, 255} : colour;
        draw_circle(draw, unit.position, unit.mover.radius, outline);
        if (unit.level > 0) {
            draw_circle(draw, unit.position, unit.mover.radius / 2, outline);
        }
        draw->line(draw->user, unit.position,
                   tg_add(unit.position, tg_scale(unit.facing, unit.mover.radius)), outline);
    }
    return THRONG_OK;
}

throng_status throng_draw_routes(const throng_draw *draw, const throng_crowd *crowd,
                                 throng_search *search, const throng_unit *units, int32_t count,
                                 throng_colour colour) {
    TG_TRY(tg_can_draw(draw) && search != NULL
               ? throng_crowd_read(crowd, units, count, NULL, NULL, NULL)
               : THRONG_INVALID_ARGUMENT);
    for (int32_t index = 0; index < count; index++) {
        throng_path route;
        TG_TRY(throng_crowd_find_route(crowd, search, units[index], &route));
        TG_TRY(throng_draw_waypoints(draw, route.waypoints, route.count, colour));
    }
    return THRONG_OK;
}
