/* What the library's debug views cannot know of: whose a building is, and who shoots at whom. */
#include "examples/skirmish/rules.h"

enum {
    SHOT_TICKS = 4 /* for which a shot shows */
};

static const throng_colour ore_colour = {226, 168, 20, 255};
static const throng_colour colours[SKIRMISH_PLAYERS][SKIRMISH_KINDS] = {{{96, 120, 160, 255},
                                                                         {36, 104, 228, 255},
                                                                         {0, 156, 168, 255},
                                                                         {20, 48, 140, 255},
                                                                         {130, 84, 236, 255}},
                                                                        {{160, 112, 100, 255},
                                                                         {224, 56, 40, 255},
                                                                         {236, 124, 20, 255},
                                                                         {136, 20, 20, 255},
                                                                         {226, 60, 164, 255}}};

throng_colour skirmish_colour(const skirmish_unit *unit) {
    return unit->task == SKIRMISH_CARRYING ? ore_colour
                                           : colours[skirmish_player(unit->base)][unit->kind];
}

static void fill(const throng_draw *draw, skirmish_box box, throng_colour colour) {
    const throng_cell low = {(int32_t)(box.low.x / SKIRMISH_CELL_SIZE),
                             (int32_t)(box.low.y / SKIRMISH_CELL_SIZE)};
    const throng_cell high = {(int32_t)(box.high.x / SKIRMISH_CELL_SIZE),
                              (int32_t)(box.high.y / SKIRMISH_CELL_SIZE)};
    for (int32_t y = low.y; y < high.y; y++) {
        for (int32_t x = low.x; x < high.x; x++) {
            draw->cell(draw->user, (throng_cell){x, y}, colour);
        }
    }
}

static void draw_base(const throng_draw *draw, const skirmish_base *home, int32_t player) {
    static const throng_colour gates[] = {{170, 200, 250, 255}, {250, 184, 170, 255}};
    fill(draw, home->mine, ore_colour);
    fill(draw, home->hall, colours[player][SKIRMISH_SWORDSMAN]);
    fill(draw, home->factory, colours[player][SKIRMISH_TANK]);
    fill(draw, home->gate, gates[player]);
    for (int32_t index = 0; index < home->workshop_count; index++) {
        fill(draw, home->workshops[index], colours[player][SKIRMISH_WORKER]);
    }
}

static void draw_shot(const throng_draw *draw, const skirmish_unit *unit, int32_t tick) {
    const int32_t fired = unit->reloaded_at - skirmish_types[unit->kind].reload_ticks;
    if (unit->task != SKIRMISH_DEAD && unit->reloaded_at > 0 && tick - fired <= SHOT_TICKS) {
        draw->line(draw->user, unit->position, unit->aim, (throng_colour){40, 30, 10, 200});
    }
}

void skirmish_draw_scenery(const skirmish *game, const throng_draw *draw) {
    const skirmish_state *state = game->state;
    for (int32_t base = 0; base < state->base_count; base++) {
        draw_base(draw, &state->bases[base], skirmish_player(base));
    }
    for (int32_t index = 0; index < state->unit_count; index++) {
        draw_shot(draw, &state->units[index], state->tick);
    }
}
