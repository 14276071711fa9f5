/* A blue army and a red one, whose squads roam the map. */
#include "examples/game/game.h"

#include <math.h>

#define HALF_TURN 3.1415927F

enum {
    SIDES = 2,
    SHADES = 4,
    CELLS_PER_UNIT = 7, /* of open ground, at the least */
    UNITS_PER_SQUAD = 600,
    FEWEST_SQUADS = 4, /* on a side, of the smallest units */
    CAMPS_TRIED = 20
};

/* Shades tell the squads apart where they mingle. */
static const throng_colour colours[SIDES][SHADES] = {
    {{36, 104, 228, 255}, {20, 140, 228, 255}, {56, 92, 228, 255}, {8, 160, 220, 255}},
    {{224, 56, 40, 255}, {228, 92, 28, 255}, {224, 44, 68, 255}, {228, 108, 24, 255}}};

/* Steps of two irrational sizes spread any number of camps evenly over their half of the map. */
static orbit camp_of(int32_t number, int32_t player) {
    const float along = fmodf(0.5F + 0.7548777F * (float)number, 1);
    const float out = fmodf(0.5F + 0.5698403F * (float)number, 1);
    return (orbit){(player == 0 ? HALF_TURN : 0) + 2.5F * (along - 0.5F),
                   0.45F * sqrtf(0.1F + 0.9F * out)};
}

/* The radius is in cells. On a broken map a squad may find no room, and is left out. */
static void raise_squad(game *match, int32_t player, float radius, int32_t count) {
    const throng_colour colour = colours[player][match->squad_count / SIDES % SHADES];
    const float cell = match->map.cell_size;
    throng_unit_def def = throng_unit_default_def();
    def.mover.radius = radius * cell;
    def.speed = 7 * cell;
    def.acceleration = 40 * cell;
    def.player = player;
    squad plan = {
        .count = count, .roams = true, .start = camp_of(match->squad_count / SIDES, player)};
    for (int32_t camp = 0; count > 0 && camp < CAMPS_TRIED; camp++) {
        const uint32_t seed = (uint32_t)(match->squad_count * CAMPS_TRIED + camp);
        plan.ends[0] = game_random_place(match, ~seed, plan.start);
        if (game_encamp(match, plan, def, colour)) {
            return;
        }
    }
}

game *game_create_armies(throng_grid *grid, int32_t unit_count) {
    throng_class_info ground;
    require(throng_grid_describe_class(grid, 0, &ground));
    const int32_t room = ground.passable_count / CELLS_PER_UNIT;
    const int32_t total = unit_count < room ? unit_count : room;
    game *match = game_create(grid, total);
    const int32_t giants = total / 300;
    const int32_t brutes = total / 100;
    const int32_t rest = total / SIDES - giants - brutes;
    const int32_t squads = (int32_t)fmin(fmax(1.0 * rest / UNITS_PER_SQUAD, FEWEST_SQUADS),
                                         1.0 * MOST_SQUADS / SIDES - 2);
    for (int32_t index = 0; index < SIDES * squads; index++) {
        raise_squad(match, index % SIDES, 0.4F, (rest + index / SIDES) / squads);
    }
    for (int32_t player = 0; player < SIDES; player++) {
        raise_squad(match, player, 0.9F, brutes);
        raise_squad(match, player, 1.4F, giants);
    }
    return match;
}
