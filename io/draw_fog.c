/* A view of one player's fog. */
#include "io/palette.h"

throng_status throng_draw_fog(const throng_draw *draw, const throng_grid *grid,
                              const throng_fog *fog, int32_t player) {
    if (!tg_can_draw(draw) || grid == NULL || fog == NULL || player < 0 ||
        player >= throng_fog_describe(fog).player_count) {
        return THRONG_INVALID_ARGUMENT;
    }
    const throng_grid_info map = throng_grid_describe(grid);
    const throng_area area = tg_visible_area(draw, &map);
    for (int32_t y = area.y; y < area.y + area.height; y++) {
        for (int32_t x = area.x; x < area.x + area.width; x++) {
            const throng_cell cell = {x, y};
            const throng_visibility state =
                throng_fog_at(fog, player, throng_grid_cell_centre(grid, cell));
            if (state != THRONG_FOG_VISIBLE) {
                draw->cell(draw->user, cell,
                           (throng_colour){8, 10, 24, state == THRONG_FOG_HIDDEN ? 225 : 120});
            }
        }
    }
    return THRONG_OK;
}
