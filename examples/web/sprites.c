/* The units, as the page draws them. */
#include "examples/web/layers.h"

#include <math.h>

#define LAG_SMOOTHING 0.12F
#define FAINT 70

void measure_lags(stage *show) {
    const game *match = show->match;
    for (int32_t index = 0; index < match->unit_count; index++) {
        const member *unit = &match->members[index];
        const throng_vec2 step = {unit->position.x - unit->last_position.x,
                                  unit->position.y - unit->last_position.y};
        const float pace = sqrtf(step.x * step.x + step.y * step.y) / (unit->speed * TICK_SECONDS);
        const bool is_trying =
            unit->state == THRONG_UNIT_MOVING || unit->state == THRONG_UNIT_STUCK;
        const float lag = is_trying && pace < 1 ? 1 - pace : 0;
        show->lags[index] += (lag - show->lags[index]) * LAG_SMOOTHING;
    }
}

static uint8_t lift(uint8_t channel, int32_t brightest) {
    return (uint8_t)(48 + 207 * (channel + 1) / (brightest + 1));
}

throng_colour brighten(throng_colour colour) {
    int32_t brightest = colour.red > colour.green ? colour.red : colour.green;
    brightest = colour.blue > brightest ? colour.blue : brightest;
    return (throng_colour){lift(colour.red, brightest), lift(colour.green, brightest),
                           lift(colour.blue, brightest), colour.alpha};
}

static sprite sprite_of(const game *match, const member *unit, float lag) {
    const float scale = 1 / match->map.cell_size;
    sprite drawn = {.from = {unit->last_position.x * scale, unit->last_position.y * scale},
                    .to = {unit->position.x * scale, unit->position.y * scale},
                    .radius = unit->radius * scale,
                    .colour = brighten(unit->colour),
                    .selected = unit->is_selected ? 255 : 0,
                    .held_up = (uint8_t)(255 * lag)};
    drawn.colour.alpha = game_is_under_deck(match, unit) ? FAINT : 255;
    return drawn;
}

void compose_sprites(stage *show, bool heeds_fog) {
    const game *match = show->match;
    sprite *sprites = resize_layer(show, LAYER_UNITS, (size_t)match->unit_count * sizeof *sprites);
    size_t count = 0;
    for (int32_t index = 0; index < match->unit_count; index++) {
        const member *unit = &match->members[index];
        if (game_is_alive(match, index) && game_shows(match, unit, heeds_fog)) {
            sprites[count++] = sprite_of(match, unit, show->lags[index]);
        }
    }
    (void)resize_layer(show, LAYER_UNITS, count * sizeof *sprites);
}
